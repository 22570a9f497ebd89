"""The rebuilt best-level queues against those that the exchange published."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from _fpgafeed.deliver import Batch
from fpgafeed.api.books import Books
from fpgafeed.api.scan import read
from fpgafeed.formats.interface import QueueFiles
from fpgafeed.market.clocks import DAY_NS
from fpgafeed.market.dates import midnight_ns
from fpgafeed.pipeline.stored import STORED
from fpgafeed.records.layout import Records
from fpgafeed.records.ticks import QUEUED_ORDERS
from fpgafeed.tools.verification.rebuilding import rebuild

_STATE = ("num_trades", "bid_px", "bid_qty", "ask_px", "ask_qty")


def check_queues(
    files: QueueFiles, paths: Sequence[str], symbol: str, date: int, span: tuple[int, int]
) -> dict[str, Any]:
    """A queue is compared with the book at each moment when that equalled the snapshot of the same time."""
    queues = files.read(paths, symbol, date)
    queues = queues[(queues["count"] > 0) & (queues["ts_event"] >= span[0]) & (queues["ts_event"] < span[1])]
    start = midnight_ns(date)
    day = read(list(paths), types=STORED, symbols=[symbol], start=start, end=start + DAY_NS)
    ticks = day["tick"]
    ticks["seq"] = np.arange(1, len(ticks) + 1)  # so that a book row tells how many ticks made it
    moments = _moments(ticks, day["depth"])
    due: dict[int, list[int]] = defaultdict(list)
    for number, ts_event in enumerate(queues["ts_event"].tolist()):
        for moment in moments.get(ts_event, ()):
            due[moment].append(number)

    books, applied = Books(), 0
    unmatched = {number for numbers in due.values() for number in numbers}
    compared = len(unmatched)
    rebuilt: dict[int, dict[str, Any]] = {}
    for moment in sorted(due):
        books.update(ticks[applied:moment])
        applied = moment
        for number in unmatched.intersection(due[moment]):
            row = queues[number]
            queue = books.queue(symbol, row["side"], row["price"])["qty"]
            if len(queue) == row["orders"] and np.array_equal(
                queue[: row["count"]], row["qty"][: row["count"]]
            ):
                unmatched.remove(number)
            else:
                rebuilt[number] = {"orders": len(queue), "qty": queue[:QUEUED_ORDERS].tolist()}
    mismatch = None
    if unmatched:
        row = queues[min(unmatched)]
        mismatch = {
            "ts_event": int(row["ts_event"]),
            "side": row["side"].decode(),
            "price": int(row["price"]),
            "exchange": {"orders": int(row["orders"]), "qty": row["qty"][: row["count"]].tolist()},
            "rebuilt": rebuilt[min(unmatched)],
        }
    return {"compared": compared, "matched": compared - len(unmatched), "first_mismatch": mismatch}


def _moments(ticks: Records, snapshots: Records) -> dict[int, list[int]]:
    """For each snapshot's time, the counts of ticks after which the book had come to equal it."""
    times: dict[bytes, set[int]] = defaultdict(set)
    for state, ts_event in zip(_states(snapshots), snapshots["ts_event"].tolist(), strict=True):
        times[state].add(ts_event)
    moments: dict[int, list[int]] = defaultdict(list)
    previous = b""
    parts = (Batch("tick", ticks[at : at + 65_536]) for at in range(0, len(ticks), 65_536))
    for rows in (batch.records for batch in rebuild(parts) if batch.type == "book"):
        for state, seq in zip(_states(rows), rows["seq"].tolist(), strict=True):
            if state != previous:
                for ts_event in times.get(state, ()):
                    moments[ts_event].append(seq)
            previous = state
    return moments


def _states(rows: Records) -> Iterator[bytes]:
    return (row.tobytes() for row in np.column_stack([rows[name] for name in _STATE]))
