cdef enum:
    FRAME_HEADERS = 42          # Ethernet, IPv4 and UDP
    ETHERNET_HEADER = 14
    REPAIR = 0x88B5             # the EtherType of a recording's notes: IEEE's first for local use
    NOTES_LABEL = 0xFFFF        # of their interface, when they are read
    ENHANCED_PACKET_BLOCK = 6   # of pcapng


cdef void put_frame(const Datagram* datagram, uint8_t* out) noexcept nogil
