"""The consumer's end: asks for an image piece by piece, each piece once the last has come."""

import time
from collections.abc import Collection
from contextlib import ExitStack, suppress

import numpy as np
import zmq

from fpgafeed.errors import FeedError
from fpgafeed.transports.images.protocol import MOST_BOOKS, Reply, request_for
from fpgafeed.transports.zeromq import KeyFiles, connect_to, open_socket


class Fetch:
    """One image, of the `symbols` or of all, from the handler that is `publisher`."""

    def __init__(
        self, url: str, keys: KeyFiles | None, publisher: int, symbols: Collection[bytes] | None
    ) -> None:
        self.url, self._publisher, self.symbols = url, publisher, symbols
        self.replies: list[Reply] = []
        self.is_whole = False
        self._left = np.empty(0, np.intp)
        with ExitStack() as cleanup:
            self._socket = open_socket(zmq.DEALER, 0, cleanup)
            connect_to(self._socket, url, keys)
            self._ask()
            self.close = cleanup.pop_all().close

    def go_on(self, timeout_ms: int) -> None:
        """Take a reply if one comes in that time."""
        if not self._socket.poll(timeout_ms):
            return
        try:
            reply = Reply.of([frame.buffer for frame in self._socket.recv_multipart(copy=False)])
        except ValueError as error:
            raise FeedError(
                f"cannot read the image from {self.url}: {error}; run one release of fpgafeed at both ends"
            ) from None
        if reply.serial != len(self.replies) or reply.publisher != self._publisher:
            return
        if not self.replies:
            known = np.frombuffer(reply.symbols, "S16")
            is_wanted = known != b"" if self.symbols is None else np.isin(known, list(self.symbols))
            self._left = np.flatnonzero(is_wanted)
        self.replies.append(reply)
        self._left = self._left[reply.done :]
        self.is_whole = not len(self._left)
        if not self.is_whole:
            self._ask()

    @property
    def quiet_s(self) -> float:
        """For how long the last request has had no answer."""
        return time.monotonic() - self._asked

    def _ask(self) -> None:
        self._asked = time.monotonic()
        with suppress(zmq.Again):  # refused; the caller sees it go quiet
            self._socket.send(request_for(len(self.replies), self._left[:MOST_BOOKS]), zmq.NOBLOCK)
