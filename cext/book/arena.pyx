"""A buddy allocator over huge pages."""


cdef void* take_block(Arena* arena, int bits) noexcept nogil:
    """2 ** `bits` bytes that begin a cache line, not cleared; NULL if memory is short."""
    cdef int size = bits
    cdef FreeBlock* block
    if bits >= REGION_BITS:
        return map_huge_pages(<size_t>1 << bits)
    while size < REGION_BITS and arena.free[size] == NULL:
        size += 1
    if size == REGION_BITS:
        return take_block(arena, bits) if open_region(arena) else NULL
    block = arena.free[size]
    unlist(block)
    while size > bits:
        size -= 1
        enlist(arena, <char*>block + (1 << size), size)
    return block


cdef void give_block(Arena* arena, void* block, int bits) noexcept nogil:
    cdef void* buddy
    if bits >= REGION_BITS:
        unmap_huge_pages(block, <size_t>1 << bits)
        return
    while True:
        buddy = <void*>(<size_t>block ^ <size_t>1 << bits)
        if bits == REGION_BITS - 1 or mark_of_block(buddy)[0] != bits:
            break
        unlist(<FreeBlock*>buddy)
        block, bits = min(block, buddy), bits + 1
    enlist(arena, block, bits)


cdef void fill_reserve(Arena* arena) noexcept nogil:
    """One step toward as much again as is in use, so that a burst finds its memory ready."""
    if arena.count - arena.taken < min(arena.taken - 1, <int>MOST_IN_RESERVE):
        add_region(arena)


cdef void close_arena(Arena* arena) noexcept nogil:
    cdef int i
    for i in range(arena.count):
        unmap_huge_pages(arena.regions[i], 1 << REGION_BITS)


cdef bint add_region(Arena* arena) noexcept nogil:
    cdef void* region = map_huge_pages(1 << REGION_BITS) if arena.count < MOST_REGIONS else NULL
    if region == NULL:
        return False
    if arena.count:     # a few books never need all of the first
        prefault(region, 1 << REGION_BITS)
    arena.regions[arena.count] = <Region*>region
    arena.count += 1
    return True


cdef bint open_region(Arena* arena) noexcept nogil:
    cdef int bits
    if arena.taken == arena.count and not add_region(arena):
        return False
    for bits in range(HEADER_BITS, REGION_BITS):
        enlist(arena, <char*>arena.regions[arena.taken] + (1 << bits), bits)
    arena.taken += 1
    return True


cdef inline uint8_t* mark_of_block(void* block) noexcept nogil:
    cdef size_t offset = <size_t>block & ((1 << REGION_BITS) - 1)
    return &(<Region*>(<char*>block - offset)).free_bits[offset >> SMALLEST_BITS]


cdef inline void enlist(Arena* arena, void* memory, int bits) noexcept nogil:
    cdef FreeBlock* block = <FreeBlock*>memory
    block[0] = FreeBlock(arena.free[bits], &arena.free[bits])
    if block.next != NULL:
        block.next.link = &block.next
    arena.free[bits], mark_of_block(block)[0] = block, bits


cdef inline void unlist(FreeBlock* block) noexcept nogil:
    block.link[0] = block.next
    if block.next != NULL:
        block.next.link = block.link
    mark_of_block(block)[0] = 0
