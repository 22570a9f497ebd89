"""Reading our Parquet exports. pyarrow is loaded only once one is opened."""

import os
from collections import defaultdict, deque
from collections.abc import Generator, Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace
from functools import cache, partial
from itertools import islice
from pathlib import Path
from typing import Any

import numpy as np

from fpgafeed.catalog.types import DTYPES, is_type
from fpgafeed.errors import FeedError
from fpgafeed.files.captures import is_capture
from fpgafeed.formats.parquet.dataset_layout import ORDER
from fpgafeed.formats.parquet.sieve import Sieve
from fpgafeed.market.clocks import SECOND_NS, Int64s
from fpgafeed.market.dates import date_at
from fpgafeed.market.timerange import EARLIEST_NS, LATEST_NS
from fpgafeed.pipeline.interleave import Chunks, Run
from fpgafeed.pipeline.overlaps import SYMBOL_FIELDS, Input
from fpgafeed.records.layout import Records
from fpgafeed.text import printable

_HOUR_NS = 3600 * SECOND_NS
_CHUNK_BYTES = 1 << 20
_WHOLE_GROUP_CHUNKS = 20  # more than any row group that we write


def is_parquet(path: str) -> bool:
    """Whether `path` is a Parquet file, or a folder that has some and no capture."""
    files = _files_at(path)
    return any(map(_has_magic, files)) and not any(map(is_capture, files))


def parquet_inputs(paths: list[str], sieve: Sieve) -> list[Input]:
    """An input for each file, but one for all the parts that share a folder of a data set."""
    files = [file for path in paths for file in _files_at(path)]
    groups: dict[object, list[tuple[str, Input]]] = defaultdict(list)
    for position, file in enumerate(files):
        # In a folder, the name counts too, so that an emptied file is an error and not a missing type.
        if file.endswith(".parquet") or _has_magic(file):
            one, is_part = _probe(file, sieve)
            folder = os.path.dirname(os.path.abspath(file))
            is_merged = is_part and os.path.basename(folder).startswith("date=")
            groups[(folder, one.run.type) if is_merged else position].append((file, one))
    return [group[0][1] if len(group) == 1 else _merged(dict(group), sieve) for group in groups.values()]


def export_of(file: str) -> Path:
    """What the files that were written together have in common: an export, or a day of a data set."""
    path = Path(file)
    if path.parent.name.startswith("date=") and is_type(path.parent.parent.name):
        return path.parents[2] / path.parent.name
    return path.parent if is_type(path.stem) else path.with_name(path.stem.removesuffix(".event"))


def symbols_in(paths: list[str]) -> frozenset[bytes] | None:
    """Of files of one type; None if it has no symbol, or one is not stored as plain text."""
    symbols: set[bytes] = set()
    for path in paths:
        with _opened(path) as file:
            if not (names := [name for name in SYMBOL_FIELDS if name in file.schema_arrow.names][:1]):
                return None
        with _opened(path, names) as file:
            for rows in file.iter_batches(1 << 18, columns=names, use_threads=False):
                texts = rows.column(0).unique().to_pylist()
                if not all(isinstance(text, str) and text.isascii() for text in texts):
                    return None
                symbols.update(text.encode() for text in texts)
    return frozenset(symbols)


def receive_span(path: str) -> tuple[int | None, int | None]:
    """A file's least and greatest `ts_recv`, if it has rows."""
    with _opened(path) as file:
        bounds = [bound for span in _spans(file).values() for bound in span]
    return min(bounds, default=None), max(bounds, default=None)


def record_bytes(path: str) -> int:
    """The size that a file's records had in the release that wrote it."""
    from fpgafeed.formats.parquet.layout import Label

    with _opened(path) as file:
        return Label.of(file.schema_arrow, printable(path)).record_bytes


def receive_dates(path: str) -> set[int]:
    """The Beijing dates of a file's `ts_recv`."""
    from fpgafeed.catalog.arrow import fixed_values
    from fpgafeed.formats.parquet.layout import Label

    dates: set[int] = set()
    with _opened(path) as file:
        Label.of(file.schema_arrow, printable(path))
        for group, (first, last) in _spans(file).items():
            if date_at(first) == date_at(last) != 0:
                dates.add(date_at(first))
                continue
            for rows in file.iter_batches(row_groups=[group], columns=["ts_recv"], use_threads=False):
                hours = np.unique(fixed_values(rows.column(0).drop_null(), np.int64) // _HOUR_NS)
                dates.update(date_at(hour * _HOUR_NS) for hour in hours.tolist())
    return dates - {0}


def merged_chunks(paths: list[str], sieve: Sieve, start_ns: int, end_ns: int) -> Chunks:
    """The parts of one type's day, back in the order in which their rows were read."""
    with ExitStack() as cleanup:
        parts = [
            cleanup.enter_context(closing(_ordered_chunks(path, sieve, start_ns, end_ns))) for path in paths
        ]
        heads = {part: head for part in parts if (head := next(part, None))}
        while heads:
            # No part may run past the one whose chunk ends first, nor a later part draw level with it.
            slowest = min(heads, key=lambda part: heads[part][1][-1])
            until, is_later = heads[slowest][1][-1], False
            taken = []
            for part, (records, order) in heads.items():
                count = order.searchsorted(until, "left" if is_later else "right")
                count = len(order) if part is slowest else count
                is_later |= part is slowest
                taken.append((records[:count].view(f"V{records.itemsize}"), order[:count]))
                heads[part] = records[count:], order[count:]
            rows, places = map(np.concatenate, zip(*taken, strict=True))
            yield rows[places.argsort(kind="stable")].view(records.dtype)
            heads = {
                part: head
                for part, rest in heads.items()
                if (head := rest if len(rest[0]) else next(part, None))
            }


def _merged(parts: dict[str, Input], sieve: Sieve) -> Input:
    paths, runs = sorted(parts), [part.run for part in parts.values()]
    first_ts_ns = min((run.first_ts_ns for run in runs if run.first_ts_ns is not None), default=None)
    return replace(
        parts[paths[0]],
        run=Run(
            runs[0].type, first_ts_ns, sum(run.rows for run in runs), partial(merged_chunks, paths, sieve)
        ),
        name=os.path.dirname(paths[0]),
        last_ts_ns=max(part.last_ts_ns or 0 for part in parts.values()),
        symbols=cache(partial(symbols_in, paths)),
    )


def _files_at(path: str) -> list[str]:
    try:
        names = sorted(os.listdir(path))
    except OSError:
        return [] if path == "-" else [path]
    return [os.path.join(path, name) for name in names if not name.startswith(".")]


def _has_magic(path: str) -> bool:
    if not os.path.isfile(path):
        return False
    try:
        with open(path, "rb") as file:
            return file.read(4) == b"PAR1"
    except OSError:
        return False


@contextmanager
def _opened(path: str, as_dictionaries: list[str] | None = None) -> Iterator[Any]:
    import pyarrow as pa
    import pyarrow.parquet as pq

    try:
        # Arrow's threads can read its own kind of file without the GIL.
        with pa.OSFile(os.fsencode(path)) if as_dictionaries else open(path, "rb") as file:
            yield pq.ParquetFile(
                file,
                read_dictionary=as_dictionaries,
                buffer_size=1 << 15,
                pre_buffer=False,
                page_checksum_verification=True,
            )
    except FeedError:
        raise
    except (OSError, ValueError, pa.ArrowException) as error:
        cause = printable(str(error).strip()[:200])
        raise FeedError(f"cannot read {printable(path)}: {cause}; copy or export it again") from None


def _probe(path: str, sieve: Sieve) -> tuple[Input, bool]:
    """The input, and whether it is a part of a data set."""
    from fpgafeed.formats.parquet.layout import Label

    with _opened(path) as file:
        label = Label.of(file.schema_arrow, printable(path))
        bounds = [bound for span in _spans(file).values() for bound in span]
        first_ts_ns, last_ts_ns = min(bounds, default=None), max(bounds, default=None)
        run = Run(label.type, first_ts_ns, file.metadata.num_rows, partial(_chunks, path, sieve))
        one = Input(run, path, str(export_of(path)), last_ts_ns, cache(partial(symbols_in, [path])))
        return one, ORDER in file.schema_arrow.names


def _spans(file: Any) -> dict[int, tuple[int, int]]:
    """The least and greatest `ts_recv` of each row group that has rows."""
    position = file.schema.names.index("ts_recv")
    spans = {}
    for number in range(file.num_row_groups):
        if (group := file.metadata.row_group(number)).num_rows:
            known = group.column(position).statistics
            is_known = known is not None and known.has_min_max and not known.null_count
            spans[number] = (known.min_raw, known.max_raw) if is_known else (EARLIEST_NS, LATEST_NS)
    return spans


def _chunks(path: str, sieve: Sieve, start_ns: int, end_ns: int) -> Chunks:
    with closing(_ordered_chunks(path, sieve, start_ns, end_ns)) as chunks:
        for records, _ in chunks:
            yield records


def _ordered_chunks(
    path: str, sieve: Sieve, start_ns: int, end_ns: int
) -> Generator[tuple[Records, Int64s], None, None]:
    """Records, and their places in the day. A file that is no part has zeros for those."""
    from fpgafeed.catalog.arrow import fixed_values
    from fpgafeed.formats.parquet.layout import RAW, Label, decode

    with _opened(path) as file:
        label = Label.of(file.schema_arrow, printable(path))
        columns = label.columns()
        names = [*(column.name for column in columns), RAW]
        is_part = ORDER in file.schema_arrow.names
        names += [ORDER] * is_part
        texts = [column.name for column in columns if column.dtype.kind == "S"]
        key = sieve.key_among(columns)

    with _opened(path, texts if key else None) as file:

        def order_of(rows: Any) -> Int64s:
            return fixed_values(rows.column(ORDER), np.int64) if is_part else np.zeros(len(rows), np.int64)

        size = _CHUNK_BYTES // DTYPES[label.type].itemsize
        for group, (first, last) in _spans(file).items():
            if first <= end_ns and last >= start_ns:
                if key:
                    sifted = sieve.rows_of(file, group, names, label.type, key)
                    batches = (rows.slice(at, size) for rows in sifted for at in range(0, len(rows), size))
                else:
                    batches = file.iter_batches(size, [group], names, use_threads=False)
                chunks = ((decode(label.type, columns, rows), order_of(rows)) for rows in batches)
                # The decoders of an open row group take more memory than its records, so finish it.
                ahead = deque(islice(chunks, _WHOLE_GROUP_CHUNKS))
                while ahead:
                    yield ahead.popleft()
                yield from chunks
