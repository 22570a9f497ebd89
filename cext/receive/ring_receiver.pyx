"""The AF_PACKET back end: datagrams are decoded where the kernel wrote them. Rings are merged by time."""

cimport cython
from libc.errno cimport errno
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.stdlib cimport free
from posix.mman cimport MAP_FAILED, MAP_SHARED, PROT_READ, PROT_WRITE, mmap, munmap

from _fpgafeed.base cimport (
    CACHE_LINE, MSG_DONTWAIT, NEVER, SECOND, SOL_SOCKET, Datagram, getsockopt, network16, network32,
    socklen_t, unlikely, zeroed,
)
from _fpgafeed.capture cimport (
    FOUND, HELD, LINK_RAW, REASSEMBLED, Dissector, Outcome, Packet, describe_udp, ip_header_is_intact,
    udp_is_intact,
)
from _fpgafeed.pipeline cimport Pipeline

cdef enum:
    # Room for a 1,500-byte packet. An odd number of cache lines spreads the frames over the cache's sets.
    FRAME_SIZE = 25 * CACHE_LINE
    FRAMES_IN_BLOCK = 40
    BLOCK_SIZE = 65536
    RUN = 8
    LOOK_AHEAD = 16
    FRAMES_IN_DRAIN = 256
    LARGEST_PACKET = 65536 + 256
    # "Not ready" marks a packet that never left this host's memory, or one that GRO checked.
    CHECKED = TP_STATUS_CSUM_VALID | TP_STATUS_CSUMNOTREADY

FRAME_BYTES = FRAME_SIZE
BLOCK_BYTES = BLOCK_SIZE


cdef struct Ring:
    int fd
    int first_line
    int line_count
    uint32_t position
    uint32_t frame_count
    uint64_t frames_taken
    Errors errors
    uint8_t* memory
    tpacket2_hdr** frames       # with the first LOOK_AHEAD again at the end
    void* dissector             # a borrowed Dissector, which holds this interface's fragments
    Route routes[ROUTE_SLOTS]


@cython.final
cdef class RingReceiver(Receiver):
    """Receives from packet rings, one for each interface.

    `routes_of_fd` gives each ring's lines as (line id, address, port, source); 0 is any address.
    """

    cdef Ring* rings
    cdef int ring_count
    cdef size_t ring_size
    cdef list dissectors
    cdef uint8_t oversize[LARGEST_PACKET]
    cdef uint8_t reassembled[LARGEST_PACKET]

    def __init__(self, Pipeline pipeline, dict routes_of_fd, uint32_t blocks, bint spin, Tap tap=None):
        cdef Ring* ring
        cdef size_t position, frame
        Receiver.__init__(self, pipeline, list(routes_of_fd), spin, tap)
        self.rings = <Ring*>zeroed(len(routes_of_fd) * sizeof(Ring))
        self.ring_size = <size_t>blocks * BLOCK_SIZE
        self.dissectors = [Dissector() for _ in routes_of_fd]
        for (fd, routes), dissector in zip(routes_of_fd.items(), self.dissectors):
            ring = &self.rings[self.ring_count]
            ring.fd, ring.first_line, ring.line_count = fd, routes[0][0], len(routes)
            ring.dissector = <void*>dissector
            ring.memory = <uint8_t*>mmap(NULL, self.ring_size, PROT_READ | PROT_WRITE, MAP_SHARED, ring.fd, 0)
            if ring.memory == MAP_FAILED:
                raise OSError(errno, "cannot map the packet ring")
            self.ring_count += 1
            ring.frame_count = blocks * FRAMES_IN_BLOCK
            ring.frames = <tpacket2_hdr**>zeroed((ring.frame_count + LOOK_AHEAD) * sizeof(void*))
            for position in range(ring.frame_count + LOOK_AHEAD):
                frame = position % ring.frame_count
                ring.frames[position] = <tpacket2_hdr*>(
                    ring.memory + frame // FRAMES_IN_BLOCK * BLOCK_SIZE + frame % FRAMES_IN_BLOCK * FRAME_SIZE
                )
            for line_id, address, port, source_ip in routes:
                add_route(ring.routes, Route(route_key(address, port), source_ip, line_id, True))

    def __dealloc__(self):
        unmap_rings(self.rings, self.ring_count, self.ring_size)
        free(self.rings)

    def unmap(self):
        """The kernel keeps a ring for as long as it is mapped. The loop must have stopped."""
        unmap_rings(self.rings, self.ring_count, self.ring_size)
        self.ring_count = 0

    def fullness(self):
        """The share of each ring's frames that wait, by the ring's first line."""
        cdef Ring* ring
        cdef uint32_t low, high, middle, position
        shares = {}
        for i in range(self.ring_count):
            ring = &self.rings[i]
            low, high, position = 0, ring.frame_count, ring.position
            while low < high:
                middle = (low + high) // 2
                if frame_status(ring.frames[(position + middle) % ring.frame_count]) & TP_STATUS_USER:
                    low = middle + 1
                else:
                    high = middle
            shares[ring.first_line] = <double>low / ring.frame_count
        return shares

    cdef void drain(self) noexcept nogil:
        cdef int i, taken = 0
        cdef int64_t ts_ns, earliest_ns, second_ns
        cdef Ring* earliest
        while taken < FRAMES_IN_DRAIN:
            earliest, earliest_ns, second_ns = NULL, NEVER, NEVER
            for i in range(self.ring_count):
                ts_ns = next_frame_time(&self.rings[i])
                second_ns = min(second_ns, max(ts_ns, earliest_ns))
                if ts_ns < earliest_ns:
                    earliest, earliest_ns = &self.rings[i], ts_ns
            if earliest == NULL:
                break
            taken += self._take_run(earliest, second_ns) or self._take_unusual(earliest)
        self.pipeline.deriver.run_queued()
        self.backlog = taken >= FRAMES_IN_DRAIN

    cdef void check_drops(self) noexcept nogil:
        cdef int i
        for i in range(self.ring_count):
            self._count_drops(&self.rings[i])
            if self.polled[i].revents & POLLERR:
                self._take_error(&self.rings[i])

    cdef inline int _take_run(self, Ring* ring, int64_t until_ns) noexcept nogil:
        """Take frames that each hold one plain datagram of the same line, and return how many."""
        cdef Datagram run[RUN]
        cdef tpacket2_hdr** frames = ring.frames + ring.position
        cdef int count = 0, most = min(<uint32_t>RUN, ring.frame_count - ring.position)
        cdef uint32_t status, statuses = 0
        cdef uint64_t key, run_key = 0
        cdef Route* route = NULL
        cdef Datagram* datagram
        while count < most:
            status = frame_status(frames[count])
            datagram = &run[count]
            if not status & TP_STATUS_USER or unlikely(not read_plain(frames[count], status, datagram)):
                break
            key = route_key(datagram.destination_ip, datagram.destination_port)
            if count == 0:
                route, run_key = sole_route(ring.routes, datagram), key
                if unlikely(route == NULL):
                    return 0
            elif key != run_key or datagram.source_ip != run[0].source_ip or datagram.ts_ns > until_ns:
                break
            if count or self.backlog:
                fetch_ahead(frames + count)
            statuses |= status
            count += 1
        if count:
            if unlikely(statuses & TP_STATUS_LOSING):
                self._count_drops(ring)
            deliver(self, route.line_id, run, count)
            release(ring, count)
        return count

    cdef int _take_unusual(self, Ring* ring) noexcept nogil:
        """Take one frame of any kind: a fragment, joined datagrams, more than a frame holds, or damage."""
        cdef tpacket2_hdr* frame = ring.frames[ring.position]
        cdef uint32_t link_size = frame.tp_net - frame.tp_mac
        cdef Packet packet
        packet.data = <const uint8_t*>frame + frame.tp_net
        packet.size = frame.tp_snaplen - link_size
        packet.ts_ns = time_of(frame)
        packet.link_type = LINK_RAW
        packet.is_cut = frame.tp_snaplen < frame.tp_len
        packet.number = ring.frames_taken
        # The whole of a cut packet waits on the socket's own queue, if that had room.
        if frame.tp_status & TP_STATUS_COPY and self._read_oversize(ring, frame.tp_len):
            packet.data = &self.oversize[sizeof(Offload) + link_size]
            packet.size = frame.tp_len - link_size
            packet.is_cut = False
        self._take_packet(ring, &packet, frame.tp_status & CHECKED, offload_of(frame).segment_size)
        release(ring, 1)
        return 1

    cdef void _take_packet(
        self, Ring* ring, const Packet* packet, bint checked, uint32_t segment_size
    ) noexcept nogil:
        cdef const uint8_t* ip = packet.data
        cdef const char* fault = NULL
        cdef Datagram datagram
        cdef Outcome outcome
        cdef Route* route
        cdef uint64_t key
        cdef uint32_t slot
        if not peek(packet, &datagram):
            fault = "its IP header is damaged"
        elif not packet.is_cut:
            outcome = (<Dissector>ring.dissector).unwrap(packet, self.reassembled, &datagram)
            if outcome == HELD:
                return
            if outcome != FOUND and outcome != REASSEMBLED:
                fault = "its IP or UDP length is wrong"
            elif (outcome == REASSEMBLED or not checked) and not udp_is_intact(ip, datagram.payload - 8):
                fault = "its UDP checksum is wrong"
        if datagram.destination_port == 0:
            # Without a port the line is unknown, but the loss must still be told.
            if fault != NULL or packet.is_cut:
                self._report(ring.first_line, fault, 1)
            return
        key = key_in(ring.routes, &datagram)
        slot = first_slot(key)
        while True:
            route = next_route(ring.routes, key, &slot)
            if route.key == 0:
                return
            if route.source_ip and route.source_ip != datagram.source_ip:
                continue
            if fault == NULL and not packet.is_cut:
                deliver_segments(self, route.line_id, &datagram, segment_size)
            else:
                self._report(route.line_id, fault, 1 + (datagram.size - 1) // (segment_size or BLOCK_SIZE))

    cdef void _report(self, int line_id, const char* fault, int64_t datagrams) noexcept nogil:
        if fault != NULL:
            self.pipeline.report_malformed(line_id, 0, fault)
        else:
            self.report_drops(line_id, datagrams, "no room for large packets: raise net.core.rmem_max")

    cdef void _count_drops(self, Ring* ring) noexcept nogil:
        cdef tpacket_stats counts   # reading them clears them
        cdef socklen_t size = sizeof(counts)
        counts.tp_drops = 0
        if getsockopt(ring.fd, SOL_PACKET, PACKET_STATISTICS, &counts, &size) != 0:
            self.note_error(&ring.errors, ring.first_line, "getsockopt", errno)
            return
        ring.errors.count = 0
        if counts.tp_drops and ring.line_count == 1:
            self.pipeline.report_drops(ring.first_line, counts.tp_drops)
        elif counts.tp_drops:
            self.report_drops(
                ring.first_line, counts.tp_drops, "the ring was full; this counts all the lines that share it"
            )

    cdef void _take_error(self, Ring* ring) noexcept nogil:
        """No read would clear it, and poll would never sleep again."""
        cdef int number = 0
        cdef socklen_t size = sizeof(number)
        if getsockopt(ring.fd, SOL_SOCKET, SO_ERROR, &number, &size) == 0 and number:
            self.note_error(&ring.errors, ring.first_line, "poll", number)

    cdef bint _read_oversize(self, Ring* ring, uint32_t size) noexcept nogil:
        cdef ssize_t got = recv(ring.fd, self.oversize, LARGEST_PACKET, MSG_DONTWAIT)
        if got < 0:
            self.note_error(&ring.errors, ring.first_line, "recv", errno)
        return got == <ssize_t>(sizeof(Offload) + size)


cdef void unmap_rings(Ring* rings, int count, size_t size) noexcept:
    for i in range(count):
        munmap(rings[i].memory, size)
        free(rings[i].frames)


cdef void add_route(Route* routes, Route new) noexcept:
    cdef uint32_t slot = first_slot(new.key)
    cdef Route* route = next_route(routes, new.key, &slot)
    while route.key:
        # Lines of one group that differ in their source never want the same datagram.
        if route.source_ip == 0 or new.source_ip == 0 or route.source_ip == new.source_ip:
            route.is_sole = new.is_sole = False
        route = next_route(routes, new.key, &slot)
    route[0] = new


cdef inline uint64_t key_in(Route* routes, const Datagram* datagram) noexcept nogil:
    """The key of its address and port if a line has that, or else the wildcard's."""
    cdef uint64_t key = route_key(datagram.destination_ip, datagram.destination_port)
    cdef uint32_t slot = first_slot(key)
    if next_route(routes, key, &slot).key or datagram.destination_ip >> 28 == 0xE:
        return key
    return route_key(0, datagram.destination_port)


cdef inline Route* sole_route(Route* routes, const Datagram* datagram) noexcept nogil:
    """NULL unless exactly one line wants the datagram."""
    cdef uint64_t key = key_in(routes, datagram)
    cdef uint32_t slot = first_slot(key)
    cdef Route* route = next_route(routes, key, &slot)
    while route.source_ip and route.source_ip != datagram.source_ip:
        route = next_route(routes, key, &slot)
    return route if route.is_sole else NULL


cdef inline int64_t time_of(const tpacket2_hdr* frame) noexcept nogil:
    return frame.tp_sec * SECOND + frame.tp_nsec


cdef inline int64_t next_frame_time(Ring* ring) noexcept nogil:
    cdef tpacket2_hdr* frame = ring.frames[ring.position]
    return time_of(frame) if frame_status(frame) & TP_STATUS_USER else NEVER


cdef inline void fetch_ahead(tpacket2_hdr** frames) noexcept nogil:
    """A frame is seldom in the cache, nor its page in the TLB, so one line goes ahead to find the page."""
    cdef const uint8_t* nearer = <const uint8_t*>frames[LOOK_AHEAD // 2]
    fetch_early(frames[<int>LOOK_AHEAD])
    fetch_early(nearer + 64)
    fetch_early(nearer + 128)
    fetch_early(nearer + 192)


cdef inline void release(Ring* ring, int count) noexcept nogil:
    cdef tpacket2_hdr** frames = ring.frames + ring.position
    cdef int i
    for i in range(count):
        give_back(frames[i])
    ring.frames_taken += count
    ring.position += count
    if ring.position == ring.frame_count:
        ring.position = 0


cdef inline bint read_plain(const tpacket2_hdr* frame, uint32_t status, Datagram* out) noexcept nogil:
    """Fill `out` if the frame holds one whole and sound datagram. The filter lets only UDP through."""
    cdef const uint8_t* ip = <const uint8_t*>frame + frame.tp_net
    cdef uint32_t udp_size = network16(ip + 24)
    if (
        ip[0] != 0x45 or network16(ip + 6) & 0x3FFF or offload_of(frame).segment_size
        or frame.tp_snaplen != frame.tp_len or udp_size < 8 or udp_size + 20 != network16(ip + 2)
        or udp_size + 20 + frame.tp_net > frame.tp_snaplen + frame.tp_mac
        # A card vouches only for the UDP checksum.
        or not (status & TP_STATUS_CSUMNOTREADY or ip_header_is_intact(ip))
        or not (status & CHECKED or udp_is_intact(ip, ip + 20))
    ):
        return False
    out.ts_ns = time_of(frame)
    out.source_ip = network32(ip + 12)
    out.destination_ip = network32(ip + 16)
    describe_udp(ip + 20, out)
    return True


cdef bint peek(const Packet* packet, Datagram* out) noexcept nogil:
    """Fill `out` from the headers, with port 0 if there is none. True if the IP header is sound."""
    cdef const uint8_t* ip = packet.data
    cdef uint32_t header = (ip[0] & 15) * 4
    out.ts_ns = packet.ts_ns
    out.destination_port = 0
    if ip[0] >> 4 != 4 or not 20 <= header <= packet.size:
        return False
    out.source_ip = network32(ip + 12)
    out.destination_ip = network32(ip + 16)
    if network16(ip + 6) & 0x1FFF == 0 and header + 8 <= packet.size:
        describe_udp(ip + header, out)
    return ip_header_is_intact(ip)
