"""Wind files as a source of batches."""

from contextlib import ExitStack, closing
from dataclasses import replace
from typing import Any

from _fpgafeed.deliver import Batch, Collector
from fpgafeed.catalog.types import DTYPES, only_in_mdl
from fpgafeed.errors import FeedError, warn
from fpgafeed.formats.interface import Request, refuse_wire_types
from fpgafeed.formats.wind import WindReader
from fpgafeed.formats.wind.file import WindFile
from fpgafeed.formats.wind.finding import Day
from fpgafeed.formats.wind.layouts import ORDERS, TRADES, Kind
from fpgafeed.formats.wind.misfiled import also_under
from fpgafeed.pipeline.assembly import build_deriver, warn_of_absent
from fpgafeed.pipeline.derive import BOOK_TYPES
from fpgafeed.pipeline.ordering import is_ordered
from fpgafeed.pipeline.stored import STORED, StoredSource, warm_up_to
from fpgafeed.text import printable

_SHANGHAI_ORDERS_SINCE = 20210701


class WindSource(StoredSource):
    """Delivers the files' `tick` and `depth`, and derives any other type from them."""

    def __init__(self, asked: Request) -> None:
        paths, selection, time_range = asked.paths, asked.selection, asked.time_range
        types = STORED if selection.types is None else selection.types
        refuse_wire_types(types, "Wind", "ask for tick or depth, or convert the files to a capture first")
        warn_of_absent(absent := only_in_mdl(types), "Wind files")
        named = set(types) - {"event", *absent}
        ordered = is_ordered(asked.ordered, named)
        self._needs_all_ticks = books = not named.isdisjoint(BOOK_TYPES)
        ticks, depths = named != {"depth"}, named != {"tick"}
        self._reader = WindReader(
            paths, selection.symbols, time_range, ticks=ticks, depths=depths, books=books
        )
        self._paths = paths
        self._checked_day: Day | None = None
        self._asked, self._named = asked, named
        self._arrange(ordered)
        cleanup = ExitStack()
        cleanup.enter_context(closing(self._reader))
        super().__init__(cleanup, named, ordered, warm_up_to(self._reader.start_ns))

    def _arrange(self, ordered: bool) -> None:
        asked, named = self._asked, self._named
        # In bulk, stored records go out as they are, which saves a copy. The deriver is for the rest.
        unchanged = STORED if asked.settings.reference is None else ("tick",)
        self._stored = [name for name in unchanged if name in named and not ordered]
        self._staging = Collector(DTYPES, named - {*self._stored}, ordered)
        self._derives = bool(named - {*self._stored})
        selection = replace(asked.selection, symbols=also_under(".SH", asked.selection.symbols))
        self._deriver = build_deriver(self._staging, selection, asked.settings)

    @property
    def fraction_read(self) -> float:
        return self._reader.fraction_read

    def _stats(self) -> dict[str, Any]:
        return self._reader.stats()

    def _fill(self, timeout_ns: int) -> None:
        try:
            step = next(self._reader.steps, None)
        except FeedError:
            self._release()
            raise
        if step is None:
            self._deriver.finish()
            self._release()
            self._warn_if_empty()
        else:
            self._check_day()
            if self._derives:
                self._deriver.push(*step)
            for name in self._stored:
                self._deliver(Batch(name, step[STORED.index(name)]))
        self._deliver_all(self._staging)

    def _check_day(self) -> None:
        if self._reader.day is self._checked_day:
            return
        self._checked_day = day = self._reader.day
        if partial := [symbol for symbol, files in day.items() if self._lacks_a_file(symbol, files)]:
            needs = "a book needs" if self._needs_all_ticks else "a day's ticks are in"
            warn(
                f"{needs} both {ORDERS.file_name} and {TRADES.file_name}, and one is missing or empty "
                f"for {', '.join(partial[:3])}{' and others' * (len(partial) > 3)}"
            )

    def _lacks_a_file(self, symbol: str, files: dict[Kind, WindFile]) -> bool:
        if (ORDERS in files) == (TRADES in files):
            return False
        file = files.get(ORDERS) or files[TRADES]
        had_no_orders = TRADES in files and symbol.endswith(".SH") and file.date < _SHANGHAI_ORDERS_SINCE
        return self._needs_all_ticks or not (had_no_orders or file.entry.name in self._paths)

    def _warn_if_empty(self) -> None:
        if not self._stats()["files"]:
            where = printable(", ".join(self._paths[:3]))
            message = f"no Wind file in {where} has rows of the types, symbols and days asked for"
            warn(message)
