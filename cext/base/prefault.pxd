cdef extern from *:
    ctypedef char volatile_char "volatile char"


cdef inline void prefault(void* memory, size_t size) noexcept nogil:
    # Takes the page faults now, and changes nothing. No other thread may be writing there.
    cdef volatile_char* bytes_ = <volatile_char*>memory
    cdef size_t offset
    for offset in range(0, size, 4096):
        bytes_[offset] = bytes_[offset]
    if size:
        bytes_[size - 1] = bytes_[size - 1]
