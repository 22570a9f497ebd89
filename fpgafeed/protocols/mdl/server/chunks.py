"""Encoded messages of several types, laid end to end in the order of their sending."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from fpgafeed.market.clocks import Int64s
from fpgafeed.protocols.mdl.client.url import MessageId
from fpgafeed.records.layout import Bytes


@dataclass(frozen=True)
class Part:
    """Messages of one type and size, a row each. `places` are where they go in the chunk."""

    message: MessageId
    rows: Bytes
    places: Int64s


class Chunk:
    """Encoded once for all the clients, each of which takes the types that it wants."""

    def __init__(self, ts_ns: Int64s, parts: Sequence[Part]) -> None:
        self.ts_ns = ts_ns
        self._parts = [(part.message, part.places) for part in parts]
        self._sizes = np.zeros(len(ts_ns), np.int64)
        for part in parts:
            self._sizes[part.places] = part.rows.shape[1]
        self.starts = _starts(self._sizes)
        self._data = np.empty(self.starts[-1], np.uint8)
        for part in parts:
            windows = sliding_window_view(self._data, part.rows.shape[1], writeable=True)
            windows[self.starts[part.places]] = part.rows
        self._selections: dict[frozenset[MessageId], tuple[Bytes, Int64s]] = {}

    def part(self, first: int, end: int, wanted: frozenset[MessageId]) -> memoryview:
        """The bytes of the wanted messages among those from `first` up to `end`."""
        if wanted not in self._selections:
            self._selections[wanted] = self._select(wanted)
        data, starts = self._selections[wanted]
        return data[starts[first] : starts[end]].data

    def _select(self, wanted: frozenset[MessageId]) -> tuple[Bytes, Int64s]:
        kept = np.zeros(len(self._sizes), bool)
        for message, places in self._parts:
            kept[places] = message in wanted
        if kept.all():
            return self._data, self.starts
        return self._data[np.repeat(kept, self._sizes)], _starts(self._sizes * kept)


def _starts(sizes: Int64s) -> Int64s:
    return np.append(0, np.cumsum(sizes))
