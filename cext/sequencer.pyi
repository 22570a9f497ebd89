from typing import Any

from _fpgafeed.decoder import Decoder
from _fpgafeed.sequence import WaitingRoom

SCOPES: tuple[str, ...]

class Sequencer:
    def __init__(
        self, name: str, scope: str, keeps_scope: bool, room: WaitingRoom, decoder: Decoder
    ) -> None: ...
    def summary(self) -> dict[str, Any]: ...
