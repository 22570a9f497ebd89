"""Shanghai and Shenzhen Level-2 market data, from the wire to numpy."""

from fpgafeed import startup as _startup  # noqa: F401

# isort: split
from _fpgafeed.deliver import Batch
from fpgafeed.api.book_at import book_at
from fpgafeed.api.books import Books
from fpgafeed.api.grid import grid
from fpgafeed.api.hftbacktest import to_hftbacktest
from fpgafeed.api.include import get_include
from fpgafeed.api.inlet import inlet
from fpgafeed.api.listen import listen
from fpgafeed.api.scan import read, scan
from fpgafeed.api.subscribe import subscribe
from fpgafeed.api.tables import to_arrow, to_pandas
from fpgafeed.errors import FeedError, FeedWarning
from fpgafeed.formats.capture import datagrams
from fpgafeed.pipeline.source import Source
from fpgafeed.records.event import Flag
from fpgafeed.version import __version__ as __version__

__all__ = [
    "Batch",
    "Books",
    "FeedError",
    "FeedWarning",
    "Flag",
    "Source",
    "book_at",
    "datagrams",
    "get_include",
    "grid",
    "inlet",
    "listen",
    "read",
    "scan",
    "subscribe",
    "to_arrow",
    "to_hftbacktest",
    "to_pandas",
]
