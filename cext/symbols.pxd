cimport cython
from libc.stdint cimport uint8_t, uint64_t

from _fpgafeed.native cimport load64


cdef struct SymbolPlace:
    int offset      # of the record's `security_id`, or -1 if it has none
    int exchange


@cython.final
cdef class SymbolSet:
    cdef uint64_t* keys
    cdef int shift


cdef inline uint64_t symbol_key(uint64_t code, int exchange) noexcept nogil:
    # Codes are ASCII, which leaves the top bit for the exchange and the one of the first byte for "in use".
    return (code ^ <uint64_t>exchange << 63) | 0x80


cdef inline uint64_t symbol_at(const uint8_t* record, SymbolPlace place) noexcept nogil:
    return symbol_key(load64(record + place.offset), place.exchange)


cdef inline uint64_t symbol_slot(uint64_t key, int shift) noexcept nogil:
    return key * 0x9E3779B97F4A7C15ULL >> shift


cdef inline bint has_symbol(SymbolSet symbols, uint64_t key) noexcept nogil:
    cdef uint64_t slot = symbol_slot(key, symbols.shift)
    while symbols.keys[slot] != 0:
        if symbols.keys[slot] == key:
            return True
        slot += 1
    return False
