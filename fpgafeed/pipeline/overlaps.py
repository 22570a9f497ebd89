"""Stored inputs that overlap, such as a day and its morning, as runs that give each record once.

Of two runs of one type that share some time and a symbol, the one that goes on longer is read whole, and
the other gives only what that one lacks. Rows are paired off one for one, so equal rows of one input all
survive. Runs that share nothing are left as they are.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from contextlib import ExitStack, closing
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from fpgafeed.errors import warn
from fpgafeed.market.clocks import SECOND_NS
from fpgafeed.market.timerange import EARLIEST_NS, LATEST_NS
from fpgafeed.pipeline.interleave import Chunks, Run
from fpgafeed.records.layout import Mask, Records
from fpgafeed.text import beijing_time, printable

Digests = NDArray[np.uint64]

SYMBOL_FIELDS = ("symbol", "security_id")
# These tell how a record was read, and so differ between two honest copies.
_OF_THE_READING = ("ts_recv", "index", "flags")
# Two rows that agree in those of these that their type has are one record.
_IDENTITY = (*SYMBOL_FIELDS, "group", "ts_event", "minutes", "channel", "seq", "seq_no")
_IDENTITY_IN = {
    "tick": ("action", "bid_id", "ask_id"),
    "order_flow": ("action", "order_id"),
    "price_volume": ("price",),
    "order_queue": ("side",),
}
# How far a copy that was received at another time is looked for.
_NEAR_ROWS = 16_384
_NEAR_NS = 60 * SECOND_NS
_MARK = np.dtype([("ts_recv", "i8"), ("content", "u8"), ("identity", "u8")])


@dataclass(frozen=True)
class Input:
    """A run, and what tells whether another can hold its records."""

    run: Run
    name: str
    export: str  # shared by the runs that were written together
    last_ts_ns: int | None
    symbols: Callable[[], frozenset[bytes] | None]  # cached, as it reads; None if the type has none

    def meets(self, other: "Input") -> bool:
        firsts, lasts = (self.run.first_ts_ns, other.run.first_ts_ns), (self.last_ts_ns, other.last_ts_ns)
        if max(first or 0 for first in firsts) > min(last or 0 for last in lasts):
            return False
        ours, theirs = self.symbols(), other.symbols()
        return ours is None or theirs is None or not ours.isdisjoint(theirs)


def each_once(inputs: Iterable[Input]) -> list[Run]:
    """The runs, in the same order, less the records that they repeat."""
    inputs, notices = list(inputs), _Notices()
    leaders: dict[int, list[Input]] = defaultdict(list)
    open_by_type: dict[str, list[Input]] = defaultdict(list)
    # An input that is cut short ends with unfinished rows, such as bars, so the one that ends last leads.
    for one in sorted(inputs, key=lambda one: (-(one.last_ts_ns or 0), -one.run.rows)):
        if one.run.rows:
            begun = open_by_type[one.run.type]
            begun[:] = [other for other in begun if (other.run.first_ts_ns or 0) <= (one.last_ts_ns or 0)]
            leaders[id(one)] = [other for other in begun if one.meets(other)]
            begun.append(one)
    ticks = [one for one in inputs if one.run.type == "tick" and one.run.rows]
    # An export that begins within another is no late join of the two together.
    joined = {one.export for one in ticks for other in ticks if _begins_within(one, other)}
    runs = []
    for one in inputs:
        run = one.run
        if leaders[id(one)]:
            run = replace(run, chunks=partial(_rest, one, leaders[id(one)], notices))
        if run.type == "event" and one.export in joined:
            run = replace(run, chunks=partial(_without_late_joins, run))
        runs.append(run)
    return runs


def _begins_within(one: Input, other: Input) -> bool:
    if not (other.run.first_ts_ns or 0) < (one.run.first_ts_ns or 0) <= (other.last_ts_ns or 0):
        return False
    return (one.symbols() or frozenset()) <= (other.symbols() or frozenset())


def _without_late_joins(run: Run, start_ns: int, end_ns: int) -> Chunks:
    with closing(run.chunks(start_ns, end_ns)) as chunks:
        yield from (events[events["kind"] != b"late_join"] for events in chunks)


class _Notices:
    """One warning for all the repeats of a reading, and one for all its disagreements."""

    def __init__(self) -> None:
        self._has_repeated = self._has_differed = False

    def repeated(self, kept: Input, other: Input) -> None:
        # Exports of different symbols rightly share the events of their feed.
        if not self._has_repeated and kept.run.type != "event":
            self._has_repeated = True
            warn(f"{printable(kept.name)} and {printable(other.name)} overlap; each record is read once")

    def differed(self, kept: Input, other: Input, row: np.void) -> None:
        if not self._has_differed:
            self._has_differed = True
            of = "".join(f" of {printable(row[name])}" for name in _among(SYMBOL_FIELDS, row.dtype))
            warn(
                f"{printable(kept.name)} and {printable(other.name)} disagree, first about the "
                f"{kept.run.type}{of} received at {beijing_time(int(row['ts_recv']), date=True)}; "
                "the former's rows are read, so leave it out if the latter is right"
            )


def _rest(one: Input, leaders: list[Input], notices: _Notices, start_ns: int, end_ns: int) -> Chunks:
    """What none of the `leaders` holds."""
    from_ns = max(max(start_ns, one.run.first_ts_ns or 0) - _NEAR_NS, EARLIEST_NS)
    with ExitStack() as cleanup:
        unpaired = [cleanup.enter_context(closing(_Unpaired(lead, one, from_ns))) for lead in leaders]
        for records in filter(len, cleanup.enter_context(closing(one.run.chunks(start_ns, end_ns)))):
            marks, is_new = _marks(one.run.type, records), np.ones(len(records), bool)
            for leader, theirs in zip(leaders, unpaired, strict=True):
                is_equal, differs = theirs.pair_off(marks)
                if is_equal.any():
                    notices.repeated(leader, one)
                if (differs := differs & is_new).any():
                    notices.differed(leader, one, records[differs][0])
                is_new &= ~(is_equal | differs)
                if len(records) == one.run.rows and not is_new.any():
                    return
            yield records[is_new]


class _Unpaired:
    """A leader's rows near those being read, which no row has been paired with yet."""

    def __init__(self, leader: Input, follower: Input, from_ns: int) -> None:
        self._type = leader.run.type
        self._chunks = leader.run.chunks(from_ns, LATEST_NS)
        self._symbols = np.array(list(follower.symbols() or ()), "S")
        self._marks = np.empty(0, _MARK)

    def close(self) -> None:
        self._chunks.close()

    def pair_off(self, marks: Records) -> tuple[Mask, Mask]:
        """Which have an equal row here, and which have only another version of themselves."""
        self._move_to(int(marks["ts_recv"].min()), int(marks["ts_recv"].max()))
        is_equal, differs = self._take("content", marks), np.zeros(len(marks), bool)
        if not is_equal.all():
            differs[~is_equal] = self._take("identity", marks[~is_equal])
        return is_equal, differs

    def _take(self, field: str, marks: Records) -> Mask:
        partners = partners_of(marks[field], self._marks[field])
        self._marks = np.delete(self._marks, partners[partners >= 0])
        return partners >= 0

    def _move_to(self, first_ns: int, last_ns: int) -> None:
        while True:
            self._marks = np.delete(
                self._marks, np.flatnonzero(self._marks["ts_recv"] < first_ns)[:-_NEAR_ROWS]
            )
            ahead = np.count_nonzero(self._marks["ts_recv"] > last_ns)
            if ahead >= _NEAR_ROWS or (records := next(self._chunks, None)) is None:
                return
            for name in _among(SYMBOL_FIELDS, records.dtype) if len(self._symbols) else ():
                records = records[np.isin(records[name], self._symbols)]
            self._marks = np.concatenate([self._marks, _marks(self._type, records)])


def partners_of(ours: Digests | Records, theirs: Digests | Records) -> NDArray[np.intp]:
    """For the nth of ours that has some value, the place of the nth of theirs; -1 if they have fewer."""
    our_order, their_order = ours.argsort(kind="stable"), theirs.argsort(kind="stable")
    ours, theirs = ours[our_order], theirs[their_order]
    places = theirs.searchsorted(ours) + np.arange(len(ours)) - ours.searchsorted(ours)
    is_paired = places < theirs.searchsorted(ours, "right")
    partners = np.full(len(ours), -1)
    partners[our_order[is_paired]] = their_order[places[is_paired]]
    return partners


def _among(names: Iterable[str], dtype: np.dtype[np.void]) -> list[str]:
    return [name for name in names if name in (dtype.names or ())]


def _marks(name: str, records: Records) -> Records:
    content = [field for field in records.dtype.names or () if field not in _OF_THE_READING]
    identity = _among((*_IDENTITY, *_IDENTITY_IN.get(name, ())), records.dtype)
    if name == "event":
        content = identity = [*content, "ts_recv"]
    elif "ts_event" not in identity:
        identity.append("ts_recv")
    marks = np.empty(len(records), _MARK)
    marks["ts_recv"] = records["ts_recv"]
    marks["content"], marks["identity"] = _digests(records, content), _digests(records, identity)
    return marks


def _digests(records: Records, fields: list[str]) -> Digests:
    packed = np.dtype([(name, records.dtype[name]) for name in fields])
    words = np.zeros((len(records), -(-packed.itemsize // 8)), np.uint64)
    np.ndarray(len(records), packed, words, strides=(words.shape[1] * 8,))[:] = records[fields]
    digests = np.zeros(len(records), np.uint64)
    for column in words.T:
        digests = (digests ^ column) * np.uint64(0x9E3779B97F4A7C15)
        digests ^= digests >> np.uint64(29)
    return digests
