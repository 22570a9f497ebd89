from collections.abc import Collection, Iterable, Mapping, Sequence

import numpy as np
from numpy.typing import NDArray

from _fpgafeed.market import SymbolSet
from _fpgafeed.records import EventLog, Sink
from fpgafeed.records.layout import Records

class Stage:
    def __init__(self, deriver: Deriver) -> None: ...

class Deriver:
    sink: Sink
    events: EventLog
    stages: list[Stage]
    def __init__(self, sink: Sink, symbols: SymbolSet | None) -> None: ...
    def add_stage(self, stage: Stage) -> None: ...
    def push(self, ticks: Records, depths: Records, is_depth: NDArray[np.uint8] | None = None) -> None: ...
    def finish(self) -> None: ...

class PeriodStage(Stage):
    def note_restart(self) -> None: ...

class Bars(PeriodStage):
    def __init__(self, deriver: Deriver, minutes: Sequence[int]) -> None: ...

class Flows(PeriodStage):
    def __init__(
        self, deriver: Deriver, thresholds: Iterable[int], groups: Mapping[str, Collection[str]]
    ) -> None: ...

class PriceVolumes(PeriodStage): ...
