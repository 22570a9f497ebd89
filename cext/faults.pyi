from collections.abc import Sequence

from _fpgafeed.base import DatagramReader

class FaultInjector(DatagramReader):
    def __init__(
        self,
        reader: DatagramReader,
        loss: float,
        duplicate: float,
        reorder: float,
        seed: int,
        lines: Sequence[tuple[int | None, tuple[int, int] | None]],
    ) -> None: ...
    @property
    def dropped(self) -> int: ...
    @property
    def duplicated(self) -> int: ...
    @property
    def reordered(self) -> int: ...
    def counts_after(self, datagrams: int) -> tuple[int, int, int]: ...
    def drops(self, line: int = 0) -> list[tuple[int, int | None]]: ...
