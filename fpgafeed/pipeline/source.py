"""The one loop that files, sockets and subscriptions share."""

import os
import threading
from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping, Sequence
from contextlib import ExitStack
from typing import Any, NoReturn, Self
from weakref import WeakSet

from _fpgafeed.deliver import SLICE_NS as SLICE_NS
from _fpgafeed.deliver import Batch, Collector, Lock, Stream
from fpgafeed.errors import FeedError
from fpgafeed.pipeline.ordering import in_order
from fpgafeed.records.layout import Values

ASYNC_TIMER_S = 0.02
ASYNC_TURN_S = 0.001


class Source(Stream, ABC):
    """A stream of batches: use `for`, `async for`, `poll` or `run`. `with` closes it."""

    _has_threads = False  # of its own or of a library's, which a fork leaves behind
    _is_closed = False  # by its caller, as against having ended

    def __init__(self, collector: Collector, cleanup: ExitStack, fds: Sequence[int] = ()) -> None:
        super().__init__(collector)
        self._ready = collector.ready
        self._cleanup = cleanup
        self._fds = fds
        self._turn_ends = 0.0
        self._running_thread: int | None = None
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
        """The counters so far; docs/reference/sequencing.md defines them."""
        return {**self._stats(), "delivered": self._collector.counts()}

    def run(self, callbacks: Mapping[str, object], state: Values) -> int:
        """Call `int fn(const ff_TYPE *record, void *state)` for each record, in order and without the GIL.

        `callbacks` maps types to a ctypes function, a numba `cfunc`, or an `njit` function of `(record,
        state)`. Without one for `event`, a loss gives a warning. A record is valid only during its call.
        `state` is a writable, C-contiguous numpy array.
        Returns a call's first non-zero result, or 0 at the end, and raises what a callback raises. The next
        `run` or `poll` goes on with the next record. The source stays `ordered`.
        """
        from fpgafeed.pipeline.callback_run import CallbackRun

        if self._dispatcher is not None:
            self._refuse_while_running()
        run = CallbackRun(callbacks, state, self._delivered_types(), self._collector)
        self._dispatcher, self._running_thread = run.dispatcher, threading.get_ident()
        try:
            with self._lock:
                if not self.done:
                    self._keep_order()
            return run.carry_out(self._dispatch, lambda: self.done)
        finally:
            self._dispatcher = self._running_thread = None
            if run.dispatcher.cancelled:
                self.close()

    def _delivered_types(self) -> Collection[str] | None:
        """None if they are not known yet."""
        return self._collector.wanted()

    def _keep_order(self) -> None:
        """Be as if opened with `ordered=True`, or raise."""
        if not self._collector.ordered:
            self._collector.keep_order()
            self._order_what_is_ready()

    def _order_what_is_ready(self) -> None:
        stretches = list(in_order(self._ready))
        self._ready.clear()
        self._ready.extend(stretches)

    def _refuse_while_running(self) -> NoReturn:
        raise FeedError(
            "this source is inside `run`; have a callback return non-zero before you read it again"
        )

    def close(self) -> None:
        """Release the sockets or files, and end a `run`. Batches already handed out stay valid."""
        self._is_closed = True
        if (dispatcher := self._dispatcher) is not None:
            dispatcher.cancel()
            if self._running_thread == threading.get_ident():
                return  # a callback may be called from the middle of what we would release, so `run` does it
        self._release()
        self._ready.clear()

    def _release(self) -> None:
        self._open = False
        with self._lock:
            self._cleanup.close()

    def _after_fork(self) -> None:
        """In the child. What the threads worked with is still the parent's, and must not be touched."""
        self._lock = Lock()  # its holder may not have come along
        self._dispatcher = self._running_thread = None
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
