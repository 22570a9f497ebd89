cdef enum:
    LINK_ETHERNET = 1
    LINK_RAW = 101
    ETHERTYPE_IPV4 = 0x0800
    ETHERTYPE_VLAN = 0x8100
    PROTOCOL_UDP = 17
    MAX_IP_PAYLOAD = 65515


cdef enum Outcome:
    # The reasons to skip a packet come first, in the order of SKIP_REASONS.
    UNKNOWN_LINK_TYPE
    NOT_IP
    IPV6
    NOT_UDP
    TRUNCATED
    MALFORMED
    HELD                        # a fragment, kept until the rest comes
    FOUND
    REASSEMBLED                 # found, with the payload in the caller's scratch buffer


cdef struct Packet:
    const uint8_t* data
    int64_t ts_ns
    uint64_t number
    uint32_t size
    uint32_t link_type
    bint is_cut                 # by the snap length


cdef class Dissector:
    cdef object reassembler
    cdef uint64_t skips[<int>HELD]
    cdef readonly uint64_t packets

    cdef Outcome dissect(self, const Packet* packet, uint8_t* scratch, Datagram* out) noexcept nogil
    cdef Outcome unwrap(self, const Packet* packet, uint8_t* scratch, Datagram* out) noexcept nogil
    cdef uint32_t reassemble(
        self, const Packet* packet, const uint8_t* ip, uint32_t header, uint32_t size, uint8_t* scratch
    ) noexcept nogil


cdef inline void describe_udp(const uint8_t* udp, Datagram* out) noexcept nogil:
    # Fills in the payload and ports from a UDP header whose length has been checked.
    cdef uint32_t ports = network32(udp), size = network16(udp + 4) - 8
    out.payload, out.size = udp + 8, size
    out.source_port, out.destination_port = ports >> 16, ports


cdef inline bint dissect_plain(const uint8_t* frame, uint32_t size, Datagram* out) noexcept nogil:
    """The short way for a whole UDP datagram on Ethernet, with at most one VLAN tag and no IP options."""
    if size < 46:
        return False
    if network16(frame + 12) == ETHERTYPE_VLAN:
        frame += 4
        size -= 4
    cdef const uint8_t* ip = frame + 14
    cdef uint32_t udp_size = network16(ip + 24)
    if (
        network32(frame + 12) >> 8 != 0x080045                  # IPv4, with a header of 20 bytes
        or network32(ip + 6) & 0x3FFF00FF != PROTOCOL_UDP       # and no fragment
        or udp_size < 8
        or udp_size + 20 != network16(ip + 2)
        or udp_size + 34 > size
    ):
        return False
    describe_udp(ip + 20, out)
    out.source_ip = network32(ip + 12)
    out.destination_ip = network32(ip + 16)
    return True
