from collections.abc import Callable, Sequence
from typing import Any

from _fpgafeed.derive import Deriver
from _fpgafeed.market import SymbolSet
from _fpgafeed.records import EventLog, Sink
from fpgafeed.records.gmd import Message

class Pipeline:
    sink: Sink
    events: EventLog
    deriver: Deriver
    def __init__(
        self,
        messages: Sequence[Message],
        depth_map: Callable[[Message], object],
        sink: Sink,
        symbols: SymbolSet | None,
        *,
        reorder_count: int,
        reorder_ns: int,
        silence_ns: int,
        exchange_seq: str,
    ) -> None: ...
    def add_feed(self, lines: list[str], scope: str, *, keeps_scope: bool = False) -> int: ...
    def prefault(self) -> None: ...
    def push_datagram(self, line_id: int, payload: bytes, ts_ns: int) -> None: ...
    def advance_to(self, now_ns: int) -> None: ...
    def finish(self) -> None: ...
    def summary(self) -> dict[str, Any]: ...
