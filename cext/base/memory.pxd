# Memory from the C library and from numpy.


cdef extern from *:
    ctypedef char volatile_char "volatile char"


cdef enum:
    CACHE_LINE = 64
    SMALLEST_PAGE = 4096


cdef void* contents(records, size_t record_size) except? NULL


cdef inline void* zeroed(size_t size) except NULL:
    # Zeroed memory, to be freed. Large blocks come from the kernel untouched, and cost only where used.
    cdef void* memory = calloc(1, size or 1)
    if memory == NULL:
        raise MemoryError()
    return memory


cdef inline void prefault(void* memory, size_t size) noexcept nogil:
    # Takes the page faults now, and changes nothing. No other thread may be writing there.
    cdef volatile_char* bytes_ = <volatile_char*>memory
    cdef size_t offset = 0
    while offset < size:
        bytes_[offset] = bytes_[offset]
        offset += SMALLEST_PAGE
    if size:
        bytes_[size - 1] = bytes_[size - 1]
