"""MDL's `Client`. A thread of its own logs on; the receiving thread reads and decodes."""

import os
import random
import shlex
import signal
import socket
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, suppress

from _fpgafeed.mdl import MdlInflow
from _fpgafeed.pipeline import Pipeline
from fpgafeed.errors import FeedError, warn
from fpgafeed.protocols.interface import Diagnosis, TokenFile, Types
from fpgafeed.protocols.mdl.client import system
from fpgafeed.protocols.mdl.client.logon import Connection, read_token
from fpgafeed.protocols.mdl.client.subscriptions import OPTIONAL, Subscriptions, subscriptions
from fpgafeed.protocols.mdl.client.url import TOKEN_VARIABLE, MdlFeed, MessageId, type_name

MISSED_HEARTBEATS = 3
FIRST_RETRY_S, LONGEST_RETRY_S = 0.1, 10.0
SETTLED_AFTER_S = 30.0  # a connection that lasted this long starts the back-off afresh
CLOSE_WITHIN_S = 0.5

Refusals = dict[MessageId, int]


def carried_types(feed: MdlFeed) -> list[str]:
    """The types of the messages that are asked for where none is named."""
    return list(map(type_name, subscriptions(feed, None).messages))


def check_feed(feed: MdlFeed, types: Types, token_file: TokenFile) -> None:
    """Raises for a bad token, or for types that the feed cannot give."""
    read_token(token_file)
    subscriptions(feed, types)


def diagnose(feed: MdlFeed, token_file: TokenFile, connects: bool) -> Iterator[Diagnosis]:
    """Checks the token and, if it `connects`, that the server accepts it."""
    try:
        token = read_token(token_file)
    except FeedError as error:
        yield "fault", str(error), None
        return
    if not token:
        yield "warning", f"there is no token; set {TOKEN_VARIABLE} or --mdl-token-file", None
    elif token_file and os.stat(token_file).st_mode & 0o004:
        yield "warning", "every user can read the token file", f"chmod o= {shlex.quote(str(token_file))}"
    if not connects:  # a logon may use up the account's one connection
        yield "ok", f"{feed} was not contacted; --seconds also tries a logon", None
        return
    try:
        connection, granted, refused = log_on(feed, token, subscriptions(feed, None))
    except FeedError as error:
        yield "fault", f"{feed}: {error}", None
        return
    connection.socket.close()
    yield "ok", f"{feed} accepts {', '.join(map(type_name, granted))}", None
    for message, code in refused.items():
        yield "warning", f"{feed} refuses {type_name(message)}: {system.explain(code)}", None


def open_feed(
    feed: MdlFeed,
    pipeline: Pipeline,
    types: Types,
    token_file: TokenFile,
    cleanup: ExitStack,
    *,
    must_connect: bool = True,
) -> MdlInflow:
    """For `Receiver.add_inflow`. It moves its pipeline's clock, but does not flush the sink.

    Unless `must_connect`, a failure of the first logon is a warning and an event, and it keeps trying.
    The receiver must have stopped before `cleanup` gets here.
    """
    wanted, token = subscriptions(feed, types), read_token(token_file)
    inflow = MdlInflow(pipeline, str(feed), round(MISSED_HEARTBEATS * feed.heartbeat_s * 1e9))
    reconnector = _Reconnector(feed, token, wanted, inflow)
    try:
        if refused := reconnector.connect():
            listed = "; ".join(f"{type_name(m)}: {system.explain(code)}" for m, code in refused.items())
            warn(f"{feed} goes on without {listed}")
    except FeedError as error:
        if must_connect:
            raise FeedError(f"{feed}: {error}") from None
        warn(f"{feed}: {error}. Trying again in the background")
        reconnector.complain(error)
    reconnector.start()
    cleanup.callback(reconnector.close)
    return inflow


def log_on(
    feed: MdlFeed, token: bytes, wanted: Subscriptions
) -> tuple[Connection, list[MessageId], Refusals]:
    """Returns what was granted, and the refusals that it can do without."""
    asked, refused = list(wanted.messages), Refusals()
    while True:
        connection = Connection(feed, token)
        with ExitStack() as on_failure:
            on_failure.callback(connection.socket.close)
            code, statuses = connection.log_on(asked)
            failed = {message: statuses[message] for message in asked if statuses.get(message)}
            if code == system.BAD_MESSAGE and not failed:
                failed = {message: code for message in asked if message in OPTIONAL - wanted.required}
            if code and (code == system.BAD_PASSWORD or len(failed) in (0, len(asked))):
                raise FeedError(f"logon refused: {system.explain(code)}")
            refused |= failed
            kept = wanted.without(refused)
            if vital := [m for m in refused if m in wanted.required] or ([] if kept else list(refused)):
                raise FeedError(f"{type_name(vital[0])} was refused: {system.explain(refused[vital[0]])}")
            # Otherwise the server has turned all of it down, or would send half of a sequence.
            if not code and len(kept) == len(asked) - len(failed):
                connection.show_mac()
                on_failure.pop_all()
                return connection, kept, {m: status for m, status in refused.items() if m not in OPTIONAL}
            asked = kept


class _Reconnector(threading.Thread):
    """Sleeps while the inflow has a connection, and makes a new one when it has none."""

    def __init__(self, feed: MdlFeed, token: bytes, wanted: Subscriptions, inflow: MdlInflow) -> None:
        super().__init__(name="fpgafeed-mdl", daemon=True)
        self._feed, self._token, self._wanted, self._inflow = feed, token, wanted, inflow
        self._connection: Connection | None = None
        self._closing = threading.Event()
        self._complaint = ""

    def connect(self) -> Refusals:
        self._connection, granted, refused = log_on(self._feed, self._token, self._wanted)
        self._complaint = ""
        for message, code in refused.items():
            self._inflow.tell("refused", type_name(message), system.explain(code))
        self._inflow.offer(
            self._connection.socket.fileno(), self._connection.unread, list(map(type_name, granted))
        )
        return refused

    def complain(self, error: FeedError) -> None:
        if str(error) != self._complaint:
            self._complaint = str(error)
            self._inflow.tell("disconnected", "", self._complaint)

    def run(self) -> None:
        signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT, signal.SIGTERM})
        pause_s = FIRST_RETRY_S
        while True:
            if self._connection:
                began_s = time.monotonic()
                self._inflow.await_release()
                with suppress(OSError):  # or a forked child's copy would keep us logged on
                    self._connection.socket.shutdown(socket.SHUT_RDWR)
                self._connection.socket.close()
                self._connection = None
                if time.monotonic() - began_s >= SETTLED_AFTER_S:
                    pause_s = FIRST_RETRY_S
            # Spread out, so that clients that were cut off together do not return together.
            if self._closing.wait(pause_s * random.uniform(0.75, 1)):
                return
            pause_s = min(2 * pause_s, LONGEST_RETRY_S)
            try:
                self.connect()
            except FeedError as error:
                self.complain(error)

    def close(self) -> None:
        """A logon that is under way is not waited for: it ends by its own timeout."""
        self._closing.set()
        self._inflow.close()
        if threading.current_thread() is not self:  # the garbage collector may run on any thread
            self.join(CLOSE_WITHIN_S)
