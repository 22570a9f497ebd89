"""What a file format gives the rest of fpgafeed. `api.formats` lists the formats."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from fpgafeed.catalog.types import WIRE_TYPES
from fpgafeed.errors import FeedError
from fpgafeed.files.storage import Entry, Storage
from fpgafeed.market.timerange import Time, TimeRange
from fpgafeed.network.line import Feed
from fpgafeed.pipeline.assembly import Selection
from fpgafeed.pipeline.settings import Settings
from fpgafeed.pipeline.source import Source
from fpgafeed.records.layout import Records


@dataclass(frozen=True)
class Request:
    """The arguments of `scan`, checked."""

    paths: list[str]
    selection: Selection
    settings: Settings
    start: Time | None
    end: Time | None
    date: int | None
    feeds: list[Feed] | None
    explicit: Collection[str]  # the settings that the caller named
    ordered: bool | None = None

    @property
    def time_range(self) -> TimeRange:
        return TimeRange(self.start, self.end)


@dataclass(frozen=True, slots=True)
class Piece:
    """What a file or a zip holds of one day. With an `error`, the date and the symbol are known or empty."""

    path: str
    date: int
    bytes: int = 0
    error: str = ""
    symbol: str = ""  # this and the rest are for a format that is `by_symbol`
    has_ticks: bool = False
    is_early: bool = False  # it has a tick before continuous trading


class QueueFiles(NamedTuple):
    """The exchange's best-level queues, where a format keeps them apart."""

    find: Callable[[Sequence[str], Sequence[str] | None], set[tuple[str, int]]]  # each symbol and YYYYMMDD
    read: Callable[[Sequence[str], str, int], Records]


@dataclass(frozen=True)
class FileFormat:
    """How to know a format, read it, and sort its files into days."""

    name: str
    recognises: Callable[[str], bool]  # claims a whole file or folder; must leave a pipe unread
    is_one: Callable[[Storage, Entry], bool]  # given one file or member, and sure of it
    open: Callable[[Request], Source]
    survey: Callable[..., Iterator[Piece]]  # given the paths of a group
    has_datagrams: bool = False
    is_export: bool = False  # it holds our records, and a day's files make sense only together
    by_symbol: bool = False  # each symbol has files of its own
    # For a vendor's files, where no numbering proves that ticks are whole: all the types that they may hold.
    vendor_types: Callable[[], tuple[str, ...]] | None = None
    file_names: Collection[str] = ()  # these are its files, even if they cannot be read
    named: Callable[[str], tuple[int, str]] = lambda path: (0, "")  # the date and symbol that a path tells
    no_date: Callable[[str], str] | None = None  # where rows hold no date: the error for a path with none
    listed: Callable[[str], list[str] | None] = lambda path: None  # the files of a folder that has an index
    group: Callable[[list[str]], list[list[str]]] = lambda files: [[file] for file in files]
    queues: QueueFiles | None = None

    def check_feeds(self, feeds: object) -> None:
        if feeds and not self.has_datagrams:
            raise FeedError(
                f"{self.name} does not say which feed a record came by; choose feeds only in a capture"
            )

    def may_hold(self, path: str, symbols: Sequence[str] | None) -> bool:
        """False if the path is named for another symbol."""
        return not symbols or not (symbol := self.named(path)[1]) or symbol in symbols


def refuse_wire_types(types: Iterable[str], vendor: str, fix: str = "ask for tick or depth") -> None:
    """Raise if a GMD message is asked of a vendor's files."""
    if wire := next((name for name in types if name in WIRE_TYPES), None):
        raise FeedError(f"{wire} is a GMD message, and {vendor} files hold none; {fix}")
