"""Stores messages in a stream, each once and in order, whatever happens to the servers meanwhile.

Each message names the sequence number that it must follow, and the server refuses it anywhere else. So a
retry can neither repeat a message nor overtake one, however late it comes.
"""

import asyncio
import json
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress

from nats.js.api import Header, StreamInfo

from fpgafeed.errors import FeedError
from fpgafeed.transports.nats.retention import Retention
from fpgafeed.transports.nats.server import ANSWER_S, RETRY_S, TRANSIENT, NotYet, Server, describe, stream_id
from fpgafeed.transports.nats.stream import ensure_stream

LARGEST_MESSAGE = 2**20
HEADERS_SIZE = 256
IN_FLIGHT = 8
STORING = b"storing"  # the relay's answer while all is well
# A new leader may lag for a moment; a stream that stays shorter than we left it has lost messages.
ROLLBACK_S = 5.0


class StreamWriter:
    """`append` queues a message, and `run` stores the queue."""

    def __init__(self, server: Server, retention: Retention, say: Callable[[str], None]) -> None:
        self.waiting: deque[bytes] = deque()  # not yet acknowledged
        self.waiting_bytes = 0
        self._added = asyncio.Event()
        self.acknowledged = asyncio.Event()
        self.limit = 0
        self.messages = self.bytes = self.retries = 0
        self.trouble: str | None = None
        self._server, self._retention, self._say = server, retention, say
        self._stream = ""
        self._last_seq = 0
        self._shorter_since: float | None = None

    async def open(self) -> None:
        server = self._server
        if not await server.claim(server.url.presence(), lambda: b"stuck" if self.trouble else STORING):
            raise FeedError(f"another relay is writing to {server.url}; stop it, or choose another name")
        info = await server.persist(lambda: ensure_stream(server, self._retention))
        self._follow(info)
        # A small stream should expire in small steps.
        sizes = (server.client.max_payload, info.config.max_msg_size, (info.config.max_bytes or 0) // 8)
        self.limit = min(LARGEST_MESSAGE, *(size - HEADERS_SIZE for size in sizes if size and size > 0))

    def append(self, message: bytes) -> None:
        self.waiting.append(message)
        self.waiting_bytes += len(message)
        self._added.set()

    async def run(self) -> None:
        """Until it is cancelled."""
        while True:
            try:
                if self.trouble:
                    await self._find_our_place()
                await self._send()
            except TRANSIENT as error:
                self._server.check_admission()
                if not self.trouble:
                    self._say(f"cannot store in {self._server.url}: {describe(error)}; trying again")
                self.trouble = describe(error)
                self.retries += 1
                await asyncio.sleep(RETRY_S)

    async def _send(self) -> None:
        client, sent = self._server.client, 0
        replies = await client.subscribe(client.new_inbox())
        try:
            while True:
                while sent < min(len(self.waiting), IN_FLIGHT):
                    if not client.is_connected:
                        raise NotYet("the connection is lost")
                    headers = self._headers(self._last_seq + sent)
                    await client.publish(
                        self._server.url.subject, self.waiting[sent], replies.subject, headers
                    )
                    sent += 1
                if sent:
                    self._check(json.loads((await replies.next_msg(ANSWER_S)).data or b"{}"))
                    self._drop_stored(1)
                    sent -= 1
                    continue
                self._added.clear()
                await self._added.wait()
        finally:
            with suppress(*TRANSIENT):
                await replies.unsubscribe()

    def _headers(self, follows: int) -> dict[str, str]:
        headers = {Header.EXPECTED_LAST_SEQUENCE.value: str(follows)}
        if not follows:  # older servers do not check a 0
            headers[Header.MSG_ID.value] = "first"
        return headers

    def _check(self, reply: dict[str, object]) -> None:
        if isinstance(error := reply.get("error"), dict):
            raise NotYet(error.get("description"))
        if reply.get("seq") != self._last_seq + 1 or reply.get("duplicate"):
            raise NotYet("the stream has no leader" if not reply else "an acknowledgement is missing")

    def _drop_stored(self, count: int) -> None:
        size = sum(len(self.waiting.popleft()) for _ in range(count))
        self.waiting_bytes -= size
        self.bytes += size
        self.messages += count
        self._last_seq += count
        self.acknowledged.set()
        if self.trouble:
            self.trouble = None
            self._say(f"storing in {self._server.url} again")

    async def _find_our_place(self) -> None:
        """After a failure, some of the messages in flight may have been stored."""
        server = self._server
        info = await server.stream_info() or await ensure_stream(server, self._retention)
        ahead = info.state.last_seq - self._last_seq
        self._shorter_since = (self._shorter_since or time.monotonic()) if ahead < 0 else None
        if stream_id(info) not in (self._stream, ""):
            self._say(f"{server.url} was deleted; going on in a new stream")
            self._follow(info)
        elif self._shorter_since:
            if time.monotonic() - self._shorter_since < ROLLBACK_S:
                raise NotYet("the stream is shorter than it was")
            self._say(f"{server.url} has lost messages that it had acknowledged; consumers will get a gap")
            self._follow(info)
        elif ahead:
            last = await server.stored(info.state.last_seq)
            if ahead > len(self.waiting) or last not in (self.waiting[ahead - 1], None):
                raise FeedError(f"another program is writing to {server.url}; stop it, and start again")
            self._drop_stored(ahead)

    def _follow(self, info: StreamInfo) -> None:
        self._stream, self._last_seq, self._shorter_since = stream_id(info), info.state.last_seq, None
