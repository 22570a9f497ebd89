from collections.abc import Sequence

from _fpgafeed.gmd import Pipeline
from _fpgafeed.receiver import Receiver
from _fpgafeed.tap import Tap

FRAME_BYTES: int
BLOCK_BYTES: int

class RingReceiver(Receiver):
    def __init__(
        self,
        pipeline: Pipeline,
        routes_of_fd: dict[int, Sequence[tuple[int, int, int, int]]],
        blocks: int,
        spin: bool,
        tap: Tap | None = None,
    ) -> None: ...
    def unmap(self) -> None: ...
