"""GMD as the pipeline sees it."""

cdef enum:
    PREFAULTED_FEEDS = 8


@cython.final
cdef class GmdProtocol(DatagramProtocol):
    """Frames each datagram, and gives its messages to their feed's sequencer."""

    cdef Framing framing
    cdef Decoder decoder
    cdef ReorderBuffer buffer
    cdef list sequencers
    cdef void* of_feed[MAX_LINES]   # the same, borrowed
    cdef int feed_count

    def __init__(self, Pipeline pipeline, messages, depth_map, int reorder_count, int64_t reorder_ns):
        self.framing = Framing(messages)
        normaliser = Normaliser(messages, depth_map)
        self.decoder = Decoder(messages, self.framing, normaliser, pipeline.checker, pipeline.deriver.symbols)
        self.buffer = ReorderBuffer(pipeline.clock, reorder_count, reorder_ns, sizeof(Message) + MAX_BODY)
        self.sequencers = []

    def add_feed(self, str name, str scope, bint keeps_scope):
        self.sequencers.append(Sequencer(name, scope, keeps_scope, self.buffer, self.decoder))
        self.of_feed[self.feed_count] = <void*>self.sequencers[self.feed_count]
        self.feed_count += 1

    def prefault(self):
        """Touch what the first messages and the first hole would: about 2 MB for each feed."""
        cdef Sequencer sequencer
        self.buffer.warm_up()
        for sequencer in self.sequencers[:PREFAULTED_FEEDS]:
            prefault(sequencer.counting.prints.numbered, self.framing.kind_count * HISTORY * sizeof(uint32_t))
            prefault(sequencer.counting.prints.loose, sizeof(sequencer.counting.prints.loose))

    def held(self):
        """How many messages wait behind a hole."""
        return self.buffer.count

    def is_at_rest(self):
        return is_at_rest(self)

    def keep_in(self, archive):
        keep_protocol(self, archive)

    def summary(self):
        return {
            "feeds": [sequencer.summary() for sequencer in self.sequencers],
            "decoded": self.decoder.counts(),
            "empty_messages": self.decoder.empty,
            "unknown_messages": self.decoder.unknown,
        }

    cdef const Datagram* take_usual(self, Line* line, const Datagram* at, const Datagram* end) noexcept nogil:
        # Borrowed once, since the compiler would look each of them up again after every store.
        cdef void* sequencer = self.of_feed[line.feed]
        cdef void* counting = <void*>(<Sequencer>sequencer).counting
        cdef void* decoder = <void*>self.decoder
        cdef void* clock = <void*>self.decoder.clock
        cdef size_t side = line.side
        cdef const uint8_t* data
        cdef uint32_t length, left
        while at != end and (<Clock>clock).now_ns <= at.ts_ns < (<Clock>clock).deadline_ns:
            data, left = at.payload, at.size
            while True:
                length = take_express(
                    <Sequencer>sequencer, <Counting>counting, <Decoder>decoder, <Clock>clock, side, data,
                    left, at.ts_ns
                )
                if unlikely(length == 0):
                    if left == at.size:
                        return at
                    self._take_any(line, data, left, at.ts_ns, 0)
                    break
                if likely(length == left):
                    break
                data += length
                left -= length
            line.bytes += at.size
            at += 1
        return at

    cdef void take(self, Line* line, const Datagram* datagram, int64_t idle_ns) noexcept nogil:
        self._take_any(line, datagram.payload, datagram.size, datagram.ts_ns, idle_ns)

    cdef void _take_any(
        self, Line* line, const uint8_t* data, uint32_t size, int64_t ts_ns, int64_t idle_ns
    ) noexcept nogil:
        cdef uint32_t length
        cdef const char* fault = NULL
        cdef bint reported = False
        cdef Message message
        message.ts_ns, message.idle_ns, message.line = ts_ns, idle_ns, line.side
        while True:
            length = split_plain(self.framing, data, size, &message)
            if length == 0:
                length = self.framing.split_any(data, size, &message, &fault)
            if fault != NULL and not reported:
                reported = True
                report_malformed(self.decoder.events, line, message.seq_no, fault)
            if message.fields != NULL:
                (<Sequencer>self.of_feed[line.feed]).accept(&message)
            if length == 0 or length == size:
                return
            data += length
            size -= length

    cdef bint recognises(self, const Datagram* datagram) noexcept nogil:
        cdef Message message
        cdef const char* fault
        if not self.framing.has_known_id(datagram.payload, datagram.size):
            return False
        self.framing.split_any(datagram.payload, datagram.size, &message, &fault)
        return fault == NULL

    cdef void on_timer(self, int64_t until_ns) noexcept nogil:
        cdef int i
        for i in range(self.feed_count):
            (<Sequencer>self.of_feed[i]).expire(until_ns)
        self.buffer.expire(until_ns)

    cdef int64_t count_messages(self) noexcept nogil:
        cdef int64_t total = 0
        cdef int i, side
        for i in range(self.feed_count):
            for side in range(2):
                total += (<Sequencer>self.of_feed[i]).counting.counts.lines[side].wins
        return total
