"""Stored input whose losses are filled from a backup."""

from collections import Counter
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from functools import partial
from typing import Any

from fpgafeed.catalog.types import is_wire
from fpgafeed.errors import FeedError, warn
from fpgafeed.pipeline.assembly import Selection
from fpgafeed.pipeline.late_start import WarmUp
from fpgafeed.pipeline.ordering import batches_in, chosen, is_ordered
from fpgafeed.pipeline.repair import Repair
from fpgafeed.pipeline.settings import Settings
from fpgafeed.pipeline.source import Source
from fpgafeed.pipeline.stored import STORED, StoredSource, among, derive_from_steps, in_steps
from fpgafeed.text import printable

Opener = Callable[[Iterable[str]], Source]  # given the types


class RepairedSource(StoredSource):
    """Opens the input once and the backup twice, for its ticks and for its snapshots."""

    def __init__(
        self,
        open_own: Opener,
        open_backup: Opener,
        name: str,
        selection: Selection,
        settings: Settings,
        ordered: bool | None,
        warm_up: WarmUp | None,
    ) -> None:
        named = STORED if selection.types is None else selection.types
        wire = [name for name in named if is_wire(name) or name == "order_queue"]
        repaired = tuple(name for name in named if name not in (*wire, "event"))
        if not repaired:
            raise FeedError("a backup fills tick, depth and what is derived from them; name one in types")
        self._name, self._symbols = name, selection.symbols
        with ExitStack() as cleanup:
            # Every symbol is read, since the holes in a channel's numbers show only among them all.
            self._own = cleanup.enter_context(open_own([*STORED, *wire]))
            ticks, depths = (cleanup.enter_context(open_backup([name])) for name in STORED)
            self._input = map(warm_up.see, self._own) if warm_up else self._own
            self._repair = Repair(name, ticks, depths, selection)
            self._derived, self._settings = Selection(repaired, selection.symbols), settings
            self._arrange(ordered := is_ordered(ordered, named))
            super().__init__(cleanup.pop_all(), named, ordered, warm_up)
        self._events: Counter[tuple[str, str, str]] = Counter()

    def _arrange(self, ordered: bool) -> None:
        # A filled tick comes when its channel goes on, which can be long after a snapshot that needs it.
        steps = in_steps(self._repair.apply(self._input), ordered)
        mended = self._repair.mends_feeds
        self._stream = derive_from_steps(steps, self._derived, self._settings, ordered, mended=mended)

    @property
    def fraction_read(self) -> float | None:
        return self._own.fraction_read

    def _stats(self) -> dict[str, Any]:
        events = [
            {"layer": layer, "kind": kind, "events": count, "count": self._events[layer, kind, "count"]}
            for (layer, kind, figure), count in self._events.items()
            if figure == "events"
        ]
        return {**self._own.stats(), "events": events, "backup": self._repair.stats()}

    def _fill(self, timeout_ns: int) -> None:
        if (stretch := next(self._stream, None)) is None:
            self._release()
            if not self._repair.stats()["compared"]:
                warn(
                    f"the backup {printable(self._name)} shares no tick with the input; check that it is of "
                    "the same day, and has channel numbers and sequences, which Shanghai's Wind files lack"
                )
            return
        for events in (batch.records for batch in batches_in(stretch) if batch.type == "event"):
            for layer, kind, count in events[["layer", "kind", "count"]].tolist():
                what = layer.decode(), kind.decode()
                self._events.update({(*what, "events"): 1, (*what, "count"): count})
        self._deliver(chosen(stretch, partial(among, self._symbols)))
