"""Any table as records of the type that its columns tell."""

from collections.abc import Collection, Iterable
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from _fpgafeed.deliver import Batch
from fpgafeed.catalog.columns import Column, columns_of
from fpgafeed.catalog.types import LAYOUTS, WIRE_TYPES, is_type, mdl_types
from fpgafeed.errors import FeedError
from fpgafeed.market.symbols import spelled_out
from fpgafeed.records.layout import Layout, Records, Values
from fpgafeed.tables.checks import CODES, check_codes, check_units, unknown_code
from fpgafeed.tables.defaults import fill_in, lacks_defaults
from fpgafeed.text import printable

if TYPE_CHECKING:
    from fpgafeed.tables.cells import Cells

# Their other fields have defaults. A table of any other type needs all the fields of its first layout.
NEEDED = {
    "tick": ("ts_event", "symbol", "action", "price", "qty", "bid_id", "ask_id"),
    "depth": ("ts_event", "symbol", "last", "num_trades", "volume", "bid_px", "bid_qty", "ask_px", "ask_qty"),
}
# Codes whose leading zeros a CSV reader drops.
_DIGITS = {"security_id": 6, "md_stream_id": 3}


def records_from(table: Any, type_name: str | None = None) -> tuple[str, Records]:
    """The type and the records of a batch, structured array, frame, Arrow table or dict of columns.

    Contiguous records of ours are returned as they are. Anything doubtful is a FeedError.
    """
    if isinstance(table, Batch):
        type_name, table = table.type, table.records
    if isinstance(table, np.ndarray | np.void) and (own := _own(np.asarray(table).reshape(-1), type_name)):
        name, records = own
        is_own, in_yuan = True, False
        if name in NEEDED and lacks_defaults(records):
            fill_in(records := records.copy())
    else:
        from fpgafeed.tables.cells import Cells

        cells, is_own = Cells(table), False
        name = type_name or type_of(cells.names)
        records, in_yuan = _converted(cells, name)
    # Books have the layout of snapshots, but must not be taken for the exchange's word.
    if name == "depth" and type_name is None and records["seq"].any() and (records["index"] > 0).any():
        name = "book"
    if name in NEEDED:
        check_codes(records)
        # What one of our own sources has numbered is in our units, however odd its values.
        if not (is_own and len(records) and records["index"][-1] > 0):
            check_units(records, in_yuan)
    return name, records


def type_of(names: Collection[str], likely: str = "") -> str:
    """The type that a table with these columns holds. `likely` settles it among those that fit."""
    given = {name.strip().lower() for name in names}
    if is_type(likely) and not _missing(likely, given):
        return likely
    if fitting := _fitting(LAYOUTS, given) or _fitting(mdl_types(), given):
        sizes = {name: len(given & _names(LAYOUTS[name])) for name in fitting}
        best = [name for name in fitting if sizes[name] == max(sizes.values()) and name != "book"]
        if len(best) > 1:
            raise FeedError(
                f"the columns fit {' and '.join(best[:4])}; name the type, as in {{{best[0]!r}: table}}, "
                "or name the file after it"
            )
        return best[0] if best else "book"
    raise _lack(min(NEEDED, key=lambda name: len(_missing(name, given)) / len(NEEDED[name])), given)


def _own(rows: Records, type_name: str | None) -> tuple[str, Records] | None:
    for name in [type_name] if type_name else LAYOUTS:
        if (records := LAYOUTS[name].widened(rows)).dtype == LAYOUTS[name].dtype:
            return name, np.require(records, requirements=["C", "A"])
    return None


def _names(layout: Layout) -> set[str]:
    return {name for column in columns_of(layout) for name in (column.name, str(column.path[0]))}


def _fitting(types: Iterable[str], given: set[str]) -> list[str]:
    return [name for name in types if not _missing(name, given)]


def _missing(type_name: str, given: Collection[str]) -> list[str]:
    layout = LAYOUTS[type_name]
    needed = NEEDED.get(type_name) or [field.name for field in layout.fields if field.absent is None]
    firsts = {str(column.path[0]): column.name for column in reversed(columns_of(layout))}
    return [name for name in needed if name not in given and firsts[name] not in given]


def _lack(type_name: str, given: Collection[str]) -> FeedError:
    needed = f"{type_name} needs {', '.join(NEEDED[type_name])}; " if type_name in NEEDED else ""
    return FeedError(
        f"the table lacks the column {', '.join(_missing(type_name, given))}; {needed}add or rename them. "
        f"It has {printable(', '.join(sorted(given))[:300]) or 'none'}"
    )


def _converted(cells: "Cells", type_name: str) -> tuple[Records, bool]:
    """The records, and whether the table was in real units."""
    from fpgafeed.tables.values import is_fractional, is_given, numbers_of, parsed

    layout = LAYOUTS[type_name]
    if _missing(type_name, cells.names):
        raise _lack(type_name, cells.names)
    for field in layout.fields:
        if field.count and field.name in cells:
            cells.spread(field.name)
        if field.count and f"{field.name}_0" in cells:
            raise FeedError(f"the table has {field.name}_0, but levels count from 1; rename them")
    arrays = {c: parsed(c, cells[c.name]) for c in columns_of(layout) if c.name in cells}
    # Whole yuan may well have lost their decimal point, so the columns are judged together.
    in_real_units = any(is_fractional(array) for column, array in arrays.items() if column.field.scale != 1)
    if type_name not in NEEDED:
        in_real_units |= any(c.field.clock and "int" not in str(array.type) for c, array in arrays.items())
    records = layout.blank(cells.rows)
    for column, array in arrays.items():
        is_text = column.dtype.kind == "S"
        values = _texts(cells, column, type_name) if is_text else numbers_of(column, array, in_real_units)
        column.of(records)[:] = values
    for column in (column for column in arrays if column.counted_by):
        column.of(records)[~column.in_use(records)] = column.dtype.type()
    if type_name == "depth" and "levels" not in cells:
        records["levels"] = sum(column.path[0] == "bid_px" for column in arrays)
    if type_name in NEEDED:
        fill_in(records)
    if type_name == "tick":
        is_priced = (records["action"] == b"T") | (records["order_type"] == b"L")
        for name, is_needed in (("price", is_priced), ("qty", is_priced | (records["action"] == b"C"))):
            array = next(array for column, array in arrays.items() if column.name == name)
            if len(rows := np.flatnonzero(is_needed & ~is_given(array))):
                raise FeedError(
                    f"{name} is empty in row {rows[0]}, whose action needs one; fill it in, or drop the row"
                    + ", or give order_type M for a market order" * (name == "price")
                )
    return records, in_real_units


def _texts(cells: "Cells", column: Column, type_name: str) -> Values:
    from fpgafeed.tables.values import texts_of

    array = cells[column.name]
    if column.name == "security_id" and type_name in WIRE_TYPES and "symbol" in cells:
        # A CSV export has both, since most readers make 1 of 000001.
        return texts_of(column, cells["symbol"], lambda symbol: symbol.rpartition(b".")[0])
    if type_name not in NEEDED:
        digits = _DIGITS.get(column.name, 0) if type_name in WIRE_TYPES else 0
        return texts_of(column, array, lambda text: text.zfill(digits) if text.isdigit() else text)
    if column.name in CODES:
        return texts_of(column, array, partial(_code, column.name))
    return texts_of(column, array, partial(_symbol, type_name) if column.name == "symbol" else bytes.strip)


def _code(name: str, text: bytes) -> bytes:
    if len(code := text.strip()) > 1 or code not in CODES[name][0]:
        raise unknown_code(name, text)
    return code


def _symbol(type_name: str, text: bytes) -> bytes:
    return spelled_out(text.decode(errors="replace"), "", is_traded=type_name == "tick").encode()
