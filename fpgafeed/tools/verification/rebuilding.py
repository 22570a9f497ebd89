"""Books from stored ticks alone, whatever losses their events record."""

from collections.abc import Iterable, Iterator

from _fpgafeed.deliver import Batch
from fpgafeed.pipeline.assembly import Selection
from fpgafeed.pipeline.settings import Settings
from fpgafeed.pipeline.stored import STORED, derive_from_stored

TYPES = (*STORED, "book", "auction")


def rebuild(batches: Iterable[Batch]) -> Iterator[Batch]:
    """`TYPES` and the books' events, from batches of `STORED` that are roughly in step."""
    stored = (batch for batch in batches if batch.type in STORED)
    return derive_from_stored(stored, Selection(TYPES), Settings())
