cdef inline void* map_pages(size_t size) noexcept nogil:
    # Zeroed pages that are paid for one by one as they are used. calloc may clear a block all at once.
    cdef void* memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0)
    return NULL if memory == MAP_FAILED else memory


cdef inline void unmap_pages(void* memory, size_t size) noexcept nogil:
    # Gives back what `map_pages` gave, if it gave any.
    if memory != NULL:
        munmap(memory, size)
