"""Which message a CSV header is of, and which column holds each of its fields."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

from fpgafeed.protocols.mdl.layouts import MESSAGES, TYPES
from fpgafeed.protocols.mdl.layouts.message import Message
from fpgafeed.protocols.mdl.layouts.notation import Member
from fpgafeed.records.ticks import QUEUED_ORDERS

# A field, then for an item of a list its rank from 0 and its own field.
Place = tuple[str, int, str]

LOCAL_TIME, SEQ_NO = ("local_time", 0, ""), ("seq_no", 0, "")

# The queues of a snapshot's best levels are in a file of their own, a row for each side.
_QUEUE = f"""s8: security_id side d6: price i8: volume i4: num_orders no_orders image_status no_price_level
    prc_lvl_operator orders[{QUEUED_ORDERS}](i8: order_qty)"""
QUEUES = (
    Message("4.4", "Shanghai order queue", f"time: update_time {_QUEUE}", "SH"),
    Message("6.28", "Shenzhen order queue", f"time: data_time_stamp {_QUEUE}", "SZ"),
)

# Shenzhen's ticks until May 2016, by the columns that they have now.
_OLD_TICKS = {"setno": "channelno", "recno": "applseqnum"}
_OLD_ORDERS = {"orderentrytime": "transacttime", "ordertime": "transacttime"}
_OLD_ORDERS |= {**_OLD_TICKS, "orderkind": "ordtype", "functioncode": "side"}
_OLD_TRADES = {"buyorderrecno": "bidapplseqnum", "sellorderrecno": "offerapplseqnum", "price": "lastpx"}
_OLD_TRADES |= {"tradeqty": "lastqty", "tradetime": "transacttime", "functioncode": "exectype"}
_OLD_TRADES |= {**_OLD_TICKS, "orderkind": ""}
_ADDED_IN_2016 = ("MDStreamID", "SecurityIDSource")

_LEAST_LIKENESS = 0.55
_NAMED = re.compile(r"mdl[_.]([0-9]+)[_.]([0-9]+)", re.IGNORECASE)
_BOND_TICKS = {"6.43", "6.44"}  # they have the columns of the stocks' ticks, and give the same `tick`
_SIDES = (("b", "bid", "buy"), ("s", "ask", "sell", "offer"))
_PRICE = ("price", "px", "orderprice", "bidpx", "offerpx")
_VOLUME = ("volume", "vol", "qty", "size", "ordervol", "orderqty", "bidsize", "offersize")
_ORDERS = ("numorders", "ordernum", "num")
# We have seen the files of these services, so a column that they lack is an error and not a dialect.
_STRICT_SERVICES = (4, 6)


@dataclass(frozen=True)
class Binding:
    """A header's message, and the column of each of its fields."""

    message: Message
    columns: dict[Place, int]
    time_column: int  # LocalTime, or the message's own time where that is missing
    own_time_column: int  # the message's own time, or LocalTime where it has none
    is_old: bool  # Shenzhen's form until May 2016
    absent: tuple[str, ...]  # fields that have no column, and can do without
    unused: tuple[str, ...]  # columns that have no field
    problem: str  # why the rows cannot be read, or empty

    @property
    def type(self) -> str:
        return "order_queue" if self.message in QUEUES else self.message.name


def _key(name: str) -> str:
    return re.sub(r"[\W_]", "", name).lower()


@cache
def _places(declaration: str) -> dict[str, Place]:
    """By every name that a column may have."""
    members = Message("", "", declaration).members
    places = {"localtime": LOCAL_TIME, "seqno": SEQ_NO}
    for member in members:
        for item in (item for item in member.items if item.kind != "list"):
            for stem in _stems(member, item):
                places |= {f"{stem}{n + 1}": (member.name, n, item.name) for n in range(member.capacity)}
    return places | {_key(member.name): (member.name, 0, "") for member in members if member.kind != "list"}


def _stems(member: Member, item: Member) -> Iterator[str]:
    own = _key(item.name)
    yield _key(member.name) + own
    side = _side_of(member)
    if side is None or own.startswith(side[1:]):
        yield own
    for name in next((names for names in (_PRICE, _VOLUME, _ORDERS) if own in names), (own,)) if side else ():
        assert side
        yield from (name + side[0], *(word + name for word in side[1:]))


def _side_of(member: Member) -> tuple[str, ...] | None:
    return next((side for side in _SIDES if member.name.startswith(side[1:])), None)


def _likeness(message: Message, keys: set[str]) -> float:
    fields = {_key(member.name) for member in message.members if member.kind != "list"}
    if len(shared := fields & keys) < 3:
        return 0
    return len(shared) / len(fields | (keys - _places(message.declaration).keys()))


def bind(names: tuple[str, ...], file_name: str) -> Binding | None:
    """The file's name only decides between messages that have the same columns."""
    keys = [_key(name) for name in names]
    if "tsrecv" in keys:  # one of our own exports
        return None
    if is_old := _OLD_TICKS.keys() <= set(keys):
        renamed = _OLD_TRADES if "buyorderrecno" in keys else _OLD_ORDERS
        keys = [renamed.get(key, key) for key in keys]
    named = ".".join(found.groups()) if (found := _NAMED.search(file_name)) else ""
    given = set(filter(None, keys))
    scores = {message: _likeness(message, given) for message in (*map(MESSAGES.__getitem__, TYPES), *QUEUES)}
    if (best := max(scores.values())) < _LEAST_LIKENESS:
        return None
    alike = [message for message, score in scores.items() if score == best]
    alike = [m for m in alike if m.ids == named] or [m for m in alike if m.ids not in _BOND_TICKS]
    message, places = alike[0], _places(alike[0].declaration)
    columns = {places[key]: number for number, key in enumerate(keys) if key in places}
    needed, absent = _missing(message, columns)
    # The vendor added BizIndex to Shanghai's trades on 2021-04-26.
    added_later = ("BizIndex",) if message.ids == "4.18" else _ADDED_IN_2016 if is_old else ()
    needed = [name for name in needed if name not in added_later]
    times = [(member.name, 0, "") for member in message.members if member.kind == "time"]
    time_column = next((columns[place] for place in (LOCAL_TIME, *times) if place in columns), -1)
    own_time_column = next((columns[place] for place in times if place in columns), time_column)
    absent += [_spelt(place[0]) for place in (LOCAL_TIME, SEQ_NO) if place not in columns]
    needed += ["LocalTime"] * (time_column < 0 and not needed)
    problem = ""
    if len(alike) > 1:
        problem = (
            f"these columns fit {', '.join(other.name for other in alike[:8])}; "
            f"put the right one in the file's name, as in mdl_{message.ids.replace('.', '_')}_0.csv"
        )
    elif needed:
        problem = (
            f"no column {', '.join(needed[:5])}, which a file of {message.title} ({message.name}) must have"
        )
    elif twice := [n for n, key in enumerate(keys) if key in places and columns[places[key]] != n]:
        problem = f"column {names[twice[0]]} appears twice; remove one"
    unused = tuple(name for name, key in zip(names, keys, strict=True) if key and key not in places)
    return Binding(message, columns, time_column, own_time_column, is_old, tuple(absent), unused, problem)


def _missing(message: Message, columns: dict[Place, int]) -> tuple[list[str], list[str]]:
    """The columns that must be there and are not, and then those that may be left out."""
    needed, absent = list[str](), list[str]()
    is_tick = any(member.name == "appl_seq_num" for member in message.members)
    for member in message.members:
        if member.kind == "list":
            needed += _missing_levels(message, member, columns)
        elif (member.name, 0, "") not in columns and (member.name != "channel_no" or is_tick):
            is_needed = message.service in _STRICT_SERVICES or member.name == message.code
            (needed if is_needed and member.name != "data_status" else absent).append(_spelt(member.name))
    return needed, absent


def _missing_levels(message: Message, member: Member, columns: dict[Place, int]) -> Iterator[str]:
    side = _side_of(member)
    is_book = bool(side and message.category)
    lists = {other.name for other in message.members if _side_of(other)} if is_book else {member.name}
    ranks = max((rank + 1 for name, rank, item in columns if item and name in lists), default=int(is_book))
    for item in member.items:
        stem = next((names[0] for names in (_PRICE, _VOLUME) if _key(item.name) in names), "")
        if (is_book and stem) or any(place[::2] == (member.name, item.name) for place in columns):
            spelt = _spelt(f"{side[1]}_{stem or item.name}" if side else item.name)
            yield from (f"{spelt}{n + 1}" for n in range(ranks) if (member.name, n, item.name) not in columns)


def _spelt(name: str) -> str:
    return "".join(word.upper() if word in ("id", "md", "bs") else word.title() for word in name.split("_"))
