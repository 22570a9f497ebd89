"""Datagrams in, records and events out. It is handed the time, so a capture repeats a live run."""


cdef class Pipeline:
    """The lines, the clock and the channel layer. Set its `protocol` before adding a feed of datagrams."""

    def __init__(
        self, Deriver deriver, *, int reorder_count, int64_t reorder_ns, int64_t silence_ns, str exchange_seq
    ):
        self.deriver, self.sink, self.events = deriver, deriver.sink, deriver.events
        self.clock, self.table = deriver.clock, deriver.table
        # A tick may first wait its whole time on one feed while its channel waits for it on another.
        self.checker = Checker(deriver.ledger, 4 * reorder_count, 2 * reorder_ns, exchange_seq)
        self.checker.downstream, self.checker.demand = deriver, &deriver.demand
        self.silence_ns = silence_ns
        self.texts, self.feeds = [], []

    def add_feed(self, list lines, str scope, *, bint keeps_scope=False):
        """Add a feed of one or two named lines, and return the id of the first; the second's follows."""
        cdef Line* line
        if not 0 < len(lines) <= min(2, MAX_LINES - self.line_count):
            raise ValueError(f"a feed has one or two lines, and a pipeline {MAX_LINES} at most")
        self.protocol.add_feed(",".join(lines), scope, keeps_scope)
        for side, name in enumerate(lines):
            line = &self.lines[self.line_count]
            line.feed, line.side, line.origin = len(self.feeds), side, Origin("feed", self.lasting(name), "")
            self.line_count += 1
        self.feeds.append(range(self.line_count - len(lines), self.line_count))
        wake_at(self.clock, self.clock.now_ns)
        return self.line_count - len(lines)

    def prefault(self):
        """Touch what the first messages and the first hole would."""
        self.checker.buffer.warm_up()
        self.protocol.prefault()

    def push_datagram(self, int line_id, bytes payload, int64_t ts_ns):
        cdef Datagram datagram
        if not 0 <= line_id < self.line_count or len(payload) > 65535:
            raise ValueError("no such line, or a payload larger than UDP allows")
        datagram.payload, datagram.size, datagram.ts_ns = payload, len(payload), ts_ns
        self.push(line_id, &datagram, 1)

    @property
    def now_ns(self):
        return self.clock.now_ns

    def advance_to(self, int64_t now_ns):
        self.advance(now_ns)

    def finish(self):
        """The input has ended: stop waiting for anything."""
        self._run_timers(NEVER)
        self._run_timers(NEVER)     # a restart settled by the first pass may have left a hole
        self.checker.finish()
        if self.deriver.gap_fill is not None:
            self.deriver.gap_fill.on_timer(NEVER)
        self.deriver.end()
        self.events.write_summaries(NEVER)
        self.sink.flush()

    def keep_in(self, archive):
        """Save all its state, or load that into a new pipeline with the same feeds."""
        cdef Line* line = self.lines
        self.deriver.keep_in(archive)
        keep_checks(self.checker, archive.part("checks"))
        if self.deriver.gap_fill is not None:
            self.deriver.gap_fill.keep_in(archive.part("merger"))
        self.protocol.keep_in(archive.part("protocol"))
        archive.part("lines", self.line_count, sizeof(Line)).keep(member(line.silent), member(line.last_ns))

    def summary(self):
        cdef Line* line
        counts = self.protocol.summary()
        for feed, line_ids in zip(counts["feeds"], self.feeds):
            del feed["lines"][len(line_ids):]
            for side, line_id in enumerate(line_ids):
                line = &self.lines[<int>line_id]
                feed["lines"][side] = {
                    "line": line.origin.feed.decode(), "datagrams": line.datagrams, "bytes": line.bytes,
                    "malformed": line.malformed, "kernel_drops": line.kernel_drops, **feed["lines"][side],
                }
        return {
            "feeds": counts["feeds"], "channels": self.checker.summary(), **counts,
            "repeated_ticks": self.checker.repeats, "events": self.events.summary(),
        }

    cdef void push(self, int line_id, const Datagram* datagrams, Py_ssize_t count) noexcept nogil:
        """Take a run of datagrams from one line."""
        self.queue(line_id, datagrams, count)
        self.deriver.run_queued()

    cdef void queue(self, int line_id, const Datagram* datagrams, Py_ssize_t count) noexcept nogil:
        """As `push`, but the caller owes `run_queued`: the stages are quicker with many ticks at once."""
        cdef Line* line = &self.lines[line_id]
        cdef const Datagram* end = datagrams + count
        cdef const Datagram* stopped
        while True:
            if not line.silent:
                stopped = self.protocol.take_usual(line, datagrams, end)
                if stopped != datagrams:
                    line.datagrams += stopped - datagrams
                    line.last_ns = self.clock.now_ns
                    datagrams = stopped
            if datagrams == end:
                return
            self._push_any(line, datagrams)
            datagrams += 1

    cdef void advance(self, int64_t now_ns) noexcept nogil:
        """Move the clock, running each timer at its own time."""
        cdef int i
        if now_ns < self.clock.now_ns - SECOND:
            # The clock was stepped back, so the deadlines that were set by it are void.
            self._run_timers(NEVER)
            self.clock.now_ns = self.clock.deadline_ns = now_ns
            self.listening_since_ns = 0
            for i in range(self.line_count):
                self.lines[i].last_ns = now_ns
        while self.clock.deadline_ns <= now_ns and self.clock.deadline_ns != NEVER:
            self.clock.now_ns = max(self.clock.now_ns, self.clock.deadline_ns) or now_ns
            self._run_timers(self.clock.now_ns)
            self._watch_silence()
        self.clock.now_ns = max(self.clock.now_ns, now_ns)

    cdef void report_drops(self, int line_id, int64_t count) noexcept nogil:
        cdef Line* line = &self.lines[line_id]
        cdef Origin origin = Origin("socket", line.origin.feed, "")
        line.kernel_drops += count
        self.events.report_noisy(
            &origin, "gap", line.kernel_drops - count + 1, line.kernel_drops, count,
            "the kernel dropped datagrams: enlarge the receive buffer, or read sooner"
        )

    cdef void report_malformed(self, int line_id, uint32_t seq_no, const char* fault) noexcept nogil:
        report_malformed(self.events, &self.lines[line_id], seq_no, fault)

    cdef const char* lasting(self, str text) except NULL:
        """A text for events, which keep only its address."""
        encoded = text.encode("utf-8", "backslashreplace")
        if encoded not in self.texts:
            self.texts.append(encoded)
        return <bytes>self.texts[self.texts.index(encoded)]

    cdef void _push_any(self, Line* line, const Datagram* datagram) noexcept nogil:
        cdef int64_t idle_ns = datagram.ts_ns - line.last_ns
        self.advance(datagram.ts_ns)
        line.last_ns = datagram.ts_ns
        line.datagrams += 1
        line.bytes += datagram.size
        if line.silent:
            line.silent = False
            self.events.report(&line.origin, "resumed", 0, 0, 1, "")
            wake_at(self.clock, datagram.ts_ns + self.silence_ns)
        self.protocol.take(line, datagram, idle_ns)

    cdef void _run_timers(self, int64_t until_ns) noexcept nogil:
        self.clock.deadline_ns = NEVER
        self.protocol.on_timer(until_ns)
        self.checker.buffer.expire(until_ns)
        self.deriver.on_timer(until_ns)
        self.events.write_summaries(until_ns)

    cdef void _watch_silence(self) noexcept nogil:
        cdef Line* line
        cdef int64_t due_ns
        cdef int i
        for i in range(self.line_count if self.silence_ns else 0):
            line = &self.lines[i]
            line.last_ns = line.last_ns or self.clock.now_ns
            if line.silent:
                continue
            due_ns = max(line.last_ns, self.listening_since_ns) + self.silence_ns
            if self.clock.now_ns < due_ns:
                wake_at(self.clock, due_ns)
                continue
            line.silent = True
            self.events.report(
                &line.origin, "silence", 0, 0, 1,
                "" if line.datagrams else "nothing has arrived: check the address, interface and rp_filter"
            )
