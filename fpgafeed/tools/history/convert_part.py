"""A worker's share of a conversion: one part, written to a folder of its own."""

import os
import secrets
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import numpy as np

from _fpgafeed.deliver import Batch
from fpgafeed.formats.parquet.dataset_layout import ORDER, Table
from fpgafeed.formats.parquet.reader import receive_span
from fpgafeed.formats.parquet.writer import PartWriter
from fpgafeed.formats.tables import gathered, write_tables
from fpgafeed.market.dates import midnight_ns
from fpgafeed.market.timerange import EARLIEST_NS
from fpgafeed.pipeline.assembly import Selection
from fpgafeed.pipeline.stored import STORED
from fpgafeed.tools.history.parts import Part
from fpgafeed.tools.history.salvage import salvaging
from fpgafeed.tools.history.seams import Seam
from fpgafeed.tools.history.sharing import sharer_of_rows
from fpgafeed.tools.history.tasks import Task
from fpgafeed.tools.job import Job

# A capture's batches have about 80 records, too few to pay for the numpy calls that each would take.
_GATHERED_BYTES = 256 << 10


def convert_part(task: Task) -> dict[str, Any]:
    written, unreadable = salvaging(Part(**task["part"]), lambda part: _write(part, task))
    return {"written": written, "unreadable": list(map(asdict, unreadable))}


def _write(part: Part, task: Task) -> dict[str, Any]:
    # A new folder for each attempt: a worker that was taken for dead may still be writing.
    folder = Path(task["needs"], secrets.token_hex(8))
    folder.mkdir()
    start, end = (own if own is not None else wide for own, wide in zip(part.span, part.window, strict=True))
    job, rows = Job(start=start, end=end, **part.job_fields(task["options"])), _Rows(part)
    always = ("event", *(job.selection.types or ())) if part.number == 0 else ()
    seam = _seam(job, part, task["before"])
    with job.scan() as source:
        batches = seam.mended(source) if seam else source
        counts = write_tables(
            rows.of(gathered(batches, _GATHERED_BYTES)),
            PartWriter,
            lambda name: folder / name,
            always,
            lambda file, name: PartWriter(file, name, task["record_sizes"].get(name)),
        )
    tables = []
    for name, count in counts.items():
        with open(folder / name, "rb+") as file:
            os.fsync(file.fileno())  # or a power cut could leave a receipt for an empty file
            size = os.fstat(file.fileno()).st_size
        tables.append(asdict(Table(name, count, size, *receive_span(str(folder / name)))))
    looked_back = bool(seam and seam.was_needed)
    return {"folder": folder.name, "tables": tables, "missing": rows.missing, "looked_back": looked_back}


def _seam(job: Job, part: Part, before: dict[str, Any] | None) -> Seam | None:
    if before is None:
        return None
    paths = list(dict.fromkeys((*before["paths"], *job.inputs)))
    events = Selection(("event",))
    return Seam(
        replace(job, inputs=paths, selection=events, start=midnight_ns(before["date"]), backup=()), part
    )


class _Rows:
    """Picks a part's records, and gives each its place in the day."""

    def __init__(self, part: Part) -> None:
        self._part = part
        self._last_place: dict[str, int] = {}
        self.missing: Counter[str] = Counter()

    def of(self, batches: Iterable[Batch]) -> Iterator[Batch]:
        for batch in batches:
            name, records = batch.type, batch.records
            if self._part.is_by_files:  # where one reader would have merged the symbols by time
                latest = self._last_place.get(name, EARLIEST_NS)
                places = np.maximum.accumulate(np.maximum(records["ts_recv"], latest))
                if name in STORED:  # a place among this part's symbols alone would mislead
                    records = records.copy()
                    records["index"] = -1
            else:
                places = np.arange(len(records)) + (self._last_place.get(name, -1) + 1)
            self._last_place[name] = int(places[-1])
            dtype = PartWriter.row_dtype(name)
            whole = records.view(dtype["record"])
            if self._part.sharers > 1:
                picked = sharer_of_rows(records, self._part.sharers) == self._part.number
                whole, places = whole[picked], places[picked]
            if name == "event" and len(whole):
                for layer, count in records[records["kind"] == b"gap"][["layer", "count"]].tolist():
                    self.missing[layer.decode()] += count
            if len(whole):
                rows = np.empty(len(whole), dtype)
                rows["record"], rows[ORDER] = whole, places
                yield Batch(name, rows)
