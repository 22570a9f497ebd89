"""The sink that hands records to Python, as numpy views of reusable slabs."""

from collections import deque

cimport cython
cimport numpy as cnp
from cpython.object cimport PyObject, PyTypeObject
from cpython.ref cimport Py_INCREF

from _fpgafeed.sink cimport Lane, Sink

cnp.import_array()

cdef extern from "numpy/arrayobject.h":
    PyTypeObject PyArray_Type
    object PyArray_NewFromDescr(PyTypeObject*, cnp.dtype, int, cnp.npy_intp*, void*, void*, int, void*)

cdef extern from "Python.h":
    Py_ssize_t Py_REFCNT(PyObject*)
    PyObject* borrow_item "PyList_GET_ITEM"(object, Py_ssize_t)

cdef enum:
    SLAB_BYTES = 256 * 1024
    SLABS_KEPT = 6


@cython.final
@cython.freelist(16)
@cython.no_gc
cdef class Batch:
    """Records of one type, in order: `type` is its name and `records` a numpy structured array."""

    cdef readonly str type
    cdef readonly object records

    def __init__(self, str type, records):
        self.type = type
        self.records = records

    def __len__(self):
        return len(self.records)

    def __repr__(self):
        return f"<Batch of {len(self.records)} {self.type}>"


@cython.final
cdef class Collector(Sink):
    cdef readonly object ready
    cdef tuple dtypes
    cdef list slabs     # for each type, its slabs; the one being filled is last
    cdef object failure

    def __init__(self, dict dtypes, wanted):
        Sink.__init__(self, dtypes, wanted)
        self.ready = deque()
        self.dtypes = tuple(dtypes.values())
        self.slabs = [[] for _ in dtypes]
        for type_id in range(self.lane_count):
            if self.lanes[type_id].wanted:
                self._next_slab(type_id)

    def collect(self):
        """Move all that is written into `ready`."""
        if self.failure is not None:
            raise self.failure
        if self.pending:
            self._seal()
            self.pending = False

    cdef void flush(self) noexcept nogil:
        with gil:
            try:
                self._seal()
            except MemoryError as error:
                self.failure = error

    cdef void make_room(self, int type_id) noexcept nogil:
        cdef Lane* lane = &self.lanes[type_id]
        with gil:
            try:
                self._seal()
                self._next_slab(type_id)
            except MemoryError as error:
                # The hot path cannot unwind. It writes on into scratch space, and `collect` raises.
                self.failure = error
                lane.start = lane.cursor = <char*>overflow
                lane.limit = lane.cursor + lane.record_size

    cdef int _seal(self) except -1:
        cdef Lane* lane
        cdef cnp.npy_intp count
        cdef Batch batch
        cdef int type_id
        for type_id in range(self.lane_count):
            lane = &self.lanes[type_id]
            if lane.cursor == lane.start:
                continue
            count = (lane.cursor - lane.start) // lane.record_size
            dtype = self.dtypes[type_id]
            Py_INCREF(dtype)    # the new array steals a reference
            records = PyArray_NewFromDescr(
                &PyArray_Type, <cnp.dtype>dtype, 1, &count, NULL, lane.start, cnp.NPY_ARRAY_WRITEABLE, NULL
            )
            slabs = <list>self.slabs[type_id]
            cnp.set_array_base(records, slabs[len(slabs) - 1])
            batch = Batch.__new__(Batch)
            batch.type = <str>self.names[type_id]
            batch.records = records
            self.ready.append(batch)
            lane.start = lane.cursor
            lane.handed_on += count
        return 0

    cdef int _next_slab(self, int type_id) except -1:
        cdef Lane* lane = &self.lanes[type_id]
        cdef cnp.npy_intp size = max(SLAB_BYTES // lane.record_size, 1) * lane.record_size
        cdef list slabs = self.slabs[type_id]
        cdef Py_ssize_t position
        # Every view of a slab holds a reference to it, so a lone reference means that it is free.
        for position in range(len(slabs) - 1, -1, -1):
            if Py_REFCNT(borrow_item(slabs, position)) == 1:
                slab = slabs.pop(position)
                break
        else:
            slab = cnp.PyArray_EMPTY(1, &size, cnp.NPY_UINT8, 0)
            del slabs[:max(len(slabs) + 1 - SLABS_KEPT, 0)]
        slabs.append(slab)
        lane.start = lane.cursor = <char*>cnp.PyArray_DATA(slab)
        lane.limit = lane.cursor + size
        return 0


cdef double overflow[SLAB_BYTES >> 3]
