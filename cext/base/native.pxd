# Compiler built-ins and small helpers that the hot path shares.

from libc.stdint cimport int64_t, uint16_t, uint32_t, uint64_t
from libc.stdlib cimport calloc
from libc.string cimport memcpy
from posix.time cimport CLOCK_MONOTONIC, CLOCK_REALTIME, clock_gettime, timespec


cdef extern from * nogil:
    """
    #define ff_load_acquire(p) __atomic_load_n(p, __ATOMIC_ACQUIRE)
    #define ff_store_release(p, v) __atomic_store_n(p, v, __ATOMIC_RELEASE)
    #define FF_MS INT64_C(1000000)
    #define FF_SECOND INT64_C(1000000000)
    #if __BYTE_ORDER__ != __ORDER_LITTLE_ENDIAN__
    #error "fpgafeed needs a little-endian machine"
    #endif
    """
    const int64_t NEVER "INT64_MAX"
    const int64_t MILLISECOND "FF_MS"
    const int64_t SECOND "FF_SECOND"
    bint likely(bint)
    void prefetch "__builtin_prefetch"(const void*)
    bint unlikely(bint)
    int64_t load_acquire "ff_load_acquire"(int64_t*)
    void store_release "ff_store_release"(int64_t*, int64_t)
    int leading_zeros "__builtin_clzll"(uint64_t)
    uint16_t swap16 "__builtin_bswap16"(uint16_t)
    uint32_t swap32 "__builtin_bswap32"(uint32_t)
    uint64_t swap64 "__builtin_bswap64"(uint64_t)


cdef inline uint64_t load64(const void* source) noexcept nogil:
    cdef uint64_t value
    memcpy(&value, source, 8)
    return value


cdef inline int64_t wall_ns() noexcept nogil:
    cdef timespec now
    clock_gettime(CLOCK_REALTIME, &now)
    return now.tv_sec * SECOND + now.tv_nsec


cdef inline int64_t steady_ns() noexcept nogil:
    cdef timespec now
    clock_gettime(CLOCK_MONOTONIC, &now)
    return now.tv_sec * SECOND + now.tv_nsec


cdef inline void* zeroed(size_t size) except NULL:
    # Large blocks come from the kernel untouched, so they cost memory only where they are used.
    cdef void* memory = calloc(1, size or 1)
    if memory == NULL:
        raise MemoryError()
    return memory
