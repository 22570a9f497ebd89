cdef enum:
    FRAME_HEADERS = 42          # Ethernet, IPv4 and UDP
    ENHANCED_PACKET_BLOCK = 6   # of pcapng


cdef void put_frame(const Datagram* datagram, uint8_t* out) noexcept nogil
