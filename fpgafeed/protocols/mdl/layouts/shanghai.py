"""Services 3 and 4: Shanghai's Level-1 and Level-2."""

from fpgafeed.protocols.mdl.layouts.message import Message
from fpgafeed.protocols.mdl.layouts.notation import sides

QUOTA = "time: data_time s8: market direction i8: init_quota current_quota used_quota s8: status"
_FROM_CSV = "no longer in the reference: the order is that of its CSV columns, and the types those of 4.17"


def _level_1(fund: str = "") -> str:
    return f"""s8: security_id s64: security_name s8: trading_phase_code d3: pre_clo_price open_price
    d2: turnover d3: high_price low_price last_price close_price {fund} u8: volume
    {sides("bid_price_level ask_price_level", "u8: volume d3: price")} time: update_time u8: num_trades"""


def _merged_tick(number: str) -> str:
    return f"""{number} i4: channel s8: security_id time: tick_time s8: type i8: buy_order_no sell_order_no
    f3: price i8: qty d3: trade_money s8: tick_bs_flag"""


_LEVEL = """u4: pri_lev_opera f3: order_price d3: order_vol u4: order_num
    orders[64](u4: order_que_oper order_que_id d3: order_qty)"""

MESSAGES = (
    Message(
        "3.3",
        "Shanghai Level-1 index",
        """s8: index_id s64: index_name d4: pre_close_index open_index d2: turnover
        d4: high_index low_index last_index u8: trad_volume time: update_time d4: close_index
        s8: trading_phase_code""",
        "SH",
        "I",
    ),
    Message("3.8", "Shanghai Level-1 stock", _level_1(), "SH", "S"),
    Message("3.9", "Shanghai Level-1 bond", _level_1(), "SH", "S"),
    Message("3.10", "Shanghai Level-1 fund", _level_1("d5: iopv pre_close_iopv"), "SH", "S"),
    Message(
        "3.13",
        "Shanghai Level-1 after-hours snapshot",
        """s8: security_id s64: security_name s8: trading_phase_code time: update_time i8: volume d2: turnover
        f3: pre_clo_price close_price i8: ask_volume1 bid_volume1 i4: num_trades""",
        "SH",
    ),
    Message(
        "4.4",
        "Shanghai snapshot",
        f"""time: update_time s8: security_id i4: image_status
        f3: pre_clo_price open_price high_price low_price last_price close_price s8: instru_status
        u4: trad_number d3: trad_volume d5: turnover d3: total_bid_vol f3: w_avg_bid_pri alt_w_avg_bid_pri
        d3: total_ask_vol f3: w_avg_ask_pri alt_w_avg_ask_pri
        u4: etf_buy_number d3: etf_buy_volume d5: etf_buy_money
        u4: etf_sell_number d3: etf_sell_volume d5: etf_sell_money
        f4: yield_to_matu d3: tot_war_ex_num war_lower_pri d5: war_upper_pri
        u4: wid_buy_num d3: wid_buy_vol d5: wid_buy_mon u4: wid_sell_num d3: wid_sell_vol d5: wid_sell_mon
        u4: tot_bid_num tot_sell_num max_bid_dur max_sell_dur bid_num sell_num
        {sides("bid_levels sell_levels", _LEVEL)} f3: iopv""",
        "SH",
        "S",
    ),
    Message(
        "4.6",
        "Shanghai index",
        """time: update_time u4: data_status s8: security_id d5: pre_close_index open_index d1: turnover
        d5: high_index low_index last_index time: trad_time d5: trad_volume close_index""",
        "SH",
        "I",
    ),
    Message(
        "4.9",
        "Shanghai option",
        """time: update_time i4: data_status s8: security_id i4: image_status
        d4: pre_settl_price settl_price open_px high_px low_px last_px close_px auction_price
        i8: auction_qty total_long_position total_volume_trade d2: total_value_trade s8: trading_phase_code
        time: orig_time bid_price_level[10](i8: bid_size d4: bid_px)
        offer_price_level[10](i8: offer_size d4: offer_px)""",
        "SH",
        "O",
    ),
    Message("4.15", "Stock Connect southbound quota, Shanghai", QUOTA),
    Message(
        "4.16",
        "Shanghai after-hours snapshot",
        f"""time: update_time s8: security_id i4: image_status f3: close_px s8: instrument_status
        i4: num_trades d3: total_volume_trade d5: total_value_trade d3: total_bid_qty total_offer_qty
        i4: withdraw_buy_number d3: withdraw_buy_amount i4: withdraw_sell_number d3: withdraw_sell_amount
        {sides("bid_levels offer_levels", "d3: order_qty i4: num_orders orders[64](d3: order_qty)", 5)}""",
        "SH",
    ),
    Message(
        "4.17",
        "Shanghai after-hours trade",
        """i4: data_status trade_index trade_channel s8: security_id time: trade_time f3: trade_price
        d3: trade_qty d5: trade_money i8: trade_buy_no trade_sell_no s8: trade_bs_flag""",
        "SH",
    ),
    Message(
        "4.18",
        "Shanghai trade, until 2023",
        """i4: data_status trade_index trade_chan s8: security_id time: trad_time f3: trad_price
        d3: trad_volume d5: trade_money i8: trade_buy_no trade_sell_no s8: trade_bs_flag i8: biz_index""",
        "SH",
        guess=_FROM_CSV,
    ),
    Message(
        "4.19",
        "Shanghai order, until 2023",
        """i4: data_status order_index order_channel s8: security_id time: order_time s8: order_type
        i8: order_no f3: order_price d3: balance s8: order_bs_flag i8: biz_index""",
        "SH",
        guess=_FROM_CSV,
    ),
    Message(
        "4.20",
        "Shanghai bond snapshot",
        f"""time: data_time i4: data_status s8: security_id i4: image_status
        f3: pre_close_px open_px high_px low_px last_px close_px s8: instru_status i4: num_trades
        i8: total_volume d3: total_value i8: total_bid_qty f3: alt_w_avg_bid_px
        i8: total_offer_qty f3: alt_w_avg_offer_px w_avg_px
        i4: wd_buy_number i8: wd_buy_amount d3: wd_buy_money
        i4: wd_sell_number i8: wd_sell_amount d3: wd_sell_money
        i4: total_bid_num total_offer_num bid_max_dur offer_max_dur bid_order_no offer_order_no
        {sides("bid_levels offer_levels", "f3: price i8: order_qty i4: num_orders")}""",
        "SH",
        "S",
    ),
    Message("4.21", "Shanghai bond tick", _merged_tick("i4: tick_index"), "SH"),
    Message(
        "4.22",
        "Shanghai bond order queue",
        """time: data_time s8: security_id side f3: price i8: order_qty i4: num_orders
        orders[64](i8: order_qty)""",
        "SH",
    ),
    Message(
        "4.23",
        "Shanghai security definition",
        """s8: security_id time: update_time s64: security_name
        s16: object_id market_class asset_class sub_asset_class currency d3: face_value
        date: last_trade_date list_date i4: set_id i8: ask_unit bid_unit l_limit_num u_limit_num
        f3: pre_close_price delta_price_unit s8: limit_type f3: high_limit_price low_limit_price
        f6: xr_percentage xd_money s8: f_type s_type s32: status i8: l_mkt_p_num u_mkt_num s512: note""",
        "SH",
    ),
    Message("4.24", "Shanghai tick", _merged_tick("i8: biz_index"), "SH"),
)
