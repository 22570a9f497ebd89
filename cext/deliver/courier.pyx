"""Keeps a link whose calls can take any time, as libzmq's do, away from the feed's thread."""


cdef extern from "<sys/eventfd.h>" nogil:
    """
    #define ff_full_fence() __atomic_thread_fence(__ATOMIC_SEQ_CST)
    """
    const int EFD_CLOEXEC, EFD_NONBLOCK
    int eventfd(unsigned int value, int flags)
    int eventfd_read(int fd, uint64_t* value)
    int eventfd_write(int fd, uint64_t value)
    int close_file "close"(int fd)
    void full_fence "ff_full_fence"()


cdef enum:
    LONGEST_REQUEST = 128
    REQUEST_QUEUE_BYTES = 128 * 1024
    CARRIED_AT_ONCE = 256           # in one direction, before the other has its turn
    WARM_BYTES = 8 * 1024 * 1024    # of a queue, which are touched in advance

cdef int64_t RETRY_REQUESTS_NS = 10 * MILLISECOND


@cython.final
cdef class Courier(Link):
    """The feed's thread only fills and empties queues. The thread that calls `run` alone uses the `link`.

    The two share no lock. Frames that find their queue full are lost, which their numbering shows.
    """

    cdef Link link
    cdef Queue frames, requests
    cdef pollfd polled[2]   # the bell that wakes `run`, and the link's descriptor
    cdef int64_t asleep
    cdef int64_t stopping

    def __cinit__(self):
        self.polled[0] = pollfd(eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK), POLLIN, 0)
        if self.polled[0].fd < 0:
            raise OSError(errno, os.strerror(errno))

    def __init__(self, Link link not None, int fd, int64_t queue_bytes):
        """`fd` becomes readable when a request comes, once the link has said that none waits."""
        self.link = link
        self.polled[1] = pollfd(fd, POLLIN, 0)
        open_queue(&self.frames, queue_bytes, LARGEST_FRAME)
        open_queue(&self.requests, REQUEST_QUEUE_BYTES, LONGEST_REQUEST)
        prefault(self.frames.ring, min(queue_bytes, <int64_t>WARM_BYTES))
        prefault(self.requests.ring, REQUEST_QUEUE_BYTES)

    def __dealloc__(self):
        close_file(self.polled[0].fd)
        close_queue(&self.frames)
        close_queue(&self.requests)

    def run(self):
        """Carry frames and requests until `stop`, and then the frames that are left."""
        with nogil:
            while not (load_acquire(&self.stopping) and is_empty(&self.frames)):
                self._carry_frames()
                if self._carry_requests():
                    self._sleep(2, SECOND)
                elif not has_room(&self.requests, LONGEST_REQUEST):
                    self._sleep(1, RETRY_REQUESTS_NS)

    def stop(self):
        store_release(&self.stopping, True)
        eventfd_write(self.polled[0].fd, 1)

    cdef void send(self, const void* data, size_t size) noexcept nogil:
        if size <= LARGEST_FRAME and has_room(&self.frames, size):
            enqueue(&self.frames, data, size)

    cdef void sent(self) noexcept nogil:
        full_fence()    # with the one in `_sleep`: either it sees the frames, or we see it asleep
        if load_acquire(&self.asleep):
            store_release(&self.asleep, False)
            eventfd_write(self.polled[0].fd, 1)

    cdef Py_ssize_t receive(self, void* data, size_t capacity) noexcept nogil:
        cdef const char* request
        cdef size_t size
        if is_empty(&self.requests):
            return -1
        request = oldest_in(&self.requests, &size)
        memcpy(data, request, min(size, capacity))
        drop_oldest(&self.requests, size)
        return size

    cdef void _carry_frames(self) noexcept nogil:
        cdef const char* frame
        cdef size_t size
        cdef int _
        for _ in range(CARRIED_AT_ONCE):
            if is_empty(&self.frames):
                break
            frame = oldest_in(&self.frames, &size)
            self.link.send(frame, size)
            drop_oldest(&self.frames, size)

    cdef bint _carry_requests(self) noexcept nogil:
        """Whether the link has no more. Those that find no room wait there."""
        cdef char request[LONGEST_REQUEST]
        cdef Py_ssize_t size
        cdef int _
        for _ in range(CARRIED_AT_ONCE):
            if not has_room(&self.requests, LONGEST_REQUEST):
                break
            size = self.link.receive(request, LONGEST_REQUEST)
            if size < 0:
                return True
            enqueue(&self.requests, request, min(size, <Py_ssize_t>LONGEST_REQUEST))
        return False

    cdef void _sleep(self, int polled_count, int64_t timeout_ns) noexcept nogil:
        cdef uint64_t rings
        store_release(&self.asleep, True)
        full_fence()
        if is_empty(&self.frames) and not load_acquire(&self.stopping):
            wait_readable(self.polled, polled_count, timeout_ns)
            if self.polled[0].revents:
                eventfd_read(self.polled[0].fd, &rings)
        store_release(&self.asleep, False)
