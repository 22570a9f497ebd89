# Memory from the C library and from numpy.


cdef extern from *:
    ctypedef char volatile_char "volatile char"


cdef enum:
    CACHE_LINE = 64
    SMALLEST_PAGE = 4096
    HUGE_PAGE = 1 << 21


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


cdef inline void* map_huge_pages(size_t size) noexcept nogil:
    # Zeroed, and aligned to a huge page; or NULL. The host may give small pages all the same.
    cdef size_t whole = size + -size % HUGE_PAGE
    cdef char* mapped = <char*>mmap(
        NULL, whole + HUGE_PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0
    )
    cdef size_t before = -<size_t>mapped % HUGE_PAGE
    if mapped == MAP_FAILED:
        return NULL
    if before:
        munmap(mapped, before)
    munmap(mapped + before + whole, HUGE_PAGE - before)
    madvise(mapped + before, whole, MADV_HUGEPAGE)
    return mapped + before


cdef inline void unmap_huge_pages(void* memory, size_t size) noexcept nogil:
    if memory != NULL:
        munmap(memory, size + -size % HUGE_PAGE)
