"""The handler's end: a thread that takes the requests in turn, and has the feed's thread copy for each."""

import os
import select
import threading
from contextlib import ExitStack
from pathlib import Path

import numpy as np
import zmq
from numpy.typing import NDArray

from _fpgafeed.book import BookCopier, Bookkeeper
from _fpgafeed.deliver import Publisher
from _fpgafeed.derive import Deriver
from fpgafeed.errors import FeedError, warn
from fpgafeed.records.images import IMAGE_HEAD, IMAGE_ORDER
from fpgafeed.records.layout import Records
from fpgafeed.transports.images.protocol import OFFERED, Reply, images_url, read_request
from fpgafeed.transports.links import Publishing, is_shared_memory
from fpgafeed.transports.zeromq import bind_guarded, open_socket

ORDERS_IN_REPLY = 1 << 16  # unless one book alone has more
MOST_CHANGES = 1 << 17  # while one job lasts
MOST_HEADS = 4097  # one for each channel
REPLIES_QUEUED = 2  # for each asker


def serve_images(
    publishing: Publishing, publisher: Publisher, deriver: Deriver, cleanup: ExitStack
) -> BookCopier | None:
    """Serve beside each URL, if books are kept. The feed's thread must then call on the copier."""
    keeper = next((stage for stage in deriver.stages if isinstance(stage, Bookkeeper)), None)
    if keeper is None or not publishing.urls:
        return None
    with ExitStack() as serving:
        router = open_socket(zmq.ROUTER, 0, serving)
        try:
            port = _bind(router, publishing, serving)
        except FeedError as error:
            warn(f"no consumer can use sync=True: {error}")
            return None
        server = _Server(router, publisher, deriver, keeper, serving)
        publisher.images_at = OFFERED | port
        cleanup.enter_context(serving.pop_all())
    return server.copier


def _bind(router: zmq.Socket[bytes], publishing: Publishing, cleanup: ExitStack) -> int:
    """Returns the tcp port, which the system chooses."""
    urls = {images_url(url, "*"): url for url in publishing.urls}
    port = bind_guarded(router, list(urls), REPLIES_QUEUED, cleanup, publishing.key_files())
    for place, url in urls.items():
        if place.startswith("ipc://") and not place.startswith("ipc://@"):
            path = Path(place.removeprefix("ipc://"))
            cleanup.callback(path.unlink, missing_ok=True)
            if is_shared_memory(url):  # for those who may read the rings
                group_id = publishing.shared_memory.group_id()
                os.chown(path, -1, -1 if group_id is None else group_id)
                os.chmod(path, 0o600 if group_id is None else 0o660)
    return port


class _Server:
    """It keeps nothing for an asker between requests, so one that stalls or dies costs nothing."""

    def __init__(
        self,
        router: zmq.Socket[bytes],
        publisher: Publisher,
        deriver: Deriver,
        keeper: Bookkeeper,
        cleanup: ExitStack,
    ) -> None:
        self._router, self._publisher = router, publisher
        self._copied, self._stopping = os.eventfd(0), os.eventfd(0)
        for bell in self._copied, self._stopping:
            cleanup.callback(os.close, bell)
        self.copier = BookCopier(deriver, keeper, self._copied)
        self._heads, self._orders, self._changes = _room(IMAGE_HEAD, 0), *[_room(IMAGE_ORDER, 0)] * 2
        thread = threading.Thread(target=self._run, name="fpgafeed-images", daemon=True)
        thread.start()
        cleanup.callback(thread.join)
        cleanup.callback(os.eventfd_write, self._stopping, 1)

    def _run(self) -> None:
        poller = zmq.Poller()
        poller.register(self._router, zmq.POLLIN)
        poller.register(self._stopping, zmq.POLLIN)
        while self._stopping not in dict(poller.poll()):
            asker, request, *_ = self._router.recv_multipart()
            serial, numbers = read_request(request)
            self._publisher.publish_ticks()
            if not self._copy(numbers):
                return
            self._router.send_multipart([asker, *self._reply(serial, len(numbers) == 0).parts()], copy=False)

    def _copy(self, numbers: NDArray[np.uint32]) -> bool:
        """At least one of the books. False if the handler stops first."""
        if not len(self._heads):
            self._heads, self._changes = _room(IMAGE_HEAD, MOST_HEADS), _room(IMAGE_ORDER, MOST_CHANGES)
        room = ORDERS_IN_REPLY
        while True:
            if len(self._orders) < room:
                self._orders = _room(IMAGE_ORDER, room)
            self.copier.ask(numbers, self._heads, self._orders[:room], self._changes)
            waiting = select.poll()
            waiting.register(self._copied, select.POLLIN)
            waiting.register(self._stopping, select.POLLIN)
            if self._stopping in dict(waiting.poll()):
                return False
            os.eventfd_read(self._copied)
            if self.copier.done or not len(numbers):
                return True
            room = max(room, self.copier.needed) + ORDERS_IN_REPLY

    def _reply(self, serial: int, lists_symbols: bool) -> Reply:
        copier = self.copier
        heads = self._heads[: copier.head_count]
        orders = with_changes(heads, self._orders[: copier.order_count], self._changes)
        symbols = copier.symbols() if lists_symbols else b""
        identity = self._publisher.identity
        return Reply(serial, copier.done, identity, copier.index, copier.now_ns, heads, orders, symbols)


def _room(dtype: np.dtype[np.void], count: int) -> Records:
    """Touched here, so that the feed's thread meets no page fault."""
    return np.ones(count * dtype.itemsize, np.uint8).view(dtype)


def with_changes(heads: Records, orders: Records, changes: Records) -> Records:
    """A copy of the orders as they were when each book was done. It corrects the counts in `heads`."""
    starts, change_starts = (np.cumsum(heads[name]) - heads[name] for name in ("orders", "changes"))
    parts, done = [], 0
    for i in np.flatnonzero(heads["changes"]):
        start, stop = starts[i], starts[i] + heads["orders"][i]
        book = _changed(orders[start:stop], changes[change_starts[i] :][: heads["changes"][i]])
        parts += [orders[done:start], book]
        heads["orders"][i], heads["changes"][i], done = len(book), 0, stop
    return _joined([*parts, orders[done:]])


def _changed(orders: Records, changes: Records) -> Records:
    """One book's, last in line first. An order that a tick left last in its queue goes to the back."""
    newest_first = changes[::-1]
    ids, newest = np.unique(newest_first["id"], return_index=True)
    at_back = newest_first[newest_first["is_last"] != 0]
    at_back = at_back[np.sort(np.unique(at_back["id"], return_index=True)[1])]
    orders = _joined([at_back, orders.compress(~np.isin(orders["id"], at_back["id"]))])
    changed = np.flatnonzero(np.isin(orders["id"], ids))
    orders[changed] = newest_first[newest[ids.searchsorted(orders["id"][changed])]]
    return orders.compress(orders["left"] > 0)


def _joined(parts: list[Records]) -> Records:
    """As bytes, which numpy copies far faster than fields."""
    return np.concatenate([part.view(np.uint8) for part in parts]).view(IMAGE_ORDER)
