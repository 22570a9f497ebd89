"""Read a handler with pyzmq and numpy alone: python plain_zeromq.py ipc:///tmp/fpgafeed [COUNT]"""

import os
import struct
import sys

import numpy as np
import zmq

HEADER = struct.Struct("<32s4sHHQqII")
TRADE = [
    ("ts_recv", "<i8"),
    ("index", "<i8"),
    ("seq_no", "<u4"),
    ("flags", "<u4"),
    ("appl_seq_num", "<i8"),
    ("channel_no", "<u4"),
    ("md_stream_id", "S4"),
    ("bid_appl_seq_num", "<i8"),
    ("offer_appl_seq_num", "<i8"),
    ("security_id", "S8"),
    ("last_px", "<i8"),
    ("last_qty", "<i8"),
    ("security_id_source", "S4"),
    ("exec_type", "S4"),
    ("transact_time", "<i8"),
]

socket = zmq.Context().socket(zmq.SUB)
socket.connect(sys.argv[1])
socket.subscribe("szse.trade\0")
socket.subscribe(f"~hello.{os.urandom(8).hex()}\0")  # last; answered once the handler knows of us
left = int(sys.argv[2]) if len(sys.argv) > 2 else sys.maxsize
expected = {}

while left > 0:
    frame = socket.recv()
    topic, magic, version, _, handler, first, count, record_size = HEADER.unpack_from(frame)
    if (magic, version) != (b"FFED", 1):
        sys.exit("not a frame of version 1")
    if topic.startswith(b"~"):
        print("subscribed", flush=True)
        continue
    if first != expected.get(handler, first):
        print(f"lost {first - expected[handler]} records")
    expected[handler] = first + count
    trades = np.ndarray(count, TRADE, frame, HEADER.size, (record_size,))
    for trade in trades[trades["exec_type"] == b"F"]:
        print(trade["security_id"].decode(), trade["last_qty"] / 100, "@", trade["last_px"] / 10_000)
    left -= count
