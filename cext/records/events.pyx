"""Writes `event` records, and folds a flood of them into summaries whose counts stay exact."""

cdef int64_t EXACT_PER_SECOND = 20_000
cdef int64_t SUMMARY_NS = 100 * MILLISECOND


cdef class EventLog:
    """Where every layer reports. It stamps each event by the clock that it is given."""

    def __init__(self, Sink sink, Clock clock):
        self.sink, self.clock = sink, clock
        self.allowance = EXACT_PER_SECOND

    def __dealloc__(self):
        free(self.journal)

    def keep_journal(self):
        """Also keep a copy of each event, for another thread to take."""
        self.journal = <Event*>zeroed(JOURNAL_SIZE * sizeof(Event))

    def take_journal(self):
        """The bytes of the events written since the last call."""
        cdef int64_t written = load_acquire(&self.journal_written)
        taken = b"".join([
            (<char*>&self.journal[position % JOURNAL_SIZE])[:sizeof(Event)]
            for position in range(self.journal_read, written)
        ])
        store_release(&self.journal_read, written)
        return taken

    def summary(self):
        """For each layer and kind: how many events there were, and the sum of their counts."""
        return [
            {"layer": total.layer.decode(), "kind": total.kind.decode(), "events": total.events,
             "count": total.count}
            for total in self.totals[:load_acquire(&self.total_count)]
        ]

    cdef void report(
        self, Origin* origin, const char* kind, int64_t first, int64_t last, int64_t count, const char* detail
    ) noexcept nogil:
        """Write an event of its own, unless they are coming faster than anyone could use them."""
        cdef Summary single
        self._catch_up()
        cdef int64_t elapsed_ns = min(self.clock.now_ns - self.refilled_ns, SECOND)
        if not 0 <= elapsed_ns < SUMMARY_NS:
            self.allowance += max(elapsed_ns, 0) * EXACT_PER_SECOND // SECOND
            self.allowance = min(self.allowance, EXACT_PER_SECOND)
            self.refilled_ns = self.clock.now_ns
        if self.allowance == 0:
            self.report_noisy(origin, kind, first, last, count, detail)
            return
        self.allowance -= 1
        single = Summary(origin[0], kind, detail, first, last, count, 0)
        self._write(&single)

    cdef void report_noisy(
        self, Origin* origin, const char* kind, int64_t first, int64_t last, int64_t count, const char* detail
    ) noexcept nogil:
        """Write the first of its like at once, and sum up the rest every `SUMMARY_NS`."""
        cdef Summary* summary
        cdef int position
        self._catch_up()
        for position in range(self.summary_count):
            summary = &self.summaries[position]
            if (
                summary.kind == kind and summary.detail == detail and summary.origin.layer == origin.layer
                and summary.origin.feed == origin.feed and summary.origin.counter == origin.counter
            ):
                if summary.count == 0:
                    summary.first = first
                summary.last = last
                summary.count += count
                return
        if self.summary_count == MAX_SUMMARIES:
            self.write_summaries(NEVER)
        summary = &self.summaries[self.summary_count]
        self.summary_count += 1
        summary[0] = Summary(origin[0], kind, detail, first, last, count, self.clock.now_ns + SUMMARY_NS)
        self._write(summary)
        summary.count = 0
        wake_at(self.clock, summary.ends_ns)

    cdef void write_summaries(self, int64_t until_ns) noexcept nogil:
        """Write the summaries that are due by `until_ns`."""
        cdef Summary* summary
        cdef int position, kept = 0
        self._catch_up()
        for position in range(self.summary_count):
            summary = &self.summaries[position]
            if summary.ends_ns <= until_ns:
                if summary.count:
                    self._write(summary)
                if summary.count == 0 or until_ns == NEVER:
                    continue
                summary.count = 0
                summary.ends_ns = until_ns + SUMMARY_NS
            wake_at(self.clock, summary.ends_ns)
            self.summaries[kept] = summary[0]
            kept += 1
        self.summary_count = kept

    cdef inline void _catch_up(self) noexcept nogil:
        if self.catch_up != NULL:
            self.catch_up(self.queue)

    cdef void _write(self, Summary* summary) noexcept nogil:
        cdef Event* event = <Event*>claim(self.sink, EVENT_TYPE)
        memset(event, 0, sizeof(Event))
        event.ts_recv = self.clock.now_ns
        event.index = self.clock.next_index
        event.first = summary.first
        event.last = summary.last
        event.count = summary.count
        copy_text(event.kind, summary.kind, sizeof(event.kind))
        copy_text(event.layer, summary.origin.layer, sizeof(event.layer))
        copy_text(event.feed, summary.origin.feed, sizeof(event.feed))
        copy_text(event.counter, summary.origin.counter, sizeof(event.counter))
        copy_text(event.detail, summary.detail, sizeof(event.detail))
        commit(self.sink, EVENT_TYPE)
        self._tally(summary)
        if self.journal == NULL:
            return
        if self.journal_written - load_acquire(&self.journal_read) == JOURNAL_SIZE:
            self.journal_overflow += 1
        else:
            self.journal[self.journal_written % JOURNAL_SIZE] = event[0]
            store_release(&self.journal_written, self.journal_written + 1)

    cdef void _tally(self, Summary* summary) noexcept nogil:
        cdef Total* total
        cdef int position
        for position in range(self.total_count):
            total = &self.totals[position]
            if strcmp(total.kind, summary.kind) == 0 and strcmp(total.layer, summary.origin.layer) == 0:
                total.events += 1
                total.count += summary.count
                return
        if self.total_count < MAX_TOTALS:
            self.totals[self.total_count] = Total(summary.kind, summary.origin.layer, 1, summary.count)
            store_release(&self.total_count, self.total_count + 1)


cdef void copy_text(char* field, const char* text, size_t size) noexcept nogil:
    memcpy(field, text, min(strlen(text), size))
