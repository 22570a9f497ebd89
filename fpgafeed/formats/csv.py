"""Writing one type as CSV that a spreadsheet can open safely."""

import re
from pathlib import Path
from typing import BinaryIO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from fpgafeed.catalog.arrow import exact_columns, fixed_array, fixed_values, text_array
from fpgafeed.catalog.types import DTYPES, LAYOUTS, WIRE_TYPES, symbol_place
from fpgafeed.formats.tables import TableWriter
from fpgafeed.market.clocks import BEIJING_NS, NOT_A_TIME
from fpgafeed.records.layout import Records
from fpgafeed.text import printable

# Where the list separator is a semicolon, a spreadsheet starts a cell after each one, quoted or not.
_FORMULA_START = re.compile(r'(^|;)(?=[ "]*[-=+@\uff0d\uff1d\uff0b\uff20])')
_NEEDS_A_LOOK = r"[^ -~]|[-=+@]"
_NO_HEADER = pyarrow.csv.WriteOptions(include_header=False)


class CsvWriter(TableWriter):
    """Exact values, Beijing times, and no cell that a spreadsheet would run."""

    suffix = ".csv"
    chunk_bytes = 2 << 20

    def __init__(self, file: BinaryIO, type_name: str) -> None:
        self._file = file
        self._type = type_name
        file.write(_header(type_name) + b"\n")

    @staticmethod
    def wrote(path: Path, type_name: str) -> bool:
        with open(path, "rb") as file:
            first_line = file.readline(1 << 16).rstrip()
        # An earlier release may have had fewer fields.
        return first_line.count(b",") >= 3 and _header(type_name).startswith(first_line)

    def write(self, records: Records) -> None:
        cells = _cells(self._type, records)
        pyarrow.csv.write_csv(pa.Table.from_arrays(list(cells.values()), list(cells)), self._file, _NO_HEADER)

    def close(self) -> None:
        self._file.flush()


def _header(type_name: str) -> bytes:
    return ",".join(_cells(type_name, np.empty(0, DTYPES[type_name]))).encode()


def _cells(type_name: str, records: Records) -> dict[str, pa.Array]:
    cells = {}
    for name, array in exact_columns(records, LAYOUTS[type_name])[0].items():
        if name == "security_id" and type_name in WIRE_TYPES:
            # A spreadsheet reads 000001 as 1, even in quotes, but leaves 000001.SZ alone.
            suffix = (b".SH", b".SZ")[symbol_place(type_name)[1]]
            cells["symbol"] = _inert(text_array(np.char.add(records[name], suffix)))
        if pa.types.is_timestamp(array.type):
            array = _beijing_text(array)
        elif pa.types.is_string(array.type):
            array = _inert(array)
        cells[name] = array
    return cells


def _inert(texts: pa.Array) -> pa.Array:
    if not pc.match_substring_regex(texts, _NEEDS_A_LOOK).true_count:
        return texts
    coded = texts.dictionary_encode()
    safe = [_FORMULA_START.sub(r"\1'", printable(text)) for text in coded.dictionary.to_pylist()]
    return pa.array(safe, pa.string()).take(coded.indices)


def _beijing_text(times: pa.Array) -> pa.Array:
    """The offset also keeps a spreadsheet from taking this for a date, and rounding it."""
    ts_ns = fixed_values(times, np.int64)
    local_ns = ts_ns + BEIJING_NS
    local = fixed_array(pa.timestamp("ns"), local_ns, (ts_ns != NOT_A_TIME) & (local_ns > ts_ns))
    length = len("2024-01-02 09:30:00.000000000")
    return pc.binary_replace_slice(local.cast(pa.string()), length, length, "+08:00")
