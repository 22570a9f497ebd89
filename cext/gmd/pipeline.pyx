"""Datagrams in, records and events out. It is handed the time, so a capture repeats a live run."""

from _fpgafeed.base cimport NEVER, SECOND, prefault
from _fpgafeed.market cimport SymbolSet
from _fpgafeed.records cimport wake_at

cdef enum:
    LARGEST_KNOWN_BODY = 512
    PREFAULTED_FEEDS = 8
    PREFAULTED_SLOTS = 2048


cdef class Pipeline:
    def __init__(
        self, messages, depth_map, Sink sink, SymbolSet symbols, *, int reorder_count, int64_t reorder_ns,
        int64_t silence_ns, str exchange_seq
    ):
        self.sink = sink
        self.events = EventLog(sink)
        self.framing = Framing(messages)
        self.deriver = Deriver(self.events, symbols)
        normaliser = Normaliser(messages, depth_map, self.deriver)
        # A tick may first wait its whole time on one feed while its channel waits for it on another.
        self.channels = Channels(messages, normaliser, 4 * reorder_count, 2 * reorder_ns, exchange_seq)
        self.decoder = Decoder(messages, self.framing, self.events, self.channels, symbols)
        self.room = WaitingRoom(self.events, reorder_count, reorder_ns, sizeof(Message) + LARGEST_KNOWN_BODY)
        self.silence_ns = silence_ns
        self.sequencers = []
        self.line_names = []

    def add_feed(self, list lines, str scope, *, bint keeps_scope=False):
        """Add a feed of one or two named lines, and return the id of the first; the second's follows."""
        cdef Line* line
        if not 0 < len(lines) <= min(2, MAX_LINES - self.line_count):
            raise ValueError(f"a feed has one or two lines, and a pipeline {MAX_LINES} at most")
        sequencer = Sequencer(",".join(lines), scope, keeps_scope, self.room, self.decoder)
        self.sequencers.append((sequencer, self.line_count, len(lines)))
        for side, text in enumerate(lines):
            name = text.encode()
            self.line_names.append(name)
            line = &self.lines[self.line_count]
            line.sequencer = <void*>sequencer
            line.side = side
            line.origin = Origin("feed", name, "")
            self.line_count += 1
        self.events.deadline_ns = min(self.events.deadline_ns, self.events.now_ns)
        return self.line_count - len(lines)

    def prefault(self):
        """Touch what the first messages and the first hole would: 2 MB, and about as much for each feed."""
        cdef size_t kind_size = HISTORY * sizeof(uint32_t)
        cdef WaitingRoom room
        cdef Sequencer sequencer
        for room in (self.room, self.channels.room):
            prefault(room.slots, min(room.slot_count, PREFAULTED_SLOTS) * room.slot_size)
        for sequencer, _, _ in self.sequencers[:PREFAULTED_FEEDS]:
            prefault(sequencer.counting.prints.numbered, self.framing.kind_count * kind_size)
            prefault(sequencer.counting.prints.loose, sizeof(sequencer.counting.prints.loose))

    def push_datagram(self, int line_id, bytes payload, int64_t ts_ns):
        cdef Datagram datagram
        if not 0 <= line_id < self.line_count or len(payload) > 65535:
            raise ValueError("no such line, or a payload larger than UDP allows")
        datagram.payload, datagram.size, datagram.ts_ns = payload, len(payload), ts_ns
        self.push(line_id, &datagram, 1)

    def advance_to(self, int64_t now_ns):
        self.advance(now_ns)

    def finish(self):
        """The input has ended: stop waiting for anything."""
        self._run_timers(NEVER)
        self._run_timers(NEVER)     # a restart settled by the first pass may have left a hole
        self.channels.finish()
        if self.deriver.gate is not None:
            self.deriver.gate.on_timer(NEVER)
        self.deriver.end()
        self.events.end_storms(NEVER)
        self.sink.flush()

    def summary(self):
        cdef Line* line
        feeds = []
        for sequencer, first_line, line_count in self.sequencers:
            feed = sequencer.summary()
            del feed["lines"][line_count:]
            for side, counts in enumerate(feed["lines"]):
                line = &self.lines[first_line + side]
                feed["lines"][side] = {
                    "line": line.origin.feed.decode(), "datagrams": line.datagrams, "bytes": line.bytes,
                    "malformed": line.malformed, "kernel_drops": line.kernel_drops, **counts,
                }
            feeds.append(feed)
        return {
            "feeds": feeds,
            "channels": self.channels.summary(),
            "decoded": self.decoder.counts(),
            "empty_messages": self.decoder.empty,
            "unknown_messages": self.decoder.unknown,
            "repeated_ticks": self.channels.repeats,
            "events": self.events.summary(),
        }

    cdef void push(self, int line_id, const Datagram* datagrams, Py_ssize_t count) noexcept nogil:
        """Take a run of datagrams from one line."""
        cdef Line* line = &self.lines[line_id]
        cdef const Datagram* end = datagrams + count
        cdef const Datagram* stopped
        while True:
            if not line.silent:
                stopped = run_express(
                    <Sequencer>line.sequencer, self.decoder, line.side, datagrams, end, &line.bytes
                )
                if stopped != datagrams:
                    line.datagrams += stopped - datagrams
                    line.last_ns = self.events.now_ns
                    datagrams = stopped
            if datagrams == end:
                self.deriver.run_queued()
                return
            self._push_any(line_id, datagrams)
            datagrams += 1

    cdef void advance(self, int64_t now_ns) noexcept nogil:
        """Move the clock, running each timer at its own time."""
        cdef int i
        if now_ns < self.events.now_ns - SECOND:
            # The clock was stepped back, so the deadlines that were set by it are void.
            self._run_timers(NEVER)
            self.events.now_ns = self.events.deadline_ns = now_ns
            self.listening_since_ns = 0
            for i in range(self.line_count):
                self.lines[i].last_ns = now_ns
        while self.events.deadline_ns <= now_ns and self.events.deadline_ns != NEVER:
            self.events.now_ns = max(self.events.now_ns, self.events.deadline_ns) or now_ns
            self._run_timers(self.events.now_ns)
            self._watch_silence()
        self.events.now_ns = max(self.events.now_ns, now_ns)

    cdef void report_drops(self, int line_id, int64_t count) noexcept nogil:
        cdef Line* line = &self.lines[line_id]
        cdef Origin origin = Origin("socket", line.origin.feed, "")
        line.kernel_drops += count
        self.events.report_noisy(
            &origin, "gap", line.kernel_drops - count + 1, line.kernel_drops, count,
            "the kernel dropped datagrams: enlarge the receive buffer, or read sooner"
        )

    cdef void report_malformed(self, int line_id, uint32_t seq_no, const char* fault) noexcept nogil:
        self.lines[line_id].malformed += 1
        self.events.report_noisy(&self.lines[line_id].origin, "malformed", seq_no, seq_no, 1, fault)

    cdef void _push_any(self, int line_id, const Datagram* datagram) noexcept nogil:
        cdef Line* line = &self.lines[line_id]
        cdef const uint8_t* data = datagram.payload
        cdef uint32_t length, size = datagram.size
        cdef const char* fault = NULL
        cdef bint reported = False
        cdef Message message
        message.ts_ns = datagram.ts_ns
        message.idle_ns = datagram.ts_ns - line.last_ns
        message.line = line.side
        self.advance(datagram.ts_ns)
        line.last_ns = datagram.ts_ns
        line.datagrams += 1
        line.bytes += size
        if line.silent:
            line.silent = False
            self.events.report(&line.origin, "resumed", 0, 0, 1, "")
            wake_at(self.events, datagram.ts_ns + self.silence_ns)
        while True:
            length = split_plain(self.framing, data, size, &message)
            if length == 0:
                length = self.framing.split_any(data, size, &message, &fault)
            if fault != NULL and not reported:
                reported = True
                self.report_malformed(line_id, message.seq_no, fault)
            if message.fields != NULL:
                (<Sequencer>line.sequencer).accept(&message)
            if length == 0 or length == size:
                return
            data += length
            size -= length

    cdef void _run_timers(self, int64_t until_ns) noexcept nogil:
        cdef int i
        self.events.deadline_ns = NEVER
        for i in range(self.line_count):
            if self.lines[i].side == 0:
                (<Sequencer>self.lines[i].sequencer).expire(until_ns)
        self.room.expire(until_ns)
        self.channels.room.expire(until_ns)
        if self.deriver.gate is not None:
            self.deriver.gate.on_timer(until_ns)
        self.deriver.run_timers(until_ns)
        self.events.end_storms(until_ns)

    cdef void _watch_silence(self) noexcept nogil:
        cdef Line* line
        cdef int64_t due_ns
        cdef int i
        for i in range(self.line_count if self.silence_ns else 0):
            line = &self.lines[i]
            line.last_ns = line.last_ns or self.events.now_ns
            if line.silent:
                continue
            due_ns = max(line.last_ns, self.listening_since_ns) + self.silence_ns
            if self.events.now_ns < due_ns:
                wake_at(self.events, due_ns)
                continue
            line.silent = True
            self.events.report(
                &line.origin, "silence", 0, 0, 1,
                "" if line.datagrams else "nothing has arrived: check the address, interface and rp_filter"
            )
