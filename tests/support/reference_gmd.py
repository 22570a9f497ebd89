"""A plain reader of well-formed GMD captures: Ethernet pcap, one little-endian message in a datagram."""

import gzip
import struct
from typing import NamedTuple

import dpkt
import numpy as np

from fpgafeed.protocols.gmd.layouts import MESSAGES

_BY_IDS = {(message.topic_id, message.msg_id, message.field_id): message for message in MESSAGES}


class Received(NamedTuple):
    ts_ns: int
    port: int
    topic_id: int
    seq_no: int
    kind: str
    fields: dict


def read_messages(path):
    with (gzip.open if path.suffix == ".gz" else open)(path, "rb") as file:
        for seconds, frame in dpkt.pcap.Reader(file):
            port, udp_len = struct.unpack_from(">HH", frame, 36)
            _, _, topic_id, msg_id, body_len, seq_no, field_id, size = struct.unpack_from(
                "<BBHHHIHH", frame, 42
            )
            message = _BY_IDS[topic_id, msg_id, field_id]
            dtype = message.body.dtype
            assert udp_len - 24 == body_len - 4 == size == dtype.itemsize
            fields = dict(zip(dtype.names, np.frombuffer(frame, dtype, 1, 58).item(), strict=True))
            yield Received(int(seconds * 10**9), port, topic_id, seq_no, message.name, fields)
