"""The kinds of file, besides captures, that `scan` recognises by their content."""

from collections.abc import Callable
from dataclasses import dataclass

from fpgafeed.catalog.types import mdl_file_types
from fpgafeed.errors import FeedError
from fpgafeed.formats.parquet.dataset_reader import export_runs, is_export
from fpgafeed.formats.parquet.source import RecordSource
from fpgafeed.formats.wind import is_wind
from fpgafeed.formats.wind.source import STORED_TYPES, WindSource
from fpgafeed.market.timerange import TimeRange
from fpgafeed.pipeline.assembly import Selection
from fpgafeed.pipeline.settings import Settings
from fpgafeed.pipeline.source import Source
from fpgafeed.protocols.mdl.files.finding import is_mdl_backup
from fpgafeed.text import printable


@dataclass(frozen=True)
class InputFormat:
    name: str
    recognises: Callable[[str], bool]  # given a file or a folder; must leave a pipe unread
    open: Callable[[list[str], Selection, Settings, TimeRange, int | None], Source]  # last, the date
    # For a vendor's files, where no numbering proves that ticks are whole: all the types that they may hold.
    vendor_types: Callable[[], tuple[str, ...]] | None = None


def _open_parquet(
    paths: list[str], selection: Selection, settings: Settings, span: TimeRange, _: int | None
) -> Source:
    return RecordSource(export_runs(paths), selection, settings, span)


def _open_wind(
    paths: list[str], selection: Selection, settings: Settings, span: TimeRange, _: int | None
) -> Source:
    return WindSource(paths, selection, settings, span)


def _open_mdl(
    paths: list[str], selection: Selection, settings: Settings, span: TimeRange, date: int | None
) -> Source:
    from fpgafeed.protocols.mdl.files.source import MdlFileSource  # loads the catalogue

    return MdlFileSource(paths, selection, settings, span, date)


INPUT_FORMATS = (
    InputFormat("Parquet", is_export, _open_parquet),
    InputFormat("MDL", is_mdl_backup, _open_mdl, mdl_file_types),
    InputFormat("Wind", is_wind, _open_wind, lambda: STORED_TYPES),
)


def input_format(paths: list[str]) -> InputFormat | None:
    """None for captures, and for whatever is unknown, which the capture reader then describes."""
    found = {next((kind for kind in INPUT_FORMATS if kind.recognises(path)), None): path for path in paths}
    if len(found) > 1:
        kind = next(filter(None, found))
        other = next(path for key, path in found.items() if key is not kind)
        raise FeedError(
            f"{printable(found[kind])} is {kind.name}, but {printable(other)} is missing or of another "
            "format; read one format at a time"
        )
    return next(iter(found), None)
