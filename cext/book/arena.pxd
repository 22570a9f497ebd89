# The books' memory: blocks of a power of two bytes, cut from huge pages and joined again when both halves
# are free. Huge pages spare a whole market most of its misses in the TLB. Start from zeroed memory.


cdef enum:
    SMALLEST_BITS = 9
    REGION_BITS = 21        # a huge page. Its first 4 KiB hold a `Region`, and larger blocks are mapped apart
    HEADER_BITS = 12
    MOST_REGIONS = 1 << 15
    MOST_IN_RESERVE = 48    # regions; a real opening takes under half of that


cdef struct FreeBlock:
    FreeBlock* next
    FreeBlock** link        # whatever points to it


cdef struct Region:
    uint8_t free_bits[1 << (REGION_BITS - SMALLEST_BITS)]   # of the free block that starts there, or 0


cdef struct Arena:
    FreeBlock* free[REGION_BITS]    # by size
    int taken                       # of `regions`; the rest are a reserve, already faulted in
    int count
    Region* regions[MOST_REGIONS]


cdef void* take_block(Arena* arena, int bits) noexcept nogil
cdef void give_block(Arena* arena, void* block, int bits) noexcept nogil
