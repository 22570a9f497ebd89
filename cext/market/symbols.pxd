# A symbol as a 64-bit key, which is never 0.


cdef enum:
    # Text, read as little-endian numbers.
    DOT_S = 0x532E
    DOT_SZ = 0x5A532E
    DOT_SH = 0x48532E
    # Bits of a key that ASCII leaves clear.
    KEY_IN_USE = 0x80
    KEY_FOREIGN = 0x8000


cdef struct SymbolPlace:
    int offset      # of the record's `security_id` or `symbol`, or -1 if it has neither
    int exchange    # -1 for a `symbol`, which names its own


@cython.final
cdef class SymbolSet:
    cdef uint64_t* keys
    cdef int shift


cdef inline uint64_t symbol_key(uint64_t code, int exchange) noexcept nogil:
    # The key of an exchange's 8-byte code. Codes are ASCII, which leaves the top bit for the exchange.
    return (code ^ <uint64_t>exchange << 63) | KEY_IN_USE


cdef inline uint64_t symbol_slot(uint64_t key, int shift) noexcept nogil:
    # Where to look first, in a hash table of 2 ** (64 - shift) slots.
    return key * GOLDEN_RATIO >> shift


cdef inline bint has_symbol(SymbolSet symbols, uint64_t key) noexcept nogil:
    # Whether the set holds this key.
    cdef uint64_t slot = symbol_slot(key, symbols.shift)
    while symbols.keys[slot] != 0:
        if symbols.keys[slot] == key:
            return True
        slot += 1
    return False


cdef inline int length_of(uint64_t code) noexcept nogil:
    # The characters in an 8-byte code, and at least 1.
    return (71 - leading_zeros(code | 1)) // 8


cdef inline void write_symbol(char* symbol, const char* security_id, int exchange) noexcept nogil:
    # Writes a code and its suffix as two whole words, which the next stage can read back without a stall.
    cdef uint64_t code = load64(security_id), suffix = DOT_SZ if exchange == SHENZHEN else DOT_SH
    cdef int bits = 8 * length_of(code)
    (<uint64_t*>symbol)[0] = code | suffix << bits - 8 << 8
    (<uint64_t*>symbol)[1] = suffix >> 64 - bits


cdef inline uint64_t foreign_key(uint64_t code, uint64_t rest) noexcept nogil:
    # Other markets' symbols take all 16 bytes, so they are hashed.
    cdef uint64_t key = code * GOLDEN_RATIO
    key = (key ^ key >> 32) * 0xD6E8FEB86659FD93ULL
    key = (key ^ key >> 32 ^ rest) * 0xD6E8FEB86659FD93ULL
    key = (key ^ key >> 32) * GOLDEN_RATIO
    return key | KEY_FOREIGN | KEY_IN_USE


cdef inline bint is_foreign(uint64_t key) noexcept nogil:
    # Listed in neither Shanghai nor Shenzhen, so their hours and rules do not apply.
    return key & KEY_FOREIGN != 0


cdef inline uint64_t key_of_symbol(const char* symbol) noexcept nogil:
    # The key of a 16-byte symbol such as 000001.SZ.
    cdef uint64_t code = load64(symbol), rest = load64(symbol + 8)
    cdef int length = 8 + length_of(rest) if rest else length_of(code)
    if unlikely(not 3 <= length <= 11 or (<const uint16_t*>(symbol + length - 3))[0] != DOT_S):
        return foreign_key(code, rest)
    if length < 11:
        code &= (<uint64_t>1 << 8 * (length - 3)) - 1
    return symbol_key(code, symbol[length - 1] == b"Z")


cdef inline int exchange_of_key(uint64_t key) noexcept nogil:
    # The exchange of a key that is not foreign.
    return key >> 63


cdef inline uint64_t symbol_at(const uint8_t* record, SymbolPlace place) noexcept nogil:
    # The key of a record's symbol.
    if place.exchange < 0:
        return key_of_symbol(<const char*>record + place.offset)
    return symbol_key(load64(record + place.offset), place.exchange)
