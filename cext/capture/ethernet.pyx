"""Datagrams as the records of a nanosecond pcap file, in Ethernet, IPv4 and UDP headers."""

import struct

FILE_HEADER = struct.pack("<IHHiIII", 0xA1B23C4D, 2, 4, 0, 0, 262144, LINK_ETHERNET)


cdef enum:
    READ_BATCH = 1024
    FRAMING_BYTES = 16 + FRAME_HEADERS  # with the pcap record's header
    WRITE_BYTES = 256 * 1024


cdef inline void put_mac(uint8_t* at, uint32_t ip, bint is_destination) noexcept nogil:
    if is_destination and ip >> 28 == 0xE:
        store16(at, 0x0100, True)
        store32(at + 2, 0x5E000000 | ip & 0x7FFFFF, True)
    else:
        # A datagram carries no MAC address, so make a locally administered one from the IP address.
        store16(at, 0xFFFF if is_destination and ip == UINT32_MAX else 0x0200, True)
        store32(at + 2, ip, True)


cdef size_t frame_datagram(const Datagram* datagram, uint8_t* out) noexcept nogil:
    """Write one pcap record and return its size; 0 if the datagram's size or time cannot be stored."""
    cdef int64_t seconds = datagram.ts_ns // SECOND
    if datagram.size > MAX_UDP_PAYLOAD or datagram.ts_ns < 0 or seconds > <int64_t>UINT32_MAX:
        return 0
    store32(out, seconds, False)
    store32(out + 4, datagram.ts_ns % SECOND, False)
    store32(out + 8, datagram.size + FRAME_HEADERS, False)
    store32(out + 12, datagram.size + FRAME_HEADERS, False)
    put_frame(datagram, out + 16)
    return FRAMING_BYTES + datagram.size


cdef void put_frame(const Datagram* datagram, uint8_t* out) noexcept nogil:
    """Write FRAME_HEADERS and the payload, whose size must not exceed MAX_UDP_PAYLOAD."""
    put_mac(out, datagram.destination_ip, True)
    put_mac(out + 6, datagram.source_ip, False)
    store16(out + 12, ETHERTYPE_IPV4, True)

    cdef uint8_t* ip = out + 14
    memset(ip, 0, 28)
    ip[0] = 0x45
    store16(ip + 2, datagram.size + 28, True)
    ip[6] = 0x40  # don't fragment, which makes an identification of 0 valid
    ip[8] = 1 if datagram.destination_ip >> 8 == 0xE00000 else 64  # 224.0.0.x never leaves its link
    ip[9] = PROTOCOL_UDP
    store32(ip + 12, datagram.source_ip, True)
    store32(ip + 16, datagram.destination_ip, True)
    cdef uint32_t total = 0, word
    for word in range(10):
        total += network16(ip + 2 * word)
    total = (total & 0xFFFF) + (total >> 16)
    store16(ip + 10, ~(total + (total >> 16)), True)

    store16(ip + 20, datagram.source_port, True)
    store16(ip + 22, datagram.destination_port, True)
    store16(ip + 24, datagram.size + 8, True)  # the checksum stays 0, which means that there is none
    memcpy(ip + 28, datagram.payload, datagram.size)


def write_records(DatagramReader reader not None, write):
    """Frame all that `reader` yields, pass it to `write` in pieces, and return the number of datagrams.

    Raises OverflowError for a datagram that pcap cannot hold.
    """
    cdef Datagram batch[READ_BATCH]
    cdef bytearray buffer = bytearray(WRITE_BYTES + FRAMING_BYTES + MAX_UDP_PAYLOAD)
    cdef uint8_t* start = buffer
    cdef Py_ssize_t count, index, total = 0
    cdef size_t used, size = 1
    while count := reader.read(batch, READ_BATCH):
        index = 0
        while index < count:
            used = 0
            with nogil:
                while index < count and used < WRITE_BYTES:
                    size = frame_datagram(&batch[index], start + used)
                    if not size:
                        break
                    used += size
                    index += 1
            if not size:
                raise OverflowError(
                    f"datagram {total + index + 1} has {batch[index].size} bytes and the time "
                    f"{batch[index].ts_ns} ns; pcap holds up to {MAX_UDP_PAYLOAD} bytes, from 1970 to 2106"
                )
            write(memoryview(buffer)[:used])
        total += count
        PyErr_CheckSignals()
    return total
