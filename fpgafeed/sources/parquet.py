"""Reading our Parquet exports. pyarrow is loaded only once one is opened."""

import os
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from itertools import islice
from typing import Any

from fpgafeed.errors import FeedError
from fpgafeed.records.catalog import DTYPES
from fpgafeed.sources.capture import is_capture
from fpgafeed.sources.runs import Chunks, Run
from fpgafeed.sources.timerange import EARLIEST_NS, LATEST_NS
from fpgafeed.text import printable

_CHUNK_BYTES = 1 << 20
_WHOLE_GROUP_CHUNKS = 20  # more than any row group that we write


def is_parquet(path: str) -> bool:
    """Whether `path` is a Parquet file, or a folder that has some and no capture."""
    files = _files_at(path)
    return any(map(_has_magic, files)) and not any(map(is_capture, files))


def parquet_runs(paths: list[str]) -> list[Run]:
    # In a folder, the name counts too, so that an emptied file is an error and not a missing type.
    files = [file for path in paths for file in _files_at(path)]
    return [_probe(file) for file in files if file.endswith(".parquet") or _has_magic(file)]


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
def _opened(path: str) -> Iterator[Any]:
    import pyarrow as pa
    import pyarrow.parquet as pq

    try:
        with open(path, "rb") as file:
            yield pq.ParquetFile(file, buffer_size=1 << 15, pre_buffer=False, page_checksum_verification=True)
    except FeedError:
        raise
    except (OSError, ValueError, pa.ArrowException) as error:
        cause = printable(str(error).strip()[:200])
        raise FeedError(f"cannot read {printable(path)}: {cause}; copy or export it again") from None


def _probe(path: str) -> Run:
    from fpgafeed.records.parquet import Label

    with _opened(path) as file:
        label = Label.of(file.schema_arrow, printable(path))
        first_ts_ns = min((first for first, _ in _spans(file).values()), default=None)
        return Run(label.type, first_ts_ns, file.metadata.num_rows, partial(_chunks, path))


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


def _chunks(path: str, start_ns: int, end_ns: int) -> Chunks:
    from fpgafeed.records.parquet import RAW, Label, decode

    with _opened(path) as file:
        label = Label.of(file.schema_arrow, printable(path))
        columns = label.columns()
        names = [*(column.name for column in columns), RAW]
        size = _CHUNK_BYTES // DTYPES[label.type].itemsize
        for group, (first, last) in _spans(file).items():
            if first <= end_ns and last >= start_ns:
                batches = file.iter_batches(size, [group], names, use_threads=False)
                chunks = (decode(label.type, columns, rows) for rows in batches)
                # The decoders of an open row group take more memory than its records, so finish it.
                ahead = deque(islice(chunks, _WHOLE_GROUP_CHUNKS))
                while ahead:
                    yield ahead.popleft()
                yield from chunks
