"""Makes a repair last: whatever of the backup's changes the merger is noted, between our own datagrams.

The merger goes only by its inputs and the pipeline's clock. So a reader that gives it the same notes, at the
same times among the same datagrams, gets the same records. The backup's second copies change nothing, and
are not noted.
"""

cdef int64_t NOT_YET = NEVER // 2   # a wait can be added to it


cdef class Notebook:
    """Where notes are kept."""

    cdef void write(self, const Datagram* note) noexcept nogil:
        """On the receiving thread, so it must not wait. Valid during the call."""


def merger_of(Deriver deriver not None):
    """The one that stands in front of it, or None."""
    return deriver.gap_fill


cdef void write_note(
    Merger self, NoteKind kind, int64_t ts_ns, int64_t value, const void* body, size_t size
) noexcept nogil:
    cdef Note note
    cdef Datagram datagram = Datagram(<const uint8_t*>&note, ts_ns, NOTE_HEADER + size, 0, 0, 0, 0)
    if self.notebook is None:
        return
    self.serial = 0 if kind == BEGIN_NOTE else self.serial + 1
    note.kind, note.serial, note.value = kind, self.serial, value
    if size:
        memcpy(&note.body, body, size)
    self.notebook.write(&datagram)


cdef void begin_reading(Merger self, int64_t since_ns) noexcept nogil:
    self.reading_since_ns = since_ns
    wake_at(self.clock, since_ns + self.wait_ns)


def take_note(Pipeline pipeline not None, bytes data not None, int64_t ts_ns):
    """Do as the handler did when it wrote this note. One that makes no sense counts as lost."""
    cdef Merger merger = <Merger?>pipeline.deriver.gap_fill
    cdef Py_ssize_t size = len(data) - NOTE_HEADER
    cdef Note note
    if not 0 <= size <= <Py_ssize_t>sizeof(NoteBody):
        return
    memcpy(&note, <const char*>data, len(data))
    if note.kind == BEGIN_NOTE and 0 <= note.value <= DAY:
        merger.begin(data[NOTE_HEADER:].decode(errors="replace"), note.value)
    elif merger.is_on and size == body_size(note.kind) and (
        0 <= note.value < NOT_YET or (note.kind == TIMER_NOTE and note.value == NEVER)
    ):
        if note.serial != <uint32_t>(merger.serial + 1):
            miss_notes(merger)
        merger.serial = note.serial
        follow_note(merger, pipeline, &note, ts_ns)
        pipeline.deriver.run_queued()


cdef Py_ssize_t body_size(uint32_t kind) noexcept:
    if kind == READING_NOTE or kind == TIMER_NOTE:
        return 0
    if kind == TICK_NOTE or kind == DEPTH_NOTE:
        return sizeof(Tick) if kind == TICK_NOTE else sizeof(Depth)
    return <Py_ssize_t>sizeof(Event) if kind == EVENT_NOTE else -1


cdef void follow_note(Merger self, Pipeline pipeline, Note* note, int64_t ts_ns) noexcept:
    cdef int _
    if note.kind == READING_NOTE:
        begin_reading(self, note.value)
        return
    # A timer may have run among datagrams that were recorded before its note.
    pipeline.advance(max(ts_ns, self.clock.now_ns) if note.kind == TIMER_NOTE else ts_ns)
    if note.kind == TICK_NOTE:
        self.use_backup_tick(&note.body.tick, note.value)
    elif note.kind == DEPTH_NOTE:
        self.use_backup_depth(&note.body.depth)
    elif note.kind == EVENT_NOTE:
        use_backup_event(self, &note.body.event)
    elif note.value == NEVER:   # the handler stopped, and first published all that waited
        for _ in range(2):
            pipeline.protocol.on_timer(NEVER)
            pipeline.checker.buffer.expire(NEVER)
        self.on_timer(NEVER)


cdef void miss_notes(Merger self) noexcept:
    """Some are not in the recording. Only a channel that is known to be dense shows what that cost."""
    cdef Track* track
    self.reading_since_ns = 0
    self.deriver.ledger.interrupt(self.carrier, EITHER_EXCHANGE, True)
    for track in self.tracks[:self.table.count]:
        if track != NULL and track.has_filled and not track.dense:
            self._lose(track, False, 0, 0, False)


cdef void use_backup_event(Merger self, const Event* event) noexcept nogil:
    """It goes on as one of the `backup` layer."""
    cdef EventTexts* texts = &self.texts
    cdef Origin origin = Origin("backup", self.feed, &texts.counter[0])
    cdef const char* kind = kept_kind(texts, event.kind)
    cdef bint joined = strcmp(kind, "late_join") == 0
    cdef Channel* found[2]
    cdef int i
    memcpy(texts.counter, event.counter, sizeof(event.counter))
    memcpy(texts.detail, event.detail, sizeof(event.detail))
    self.events.report(&origin, kind, event.first, event.last, event.count, texts.detail)
    if memcmp(event.layer, b"exchange", 8) == 0 and (joined or strcmp(kind, "gap") == 0):
        for i in range(self.table.find_named(texts.counter, found)):
            self.check_passed(found[i], joined, event.first, event.last)


cdef const char* kept_kind(EventTexts* texts, const char* kind) noexcept nogil:
    cdef int i
    for i in range(texts.kind_count):
        if memcmp(texts.kinds[i], kind, 16) == 0:
            return texts.kinds[i]
    texts.kind_count = min(texts.kind_count + 1, <int>MAX_KINDS)
    return <char*>memcpy(texts.kinds[texts.kind_count - 1], kind, 16)
