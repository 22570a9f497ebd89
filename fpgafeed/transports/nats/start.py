"""Where in a stream a consumer begins, when it has no saved place."""

import time
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime

from nats.js.api import DeliverPolicy, StreamInfo

from fpgafeed.market.clocks import midnight_before
from fpgafeed.transports.nats.messages import Malformed, Message, unpack
from fpgafeed.transports.nats.place import Place
from fpgafeed.transports.nats.server import NotYet, Server, stream_id

# A stream is searched by the server's clock, and records are chosen by the handler's.
CLOCK_MARGIN_S = 10


@dataclass(frozen=True)
class Start:
    """By default, from now."""

    first: bool = False
    time_ns: int | None = None


async def starting_place(server: Server, info: StreamInfo, start: Start, newest: Message | None) -> Place:
    """`newest` is the stream's last message, if it has one of ours."""
    stream, state = stream_id(info), info.state
    if start.first:
        return Place(stream, 1)
    if start.time_ns is not None:
        seconds, seq = start.time_ns / 1e9, 1
        # If the oldest message left is later, those that have expired are reported.
        if seconds > time.time() or await _first_stored_after(server, seconds) > state.first_seq:
            seq = await _first_stored_after(server, seconds - CLOCK_MARGIN_S)
        return Place(stream, seq, joining=True, not_before_ns=start.time_ns)
    if newest is None:
        return Place(stream, state.last_seq + 1, joining=True)
    return Place(stream, state.last_seq + 1, newest.relay, _totals(newest))


async def ticks_passed_ns(server: Server, info: StreamInfo, place: Place) -> int | None:
    """The midnight of a starting place's day, if the messages from then up to it have ticks."""
    if place.seq <= info.state.first_seq or not info.state.messages:
        return None
    midnight_ns = midnight_before(min(place.not_before_ns or time.time_ns(), time.time_ns()))
    first_seq = await _first_stored_after(server, midnight_ns / 1e9)
    with suppress(Malformed):
        if first_seq < place.seq:
            first, last = [unpack(await server.stored(seq) or b"") for seq in (first_seq, place.seq - 1)]
            before = first.earlier.get("tick", 0) if first.relay == last.relay else 0
            return midnight_ns if _totals(last).get("tick", 0) > before else None
    return None


def _totals(message: Message) -> dict[str, int]:
    return message.earlier | {name: first + len(records) for name, first, records in message.frames}


async def _first_stored_after(server: Server, seconds: float) -> int:
    moment = datetime.fromtimestamp(max(seconds, 1), UTC)
    cursor = await server.open_cursor(deliver_policy=DeliverPolicy.BY_START_TIME, opt_start_time=moment)
    if cursor.delivered is None:
        raise NotYet("the server did not say where that time is")
    return cursor.delivered.stream_seq + 1
