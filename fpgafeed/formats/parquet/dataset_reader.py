"""Reading a partitioned data set by its receipts. No Parquet file is opened until its time comes."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache, partial
from pathlib import Path

from fpgafeed.errors import warn
from fpgafeed.formats.parquet.dataset_layout import Table, check_version, dates_in, is_dataset, read_receipt
from fpgafeed.formats.parquet.reader import export_of, is_parquet, merged_chunks, parquet_inputs, symbols_in
from fpgafeed.formats.parquet.sieve import Sieve
from fpgafeed.pipeline.interleave import Chunks, Run
from fpgafeed.pipeline.overlaps import Input, each_once
from fpgafeed.text import printable


def is_export(path: str) -> bool:
    """Whether `path` is a plain export, a data set, or one type's folder in a data set."""
    return root_of(path) is not None or is_parquet(path)


def export_runs(paths: list[str], sieve: Sieve) -> list[Run]:
    """What to interleave, for any mix of plain exports and data sets."""
    inputs = parquet_inputs([path for path in paths if root_of(path) is None], sieve)
    days = {next(iter(day), None): day for path in paths for day in _days_by_type(path)}
    for files in days.values():
        tables = [table for table in files.values() if table.rows]
        first_ts_ns = min((table.first_ts_ns or 0 for table in tables), default=None)
        rows = sum(table.rows for table in tables)
        run = Run(next(iter(files.values())).type, first_ts_ns, rows, partial(_chunks, files, sieve))
        last_ts_ns = max((table.last_ts_ns or 0 for table in tables), default=None)
        symbols = cache(partial(symbols_in, [str(file) for file, table in files.items() if table.rows]))
        first = next(iter(files))
        inputs.append(Input(run, str(first.parent), str(export_of(str(first))), last_ts_ns, symbols))
    return each_once(inputs)


def root_of(path: str) -> Path | None:
    """The data set that `path` is, or is a type's folder of."""
    folder = Path(path).resolve()
    if path != "-" and is_dataset(folder):
        return folder
    return folder.parent if is_dataset(folder.parent) and any(folder.glob("date=*")) else None


def finished_days(path: str) -> Iterator[dict[Path, Table]]:
    """Each day's files; none unless `path` has a `root_of`. A type's folder brings the events with it."""
    if (root := root_of(path)) is None:
        return
    check_version(root)
    named = Path(path).resolve()
    unfinished, short = [], []
    for date in dates_in(root):
        if (receipt := read_receipt(root, date)) is None:
            unfinished.append(date)
            continue
        short += [date] * bool(receipt.left_out)
        files = receipt.files(root, date).items()
        yield {file: table for file, table in files if named == root or table.type in (named.name, "event")}
    for dates, problem in (
        (unfinished, "was not finished, and is passed over"),
        (short, "lacks input that could not be read"),
    ):
        if dates:
            days = f"{dates[0]}{f', like {len(dates) - 1:,} more,' * (len(dates) > 1)}"
            message = f"in {printable(path)}, the day {days} {problem}; convert it again"
            warn(message)


def _days_by_type(path: str) -> Iterator[dict[Path, Table]]:
    for day in finished_days(path):
        by_type: dict[str, dict[Path, Table]] = defaultdict(dict)
        for file, table in day.items():
            by_type[table.type][file] = table
        yield from by_type.values()


def _chunks(files: dict[Path, Table], sieve: Sieve, start_ns: int, end_ns: int) -> Chunks:
    touched = [
        str(file)
        for file, table in files.items()
        if table.rows and (table.first_ts_ns or 0) <= end_ns and (table.last_ts_ns or 0) >= start_ns
    ]
    return merged_chunks(touched, sieve, start_ns, end_ns)
