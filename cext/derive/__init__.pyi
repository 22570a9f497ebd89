from collections.abc import Callable, Collection, Iterable, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from _fpgafeed.base import Archive
from _fpgafeed.market import SymbolSet
from _fpgafeed.records import EventLog, Sink
from fpgafeed.records.layout import Records

class Reference:
    rows: tuple[tuple[str, int, int, int, int], ...]
    is_dated: bool
    path: str | None
    warn: Callable[[str, int, str], None] | None
    def __init__(
        self,
        rows: Iterable[Sequence[str | int]],
        warn: Callable[[str, int, str], None] | None = None,
        path: str | None = None,
    ) -> None: ...
    def renew(self, rows: Collection[Sequence[str | int]]) -> None: ...
    def completed(self, rows: Records) -> Records: ...

class Stage:
    def __init__(self, deriver: Deriver) -> None: ...

class Deriver:
    def keep_in(self, archive: Archive) -> None: ...
    sink: Sink
    events: EventLog
    stages: list[Stage]
    def __init__(self, sink: Sink, symbols: SymbolSet | None, reference: Reference | None = None) -> None: ...
    def add_stage(self, stage: Stage) -> None: ...
    def push(self, ticks: Records, depths: Records, is_depth: NDArray[np.uint8] | None = None) -> None: ...
    def take_events(self, events: Records) -> None: ...
    def finish(self) -> None: ...

class PeriodStage(Stage): ...

class Bars(PeriodStage):
    def __init__(self, deriver: Deriver, minutes: Sequence[int]) -> None: ...

class Flows(PeriodStage):
    def __init__(
        self, deriver: Deriver, thresholds: Iterable[int], groups: Mapping[str, Collection[str]]
    ) -> None: ...

class PriceVolumes(PeriodStage): ...
