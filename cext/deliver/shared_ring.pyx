"""Frames through shared memory: a ring for each topic, a writer that never waits, and readers that only read.

The writer publishes a ring's `written`, and is never more than one frame past it. So a reader copies a frame
out and then looks at `written` again: if that is still far enough from a whole lap, the copy is whole. Each
frame has a serial number, by which a reader merges the rings that it follows.
docs/internals/formats.md has the layout.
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
    #define ff_wake(word, rings) syscall(SYS_futex, word, FUTEX_WAKE_BITSET, INT_MAX, NULL, NULL, rings)
    static inline long ff_sleep_while(void *word, uint32_t value, uint32_t rings, int64_t until_ns) {
        struct timespec until = {until_ns / 1000000000, until_ns % 1000000000};
        return syscall(SYS_futex, word, FUTEX_WAIT_BITSET, value, &until, NULL, rings);
    }
    static inline int ff_is_unlocked(int fd, int64_t offset) {
        struct flock lock = {.l_type = F_WRLCK, .l_whence = SEEK_SET, .l_start = offset, .l_len = 1};
        return fcntl(fd, F_OFD_GETLK, &lock) == 0 && lock.l_type == F_UNLCK;
    }
    """
    void release_fence "ff_release_fence"()
    void acquire_fence "ff_acquire_fence"()
    void prefetch_to_write "ff_prefetch_to_write"(void*)
    void wake_sleepers "ff_wake"(void* word, uint32_t rings)
    long sleep_while "ff_sleep_while"(void* word, uint32_t value, uint32_t rings, int64_t until_ns)
    bint is_unlocked "ff_is_unlocked"(int fd, int64_t offset)


cdef enum:
    SPINS_AT_ONCE = 20_000
    WAKE_SIZE = 6

SPARE_BYTES = LARGEST_FRAME     # a frame that starts near a ring's end runs on past it

# Waking costs the writer a system call, so it wakes readers only while some keep asking for that.
cdef const char* WAKE_REQUEST = b"\x01~wake"
cdef int64_t ASK_EVERY_NS = SECOND
cdef int64_t PROMISE_NS = 3 * SECOND
cdef int64_t LONGEST_SLEEP_NS = 50 * MILLISECOND
cdef int64_t NAP_NS = MILLISECOND // 10
# A live writer sends a status every 100 ms.
cdef int64_t STALE_NS = 150 * MILLISECOND


cdef struct Control:
    char identity[128]      # never changed
    int64_t progress        # frames ever written, or bytes in version 1; readers sleep on its low half
    char apart[128]         # readers spin on the line of `progress`
    int64_t waking


cdef struct Ring:
    # One end's view of a ring.
    char topic[TOPIC_SIZE]
    char* start
    int64_t capacity
    int64_t* written        # bytes ever written
    int64_t* resume         # where a lapped reader goes on: a frame, a quarter to half a lap back
    uint32_t bit            # for the futex
    int64_t position
    int64_t offset
    int64_t mark            # the writer's next `resume`
    int64_t serial          # of a reader's next frame, or NEVER if it saw none
    bint followed


@cython.final
cdef class Segment:
    """A mapped file of rings, for one writer or reader. It lasts while anything refers to it."""

    cdef Control* control
    cdef size_t size
    cdef Ring* rings
    cdef int ring_count
    cdef size_t serial_size     # before each frame; 0 where one ring is for all topics
    cdef int fd                 # only the writer keeps it open

    def __init__(self, int fd, list rings, bint writable):
        """`rings` are those of `ring_layout`, which vouches for them."""
        cdef Ring* ring
        cdef char* memory
        self.size = max([place.end for place in rings])
        self.fd, self.serial_size = fd, 0 if rings[0].is_for_all else sizeof(int64_t)
        self.rings = <Ring*>zeroed(len(rings) * sizeof(Ring))
        if writable:
            memory = <char*>mmap(NULL, self.size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_POPULATE, fd, 0)
        else:
            memory = <char*>mmap(NULL, self.size, PROT_READ, MAP_SHARED, fd, 0)
        if memory == MAP_FAILED:
            raise OSError(errno, os.strerror(errno))
        self.control = <Control*>memory
        for place in rings:
            ring = &self.rings[self.ring_count]
            strncpy(ring.topic, place.topic, TOPIC_SIZE - 1)
            ring.start, ring.capacity = memory + <size_t>place.offset, place.capacity
            ring.written = <int64_t*>(memory + <size_t>place.written_at)
            ring.resume = <int64_t*>(memory + <size_t>place.resume_at)
            ring.bit = 1U << (self.ring_count & 31)
            self.ring_count += 1

    def __dealloc__(self):
        free(self.rings)
        if self.control != NULL:
            munmap(self.control, self.size)


@cython.final
cdef class RingWriter(Link):
    """The handler's end of a file of rings."""

    cdef Segment segment
    cdef int requests
    cdef int64_t serial
    cdef uint32_t unannounced   # the bits of the rings written since the last `sent`
    cdef int64_t promised_ns
    cdef bint waking

    def __init__(self, Segment segment not None, int requests):
        """`requests` is a datagram socket that does not block."""
        self.segment = segment
        self.requests = requests

    cdef void send(self, const void* data, size_t size) noexcept nogil:
        cdef Ring* ring = self._ring_for(<const char*>data)
        cdef size_t serial_size = self.segment.serial_size
        cdef int line
        if ring == NULL:
            return
        # No reader may see these bytes without the `written` that precedes them.
        release_fence()
        memcpy(ring.start + ring.offset, &self.serial, sizeof(int64_t))
        memcpy(ring.start + ring.offset + serial_size, data, size)
        step_over(ring, serial_size + size)
        self.serial = self.serial + 1 if serial_size else ring.position
        store_release(ring.written, ring.position)
        store_release(&self.segment.control.progress, self.serial)
        self.unannounced |= ring.bit
        if ring.position - ring.mark >= ring.capacity >> 2:
            store_release(ring.resume, ring.mark)
            ring.mark = ring.position
        for line in range(4):
            prefetch_to_write(ring.start + ring.offset + line * CACHE_LINE)

    cdef void sent(self) noexcept nogil:
        if self.waking and self.unannounced:
            wake_sleepers(&self.segment.control.progress, self.unannounced)
        self.unannounced = 0

    cdef inline Ring* _ring_for(self, const char* topic) noexcept nogil:
        cdef char family[TOPIC_SIZE]
        cdef int i
        if not self.segment.serial_size:
            return self.segment.rings
        if topic[0] == b"~":
            topic = strncpy(family, "~latest." if memcmp(topic, b"~latest.", 8) == 0 else "~", TOPIC_SIZE)
        for i in range(self.segment.ring_count):
            if memcmp(self.segment.rings[i].topic, topic, TOPIC_SIZE) == 0:
                return &self.segment.rings[i]
        return NULL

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
    """A consumer's end of a file of rings. In a ring where it is lapped, it skips ahead."""

    cdef Segment segment        # or None
    cdef Ring** followed
    cdef int followed_count
    cdef uint32_t followed_bits
    cdef int requests
    cdef int64_t horizon        # every frame with a lower serial was there when we last looked at each ring
    cdef int64_t read_to        # the `progress` at which nothing was left to read
    cdef int64_t seen
    cdef int64_t seen_ns
    cdef int64_t asked_ns

    def __init__(self, int requests):
        """`requests` is a datagram socket that does not block."""
        self.requests = requests

    def __dealloc__(self):
        free(self.followed)

    def attach(self, Segment segment):
        """Leave the old file. Nothing is read until `follow`."""
        cdef Ring** followed = <Ring**>zeroed(0 if segment is None else segment.ring_count * sizeof(Ring*))
        free(self.followed)
        self.segment, self.followed = segment, followed
        self.followed_count = self.asked_ns = self.horizon = self.read_to = 0

    def follow(self, numbers, bint from_start):
        """Read the rings with these numbers. Those that are new to us start at their end, or `from_start`."""
        cdef Segment segment = self.segment
        cdef Ring* ring
        cdef int number
        self.followed_count = self.followed_bits = 0
        for number in range(0 if segment is None else segment.ring_count):
            ring = &segment.rings[number]
            if number in numbers:
                if not ring.followed:
                    map_now(ring)
                    move_to(ring, 0 if from_start else load_acquire(ring.written))
                    self._look_at(ring)
                self.followed[self.followed_count] = ring
                self.followed_count += 1
                self.followed_bits |= ring.bit
            ring.followed = number in numbers

    @property
    def has_unread(self):
        return self.segment is not None and load_acquire(&self.segment.control.progress) != self.read_to

    def doze(self, int64_t timeout_ns):
        """Sleep until a frame may wait. Another thread may read, attach or close meanwhile."""
        cdef Segment segment = self.segment
        with nogil:
            self._sleep(NULL if segment is None else segment.control, timeout_ns)

    cdef void send(self, const void* data, size_t size) noexcept nogil:
        if write(self.requests, data, size) < 0:
            pass    # the writer is busy or gone, and another report will follow

    cdef Py_ssize_t receive(self, void* data, size_t capacity) noexcept nogil:
        cdef Ring* ring = self._next_ring()
        cdef const char* frame
        cdef uint64_t size, most
        cdef int64_t written
        if ring == NULL:
            return -1
        frame = ring.start + ring.offset + self.segment.serial_size
        most = min(capacity, LARGEST_FRAME - self.segment.serial_size)
        memcpy(data, frame, sizeof(FrameHeader))
        size = <uint64_t>(<FrameHeader*>data).count * (<FrameHeader*>data).record_size + sizeof(FrameHeader)
        if size <= most:
            memcpy(<FrameHeader*>data + 1, frame + sizeof(FrameHeader), size - sizeof(FrameHeader))
        acquire_fence()
        written = load_acquire(ring.written)
        if is_lapped(ring, written):
            self._look_at(ring)
            return self.receive(data, capacity)
        if size > most or self.segment.serial_size + size > <uint64_t>written - ring.position:
            # Only damage does this. The caller reports it, and the numbering shows what was skipped.
            move_to(ring, written)
            size = sizeof(FrameHeader)
            memset(data, 0, size)
        else:
            step_over(ring, self.segment.serial_size + size)
        self._look_at(ring)
        return size

    cdef inline Ring* _next_ring(self) noexcept nogil:
        """The one whose next frame was written first, or NULL if none waits."""
        cdef Ring* ring = self._earliest()
        cdef int64_t progress
        cdef int i
        if ring != NULL or self.segment is None:
            return ring
        progress = load_acquire(&self.segment.control.progress)
        if progress != self.horizon:
            self.horizon = progress
            for i in range(self.followed_count):
                self._look_at(self.followed[i])
            ring = self._earliest()
        if ring == NULL:
            self.read_to = progress
        return ring

    cdef inline Ring* _earliest(self) noexcept nogil:
        cdef Ring* earliest = NULL
        cdef int64_t serial = self.horizon
        cdef int i
        for i in range(self.followed_count):
            if self.followed[i].serial < serial:
                earliest, serial = self.followed[i], self.followed[i].serial
        return earliest

    cdef inline void _look_at(self, Ring* ring) noexcept nogil:
        """Find the serial of its next frame, after skipping ahead if we are lapped."""
        cdef int64_t written
        while load_acquire(ring.written) != ring.position:
            prefetch(ring.start + ring.offset + CACHE_LINE)
            prefetch(ring.start + ring.offset + 2 * CACHE_LINE)
            ring.serial = ring.position
            if self.segment.serial_size:
                memcpy(&ring.serial, ring.start + ring.offset, sizeof(int64_t))
            acquire_fence()
            written = load_acquire(ring.written)
            if not is_lapped(ring, written):
                # A damaged serial must not hold the ring up.
                if ring.serial > self.horizon and ring.serial > load_acquire(&self.segment.control.progress):
                    ring.serial = -1
                return
            move_to(ring, load_acquire(ring.resume))
            if is_lapped(ring, written):
                move_to(ring, load_acquire(ring.written))
        ring.serial = NEVER

    cdef bint wait(self, int64_t timeout_ns, bint spin) noexcept nogil:
        cdef Control* control = NULL if self.segment is None else self.segment.control
        cdef int _
        if control == NULL or not spin:
            return self._sleep(control, timeout_ns)
        for _ in range(SPINS_AT_ONCE):
            if load_acquire(&control.progress) != self.read_to:
                break
        return True

    cdef void serve(self) noexcept nogil:
        cdef int64_t now_ns = steady_ns()
        cdef int64_t progress = self.seen
        if self.segment is not None:
            progress = load_acquire(&self.segment.control.progress)
        if progress != self.seen:
            self.seen, self.seen_ns = progress, now_ns
        self.needs_tending |= now_ns - self.seen_ns > STALE_NS

    cdef bint _sleep(self, Control* control, int64_t timeout_ns) noexcept nogil:
        cdef int64_t now_ns = steady_ns()
        cdef uint32_t unwatched = 0, rings = self.followed_bits or 1
        timeout_ns = min(timeout_ns, LONGEST_SLEEP_NS)
        if control == NULL:
            return sleep_while(&unwatched, 0, rings, now_ns + timeout_ns) == 0 or errno != EINTR
        if now_ns - self.asked_ns > ASK_EVERY_NS and write(self.requests, WAKE_REQUEST, WAKE_SIZE) > 0:
            self.asked_ns = now_ns
        # Until a live writer has heard the request, look often.
        if not load_acquire(&control.waking) and now_ns - self.seen_ns <= STALE_NS:
            timeout_ns = min(timeout_ns, NAP_NS)
        if sleep_while(&control.progress, <uint32_t>self.read_to, rings, now_ns + timeout_ns) == 0:
            return True
        return errno != EINTR


cdef inline bint is_lapped(const Ring* ring, int64_t written) noexcept nogil:
    return <uint64_t>written - ring.position > <uint64_t>ring.capacity - LARGEST_FRAME


cdef inline void move_to(Ring* ring, int64_t position) noexcept nogil:
    ring.position = position
    ring.offset = <uint64_t>position % <uint64_t>ring.capacity


cdef inline void step_over(Ring* ring, size_t size) noexcept nogil:
    ring.position = <uint64_t>ring.position + whole_lines(size)
    ring.offset += whole_lines(size)
    if ring.offset >= ring.capacity:
        ring.offset -= ring.capacity


cdef void map_now(const Ring* ring) noexcept nogil:
    """Take a reader's page faults before the burst."""
    cdef int64_t offset = 0
    while offset < ring.capacity + LARGEST_FRAME:
        load_acquire(<int64_t*>(ring.start + offset))
        offset += SMALLEST_PAGE


cdef inline int64_t whole_lines(size_t size) noexcept nogil:
    return (size + CACHE_LINE - 1) & ~(CACHE_LINE - 1)
