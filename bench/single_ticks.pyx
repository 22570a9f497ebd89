# cython: language_level=3
"""A source that costs next to nothing, so that what is timed is the handing over."""

from libc.stdint cimport int64_t

from _fpgafeed.deliver cimport Filler
from _fpgafeed.records cimport Sink, Tick, claim, commit


cdef class SingleTicks(Filler):
    """Writes one tick at each fill, with `seq` counting from 1."""

    cdef Sink sink
    cdef int type_id
    cdef readonly int64_t written

    def __init__(self, Sink sink):
        self.sink, self.type_id = sink, sink.names.index("tick")

    cdef int fill(self, int64_t timeout_ns) except -1:
        self.written += 1
        (<Tick*>claim(self.sink, self.type_id)).seq = self.written
        commit(self.sink, self.type_id)
        return True
