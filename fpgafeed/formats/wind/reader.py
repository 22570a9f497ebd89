"""Wind days as one stream of `tick` and `depth` in time order."""

from collections.abc import Collection, Generator, Iterable
from typing import Any

import numpy as np

from _fpgafeed.wind import DayMerger, Table
from fpgafeed.files.storage import Storage
from fpgafeed.formats.wind.finding import Day, Finder
from fpgafeed.formats.wind.layouts import ORDERS, SNAPSHOTS, TRADES
from fpgafeed.formats.wind.misfiled import also_under, refile
from fpgafeed.formats.wind.report import Report
from fpgafeed.market.clocks import DAY_NS
from fpgafeed.market.dates import midnight_ns
from fpgafeed.market.timerange import LATEST_NS, TimeRange
from fpgafeed.records.event import Flag
from fpgafeed.records.layout import Records

# The text parsed ahead is shared among a day's files by size, so that all cover a like span of time.
_AHEAD_BYTES = 16 << 20
_SMALLEST_CHUNK = 4 << 10
_LARGEST_CHUNK = 128 << 10


class WindReader:
    """`steps` gives the days that touch `time_range`, each from its start, up to the end of the range.

    Once some of a symbol's ticks are lost the rest are `STRAY`, so that its book is not trusted. For `books`,
    a day without trades counts as such a loss.
    """

    def __init__(
        self,
        paths: Iterable[str],
        symbols: Collection[str] | None,
        time_range: TimeRange,
        *,
        ticks: bool = True,
        depths: bool = True,
        books: bool = False,
    ) -> None:
        self._symbols, self._books, self._report = symbols, books, Report()
        self._storage = Storage()
        try:
            kinds = [ORDERS, TRADES] * ticks + [SNAPSHOTS] * depths
            self._finder = Finder(self._storage, paths, also_under(".SZ", symbols), kinds)
        except BaseException:
            self._storage.close()
            raise
        midnights = {date: midnight_ns(date) for date in self._finder.dates}
        self.start_ns, self.end_ns = time_range.resolve(min(midnights.values(), default=0))
        self._dates = [date for date, ns in midnights.items() if self.start_ns - DAY_NS < ns < self.end_ns]
        self._tables: list[Table] = []
        self._day_bytes = self._days_done = self._files = self._padding_rows = self._next_index = 0
        self.day: Day = {}  # the files being read
        self.steps = self._read()

    def close(self) -> None:
        self.steps.close()
        self._storage.close()

    @property
    def fraction_read(self) -> float:
        of_day = min(sum(table.offset for table in self._tables) / max(self._day_bytes, 1), 1)
        return (self._days_done + of_day) / max(len(self._dates), 1)

    def stats(self) -> dict[str, Any]:
        padding_rows = self._padding_rows + sum(table.padding_rows for table in self._tables)
        unread_files = self._finder.unread_files + self._report.unread_files
        return {"files": self._files, "padding_rows": padding_rows, "unread_files": unread_files}

    def _read(self) -> Generator[tuple[Records, Records], None, None]:
        for date in self._dates:
            self.day = refile(self._finder.take_day(date), self._symbols, self._report)
            merger = self._merger()
            while step := merger.step():
                ticks, depths = step
                self._flag_losses(ticks)
                if self.end_ns == LATEST_NS or all((rows["ts_recv"] < self.end_ns).all() for rows in step):
                    yield step
                    continue
                yield ticks[ticks["ts_recv"] < self.end_ns], depths[depths["ts_recv"] < self.end_ns]
                break
            self._next_index = merger.next_index
            self._padding_rows = self.stats()["padding_rows"]
            self._tables = []
            self._days_done += 1
            self._storage.forget(file.entry for files in self.day.values() for file in files.values())
        self._storage.close()

    def _flag_losses(self, ticks: Records) -> None:
        if not (lost := self._report.ticks_lost_from):
            return
        names = np.array(sorted(lost), ticks["symbol"].dtype)
        since_ns = np.array([lost[name] for name in sorted(lost)])
        places = names.searchsorted(ticks["symbol"]).clip(max=len(names) - 1)
        is_after = (names[places] == ticks["symbol"]) & (ticks["ts_event"] >= since_ns[places])
        ticks["flags"][is_after] |= Flag.STRAY.value

    def _merger(self) -> DayMerger:
        self._report.start_day(self.day)
        self._day_bytes = sum(file.size for files in self.day.values() for file in files.values())
        ahead = max(_AHEAD_BYTES, 3 * len(self.day) * _SMALLEST_CHUNK)
        symbols = []
        for symbol, files in self.day.items():
            if self._books and ORDERS in files and TRADES not in files:
                self._report.ticks_lost_from[symbol] = 0
            tables = {}
            for kind, file in files.items():
                share = ahead * file.size // self._day_bytes
                chunk_size = min(max(share, _SMALLEST_CHUNK), _LARGEST_CHUNK)
                tables[kind] = Table(file, symbol, self._report, chunk_size)
            self._tables += tables.values()
            symbols.append((tables.get(ORDERS), tables.get(TRADES), tables.get(SNAPSHOTS)))
        self._files += len(self._tables)
        return DayMerger(symbols, self._next_index)
