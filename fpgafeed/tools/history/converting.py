"""`convert` over many days, into a data set."""

import json
import os
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from fpgafeed.errors import FeedError
from fpgafeed.formats.parquet.dataset_layout import (
    BOOKKEEPING,
    Receipt,
    Table,
    Written,
    part_path,
    read_receipt,
)
from fpgafeed.formats.parquet.dataset_writer import (
    check_target,
    commit_day,
    open_dataset,
    record_sizes,
    write_json,
)
from fpgafeed.pipeline.stored import STORED
from fpgafeed.text import printable
from fpgafeed.tools.convert import Conversion, Report, output_format
from fpgafeed.tools.history import convert_part  # noqa: F401 (loaded once, for every forked worker)
from fpgafeed.tools.history.days import Days, Surveyed
from fpgafeed.tools.history.parts import Part, by_files, shared
from fpgafeed.tools.history.planning import plan_days
from fpgafeed.tools.history.spread import Spread
from fpgafeed.tools.history.tasks import Task
from fpgafeed.tools.history.unreadable import Unreadable, date_text, unreadable_rows
from fpgafeed.tools.history.workers import open_workers

_SURVEYED = Path(BOOKKEEPING, "captures.json")
_MOST_SHARERS = 4


@dataclass
class _Day:
    """How far one day's parts have come."""

    whole: Part
    earlier: Receipt | None
    unreadable: list[Unreadable]
    parts: list[Written | None] = field(default_factory=list)
    staged: dict[int, Path] = field(default_factory=dict)
    pending: int = 0
    state: str = "failed"


def convert_days(job: Conversion, format: str | None, spread: Spread) -> Report:
    """The report's `days` each have a `state`: written, partial, skipped or failed. `faults` says why."""
    root = _check(job, format)
    with ExitStack() as lock, open_workers(spread.workers, spread.scheduler, job.on_progress) as workers:
        known = {} if job.force else _surveyed(root)
        types = job.selection.types or (STORED if job.backup else None)
        found, wholes = plan_days(job, types, workers, known)
        staging = lock.enter_context(open_dataset(root))
        if known:
            write_json(root / _SURVEYED, known)
        plan = _Plan(job, types, root, staging, found)
        days = [plan.begin(whole, spread.parts) for whole in wholes]
        for position, result, error in workers.run(plan.tasks):
            plan.take(position, result, error)
    unreadable = [*found.unreadable, *(item for day in days for item in day.unreadable)]
    return {
        "format": "dataset",
        "path": job.out,
        "days": list(map(_row, days)),
        "faults": unreadable_rows(unreadable),
    }


def _check(job: Conversion, format: str | None) -> Path:
    if output_format(job.out, format) != "parquet":
        raise FeedError("workers write a Parquet data set; name a folder, or drop --workers and --scheduler")
    root = Path(job.out).resolve()
    for name in (*job.inputs, *job.backup):
        if root.is_relative_to(path := Path(name).resolve()) or path.is_relative_to(root):
            raise FeedError(f"{printable(job.out)} and {printable(name)} overlap; write somewhere else")
    check_target(root)
    return root


def _surveyed(root: Path) -> Surveyed:
    with suppress(OSError, ValueError):
        if isinstance(known := json.loads((root / _SURVEYED).read_bytes()), dict):
            return known
    return {}


class _Plan:
    """Decides which parts are due, and moves a day into place once all its parts have come."""

    def __init__(
        self, job: Conversion, types: tuple[str, ...] | None, root: Path, staging: Path, found: Days
    ) -> None:
        self._force, self._root, self._staging, self._found = job.force, root, staging, found
        self._named = [os.path.abspath(name) for name in (*job.inputs, *job.backup)]
        self._options = {
            "types": types and sorted(types),
            "symbols": job.selection.symbols and sorted(job.selection.symbols),
            "feeds": job.feeds,
            "settings": job.settings.as_json(),
        }
        # Anything derived depends on the other symbols of its channel, if only for its clock.
        self._is_by_files = found.kind.by_symbol and not job.backup and set(types or ()) <= {*STORED, "event"}
        self._record_sizes = record_sizes(root)
        self._due: list[tuple[_Day, int, list[str]]] = []
        self.tasks: list[Task] = []

    def begin(self, whole: Part, count: int | None) -> _Day:
        date, pieces = whole.date, self._found.pieces[whole.date]
        earlier = None if self._force else read_receipt(self._root, date)
        day = _Day(whole, earlier, [item for item in self._found.unreadable if item.date == date])
        if self._would_lose(day):
            return day
        if self._is_by_files:
            parts = by_files(whole, pieces, count, for_books=False)
        else:
            parts = shared(whole, pieces, count, _MOST_SHARERS)
        for part in parts:
            before = self._day_before(part)
            digests = [part.digest(self._options)]
            digests += [part.digest(self._options, before["paths"])] if before else []
            day.parts.append(next(self._kept(day, part.number, digests), None))
            if day.parts[-1] is None:
                day.pending += 1
                self._due.append((day, part.number, digests))
                task = {"part": vars(part), "options": self._options, "before": before}
                task["record_sizes"] = self._record_sizes
                self.tasks.append({"do": "convert_part", "needs": str(self._staging), **task})
        if not day.pending:
            self._finish(day)
        return day

    def take(self, position: int, result: Any, error: str) -> None:
        day, number, digests = self._due[position]
        if error:
            day.unreadable.append(Unreadable(day.whole.date, [], error))
        else:
            day.unreadable += [Unreadable(**item) for item in result["unreadable"]]
            day.parts[number] = Written("", [], {})
        if written := result and result["written"]:
            # With no digest, a part that left something out is tried again by the next run.
            digest = "" if result["unreadable"] else digests[written["looked_back"]]
            tables = [Table(**table) for table in written["tables"]]
            day.parts[number] = Written(digest, tables, written["missing"])
            day.staged[number] = self._staging / written["folder"]
        day.pending -= 1
        if not day.pending:
            self._finish(day)

    def _day_before(self, part: Part) -> dict[str, Any] | None:
        date = max((date for date in self._found.pieces if date < part.date), default=None)
        if date is None or not self._found.kind.has_datagrams or part.number or part.span[0] is not None:
            return None
        return {"date": date, "paths": [piece.path for piece in self._found.pieces[date]]}

    def _kept(self, day: _Day, number: int, digests: list[str]) -> Iterator[Written]:
        for part in day.earlier.parts[number : number + 1] if day.earlier else ():
            paths = [part_path(self._root, table.type, day.whole.date, number) for table in part.tables]
            sizes = [path.stat().st_size if path.is_file() else None for path in paths]
            if part.digest in digests and sizes == [table.bytes for table in part.tables]:
                yield part

    def _left_out(self, day: _Day) -> set[str]:
        undated = {path for item in self._found.unreadable if not item.date for path in item.paths}
        # A bad file does not tell its day, so it counts against those that were read from its folder.
        folders = set(map(os.path.dirname, day.whole.paths))
        nearby = {path for path in undated if os.path.dirname(path) in folders}
        return nearby | {path for item in day.unreadable for path in item.paths}

    def _would_lose(self, day: _Day) -> bool:
        """Whether the day was written from a file that is still there, and would now go without it."""
        if day.earlier is None:
            return False
        bad = {
            path
            for item in (*self._found.unreadable, *day.unreadable)
            for path in item.paths
            if item.date in (0, day.whole.date)
        }
        still_read = {*day.whole.paths, *day.whole.backup} - bad
        for path in sorted(set(day.earlier.inputs) - set(day.earlier.left_out) - still_read):
            if path in bad:
                reason = "cannot be read now"
            elif os.path.exists(path) and not any(map(Path(path).is_relative_to, self._named)):
                reason = "is not among the inputs"
            else:
                continue
            error = f"left as it was, since it needs {printable(path)}, which {reason}; --force replaces it"
            day.unreadable.append(Unreadable(day.whole.date, [], error))
            return True
        return False

    def _finish(self, day: _Day) -> None:
        parts = [part for part in day.parts if part is not None]
        if len(parts) < len(day.parts) or not any(part.tables for part in parts) or self._would_lose(day):
            return
        receipt = Receipt(parts, [*day.whole.paths, *day.whole.backup], sorted(self._left_out(day)))
        is_same = not day.staged and receipt == day.earlier
        if not is_same:
            commit_day(self._root, day.whole.date, receipt, day.staged)
        day.state = "partial" if receipt.left_out else "skipped" if is_same else "written"


def _row(day: _Day) -> dict[str, Any]:
    rows: Counter[str] = Counter()
    missing: Counter[str] = Counter()
    parts = [part for part in day.parts if part and day.state != "failed"]
    for part in parts:
        rows.update({table.type: table.rows for table in part.tables})
        missing.update(part.missing)
    return {
        "date": date_text(day.whole.date),
        "state": day.state,
        "parts": len(parts),
        "parts_written": len(day.staged) if parts else 0,
        "rows": dict(sorted(rows.items())),
        "missing": dict(missing),
    }
