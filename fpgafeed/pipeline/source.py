"""The one loop that files, sockets and subscriptions share."""

import os
from abc import ABC, abstractmethod
from collections.abc import Sequence
from contextlib import ExitStack
from typing import Any, NoReturn, Self
from weakref import WeakSet

from _fpgafeed.deliver import SLICE_NS as SLICE_NS
from _fpgafeed.deliver import Batch, Collector, Lock, Stream
from fpgafeed.errors import FeedError

ASYNC_TIMER_S = 0.02
ASYNC_TURN_S = 0.001


class Source(Stream, ABC):
    """A stream of batches. Iterate over it, with `for` or `async for`, or call `poll`."""

    _has_threads = False  # of its own or of a library's, which a fork leaves behind

    def __init__(self, collector: Collector, cleanup: ExitStack, fds: Sequence[int] = ()) -> None:
        super().__init__(collector)
        self._ready = collector.ready
        self._cleanup = cleanup
        self._fds = fds
        self._turn_ends = 0.0
        _sources.add(self)

    @abstractmethod
    def _fill(self, timeout_ns: int) -> None:
        """Write what has arrived to the collector, waiting up to `timeout_ns` for anything at all.

        A native `_filler`, where one is set, is tried first.
        """

    @abstractmethod
    def _stats(self) -> dict[str, Any]: ...

    @property
    def done(self) -> bool:
        """True once the source has ended or been closed, and has no batch left."""
        return not self._open and not self._ready

    @property
    def fraction_read(self) -> float | None:
        """How much of a stored input has been read; None for a pipe or a live source."""
        return None

    def stats(self) -> dict[str, Any]:
        """The counters so far; docs/sequencing.md defines them."""
        return {**self._stats(), "delivered": self._collector.counts()}

    def close(self) -> None:
        """Release the sockets or files. Batches already handed out stay valid."""
        self._release()
        self._ready.clear()

    def _release(self) -> None:
        self._open = False
        with self._lock:
            self._cleanup.close()

    def _after_fork(self) -> None:
        """In the child. What the threads worked with is still the parent's, and must not be touched."""
        self._lock = Lock()  # its holder may not have come along
        if self._has_threads and self._open:
            import ctypes

            # Never freed, since a finalizer could wait for a thread or write to the parent's connection.
            ctypes.pythonapi.Py_IncRef(ctypes.py_object((self, self._cleanup)))
            self._cleanup, self._filler = ExitStack(), None
            vars(self)["_fill"] = _refuse_after_fork
            self._ready.clear()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    async def __aenter__(self) -> Self:
        return self

    async def __aexit__(self, *_: object) -> None:
        self.close()

    def __del__(self) -> None:
        if hasattr(self, "_cleanup"):
            self._cleanup.close()

    def __aiter__(self) -> Self:
        return self

    async def __anext__(self) -> Batch:
        import asyncio

        loop = asyncio.get_running_loop()
        while True:
            # Give way before taking a batch, never after, so that a cancellation loses none.
            if loop.time() > self._turn_ends:
                await asyncio.sleep(0)
                self._turn_ends = loop.time() + ASYNC_TURN_S
            if (batch := self.poll(0)) is not None:
                return batch
            if self.done:
                raise StopAsyncIteration
            if not self._has_backlog():
                await self._until_readable()

    def _has_backlog(self) -> bool:
        """Whether input is waiting that the descriptors would not signal. A file's always is."""
        return True

    def _descriptors(self) -> Sequence[int]:
        return self._fds

    async def _until_readable(self) -> None:
        import asyncio

        loop = asyncio.get_running_loop()
        readable = asyncio.Event()
        timer = loop.call_later(ASYNC_TIMER_S, readable.set)
        fds = self._descriptors()
        for fd in fds:
            loop.add_reader(fd, readable.set)
        try:
            await readable.wait()
        finally:
            timer.cancel()
            for fd in fds:
                loop.remove_reader(fd)


def _refuse_after_fork(_timeout_ns: int) -> NoReturn:
    raise FeedError(
        "this source was opened before a fork, and its connection stays with the parent process; "
        "call subscribe or listen in the child"
    )


def _tell_of_fork() -> None:
    for source in _sources:
        source._after_fork()


_sources: WeakSet[Source] = WeakSet()
os.register_at_fork(after_in_child=_tell_of_fork)
