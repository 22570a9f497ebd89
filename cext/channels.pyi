from collections.abc import Sequence
from typing import Any

from _fpgafeed.normaliser import Normaliser
from fpgafeed.records.gmd import Message

class Channels:
    repeats: int
    def __init__(
        self, messages: Sequence[Message], normaliser: Normaliser, limit: int, wait_ns: int, exchange_seq: str
    ) -> None: ...
    def summary(self) -> dict[str, dict[str, Any]]: ...
