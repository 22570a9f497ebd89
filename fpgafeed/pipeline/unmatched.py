"""Warns of the named symbols that a stored input turns out not to hold.

A live source has no such warning, since a symbol that has been silent may yet trade.
"""

import weakref
from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from _fpgafeed.deliver import Batch
from fpgafeed.catalog.types import DTYPES, symbol_place
from fpgafeed.errors import warn
from fpgafeed.pipeline.ordering import batches_in
from fpgafeed.pipeline.source import Source
from fpgafeed.pipeline.stored import StoredSource
from fpgafeed.text import printable

_SPREAD = np.uint64(0x9E3779B97F4A7C15)
_SLOT_BITS = 18
_MOST_NAMED = 5
_SUFFIXES = (b".SH", b".SZ")


def warn_of_unmatched(source: Source, symbols: Iterable[str] | None, paths: Sequence[str]) -> Source:
    """The same source, which on reaching its end warns of those `symbols` that no record had."""
    if symbols:
        vars(source)["_fill"] = _Watch(source, symbols, paths).fill
    return source


def report_unmatched(symbols: Sequence[str], paths: Sequence[str]) -> None:
    """The warning itself, if there are such symbols."""
    if symbols:
        warn(
            f"nothing matches {_some(symbols)} in {printable(_some(paths))}, among the types and times "
            "asked for; check the code and its exchange",
            4,
        )


def _some(names: Sequence[str]) -> str:
    others = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + f" and {others:,} more" * (others > 0)


class _Watch:
    """Looks through what each `_fill` has made, until it has seen every symbol."""

    def __init__(self, source: Source, symbols: Iterable[str], paths: Sequence[str]) -> None:
        self._paths = paths
        self._source = weakref.ref(source)  # a source that is dropped closes its files at once
        self._unseen = dict.fromkeys(symbol.encode() for symbol in symbols)
        self._slots: dict[bytes, NDArray[np.bool_]] = {}
        self._saw_all_records = True

    def fill(self, timeout_ns: int) -> None:
        source = self._source()
        assert source is not None
        type(source)._fill(source, timeout_ns)
        if not self._unseen:
            return
        if source._dispatcher is None:
            source._collector.collect()
        elif not isinstance(source, StoredSource):
            self._saw_all_records = False  # `run` takes them straight from the collector
        for stretch in tuple(source._ready):
            for batch in batches_in(stretch):
                self._look_through(batch)
        if not source._open and not source._is_closed:
            self._warn(source)

    def _look_through(self, batch: Batch) -> None:
        if not (field := _symbol_field(batch.type)):
            return
        suffix = b"" if field == "symbol" else _SUFFIXES[symbol_place(batch.type)[1]]
        if suffix not in self._slots:
            unseen = [name.removesuffix(suffix) for name in self._unseen if name.endswith(suffix)]
            self._slots[suffix] = np.zeros(2**_SLOT_BITS, np.bool_)
            self._slots[suffix][_slots_of(np.array(unseen, "S16"))] = True
        # Comparing text would take longer than decoding did, so a hash picks out the few to compare.
        names = batch.records[field]
        likely = set(names[self._slots[suffix][_slots_of(names)]].tolist())
        for name in {name + suffix for name in likely} & self._unseen.keys():
            del self._unseen[name]
            self._slots.clear()

    def _warn(self, source: Source) -> None:
        types, delivered = source._delivered_types(), source.stats()["delivered"]
        if types and not any(map(_symbol_field, types)):
            return
        if not self._saw_all_records and any(_symbol_field(name) and n for name, n in delivered.items()):
            return
        report_unmatched([name.decode() for name in self._unseen], self._paths)


def _symbol_field(type_name: str) -> str | None:
    return next((name for name in ("symbol", "security_id") if name in (DTYPES[type_name].names or ())), None)


def _slots_of(names: NDArray[np.generic]) -> NDArray[np.intp]:
    words = names.astype("S16").view(np.uint64)
    return ((words[::2] * _SPREAD + words[1::2]) * _SPREAD >> np.uint64(64 - _SLOT_BITS)).view(np.intp)
