"""A queue of messages that is limited in bytes, for one writer and one reader, who share no lock."""

cdef enum:
    LENGTH_SIZE = 8
    REWIND_PAST = 256 * 1024


cdef struct Queue:
    # Each message follows its length, and positions only grow. A message that starts near the end
    # runs on into spare bytes.
    char* ring              # its pages are paid for as they are used
    size_t mapped
    int64_t capacity        # a power of two
    char apart_from_writer[CACHE_LINE]
    int64_t written
    int64_t rewound         # the writer found the queue empty, and went on from here
    char apart_from_reader[CACHE_LINE]
    int64_t taken
    char apart_from_next[CACHE_LINE]


cdef int open_queue(Queue* queue, int64_t capacity, size_t longest) except -1:
    if capacity < CACHE_LINE or capacity & (capacity - 1):
        raise ValueError(f"a queue's size is a power of two, not {capacity}")
    queue.mapped = capacity + LENGTH_SIZE + longest
    queue.ring = <char*>map_pages(queue.mapped)
    if queue.ring == NULL:
        raise MemoryError()
    queue.capacity = capacity
    return 0


cdef inline void close_queue(Queue* queue) noexcept nogil:
    unmap_pages(queue.ring, queue.mapped)


cdef inline int64_t queued_size(size_t size) noexcept nogil:
    return whole_lines(LENGTH_SIZE + size)


cdef inline int64_t oldest_position(Queue* queue) noexcept nogil:
    return max(load_acquire(&queue.taken), load_acquire(&queue.rewound))


cdef inline bint has_room(Queue* queue, size_t size) noexcept nogil:
    return queue.written + queued_size(size) - oldest_position(queue) <= queue.capacity


cdef inline void enqueue(Queue* queue, const void* data, size_t size) noexcept nogil:
    """Only if it `has_room`."""
    cdef int64_t position = queue.written, offset = position & (queue.capacity - 1)
    # While the reader keeps up, only the ring's start is used, which stays in the cache.
    if offset >= REWIND_PAST and load_acquire(&queue.taken) == position:
        position, offset = position - offset + queue.capacity, 0
        store_release(&queue.rewound, position)
    (<int64_t*>(queue.ring + offset))[0] = size
    memcpy(queue.ring + offset + LENGTH_SIZE, data, size)
    store_release(&queue.written, position + queued_size(size))


cdef inline bint is_empty(Queue* queue) noexcept nogil:
    return load_acquire(&queue.written) == queue.taken


cdef inline const char* oldest_in(Queue* queue, size_t* size) noexcept nogil:
    """Only unless it `is_empty`. The message stays until `drop_oldest`."""
    cdef const char* place = queue.ring + (oldest_position(queue) & (queue.capacity - 1))
    size[0] = (<const int64_t*>place)[0]
    return place + LENGTH_SIZE


cdef inline void drop_oldest(Queue* queue, size_t size) noexcept nogil:
    store_release(&queue.taken, oldest_position(queue) + queued_size(size))
