"""Several datagram readers as one stream in time order, cut to a time range."""


@cython.final
cdef class Cursor:
    """An open reader, and what has been read from it but not yet merged."""

    cdef DatagramReader reader
    cdef Py_ssize_t number, position, count
    cdef Datagram batch[READ_BATCH]


cdef class MergedReader(DatagramReader):
    """Merges readers by time. Each keeps its own order, and is opened only when its first time comes.

    A datagram that several hold, with the same time, addresses and bytes, is given once.

    A subclass supplies `_open(index, already_open)`, `_overlap(index, other)` and `_finish()` and, if it asks
    for a range, `_resolve_range(first_ts_ns)`.
    """

    cdef list first_times, cursors
    cdef Py_ssize_t opened
    cdef int64_t missing_time, start_ns, end_ns
    cdef bint has_range, range_is_resolved, stopped
    cdef readonly uint64_t _copies
    cdef readonly uint64_t _outside_range, _untimed

    def __init__(self, list first_times, bint has_range, int64_t missing_time):
        self.first_times = first_times
        self.cursors = []
        self.has_range = has_range
        self.missing_time = missing_time

    def _stop(self):
        self.stopped = True

    cdef Py_ssize_t read(self, Datagram* out, Py_ssize_t capacity) except -1:
        cdef Py_ssize_t count
        if self.stopped:
            raise ValueError("the capture is closed")
        while capacity > 0:
            count = self.merge(out, capacity)
            if not count:
                self._finish()
                break
            if self.has_range:
                count = self.keep_range(out, count)
            if count:
                return count
            PyErr_CheckSignals()
        return 0

    cdef int64_t next_opening(self) except? -1:
        """The first time of the next reader to open; NEVER if there is none that matters."""
        if self.opened == len(self.first_times):
            return NEVER
        cdef int64_t first = self.first_times[self.opened]
        return NEVER if self.range_is_resolved and first >= self.end_ns else first

    cdef Py_ssize_t merge(self, Datagram* out, Py_ssize_t capacity) except -1:
        cdef Cursor cursor
        cdef Py_ssize_t count
        cdef int64_t opening
        while True:
            opening = self.next_opening()
            if len(self.cursors) == 1 and opening == NEVER:
                cursor = self.cursors[0]
                if cursor.position == cursor.count:
                    return cursor.reader.read(out, capacity)
            for cursor in self.cursors[:]:
                if cursor.position == cursor.count:
                    cursor.count = cursor.reader.read(cursor.batch, READ_BATCH)
                    cursor.position = 0
                    if not cursor.count:
                        self.cursors.remove(cursor)
            count = self.interleave(out, capacity, opening) if self.cursors else 0
            if count or opening == NEVER:
                return count
            cursor = Cursor()
            cursor.number = self.opened
            cursor.reader = self._open(self.opened, len(self.cursors))
            self.cursors.append(cursor)
            self.opened += 1

    cdef Py_ssize_t interleave(self, Datagram* out, Py_ssize_t capacity, int64_t until_ns) except -1:
        """Take datagrams before `until_ns`. Stops when a batch runs out, as a refill ends its payloads."""
        cdef Cursor cursor, earliest
        cdef Py_ssize_t count = 0, position, stop
        cdef int64_t ts_ns, earliest_ns, limit_ns
        cdef bint is_tied, has_run_out
        while count < capacity:
            earliest = self.cursors[0]
            earliest_ns = NEVER
            limit_ns = until_ns - 1
            is_tied = False
            for cursor in self.cursors:
                ts_ns = cursor.batch[cursor.position].ts_ns
                if ts_ns < earliest_ns:  # a tie goes to the reader opened first
                    limit_ns = min(limit_ns, earliest_ns - 1)
                    earliest = cursor
                    earliest_ns = ts_ns
                    is_tied = False
                else:
                    limit_ns = min(limit_ns, ts_ns - 1)
                    is_tied |= ts_ns == earliest_ns
            if earliest_ns >= until_ns != NEVER:
                break
            has_run_out = is_tied and self.pass_over_copies(earliest)
            position = earliest.position
            stop = min(earliest.count, position + capacity - count)
            while True:
                out[count] = earliest.batch[position]
                count += 1
                position += 1
                if position == stop or earliest.batch[position].ts_ns > limit_ns:
                    break
            earliest.position = position
            if position == earliest.count or has_run_out:
                break
        return count

    cdef bint pass_over_copies(self, Cursor earliest) except -1:
        """Of its next datagram, where that is next in other readers too. Whether a batch ran out."""
        cdef Cursor cursor
        cdef bint has_run_out = False
        for cursor in self.cursors:
            if cursor is not earliest and is_copy(
                &cursor.batch[cursor.position], &earliest.batch[earliest.position]
            ):
                if not self._copies:
                    self._overlap(earliest.number, cursor.number)
                self._copies += 1
                cursor.position += 1
                has_run_out |= cursor.position == cursor.count
        return has_run_out

    cdef Py_ssize_t keep_range(self, Datagram* batch, Py_ssize_t count) except -1:
        cdef Py_ssize_t index, kept = 0
        for index in range(count):
            if batch[index].ts_ns == self.missing_time:
                self._untimed += 1
                continue
            if not self.range_is_resolved:
                self.start_ns, self.end_ns = self._resolve_range(batch[index].ts_ns)
                self.range_is_resolved = True
            if self.start_ns <= batch[index].ts_ns < self.end_ns:
                batch[kept] = batch[index]
                kept += 1
            else:
                self._outside_range += 1
        return kept


cdef inline bint is_copy(const Datagram* one, const Datagram* other) noexcept:
    return (
        one.ts_ns == other.ts_ns and one.size == other.size
        and one.source_ip == other.source_ip and one.source_port == other.source_port
        and one.destination_ip == other.destination_ip and one.destination_port == other.destination_port
        and memcmp(one.payload, other.payload, one.size) == 0
    )


def read_tuples(DatagramReader reader not None):
    """The next datagrams, each as (ts_ns, source IP, port, destination IP, port, payload); [] at the end."""
    cdef Datagram batch[READ_BATCH]
    cdef Datagram* item
    cdef Py_ssize_t index
    tuples = []
    for index in range(reader.read(batch, READ_BATCH)):
        item = &batch[index]
        tuples.append((
            item.ts_ns, item.source_ip, item.source_port, item.destination_ip, item.destination_port,
            item.payload[:item.size],
        ))
    return tuples
