"""The channel checks over a whole table, which unlike a feed shows from the start whether it is sparse."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from _fpgafeed.deliver import Collector, Lock
from _fpgafeed.inlet import LiveIntake
from fpgafeed.catalog.types import DTYPES
from fpgafeed.errors import FeedError
from fpgafeed.formats.frames.arranging import in_shenzhen, in_time_order
from fpgafeed.market.clocks import Int64s
from fpgafeed.pipeline.assembly import Selection, build_pipeline
from fpgafeed.pipeline.ordering import by_type
from fpgafeed.pipeline.settings import Settings
from fpgafeed.pipeline.stored import stretches_of
from fpgafeed.records.event import Flag
from fpgafeed.records.layout import Mask, Records

_MANY_HOLES = 32
_HOLES = (b"gap", b"late_join", b"suspect", b"unrepaired")
_ID_BITS = 40
_AFTER_GAP = np.uint32(Flag.AFTER_GAP)
_EVENT = DTYPES["event"]


class Checked(NamedTuple):
    """A table's ticks, each once, and what their numbers showed."""

    ticks: Records
    events: Records
    channels: dict[str, dict[str, object]]


def checked(ticks: Records, given: Records, settings: Settings) -> Checked:
    """With the `given` events among those found. Ticks are copied only if some must be dropped or flagged."""
    survey, repeats = _run(ticks, settings, keeps_ticks=False)
    found = survey.events[survey.events["kind"] != b"sparse"]
    keys = _keys_of(found["counter"].tolist())
    sparse = _keys_of([name.encode() for name, its in survey.channels.items() if its["sequence"] == "sparse"])
    notes = [survey.events[survey.events["kind"] == b"sparse"][: b"sparse" not in given["kind"]]]
    channels = ticks["channel"].astype(np.int64) * 2 + in_shenzhen(ticks)
    holed, holes = np.unique(keys[found["kind"] == b"gap"], return_counts=True)
    riddled = np.union1d(sparse, holed[holes >= _MANY_HOLES])
    if len(riddled) and settings.exchange_seq == "auto":
        # A choice of symbols leaves each one's story whole, which heavy loss does not.
        broken = _with_broken_stories(ticks, channels, np.isin(channels, riddled))
        told = _keys_of(given["counter"][np.isin(given["kind"], _HOLES)].tolist())
        notes += [
            _suspicion(ticks, channels, key) for key in np.setdiff1d(np.intersect1d(broken, sparse), told)
        ]
        sparse = np.union1d(sparse, np.setdiff1d(riddled, broken))
    if not len(given) and len(sparse):
        ticks = _without_withdrawn_flags(
            ticks, channels, found[(found["kind"] == b"gap") & np.isin(keys, sparse)]
        )
    if not repeats and np.isin(keys, sparse).all():
        return Checked(ticks, _joined(given, notes), survey.channels)
    # Again, with each verdict known from the first tick, so that no loss is told late and none in vain.
    is_sparse = np.isin(channels, sparse)
    kept, flags, events = np.zeros(len(ticks), bool), ticks["flags"].copy(), notes
    for verdict, is_its in (("sparse", is_sparse), ("dense", ~is_sparse)):
        probes = ticks[is_its]
        probes["price"] = np.flatnonzero(is_its)  # which the checks ignore, so it can name the row
        again, _ = _run(probes, replace(settings, exchange_seq=verdict), keeps_ticks=True)
        kept[again.ticks["price"]] = True
        flags[again.ticks["price"]] |= again.ticks["flags"]
        if verdict == "dense":
            events.append(again.events[~np.isin(again.events["kind"], (b"sparse", b"suspect"))])
    if len(all_events := _joined(given, events)) > len(given) or not kept.all():
        ticks = ticks[kept]
        ticks["flags"] = flags[kept]
    return Checked(ticks, all_events, survey.channels)


def _run(ticks: Records, settings: Settings, keeps_ticks: bool) -> tuple[Checked, int]:
    """With the count of repeats."""
    types = ("tick",) * keeps_ticks
    collector = Collector(DTYPES, types)
    # They are in order, so there is nothing to wait for.
    settings = replace(settings, silence_s=0, reorder_ms=0, reference=None)
    pipeline = build_pipeline(collector, Selection(types), settings)
    intake = LiveIntake(pipeline, "table", DTYPES, collector, lambda: None, Lock(), -1)
    if refusal := intake.push(ticks):
        count, row, fault = refusal
        tick = f"{ticks['symbol'][row].decode(errors='replace')} with seq {ticks['seq'][row]}"
        raise FeedError(f"{count:,} of the ticks cannot be used, first that of {tick}: {fault}")
    pipeline.finish()
    made = {batch.type: batch.records for batch in by_type(stretches_of(collector))}
    summary = pipeline.summary()
    parts = (made.get(name, np.empty(0, DTYPES[name])) for name in ("tick", "event"))
    return Checked(next(parts), next(parts), summary["channels"]), summary["repeated_ticks"]


def _keys_of(counters: list[bytes]) -> Int64s:
    """Twice each channel's number, and 1 more in Shenzhen; -1 for what names no channel."""
    names = (re.fullmatch(rb"(sse|szse)\.(?:tick\.)?([0-9]+)", counter) for counter in counters)
    return np.array([2 * int(name[2]) + (name[1] == b"szse") if name else -1 for name in names], np.int64)


def _with_broken_stories(ticks: Records, channels: Int64s, is_asked: Mask) -> Int64s:
    """The channels that cancel an order which they never added, or in Shenzhen fill one."""
    is_add, is_cancel, is_trade = (is_asked & (ticks["action"] == code) for code in (b"A", b"C", b"T"))
    orders = np.concatenate([ticks[name] for name in ("bid_id", "ask_id")]) % (1 << _ID_BITS)
    keys = np.tile(channels, 2) << _ID_BITS | orders
    named = keys[np.tile(is_cancel | (is_trade & (channels % 2 == 1)), 2) & (orders != 0)]
    return np.unique(named[~np.isin(named, keys[np.tile(is_add, 2)])] >> _ID_BITS)


def _without_withdrawn_flags(ticks: Records, channels: Int64s, gaps: Records) -> Records:
    """Flags at all the holes that look like loss at first were withdrawn by an event that we lack."""
    if not (ticks["flags"] & _AFTER_GAP).any():
        return ticks
    ends = _keys_of(gaps["counter"].tolist()) << _ID_BITS | gaps["last"] + 1
    follows = np.isin(channels << _ID_BITS | ticks["seq"], ends)
    if (ticks["flags"][follows] & _AFTER_GAP).all():
        ticks = ticks.copy()
        ticks["flags"][follows] &= ~_AFTER_GAP
    return ticks


def _suspicion(ticks: Records, channels: Int64s, key: int) -> Records:
    """That the channel lacks ticks, which may be any from its first on."""
    first = ticks[(channels == key).argmax()]
    counter = f"{'szse' if key % 2 else 'sse.tick'}.{key // 2}"
    detail = "ticks name orders that the table lacks, and its numbers cannot show where"
    seq = first["seq"]
    return np.array(
        [(first["ts_recv"], 0, seq, seq, 1, "suspect", "exchange", "table", counter, detail)], _EVENT
    )


def _joined(given: Records, found: list[Records]) -> Records:
    """The given events, and the news among those found."""

    def subjects(events: Records) -> list[tuple[object, ...]]:
        kinds = np.where(np.isin(events["kind"], _HOLES), b"gap", events["kind"])
        parts = (kinds, _keys_of(events["counter"].tolist()), events["first"], events["last"])
        return list(zip(*(part.tolist() for part in parts), strict=True))

    told, events = set(subjects(given)), np.concatenate(found)
    if not len(news := events[np.array([subject not in told for subject in subjects(events)], bool)]):
        return in_time_order(given)
    events = np.concatenate([given, news])
    return events[events["ts_recv"].argsort(kind="stable")]
