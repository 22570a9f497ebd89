"""The six futures exchanges, at Level-1 and Level-2."""

from fpgafeed.protocols.mdl.layouts.message import Message
from fpgafeed.protocols.mdl.layouts.notation import numbered, sides

_DAYS = "date: action_day trad_day time: update_time"
_CONTRACT = f"{_DAYS} s32: instru_id"
_PRICES = f"{_CONTRACT} d3: last_price high_price low_price open_price"
_FIVE_LEVELS = numbered("d3: bid_price# i4: bid_volume# d3: ask_price# i4: ask_volume#")
_RESTING = "i8: buy_volume sell_volume d3: avg_buy_price avg_sell_price"
_LIMITS = "d3: u_limit_price l_limit_price life_high_price life_low_price"
_BOOKS = "bid_book ask_book"


def _ctp(levels: str) -> str:
    return f"""s32: instru_id d3: last_price pre_set_price open_price high_price low_price turnover open_int
    set_price u_limit_price l_limit_price date: trad_day d3: pre_clo_price i4: volume
    d3: close_price pre_delta curr_delta time: update_time d3: pre_open_int {levels} d3: average_price
    date: action_day"""


_CTP = _ctp(_FIVE_LEVELS)
_SHFE_2 = f"{_ctp('')} {sides(_BOOKS, 'i4: volume d3: price')}"
_CFFEX_2 = f"""{_PRICES} i4: volume d3: turnover open_int pre_open_int average_price close_price set_price
    pre_clo_price pre_set_price curr_delta pre_delta {_FIVE_LEVELS} d3: u_limit_price l_limit_price"""
_CZCE_BOOK = f"""{_RESTING} i8: der_buy_volume der_sell_volume
    {sides(_BOOKS, "i8: volume d3: price i4: num")}"""
_CZCE_2 = f"""{_PRICES} i8: volume d3: turnover i8: open_int d3: average_price close_price set_price
    i8: pre_open_int d3: pre_clo_price pre_set_price {_CZCE_BOOK} {_LIMITS}"""
_INE = f"""s32: security_id date: update_date clearing_date time: update_time u8: volume
    d3: turnover last_price high_price low_price average_price open_price pre_close_price close_price
    pre_open_int open_int pre_delta curr_delta pre_set_price set_price u_limit_price l_limit_price
    {sides("bid_price_level ask_price_level", "u8: volume d3: price")} extend_fields[0]()"""
_DCE_2 = f"""{_PRICES} i8: last_volume volume d3: turnover i8: open_int pre_open_int open_int_chg
    d3: average_price close_price set_price pre_set_price pre_clo_price {_RESTING}
    {sides(_BOOKS, "d3: price i8: volume i4: der_volume")} {_LIMITS}"""
_VOLUMES = f"{_CONTRACT} status_field[32](d3: price i8: buy_open_vol buy_cls_vol sell_open_vol sell_cls_vol)"
_QUEUES = f"""{_CONTRACT} d3: bid_price bid_orders[16](i8: bid_order_qty)
    d3: ask_price ask_orders[16](i8: ask_order_qty)"""
_SPREAD = f"""{_DAYS} s64: cmbtype_id d3: last_price last_trade_volume low_price high_price life_low_price
    life_high_price u_limit_price l_limit_price {sides(_BOOKS, "d3: price i8: volume")}"""


def _pair(future: str, option: str, title: str, declaration: str, market: str) -> tuple[Message, Message]:
    return (
        Message(future, f"{title} future", declaration, market, "F"),
        Message(option, f"{title} option", declaration, market, "O"),
    )


def _dalian_style(service: int, title: str, market: str) -> tuple[Message, ...]:
    return (
        *_pair(f"{service}.1", f"{service}.2", f"{title} Level-2", _DCE_2, market),
        Message(f"{service}.3", f"{title} future volume by price", _VOLUMES, market),
        Message(f"{service}.4", f"{title} option volume by price", _VOLUMES, market),
        Message(
            f"{service}.5",
            f"{title} spread",
            _SPREAD,
            guess="a level's volume is given two widths; we take 8 bytes",
        ),
        Message(f"{service}.7", f"{title} future order queue", _QUEUES, market),
        Message(f"{service}.8", f"{title} option order queue", _QUEUES, market),
    )


MESSAGES = (
    *_pair("7.1", "7.6", "CFFEX Level-1", _CTP, "CFE"),
    *_pair("8.1", "8.6", "CZCE Level-1", _CTP, "CZC"),
    *_pair("9.1", "9.6", "SHFE Level-1", _CTP, "SHF"),
    *_pair("10.1", "10.6", "DCE Level-1", _CTP, "DCE"),
    *_pair("16.1", "16.3", "INE Level-1", _INE, "INE"),
    *_pair("21.1", "21.2", "CFFEX Level-2", _CFFEX_2, "CFE"),
    *_pair("22.1", "22.2", "SHFE Level-2", _SHFE_2, "SHF"),
    *_pair("22.3", "22.4", "INE Level-2", _SHFE_2, "INE"),
    *_pair("23.1", "23.2", "CZCE Level-2", _CZCE_2, "CZC"),
    *_pair("25.1", "25.2", "GFEX Level-1", _DCE_2, "GFE"),
    *_dalian_style(24, "DCE", "DCE"),
    *_dalian_style(26, "GFEX", "GFE"),
    Message(
        "10.7",
        "DCE index",
        """date: trad_day action_day time: update_time u4: index_no s32: index_code s128: index_name
        d3: last_clear_price open_price high_price low_price last_price change_price change_rate u4: volume
        d3: turnover life_low life_high last_close avg_price close_price clear_price u4: index_quot_seq""",
        "DCE",
        "I",
    ),
    Message(
        "23.5",
        "CZCE spread",
        f"""{_DAYS} i4: cmbtyp s64: cmbtype_id s128: cmbtype_name s32: first_instru_id second_instru_id
        d3: u_limit_price l_limit_price {_CZCE_BOOK}""",
    ),
)
