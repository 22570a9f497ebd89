cimport cython

from _fpgafeed.sink cimport Sink


@cython.final
@cython.no_gc
cdef class Batch:
    cdef readonly str type
    cdef readonly object records


@cython.final
cdef class Collector(Sink):
    cdef readonly object ready
    cdef object append_ready
    cdef object pop_ready
    cdef tuple dtypes
    cdef list slabs     # for each type, its slabs; the one being filled is last
    cdef object failure

    cdef Batch take(self)
    cdef Batch _seal(self, bint keep_first)
    cdef Batch _batch_of(self, int type_id)
    cdef int _next_slab(self, int type_id) except -1
