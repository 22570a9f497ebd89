cimport cython
from libc.stdint cimport uint8_t, uint16_t, uint64_t

from _fpgafeed.base cimport leading_zeros, load64, unlikely
from _fpgafeed.records cimport SHENZHEN


cdef struct SymbolPlace:
    int offset      # of the record's `security_id` or `symbol`, or -1 if it has neither
    int exchange    # -1 for a `symbol`, which names its own


@cython.final
cdef class SymbolSet:
    cdef uint64_t* keys
    cdef int shift


cdef inline uint64_t symbol_key(uint64_t code, int exchange) noexcept nogil:
    # Codes are ASCII, which leaves the top bit for the exchange and the one of the first byte for "in use".
    return (code ^ <uint64_t>exchange << 63) | 0x80


cdef inline uint64_t symbol_slot(uint64_t key, int shift) noexcept nogil:
    return key * 0x9E3779B97F4A7C15ULL >> shift


cdef inline bint has_symbol(SymbolSet symbols, uint64_t key) noexcept nogil:
    cdef uint64_t slot = symbol_slot(key, symbols.shift)
    while symbols.keys[slot] != 0:
        if symbols.keys[slot] == key:
            return True
        slot += 1
    return False


cdef inline int length_of(uint64_t code) noexcept nogil:
    return (71 - leading_zeros(code | 1)) // 8


cdef inline void write_symbol(char* symbol, const char* security_id, int exchange) noexcept nogil:
    # Fills 16 bytes with whole words, which the next stage can read back without a stall.
    cdef uint64_t code = load64(security_id), suffix = 0x5A532E if exchange == SHENZHEN else 0x48532E
    cdef int bits = 8 * length_of(code)
    (<uint64_t*>symbol)[0] = code | suffix << bits - 8 << 8
    (<uint64_t*>symbol)[1] = suffix >> 64 - bits


cdef inline uint64_t foreign_key(uint64_t code, uint64_t rest) noexcept nogil:
    # Other markets' symbols take all 16 bytes, so they are hashed. Bit 15, clear in ASCII, tells them apart.
    cdef uint64_t key = code * 0x9E3779B97F4A7C15ULL
    key = (key ^ key >> 32) * 0xD6E8FEB86659FD93ULL
    key = (key ^ key >> 32 ^ rest) * 0xD6E8FEB86659FD93ULL
    key = (key ^ key >> 32) * 0x9E3779B97F4A7C15ULL
    return key | 0x8080


cdef inline bint is_foreign(uint64_t key) noexcept nogil:
    # Listed in neither Shanghai nor Shenzhen, so their hours and rules do not apply.
    return key & 0x8000 != 0


cdef inline uint64_t key_of_symbol(const char* symbol) noexcept nogil:
    # The key of a 16-byte symbol such as 000001.SZ.
    cdef uint64_t code = load64(symbol), rest = load64(symbol + 8)
    cdef int length = 8 + length_of(rest) if rest else length_of(code)
    if unlikely(not 3 <= length <= 11 or (<const uint16_t*>(symbol + length - 3))[0] != 0x532E):    # ".S"
        return foreign_key(code, rest)
    if length < 11:
        code &= (<uint64_t>1 << 8 * (length - 3)) - 1
    return symbol_key(code, symbol[length - 1] == b"Z")


cdef inline int exchange_of_key(uint64_t key) noexcept nogil:
    return key >> 63


cdef inline uint64_t symbol_at(const uint8_t* record, SymbolPlace place) noexcept nogil:
    if place.exchange < 0:
        return key_of_symbol(<const char*>record + place.offset)
    return symbol_key(load64(record + place.offset), place.exchange)
