cimport cython
from libc.stdint cimport int64_t, uint8_t, uint16_t, uint32_t, uint64_t

from _fpgafeed.channels cimport Channels
from _fpgafeed.events cimport EventLog, Origin
from _fpgafeed.framing cimport Framing, Message
from _fpgafeed.records cimport WIRE_TYPES
from _fpgafeed.sink cimport Sink
from _fpgafeed.symbols cimport SymbolSet


cdef enum:
    MAX_BODY = 512
    MAX_TEXTS = 6


cdef struct Span:
    uint16_t offset
    uint16_t size


cdef struct Shape:
    # What the decoder needs of a layout. Offsets count from the start of the body.
    uint32_t size
    uint16_t security_id
    uint8_t exchange
    uint8_t is_tick
    int word_count
    uint16_t word_offsets[MAX_TEXTS]    # the 8-byte words that hold text
    uint64_t word_masks[MAX_TEXTS]      # 0x80 in each of their text bytes
    int text_count
    Span texts[MAX_TEXTS]
    int number_count
    Span numbers[MAX_BODY >> 2]
    int64_t decoded


@cython.final
cdef class Decoder:
    cdef Sink sink
    cdef EventLog events
    cdef Framing framing
    cdef Channels channels
    cdef SymbolSet symbols
    cdef Shape shapes[WIRE_TYPES]
    cdef int64_t scratch[(MAX_BODY >> 3) + 3]
    cdef readonly int64_t empty
    cdef readonly int64_t unknown

    cdef void decode(self, Message* message, uint32_t flags, Origin* origin) noexcept nogil
    cdef void _decode_any(self, Message* message, uint32_t flags, Origin* origin) noexcept nogil
