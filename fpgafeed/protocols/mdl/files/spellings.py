"""Kinds, sides and symbols as MDL spells them, from the spellings that copies of its files have."""

import re
from collections.abc import Callable
from functools import lru_cache

import pyarrow as pa
import pyarrow.compute as pc

from fpgafeed.errors import FeedError
from fpgafeed.market.symbols import spelled_out
from fpgafeed.protocols.mdl.files.cells import Texts, codes, text_matrix
from fpgafeed.protocols.mdl.layouts.codes import Codes

Note = Callable[[int, str], None]  # takes a row, and what was inferred there

_BUY, _SELL = "B BUY BID 买 买入", "S SELL ASK 卖 卖出"
_CANCEL, _TRADE = "C D CANCEL DELETE 撤单 撤销", "T F TRADE FILL 成交"
_SHANGHAI_SIDES = {"B": _BUY, "S": _SELL}
_SHANGHAI_KINDS = {"A": "ADD", "D": _CANCEL, "T": _TRADE}
_OTHER_WORDS = {
    "side": {"1": _BUY, "2": _SELL},
    "ord_type": {"1": "M MARKET 市价", "2": "L LIMIT 限价", "U": "本方最优"},
    "exec_type": {"4": _CANCEL, "F": _TRADE},
    "type": _SHANGHAI_KINDS,
    "order_type": _SHANGHAI_KINDS,
    "order_bs_flag": _SHANGHAI_SIDES,
    "trade_bs_flag": _SHANGHAI_SIDES,
}
_CODE_DIGITS = {"SH": 6, "SZ": 6, "BJ": 6, "NQ": 6, "HK": 5, "*": 6, "OF": 6, "CSI": 6}
_EXCHANGES = ("SH", "SZ", "BJ")
_USUAL_CODE = "^([0-9]{6}|[0-9]{8})$"  # options have eight digits


def letters(texts: Texts, field: str, note: Note) -> Texts:
    """A column of `Codes`, in capitals. What is not known is left as it is."""
    found, spelt = pc.dictionary_encode(texts), []
    # A merged tick's side may be a status instead.
    words = _OTHER_WORDS.get(field, _SHANGHAI_SIDES)
    cells = found.dictionary.to_pylist()
    if not all(re.fullmatch("[A-Z]|[0-9]+", cell) for cell in cells):
        cells = codes(found.dictionary, 0).to_pylist()
    for number, cell in enumerate(cells):
        text = (cell or "").upper()
        if re.fullmatch("[4-8][0-9]", text):  # the vendor prints Shenzhen's as their character codes
            text = chr(int(text))
        code = next((code for code, others in words.items() if text in others.split()), text)
        if code != text:
            note(pc.index(found.indices, number).as_py(), f"{text} is not MDL's code, and is read as {code}")
        spelt.append(code or None)
    return pa.array(spelt, pa.string()).take(found.indices)


def expected(known: Codes, field: str) -> str:
    """What to tell of a cell that has another code."""
    choices = known.kinds if field == known.kind_field else known.sides
    return "one of the codes " + ", ".join(choices)


def security_codes(texts: Texts, market: str, note: Note) -> Texts:
    """Without the name of their exchange. One that is odd is kept, so that it costs no other its ticks."""
    if market in _EXCHANGES and _are_six_digits(texts):
        return texts
    found = pc.dictionary_encode(texts)
    tidy = codes(found.dictionary, _CODE_DIGITS.get(market, 0))
    if market not in _EXCHANGES:
        tidy = pc.replace_substring_regex(tidy, rf"(?i)\.{re.escape(market)}$", "")
    elif not pc.all(pc.match_substring_regex(tidy, _USUAL_CODE), min_count=0).as_py():
        tidy = pa.array([text and _bare(text, market) for text in tidy.to_pylist()], pa.string())
        odd = pc.index(pc.match_substring_regex(tidy, _USUAL_CODE), False).as_py()
        if odd >= 0:
            problem = (
                f"{tidy[odd].as_py()[:40]!r} is no code of .{market}; it and any like it are kept as spelt"
            )
            note(pc.index(found.indices, odd).as_py(), problem)
    return tidy.take(found.indices)


def _are_six_digits(texts: Texts) -> bool:
    matrix, lengths = text_matrix(texts)
    return bool((lengths == 6).all() and (matrix - ord("0") < 10).all())


@lru_cache(1 << 15)
def _bare(text: str, market: str) -> str:
    try:
        code, _, suffix = spelled_out(text, market, True).partition(".")
    except FeedError:
        return text
    return code if suffix == market else text
