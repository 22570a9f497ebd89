"""A stand-in for a handler, which sends the frames that it is given."""

import struct
import threading
from contextlib import contextmanager

import zmq

HEADER = struct.Struct("<32s4sHHQqII")


@contextmanager
def scripted_handler(url, frames, version=1):
    """Welcomes one consumer, and then sends it `frames`."""

    def serve():
        while not (request := publisher.recv()).startswith(b"\x01~hello."):
            pass
        publisher.send(HEADER.pack(request[1:], b"FFED", version, 0, 7, 0, 0, 48))
        for frame in frames:
            publisher.send(frame)

    with zmq.Context() as context, context.socket(zmq.XPUB) as publisher:
        publisher.rcvtimeo, publisher.linger = 10_000, 0
        publisher.bind(url)
        thread = threading.Thread(target=serve)
        thread.start()
        try:
            yield
        finally:
            thread.join()
