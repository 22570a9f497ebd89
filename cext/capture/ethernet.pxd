from libc.stdint cimport uint8_t

from _fpgafeed.base cimport Datagram


cdef enum:
    FRAME_HEADERS = 42          # Ethernet, IPv4 and UDP
    FRAMING_BYTES = 58          # the pcap record, Ethernet, IPv4 and UDP headers
    MAX_UDP_PAYLOAD = 65507


# Writes FRAME_HEADERS + datagram.size bytes. The size must not exceed MAX_UDP_PAYLOAD.
cdef void put_frame(const Datagram* datagram, uint8_t* out) noexcept nogil

# Writes one record of a file that starts with `FILE_HEADER`, and returns its size, which is
# FRAMING_BYTES + datagram.size. Writes nothing and returns 0 if the size or the time cannot be stored.
cdef size_t frame_datagram(const Datagram* datagram, uint8_t* out) noexcept nogil
