from _fpgafeed.events import EventLog
from _fpgafeed.libzmq import ZmqSocket
from _fpgafeed.sink import Sink
from _fpgafeed.symbols import SymbolSet

class Subscriber:
    events: EventLog
    welcomed: bool
    backlog: bool
    newer_version: int
    def __init__(
        self,
        socket: ZmqSocket,
        fd: int,
        sink: Sink,
        url: str,
        greeting: bytes,
        named_types: bool,
        symbols: SymbolSet | None,
        symbol_places: list[tuple[int, int]],
    ) -> None: ...
    def offered(self) -> list[str]: ...
    def receive(self, timeout_ns: int) -> None: ...
    def stop(self) -> None: ...
