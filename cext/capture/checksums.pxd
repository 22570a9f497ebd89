# The Internet checksum. The sum is the same in either byte order, so words are added as they lie.


cdef inline uint64_t sum_words(const uint8_t* at, uint32_t size) noexcept nogil:
    cdef uint64_t total = 0, word
    while size >= 8:
        word = load64(at)
        total += (word >> 32) + <uint32_t>word
        at += 8
        size -= 8
    if size & 4:
        total += load32(at, False)
        at += 4
    if size & 2:
        total += load16(at, False)
        at += 2
    return total + at[0] if size & 1 else total


cdef inline bint ip_header_is_intact(const uint8_t* ip) noexcept nogil:
    # Whether an IPv4 header's checksum is right.
    return sum_words(ip, (ip[0] & 15) * 4) % 0xFFFF == 0


cdef inline bint udp_is_intact(const uint8_t* ip, const uint8_t* udp) noexcept nogil:
    # Whether a UDP checksum is right, or absent.
    if network16(udp + 6) == 0:     # the sender computed none
        return True
    cdef uint64_t pseudo_header = sum_words(ip + 12, 8) + swap16(ip[9]) + load16(udp + 4, False)
    return (pseudo_header + sum_words(udp, network16(udp + 4))) % 0xFFFF == 0
