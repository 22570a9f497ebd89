from collections.abc import Sequence
from typing import Any

from _fpgafeed.base import DatagramReader, Histogram
from fpgafeed.records.gmd import Message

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
