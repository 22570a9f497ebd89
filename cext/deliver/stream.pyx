"""The native half of `Source`: no Python code runs between a caller's `next` and its batch."""

cdef extern from "pythread.h" nogil:
    int PY_LOCK_ACQUIRED
    int PyThread_acquire_lock_timed(PyThread_type_lock, long long microseconds, int interruptible)
    void PyThread_release_lock(PyThread_type_lock)
    unsigned long PyThread_get_thread_ident()

cdef enum:
    FILLS_BETWEEN_SIGNALS = 64

# No native call lasts longer, so that Ctrl-C and `close` from another thread act promptly.
cdef int64_t LONGEST_FILL_NS = 50 * MILLISECOND
SLICE_NS = LONGEST_FILL_NS


@cython.final
cdef class Lock:
    """A reentrant lock that costs next to nothing until two threads meet. The GIL guards its fields."""

    cdef PyThread_type_lock lock    # taken only when someone has to wait
    cdef bint taken
    cdef int waiting
    cdef unsigned long owner
    cdef int depth

    def __cinit__(self):
        self.lock = PyThread_allocate_lock()
        if self.lock == NULL:
            raise MemoryError()

    def __dealloc__(self):
        if self.lock != NULL:
            PyThread_free_lock(self.lock)

    def __enter__(self):
        self.acquire()

    def __exit__(self, *_):
        self.release()

    cdef inline int acquire(self) except -1:
        cdef unsigned long thread = PyThread_get_thread_ident()
        if self.owner != thread if self.depth else self.waiting:
            self._wait()
        self.owner = thread
        self.depth += 1
        return 0

    cdef inline void release(self) noexcept:
        self.depth -= 1
        if self.depth == 0 and self.taken:
            self.taken = False
            PyThread_release_lock(self.lock)

    cdef int _wait(self) except -1:
        cdef int status
        if self.depth and not self.taken:
            self.taken = PyThread_acquire_lock_timed(self.lock, 0, False)    # for the owner to release
        self.waiting += 1
        try:
            while True:
                with nogil:
                    status = PyThread_acquire_lock_timed(self.lock, -1, True)
                if status == PY_LOCK_ACQUIRED:
                    self.taken = True
                    return 0
                PyErr_CheckSignals()
        finally:
            self.waiting -= 1


cdef class Filler:
    """What a `Stream` calls in place of its `_fill`, with no Python in between."""

    cdef int fill(self, int64_t timeout_ns) except -1:
        """False, having done nothing, if `_fill` is needed this time."""
        return False

    cdef bint fill_until(self, int64_t ends_ns) noexcept nogil:
        """As `fill`, without the GIL, until a time of the steady clock."""
        return False


@cython.binding(True)  # public, so its methods keep their signatures
cdef class Stream:
    """Hands out a collector's batches, and calls the subclass's `_fill` when there is none."""

    cdef public Collector _collector
    cdef public Filler _filler
    cdef public bint _open
    cdef public Lock _lock
    cdef public Dispatcher _dispatcher  # while `run` lasts
    cdef readonly bint _has_filled     # by `_fill`, for a caller of `poll` or `next`
    cdef unsigned fills

    def __cinit__(self):
        self._lock = Lock()

    def __init__(self, Collector collector not None):
        self._collector = collector
        self._open = True

    @cython.binding(False)
    def poll(self, timeout=None):
        """poll($self, /, timeout=None)\n--\n
        The next batch, or None if none comes within `timeout` seconds or the source is done."""
        return self._next(INFINITY if timeout is None else <double>timeout * 1e9)

    def __iter__(self):
        return self

    def __next__(self):
        batch = self._next(INFINITY)
        if batch is None:
            raise StopIteration
        return batch

    def _dispatch(self, Dispatcher dispatcher not None):
        """Call back for one slice. The collector must be ordered. What is not taken is left in `ready`."""
        cdef Collector collector = self._collector
        self._lock.acquire()
        try:
            dispatcher.halted = dispatcher.cancelled
            dispatcher.begin_slice()
            if self._open:
                collector.collect()
            if self._open and not len(collector.ready):
                collector.dispatcher, collector.has_queued = dispatcher, False
                if self._filler is None or not self._dispatch_live(dispatcher):
                    self._fill(LONGEST_FILL_NS)
                    collector.dispatch_lanes()
                collector.collect()
            collector.dispatch_ready(dispatcher)
        finally:
            collector.dispatcher = None
            self._lock.release()

    @cython.final
    cdef bint _dispatch_live(self, Dispatcher dispatcher) noexcept:
        """From the wire to the callbacks, with no Python object. False if `_fill` is needed."""
        cdef Collector collector = self._collector
        cdef Filler filler = self._filler
        cdef bint filled
        with nogil:
            while True:
                filled = filler.fill_until(dispatcher.slice_ends_ns)
                if not filled or collector.has_queued or not dispatcher.take_lanes(collector):
                    break
                collector.pending = False
                if dispatcher.halted or not self._open or dispatcher.is_slice_over():
                    break
                if not dispatcher.heeds_signals:
                    dispatcher.begin_slice()
        return filled

    @cython.final
    cdef object _next(self, double left_ns):
        cdef double ends_ns = left_ns
        if self._collector is None:
            return None
        if self._dispatcher is not None:
            self._refuse_while_running()
        if len(self._collector.ready):
            return self._collector.deal()
        if not left_ns > 0:
            left_ns = 0
        elif left_ns != INFINITY:
            ends_ns += steady_ns()
        while self._open:
            batch = self._fill_and_take(<int64_t>min(left_ns, <double>LONGEST_FILL_NS))
            if batch is not None or left_ns == 0:
                return batch
            PyErr_CheckSignals()
            left_ns = ends_ns - steady_ns()
            if left_ns <= 0:
                break
        return None

    @cython.final
    cdef inline object _fill_and_take(self, int64_t timeout_ns):
        self.fills += 1
        # A caller such as `list` runs no Python code, which is where signals are handled.
        if self._filler is None or self.fills % FILLS_BETWEEN_SIGNALS == 0:
            PyErr_CheckSignals()
        self._lock.acquire()
        try:
            if self._open and (self._filler is None or not self._filler.fill(timeout_ns)):
                self._has_filled = True
                self._fill(timeout_ns)
            return self._collector.take()
        finally:
            self._lock.release()
