from collections.abc import Callable, Sequence

from _fpgafeed.derive import Deriver
from fpgafeed.records.gmd import Message

class Normaliser:
    def __init__(
        self, messages: Sequence[Message], depth_map: Callable[[Message], object], deriver: Deriver
    ) -> None: ...
