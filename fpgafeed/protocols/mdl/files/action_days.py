"""The day of a futures message. A folder holds a trading day, whose night session came days before."""

from functools import cache

import numpy as np

from fpgafeed.market.clocks import Int64s, date_of, to_days
from fpgafeed.protocols.mdl.files.messages import Messages
from fpgafeed.protocols.mdl.layouts import MESSAGES
from fpgafeed.protocols.mdl.layouts.message import Message
from fpgafeed.protocols.mdl.layouts.notation import wire_size
from fpgafeed.protocols.mdl.wire import HEAD

_LOCAL_TIME_AT = 11  # in the head
_FURTHEST_DAYS = 14  # over the longest holiday. One corrupt date must not carry the clock away
_HOUR = 10**7  # of HHMMSSmmm
_NIGHT_STARTS, _NIGHT_ENDS = 20 * _HOUR, 3 * _HOUR


def has_action_day(message: Message) -> bool:
    """Whether it says on which day it happened."""
    return (message.service << 16 | message.message_id) in _places()


def date_by_action_day(messages: Messages, date: int) -> set[str]:
    """Set the `date` of the rows that have an ActionDay, in the files of `date`. Returns what to warn of."""
    rows, doubts = messages.rows, set[str]()
    types = rows["type"]
    if types.max() < min(_places()):
        return doubts
    for code in _places().keys() & np.unique(types).tolist():
        market, places = _places()[code]
        chosen = np.flatnonzero((types == code) & (rows["size"] >= max(places) + 4))
        received, action_day, trading_day, time = (
            messages.values(rows["start"][chosen] + place, "<u4").astype(np.int64) for place in places
        )
        days, is_date = to_days(action_day)
        if (is_far := is_date & (np.abs(days - to_days(np.array([date]))[0]) > _FURTHEST_DAYS)).any():
            doubts.add(
                f"an ActionDay is over {_FURTHEST_DAYS} days from {date}, so that date is taken for it"
            )
            is_date &= ~is_far
        if market == "DCE":  # at night, Dalian gives the trading day in both fields
            is_night = (time >= _NIGHT_STARTS) & (time < 24 * _HOUR) | (time > 0) & (time < _NIGHT_ENDS)
            is_early = is_date & is_night & (action_day == trading_day)
            days = np.where(is_early, _weekday_before(days) + (time < _NIGHT_ENDS), days)
            if is_early.any():
                doubts.add("ActionDay is the trading day, so its night is put on the weekday before")
        # Midnight may fall between the exchange's stamp and the vendor's.
        is_timed = (time < 24 * _HOUR) & (received < 24 * _HOUR)
        days += is_timed & (time - received > 12 * _HOUR)
        days -= is_timed & (received - time > 23 * _HOUR)
        rows["date"][chosen[is_date]] = date_of(days[is_date])
    return doubts


def _weekday_before(days: Int64s) -> Int64s:
    """No night session is held before a holiday, so only weekends need skipping."""
    return np.busday_offset(days.astype("M8[D]"), -1, roll="forward").astype(np.int64)


@cache
def _places() -> dict[int, tuple[str, tuple[int, ...]]]:
    """By `type`: the market, and the offsets of LocalTime, ActionDay, TradDay and the message's own time."""
    found = {}
    for message in MESSAGES.values():
        members = message.members
        days = [
            next((n for n, member in enumerate(members) if member.name in names), None)
            for names in (("action_day", "update_date"), ("trad_day", "clearing_date"))
        ]
        time = next((n for n, member in enumerate(members) if member.kind == "time"), None)
        if None not in (numbers := (*days, time)):
            places = (HEAD.itemsize + wire_size(members[:number]) for number in numbers)
            found[message.service << 16 | message.message_id] = message.market, (_LOCAL_TIME_AT, *places)
    return found
