from collections.abc import Callable, Iterable, Iterator

from _fpgafeed.base import DatagramReader

class Playlist(DatagramReader):
    on_read: Callable[[int, bytearray], None] | None
    def __init__(
        self,
        passes: Iterator[DatagramReader],
        loops: bool,
        named: Iterable[tuple[int, int]],
        route_of: Callable[[int, int], int | None],
        speed: float,
        rate: float,
        max_idle_ns: float,
    ) -> None: ...
    @property
    def is_empty(self) -> bool: ...
    @property
    def unrelated(self) -> int: ...
    @property
    def unrouted(self) -> int: ...
