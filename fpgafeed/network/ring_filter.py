"""The classic BPF program that keeps all but our lines out of a packet ring.

Each line costs one comparison, of a 32-bit digest of its addresses. The receiver compares them in full.
"""

import socket
import struct
from collections.abc import Iterable

from fpgafeed.network.line import Line

Instruction = tuple[int, int, int, int]  # code, steps if true, steps if false, constant

LOAD, LOAD_HALF, LOAD_WORD_AT_X, LOAD_HALF_AT_X, LOAD_BYTE_AT_X = 0x20, 0x28, 0x40, 0x48, 0x50
SET_X, STORE, RECALL, RECALL_X, COPY_TO_X = 0x01, 0x02, 0x60, 0x61, 0x07
ADD_X, MULTIPLY, AND = 0x0C, 0x24, 0x54
JUMP, IF_EQUAL, IF_ABOVE, IF_ANY_BIT, RETURN = 0x05, 0x15, 0x25, 0x45, 0x06
# Loads from these offsets give what the kernel knows about the packet.
PACKET_TYPE, INTERFACE, HARDWARE_TYPE = (2**32 - 0x1000 + offset for offset in (4, 8, 28))
ETHERNET, LOOPBACK = 1, 772
SOURCE, ADDRESS, PORT = range(3)  # scratch words
LONGEST_JUMP = 255
MIXER = 0x9E3779B1


def _do(code: int, constant: int = 0) -> Instruction:
    return code, 0, 0, constant


ACCEPT, REJECT = _do(RETURN, 2**32 - 1), _do(RETURN, 0)
NOTHING = struct.pack("@HBBI", *REJECT)


def ring_filter(interface_index: int, lines: list[Line]) -> bytes:
    """Index 0 is every interface."""
    wildcards = [line.port for line in lines if line.address.is_unspecified]
    named = [line for line in lines if not line.address.is_unspecified]
    for_this_host = [_do(LOAD, PACKET_TYPE), (IF_ABOVE, 0, 1, socket.PACKET_BROADCAST), REJECT]
    # Only the first fragment has a port, so fragments are chosen by their address.
    fragments = [_do(RECALL, ADDRESS), *_accept_any(int(line.address) for line in named)]
    fragments += [*for_this_host, ACCEPT] if wildcards else [REJECT]
    program = [
        *(
            [_do(LOAD, INTERFACE), (IF_EQUAL, 1, 0, interface_index), REJECT]
            if interface_index
            else for_this_host
        ),
        # X becomes the size of the link header. A VLAN device without reorder_hdr leaves its tag there.
        _do(SET_X, 0),
        _do(LOAD, HARDWARE_TYPE),
        (IF_EQUAL, 1, 0, ETHERNET),
        (IF_EQUAL, 0, 4, LOOPBACK),
        _do(SET_X, 14),
        _do(LOAD_HALF, 12),
        (IF_EQUAL, 1, 0, 0x0800),
        _do(SET_X, 18),
        *(_do(LOAD_BYTE_AT_X, 9), (IF_EQUAL, 1, 0, socket.IPPROTO_UDP), REJECT),
        *(_do(LOAD_WORD_AT_X, 12), _do(STORE, SOURCE), _do(LOAD_WORD_AT_X, 16), _do(STORE, ADDRESS)),
        *(_do(LOAD_HALF_AT_X, 6), (IF_ANY_BIT, 1, 0, 0x3FFF), _do(JUMP, len(fragments)), *fragments),
        # Step over the IP header.
        *(_do(LOAD_BYTE_AT_X, 0), _do(AND, 15), _do(MULTIPLY, 4), _do(ADD_X), _do(COPY_TO_X)),
        *(_do(LOAD_HALF_AT_X, 2), _do(STORE, PORT), *_mix_in(ADDRESS)),
        *_accept_any(_digest(line) for line in named if not line.source),
        *_mix_in(SOURCE),
        *_accept_any(_digest(line) for line in named if line.source),
        *(*for_this_host, _do(RECALL, PORT), *_accept_any(wildcards), REJECT),
    ]
    return b"".join(struct.pack("@HBBI", *instruction) for instruction in program)


def _mix_in(word: int) -> list[Instruction]:
    return [_do(MULTIPLY, MIXER), _do(RECALL_X, word), _do(ADD_X)]


def _digest(line: Line) -> int:
    digest = line.port * MIXER + int(line.address)
    return (digest * MIXER + int(line.source) if line.source else digest) % 2**32


def _accept_any(values: Iterable[int]) -> list[Instruction]:
    program, distinct = [], sorted(set(values))
    for start in range(0, len(distinct), LONGEST_JUMP):
        part = distinct[start : start + LONGEST_JUMP]
        program += [(IF_EQUAL, len(part) - n, 0, value) for n, value in enumerate(part)]
        program += [_do(JUMP, 1), ACCEPT]
    return program
