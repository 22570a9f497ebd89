"""The codes that MDL's ticks may carry. Any other is never taken for one of these."""

from typing import NamedTuple


class Codes(NamedTuple):
    """A tick's kinds and sides, a character each."""

    kind_field: str  # empty if it has but one kind
    kinds: str
    priced: str  # the kinds that are nothing without a price
    side_field: str = ""
    sides: str = ""
    sided: str = ""  # the kinds that are nothing without a side


# G and F are to borrow and to lend.
_SHENZHEN_ORDER = Codes("ord_type", "12U", "2", "side", "12GF", "12U")
_SHENZHEN_TRADE = Codes("exec_type", "F4", "F")
_SHANGHAI_TRADE = Codes("", "", "", "trade_bs_flag", "BS")
_MERGED = Codes("type", "ADTS", "AT", "tick_bs_flag", "BS", "AD")
CODES = {
    "4.17": _SHANGHAI_TRADE,
    "4.18": _SHANGHAI_TRADE,
    "4.19": Codes("order_type", "AD", "A", "order_bs_flag", "BS", "AD"),
    "4.21": _MERGED,
    "4.24": _MERGED,
    "6.33": _SHENZHEN_ORDER,
    "6.36": _SHENZHEN_TRADE,
    "6.43": _SHENZHEN_ORDER,
    "6.44": _SHENZHEN_TRADE,
}
