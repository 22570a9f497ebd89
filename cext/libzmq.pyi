import zmq

from _fpgafeed.link import Link

class ZmqSocket(Link):
    def __init__(self, socket: zmq.Socket[bytes], *, native: bool = True) -> None: ...
    @property
    def native(self) -> bool: ...
