"""The set of symbols that a caller asked for."""


cdef class SymbolSet:
    """A fixed hash set of symbols' keys, for `has_symbol`."""

    def __init__(self, symbols):
        cdef uint64_t key, slot
        cdef int bits = len(symbols).bit_length() + 3
        self.shift = 64 - bits
        # The tail lets a probe run on past the last slot instead of wrapping.
        self.keys = <uint64_t*>zeroed(((<size_t>1 << bits) + len(symbols) + 1) * sizeof(uint64_t))
        for symbol in symbols:
            padded = symbol.encode().ljust(16, b"\0")
            key = key_of_symbol(padded)
            slot = symbol_slot(key, self.shift)
            while self.keys[slot] != 0:
                slot += 1
            self.keys[slot] = key

    def __dealloc__(self):
        free(self.keys)
