"""Writing a file for each type, in bounded memory."""

from abc import ABC, abstractmethod
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, closing
from pathlib import Path
from typing import BinaryIO, ClassVar

import numpy as np

from _fpgafeed.deliver import Batch
from fpgafeed.catalog.types import DTYPES
from fpgafeed.records.layout import Records

_MAX_HELD_BYTES = 40 << 20  # over all types


class TableWriter(ABC):
    """Writes the records of one type to one file."""

    suffix: ClassVar[str]
    chunk_bytes: ClassVar[int]  # how much `write` likes to be given

    @staticmethod
    def row_dtype(type_name: str) -> np.dtype[np.void]:
        """Of what `write` takes."""
        return DTYPES[type_name]

    @abstractmethod
    def __init__(self, file: BinaryIO, type_name: str) -> None: ...

    @staticmethod
    @abstractmethod
    def wrote(path: Path, type_name: str) -> bool:
        """Whether `path` is an earlier export of this type."""

    @abstractmethod
    def write(self, records: Records) -> None: ...

    @abstractmethod
    def close(self) -> None: ...


class _Held:
    """Records that wait, as pieces. One buffer that grew would be moved to fresh pages again and again."""

    def __init__(self) -> None:
        self._pieces: list[bytes] = []
        self.size = 0

    def add(self, records: Records) -> int:
        self._pieces.append(records.tobytes())
        self.size += records.nbytes
        return self.size

    def joined(self, dtype: np.dtype[np.void]) -> Records:
        return np.frombuffer(b"".join(self._pieces), dtype)


def gathered(batches: Iterable[Batch], size: int) -> Iterator[Batch]:
    """The same records in batches of about `size` bytes, none empty. Each type keeps its order."""
    held: dict[str, _Held] = defaultdict(_Held)
    for batch in batches:
        if held[batch.type].add(batch.records) >= size:
            yield Batch(batch.type, held.pop(batch.type).joined(DTYPES[batch.type]))
    yield from (Batch(name, rest.joined(DTYPES[name])) for name, rest in held.items() if rest.size)


def write_tables(
    batches: Iterable[Batch],
    kind: type[TableWriter],
    path_of: Callable[[str], Path],
    always: Iterable[str],
    open_writer: Callable[[BinaryIO, str], TableWriter] | None = None,
) -> dict[str, int]:
    """Return the rows written, by type. The types in `always` get a file even if they have none."""
    writers: dict[str, TableWriter] = {}
    held = defaultdict(_Held, {name: _Held() for name in always})
    rows: Counter[str] = Counter()
    with ExitStack() as cleanup:

        def flush(name: str) -> None:
            if name not in writers:
                file = cleanup.enter_context(open(path_of(name), "xb"))
                writers[name] = cleanup.enter_context(closing((open_writer or kind)(file, name)))
            records = held.pop(name).joined(kind.row_dtype(name))
            rows[name] += len(records)
            if len(records):
                writers[name].write(records)

        for batch in batches:
            if held[batch.type].add(batch.records) >= kind.chunk_bytes:
                flush(batch.type)
            elif sum(each.size for each in held.values()) > _MAX_HELD_BYTES:
                flush(max(held, key=lambda name: held[name].size))
        for name in list(held):
            flush(name)
    return dict(sorted(rows.items()))
