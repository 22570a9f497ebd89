cimport cython
from libc.stdint cimport int64_t, uint8_t, uint16_t, uint32_t, uint64_t

from _fpgafeed.base cimport load64
from _fpgafeed.market cimport SymbolSet, has_symbol, symbol_key
from _fpgafeed.records cimport WIRE_TYPES, EventLog, Lane, Origin, Sink


cdef enum:
    MAX_BODY = 512
    MAX_TEXTS = 6


cdef struct Span:
    uint16_t offset
    uint16_t size


cdef struct Shape:
    # What the decoder needs of a layout. Offsets count from the start of the body.
    uint64_t header         # bytes 1 to 7 of a plain message of this kind
    uint32_t field_header
    uint32_t size
    Lane* lane
    uint8_t kind
    uint16_t security_id
    uint8_t exchange
    uint8_t is_tick
    int64_t decoded
    uint8_t text_bytes[LEADING_BYTES]
    int text_count
    Span texts[MAX_TEXTS]
    int number_count
    Span numbers[MAX_BODY >> 2]


@cython.final
cdef class Decoder:
    cdef Sink sink
    cdef EventLog events
    cdef Framing framing
    cdef Channels channels
    cdef SymbolSet symbols
    cdef Shape shapes[WIRE_TYPES]
    cdef Shape* shape_of_id[256]    # by the low byte of the MsgID; a hint for the express loop
    cdef int64_t scratch[(MAX_BODY >> 3) + 3]
    cdef readonly int64_t empty
    cdef readonly int64_t unknown

    cdef void decode(self, Message* message, uint32_t flags, Origin* origin) noexcept nogil
    cdef void tidy(self, Shape* shape, uint8_t* body, bint swapped) noexcept nogil
    cdef void _decode_any(self, Message* message, uint32_t flags, Origin* origin) noexcept nogil


cdef inline bint is_chosen(Decoder self, Shape* shape, const uint8_t* body) noexcept nogil:
    return self.symbols is None or has_symbol(
        self.symbols, symbol_key(load64(body + shape.security_id), shape.exchange)
    )
