from collections.abc import Callable
from types import NotImplementedType
from typing import Literal

import numpy as np

from _fpgafeed.deliver import Collector, Link, Lock
from _fpgafeed.pipeline import Pipeline
from _fpgafeed.records import Sink

class Intake:
    ticks: int
    depths: int
    refused: int
    def __init__(self, pipeline: Pipeline, name: str) -> None: ...
    def note_loss(self) -> None: ...

class LiveIntake(Intake):
    lock: Lock
    is_awaited: bool
    is_closed: bool
    has_records: bool
    def __init__(
        self,
        pipeline: Pipeline,
        name: str,
        dtypes: dict[str, np.dtype[np.void]],
        staging: Collector,
        on_sealed: Callable[[], None],
        lock: Lock,
        bell: int,
    ) -> None: ...
    def push(self, records: object) -> tuple[int, int, str] | Literal[False] | NotImplementedType | None: ...
    def keep_time(self) -> int: ...
    def serve(self) -> None: ...

class Mirror(Link):
    def __init__(self, sink: Sink) -> None: ...
