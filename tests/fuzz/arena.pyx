"""Stands in for cext/book/arena.pyx. The sanitizer sees no edge inside a region, so each block is its own."""

cdef extern from "stdlib.h" nogil:
    void* aligned_alloc(size_t alignment, size_t size)


cdef void* take_block(Arena* arena, int bits) noexcept nogil:
    if arena.count == MOST_REGIONS:
        return NULL
    arena.regions[arena.count] = <Region*>aligned_alloc(CACHE_LINE, <size_t>1 << bits)
    arena.count += 1
    return arena.regions[arena.count - 1]


cdef void give_block(Arena* arena, void* block, int bits) noexcept nogil:
    cdef int i = 0
    while arena.regions[i] != block:
        i += 1
    arena.count -= 1
    arena.regions[i] = arena.regions[arena.count]
    free(block)


cdef void fill_reserve(Arena* arena) noexcept nogil:
    pass


cdef void close_arena(Arena* arena) noexcept nogil:
    while arena.count:
        give_block(arena, arena.regions[0], 0)
