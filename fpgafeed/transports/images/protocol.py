"""Where a handler serves images, and what is asked and answered there. See docs/internals/formats.md."""

import struct
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from fpgafeed.records.images import IMAGE_HEAD, IMAGE_ORDER
from fpgafeed.records.layout import Records
from fpgafeed.transports.links import is_shared_memory
from fpgafeed.transports.shared_memory import paths_of
from fpgafeed.transports.zeromq import check_url

VERSION = 1
OFFERED = 1 << 16  # in a status's `first`, above the tcp port
MOST_BOOKS = 256  # in a reply
_LONGEST_SPAN = 2048  # of the numbers in a request, which must fit `LARGEST_CURVE_REQUEST`
_REQUEST = struct.Struct("<HHH")  # version, serial, a book's number; then a bit for it and each later one
_REPLY = struct.Struct("<HHIQqq")


def images_url(url: str, port: int | str) -> str:
    """The socket beside a handler's URL."""
    if is_shared_memory(url):
        return f"ipc://{paths_of(url)[0]}@images"
    url = check_url(url)
    return f"{url.rpartition(':')[0]}:{port}" if url.startswith("tcp://") else f"{url}@images"


def request_for(serial: int, numbers: NDArray[np.intp]) -> bytes:
    """For the first of these books, whose numbers rise."""
    first = int(numbers[0]) if len(numbers) else 0
    bits = np.packbits(np.bincount(numbers[numbers < first + _LONGEST_SPAN] - first))
    return _REQUEST.pack(VERSION, serial, first) + bits.tobytes()


def read_request(request: bytes) -> tuple[int, NDArray[np.uint32]]:
    """Its serial and its books. Any version is answered in ours, for the asker to judge."""
    _, serial, first = _REQUEST.unpack_from(request.ljust(_REQUEST.size, b"\0"))
    bits = np.unpackbits(np.frombuffer(request[_REQUEST.size :], np.uint8))
    return serial, (first + np.flatnonzero(bits)[:MOST_BOOKS]).astype(np.uint32)


@dataclass(frozen=True)
class Reply:
    """The first `done` of the books that were asked for. If none were, the channels and all the `symbols`."""

    serial: int
    done: int
    publisher: int
    index: int
    ts_recv: int
    heads: Records
    orders: Records
    symbols: bytes

    def parts(self) -> list[bytes | memoryview]:
        """As a ZeroMQ message."""
        first = _REPLY.pack(VERSION, self.serial, self.done, self.publisher, self.index, self.ts_recv)
        return [first, self.heads.tobytes(), self.orders.view(np.uint8).data, self.symbols]

    @classmethod
    def of(cls, parts: list[memoryview]) -> Self:
        """Raises ValueError if they are no reply of this version."""
        first, heads, orders, symbols = parts
        if len(first) != _REPLY.size or len(symbols) % 16:
            raise ValueError("its sizes do not add up")
        version, serial, done, publisher, index, ts_recv = _REPLY.unpack(first)
        if version != VERSION:
            raise ValueError(f"it is of version {version}")
        arrays = np.frombuffer(heads, IMAGE_HEAD), np.frombuffer(orders, IMAGE_ORDER)
        return cls(serial, done, publisher, index, ts_recv, *arrays, bytes(symbols))
