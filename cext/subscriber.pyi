from collections.abc import Callable

from _fpgafeed.link import Link
from _fpgafeed.market import SymbolSet
from _fpgafeed.records import EventLog, Sink
from _fpgafeed.stream import Filler

class Subscriber(Filler):
    events: EventLog
    welcomed: bool
    backlog: bool
    identity: int
    takes_all: bool
    admit: Callable[[str], tuple[int, int] | None] | None
    newer_version: int
    sweep: list[tuple[bytes, bytes]] | None
    swept: bool
    sweep_incomplete: bool
    def __init__(
        self,
        link: Link,
        sink: Sink,
        url: str,
        greeting: bytes,
        named_types: bool,
        spin: bool,
        symbols: SymbolSet | None,
        symbol_places: list[tuple[int, int]],
    ) -> None: ...
    def offer(self) -> dict[str, bool]: ...
    def followed(self) -> list[str]: ...
    def receive(self, timeout_ns: int) -> None: ...
    def stop(self) -> None: ...
