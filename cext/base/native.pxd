# Compiler built-ins and small helpers that the hot path shares.


cdef extern from * nogil:
    """
    #define ff_load_acquire(p) __atomic_load_n(p, __ATOMIC_ACQUIRE)
    #define ff_store_release(p, v) __atomic_store_n(p, v, __ATOMIC_RELEASE)
    /* Without the asm, GCC drops a function that only prefetches. */
    #define ff_prefetch(p) ({ __builtin_prefetch(p); __asm__ volatile(""); })
    #define FF_MS INT64_C(1000000)
    #define FF_SECOND INT64_C(1000000000)
    #if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
    #error "fpgafeed needs a little-endian machine"
    #endif
    """
    const int64_t NEVER "INT64_MAX"
    const uint64_t GOLDEN_RATIO "0x9E3779B97F4A7C15ULL"    # of 2**64: multiplying by it spreads keys well
    const int64_t MILLISECOND "FF_MS"
    const int64_t SECOND "FF_SECOND"
    bint likely(bint)
    void prefetch "ff_prefetch"(const void*)
    bint unlikely(bint)
    int64_t load_acquire "ff_load_acquire"(int64_t*)
    void store_release "ff_store_release"(int64_t*, int64_t)
    int leading_zeros "__builtin_clzll"(uint64_t)
    int trailing_zeros "__builtin_ctzll"(uint64_t)
    uint16_t swap16 "__builtin_bswap16"(uint16_t)
    uint32_t swap32 "__builtin_bswap32"(uint32_t)
    uint64_t swap64 "__builtin_bswap64"(uint64_t)


cdef inline uint64_t load64(const void* source) noexcept nogil:
    # Eight bytes from any address, as they lie.
    cdef uint64_t value
    memcpy(&value, source, 8)
    return value


cdef inline int64_t wall_ns() noexcept nogil:
    # The time since 1970, UTC.
    cdef timespec now
    clock_gettime(CLOCK_REALTIME, &now)
    return now.tv_sec * SECOND + now.tv_nsec


cdef inline int64_t steady_ns() noexcept nogil:
    # A clock that never steps, for intervals.
    cdef timespec now
    clock_gettime(CLOCK_MONOTONIC, &now)
    return now.tv_sec * SECOND + now.tv_nsec
