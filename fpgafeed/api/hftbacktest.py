"""`order_flow` as the order-by-order events of the hftbacktest library.

Its book must never be crossed, as it then forgets the best price for good. So an order is added only once it
has done its trading on arrival and the book has settled, with what is left of it.
"""

import warnings

import numpy as np
from numpy.typing import ArrayLike, NDArray

from _fpgafeed.deliver import Batch
from fpgafeed.errors import FeedError, FeedWarning
from fpgafeed.records.event import Flag
from fpgafeed.records.layout import Records
from fpgafeed.records.ticks import MICRO, ORDER_FLOW

EVENT = np.dtype(
    {
        "names": ["ev", "exch_ts", "local_ts", "px", "qty", "order_id", "ival", "fval"],
        "formats": ["u8", "i8", "i8", "f8", "f8", "u8", "i8", "f8"],
    },
    align=True,
)
TRADE, CLEAR, ADD, CANCEL, MODIFY, FILL = 2, 3, 10, 11, 12, 13
SELL, BUY, LOCAL, EXCHANGE = (1 << bit for bit in range(28, 32))
_DAY_NS = 86_400 * 10**9  # a trading day lies within one of UTC

Numbers = NDArray[np.int64]


def to_hftbacktest(order_flow: Batch | Records) -> Records:
    """One symbol's `order_flow`, from the start of a day, as events for hftbacktest's `BacktestAsset.data`.

    Use its `l3_fifo_queue_model`, and hold on to the array while the backtest runs, as hftbacktest does not.
    Prices are yuan, and `ival` has our `flags`. Orders that come while an auction's book is crossed appear
    when it ends, and each new day clears the book.
    """
    rows = _checked(order_flow)
    exchange_ns = np.maximum.accumulate(rows["ts_event"])
    days, number = exchange_ns // _DAY_NS, np.arange(len(rows))
    order, resumed = _orders(rows, days)
    arrival, price = _arrivals(rows, order)
    # The row after which each order is added; past the end if the book does not settle again that day.
    settled = np.append(np.flatnonzero(rows["settled"]), len(rows))
    shown = settled[np.searchsorted(settled, arrival)]
    shown[np.append(days, -1)[shown] != days[arrival]] = len(rows)
    left = rows["left"][_last_of(order, number <= shown[order], len(shown))]
    added = np.flatnonzero((shown < len(rows)) & (left > 0) & (price > 0))
    added = added[np.argsort(arrival[added])]

    changes = np.flatnonzero(np.isin(order, added) & (number > shown[order]))
    fills = np.flatnonzero(rows["action"] == b"F")
    trades = fills[np.diff(rows["index"][fills], prepend=-1) != 0]
    hits, remains = changes[rows["action"][changes] == b"F"], rows["left"][changes]
    lifted = resumed[np.isin(order[resumed] - 1, added)]
    dawns = np.flatnonzero(np.diff(days)) + 1
    side = np.where(rows["side"] == b"B", BUY, SELL)
    # The rows that they follow, in this order at any one row; their kinds; the rows that name their orders.
    parts: list[tuple[ArrayLike, ...]] = [
        (dawns, CLEAR, dawns, 0, 0),
        (lifted, CANCEL | side[lifted], lifted, price[order[lifted] - 1], 0),
        (
            trades,
            TRADE | side[trades] * rows["took"][trades],
            trades,
            rows["price"][trades],
            rows["qty"][trades],
        ),
        (hits, FILL | side[hits], hits, rows["price"][hits], rows["qty"][hits]),
        (changes, np.where(remains, MODIFY, CANCEL) | side[changes], changes, price[order[changes]], remains),
        (shown[added], ADD | side[arrival[added]], arrival[added], price[added], left[added]),
    ]
    columns = [
        np.concatenate(part) for part in zip(*(np.broadcast_arrays(*part) for part in parts), strict=True)
    ]
    turn = np.argsort(columns[0], kind="stable")
    at, kind, named, prices, quantities = (column[turn] for column in columns)
    events = np.zeros(len(at), EVENT)
    events["ev"], events["px"], events["qty"] = kind | LOCAL | EXCHANGE, prices / MICRO, quantities
    events["exch_ts"], events["order_id"], events["ival"] = (
        exchange_ns[at],
        rows["order_id"][named],
        rows["flags"][at],
    )
    events["local_ts"] = np.maximum(np.maximum.accumulate(rows["ts_recv"]), exchange_ns)[at]
    return events


def _checked(order_flow: Batch | Records) -> Records:
    rows = order_flow.records if isinstance(order_flow, Batch) else order_flow
    if not isinstance(rows, np.ndarray) or rows.dtype != ORDER_FLOW.dtype or rows.ndim != 1:
        raise FeedError(
            'to_hftbacktest takes whole records: ff.read(path, types=["order_flow"])["order_flow"]'
        )
    if (rows["symbol"] != rows["symbol"][:1]).any():
        raise FeedError(
            f"these rows hold {len(np.unique(rows['symbol']))} symbols, and an asset of hftbacktest is one; "
            f"choose it with rows[rows['symbol'] == {bytes(rows['symbol'][0])!r}]"
        )
    if flagged := np.count_nonzero(rows["flags"] & Flag.UNTRUSTED):
        warnings.warn(
            f"{flagged:,} rows are flagged UNTRUSTED, which hftbacktest ignores; `ival` has the flags",
            FeedWarning,
            stacklevel=3,
        )
    return rows


def _is_arriving(rows: Records) -> NDArray[np.bool_]:
    return np.asarray((rows["action"] == b"A") | (rows["took"] == 1))


def _orders(rows: Records, days: Numbers) -> tuple[Numbers, Numbers]:
    """A number for each row's order, and the rows at which one that seemed to rest goes on taking.

    From such a row on, the order has the next number, and so is added anew.
    """
    by_order = np.lexsort((rows["order_id"], days))
    is_first = (np.diff(rows["order_id"][by_order], prepend=-1) != 0) | (
        np.diff(days[by_order], prepend=-1) != 0
    )
    if (rows["action"][by_order[is_first]] != b"A").any():
        raise FeedError(
            "some orders' entries are missing from these rows; give all from the start of the day"
        )
    settlings = (np.cumsum(rows["settled"], dtype=np.int64) - rows["settled"])[by_order]
    resumes = ~is_first & _is_arriving(rows)[by_order] & (np.diff(settlings, prepend=0) > 0)
    order = np.empty(len(rows), np.int64)
    order[by_order] = np.cumsum(is_first | resumes) - 1
    return order, by_order[resumes]


def _arrivals(rows: Records, order: Numbers) -> tuple[Numbers, Numbers]:
    """For each order, the last row of its arrival, and its price by then."""
    arriving, count = _is_arriving(rows), order.max(initial=-1) + 1
    # The furthest price: a limit lies beyond its fills, and a market order rests at its last.
    reach = np.full(count, np.iinfo(np.int64).min)
    np.maximum.at(
        reach, order[arriving], np.where(rows["side"] == b"B", rows["price"], -rows["price"])[arriving]
    )
    return _last_of(order, arriving, count), np.abs(reach)


def _last_of(order: Numbers, chosen: NDArray[np.bool_], count: int) -> Numbers:
    """For each order, the last of its chosen rows."""
    last = np.zeros(count, np.int64)
    np.maximum.at(last, order[chosen], np.flatnonzero(chosen))
    return last
