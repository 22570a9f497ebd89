"""The fields of ticks and snapshots that follow from the others, where a table leaves them empty."""

import numpy as np

from _fpgafeed.market import SESSIONS, rules_of
from fpgafeed.errors import FeedError
from fpgafeed.market.clocks import BEIJING_NS, DAY_NS, SECOND_NS
from fpgafeed.market.dates import midnight_ns
from fpgafeed.records.layout import Mask, Records

_MINUTE_NS = 60 * SECOND_NS
_CLOSING_AUCTION_MINUTES = 3


def lacks_defaults(records: Records) -> bool:
    """Whether `fill_in` has work to do on records that are in our layout already."""
    if "action" not in (records.dtype.names or ()):
        return not (records["ts_recv"].all() and records["category"].view(np.uint8).all())
    is_untyped = (records["action"].view(np.uint8) == ord("A")) & (records["order_type"].view(np.uint8) == 0)
    return bool(is_untyped.any() or not records["ts_recv"].all() or not records["side"].view(np.uint8).all())


def fill_in(records: Records) -> None:
    """Complete ticks or snapshots in place."""
    np.copyto(records["ts_recv"], records["ts_event"], where=records["ts_recv"] == 0)
    if not records["ts_recv"].all():
        raise FeedError(f"ts_event is empty in row {records['ts_recv'].argmin()}; give it a time, or drop it")
    if "action" in (records.dtype.names or ()):
        _fill_in_ticks(records)
        return
    is_bare = records["category"] == b""
    symbols, places = np.unique(records["symbol"][is_bare], return_inverse=True)
    records["category"][is_bare] = np.array([_category(s.decode()) for s in symbols.tolist()], "S1")[places]


def _fill_in_ticks(ticks: Records) -> None:
    action, side, bid_id, ask_id = (ticks[name] for name in ("action", "side", "bid_id", "ask_id"))
    is_add = action == b"A"
    ticks["order_type"][is_add & (ticks["order_type"] == b"")] = b"L"
    # In Shenzhen an order goes by the number of the tick that added it.
    if len(rows := np.flatnonzero(is_add & (bid_id == 0) & (ask_id == 0))):
        rows = rows[np.char.endswith(ticks["symbol"][rows], b".SZ")]
        for ids, code in ((bid_id, b"B"), (ask_id, b"S")):
            ids[rows] = ticks["seq"][rows] * (side[rows] == code)
    if len(rows := np.flatnonzero(side == b"")):
        bare = ticks[rows]
        is_trade = bare["action"] == b"T"
        # The later order took, and an add or a cancel names one order only.
        has_side = np.where(is_trade, _is_continuous(bare), bare["action"] != b"S")
        is_unclear = (bare["bid_id"] == 0) == (bare["ask_id"] == 0)
        if (is_unclear := is_unclear & has_side & ~is_trade).any():
            raise FeedError(
                f"side is empty in row {rows[is_unclear][0]}, and its ids do not tell it; give side, and "
                "put the order's number in bid_id for a buy or in ask_id for a sell"
            )
        has_side &= bare["bid_id"] != bare["ask_id"]
        side[rows] = np.where(has_side, np.where(bare["bid_id"] > bare["ask_id"], b"B", b"S"), b"N")


def _is_continuous(ticks: Records) -> Mask:
    minutes = (ticks["ts_event"] + BEIJING_NS) % DAY_NS // _MINUTE_NS
    is_continuous: Mask = minutes >= SESSIONS[1][0]
    late = np.flatnonzero(minutes >= SESSIONS[-1][1] - _CLOSING_AUCTION_MINUTES)
    symbols, places = np.unique(ticks["symbol"][late], return_inverse=True)
    kinds = [rules_of(symbol.decode(errors="replace")) for symbol in symbols.tolist()]
    since = {
        kind: kind.closing_auction_since and midnight_ns(kind.closing_auction_since) for kind in {*kinds}
    }
    since_ns = np.array([since[kind] for kind in kinds], np.int64)[places]
    close = np.array([kind.close for kind in kinds], np.int64)[places]
    has_auction = (since_ns != 0) & (ticks["ts_event"][late] >= since_ns)
    is_continuous[late] = minutes[late] < np.where(has_auction, close - _CLOSING_AUCTION_MINUTES, close + 1)
    return is_continuous


def _category(symbol: str) -> str:
    code, _, exchange = symbol.partition(".")
    if exchange in ("SH", "SZ"):
        return "O" if len(code) == 8 else "I" if rules_of(symbol).name == "index" else "S"
    return ""
