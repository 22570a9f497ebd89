from collections.abc import Callable, Sequence
from typing import Any

from _fpgafeed.base import DatagramReader, Histogram
from _fpgafeed.pipeline import DatagramProtocol, Pipeline
from fpgafeed.protocols.gmd.layouts import Message

SCOPES: tuple[str, ...]

class GmdProtocol(DatagramProtocol):
    def __init__(
        self,
        pipeline: Pipeline,
        messages: Sequence[Message],
        depth_map: Callable[[Message], object],
        reorder_count: int,
        reorder_ns: int,
    ) -> None: ...

class Survey(DatagramReader):
    def __init__(
        self,
        reader: DatagramReader,
        messages: Sequence[Message],
        lines: Sequence[tuple[int, int, int]],
        *,
        discovers: bool,
    ) -> None: ...
    def lines(self) -> list[dict[str, Any]]: ...
    def overlaps(self) -> dict[tuple[int, int], Histogram]: ...
    def forms(self) -> dict[str, Any]: ...
