from collections.abc import Callable, Sequence

from _fpgafeed.base import DatagramReader
from fpgafeed.records.gmd import Message
from fpgafeed.records.layout import Records
from fpgafeed.records.line import Line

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
