# Stands in for cext/base/pages.pxd. The sanitizer does not watch mappings, so each ends at a forbidden page.

from posix.mman cimport (
    MAP_ANONYMOUS, MAP_FAILED, MAP_PRIVATE, PROT_NONE, PROT_READ, PROT_WRITE, mmap, mprotect, munmap
)


cdef enum:
    GUARD = 65536   # whole pages on any machine


cdef inline void* map_pages(size_t size) noexcept nogil:
    cdef size_t slack = -size % GUARD, whole = slack + size + GUARD
    cdef char* memory = <char*>mmap(NULL, whole, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0)
    if memory == MAP_FAILED:
        return NULL
    mprotect(memory + slack + size, GUARD, PROT_NONE)
    return memory + slack


cdef inline void unmap_pages(void* memory, size_t size) noexcept nogil:
    cdef size_t slack = -size % GUARD
    if memory != NULL:
        munmap(<char*>memory - slack, slack + size + GUARD)
