"""How one input holds many messages. They are split by a marker, so a mutation may resize any of them."""

import struct

SEPARATOR = b"\xf5CUT"
GREETING = b"~hello.fuzz\0"

# Its line, plus 4 if it shares a run with the next; the ns since the last, as a factor and a power of 2.
DATAGRAM = struct.Struct("<BbB")
PACKET = struct.Struct("<HB")  # link type, seconds
# Its kind, plus 8 to reconnect first; which type; how far its SequenceID and its time move on.
MDL_PIECE = struct.Struct("<BBbb")
RING_WRITE = struct.Struct("<8s8sI")  # written, resume, the place of the bytes that follow


def headed(head, data):
    """Each piece of `data`, as the fields of its head and the rest."""
    for piece in data.split(SEPARATOR):
        if len(piece) >= head.size:
            yield head.unpack_from(piece), piece[head.size :]


def joined(head, pieces):
    return SEPARATOR.join(head.pack(*fields) + rest for *fields, rest in pieces)


PATCH = struct.Struct("<BHI")  # whether of a note, which array or note, and where in it
