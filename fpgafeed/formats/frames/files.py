"""CSV files and unlabelled Parquet, read whole. pyarrow is loaded only once one is opened."""

import codecs
import csv
import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from fpgafeed.catalog.types import LAYOUTS
from fpgafeed.errors import FeedError
from fpgafeed.files.captures import is_capture
from fpgafeed.records.layout import Records
from fpgafeed.tables.conversion import records_from, type_of
from fpgafeed.text import printable

_PEEK_BYTES, _HEAD_BYTES = 1 << 12, 1 << 16
_MOST_TITLE_LINES = 20
# Every table of ours has one of these columns, and no vendor's own file does.
_TIME_COLUMN = re.compile(r'(?:^|([,;\t|]))[ "]*ts_(?:recv|event)[ "]*(?:([,;\t|])|$)', re.IGNORECASE)


class _Header(NamedTuple):
    """Where a CSV file names its columns, and how it is written."""

    encoding: str
    line: int
    delimiter: str
    names: list[str]


def table_files(path: str) -> list[str]:
    """The Parquet files at a path or in a folder; if there are none, those that are CSV with our columns."""
    files = sorted(str(file) for file in Path(path).glob("[!.]*")) if os.path.isdir(path) else [path]
    files = list(filter(os.path.isfile, files))
    tables = list(filter(_is_parquet, files)) or list(filter(_header_of, files))
    return [] if tables and any(map(is_capture, files)) else tables


def is_table(path: str) -> bool:
    """Whether a file, or one in a folder, can be read only by its column names."""
    return not all(_is_parquet(file) and _keeps_label(file) for file in table_files(path))


def records_in(paths: list[str]) -> Iterator[tuple[str, Records]]:
    """The type and the records of each file."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    found = {path: table_files(path) for path in paths}
    if bare := next((path for path, files in found.items() if not files), None):
        raise FeedError(f"{printable(bare)} cannot be read together with tables; read it apart")
    for file in {os.path.realpath(file): file for files in found.values() for file in files}.values():
        try:
            if header := _header_of(file):
                table = _read_csv(file, header)
            else:
                with open(file, "rb") as stream:
                    table = pq.ParquetFile(stream, page_checksum_verification=True).read()
            name = type_of(table.column_names, Path(file).stem)
            yield _with_raw_rows(*records_from(table, None if name == "depth" else name), table)
        except FeedError as error:
            raise FeedError(f"{printable(file)}: {error}") from None
        except (OSError, ValueError, pa.ArrowException) as error:
            cause = printable(str(error).strip()[:200])
            raise FeedError(f"cannot read {printable(file)}: {cause}; correct it, or save it again") from None


def _with_raw_rows(name: str, records: Records, table: Any) -> tuple[str, Records]:
    """An export keeps whole each record that its columns cannot restore."""
    from fpgafeed.formats.parquet.layout import RAW

    if RAW in table.column_names and table[RAW].null_count < len(table):
        for row, whole in enumerate(table[RAW].to_pylist()):
            if isinstance(whole, bytes) and whole:
                records[row] = LAYOUTS[name].read(whole, len(whole))[0]
    return name, records


def _head(path: str, size: int) -> bytes:
    try:
        with open(path, "rb") as file:
            return file.read(size)
    except OSError:
        return b""


def _is_parquet(path: str) -> bool:
    return _head(path, 4) == b"PAR1"


def _keeps_label(path: str) -> bool:
    """A damaged file is taken to, so that the export's reader says what is wrong with it."""
    import pyarrow as pa
    import pyarrow.parquet as pq

    from fpgafeed.formats.parquet.layout import LABEL_KEY

    try:
        with open(path, "rb") as file:
            return LABEL_KEY in (pq.read_schema(file).metadata or {})
    except (OSError, ValueError, pa.ArrowException):
        return True


def _header_of(path: str) -> _Header | None:
    if b"ts_" not in _head(path, _PEEK_BYTES).replace(b"\0", b"").lower():
        return None
    head = _head(path, _HEAD_BYTES)
    encoding = "utf-16" if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf8"
    lines = re.split("\r\n|\r|\n", head.decode(encoding, "replace").removeprefix("\ufeff"))
    for number, line in enumerate(lines[:_MOST_TITLE_LINES]):
        if "\0" in line or line.startswith("PAR1"):
            break
        if (found := _TIME_COLUMN.search(line)) and (delimiter := found[1] or found[2]):
            names = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
            return _Header(encoding, number, delimiter, names)
    return None


def _read_csv(path: str, header: _Header) -> Any:
    """Every cell stays text, so that nothing is guessed from what a column happens to hold."""
    import pyarrow as pa
    import pyarrow.compute as pc
    import pyarrow.csv

    places = [str(place) for place in range(len(header.names))]
    with open(path, "rb") as file:
        content = file.read()
    if not content.isascii():  # pyarrow cannot hand over a row that is not valid UTF-8
        content = content.decode(header.encoding, "replace").encode()
    with pa.BufferReader(content) as buffer:
        table = pyarrow.csv.read_csv(
            buffer,
            pyarrow.csv.ReadOptions(skip_rows=header.line + 1, column_names=places),
            pyarrow.csv.ParseOptions(
                delimiter=header.delimiter,
                invalid_row_handler=lambda row: "error" if row.text.strip(' \t,;|"\x1a') else "skip",
            ),
            pyarrow.csv.ConvertOptions(
                column_types=dict.fromkeys(places, pa.binary()), null_values=[""], strings_can_be_null=True
            ),
        )
    is_filled = table[0].is_valid()
    for column in table.columns[1:] if table[0].null_count else ():
        is_filled = pc.or_(is_filled, column.is_valid())
    return table.filter(is_filled).rename_columns(header.names)
