"""Hong Kong and Stock Connect, NEEQ and Beijing, and the index publishers."""

from fpgafeed.protocols.mdl.layouts.message import MIXED, Message
from fpgafeed.protocols.mdl.layouts.notation import sides

_CONNECT = "time: data_time s8: market direction"
_NEEQ = f"""s8: security_id s64: security_name f3: pre_clo_price open_price last_price u8: volume d3: turnover
    u4: turn_num f3: high_price low_price pe1 pe2 dif_price1 dif_price2 u8: open_int u4: statu_code
    time: update_time {sides("bid_price_level ask_price_level", "u8: volume f3: price")}"""

MESSAGES = (
    Message(
        "11.2",
        "Hong Kong snapshot",
        f"""s8: ticker_symbol time: trad_time i4: trad_type f3: pre_close_price iep u8: agg_qty
        f3: high_price low_price last_price nominal_price vwap change f5: change_pct u8: quantity d3: turnover
        u4: num_trade s8: currency_code f3: yield i4: trad_status f3: open_price
        i4: trad_session_id trad_session_sub_id trad_session_status
        {sides("ask_book bid_book", "f3: price u8: volume")}""",
        "HK",
        "S",
        "we take vwap as a price, quantity as an integer, and the asks as laid out like the bids",
    ),
    Message(
        "11.3",
        "Hang Seng index",
        """u4: index_type sec_no status d2: current_index daily_index_high daily_index_low
        estimated_average_price u8: index_turnover d2: index_point_change index_point_change_percent
        time: update_time s16: index_code""",
        "HI",
        "I",
        "estimated_average_price is given as a time; we take it as a price like the others",
    ),
    Message("11.5", "Stock Connect turnover", f"{_CONNECT} i8: buy sell total"),
    Message("11.6", "Stock Connect northbound quota", f"{_CONNECT} i8: daily_quota_balance"),
    Message(
        "11.7",
        "Hong Kong index",
        """s16: index_code s8: index_source currency_code index_status date: index_date time: index_time
        d4: index_value net_chg_prev_day high_value low_value d2: eas_value
        d4: index_turnover opening_value closing_value previous_ses_close i8: index_volume
        f4: net_chg_prev_day_pct time: data_time""",
        "HI",
        "I",
    ),
    Message(
        "11.8",
        "Hong Kong security definition",
        """s8: security_code market_code s16: isin_code s8: instrument_type u4: product_type
        s8: spread_table_code s64: sec_short_name s8: currency_code s128: sec_name_gb u4: lot_size
        f3: pre_close_price s8: vcm_flag short_sell_flag cas_flag ccass_flag dummy_sec_flag stamp_duty_flag
        date: listing_date delisting_date s128: free_text s8: pos_flag f3: pos_upper_limit pos_lower_limit
        s8: efn_flag f3: accrued_interest coupon_rate conversion_ratio strike_price1 strike_price2
        date: maturity_date s8: call_put_flag style warrant_type f3: call_price entitlement
        u4: warrants_per_entl underly_sec_num underly_securities[20](s8: code) time: send_time""",
        "HK",
        guess="the items of underly_securities are not given; we take each as a code in text",
    ),
    Message(
        "11.9",
        "Hong Kong trade",
        """u4: security_code ticker_id f3: price u8: quantity time: trade_time i4: trd_type
        s8: trd_cancel_flag time: send_time""",
        "HK",
    ),
    Message(
        "12.1",
        "Shenwan index",
        """s16: security_id s64: security_name f3: pre_clo_price open_price u8: turnover
        f3: high_price low_price last_price ratio u8: volume bid_volume123 bid_volume2 f3: bid_price2
        u8: bid_volume3 f3: bid_price3 u8: ask_volume123 ask_volume2 f3: ask_price2 u8: ask_volume3
        f3: ask_price3 time: update_time""",
        "SWI",
        "I",
    ),
    Message(
        "14.1",
        "NEEQ index",
        """s8: index_id s64: index_name f3: pre_clo_index open_index last_index u8: volume d3: turnover
        f3: high_index low_index u4: statu_code time: update_time""",
        "NQ",
        "I",
    ),
    Message("14.2", "NEEQ stock", _NEEQ, "NQ", "S"),
    Message("14.8", "Beijing stock", _NEEQ, "BJ", "S"),
    Message(
        "19.1",
        "CSI index",
        """s16: index_code s64: index_name date: trade_date local_date time: data_time u4: market_code
        d4: last_price high_price low_price open_price pre_close_price close_price change chg_pct i8: volume
        d5: turnover d8: exchange_rate u4: currency_type d4: close_price2 close_price3""",
        "CSI",
        "I",
    ),
    Message(
        "19.2",
        "CSI ETF reference value",
        "s16: security_code s64: security_name u4: market_code date: data_date time: data_time d4: iopv",
        MIXED,
    ),
    Message(
        "20.1",
        "CNI index",
        """time: update_time s8: index_type s16: security_id s128: symbol_name
        d2: total_volume_trade total_value_trade s8: currency trading_phase_code
        d5: last_price pre_close_price open_price high_price low_price close_price asia_clo_price
        global_clo_price""",
        "CNI",
        "I",
    ),
)
