from collections.abc import Callable, Sequence
from typing import Any

from _fpgafeed.base import DatagramReader, Histogram
from _fpgafeed.derive import Deriver
from _fpgafeed.market import SymbolSet
from _fpgafeed.records import EventLog, Sink
from _fpgafeed.sequence import WaitingRoom
from fpgafeed.protocols.gmd.layouts import Message

class Framing:
    def __init__(self, messages: Sequence[Message]) -> None: ...

class Normaliser:
    def __init__(
        self, messages: Sequence[Message], depth_map: Callable[[Message], object], deriver: Deriver
    ) -> None: ...

class Channels:
    repeats: int
    def __init__(
        self, messages: Sequence[Message], normaliser: Normaliser, limit: int, wait_ns: int, exchange_seq: str
    ) -> None: ...
    def summary(self) -> dict[str, dict[str, Any]]: ...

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

class Counting:
    def __init__(self, room: WaitingRoom, decoder: Decoder) -> None: ...

GAP_LEFT_TO_BACKUP: bytes

SCOPES: tuple[str, ...]

class Sequencer:
    def __init__(
        self, name: str, scope: str, keeps_scope: bool, room: WaitingRoom, decoder: Decoder
    ) -> None: ...
    def summary(self) -> dict[str, Any]: ...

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

class Survey(DatagramReader):
    def __init__(
        self,
        reader: DatagramReader,
        messages: Sequence[Message],
        lines: Sequence[tuple[int, int, int]],
        *,
        discovers: bool,
    ) -> None: ...
    def lines(self) -> list[dict[str, Any]]: ...
    def overlaps(self) -> dict[tuple[int, int], Histogram]: ...
    def forms(self) -> dict[str, Any]: ...
