"""The sink that publishes over ZeroMQ. Records are decoded straight into the frames."""

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libc.stdlib cimport free
from libc.string cimport memcmp, memcpy, memset, strncpy

from _fpgafeed.frames cimport (
    FRAME_MAGIC,
    FRAME_PAYLOAD,
    FRAME_VERSION,
    ON_REQUEST,
    STOPPING,
    TOPIC_SIZE,
    FrameHeader,
    TypeStatus,
)
from _fpgafeed.libzmq cimport ZmqSocket
from _fpgafeed.native cimport MILLISECOND, zeroed
from _fpgafeed.records cimport EVENT_TYPE
from _fpgafeed.sink cimport Lane, Sink

cdef enum:
    FRAME_SIZE = 64 + FRAME_PAYLOAD
    # Bounds the time that consumers can take from the feed in one go.
    REQUESTS_AT_ONCE = 256
    WELCOMES_AT_ONCE = 16

cdef int64_t STATUS_NS = 100 * MILLISECOND


@cython.final
cdef class Publisher(Sink):
    cdef ZmqSocket socket
    cdef char* frames
    cdef FrameHeader* status
    cdef int64_t status_due_ns
    cdef readonly int64_t welcomed

    def __init__(self, dict dtypes, wanted, on_request, ZmqSocket socket, uint64_t identity):
        """The types in `on_request` are published from the time that a consumer first names them."""
        cdef FrameHeader* header
        cdef Lane* lane
        Sink.__init__(self, dtypes, wanted)
        self.socket = socket
        self.frames = <char*>zeroed(self.lane_count * FRAME_SIZE)
        self.status = <FrameHeader*>zeroed(sizeof(FrameHeader) + self.lane_count * sizeof(TypeStatus))
        self.status.magic = FRAME_MAGIC
        self.status.version = FRAME_VERSION
        self.status.publisher = identity
        self.status.record_size = sizeof(TypeStatus)
        for type_id, name in enumerate(self.names):
            lane = &self.lanes[type_id]
            header = self._header(type_id)
            header[0] = self.status[0]
            topic = name.encode()
            strncpy(header.topic, topic, TOPIC_SIZE - 1)
            header.flags = ON_REQUEST if name in on_request and not lane.wanted else 0
            header.record_size = lane.record_size
            lane.start = lane.cursor = <char*>(header + 1)
            lane.limit = lane.start + FRAME_PAYLOAD // lane.record_size * lane.record_size

    def __dealloc__(self):
        free(self.frames)
        free(self.status)

    def say_goodbye(self):
        self.status.flags = STOPPING
        self._send_status("~status", 7)

    cdef void make_room(self, int type_id) noexcept nogil:
        self._send(EVENT_TYPE)
        self._send(type_id)

    cdef void flush(self) noexcept nogil:
        cdef int type_id
        for type_id in range(self.lane_count):
            self._send(type_id)
        self.pending = False

    cdef void serve(self, int64_t now_ns) noexcept nogil:
        cdef char request[TOPIC_SIZE + 1]
        cdef int64_t enough = self.welcomed + WELCOMES_AT_ONCE
        cdef Py_ssize_t size
        cdef int _
        for _ in range(REQUESTS_AT_ONCE):
            size = self.socket.receive(request, sizeof(request))
            if size < 0:
                break
            if 1 < size <= <Py_ssize_t>sizeof(request) and request[0] == 1:
                self._answer(request + 1, size - 1)
            if self.welcomed == enough:
                break
        # The totals in a status show a consumer what it lost at the tail, when no later frame would.
        if not self.status_due_ns - STATUS_NS <= now_ns < self.status_due_ns:
            self.status_due_ns = now_ns + STATUS_NS
            self._send_status("~status", 7)

    cdef void _answer(self, const char* topic, Py_ssize_t size) noexcept nogil:
        cdef FrameHeader* header
        cdef int type_id
        # A consumer subscribes to its greeting last, so all its other subscriptions are now in force.
        if size > 7 and memcmp(topic, b"~hello.", 7) == 0:
            self.welcomed += 1
            self._send_status(topic, size)
            return
        for type_id in range(self.lane_count):
            header = self._header(type_id)
            if header.flags & ON_REQUEST and topic[size - 1] == 0 and memcmp(header.topic, topic, size) == 0:
                self.lanes[type_id].wanted = True

    cdef inline FrameHeader* _header(self, int type_id) noexcept nogil:
        return <FrameHeader*>(self.frames + type_id * FRAME_SIZE)

    cdef inline void _send(self, int type_id) noexcept nogil:
        cdef Lane* lane = &self.lanes[type_id]
        cdef FrameHeader* header = self._header(type_id)
        if lane.cursor == lane.start:
            return
        header.first = lane.handed_on
        header.count = (lane.cursor - lane.start) // lane.record_size
        self.socket.send(header, lane.cursor - <char*>header)
        lane.handed_on += header.count
        lane.cursor = lane.start

    cdef void _send_status(self, const char* topic, Py_ssize_t size) noexcept nogil:
        cdef TypeStatus* row = <TypeStatus*>(self.status + 1)
        cdef FrameHeader* header
        cdef int type_id
        memset(self.status.topic, 0, TOPIC_SIZE)
        memcpy(self.status.topic, topic, size)
        self.status.count = 0
        for type_id in range(self.lane_count):
            header = self._header(type_id)
            if self.lanes[type_id].wanted or header.flags & ON_REQUEST:
                memcpy(row.name, header.topic, TOPIC_SIZE)
                row.published = self.lanes[type_id].handed_on
                row.record_size = header.record_size
                row.flags = header.flags
                row += 1
                self.status.count += 1
        self.socket.send(self.status, <char*>row - <char*>self.status)
