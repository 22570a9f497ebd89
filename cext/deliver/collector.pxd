cimport cython

from _fpgafeed.records cimport Sink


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
    cdef list recent    # for each type, None or the last two batches of that slab, the newer first
    cdef object failure

    cdef Batch take(self)
    cdef Batch _seal(self, bint keep_first)
    cdef Batch _batch_of(self, int type_id)
    cdef Batch _new_batch(self, int type_id, Py_ssize_t count)
    cdef int _next_slab(self, int type_id) except -1


cdef extern from "Python.h":
    Py_ssize_t queue_length "Py_SIZE"(object)   # `len` of a deque, without a call
