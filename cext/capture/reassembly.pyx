"""IPv4 reassembly in bounded memory."""

cdef enum:
    MAX_PARTIALS = 256
    DATA_BYTES = 65536
    UNITS = 8192
    # The 16-bit identification comes round quickly on a busy feed. A fragment that has waited this long
    # must not be joined to a later datagram's.
    MAX_AGE_PACKETS = 32768
    MAX_AGE_SECONDS = 30


cdef struct Fragment:
    const uint8_t* data
    uint64_t addresses
    uint64_t packet_number
    int64_t ts_ns
    uint32_t offset
    uint32_t size
    uint16_t identification
    uint8_t protocol
    bint is_last


cdef struct Partial:
    Fragment latest
    uint32_t fragments          # 0 for a free slot
    uint32_t received           # bytes
    uint32_t extent             # the end of the furthest fragment
    bint has_last
    uint8_t* data
    uint8_t* present            # a flag for each 8 bytes of `data`


cdef bint is_stale(const Fragment* old, const Fragment* new) noexcept nogil:
    return (
        new.packet_number - old.packet_number > MAX_AGE_PACKETS
        or llabs(new.ts_ns // SECOND - old.ts_ns // SECOND) > MAX_AGE_SECONDS
    )


cdef bint contradicts(const Partial* partial, const Fragment* fragment) noexcept nogil:
    cdef uint32_t end = fragment.offset + fragment.size, at = fragment.offset
    if (partial.has_last and end > partial.extent) or (fragment.is_last and end < partial.extent):
        return True
    while at < end:
        if partial.present[at // 8] and memcmp(
            partial.data + at, fragment.data + (at - fragment.offset), min(8, end - at)
        ):
            return True
        at += 8
    return False


cdef class Reassembler:
    """Holds the fragments of up to MAX_PARTIALS datagrams until each is whole."""

    cdef Partial partials[MAX_PARTIALS]
    cdef uint8_t* memory
    cdef readonly uint64_t abandoned

    def __cinit__(self):
        # Pages that no fragment touches cost nothing.
        self.memory = <uint8_t*>malloc(MAX_PARTIALS * (DATA_BYTES + UNITS))
        if not self.memory:
            raise MemoryError
        cdef int slot
        for slot in range(MAX_PARTIALS):
            self.partials[slot].data = self.memory + slot * (DATA_BYTES + UNITS)
            self.partials[slot].present = self.partials[slot].data + DATA_BYTES

    def __dealloc__(self):
        free(self.memory)

    def abandon_all(self):
        """Give up on the datagrams still incomplete, and count their fragments in `abandoned`."""
        cdef int slot
        for slot in range(MAX_PARTIALS):
            if self.partials[slot].fragments:
                self.restart(&self.partials[slot])

    cdef uint32_t add(self, const Fragment* fragment, uint8_t* whole) noexcept nogil:
        """If this fragment completes an IP payload, copy that to `whole` and return its size; else 0.

        The fragment must end within MAX_IP_PAYLOAD and, unless it is the last, hold a multiple of 8 bytes.
        """
        cdef Partial* partial = self.find(fragment)
        cdef uint32_t end = fragment.offset + fragment.size, at = fragment.offset
        memcpy(partial.data + at, fragment.data, fragment.size)
        while at < end:
            if not partial.present[at // 8]:
                partial.present[at // 8] = True
                partial.received += min(8, end - at)
            at += 8
        partial.latest = fragment[0]
        partial.fragments += 1
        partial.extent = max(partial.extent, end)
        partial.has_last |= fragment.is_last
        if not partial.has_last or partial.received != partial.extent:
            return 0
        memcpy(whole, partial.data, partial.extent)
        partial.fragments = 0
        return partial.extent

    cdef Partial* find(self, const Fragment* fragment) noexcept nogil:
        """The datagram this fragment belongs to; else a free slot; else the one that has waited longest."""
        cdef Partial* spare = &self.partials[0]
        cdef Partial* partial
        cdef int slot
        for slot in range(MAX_PARTIALS):
            partial = &self.partials[slot]
            if (
                partial.fragments
                and partial.latest.identification == fragment.identification
                and partial.latest.addresses == fragment.addresses
                and partial.latest.protocol == fragment.protocol
            ):
                if is_stale(&partial.latest, fragment) or contradicts(partial, fragment):
                    self.restart(partial)
                return partial
            if spare.fragments and (
                not partial.fragments or partial.latest.packet_number < spare.latest.packet_number
            ):
                spare = partial
        self.restart(spare)
        return spare

    cdef void restart(self, Partial* partial) noexcept nogil:
        self.abandoned += partial.fragments
        partial.fragments = partial.received = partial.extent = 0
        partial.has_last = False
        memset(partial.present, 0, UNITS)
