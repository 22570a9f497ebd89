"""Arrays of several types, put back in the order in which a pipeline made their records."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import groupby

import numpy as np
from numpy.typing import NDArray

from _fpgafeed.deliver import Batch, Interleaving
from fpgafeed.catalog.types import DTYPES, is_wire
from fpgafeed.market.clocks import Int64s
from fpgafeed.records.layout import Records

Stretch = Batch | Interleaving  # of a stream
Choice = Callable[[str, Records], NDArray[np.bool_] | None]  # given the type: which records; None for all

# Where `index` ties: an event precedes its wire record, and a tick its rows, in the order of the stages.
_RANKED = list(dict.fromkeys(("event", "tick", "depth", "order_flow", "auction", *DTYPES)))
_WIRE, _TICKS, _UNNUMBERED = range(3)


def is_ordered(asked: bool | None, types: Iterable[str]) -> bool:
    """For stored input, where by default no type may show a strategy the future of another."""
    return sum(name != "event" and not is_wire(name) for name in types) > 1 if asked is None else asked


def batches_in(stretch: Stretch) -> list[Batch]:
    """Its records, with no regard to the order between types."""
    return [stretch] if isinstance(stretch, Batch) else stretch.batches


def chosen(stretch: Stretch, choice: Choice) -> Stretch:
    """The records that `choice` keeps."""
    batches = batches_in(stretch)
    masks = [choice(batch.type, batch.records) for batch in batches]
    if all(mask is None for mask in masks):
        return stretch
    kept = [b if m is None else Batch(b.type, b.records[m]) for b, m in zip(batches, masks, strict=True)]
    if isinstance(stretch, Batch):
        return kept[0]
    is_kept = np.ones(len(stretch), bool)
    for position, mask in enumerate(masks):
        if mask is not None:
            is_kept[stretch.order == position] = mask
    return Interleaving(kept, stretch.order[is_kept])


def cut(whole: Interleaving, start: int, stop: int) -> Interleaving:
    """The records from the `start`th up to the `stop`th."""
    starts, stops = (np.bincount(whole.order[:end], minlength=len(whole.batches)) for end in (start, stop))
    batches = [Batch(b.type, b.records[i:j]) for b, i, j in zip(whole.batches, starts, stops, strict=True)]
    return Interleaving(batches, whole.order[start:stop])


def records_of(name: str, whole: Interleaving) -> tuple[Records, NDArray[np.bool_]]:
    """One type's records in their order, and which turns are theirs."""
    positions = [position for position, batch in enumerate(whole.batches) if batch.type == name]
    is_its = np.array([batch.type == name for batch in whole.batches], bool)[whole.order]
    if len(positions) == 1:
        return whole.batches[positions[0]].records, is_its
    order = whole.order[is_its]
    records = np.empty(len(order), DTYPES[name])
    for position in positions:
        records[order == position] = whole.batches[position].records
    return records, is_its


def by_type(stretches: Iterable[Stretch]) -> list[Batch]:
    """A batch for each type, from what one collector gave."""
    parts = defaultdict(list)
    for stretch in stretches:
        for batch in batches_in(stretch):
            parts[batch.type].append(batch.records.view(np.uint8))
    return [Batch(name, np.concatenate(arrays).view(DTYPES[name])) for name, arrays in parts.items()]


def in_order(stretches: Iterable[Stretch]) -> Iterator[Stretch]:
    """What a collector that was not ordered gave, merged by `by_index` between its events."""
    for are_merged, group in groupby(stretches, lambda one: isinstance(one, Batch) and one.type != "event"):
        some = list(group)
        yield from [by_index(by_type(some))] if are_merged else some


def by_time(stretches: Sequence[Stretch]) -> Interleaving:
    """Merge by `ts_recv`, the earlier stretch first where times tie. Each keeps its own order."""
    batches: list[Batch] = []
    orders = []
    for stretch in stretches:
        order = np.zeros(len(stretch), np.uint8) if isinstance(stretch, Batch) else stretch.order
        orders.append(order + np.uint8(len(batches)))
        batches += batches_in(stretch)
    return Interleaving(batches, _merged_by_time(batches, orders))


def by_index(batches: Sequence[Batch]) -> Interleaving:
    """Merge by `index` as far as it tells, and else by `ts_recv`. Each batch keeps its own order.

    Wire records and events have one numbering, and ticks, snapshots and derived rows another.
    """
    numberings = defaultdict(list)
    for position in sorted(range(len(batches)), key=lambda position: _rank(batches[position].type)):
        if len(batches[position]):
            numberings[_numbering(batches[position].type)].append(position)
    orders = [_merged_by_index(batches, numberings[numbering]) for numbering in sorted(numberings)]
    return Interleaving(batches, _merged_by_time(batches, orders))


def _rank(name: str) -> int:
    return _RANKED.index(name) if name in _RANKED else len(_RANKED)


def _numbering(name: str) -> int:
    if name == "event" or is_wire(name):
        return _WIRE
    return _TICKS if "index" in (DTYPES[name].names or ()) else _UNNUMBERED


def _merged_by_index(batches: Sequence[Batch], positions: list[int]) -> NDArray[np.uint8]:
    members = [batches[position] for position in positions]
    order = np.repeat(np.array(positions, np.uint8), [len(batch) for batch in members])
    if len(members) == 1:
        return order
    indexes = [np.ascontiguousarray(batch.records["index"]) for batch in members]
    # It is absent from the first layouts, starts over with each run or day, and is each file's own.
    if len({batch.type for batch in members}) == len(members) and all(map(_is_one_count, indexes)):
        return order[np.concatenate(indexes).argsort(kind="stable")]
    times = [np.maximum.accumulate(batch.records["ts_recv"]) for batch in members]
    return order[np.lexsort((np.concatenate(indexes), np.concatenate(times)))]


def _is_one_count(index: Int64s) -> bool:
    return bool(index[0] >= 0 and (index[1:] >= index[:-1]).all())


def _merged_by_time(batches: Sequence[Batch], orders: list[NDArray[np.uint8]]) -> NDArray[np.uint8]:
    if len(orders) < 2:
        return orders[0] if orders else np.empty(0, np.uint8)
    times = []
    for order in orders:
        column = np.empty(len(order), np.int64)
        for position in np.flatnonzero(np.bincount(order)).tolist():
            column[order == position] = batches[position].records["ts_recv"]
        times.append(np.maximum.accumulate(column))
    return np.concatenate(orders)[np.concatenate(times).argsort(kind="stable")]
