"""What a relay is asked to do."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from fpgafeed.pipeline.ordering import Stretch, batches_in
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

    def poll(self, timeout: float) -> Stretch | None:
        stretch: Stretch | None = self.source.poll(timeout)
        for batch in batches_in(stretch) if stretch else ():
            if batch.type == "event" and len(batch):
                self.on_events(batch.records)
        return stretch

    def last_batches(self) -> Iterator[Stretch]:
        """What is waiting when we stop. A busy source never runs dry, so there is a limit."""
        ends = time.monotonic() + LAST_BATCHES_S
        while time.monotonic() < ends and (stretch := self.poll(0)):
            yield stretch
