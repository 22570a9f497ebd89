# Copies and hashes a message body sixteen bytes at a time, with no branch on the size of a tick.
#
# Ticks of different sizes alternate at random, so a loop over their length is mispredicted every time.
# Six blocks cover any tick; for a shorter one, the last blocks overlap.


cdef extern from * nogil:
    """
    typedef uint64_t ff_words __attribute__((vector_size(16), aligned(1), may_alias));
    typedef signed char ff_bytes __attribute__((vector_size(16), aligned(1), may_alias));
    enum { FF_BLOCK = 16, FF_SHORTEST = 3 * FF_BLOCK, FF_LEADING = 6 * FF_BLOCK };

    static inline __attribute__((always_inline)) uint64_t ff_walk_blocks(
        const uint8_t *from, size_t size, int copying, uint8_t *to, const uint8_t *watched, uint64_t *spaces
    ) {
        ff_words sum = {0}, weighted = {0}, found = {0};
        size_t last = size - FF_BLOCK;
        _Pragma("GCC unroll 6")
        for (size_t offset = 0; offset < FF_LEADING; offset += FF_BLOCK) {
            size_t at = offset < FF_SHORTEST || offset < last ? offset : last;
            if (offset >= FF_SHORTEST) __asm__("" : "+r"(at), "+r"(last));  /* or it becomes a branch */
            ff_words block = *(const ff_words *)(from + at);
            weighted += sum += block;
            if (copying) {
                *(ff_words *)(to + at) = block;
                found |= (ff_words)((ff_bytes)block == ' ') & *(const ff_words *)(watched + at);
            }
        }
        if (__builtin_expect(size > FF_LEADING, 0)) {
            _Pragma("GCC unroll 4")
            for (size_t at = FF_LEADING; at < last; at += FF_BLOCK) {
                weighted += sum += *(const ff_words *)(from + at);
                if (copying) *(ff_words *)(to + at) = *(const ff_words *)(from + at);
            }
            weighted += sum += *(const ff_words *)(from + last);
            if (copying) *(ff_words *)(to + last) = *(const ff_words *)(from + last);
        }
        if (copying) *spaces = found[0] | found[1];
        weighted ^= sum << 23;
        return weighted[0] * 0x9E3779B97F4A7C15u + weighted[1] * 0xC2B2AE3D27D4EB4Fu;
    }
    #define ff_hash_blocks(from, size) ff_walk_blocks(from, size, 0, 0, 0, 0)
    #define ff_copy_blocks(to, from, size, watched, spaces) ff_walk_blocks(from, size, 1, to, watched, spaces)
    """
    enum:
        SHORTEST_BODY "FF_SHORTEST"
        LEADING_BYTES "FF_LEADING"

    uint64_t hash_blocks "ff_hash_blocks"(const uint8_t* body, uint32_t size)
    # Returns the same hash. `spaces` is set if a space stands at one of the leading bytes `watched`.
    uint64_t copy_blocks "ff_copy_blocks"(
        uint8_t* to, const uint8_t* body, uint32_t size, const uint8_t* watched, uint64_t* spaces
    )
