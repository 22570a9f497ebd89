"""Where in a stream a consumer begins, when it has no saved place."""

import time
from dataclasses import dataclass
from datetime import UTC, datetime

from nats.js.api import DeliverPolicy, StreamInfo

from fpgafeed.transports.nats.messages import Message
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
    totals = newest.earlier | {name: first + len(records) for name, first, records in newest.frames}
    return Place(stream, state.last_seq + 1, newest.relay, totals)


async def _first_stored_after(server: Server, seconds: float) -> int:
    moment = datetime.fromtimestamp(max(seconds, 1), UTC)
    cursor = await server.open_cursor(deliver_policy=DeliverPolicy.BY_START_TIME, opt_start_time=moment)
    if cursor.delivered is None:
        raise NotYet("the server did not say where that time is")
    return cursor.delivered.stream_seq + 1
