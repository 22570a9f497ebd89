from collections.abc import Sequence

from _fpgafeed.channels import Channels
from _fpgafeed.framing import Framing
from _fpgafeed.market import SymbolSet
from _fpgafeed.records import EventLog
from fpgafeed.records.gmd import Message

class Decoder:
    empty: int
    unknown: int
    def __init__(
        self,
        messages: Sequence[Message],
        framing: Framing,
        events: EventLog,
        channels: Channels,
        symbols: SymbolSet | None,
    ) -> None: ...
    def counts(self) -> dict[str, int]: ...
