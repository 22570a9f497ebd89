from collections.abc import Sequence

from fpgafeed.records.gmd import Message

class Framing:
    def __init__(self, messages: Sequence[Message]) -> None: ...
