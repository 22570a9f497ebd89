import datetime
from collections.abc import Iterable

from _fpgafeed.base import DatagramReader
from fpgafeed.records.gmd import Message
from fpgafeed.records.line import Line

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
