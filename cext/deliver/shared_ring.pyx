"""Frames through shared memory: one writer that never waits, and readers that only read.

The writer publishes one number, `written`, and is never more than one frame past it. So a reader copies
a frame out and then looks at `written` again: if that is still far enough from a whole lap, the copy is
whole. docs/transport.md has the layout.
"""


cdef extern from * nogil:
    """
    #include <fcntl.h>
    #include <limits.h>
    #include <linux/futex.h>
    #include <sys/syscall.h>
    #define ff_release_fence() __atomic_thread_fence(__ATOMIC_RELEASE)
    #define ff_acquire_fence() __atomic_thread_fence(__ATOMIC_ACQUIRE)
    #define ff_prefetch_to_write(p) __builtin_prefetch(p, 1)
    #define ff_wake(word) syscall(SYS_futex, word, FUTEX_WAKE, INT_MAX, NULL, NULL, 0)
    static inline long ff_sleep_while(void *word, uint32_t value, int64_t ns) {
        struct timespec timeout = {ns / 1000000000, ns % 1000000000};
        return syscall(SYS_futex, word, FUTEX_WAIT, value, &timeout, NULL, 0);
    }
    static inline int ff_is_unlocked(int fd, int64_t offset) {
        struct flock lock = {.l_type = F_WRLCK, .l_whence = SEEK_SET, .l_start = offset, .l_len = 1};
        return fcntl(fd, F_OFD_GETLK, &lock) == 0 && lock.l_type == F_UNLCK;
    }
    """
    void release_fence "ff_release_fence"()
    void acquire_fence "ff_acquire_fence"()
    void prefetch_to_write "ff_prefetch_to_write"(void*)
    void wake_sleepers "ff_wake"(void* word)
    long sleep_while "ff_sleep_while"(void* word, uint32_t value, int64_t ns)
    bint is_unlocked "ff_is_unlocked"(int fd, int64_t offset)


cdef enum:
    HEADER_SIZE = 4096
    SPINS_AT_ONCE = 20_000
    WAKE_SIZE = 6

OVERHEAD = HEADER_SIZE + LARGEST_FRAME  # a frame that starts near the ring's end runs on past it

# Waking costs the writer a system call, so it wakes readers only while some keep asking for that.
cdef const char* WAKE_REQUEST = b"\x01~wake"
cdef int64_t ASK_EVERY_NS = SECOND
cdef int64_t PROMISE_NS = 3 * SECOND
cdef int64_t LONGEST_SLEEP_NS = 50 * MILLISECOND
cdef int64_t NAP_NS = MILLISECOND // 10
# A live writer sends a status every 100 ms.
cdef int64_t STALE_NS = 150 * MILLISECOND


cdef struct Control:
    char identity[128]      # magic, version and capacity; never changed
    int64_t written         # bytes ever written; its low half is the word that readers sleep on
    char apart[120]         # readers spin on the line of `written`
    int64_t resume          # where a lapped reader goes on: a frame, a quarter to half a lap back
    int64_t waking


@cython.final
cdef class Segment:
    """A mapped ring. It lasts while anything refers to it."""

    cdef Control* control
    cdef char* ring
    cdef int64_t capacity
    cdef int fd     # only the writer keeps it open

    def __init__(self, int fd, int64_t capacity, bint writable):
        cdef int access = PROT_READ | (PROT_WRITE if writable else 0)
        cdef void* memory = mmap(NULL, capacity + OVERHEAD, access, MAP_SHARED | MAP_POPULATE, fd, 0)
        if memory == MAP_FAILED:
            raise OSError(errno, os.strerror(errno))
        self.control, self.ring, self.capacity = <Control*>memory, <char*>memory + HEADER_SIZE, capacity
        self.fd = fd

    def __dealloc__(self):
        if self.control != NULL:
            munmap(self.control, HEADER_SIZE + self.capacity + LARGEST_FRAME)


@cython.final
cdef class RingWriter(Link):
    """The handler's end of a ring."""

    cdef Segment segment
    cdef int requests
    cdef int64_t written
    cdef int64_t offset
    cdef int64_t mark
    cdef int64_t promised_ns
    cdef bint waking

    def __init__(self, Segment segment not None, int requests):
        """`requests` is a datagram socket that does not block."""
        self.segment = segment
        self.requests = requests

    cdef void send(self, const void* data, size_t size) noexcept nogil:
        cdef Control* control = self.segment.control
        cdef int64_t step = whole_lines(size)
        # No reader may see these bytes without the `written` that precedes them.
        release_fence()
        memcpy(self.segment.ring + self.offset, data, size)
        self.written += step
        store_release(&control.written, self.written)
        self.offset += step
        if self.offset >= self.segment.capacity:
            self.offset -= self.segment.capacity
        if self.written - self.mark >= self.segment.capacity >> 2:
            store_release(&control.resume, self.mark)
            self.mark = self.written

    cdef void sent(self) noexcept nogil:
        cdef int line
        if self.waking:
            wake_sleepers(&self.segment.control.written)
        for line in range(4):
            prefetch_to_write(self.segment.ring + self.offset + line * CACHE_LINE)

    cdef Py_ssize_t receive(self, void* data, size_t capacity) noexcept nogil:
        cdef Py_ssize_t size = read(self.requests, data, capacity)
        if size == WAKE_SIZE and memcmp(data, WAKE_REQUEST, size) == 0:
            self.promised_ns = steady_ns() + PROMISE_NS
            self.waking = True
            store_release(&self.segment.control.waking, True)
        return size

    cdef void serve(self) noexcept nogil:
        cdef int64_t now_ns = steady_ns() if self.waking else 0
        if now_ns > self.promised_ns:
            store_release(&self.segment.control.waking, False)
            # Go on until every reader that relied on the promise has slept out its time.
            self.waking = now_ns < self.promised_ns + 2 * LONGEST_SLEEP_NS

    cdef bint has_left(self, uint64_t consumer) noexcept nogil:
        return is_unlocked(self.segment.fd, consumer >> 2)


@cython.final
cdef class RingReader(Link):
    """A consumer's end of a ring. One that is lapped skips ahead."""

    cdef Segment segment        # or None
    cdef int requests
    cdef int64_t position
    cdef int64_t offset
    cdef int64_t seen
    cdef int64_t seen_ns
    cdef int64_t asked_ns

    def __init__(self, int requests):
        """`requests` is a datagram socket that does not block."""
        self.requests = requests

    def attach(self, Segment segment, bint from_start):
        self.segment = segment
        self.asked_ns = 0
        if segment is not None:
            self._move_to(0 if from_start else load_acquire(&segment.control.written))

    @property
    def has_unread(self):
        return self.segment is not None and load_acquire(&self.segment.control.written) != self.position

    def doze(self, int64_t timeout_ns):
        """Sleep until a frame may wait. Another thread may read, attach or close meanwhile."""
        cdef Segment segment = self.segment
        with nogil:
            self._sleep(NULL if segment is None else segment.control, timeout_ns)

    cdef void send(self, const void* data, size_t size) noexcept nogil:
        if write(self.requests, data, size) < 0:
            pass    # the writer is busy or gone, and another report will follow

    cdef Py_ssize_t receive(self, void* data, size_t capacity) noexcept nogil:
        cdef Control* control
        cdef const char* frame
        cdef uint64_t size
        cdef int64_t written
        if self.segment is None:
            return -1
        control = self.segment.control
        if load_acquire(&control.written) == self.position:
            return -1
        frame = self.segment.ring + self.offset
        prefetch(frame + CACHE_LINE)
        prefetch(frame + 2 * CACHE_LINE)
        memcpy(data, frame, sizeof(FrameHeader))
        size = <uint64_t>(<FrameHeader*>data).count * (<FrameHeader*>data).record_size + sizeof(FrameHeader)
        if size <= min(capacity, <size_t>LARGEST_FRAME):
            memcpy(<FrameHeader*>data + 1, frame + sizeof(FrameHeader), size - sizeof(FrameHeader))
        acquire_fence()
        written = load_acquire(&control.written)
        if <uint64_t>written - self.position > <uint64_t>self.segment.capacity - LARGEST_FRAME:
            self._move_to(load_acquire(&control.resume))
            if <uint64_t>written - self.position > <uint64_t>self.segment.capacity - LARGEST_FRAME:
                self._move_to(load_acquire(&control.written))
            return self.receive(data, capacity)
        if size > min(capacity, <size_t>LARGEST_FRAME, <uint64_t>written - self.position):
            # Only damage does this. The caller reports it, and the numbering shows what was skipped.
            self._move_to(written)
            memset(data, 0, sizeof(FrameHeader))
            return sizeof(FrameHeader)
        self.position += whole_lines(size)
        self.offset += whole_lines(size)
        if self.offset >= self.segment.capacity:
            self.offset -= self.segment.capacity
        return size

    cdef bint wait(self, int64_t timeout_ns, bint spin) noexcept nogil:
        cdef Control* control = NULL if self.segment is None else self.segment.control
        cdef int _
        if control == NULL or not spin:
            return self._sleep(control, timeout_ns)
        for _ in range(SPINS_AT_ONCE):
            if load_acquire(&control.written) != self.position:
                break
        return True

    cdef void serve(self) noexcept nogil:
        cdef int64_t now_ns = steady_ns()
        cdef int64_t written = self.position
        if self.segment is not None:
            written = load_acquire(&self.segment.control.written)
        if written != self.seen:
            self.seen, self.seen_ns = written, now_ns
        self.needs_tending |= now_ns - self.seen_ns > STALE_NS

    cdef bint _sleep(self, Control* control, int64_t timeout_ns) noexcept nogil:
        cdef int64_t now_ns = steady_ns()
        cdef uint32_t unwatched = 0
        timeout_ns = min(timeout_ns, LONGEST_SLEEP_NS)
        if control == NULL:
            return sleep_while(&unwatched, 0, timeout_ns) == 0 or errno != EINTR
        if now_ns - self.asked_ns > ASK_EVERY_NS and write(self.requests, WAKE_REQUEST, WAKE_SIZE) > 0:
            self.asked_ns = now_ns
        # Until a live writer has heard the request, look often.
        if not load_acquire(&control.waking) and now_ns - self.seen_ns <= STALE_NS:
            timeout_ns = min(timeout_ns, NAP_NS)
        return sleep_while(&control.written, <uint32_t>self.position, timeout_ns) == 0 or errno != EINTR

    cdef void _move_to(self, int64_t position) noexcept nogil:
        self.position = position
        self.offset = <uint64_t>position % <uint64_t>self.segment.capacity


cdef inline int64_t whole_lines(size_t size) noexcept nogil:
    return (size + CACHE_LINE - 1) & ~(CACHE_LINE - 1)
