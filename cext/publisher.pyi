from collections.abc import Collection

import numpy as np

from _fpgafeed.link import Link
from _fpgafeed.records import Sink
from fpgafeed.records.layout import Records

class Publisher(Sink):
    welcomed: int
    withholds_records: bool
    withholds_events: bool
    def __init__(
        self,
        dtypes: dict[str, np.dtype[np.void]],
        wanted: Collection[str],
        on_request: Collection[str],
        links: list[Link],
        identity: int,
    ) -> None: ...
    @property
    def consumer_lost(self) -> int: ...
    def consumers(self) -> list[tuple[Link, int, int, int, int]]: ...
    def forward(self, name: str, records: Records) -> None: ...
    def tend(self) -> None: ...
    def say_goodbye(self) -> None: ...
