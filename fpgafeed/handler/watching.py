"""What looks after a running handler from the main thread."""

from typing import Protocol

from fpgafeed.records.layout import Records

LOOK_EVERY_S = 0.1


class Watcher(Protocol):
    def look(self, events: Records) -> None:
        """Given the events since the last call: every `LOOK_EVERY_S`, and once after the handler stops."""

    def close(self) -> None: ...
