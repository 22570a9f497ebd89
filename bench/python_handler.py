"""The plain Python baseline: recv, struct and pyzmq, with a SeqNo check."""

import socket
import struct

import zmq

from fpgafeed.protocols.gmd.layouts import MESSAGES

HEADER = struct.Struct("<BBHHHIHH")
_CODES = {"i4": "i", "i8": "q", "u4": "I", "f8": "d"}
BODIES = {
    message.msg_id: struct.Struct(
        "<" + "".join(_CODES.get(f.format) or f"{f.format[1:]}s" for _, f in message.body.scalars)
    )
    for message in MESSAGES
}


class PythonHandler:
    def __init__(self, udp: socket.socket, publisher: zmq.Socket) -> None:
        self.udp, self.publisher = udp, publisher
        self.last = {0x0201: 0, 0x0301: 0}
        self.gaps = 0

    def drain(self) -> int:
        receive, send, last, count = self.udp.recv, self.publisher.send, self.last, 0
        try:
            while True:
                datagram = receive(2048)
                _, _, topic, msg_id, _, seq, _, _ = HEADER.unpack_from(datagram)
                self.gaps += seq != last[topic] + 1
                last[topic] = seq
                BODIES[msg_id].unpack_from(datagram, 16)
                send(datagram)
                count += 1
        except BlockingIOError:
            return count
