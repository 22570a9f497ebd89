"""Gives the publishing process its own copy of what it publishes."""


@cython.final
cdef class Mirror(Link):
    """A link that writes the records of each frame to a sink, if it wants their type."""

    cdef Sink sink
    cdef int count
    cdef int type_ids[MOST_LANES]
    cdef char topics[MOST_LANES][TOPIC_SIZE]
    cdef const char* unread[MOST_LANES]     # by type id: the next record of a frame that awaits its order

    def __init__(self, Sink sink not None):
        self.sink = sink
        for type_id, name in enumerate(sink.names):
            if sink.lanes[<int>type_id].wanted:
                topic = name.encode()
                strncpy(self.topics[self.count], topic, TOPIC_SIZE - 1)
                self.type_ids[self.count] = type_id
                self.count += 1

    cdef void send(self, const void* data, size_t size) noexcept nogil:
        cdef const FrameHeader* frame = <const FrameHeader*>data
        cdef int type_id = self._type_of(frame.topic)
        cdef uint32_t _
        if type_id >= 0:
            # The publisher leaves its frames as they are until it has sent their order too.
            self.unread[type_id] = <const char*>(frame + 1)
            for _ in range(<uint32_t>(0 if frame.flags & ORDER_FOLLOWS else frame.count)):
                self._copy_next(type_id)
        elif strcmp(frame.topic, "#order") == 0:
            self._copy_in_order(frame)

    cdef void _copy_in_order(self, const FrameHeader* order) noexcept nogil:
        cdef const OrderEntry* entries = <const OrderEntry*>(order + 1)
        cdef const uint8_t* turn = <const uint8_t*>(entries + order.first)
        cdef int type_ids[MOST_LANES]
        cdef int i
        for i in range(<int>order.first):
            type_ids[i] = self._type_of(entries[i].name)
        while turn < <const uint8_t*>entries + order.count:
            if type_ids[turn[0]] >= 0:
                self._copy_next(type_ids[turn[0]])
            turn += 1

    cdef inline void _copy_next(self, int type_id) noexcept nogil:
        cdef Py_ssize_t size = self.sink.lanes[type_id].record_size
        memcpy(claim(self.sink, type_id), self.unread[type_id], size)
        self.unread[type_id] += size
        commit(self.sink, type_id)

    cdef inline int _type_of(self, const char* topic) noexcept nogil:
        cdef int i
        for i in range(self.count):
            if strcmp(self.topics[i], topic) == 0:
                return self.type_ids[i]
        return -1
