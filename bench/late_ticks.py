"""What an open hole costs the opening, and the longest pause when its ticks come late."""

import time
from collections.abc import Iterator

import numpy as np

import fpgafeed as ff
from _fpgafeed.book import Bookkeeper
from _fpgafeed.deliver import Collector
from _fpgafeed.derive import Deriver
from bench.harness import Result, check
from bench.opening import Opening
from fpgafeed.api.books import view_of
from fpgafeed.catalog.types import DTYPES
from fpgafeed.market.clocks import SECOND_NS
from fpgafeed.records.layout import Records

LATE_ONE_IN, AT_ONCE = 1000, 1024
NO_DEPTH = np.empty(0, DTYPES["depth"])


class Market:
    """The opening's books, after its auction."""

    def __init__(self, auction: Records) -> None:
        self.collector = Collector(DTYPES, ["book"])
        self.deriver = Deriver(self.collector, None)
        keeper = Bookkeeper(self.deriver, 0)
        self.deriver.add_stage(keeper)
        self.view = view_of(keeper)
        self.take(auction, AT_ONCE)

    def take(self, ticks: Records, at_once: int) -> list[int]:
        """How long each part took."""
        times = []
        for at in range(0, len(ticks), at_once):
            started = time.perf_counter_ns()
            self.deriver.push(ticks[at : at + at_once], NO_DEPTH)
            times.append(time.perf_counter_ns() - started)
            self.collector.collect()
            self.collector.ready.clear()
        return times

    def rows(self) -> bytes:
        rows = self.view.rows(None)
        rows["ts_recv"] = 0
        return rows.tobytes()


def gaps_of(lost: Records) -> Records:
    gaps = np.zeros(len(lost), DTYPES["event"])
    gaps["layer"], gaps["kind"], gaps["count"] = "exchange", "gap", 1
    gaps["first"] = gaps["last"] = lost["seq"]
    gaps["ts_recv"], gaps["counter"] = lost["ts_recv"], [f"szse.{number}" for number in lost["channel"]]
    return gaps


def run() -> Iterator[Result]:
    opening = Opening()
    auction, burst = np.split(opening.ticks[: opening.all_ticks], [opening.auction_ticks])
    is_late = np.random.default_rng(0).integers(LATE_ONE_IN, size=len(burst)) == 0
    is_late &= np.char.endswith(burst["symbol"], b"SZ")
    is_late[-len(burst) // 100 :] = False
    whole, lossy = Market(auction), Market(auction)
    usual = whole.take(burst, AT_ONCE)
    late, kept = burst[is_late], burst[~is_late]
    gaps, journaled = gaps_of(late), []
    for at, part in enumerate(np.split(kept, np.flatnonzero(is_late) - np.arange(len(late)))):
        journaled += lossy.take(part, AT_ONCE)
        lossy.deriver.take_events(gaps[at : at + 1])
    yield Result("The burst, holes open", sum(journaled) / len(kept), sum(usual) / len(burst), "ns a tick")

    # They come a microsecond apart. Then ticks that change nothing move the clock, a millisecond at a time.
    late["flags"], late["ts_recv"] = ff.Flag.LATE, burst["ts_recv"][-1] + 1000 * np.arange(len(late))
    idle = np.zeros(2000, DTYPES["tick"])
    idle["symbol"], idle["action"] = "009999.SZ", b"\1"
    idle["ts_recv"] = late["ts_recv"][-1] + np.arange(len(idle)) * SECOND_NS // 1000
    pauses = lossy.take(np.concatenate([late, idle]), 1)
    check(lossy.rows() == whole.rows(), "the mended books differ from the lossless ones")
    yield Result(f"{len(late):,} late ticks, and all mending", sum(pauses) / 1e6, sum(usual) / 1e6, "ms")
    yield Result("The longest pause, against 1,024 usual ticks", max(pauses) / 1e6, max(usual) / 1e6, "ms")
