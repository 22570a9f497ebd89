"""Calls a native function for each record, without the GIL."""

ctypedef int (*Function)(const void* record, void* state) noexcept nogil
ctypedef int64_t (*WideFunction)(const void* record, void* state) noexcept nogil

cdef enum:
    CALLS_BETWEEN_CLOCKS = 32


cdef struct Callback:
    void* function      # NULL for a type that is passed over
    void* state
    bint is_wide        # it returns 64 bits


@cython.final
cdef class Dispatcher:
    """The callbacks of one `run`. It works in slices, between which Python handles signals.

    `functions` maps a type to an address, and whether it is wide. The caller keeps them and `state` alive.
    Without one for `event`, the events of the `loss_kinds` are counted, and the first ends its slice.
    """

    cdef dict functions
    cdef void* state
    cdef Callback of_lane[MOST_LANES]
    cdef int64_t slice_ends_ns
    cdef readonly bint heeds_signals
    cdef public bint halted         # no more calls in this slice
    cdef readonly bint cancelled    # nor in any later one
    cdef readonly int64_t result    # of the last call
    cdef bytes padded_kinds
    cdef const char* loss_kinds
    cdef Py_ssize_t loss_kind_count
    cdef Event loss
    cdef readonly int64_t losses

    def __init__(self, dict functions, size_t state, Sink sink not None, loss_kinds, bint heeds_signals):
        self.functions, self.state, self.heeds_signals = functions, <void*>state, heeds_signals
        self.padded_kinds = b"".join([kind.ljust(sizeof(self.loss.kind), b"\0") for kind in loss_kinds])
        self.loss_kinds, self.loss_kind_count = self.padded_kinds, len(loss_kinds)
        for type_id, name in enumerate(sink.names):
            self.of_lane[type_id] = self.callback_for(name)

    @property
    def first_loss(self):
        """The bytes of the first event that `losses` counts."""
        return (<char*>&self.loss)[:sizeof(Event)]

    def cancel(self):
        """From any thread: make no more calls."""
        self.halted = self.cancelled = True

    cdef Callback callback_for(self, str name) except *:
        cdef Callback callback
        cdef size_t address
        address, callback.is_wide = self.functions.get(name, (0, False))
        callback.function, callback.state = <void*>address, self.state
        if address == 0 and name == "event":
            callback.function, callback.state = <void*>on_unheard_event, <void*>self
        return callback

    cdef void count_if_loss(self, const Event* event) noexcept nogil:
        cdef Py_ssize_t i, size = sizeof(event.kind)
        for i in range(self.loss_kind_count):
            if memcmp(event.kind, self.loss_kinds + i * size, size) == 0:
                self.losses += 1
                if self.losses == 1:
                    self.loss, self.halted = event[0], True

    cdef inline void begin_slice(self) noexcept nogil:
        self.slice_ends_ns = steady_ns() + LONGEST_FILL_NS

    cdef inline bint is_slice_over(self) noexcept nogil:
        return self.heeds_signals and steady_ns() >= self.slice_ends_ns

    cdef inline bint call(self, const Callback* callback, const char* record, size_t done) noexcept nogil:
        """Whether to go on. `done` counts the calls of the caller's loop, this one too."""
        cdef int64_t result = 0
        if callback.is_wide:
            result = (<WideFunction>callback.function)(record, callback.state)
        elif callback.function != NULL:
            result = (<Function>callback.function)(record, callback.state)
        if unlikely(result != 0 or (done % CALLS_BETWEEN_CLOCKS == 0 and self.is_slice_over())):
            self.result, self.halted = result, True
        return not self.halted

    cdef bint take_lanes(self, Sink sink) noexcept nogil:
        """Call for what an ordered sink holds, where it lies. False if some is left."""
        cdef int i, done = 0, count = sink.turn_count
        cdef bint goes_on = not self.halted
        cdef Lane* lane
        while goes_on and done < count:
            lane = &sink.lanes[sink.turns[done]]
            lane.start += lane.record_size
            lane.handed_on += 1
            done += 1
            goes_on = self.call(&self.of_lane[sink.turns[done - 1]], lane.start - lane.record_size, done)
        sink.turn_count = count - done
        if done < count:
            memmove(sink.turns, sink.turns + done, count - done)
            return False
        # No batch refers to these records, so the next can have their place, which is in the cache.
        for i in range(count):
            lane = &sink.lanes[sink.turns[i]]
            lane.start = lane.cursor = lane.cursor - lane.record_size
        return True

    cdef object take_batch(self, Batch batch):
        """Returns what is left of it, or None."""
        cdef cnp.ndarray records = batch.records
        cdef Callback callback = self.callback_for(batch.type)
        cdef const char* first = <char*>cnp.PyArray_DATA(records)
        cdef Py_ssize_t done = 0, count = len(records), stride = cnp.PyArray_STRIDE(records, 0)
        with nogil:
            while done < count:
                done += 1
                if not self.call(&callback, first + (done - 1) * stride, done):
                    break
        return Batch(batch.type, records[done:]) if done < count else None

    cdef object take_interleaving(self, Interleaving whole):
        """Likewise."""
        cdef Callback callbacks[MOST_LANES]
        cdef const uint8_t* turn = whole.turn
        cdef Strand* strand
        cdef Py_ssize_t position
        for position in range(len(whole.batches)):
            callbacks[position] = self.callback_for((<Batch>whole.batches[position]).type)
        with nogil:
            while turn < whole.end:
                position = turn[0]
                strand = &whole.strands[position]
                strand.next += strand.record_size
                turn += 1
                if not self.call(&callbacks[position], strand.next - strand.record_size, turn - whole.turn):
                    break
        whole.turn = turn
        return whole if turn < whole.end else None


cdef int on_unheard_event(const void* event, void* dispatcher) noexcept nogil:
    (<Dispatcher>dispatcher).count_if_loss(<const Event*>event)
    return 0
