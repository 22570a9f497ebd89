from _fpgafeed.gmd import Pipeline
from _fpgafeed.receiver import Receiver
from _fpgafeed.tap import Tap

class SocketReceiver(Receiver):
    def __init__(
        self, pipeline: Pipeline, line_of_fd: dict[int, int], spin: bool, tap: Tap | None = None
    ) -> None: ...
    @property
    def stamps_out_of_step(self) -> int: ...

def card_time_in_utc(card_ns: int, kernel_ns: int) -> int: ...
