"""Services 5 and 6: Shenzhen's Level-1 and Level-2."""

from fpgafeed.protocols.mdl.layouts.message import Message
from fpgafeed.protocols.mdl.layouts.notation import numbered, sides
from fpgafeed.protocols.mdl.layouts.shanghai import QUOTA

_SNAPSHOT = """time: update_time u4: channel_no
    s8: md_stream_id security_id security_id_source trading_phase_code"""
_TOTALS = "d4: pre_clo_price i8: turn_num volume d4: turnover"
_TICK = "u4: channel_no i8: appl_seq_num s8: md_stream_id"
_ANY_ORDER = f"{_TICK} security_id security_id_source d4: price i8: order_qty i4: side time: transact_time"
_ORDER = f"{_ANY_ORDER} i4: ord_type"
_TRADE = f"""{_TICK} i8: bid_appl_seq_num offer_appl_seq_num s8: security_id security_id_source
    d4: last_px i8: last_qty i4: exec_type time: transact_time"""
_QUOTE = f"""{_ANY_ORDER} s16: quote_id member_id investor_type investor_id s192: investor_name
    s16: trader_code u4: settl_period settl_type s256: memo"""
_QUOTE_TRADE = f"{_TRADE} u4: settl_period settl_type"
_BOND_PRICES = "u4: trade_type d4: last_price open_price close_price high_price low_price"
_BOND_MATCHING = "d5: pre_w_avg_px i8: w_avg_px_chg_bp d4: auction_price i8: auction_volume d4: auction_value"
_SUB_PHASES = "sub_trd_phase_code[8](s8: sub_trad_phase)"
_LEVEL = "i8: volume d6: price u4: num_orders orders[64](i8: order_qty)"


def _five_levels(price: str) -> str:
    return " ".join(numbered(f"u8: {side}_volume# {price}: {side}_price#") for side in ("bid", "ask"))


def _resting(limit: str) -> str:
    return f"""i8: total_offer_qty d6: weighted_avg_offer_px i8: total_bid_qty d6: weighted_avg_bid_px
    {limit}: high_limit_price low_limit_price i8: open_int"""


MESSAGES = (
    Message(
        "5.2",
        "Shenzhen Level-1 snapshot",
        f"""s8: security_id s64: security_name f3: pre_clo_price open_price d3: turnover
        f3: high_price low_price last_price u8: volume u4: turn_num f3: pe1 pe2 dif_price1 dif_price2
        {_five_levels("f3")} time: update_time u4: deletion_indicator""",
        "SZ",
        "S",
    ),
    Message(
        "5.5",
        "Shenzhen option",
        f"""s8: security_id s64: instrument_id time: update_time s8: trading_phase_code {_TOTALS}
        d4: last_price open_price high_price low_price dif_price1 dif_price2 {_resting("d4")}
        {_five_levels("f4")} f4: prev_clearing_price clearing_price close_px refer_price""",
        "SZ",
        "O",
    ),
    Message(
        "5.6",
        "Shenzhen Level-1 bond",
        f"""time: update_time s64: security_name s8: security_id md_stream_id trading_phase_code {_TOTALS}
        {_BOND_PRICES} dif_price1 dif_price2 d5: w_avg_px {_BOND_MATCHING}
        {sides("bid_levels ask_levels", "d4: price i8: volume")} {_SUB_PHASES}""",
        "SZ",
        "S",
    ),
    Message("5.7", "Shenzhen bond block order", _QUOTE, "SZ"),
    Message("5.8", "Shenzhen bond block trade", _QUOTE_TRADE, "SZ"),
    Message(
        "5.10",
        "Shenzhen Level-1 after-hours snapshot",
        """s8: security_id md_stream_id trading_phase_code time: update_time i8: volume d4: turnover
        f3: pre_clo_price close_price i8: ask_volume1 bid_volume1 turn_num""",
        "SZ",
    ),
    Message(
        "5.11",
        "Shenzhen Level-1 index",
        """s8: index_id s64: index_name d4: pre_close_index open_index d3: turnover
        d4: high_index low_index last_index i8: trad_volume time: update_time""",
        "SZ",
        "I",
    ),
    Message(
        "6.28",
        "Shenzhen snapshot",
        f"""{_SNAPSHOT} {_TOTALS}
        d6: last_price open_price high_price low_price dif_price1 dif_price2 pe1 pe2 pre_close_iopv iopv
        {_resting("d6")} d6: opt_premium_ratio {sides("bid_price_level ask_price_level", _LEVEL)}""",
        "SZ",
        "S",
        guess="turnover is given 4 decimals, where the reference says 6",
    ),
    Message(
        "6.29",
        "Shenzhen index",
        f"""{_SNAPSHOT} i8: turn_num volume d4: turnover
        d6: last_index pre_clo_index open_index high_index low_index""",
        "SZ",
        "I",
    ),
    Message("6.30", "Shenzhen volume statistics", f"{_SNAPSHOT} {_TOTALS} u4: stock_num", "SZ"),
    Message(
        "6.31",
        "Shenzhen after-hours snapshot",
        f"{_SNAPSHOT} {_TOTALS} {sides('bid_price_level ask_price_level', 'i8: volume d6: price')}",
        "SZ",
        guess="pre_clo_price and turnover are given 4 decimals and prices 6, where the reference says 3",
    ),
    Message("6.33", "Shenzhen order", _ORDER, "SZ"),
    Message("6.36", "Shenzhen trade or cancel", _TRADE, "SZ"),
    Message("6.40", "Stock Connect southbound quota, Shenzhen", QUOTA),
    Message(
        "6.42",
        "Shenzhen bond snapshot",
        f"""{_SNAPSHOT} {_TOTALS} {_BOND_PRICES} d5: w_avg_px d4: dif_price1 dif_price2
        i8: total_bid_qty d4: alt_w_avg_bid_px i8: total_offer_qty d4: alt_w_avg_offer_px {_BOND_MATCHING}
        {sides("bid_levels offer_levels", "d4: price i8: order_qty u4: num_orders")} {_SUB_PHASES}""",
        "SZ",
        "S",
    ),
    Message("6.43", "Shenzhen bond order", _ORDER, "SZ"),
    Message("6.44", "Shenzhen bond trade or cancel", _TRADE, "SZ"),
    Message(
        "6.45",
        "Shenzhen bond quote",
        f"""{_QUOTE} s32: secondary_order_id u4: bid_trans_type bid_exec_inst_type
        d4: low_limit_price high_limit_price i8: min_qty date: trade_date""",
        "SZ",
    ),
    Message(
        "6.46",
        "Shenzhen bond quote trade",
        f"{_QUOTE_TRADE} s32: secondary_order_id u4: bid_exec_inst_type d4: margin_price",
        "SZ",
    ),
    Message(
        "6.47",
        "Shenzhen bond order queue",
        "time: update_time s8: security_id side d4: price i4: no_orders orders[64](i8: order_qty)",
        "SZ",
    ),
    Message(
        "6.50",
        "Shenzhen ETF creations and redemptions",
        """time: data_time s8: security_id u4: etf_buy_number d2: etf_buy_amount
        u4: etf_sell_number d2: etf_sell_amount""",
        "SZ",
    ),
    Message(
        "6.51",
        "Shenzhen security definition",
        """s8: security_id s128: security_name time: update_time s16: underlying_security_id date: list_date
        u4: security_type s8: currency d2: qty_unit s8: day_trading d4: prev_close_px
        security_status[20](u4: status) d2: outstanding_share public_float_share_quantity d4: par_value
        s8: gage_flag f2: gage_ratio s8: crd_buy_underlying crd_sell_underlying u4: price_check_mode
        s8: pledge_flag f4: contract_multiplier s8: qualification_flag u4: qualification_class
        s16: regular_share industry_classification
        d4: previous_year_profit_per_share current_year_profit_per_share u4: attribute
        s8: no_profit weighted_voting_rights is_registration is_vie d4: nav f4: coupon_rate d4: issue_price
        d8: interest date: interest_accrual_date maturity_date
        s8: offering_flag swap_flag putback_flag putback_cancel_flag putback_resell_flag
        u4: pricing_method expiration_days s8: call_or_put u4: list_type date: delivery_day
        s8: delivery_month delivery_type date: exercise_begin_date exercise_end_date d4: exercise_price
        s8: exercise_type date: last_trade_day u4: adjust_times d2: contract_unit
        d4: prev_clearing_price contract_position""",
        "SZ",
        guess="both profits per share, nav, issue_price and interest are given two widths; we take 8 bytes",
    ),
)
