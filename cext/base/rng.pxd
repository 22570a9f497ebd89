# SplitMix64: a seed gives the same numbers on every machine. Any value is a good state.


cdef struct Rng:
    uint64_t state


cdef inline uint64_t rng_next(Rng* rng) noexcept nogil:
    # The next 64 random bits.
    rng.state += GOLDEN_RATIO
    cdef uint64_t bits = rng.state
    bits = (bits ^ (bits >> 30)) * 0xBF58476D1CE4E5B9ULL
    bits = (bits ^ (bits >> 27)) * 0x94D049BB133111EBULL
    return bits ^ (bits >> 31)


cdef inline Rng rng_seeded(uint64_t seed, uint64_t stream) noexcept nogil:
    """One of the independent streams that a seed gives."""
    cdef Rng rng
    rng.state = seed
    rng.state = rng_next(&rng) ^ stream
    rng.state = rng_next(&rng)
    return rng


cdef inline uint32_t rng_below(Rng* rng, uint32_t bound) noexcept nogil:
    """From 0 to bound - 1."""
    return <uint32_t>(((rng_next(rng) >> 32) * bound) >> 32)


cdef inline double rng_uniform(Rng* rng) noexcept nogil:
    """From 0 up to, but never, 1."""
    return <double>(rng_next(rng) >> 11) / 9007199254740992.0   # 2**53


cdef inline bint rng_chance(Rng* rng, double probability) noexcept nogil:
    # True with this probability.
    return rng_uniform(rng) < probability
