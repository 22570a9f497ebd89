"""Puts the rows of a table, however it was sorted, in the order in which a receiver would have had them."""

import numpy as np

from fpgafeed.market.clocks import BEIJING_NS, DAY_NS, SECOND_NS, Int64s
from fpgafeed.records.event import Flag
from fpgafeed.records.layout import Mask, Records

_OUT_OF_TURN = np.uint32(Flag.LATE | Flag.STRAY)


def in_time_order(records: Records) -> Records:
    """For any type but `tick`. Rows that are in order are not copied."""
    times = records["ts_recv"]
    index = records["index"] if "index" in (records.dtype.names or ()) else np.zeros(len(records), np.int64)
    if _is_in_time(times) and (np.diff(index) >= 0).all():
        return records
    return records[np.lexsort((index, times))]


def in_channel_order(ticks: Records) -> Records:
    """Each channel's by `seq`, and the channels merged by time. Ticks that are in order are not copied."""
    seq, times = np.ascontiguousarray(ticks["seq"]), np.ascontiguousarray(ticks["ts_recv"])
    series = _series(ticks, seq, times)
    numbers = np.where(seq > 0, seq, times)
    order = series.argsort(kind="stable")
    in_turn = order[(ticks["flags"] & _OUT_OF_TURN == 0)[order]]
    if _is_in_time(times) and not ((np.diff(numbers[in_turn]) < 0) & (np.diff(series[in_turn]) == 0)).any():
        return ticks
    order = np.lexsort((times, numbers, series))
    # No tick can have come before those that it follows, though Shanghai stamps an auction's orders so.
    came = times[order]
    for part in np.split(came, np.flatnonzero(np.diff(series[order])) + 1):
        np.maximum.accumulate(part, out=part)
    ticks = ticks[order[came.argsort(kind="stable")]]
    ticks["flags"] &= ~_OUT_OF_TURN
    return ticks


def numbered(ticks: Records, depths: Records) -> tuple[Records, Records]:
    """With an `index` that merges them. Theirs is kept if it does that already."""
    indexes = [np.ascontiguousarray(each["index"]) for each in (ticks, depths)]
    times = np.concatenate([np.maximum.accumulate(each["ts_recv"]) for each in (ticks, depths)])
    if all((np.diff(index, prepend=-1) > 0).all() for index in indexes):
        order = (both := np.concatenate(indexes)).argsort(kind="stable")
        if np.diff(both[order]).all() and _is_in_time(times[order]):
            return ticks, depths
    places = np.empty(len(times), np.int64)
    places[times.argsort(kind="stable")] = np.arange(len(times))
    ticks, depths = ticks.copy(), depths.copy()
    ticks["index"], depths["index"] = places[: len(ticks)], places[len(ticks) :]
    return ticks, depths


def in_shenzhen(ticks: Records) -> Mask:
    """Which are of that exchange."""
    is_there: Mask = (ticks["symbol"].astype("S9").view(np.uint8)[8::9]) == ord("Z")
    return is_there


def _series(ticks: Records, seq: Int64s, times: Int64s) -> Int64s:
    """A number for each set of ticks that count up together: one day of a channel, or else of a symbol."""
    letters = ticks["symbol"].astype("S16").view(np.uint8).reshape(-1, 16)
    # Shanghai's bonds have channels of their own, with the same numbers.
    platform = np.where(in_shenzhen(ticks), 2, letters[:, 0] <= ord("2"))
    keys = ticks["channel"].astype(np.int64)
    if (is_loose := (keys == 0) | (seq <= 0)).any():
        codes = np.unique(letters.view(np.int64)[is_loose, 0], return_inverse=True)[1]
        keys[is_loose] = (1 << 32) + 2 * codes + (seq[is_loose] > 0)
    stamps = np.where(ticks["ts_event"] > 0, ticks["ts_event"], times)
    keys += ((stamps + BEIJING_NS) // DAY_NS * 4 + platform) << 34
    distinct = np.unique(keys)
    return distinct.searchsorted(keys).astype(np.int16 if len(distinct) < 1 << 15 else np.int64)


def _is_in_time(times: Int64s) -> bool:
    """A record that waited for its turn stands a little behind later ones."""
    return bool((np.maximum.accumulate(times) - times <= SECOND_NS).all())
