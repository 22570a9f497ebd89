from collections.abc import Callable

from _fpgafeed.base import DatagramReader

class LineFilter(DatagramReader):
    def __init__(
        self, reader: DatagramReader, lines: list[tuple[int, int, int]], on_progress: Callable[[], object]
    ) -> None: ...
