"""A source that the caller feeds, with ticks and snapshots from any vendor."""

import atexit
import os
import select
import threading
from collections.abc import Iterable
from contextlib import ExitStack, suppress
from numbers import Real
from typing import Any, Unpack
from weakref import WeakSet

import numpy as np

from _fpgafeed.book import BookCopier
from _fpgafeed.deliver import Batch, Collector, Lock, Publisher
from _fpgafeed.inlet import LiveIntake, Mirror
from fpgafeed.catalog.types import DTYPES, is_wire
from fpgafeed.errors import FeedError
from fpgafeed.pipeline.assembly import Names, Selection, build_pipeline, warn_of_absent
from fpgafeed.pipeline.backlog import Backlog
from fpgafeed.pipeline.derive import BOOK_TYPES
from fpgafeed.pipeline.settings import Options, Settings
from fpgafeed.pipeline.source import Source
from fpgafeed.pipeline.stored import STORED
from fpgafeed.records.layout import Records
from fpgafeed.records.ticks import DEPTH, TICK
from fpgafeed.tables.conversion import records_from
from fpgafeed.transports.links import Publishing, consumer_stats, open_links

_NAME = "inlet"
_NO_TICKS = np.empty(0, TICK.dtype)
_BUFFER_MIB, _BUFFER_MIB_IF_PUBLISHING = 1024, 64
_CHORES_NS = 20_000_000
_COPYING_NS = 500_000  # between the slices of an image of the books


def inlet(
    *,
    types: Names = None,
    symbols: Names = None,
    publish: str | Iterable[str] | None = None,
    ordered: bool = False,
    buffer_mib: float | None = None,
    **options: Unpack[Options],
) -> "Inlet":
    """An `Inlet`, which checks, derives and publishes what you push, as a handler does.

    `types` is `tick` and `depth` by default. `publish` is a URL such as "shm://feed", or several.
    `buffer_mib` holds unread records: 1,024 by default, or 64 with `publish`, where nobody need read. Past
    that the oldest give way to a `gap` event on the `consumer` layer, but subscribers lose nothing.
    """
    urls = () if publish is None else tuple(publish) if isinstance(publish, list | tuple) else (publish,)
    if not all(isinstance(url, str) for url in urls):
        raise FeedError(f'publish is {publish!r}; give a URL such as "shm://feed", or a list of them')
    if buffer_mib is None:
        buffer_mib = _BUFFER_MIB_IF_PUBLISHING if urls else _BUFFER_MIB
    if not isinstance(buffer_mib, Real) or not 1 <= float(buffer_mib) <= 1 << 20:
        raise FeedError(f"buffer_mib is {buffer_mib!r}; give a number from 1 to {1 << 20}")
    selection = Selection.of(STORED if types is None else types, symbols)
    warn_of_absent([name for name in selection.types or () if not _may_come(name)], "an inlet")
    publishing = Publishing(tuple(map(str, urls)))
    return Inlet(selection, Settings.of(options), publishing, ordered, int(buffer_mib * 2**20))


def _may_come(name: str) -> bool:
    return not is_wire(name) and name != "order_queue"


class Inlet(Source):
    """A `Source` that works in the thread that pushes. Timers run while it is polled, or if it publishes."""

    def __init__(
        self, selection: Selection, settings: Settings, publishing: Publishing, ordered: bool, room: int
    ) -> None:
        named = selection.types or ()
        self._types = (
            "event",
            *(name for name in named if _may_come(name) and name not in ("event", "resting")),
        )
        self._staging = Collector(DTYPES, self._types, ordered)
        self._staging.prefault()
        self._backlog = Backlog(self._staging, room, _NAME)
        self._publisher = None
        with ExitStack() as cleanup:
            self._bell = os.eventfd(0, os.EFD_NONBLOCK | os.EFD_CLOEXEC)
            cleanup.callback(os.close, self._bell)
            self._ringing = select.poll()
            self._ringing.register(self._bell, select.POLLIN)
            if publishing.urls:
                offered = self._types[1:], selection.on_request
                links = [*open_links(publishing, cleanup, *offered), Mirror(self._staging)]
                self._publisher = Publisher(DTYPES, *offered, links, int.from_bytes(os.urandom(8)))
            # A vendor's ticks may trail its snapshots by many seconds.
            self._pipeline = build_pipeline(self._publisher or self._staging, selection, settings, False)
            self._intake = LiveIntake(
                self._pipeline, _NAME, DTYPES, self._staging, self._backlog.gather, Lock(), self._bell
            )
            if self._publisher:
                self._start_serving(self._publisher, publishing, named, cleanup)
            super().__init__(Collector(DTYPES, ()), cleanup.pop_all(), [self._bell])

    def _start_serving(
        self, publisher: Publisher, publishing: Publishing, types: Iterable[str], cleanup: ExitStack
    ) -> None:
        publisher.watch(self._pipeline)
        copier = None
        if not set(types).isdisjoint(BOOK_TYPES):
            from fpgafeed.transports.images.server import serve_images

            copier = serve_images(publishing, publisher, self._pipeline.deriver, cleanup)
        stopping = threading.Event()
        arguments = (self._intake, copier, stopping)  # not the inlet, which could then never be collected
        thread = threading.Thread(target=_serve, args=arguments, name="fpgafeed-inlet", daemon=True)
        thread.start()
        cleanup.callback(publisher.say_goodbye)
        cleanup.callback(thread.join)
        cleanup.callback(stopping.set)
        self._has_threads = True
        _publishing.add(self)

    def push(self, records: object) -> None:
        """Copy in `tick` or `depth` records, from any thread: one record, an array or a batch.

        A `ts_recv` of 0 means now. Ticks are checked by `channel` and `seq`, so push a channel's every tick.
        Bad records raise a `FeedError` once the good ones are taken. Other tables are converted, slowly, and
        taken or refused whole.
        """
        outcome = self._intake.push(records)
        if outcome is None:
            return
        if outcome is NotImplemented:
            outcome = self._intake.push(records := self._in_our_layout(records))
        if outcome is False:
            raise FeedError("this inlet is closed, or was opened before a fork; open another to push to")
        if isinstance(outcome, tuple):
            raise _refusal(np.atleast_1d(np.asarray(records)), *outcome)

    def _in_our_layout(self, given: object) -> Records:
        if isinstance(given, Batch) and given.type in STORED and given.records.dtype == DTYPES[given.type]:
            return np.asarray(given.records).reshape(-1)
        if isinstance(given, list | tuple) and all(isinstance(each, np.void) for each in given):
            given = np.array(given) if given else _NO_TICKS
        if isinstance(given, np.ndarray | np.void) and given.dtype in (TICK.dtype, DEPTH.dtype):
            return np.asarray(given).reshape(-1).view(np.dtype((np.void, given.dtype)))
        name, records = records_from(given)
        if name in STORED:
            records = records.copy()
            records["ts_recv"] *= records["ts_recv"] != records["ts_event"]  # which stands for none
            return records
        if name != "event":
            raise FeedError(f'push takes tick and depth, not {name}; ask for types=["tick", "depth"]')
        if np.isin(records["kind"], (b"gap", b"late_join", b"suspect")).any():
            with self._intake.lock:
                if not self._intake.is_closed:
                    self._intake.note_loss()
        return _NO_TICKS

    def close(self) -> None:
        """End the input, and deliver what was held back. What waits can still be read."""
        with self._intake.lock:
            if not self._intake.is_closed:
                self._intake.is_closed = True
                self._pipeline.finish()
                self._backlog.gather()
                os.eventfd_write(self._bell, 1)
        if self._running_thread == threading.get_ident():
            super().close()
            return
        with self._lock:
            with self._intake.lock:
                self._backlog.move_to(self._ready)
            self._release()

    def __del__(self) -> None:
        if hasattr(self, "_cleanup") and self._open:
            self.close()

    def stats(self) -> dict[str, Any]:
        """As a listener's, with `pushed`, `refused`, and the records that were `dropped` unread."""
        with self._intake.lock:
            return self._stats()

    def _stats(self) -> dict[str, Any]:
        summary, intake = self._pipeline.summary(), self._intake
        self._staging.collect()
        self._backlog.gather()
        return {
            **{name: summary[name] for name in ("feeds", "channels", "repeated_ticks", "events")},
            "pushed": {"tick": intake.ticks, "depth": intake.depths},
            "refused": intake.refused,
            "delivered": (self._publisher or self._staging).counts(),
            "dropped": dict(self._backlog.dropped),
            **(consumer_stats(self._publisher) if self._publisher else {}),
        }

    def _fill(self, timeout_ns: int) -> None:
        with self._intake.lock:
            due_ns = self._intake.keep_time()
            self._backlog.move_to(self._ready)
            if self._ready or not timeout_ns:
                return
            self._await_bell()
        self._ringing.poll(min(timeout_ns, due_ns, _CHORES_NS) / 1e6)
        with self._intake.lock:
            self._intake.is_awaited = False
            self._backlog.move_to(self._ready)

    def _has_backlog(self) -> bool:
        with self._intake.lock:
            if self._intake.is_closed or self._intake.has_records or self._backlog:
                return True
            self._await_bell()
            return False

    def _await_bell(self) -> None:
        with suppress(BlockingIOError):
            os.eventfd_read(self._bell)
        self._intake.is_awaited = True

    def _delivered_types(self) -> tuple[str, ...]:
        return self._types

    def _keep_order(self) -> None:
        with self._intake.lock:
            if self._staging.ordered:
                return
            self._backlog.move_to(self._ready)
            self._staging.keep_order()
        self._order_what_is_ready()

    def _after_fork(self) -> None:
        super()._after_fork()
        if self._has_threads and self._open:
            self._intake.is_closed, self._intake.lock = True, Lock()


def _serve(intake: LiveIntake, copier: BookCopier | None, stopping: threading.Event) -> None:
    """What a handler's loop does between datagrams."""
    rest_ns = 0
    while not stopping.wait(rest_ns / 1e9):
        with intake.lock:
            rest_ns = min(intake.keep_time(), _CHORES_NS)
            if copier and not copier.tend():
                rest_ns = _COPYING_NS
            intake.serve()


def _refusal(records: Records, count: int, position: int, fault: str) -> FeedError:
    fields = [name for name in records.dtype.names or () if name in fault or name in ("symbol", "seq")]
    values = ", ".join(f"{name}={records[position][name].item()!r}" for name in fields)
    if len(records) == 1:
        return FeedError(f"the record was refused: {fault}; it has {values}")
    return FeedError(
        f"{count:,} of {len(records):,} records were refused, and the rest taken. "
        f"The first is at position {position}: {fault}; it has {values}"
    )


@atexit.register
def _close_before_threads_freeze() -> None:
    for source in list(_publishing):
        source.close()


_publishing: WeakSet[Inlet] = WeakSet()
