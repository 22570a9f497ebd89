"""Walks one pcap or pcapng stream in a reused buffer. Payloads are handed out where they lie."""

cdef extern from *:
    ctypedef long long int128 "__int128"


cdef enum:
    BUFFER_BYTES = 256 * 1024   # stays in the L2 cache between the kernel's copy and our walk
    PROBE_BYTES = 4096
    PREFETCH_BYTES = 1024
    MAX_PACKET_BYTES = 1024 * 1024
    MAX_BLOCK_BYTES = 16 * 1024 * 1024
    MAX_INTERFACES = 65536
    PCAP_HEADER = 24

    SECTION_BLOCK = 0x0A0D0D0A
    INTERFACE_BLOCK = 1
    OBSOLETE_PACKET_BLOCK = 2
    SIMPLE_PACKET_BLOCK = 3
    BYTE_ORDER_MAGIC = 0x1A2B3C4D
    OPTION_NAME = 2
    OPTION_RESOLUTION = 9
    OPTION_OFFSET = 14

# A recording's interface for the notes of its repairs, which only a reader that labels it is given.
REPAIRS_INTERFACE = b"repairs"
REPAIRS_LABEL = NOTES_LABEL

# In the year 2261. A later time is damage, and a deadline set from it could wrap round into the past.
cdef int64_t TIME_LIMIT_NS = 9_200_000_000_000_000_000


cdef enum Step:
    GOT_PACKET
    GOT_OTHER
    NEED_MORE
    DAMAGED


cdef struct Interface:
    uint64_t ns_per_tick        # 0 unless a whole number
    uint64_t plain_ticks        # a time below this many ticks is one multiplication away
    int128 ticks_per_second
    int64_t offset_seconds
    uint32_t link_type
    uint32_t snap_length
    uint32_t label              # 0 for none
    bint has_repairs


# By the first four bytes: whether big-endian, ns in a tick, and the size of a record's header.
PCAP_FORMS = {
    magic.to_bytes(4, order): (order == "big", tick, header)
    for magic, tick, header in [(0xA1B2C3D4, 1000, 16), (0xA1B23C4D, 1, 16), (0xA1B2CD34, 1000, 24)]
    for order in ("little", "big")
}
MAGIC_BYTES = 12


def has_capture_magic(bytes head):
    """Whether a stream that starts with these MAGIC_BYTES bytes is pcap or pcapng."""
    return head[:4] in PCAP_FORMS or (
        head[:4] == b"\n\r\r\n" and head[8:12] in (b"\x1a\x2b\x3c\x4d", b"\x4d\x3c\x2b\x1a")
    )


cdef inline int64_t to_ns(const Interface* interface, uint64_t ticks, int64_t missing_time) noexcept nogil:
    if ticks < interface.plain_ticks:
        return ticks * interface.ns_per_tick
    cdef int128 ts_ns = <int128>ticks * SECOND // interface.ticks_per_second
    ts_ns += <int128>interface.offset_seconds * SECOND
    return <int64_t>ts_ns if 0 <= ts_ns < TIME_LIMIT_NS else missing_time


cdef void set_resolution(Interface* interface, uint8_t resolution) noexcept nogil:
    cdef int _
    interface.ticks_per_second = 1
    for _ in range(resolution & 0x7F):
        if interface.ticks_per_second >> 100 == 0:  # any finer, and every time rounds to 0 anyway
            interface.ticks_per_second *= 2 if resolution & 0x80 else 10
    interface.ns_per_tick = interface.plain_ticks = 0
    if SECOND % interface.ticks_per_second == 0 and not interface.offset_seconds:
        interface.ns_per_tick = <uint64_t>(SECOND // interface.ticks_per_second)
        interface.plain_ticks = TIME_LIMIT_NS // interface.ns_per_tick


@cython.final
cdef class PcapReader(DatagramReader):
    """The UDP datagrams of one stream, in its order.

    `labels` gives numbers above 0 to pcapng interfaces, by name. If it is given, each datagram has
    its interface's number, or 0, in place of its source port, for `LabelRouter`.
    """

    cdef readonly bytes section     # the body of the first pcapng section header, once passed
    cdef dict labels
    cdef uint32_t label             # of the last packet block opened
    cdef bint is_repair             # likewise
    cdef object stream
    cdef Dissector dissector
    cdef int64_t missing_time

    cdef bytearray buffer
    cdef const uint8_t* at
    cdef const uint8_t* end
    cdef size_t wanted          # bytes from `at` that the next step needs
    cdef uint64_t total_read
    cdef const char* damage     # a template for `culprit`
    cdef uint32_t culprit
    cdef bint ended

    cdef bint is_pcapng, big_endian
    cdef uint32_t link_type, ns_per_tick, record_header     # of a pcap file
    cdef Interface* interfaces                              # of the current pcapng section
    cdef uint32_t interface_count
    cdef uint8_t scratch[MAX_IP_PAYLOAD]

    def __init__(self, stream, Dissector dissector not None, int64_t missing_time, dict labels=None):
        self.section = b""
        self.labels = labels
        self.stream = stream
        self.dissector = dissector
        self.missing_time = missing_time
        self.buffer = bytearray(PROBE_BYTES)
        self.at = self.end = self.buffer
        form = PCAP_FORMS.get(stream.magic[:4])
        self.is_pcapng = form is None
        if self.is_pcapng:
            return
        self.big_endian, self.ns_per_tick, self.record_header = form
        self.wanted = PCAP_HEADER
        while self.end - self.at < PCAP_HEADER:
            if not self.refill(PROBE_BYTES):
                return
        self.link_type = load32(self.at + 20, self.big_endian) & 0xFFFF  # the rest describes the FCS
        self.at += PCAP_HEADER

    def __dealloc__(self):
        free(self.interfaces)

    def first_time(self):
        """Consume the first packet and return its time, or None if there is no packet."""
        cdef Packet packet
        cdef Step step
        while not self.ended:
            step = self.next_block(&packet) if self.is_pcapng else self.next_record(&packet)
            if step == GOT_PACKET:
                return packet.ts_ns
            if step != GOT_OTHER:
                self.refill(PROBE_BYTES)
        return None

    @property
    def position(self):
        """The bytes of the stream that have been handed out or passed over."""
        return self.total_read - (self.end - self.at)

    def skip_to(self, uint64_t position):
        """Go on from an earlier reading's `position`. The stream must describe all its interfaces first."""
        self.first_time()
        if position > self.total_read and not self.ended:
            self.stream.skip(position - self.total_read)
            self.total_read = position
        self.at = self.end - min(self.total_read - position, <uint64_t>(self.end - self.at))

    cdef Py_ssize_t read(self, Datagram* out, Py_ssize_t capacity) except -1:
        cdef Py_ssize_t count
        while capacity > 0 and not self.ended:
            with nogil:
                count = self.walk(out, capacity)
            if count:
                return count
            self.refill(BUFFER_BYTES)
        return 0

    cdef bint refill(self, size_t buffer_size) except -1:
        """Read once, so that a pipe's packets are handed on as they come. False at the end."""
        cdef size_t kept = self.end - self.at
        cdef bytearray buffer = self.buffer
        if self.damage:
            cause = self.damage.decode().format(self.culprit, MAX_PACKET_BYTES, MAX_BLOCK_BYTES)
            raise self.stream.damaged(f"at byte {self.total_read - kept}, {cause}")
        PyErr_CheckSignals()
        if <size_t>len(buffer) < max(buffer_size, self.wanted):
            buffer = bytearray(max(buffer_size, self.wanted))
        cdef uint8_t* start = buffer
        memmove(start, self.at, kept)
        self.buffer = buffer
        self.at = start
        self.end = start + kept
        cdef size_t got = self.stream.readinto(memoryview(buffer)[kept:])
        self.end += got
        self.total_read += got
        if not got:
            self.ended = True
            self.stream.finish(kept)
        return got > 0

    cdef Py_ssize_t walk(self, Datagram* out, Py_ssize_t capacity) noexcept nogil:
        """Hand out what is in the buffer; 0 means that it holds no more, or that damage comes next."""
        cdef Py_ssize_t count = 0, plain
        cdef Packet packet
        cdef Step step
        cdef Outcome outcome
        while True:
            plain = self.walk_plain(out + count, capacity - count)
            self.dissector.packets += plain
            count += plain
            if count == capacity:
                return count
            step = self.next_block(&packet) if self.is_pcapng else self.next_record(&packet)
            if step == GOT_OTHER:
                continue
            if step != GOT_PACKET:
                return count
            if self.is_repair and packet.size >= ETHERNET_HEADER and network16(packet.data + 12) == REPAIR:
                out[count] = Datagram(
                    packet.data + ETHERNET_HEADER, packet.ts_ns, packet.size - ETHERNET_HEADER, 0, 0,
                    self.label, 0
                )
                count += self.label != 0
                continue
            self.dissector.packets += 1
            packet.number = self.dissector.packets
            outcome = self.dissector.dissect(&packet, self.scratch, out + count)
            if outcome >= FOUND:
                out[count].ts_ns = packet.ts_ns
                if self.labels is not None:
                    out[count].source_port = self.label
                count += 1
            if outcome == REASSEMBLED:  # the next one would overwrite it
                return count

    cdef Py_ssize_t walk_plain(self, Datagram* out, Py_ssize_t capacity) noexcept nogil:
        """Take the run of ordinary packets that comes next, with all state in registers."""
        cdef const uint8_t* at = self.at
        cdef const uint8_t* end = self.end
        cdef Datagram* datagram = out
        cdef Datagram* full = out + capacity
        cdef const Interface* interface
        cdef uint64_t size, length, ticks, ns_per_tick = self.ns_per_tick
        if self.big_endian:
            return 0
        if self.is_pcapng:
            while datagram < full and end - at >= 32 and load32(at, False) == ENHANCED_PACKET_BLOCK:
                prefetch(at + PREFETCH_BYTES)
                length = load32(at + 4, False)
                size = load32(at + 20, False)
                if (
                    length > <uint64_t>(end - at)
                    or length % 4
                    or size + 32 > length
                    or load32(at + length - 4, False) != length
                    or load32(at + 8, False) >= self.interface_count
                ):
                    break
                interface = &self.interfaces[load32(at + 8, False)]
                if interface.link_type != LINK_ETHERNET or not dissect_plain(at + 28, size, datagram):
                    break
                ticks = <uint64_t>load32(at + 12, False) << 32 | load32(at + 16, False)
                datagram.ts_ns = to_ns(interface, ticks, self.missing_time)
                if self.labels is not None:
                    datagram.source_port = interface.label
                datagram += 1
                at += length
        elif self.link_type == LINK_ETHERNET and self.record_header == 16:
            while datagram < full and end - at >= 16:
                prefetch(at + PREFETCH_BYTES)
                size = load32(at + 8, False)
                if size + 16 > <uint64_t>(end - at) or not dissect_plain(at + 16, size, datagram):
                    break
                datagram.ts_ns = record_time(at, False, ns_per_tick)
                datagram += 1
                at += 16 + size
        self.at = at
        return datagram - out

    cdef inline bint holds(self, size_t size) noexcept nogil:
        self.wanted = size
        return <size_t>(self.end - self.at) >= size

    cdef Step refuse(self, const char* damage, uint32_t culprit) noexcept nogil:
        self.damage = damage
        self.culprit = culprit
        return DAMAGED

    cdef Step next_record(self, Packet* packet) noexcept nogil:
        if not self.holds(self.record_header):
            return NEED_MORE
        packet.size = load32(self.at + 8, self.big_endian)
        if packet.size > MAX_PACKET_BYTES:
            return self.refuse("a packet declares {0} bytes, and the limit is {1}", packet.size)
        if not self.holds(self.record_header + packet.size):
            return NEED_MORE
        packet.data = self.at + self.record_header
        packet.ts_ns = record_time(self.at, self.big_endian, self.ns_per_tick)
        packet.is_cut = packet.size < load32(self.at + 12, self.big_endian)
        packet.link_type = self.link_type
        self.at = packet.data + packet.size
        return GOT_PACKET

    cdef Step next_block(self, Packet* packet) noexcept nogil:
        if not self.holds(12):
            return NEED_MORE
        cdef uint32_t kind = load32(self.at, self.big_endian)
        if kind == SECTION_BLOCK:
            self.big_endian = load32(self.at + 8, True) == BYTE_ORDER_MAGIC
            self.interface_count = 0
            if load32(self.at + 8, self.big_endian) != BYTE_ORDER_MAGIC:
                return self.refuse("a section has the byte order mark {0:#x}", load32(self.at + 8, True))
        cdef uint32_t declared = load32(self.at + 4, self.big_endian)
        if not 12 <= declared <= MAX_BLOCK_BYTES:
            return self.refuse("a block declares {0} bytes, and must have from 12 to {2}", declared)
        cdef uint32_t length = (declared + 3) & ~3  # some old writers leave the padding out of the count
        if not self.holds(length):
            return NEED_MORE
        if load32(self.at + length - 4, self.big_endian) not in (declared, length):
            return self.refuse("a block declares {0} bytes at its start but not at its end", declared)
        cdef Step step = GOT_OTHER
        if kind == SECTION_BLOCK:
            with gil:
                self.section = self.section or self.at[8:length - 4]
        elif kind == INTERFACE_BLOCK:
            step = self.add_interface(self.at + 8, length - 12)
        elif kind in (ENHANCED_PACKET_BLOCK, SIMPLE_PACKET_BLOCK, OBSOLETE_PACKET_BLOCK):
            step = self.open_packet_block(kind, self.at + 8, length - 12, packet)
        if step != DAMAGED:
            self.at += length
        return step

    cdef Step open_packet_block(
        self, uint32_t kind, const uint8_t* body, uint32_t size, Packet* packet
    ) noexcept nogil:
        cdef bint big = self.big_endian
        cdef uint32_t header = 4 if kind == SIMPLE_PACKET_BLOCK else 20, index = 0
        if size < header:
            return self.refuse("a packet block has only {0} bytes", size + 12)
        if kind != SIMPLE_PACKET_BLOCK:
            index = load32(body, big) if kind == ENHANCED_PACKET_BLOCK else load16(body, big)
        if index >= self.interface_count:
            return self.refuse("a packet names interface {0}, which was never described", index)
        cdef const Interface* interface = &self.interfaces[index]
        cdef uint32_t original_size = load32(body + header - 4, big)
        if kind == SIMPLE_PACKET_BLOCK:
            packet.size = min(original_size, size - header, interface.snap_length or original_size)
            packet.ts_ns = self.missing_time
        else:
            packet.size = load32(body + 12, big)
            packet.ts_ns = to_ns(
                interface, <uint64_t>load32(body + 4, big) << 32 | load32(body + 8, big), self.missing_time
            )
        if packet.size > size - header:
            return self.refuse("a packet declares {0} bytes, more than its block holds", packet.size)
        packet.data = body + header
        packet.is_cut = packet.size < original_size
        packet.link_type = interface.link_type
        self.label, self.is_repair = interface.label, interface.has_repairs
        return GOT_PACKET

    cdef Step add_interface(self, const uint8_t* body, uint32_t size) noexcept nogil:
        if size < 8:
            return self.refuse("an interface block has only {0} bytes", size + 12)
        cdef Interface* interface = NULL
        if self.interface_count < MAX_INTERFACES:
            interface = <Interface*>realloc(self.interfaces, (self.interface_count + 1) * sizeof(Interface))
        if not interface:
            return self.refuse("a section describes more than {0} interfaces", self.interface_count)
        self.interfaces = interface
        interface += self.interface_count
        self.interface_count += 1
        interface.link_type = load16(body, self.big_endian)
        interface.snap_length = load32(body + 4, self.big_endian)
        interface.offset_seconds = interface.label = interface.has_repairs = 0
        cdef uint8_t resolution = 6
        cdef uint32_t at = 8, code, length
        while at + 4 <= size:
            code = load16(body + at, self.big_endian)
            length = load16(body + at + 2, self.big_endian)
            at += 4
            if code == 0 or at + length > size:
                break
            if code == OPTION_RESOLUTION and length == 1:
                resolution = body[at]
            elif code == OPTION_NAME:
                with gil:
                    interface.has_repairs = body[at:at + length] == REPAIRS_INTERFACE
                    interface.label = (self.labels or {}).get(body[at:at + length], 0)
            elif code == OPTION_OFFSET and length == 8:
                interface.offset_seconds = swap64(load64(body + at)) if self.big_endian else load64(body + at)
            at += (length + 3) & ~3
        set_resolution(interface, resolution)
        return GOT_OTHER


cdef class LabelRouter(DatagramReader):
    """Addresses each labelled datagram to its label and port 0, so that it is routed by its interface."""

    cdef DatagramReader reader

    def __init__(self, DatagramReader reader not None):
        self.reader = reader

    cdef Py_ssize_t read(self, Datagram* out, Py_ssize_t capacity) except -1:
        cdef Py_ssize_t index, count = self.reader.read(out, capacity)
        for index in range(count):
            if out[index].source_port:
                out[index].destination_ip = out[index].source_port
                out[index].destination_port = 0
        return count


cdef inline int64_t record_time(const uint8_t* record, bint big_endian, int64_t ns_per_tick) noexcept nogil:
    return <int64_t>load32(record, big_endian) * SECOND + load32(record + 4, big_endian) * ns_per_tick
