"""How a record layout is declared."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import numpy.typing as npt

Records = npt.NDArray[np.void]
Values = npt.NDArray[Any]
Mask = npt.NDArray[np.bool_]
Bytes = npt.NDArray[np.uint8]

# The `clock` of a field that holds nanoseconds since 1970, UTC. Other clocks are decimal digit patterns.
EPOCH_NS = "ns UTC"
DATE = "YYYYMMDD"


@dataclass(frozen=True)
class Field:
    """`format` is a numpy code or a nested layout; `count` makes an array of it.

    The real value is the stored one divided by `scale`. If `nullable`, the lowest integer means no value.
    `counted_by` names the field that says how much of an array is in use; the rest is zero.
    A field that was appended after a release has an `absent` value, which it takes in that release's records.
    """

    name: str
    format: "str | Layout"
    scale: int = 1
    doc: str = ""
    count: int = 0
    clock: str = ""
    nullable: bool = False
    counted_by: str = ""
    absent: int | None = None

    @cached_property
    def dtype(self) -> np.dtype[Any]:
        item = self.format.dtype if isinstance(self.format, Layout) else np.dtype(f"<{self.format}")
        return np.dtype((item, (self.count,))) if self.count else item


@dataclass(frozen=True)
class Layout:
    """Fields packed in order, little-endian."""

    name: str
    fields: tuple[Field, ...]

    @cached_property
    def dtype(self) -> np.dtype[np.void]:
        return np.dtype([(field.name, field.dtype) for field in self.fields])

    @cached_property
    def first_size(self) -> int:
        """The bytes of a record before any field was appended."""
        return sum(field.dtype.itemsize for field in self.fields if field.absent is None)

    def blank(self, count: int) -> Records:
        """Records of zeros, with the appended fields absent."""
        records = np.zeros(count, self.dtype)
        for field in self.fields:
            if field.absent:
                records[field.name] = field.absent
        return records

    def read(self, data: "bytes | memoryview", size: int) -> Records:
        """Records of `size` bytes, by any release: what they lack is absent, and what we lack is left out."""
        given = np.frombuffer(data, np.uint8).reshape(-1, size)[:, : self.dtype.itemsize]
        if size >= self.dtype.itemsize:
            return given.view(self.dtype)[:, 0]
        records = self.blank(len(given))
        records.view(np.uint8).reshape(-1, self.dtype.itemsize)[:, :size] = given
        return records

    def widened(self, records: Records) -> Records:
        """Whole records of an earlier release in this layout. Any others are returned as they are."""
        size = records.itemsize
        if self.first_size <= size < self.dtype.itemsize and records.dtype == self.cut(size).dtype:
            return self.read(records.tobytes(), size)
        return records

    def cut(self, size: int) -> "Layout":
        """As it was in the release whose records had `size` bytes."""
        return Layout(self.name, tuple(field for field in self.fields if self.offset(field.name) < size))

    def __getitem__(self, name: str) -> Field:
        return next(field for field in self.fields if field.name == name)

    def offset(self, name: str) -> int:
        assert self.dtype.fields is not None
        return self.dtype.fields[name][1]

    @cached_property
    def scalars(self) -> tuple[tuple[int, Field], ...]:
        """Every single value with its offset; arrays and nested layouts are spelled out."""
        found: list[tuple[int, Field]] = []
        for field in self.fields:
            inner = field.format.scalars if isinstance(field.format, Layout) else ((0, field),)
            for item in range(field.count or 1):
                start = self.offset(field.name) + item * field.dtype.base.itemsize
                found += [(start + offset, scalar) for offset, scalar in inner]
        return tuple(found)


def layout(name: str, *fields: Field) -> Layout:
    """A `Layout` of the fields, in that order."""
    return Layout(name, fields)
