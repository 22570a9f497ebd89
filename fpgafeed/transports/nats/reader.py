"""Fetches a stream's messages, in order, on a thread of its own."""

import asyncio
import json
import threading
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass
from queue import SimpleQueue

from nats.js.api import DeliverPolicy, StreamInfo
from nats.js.errors import KeyNotFoundError
from nats.js.kv import KeyValue

from fpgafeed.errors import FeedError, warn
from fpgafeed.transports.nats.messages import Malformed, Message, unpack
from fpgafeed.transports.nats.place import Place
from fpgafeed.transports.nats.server import (
    ANSWER_S,
    RETRY_S,
    TRANSIENT,
    NotYet,
    Server,
    describe,
    end_task,
    stream_id,
)
from fpgafeed.transports.nats.start import Start, starting_place, ticks_passed_ns
from fpgafeed.transports.nats.url import StreamUrl
from fpgafeed.transports.nats.writer import STORING

FETCH_AT_ONCE = 32
FETCH_S = 1.0
SILENCE_S = 3
SAVE_S = 1.0
_IDLE = "408"


@dataclass(frozen=True)
class Delivery:
    """A message, and its place in the stream of that id."""

    stream: str
    seq: int
    data: bytes | None  # None says only that the stream now begins at `seq`


class StreamReader:
    """`arrivals` gets each `Delivery`, False when the relay falls silent and True after, or an error."""

    def __init__(self, url: StreamUrl, start: Start, consumer: str | None, timeout: float | None) -> None:
        self.arrivals: SimpleQueue[Delivery | bool | Exception] = SimpleQueue()
        self.finished: Place | None = None  # the owner's word on what to save
        self.newest: Message | None = None  # when we began
        self.ticks_passed_ns: int | None = None  # a time on the day of those before our start
        self._url, self._start, self._consumer, self._timeout = url, start, consumer, timeout
        self._saved: Place | None = None
        self._save_failure: str | None = None
        self._quiet_s = 0
        self._closing: Future[None] = Future()
        opened: Future[Place] = Future()
        self._thread = threading.Thread(
            target=lambda: asyncio.run(self._run(opened)), name="fpgafeed-nats", daemon=True
        )
        self._thread.start()
        try:
            self.place = opened.result()
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        if not self._closing.done():
            self._closing.set_result(None)
        if self._thread is not threading.current_thread():  # the garbage collector may run there
            self._thread.join()
        if self._save_failure:
            warn(
                f"could not save the place of {self._consumer} in {self._url}: {self._save_failure}; "
                "it will get some records again",
                stacklevel=1,
            )

    async def _run(self, opened: Future[Place]) -> None:
        self._server = Server(self._url, self._timeout)
        working = asyncio.create_task(self._work(opened))
        await asyncio.wrap_future(self._closing)
        await end_task(working)
        await self._save()
        await self._server.close()

    async def _work(self, opened: Future[Place]) -> None:
        try:
            await self._server.connect("consumer")
            name = self._consumer
            if name and not await self._server.claim(self._url.presence(name)):
                raise FeedError(f"the consumer {name} is reading {self._url} already; choose another name")
            place = await self._server.persist(self._find_place)
            self._stream, self._next_seq = place.stream, place.seq
            opened.set_result(place)
            await asyncio.gather(self._follow(), self._watch(), self._keep_saving())
        except Exception as error:
            if opened.done():
                self.arrivals.put(error)
            else:
                opened.set_exception(error)

    async def _find_place(self) -> Place:
        info = await self._info()
        with suppress(Malformed):
            if info.state.messages:
                self.newest = unpack(await self._server.stored(info.state.last_seq) or b"")
        if not self._consumer:
            return await self._begin(info)
        self._bucket: KeyValue = await self._server.streams.key_value(self._url.bucket)
        with suppress(KeyNotFoundError):
            saved = (await self._bucket.get(self._consumer)).value or b""
            return Place.from_json(saved, f"{self._consumer} in {self._url}")
        place = await self._begin(info)
        await self._bucket.put(self._consumer, place.to_json())
        return place

    async def _begin(self, info: StreamInfo) -> Place:
        place = await starting_place(self._server, info, self._start, self.newest)
        self.ticks_passed_ns = await ticks_passed_ns(self._server, info, place)
        return place

    async def _info(self) -> StreamInfo:
        if (info := await self._server.stream_info()) is None:
            raise NotYet(f"there is no such stream; start it with `fpgafeed relay FROM {self._url}`")
        return info

    async def _follow(self) -> None:
        while True:
            try:
                await self._look_at_stream()
                await self._fetch()
            except TRANSIENT:
                self._server.check_admission()
                await asyncio.sleep(RETRY_S)

    async def _look_at_stream(self) -> None:
        info = await self._info()
        if stream_id(info) not in (self._stream, ""):
            self._stream, self._next_seq = stream_id(info), 1
            self.arrivals.put(Delivery(self._stream, 1, None))
        if info.state.first_seq > self._next_seq:
            self._next_seq = info.state.first_seq
            self.arrivals.put(Delivery(self._stream, self._next_seq, None))

    async def _fetch(self) -> None:
        """Until anything is amiss. The server's cursor holds nothing of value, so we then make a new one."""
        server, delivered = self._server, 0
        cursor = await server.open_cursor(
            deliver_policy=DeliverPolicy.BY_START_SEQUENCE, opt_start_seq=self._next_seq
        )
        subject = f"$JS.API.CONSUMER.MSG.NEXT.{self._url.name}.{cursor.name}"
        request = json.dumps({"batch": FETCH_AT_ONCE, "expires": round(FETCH_S * 1e9)}).encode()
        inbox = await server.client.subscribe(server.client.new_inbox())
        try:
            while True:
                while self.arrivals.qsize() > FETCH_AT_ONCE:
                    self._hear()
                    await asyncio.sleep(0.002)
                await server.client.publish(subject, request, inbox.subject)
                before = delivered
                while delivered < before + FETCH_AT_ONCE:
                    message = await inbox.next_msg(FETCH_S + ANSWER_S)
                    if not message.reply:
                        if (message.headers or {}).get("Status") != _IDLE:
                            raise NotYet("the cursor is gone")
                        break
                    numbers, delivered = message.metadata.sequence, delivered + 1
                    if numbers.consumer != delivered:
                        raise NotYet("a message was dropped on the way")
                    self._take(numbers.stream, message.data)
                if delivered == before:
                    await self._check_idle_stream()
        finally:
            with suppress(*TRANSIENT):
                await inbox.unsubscribe()

    def _take(self, seq: int, data: bytes) -> None:
        if seq >= self._next_seq:  # a replica that lags starts a cursor early
            self._hear()
            self._next_seq = seq + 1
            self.arrivals.put(Delivery(self._stream, seq, data))

    async def _check_idle_stream(self) -> None:
        await self._look_at_stream()
        if await self._server.ask(self._url.presence()) == STORING:
            self._hear()

    def _hear(self) -> None:
        if self._quiet_s > SILENCE_S:
            self.arrivals.put(True)
        self._quiet_s = 0

    async def _watch(self) -> None:
        """Counts its own turns, so that a pause of this process is not taken for silence."""
        while True:
            await asyncio.sleep(1)
            self._quiet_s += 1
            if self._quiet_s == SILENCE_S + 1:
                self.arrivals.put(False)

    async def _keep_saving(self) -> None:
        while self._consumer:
            await asyncio.sleep(SAVE_S)
            await self._save()

    async def _save(self) -> None:
        place = self.finished
        if self._consumer and place is not None and place != self._saved:
            try:
                await self._bucket.put(self._consumer, place.to_json())
                self._saved, self._save_failure = place, None
            except TRANSIENT as error:
                self._save_failure = describe(error)
