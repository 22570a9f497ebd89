from collections.abc import Callable, Iterable

from _fpgafeed.base import DatagramReader
from _fpgafeed.gmd import Pipeline

class Scanner:
    unrelated: int
    def __init__(
        self,
        reader: DatagramReader,
        pipeline: Pipeline,
        discover: Callable[[int, int], None] | None = None,
        expected: Iterable[tuple[int, int]] = (),
    ) -> None: ...
    def add_route(self, address: int, port: int, source: int, line_id: int) -> None: ...
    def step(self, wanted: int, may_block: bool = True) -> int: ...
