"""Non-blocking sends and receives on a pyzmq socket, without the GIL.

pyzmq ships no zmq.h and gives its libzmq a hashed name, so the functions are looked up through its
own extension. That also rules out loading a second libzmq.
"""


ctypedef int (*Transfer)(void* socket, void* data, size_t size, int flags) noexcept nogil


cdef extern from "<dlfcn.h>":
    const int RTLD_NOLOAD

cdef enum:
    ZMQ_DONTWAIT = 1


cdef class ZmqSocket(Link):
    """A link over a pyzmq socket, through Python only where libzmq's functions cannot be found."""

    cdef object socket
    cdef void* handle
    cdef pollfd polled
    cdef Transfer zmq_send
    cdef Transfer zmq_recv

    def __init__(self, socket, *, bint native=True):
        cdef void* library = NULL
        self.socket = socket
        self.polled = pollfd(socket.fileno(), POLLIN, 0)
        backend = sys.modules[sys.modules["zmq.backend"].Socket.__module__]
        path = backend.__file__.encode(sys.getfilesystemencoding(), "surrogateescape")
        if native:
            library = dlopen(path, RTLD_LAZY | RTLD_NOLOAD)
        if library != NULL:
            self.zmq_send = <Transfer>dlsym(library, "zmq_send")
            self.zmq_recv = <Transfer>dlsym(library, "zmq_recv")
            dlclose(library)
        if self.zmq_send != NULL and self.zmq_recv != NULL:
            self.handle = <void*><size_t>socket.underlying

    @property
    def native(self):
        return self.handle != NULL

    cdef void send(self, const void* data, size_t size) noexcept nogil:
        if self.handle != NULL:
            self.zmq_send(self.handle, <void*>data, size, ZMQ_DONTWAIT)
            return
        with gil:
            self.socket.send((<const char*>data)[:size], ZMQ_DONTWAIT)

    cdef Py_ssize_t receive(self, void* data, size_t capacity) noexcept nogil:
        if self.handle != NULL:
            return self.zmq_recv(self.handle, data, capacity, ZMQ_DONTWAIT)
        return receive_through_python(self, data, capacity)

    cdef bint wait(self, int64_t timeout_ns, bint spin) noexcept nogil:
        # The descriptor signals only changes, so it means something only once the queue is empty.
        return spin or wait_readable(&self.polled, 1, timeout_ns) >= 0


# Apart, because a function with any Python variable takes the GIL on its way out, whatever path it took.
cdef Py_ssize_t receive_through_python(ZmqSocket wrapper, void* data, size_t capacity) noexcept with gil:
    if not wrapper.socket.poll(0):
        return -1
    frame = wrapper.socket.recv(ZMQ_DONTWAIT)
    memcpy(data, <const char*>frame, min(<size_t>len(frame), capacity))
    return len(frame)
