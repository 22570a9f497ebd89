"""An intake that any thread may push to, and whose clock runs on between pushes."""

cdef extern from "<sys/eventfd.h>" nogil:
    int eventfd_write(int fd, uint64_t value)

cdef extern from "numpy/arrayscalars.h":
    ctypedef struct PyVoidScalarObject:
        char* obval
        PyObject* descr

cdef enum:
    RECORDS_AT_ONCE = 2048  # before other threads and signals have their turn
    FEWEST_WITHOUT_GIL = 1024  # a busy thread keeps the GIL for 5 ms, so a short push does not give it up

# A record is stamped a little before it is pushed, so an idle clock must trail the real one.
cdef int64_t CLOCK_TRAIL_NS = MILLISECOND


@cython.final
cdef class LiveIntake(Intake):
    """Every method but `push` is for one who holds the `lock`."""

    cdef public object lock
    cdef Sink sink, staging
    cdef object sealed, on_sealed
    cdef object record_type, tick_dtype, depth_dtype
    cdef int bell
    cdef int64_t known_ns, known_at_ns  # the time that a record last told, and when by the steady clock
    cdef public bint is_awaited         # the next records ring the bell
    cdef public bint is_closed

    def __init__(self, Pipeline pipeline, str name, dtypes, Sink staging, on_sealed, lock, int bell):
        """`staging` is the collector of the caller's records. `on_sealed` empties its `ready`."""
        Intake.__init__(self, pipeline, name)
        self.sink, self.staging, self.lock, self.bell = pipeline.sink, staging, lock, bell
        self.sealed, self.on_sealed = (<object>staging).ready, on_sealed
        self.tick_dtype, self.depth_dtype = dtypes["tick"], dtypes["depth"]
        self.record_type = self.tick_dtype.type
        pipeline.prefault()

    def push(self, records):
        """None once all are taken, or NotImplemented if they are not in our layout, or False if it is closed.

        Else `(count, position, fault)`: how many were refused, and the first of them.
        """
        cdef Refusals refusals = Refusals(0, 0, NULL)
        cdef const char* first
        cdef Py_ssize_t start = 0, stop, count = 1, stride = 0
        cdef bint are_ticks
        if type(records) is self.record_type:
            first, dtype = (<PyVoidScalarObject*>records).obval, <object>(<PyVoidScalarObject*>records).descr
        elif cnp.PyArray_CheckExact(records) and cnp.PyArray_NDIM(records) == 1:
            first, dtype = <char*>cnp.PyArray_DATA(records), (<cnp.ndarray>records).descr
            count, stride = cnp.PyArray_DIM(records, 0), cnp.PyArray_STRIDE(records, 0)
        else:
            return NotImplemented
        if dtype is not self.tick_dtype and dtype is not self.depth_dtype and not self._adopt(dtype):
            return NotImplemented
        are_ticks = dtype is self.tick_dtype
        while True:
            stop = min(start + RECORDS_AT_ONCE, count)
            with self.lock:
                if self.is_closed:
                    return False
                self._push_some(first, stride, start, stop, are_ticks, &refusals)
            if stop == count:
                return (refusals.count, refusals.first, refusals.fault.decode()) if refusals.count else None
            start = stop
            PyErr_CheckSignals()

    def keep_time(self):
        """Run the timers that are due. Returns the nanoseconds until the next."""
        cdef int64_t now_ns = self.known_ns + steady_ns() - self.known_at_ns - CLOCK_TRAIL_NS
        if self.is_closed or self.known_ns == 0:
            return NEVER
        if now_ns > self.clock.now_ns:
            self.pipeline.advance(now_ns)
        self._hand_on()
        return max(self.clock.deadline_ns - now_ns, 0)

    def serve(self):
        """Have the publisher answer its consumers."""
        self.sink.serve(steady_ns())
        self._hand_on()

    @property
    def has_records(self):
        """Whether `staging` has any that are not sealed yet."""
        return self.staging.pending

    cdef bint _adopt(self, dtype) except -1:
        """Whether it equals one of ours. Comparing is slow, so it is then known by its identity."""
        if dtype == self.tick_dtype:
            self.tick_dtype = dtype
        elif dtype == self.depth_dtype:
            self.depth_dtype = dtype
        return dtype is self.tick_dtype or dtype is self.depth_dtype

    cdef int _push_some(
        self, const char* first, Py_ssize_t stride, Py_ssize_t start, Py_ssize_t stop, bint are_ticks,
        Refusals* refusals
    ) except -1:
        cdef int64_t before_ns = self.clock.now_ns
        # A publisher stops keeping the order when no consumer asks for it. Between pushes it is empty.
        self.sink.ordered |= self.staging.ordered
        if stop - start < FEWEST_WITHOUT_GIL:
            self.take(first, stride, start, stop, are_ticks, refusals)
        else:
            with nogil:
                self.take(first, stride, start, stop, are_ticks, refusals)
        if self.clock.now_ns != before_ns:
            self.known_ns, self.known_at_ns = self.clock.now_ns, steady_ns()
        return self._hand_on()

    cdef int _hand_on(self) except -1:
        cdef bint has_sealed
        if self.sink is not self.staging:
            if self.sink.pending:
                self.sink.flush()
            self.sink.ordered |= self.staging.ordered
        has_sealed = len(self.sealed) != 0
        if has_sealed:
            self.on_sealed()
        if self.is_awaited and (has_sealed or self.staging.pending):
            self.is_awaited = False
            eventfd_write(self.bell, 1)
        return 0
