"""The table of file formats. Nothing else chooses among them by name."""

from collections.abc import Iterable

from fpgafeed.errors import FeedError
from fpgafeed.formats.capture.format import CAPTURE
from fpgafeed.formats.interface import FileFormat
from fpgafeed.formats.parquet.format import PARQUET
from fpgafeed.formats.wind.format import WIND
from fpgafeed.protocols.mdl.files.format import MDL
from fpgafeed.text import printable

# The first that recognises a path has it.
FORMATS = {kind.name: kind for kind in (CAPTURE, PARQUET, MDL, WIND)}


def input_format(paths: Iterable[str]) -> FileFormat:
    """The one format of these files and folders, by their content."""
    found = {next((k.name for k in FORMATS.values() if k.recognises(path)), ""): path for path in paths}
    if len(found) > 1:
        kind = next(filter(None, found))
        other = next(path for key, path in found.items() if key != kind)
        raise FeedError(
            f"{printable(found[kind])} is {kind}, but {printable(other)} is missing or of another "
            "format; read one format at a time"
        )
    return FORMATS.get(next(iter(found), ""), CAPTURE)
