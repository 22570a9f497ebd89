"""Seeded loss, duplication and reordering of a stream of datagrams."""

cdef enum:
    READ_BATCH = 256
    MAX_LINES = 512
    MOST_PER_LINE = 4           # one datagram in gives two copies of it, and two of one held back
    QUEUE = MOST_PER_LINE * MAX_LINES
    MAX_PLACES = 3
    MAX_LISTED = 100_000
    HISTORY = 1 << 17           # further than a Sender reads ahead


cdef struct Counts:
    int64_t dropped, duplicated, reordered


cdef struct Drop:
    int64_t position
    int64_t seq_no              # -1 if the datagram is not GMD


cdef struct Line:
    Rng rng
    int takes_port              # -1 to take every datagram
    int new_port                # -1 to keep the destination
    uint32_t new_ip
    int64_t position, dropped
    Drop* drops
    Datagram held
    int held_copies             # 0 while nothing is held back
    int places_left
    bint overtaken


cdef class ImpairedReader(DatagramReader):
    """Copies each datagram to every line that takes it, and impairs each line independently.

    A line is `(port taken or None for all, (new ip, new port) or None to keep them)`.
    """

    cdef DatagramReader reader
    cdef double loss, duplicate, reorder
    cdef Line* lines
    cdef Py_ssize_t line_count
    cdef list held_payloads
    cdef Datagram incoming[READ_BATCH]
    cdef Datagram queue[QUEUE]
    cdef Py_ssize_t incoming_at, incoming_count, queue_at, queue_count
    cdef Counts counts
    cdef Counts* history
    cdef int64_t now_ns, emitted
    cdef bint ended

    def __cinit__(
        self, DatagramReader reader not None, double loss, double duplicate, double reorder, uint64_t seed,
        lines,
    ):
        cdef Line* line
        if not 0 < len(lines) <= MAX_LINES:
            raise ValueError(f"got {len(lines)} lines; give from 1 to {MAX_LINES}")
        self.reader = reader
        self.loss, self.duplicate, self.reorder = loss, duplicate, reorder
        self.held_payloads = [None] * len(lines)
        self.lines = <Line*>zeroed(len(lines) * sizeof(Line))
        self.history = <Counts*>zeroed(HISTORY * sizeof(Counts))
        for takes_port, destination in lines:
            line = &self.lines[self.line_count]
            line.rng = rng_seeded(seed, self.line_count)
            line.takes_port = -1 if takes_port is None else takes_port
            line.new_ip, line.new_port = destination or (0, -1)
            line.drops = <Drop*>zeroed((MAX_LISTED if loss else 1) * sizeof(Drop))
            self.line_count += 1

    def __dealloc__(self):
        for index in range(self.line_count):
            free(self.lines[index].drops)
        free(self.lines)
        free(self.history)

    @property
    def dropped(self):
        return self.counts.dropped

    @property
    def duplicated(self):
        return self.counts.duplicated

    @property
    def reordered(self):
        return self.counts.reordered

    def counts_after(self, int64_t datagrams):
        """The three counts as they stood after this many came out, for a caller that read ahead."""
        if not max(0, self.emitted - HISTORY + 1) <= datagrams <= self.emitted:
            raise IndexError(f"the counts after {datagrams} datagrams are not kept")
        cdef Counts counts = self.history[datagrams % HISTORY]
        return counts.dropped, counts.duplicated, counts.reordered

    def drops(self, Py_ssize_t line=0):
        """`(position from 0, SeqNo of its first message or None)` of a line's first 100,000 drops."""
        if not 0 <= line < self.line_count:
            raise IndexError(f"there is no line {line}")
        cdef Drop* drops = self.lines[line].drops
        return [
            (drops[i].position, drops[i].seq_no if drops[i].seq_no >= 0 else None)
            for i in range(min(self.lines[line].dropped, <int64_t>MAX_LISTED))
        ]

    cdef Py_ssize_t read(self, Datagram* out, Py_ssize_t capacity) except -1:
        while self.queue_at == self.queue_count:
            if self.ended:
                return 0
            self.queue_at = self.queue_count = 0
            if self.incoming_at == self.incoming_count:
                self.refill()
            self.spread()
        cdef Py_ssize_t count = min(capacity, self.queue_count - self.queue_at)
        memcpy(out, &self.queue[self.queue_at], count * sizeof(Datagram))
        self.queue_at += count
        return count

    cdef int refill(self) except -1:
        cdef Py_ssize_t index
        cdef Line* line
        cdef bytes payload
        for index in range(self.line_count):
            line = &self.lines[index]
            if line.held_copies:    # reading on ends the life of its payload
                payload = line.held.payload[:line.held.size]
                self.held_payloads[index] = payload
                line.held.payload = <const uint8_t*>payload
        self.incoming_count = self.reader.read(self.incoming, READ_BATCH)
        self.incoming_at = 0
        if self.incoming_count == 0:
            self.ended = True
            for index in range(self.line_count):
                self.release(&self.lines[index])
        return 0

    cdef void spread(self) noexcept nogil:
        cdef Py_ssize_t index
        cdef Datagram* datagram
        cdef Line* line
        while self.incoming_at < self.incoming_count:
            if self.queue_count + MOST_PER_LINE * self.line_count > QUEUE:
                return
            datagram = &self.incoming[self.incoming_at]
            self.incoming_at += 1
            self.now_ns = datagram.ts_ns
            for index in range(self.line_count):
                line = &self.lines[index]
                if line.takes_port < 0 or line.takes_port == datagram.destination_port:
                    self.offer(line, datagram)

    cdef void offer(self, Line* line, const Datagram* datagram) noexcept nogil:
        # Always four draws, so that changing one probability does not move the other impairments.
        cdef bint lost = rng_chance(&line.rng, self.loss)
        cdef int copies = 1 + rng_chance(&line.rng, self.duplicate)
        cdef bint delayed = rng_chance(&line.rng, self.reorder)
        cdef int places = 1 + rng_below(&line.rng, MAX_PLACES)
        cdef Header header
        if lost:
            if line.dropped < MAX_LISTED:
                line.drops[line.dropped] = Drop(line.position, -1)
                if peek_header(datagram.payload, datagram.size, &header):
                    line.drops[line.dropped].seq_no = header.seq_no
            line.dropped += 1
            self.counts.dropped += 1
        elif delayed and not line.held_copies:
            line.held = datagram[0]
            line.held_copies, line.places_left, line.overtaken = copies, places, False
        else:
            self.emit(line, datagram, copies)
            if line.held_copies:
                line.overtaken = True
                line.places_left -= 1
                if line.places_left == 0:
                    self.release(line)
        line.position += 1

    cdef void release(self, Line* line) noexcept nogil:
        if line.held_copies:
            self.counts.reordered += line.overtaken
            self.emit(line, &line.held, line.held_copies)
            line.held_copies = 0

    cdef void emit(self, Line* line, const Datagram* datagram, int copies) noexcept nogil:
        cdef Datagram* out
        cdef int copy
        for copy in range(copies):
            self.counts.duplicated += copy
            self.emitted += 1
            self.history[self.emitted % HISTORY] = self.counts
            out = &self.queue[self.queue_count]
            self.queue_count += 1
            out[0] = datagram[0]
            out.ts_ns = self.now_ns
            if line.new_port >= 0:
                out.destination_ip, out.destination_port = line.new_ip, <uint16_t>line.new_port
