"""A connection to a NATS server or cluster, and the questions that both ends ask of it."""

import asyncio
import re
import ssl
import time
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import Any, TypeVar

import nats.errors
from nats.aio.client import Client
from nats.aio.msg import Msg
from nats.js.api import AckPolicy, ConsumerConfig, ConsumerInfo, StreamInfo
from nats.js.errors import NotFoundError

from fpgafeed.errors import FeedError
from fpgafeed.text import printable
from fpgafeed.transports.nats.url import PASSWORD_VARIABLE, StreamUrl

ANSWER_S = 2.0
RETRY_S = 0.1
IDLE_CURSOR_S = 10.0
# What a lost connection, a restarting server or an election can raise.
TRANSIENT = (nats.errors.Error, OSError)

_Result = TypeVar("_Result")


class NotYet(nats.errors.Error):
    """Worth trying again, like the client's own errors."""


class Server:
    """It reconnects by itself for as long as it is open."""

    def __init__(self, url: StreamUrl, timeout: float | None) -> None:
        """`timeout` bounds `connect` and `persist` together."""
        self.url, self._timeout, self._started = url, timeout, time.monotonic()
        self.client = Client()
        self.streams = self.client.jetstream(timeout=ANSWER_S)
        self._error: Exception | None = None

    async def connect(self, role: str) -> None:
        connecting = asyncio.create_task(
            self.client.connect(
                [f"nats://{server}" for server in self.url.servers],
                name=f"fpgafeed {role}",
                error_cb=self._note,
                max_reconnect_attempts=-1,
                reconnect_time_wait=RETRY_S,  # type: ignore[arg-type]
                ping_interval=5,  # so that a host that dies without a word is left within seconds
                **self.url.client_options(),
            )
        )
        try:
            while not (await asyncio.wait([connecting], timeout=RETRY_S / 5))[0]:
                self.check_admission()
                if self._is_late():
                    raise FeedError(
                        f"no NATS server answered at {self.url} within {self._timeout:g} s "
                        f"({describe(self._error)}); check the address, or start one with "
                        "`nats-server -js --store_dir FOLDER`"
                    )
            connecting.result()
        except FeedError:
            raise
        except Exception as error:  # such as nkeys' own, for a file that holds no key
            raise FeedError(
                f"cannot log in to {self.url} ({type(error).__name__}); check the creds or nkey file"
            ) from None
        finally:
            await end_task(connecting)

    async def close(self) -> None:
        with suppress(*TRANSIENT):
            await asyncio.wait_for(self.client.close(), ANSWER_S)

    def check_admission(self) -> None:
        """Raises for a refusal that trying again will not cure."""
        error = self.client.last_error if self.client.is_closed else self._error
        said = describe(error)
        if isinstance(error, ssl.SSLError | nats.errors.SecureConnWantedError):
            fix = "check tls_ca, tls_cert and tls_key in the URL, and that the server has TLS on"
        elif "permissions violation" in said.lower():
            fix = "grant this user the subjects listed in docs/reference/nats.md"
        elif "authoriz" in said.lower():
            fix = f"give the right user and {PASSWORD_VARIABLE}, token or creds file"
        elif self.client.is_closed:
            fix = "see the server's log"
        else:
            return
        raise FeedError(f"cannot use {self.url}: {said}; {fix}")

    async def persist(self, attempt: Callable[[], Awaitable[_Result]]) -> _Result:
        """Repeats a step of the start until it works, or the time is up."""
        while True:
            try:
                return await attempt()
            except TRANSIENT as error:
                self.check_admission()
                if self._is_late():
                    fix = "" if isinstance(error, NotYet) else "; check that JetStream is on and has a quorum"
                    raise FeedError(
                        f"{self.url} was not ready within {self._timeout:g} s: {describe(error)}{fix}"
                    ) from None
            await asyncio.sleep(RETRY_S)

    async def stream_info(self) -> StreamInfo | None:
        try:
            info = await self.streams.stream_info(self.url.name)
        except NotFoundError:
            return None
        if info.config.subjects != [self.url.subject]:
            raise FeedError(f"{self.url} is another program's stream; choose another name")
        return info

    async def stored(self, seq: int) -> bytes | None:
        """One message, unless it has expired."""
        try:
            return (await self.streams.get_msg(self.url.name, seq)).data or b""
        except NotFoundError:
            return None

    async def open_cursor(self, **start: Any) -> ConsumerInfo:
        """A JetStream consumer that needs no acknowledgements, and that the server drops once it is idle."""
        config = ConsumerConfig(
            ack_policy=AckPolicy.NONE, inactive_threshold=IDLE_CURSOR_S, mem_storage=True, **start
        )
        return await self.streams.add_consumer(self.url.name, config)

    async def ask(self, subject: str) -> bytes | None:
        """The answer of whoever has claimed `subject`."""
        try:
            return (await self.client.request(subject, timeout=ANSWER_S / 2)).data
        except (nats.errors.NoRespondersError, TimeoutError):
            return None

    async def claim(self, subject: str, answer: Callable[[], bytes] = bytes) -> bool:
        """False if another running program has it."""

        async def reply(request: Msg) -> None:
            await self.client.publish(request.reply, answer())

        if await self.ask(subject) is not None:
            return False
        await self.client.subscribe(subject, cb=reply)
        return True

    async def _note(self, error: Exception) -> None:
        self._error = error

    def _is_late(self) -> bool:
        return self._timeout is not None and time.monotonic() - self._started > self._timeout


async def end_task(task: asyncio.Task[None]) -> None:
    """Cancel it, and wait until it has ended."""
    while not task.done():  # the client swallows a cancellation in places
        task.cancel()
        await asyncio.wait([task], timeout=RETRY_S)


def stream_id(info: StreamInfo) -> str:
    """Tells a stream from an earlier one of the same name. Empty if an operator made it."""
    found = re.search(r"fpgafeed ([0-9a-f]{16})", info.config.description or "")
    return found[1] if found else ""


def describe(error: BaseException | None) -> str:
    """A client's error in words that are safe to log."""
    text = getattr(error, "description", None) or str(error or "") or "no answer"
    return printable(text.removeprefix("nats: "))
