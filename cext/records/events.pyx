"""Writes `event` records, and folds a storm of them into summaries whose counts stay exact."""

from libc.stdlib cimport free
from libc.string cimport memcpy, memset, strcmp, strlen

from _fpgafeed.base cimport MILLISECOND, NEVER, SECOND, load_acquire, store_release, zeroed

cdef int64_t EXACT_PER_SECOND = 20_000
cdef int64_t STORM_NS = 100 * MILLISECOND


cdef class EventLog:
    def __init__(self, Sink sink):
        self.sink = sink
        self.deadline_ns = NEVER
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
        cdef Storm single
        cdef int64_t elapsed_ns = min(self.now_ns - self.refilled_ns, SECOND)
        if not 0 <= elapsed_ns < STORM_NS:
            self.allowance += max(elapsed_ns, 0) * EXACT_PER_SECOND // SECOND
            self.allowance = min(self.allowance, EXACT_PER_SECOND)
            self.refilled_ns = self.now_ns
        if self.allowance == 0:
            self.report_noisy(origin, kind, first, last, count, detail)
            return
        self.allowance -= 1
        single = Storm(origin[0], kind, detail, first, last, count, 0)
        self._write(&single)

    cdef void report_noisy(
        self, Origin* origin, const char* kind, int64_t first, int64_t last, int64_t count, const char* detail
    ) noexcept nogil:
        """Write the first of its like at once, and sum up the rest every `STORM_NS`."""
        cdef Storm* storm
        cdef int position
        for position in range(self.storm_count):
            storm = &self.storms[position]
            if (
                storm.kind == kind and storm.detail == detail and storm.origin.layer == origin.layer
                and storm.origin.feed == origin.feed and storm.origin.counter == origin.counter
            ):
                if storm.count == 0:
                    storm.first = first
                storm.last = last
                storm.count += count
                return
        if self.storm_count == MAX_STORMS:
            self.end_storms(NEVER)
        storm = &self.storms[self.storm_count]
        self.storm_count += 1
        storm[0] = Storm(origin[0], kind, detail, first, last, count, self.now_ns + STORM_NS)
        self._write(storm)
        storm.count = 0
        wake_at(self, storm.ends_ns)

    cdef void end_storms(self, int64_t until_ns) noexcept nogil:
        """Write the summaries that are due by `until_ns`."""
        cdef Storm* storm
        cdef int position, kept = 0
        for position in range(self.storm_count):
            storm = &self.storms[position]
            if storm.ends_ns <= until_ns:
                if storm.count:
                    self._write(storm)
                if storm.count == 0 or until_ns == NEVER:
                    continue
                storm.count = 0
                storm.ends_ns = until_ns + STORM_NS
            wake_at(self, storm.ends_ns)
            self.storms[kept] = storm[0]
            kept += 1
        self.storm_count = kept

    cdef void _write(self, Storm* storm) noexcept nogil:
        cdef Event* event = <Event*>claim(self.sink, EVENT_TYPE)
        memset(event, 0, sizeof(Event))
        event.ts_recv = self.now_ns
        event.index = self.next_index
        event.first = storm.first
        event.last = storm.last
        event.count = storm.count
        copy_text(event.kind, storm.kind, sizeof(event.kind))
        copy_text(event.layer, storm.origin.layer, sizeof(event.layer))
        copy_text(event.feed, storm.origin.feed, sizeof(event.feed))
        copy_text(event.counter, storm.origin.counter, sizeof(event.counter))
        copy_text(event.detail, storm.detail, sizeof(event.detail))
        commit(self.sink, EVENT_TYPE)
        self._tally(storm)
        if self.journal == NULL:
            return
        if self.journal_written - load_acquire(&self.journal_read) == JOURNAL_SIZE:
            self.journal_overflow += 1
        else:
            self.journal[self.journal_written % JOURNAL_SIZE] = event[0]
            store_release(&self.journal_written, self.journal_written + 1)

    cdef void _tally(self, Storm* storm) noexcept nogil:
        cdef Total* total
        cdef int position
        for position in range(self.total_count):
            total = &self.totals[position]
            if strcmp(total.kind, storm.kind) == 0 and strcmp(total.layer, storm.origin.layer) == 0:
                total.events += 1
                total.count += storm.count
                return
        if self.total_count < MAX_TOTALS:
            self.totals[self.total_count] = Total(storm.kind, storm.origin.layer, 1, storm.count)
            store_release(&self.total_count, self.total_count + 1)


cdef void copy_text(char* field, const char* text, size_t size) noexcept nogil:
    memcpy(field, text, min(strlen(text), size))
