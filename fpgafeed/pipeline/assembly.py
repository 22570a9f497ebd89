"""Builds the native pipeline from the record declarations and a caller's choices."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

from _fpgafeed.deliver import Collector
from _fpgafeed.derive import Deriver
from _fpgafeed.gmd import GmdProtocol
from _fpgafeed.market import SymbolSet
from _fpgafeed.pipeline import Pipeline
from _fpgafeed.records import Sink
from fpgafeed.catalog.types import ON_REQUEST_TYPES, WIRE_TYPES, check_types
from fpgafeed.errors import warn
from fpgafeed.market.symbols import check_symbols
from fpgafeed.pipeline.derive import BOOK_TYPES, add_stages
from fpgafeed.pipeline.settings import Settings
from fpgafeed.protocols.gmd.depth_map import depth_map
from fpgafeed.protocols.gmd.layouts import MESSAGES

Names = str | Iterable[str] | None


@dataclass(frozen=True)
class Selection:
    """The types and symbols that a caller named; None where it named none."""

    types: tuple[str, ...] | None = None
    symbols: tuple[str, ...] | None = None

    @classmethod
    def of(cls, types: Names, symbols: Names) -> Self:
        return cls(check_types(types), check_symbols(symbols))

    @property
    def gmd_types(self) -> tuple[str, ...]:
        """What to deliver from a GMD source."""
        return WIRE_TYPES if self.types is None else self.types

    @property
    def on_request(self) -> tuple[str, ...]:
        """What a handler also publishes, once a consumer names it."""
        if self.types is None:
            return ON_REQUEST_TYPES
        can_sync = not set(self.types).isdisjoint(BOOK_TYPES)
        return ("tick",) if can_sync and "tick" not in self.types else ()

    def symbol_set(self) -> SymbolSet | None:
        return None if self.symbols is None else SymbolSet(self.symbols)


def warn_of_absent(types: Iterable[str], where: str) -> None:
    """Say that a source cannot have these of the named types, if there are any."""
    if names := ", ".join(types):
        warn(f"there is no {names} in {where}, so none will come; check types against `fpgafeed types`", 3)


def build_pipeline(sink: Sink, selection: Selection, settings: Settings, in_step: bool = True) -> Pipeline:
    """All that lies between a feed and `sink`, with the stages for the selected types."""
    return pipeline_to(build_deriver(sink, selection, settings, in_step), settings)


def pipeline_to(deriver: Deriver, settings: Settings) -> Pipeline:
    """All that lies between a feed and `deriver`."""
    count, wait_ns = int(settings.reorder_count), round(settings.reorder_ms * 1e6)
    pipeline = Pipeline(
        deriver,
        reorder_count=count,
        reorder_ns=wait_ns,
        silence_ns=round(settings.silence_s * 1e9),
        exchange_seq=settings.exchange_seq,
    )
    pipeline.protocol = GmdProtocol(pipeline, MESSAGES, depth_map, count, wait_ns)
    return pipeline


def build_deriver(sink: Sink, selection: Selection, settings: Settings, in_step: bool = True) -> Deriver:
    """The derived types alone, for a source that already has `tick` and `depth`."""
    deriver = Deriver(sink, selection.symbol_set(), settings.reference)
    if settings.reference is not None and not isinstance(sink, Collector):
        settings.reference.warn = None  # a handler's thread must not wait for the GIL, and it logs the event
    if isinstance(sink, Collector) and "resting" in (selection.types or ()):
        warn("resting comes only from subscribe(url, sync=True), so none will come; leave it out of types", 3)
    add_stages(deriver, selection.types or (), settings, in_step)
    return deriver


def add_feed(pipeline: Pipeline, lines: Iterable[object], settings: Settings, likely: str = "topic") -> int:
    """Add a feed and return its first line's id. `likely` is the scope to start from if none is set."""
    scope = likely if settings.seq_scope == "auto" else settings.seq_scope
    return pipeline.add_feed([str(line) for line in lines], scope, keeps_scope=settings.seq_scope == "none")
