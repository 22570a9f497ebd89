"""What a relay is asked to do."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from _fpgafeed.deliver import Batch
from fpgafeed.records.layout import Records
from fpgafeed.transports.subscription import Subscription

LAST_BATCHES_S = 1.0


@dataclass(frozen=True)
class Job:
    """The subscription to carry, and how to reach the command that runs it."""

    source: Subscription
    types: tuple[str, ...] | None
    stopping: Callable[[], bool]
    say: Callable[[str], None]
    on_ready: Callable[[], None]
    on_events: Callable[[Records], None]

    def offer(self) -> dict[str, bool]:
        if self.types is None:
            return {"event": False, **self.source.offer()}
        return dict.fromkeys(("event", *self.types), False)

    def poll(self, timeout: float) -> Batch | None:
        batch = self.source.poll(timeout)
        if batch is not None and batch.type == "event":
            self.on_events(batch.records)
        return batch

    def last_batches(self) -> Iterator[Batch]:
        """What is waiting when we stop. A busy source never runs dry, so there is a limit."""
        ends = time.monotonic() + LAST_BATCHES_S
        while time.monotonic() < ends and (batch := self.poll(0)):
            yield batch
