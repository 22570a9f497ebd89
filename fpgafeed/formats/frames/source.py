"""Tables as a source of batches."""

import os
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any, Protocol

import numpy as np

from _fpgafeed.deliver import Batch
from fpgafeed.catalog.types import DTYPES, is_type, is_wire
from fpgafeed.errors import FeedError, warn
from fpgafeed.formats.frames.arranging import in_channel_order, in_time_order, numbered
from fpgafeed.formats.frames.checking import checked
from fpgafeed.formats.interface import Request
from fpgafeed.formats.parquet.source import RecordSource, may_hide_losses
from fpgafeed.pipeline.assembly import warn_of_absent
from fpgafeed.pipeline.derive import derived_among
from fpgafeed.pipeline.interleave import Chunks, Run
from fpgafeed.pipeline.stored import STORED
from fpgafeed.records.layout import Records
from fpgafeed.tables.conversion import records_from

_CHUNK_BYTES = 4 << 20


class _Frame(Protocol):
    """Of pandas, polars or Arrow."""

    @property
    def columns(self) -> Any: ...


_Table = Records | Batch | _Frame | Mapping[str, Any]
Tables = _Table | Sequence[_Table]


def is_in_memory(given: object) -> bool:
    """Whether what a caller gave as input is one or more tables, and not paths."""
    if isinstance(given, list | tuple):
        if len(kinds := {is_in_memory(each) for each in given}) > 1:
            raise FeedError("the list has both paths and tables; `read` the files, and pass what that gives")
        return True in kinds
    if isinstance(given, np.ndarray):
        return given.dtype.kind not in "UO"
    if isinstance(given, str | os.PathLike):
        return False
    return isinstance(given, Mapping | Batch) or hasattr(type(given), "columns") or hasattr(given, "schema")


def typed_records(given: Any) -> Iterator[tuple[str, Records]]:
    """Of a table, a list of tables, or a dict from type to table as `read` gives."""
    if isinstance(given, list | tuple):
        for each in given:
            yield from typed_records(each)
    elif isinstance(given, Mapping) and given and all(map(is_type, given)):
        yield from (records_from(table, name) for name, table in given.items())
    else:
        yield records_from(given)


class TableSource(RecordSource):
    """Orders and checks the ticks, and then reads the tables like an export that told of what was found."""

    def __init__(self, asked: Request, tables: Iterable[tuple[str, Records]]) -> None:
        parts = defaultdict(list)
        for name, records in tables:
            parts[name].append(records)
        held = {name: some[0] if len(some) == 1 else np.concatenate(some) for name, some in parts.items()}
        named = asked.selection.types or ()
        wants_both = {*STORED} <= {*named}  # as `grid` does, which can do without snapshots
        if "depth" in named and "depth" not in held and "tick" in held:
            warn_of_absent(["depth"] * (not wants_both), "a table of ticks")
            held["depth"] = np.empty(0, DTYPES["depth"])
        _check_types(named, held)
        given = held.get("event", np.empty(0, DTYPES["event"]))
        ticks, depths = (held.get(name, np.empty(0, DTYPES[name])) for name in ("tick", "depth"))
        derives = wants_both or derived_among([name for name in named if name not in held])
        if derives and may_hide_losses(given) and (ticks["index"] < 0).any():
            raise FeedError("these events do not say which ticks their losses touch; read the original again")
        if derives and not (ticks["channel"].all() and ticks["seq"].all()):
            warn(
                "some ticks have no channel or no seq, so a lost or repeated one is not seen, and only "
                "snapshots can flag the rows that it spoils; give both columns if you have them"
            )
        has_resets = ((given["kind"] == b"reset") & (given["layer"] == b"exchange")).any()
        found = checked(ticks if has_resets else in_channel_order(ticks), given, asked.settings)
        self._counts = {"channels": found.channels, "repeated_ticks": len(ticks) - len(found.ticks)}
        ticks, depths = numbered(found.ticks, in_time_order(depths))
        ready = {"tick": ticks, "depth": depths, "event": found.events}
        runs = [
            _run_of(name, ready[name] if name in ready else in_time_order(held[name]))
            for name in {**held, "event": None}
        ]
        super().__init__(asked, runs)

    def _stats(self) -> dict[str, Any]:
        return {**super()._stats(), **self._counts}


def _check_types(types: Iterable[str], held: Mapping[str, Records]) -> None:
    for name in types:
        needed = "depth" if name == "depth" else "tick"
        if name not in (*held, "event") and not is_wire(name) and needed not in held:
            raise FeedError(
                f"{name} needs a table of {needed} records, and the columns given are those of "
                f"{', '.join(held)}; pass a list of tables, such as [ticks, snapshots]"
            )


def _run_of(name: str, records: Records) -> Run:
    first_ts_ns = int(records["ts_recv"].min()) if len(records) else None
    return Run(name, first_ts_ns, len(records), partial(_chunks, records))


def _chunks(records: Records, start_ns: int, end_ns: int) -> Chunks:
    size = _CHUNK_BYTES // records.itemsize
    for start in range(0, len(records), size):
        chunk = records[start : start + size]
        chunk.flags.writeable = False
        yield chunk
