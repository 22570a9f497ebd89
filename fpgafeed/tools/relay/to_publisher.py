"""A subscription published again, as a handler would."""

import os
import time
from collections.abc import Collection
from contextlib import ExitStack

from _fpgafeed.deliver import Batch, Publisher
from fpgafeed.catalog.types import dtypes_for
from fpgafeed.errors import FeedError
from fpgafeed.pipeline.ordering import Stretch, batches_in
from fpgafeed.tools.relay.job import Job
from fpgafeed.transports.links import Publishing, open_links

TEND_S = 0.02


def relay_to_publisher(job: Job, publishing: Publishing) -> None:
    """Forward batches until the job stops."""
    offer = job.offer()
    wanted = [name for name, on_request in offer.items() if not on_request]
    on_request = [name for name in offer if name not in wanted]
    with ExitStack() as cleanup:
        links = open_links(publishing, cleanup, wanted, on_request)
        identity = int.from_bytes(os.urandom(8))
        publisher = Publisher(dtypes_for(offer), wanted, on_request, links, identity)
        cleanup.callback(publisher.say_goodbye)  # also after an exception
        job.on_ready()
        tend_at = 0.0
        while not job.stopping():
            if stretch := job.poll(TEND_S):
                _forward(stretch, publisher, offer)
            if time.monotonic() >= tend_at:
                tend_at = time.monotonic() + TEND_S
                publisher.tend()
        for stretch in job.last_batches():
            _forward(stretch, publisher, offer)


def _forward(stretch: Stretch, publisher: Publisher, offer: Collection[str]) -> None:
    for batch in batches_in(stretch):
        if batch.type not in offer:
            raise FeedError(f"the source has begun to send {batch.type}; start the relay again")
    if isinstance(stretch, Batch):
        publisher.forward(stretch.type, stretch.records)
    else:
        publisher.forward_runs(stretch)
