"""Writing a file for each type, in bounded memory."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Callable, Iterable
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


def write_tables(
    batches: Iterable[Batch],
    kind: type[TableWriter],
    path_of: Callable[[str], Path],
    always: Iterable[str],
    open_writer: Callable[[BinaryIO, str], TableWriter] | None = None,
) -> dict[str, int]:
    """Return the rows written, by type. The types in `always` get a file even if they have none."""
    writers: dict[str, TableWriter] = {}
    held = {name: bytearray() for name in always}
    rows: Counter[str] = Counter()
    with ExitStack() as cleanup:

        def flush(name: str) -> None:
            if name not in writers:
                file = cleanup.enter_context(open(path_of(name), "xb"))
                writers[name] = cleanup.enter_context(closing((open_writer or kind)(file, name)))
            records = np.frombuffer(held.pop(name), kind.row_dtype(name))
            rows[name] += len(records)
            if len(records):
                writers[name].write(records)

        for batch in batches:
            held.setdefault(batch.type, bytearray()).extend(batch.records.view(np.uint8).data)
            if len(held[batch.type]) >= kind.chunk_bytes:
                flush(batch.type)
            elif sum(map(len, held.values())) > _MAX_HELD_BYTES:
                flush(max(held, key=lambda name: len(held[name])))
        for name in list(held):
            flush(name)
    return dict(sorted(rows.items()))
