import datetime
from collections.abc import Callable, Iterable, Sequence

from _fpgafeed.base import DatagramReader
from fpgafeed.network.line import Line
from fpgafeed.protocols.gmd.layouts import Message
from fpgafeed.records.layout import Records

class Market(DatagramReader):
    def __init__(
        self,
        *,
        symbols: int,
        ticks: int,
        seed: int,
        date: datetime.date,
        midnight_ns: int,
        line: Line,
        messages: Iterable[Message],
    ) -> None: ...
    @property
    def resting_orders(self) -> int: ...

class Day(Market): ...
class Opening(Market): ...

class Encoder(DatagramReader):
    def __init__(
        self,
        messages: Sequence[Message],
        line: Line,
        next_records: Callable[[str], Records | None],
        find_start: Callable[[int], int],
    ) -> None: ...
    @property
    def rounded(self) -> int: ...
    @property
    def skipped(self) -> int: ...
    @property
    def own_channels(self) -> int: ...
