"""A subscription into a JetStream stream."""

import asyncio
import os
import time
from contextlib import suppress
from typing import Any

from fpgafeed.errors import FeedError
from fpgafeed.tools.relay.job import Job
from fpgafeed.transports.nats.messages import Packer
from fpgafeed.transports.nats.retention import Retention
from fpgafeed.transports.nats.server import Server, end_task
from fpgafeed.transports.nats.url import StreamUrl
from fpgafeed.transports.nats.writer import IN_FLIGHT, LARGEST_MESSAGE, StreamWriter

# Each message costs the server a write and starts with a status, so records gather this long for one.
GATHER_S = 0.005
LONGEST_GATHER_S = 0.05
# The longest wait for each large message, so the source is read at 50 MB a second whatever the server does.
PATIENCE_S = 0.02
WINDOW_BYTES = IN_FLIGHT * LARGEST_MESSAGE
# While the server is slow or away. Past it the relay stops reading, and its source reports the loss.
BUFFER_BYTES = 256 * 2**20


def relay_to_nats(job: Job, url: StreamUrl, retention: Retention, timeout: float | None) -> dict[str, Any]:
    """Store batches until the job stops, and return the counts of what was stored."""
    return asyncio.run(_Relay(job, url, retention, timeout).run())


class _Relay:
    """Packs batches into messages while a task of its own stores them."""

    def __init__(self, job: Job, url: StreamUrl, retention: Retention, timeout: float | None) -> None:
        self._job, self._url, self._retention, self._timeout = job, url, retention, timeout

    async def run(self) -> dict[str, Any]:
        server = Server(self._url, self._timeout)
        writer = self._writer = StreamWriter(server, self._retention, self._job.say)
        try:
            await server.connect("relay")
            await writer.open()
            self._writing = asyncio.create_task(writer.run())
            try:
                await self._carry()
            finally:
                await end_task(self._writing)
        finally:
            await server.close()
        return {"messages": writer.messages, "bytes": writer.bytes, "retries": writer.retries}

    async def _carry(self) -> None:
        job, writer = self._job, self._writer
        packer = Packer(int.from_bytes(os.urandom(8)) | 1, writer.limit, job.offer, writer.append)
        packer.check_room()
        packer.say_hello()
        await self._store_all()
        job.on_ready()
        try:
            await self._pack_until_stopped(packer)
        finally:  # what was read before an exception is still good
            packer.say_goodbye()
            await self._store_all()

    async def _pack_until_stopped(self, packer: Packer) -> None:
        job, writer = self._job, self._writer
        seal_at, pace_at = 0.0, WINDOW_BYTES
        while not job.stopping():
            if writer.waiting_bytes > min(pace_at, BUFFER_BYTES):
                # A short queue stays in the cache, so give the server a moment to catch up.
                await self._until_acknowledged()
                pace_at = max(WINDOW_BYTES, writer.waiting_bytes + LARGEST_MESSAGE // 2)
            elif stretch := job.poll(0):
                waiting = len(writer.waiting)
                packer.add_stretch(stretch)
                if time.monotonic() > seal_at:  # a source that never runs dry, but fills no message
                    packer.seal()
                if len(writer.waiting) > waiting:
                    await self._pause(0)
                    seal_at = time.monotonic() + LONGEST_GATHER_S
            else:
                packer.seal()
                await self._pause(GATHER_S)
                seal_at = time.monotonic() + LONGEST_GATHER_S
        for stretch in job.last_batches():
            packer.add_stretch(stretch)

    async def _store_all(self) -> None:
        writer = self._writer
        try:
            async with asyncio.timeout(self._timeout):
                while writer.waiting:
                    await self._until_acknowledged()
        except TimeoutError:
            raise FeedError(
                f"{self._url} did not acknowledge the last {writer.waiting_bytes:,} bytes within "
                f"{self._timeout:g} s: {writer.trouble or 'no answer'}; check the server"
            ) from None

    async def _until_acknowledged(self) -> None:
        self._writer.acknowledged.clear()
        with suppress(TimeoutError):
            async with asyncio.timeout(PATIENCE_S):
                await self._writer.acknowledged.wait()
        self._check_writer()

    async def _pause(self, seconds: float) -> None:
        await asyncio.sleep(seconds)
        self._check_writer()

    def _check_writer(self) -> None:
        if self._writing.done():
            self._writing.result()
