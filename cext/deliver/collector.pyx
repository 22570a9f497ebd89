"""The sink that hands records to Python, as numpy views of reusable slabs."""

import weakref
from collections import deque


cdef extern from "numpy/arrayobject.h":
    """
    /* Points an array at other records, unless anyone could notice or has tampered with it. */
    static inline int ff_repoint(PyObject *object, PyObject *dtype, PyObject *slab, char *data,
                                 npy_intp count, npy_intp record_size) {
        PyArrayObject_fields *array = (PyArrayObject_fields *)object;
        int flags = NPY_ARRAY_CARRAY | NPY_ARRAY_F_CONTIGUOUS;
        if (Py_REFCNT(object) != 1 || array->weakreflist || array->_buffer_info || array->base != slab
            || (PyObject *)array->descr != dtype || array->flags != flags || array->nd != 1
            || array->strides[0] != record_size)
            return 0;
        array->data = data;
        array->dimensions[0] = count;
        return 1;
    }
    """
    bint repoint "ff_repoint"(PyObject*, PyObject*, PyObject*, char*, cnp.npy_intp, cnp.npy_intp)
    PyTypeObject PyArray_Type
    object PyArray_NewFromDescr(PyTypeObject*, cnp.dtype, int, cnp.npy_intp*, void*, void*, int, void*)

cdef extern from "Python.h":
    Py_ssize_t Py_REFCNT(PyObject*)
    bint Py_IS_TYPE(PyObject*, PyTypeObject*)
    PyObject* borrow_item "PyList_GET_ITEM"(object, Py_ssize_t)

cdef enum:
    SLAB_BYTES = 256 * 1024
    SLABS_KEPT = 6


@cython.final
@cython.freelist(16)
@cython.no_gc
@cython.binding(True)  # public, so its methods keep their signatures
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


cdef inline bint is_unclaimed(PyObject* batch) noexcept:
    return Py_REFCNT(batch) == 1 and Py_IS_TYPE(<PyObject*>(<Batch>batch).records, &PyArray_Type)


@cython.final
cdef class Collector(Sink):
    """Queues the records written to it as batches, in `ready`."""

    cdef readonly object ready
    cdef object append_ready
    cdef object pop_ready
    cdef tuple dtypes
    cdef list slabs     # for each type, its slabs; the one being filled is last
    cdef list recent    # for each type, None or the last two batches of that slab, the newer first
    cdef object failure
    cdef bint reuses_batches

    def __init__(self, dtypes, wanted):
        Sink.__init__(self, dtypes, wanted)
        self.reuses_batches = REUSES_BATCHES
        self.ready = deque()
        self.append_ready, self.pop_ready = self.ready.append, self.ready.popleft
        self.dtypes = tuple(dtypes.values())
        self.slabs = [[] for _ in dtypes]
        self.recent = [None] * (2 * len(dtypes))
        for type_id in range(self.lane_count):
            # A feed has few of MDL's many types, so each gets its slab with its first record.
            if self.lanes[type_id].wanted and not self.names[type_id].startswith("mdl."):
                self._next_slab(type_id)

    def add_lane(self, str name, dtype):
        """Take one more type, whose id follows the last."""
        if self.lane_count >= MOST_LANES:
            raise ValueError("too many types; raise MOST_LANES")
        self.names += (name,)
        self.dtypes += (dtype,)
        self.slabs.append([])
        self.recent += [None, None]
        self.lanes[self.lane_count].record_size = dtype.itemsize
        self.lanes[self.lane_count].wanted = True
        self.lane_count += 1

    def collect(self):
        """Move all that is written into `ready`."""
        if self.failure is not None:
            raise self.failure
        if self.pending:
            self._seal(False)
            self.pending = False

    def prefault(self):
        """Ready two slabs for each type: a caller still holds a batch of one when the next is needed."""
        for type_id, slabs in enumerate(self.slabs):
            if len(slabs) == 1:
                slabs.insert(0, slabs[0].copy())
                prefault(self.lanes[type_id].start, slabs[0].size)

    cdef Batch take(self):
        """`collect`, then the first of `ready` or None. A lone batch never enters the queue."""
        if self.failure is not None:
            raise self.failure
        if self.pending:
            batch = self._seal(len(self.ready) == 0)
            self.pending = False
            if batch is not None:
                return batch
        return self.pop_ready() if len(self.ready) else None

    cdef void flush(self) noexcept nogil:
        with gil:
            try:
                self._seal(False)
            except MemoryError as error:
                self.failure = error

    cdef void make_room(self, int type_id) noexcept nogil:
        cdef Lane* lane = &self.lanes[type_id]
        with gil:
            try:
                self._seal(False)
                self._next_slab(type_id)
            except MemoryError as error:
                # The hot path cannot unwind. It writes on into scratch space, and `collect` raises.
                self.failure = error
                lane.start = lane.cursor = <char*>overflow
                lane.limit = lane.cursor + lane.record_size

    cdef Batch _seal(self, bint keep_first):
        """Queue a batch for each lane with records; with `keep_first`, return the first instead."""
        cdef Batch first = None
        cdef int type_id
        cdef Lane* lanes = self.lanes
        for type_id in range(self.lane_count):
            if likely(lanes[type_id].cursor == lanes[type_id].start):
                continue
            if keep_first and first is None:
                first = self._batch_of(type_id)
            else:
                self.append_ready(self._batch_of(type_id))
        return first

    cdef Batch _batch_of(self, int type_id):
        cdef Lane* lane = &self.lanes[type_id]
        cdef Py_ssize_t count = <unsigned>(lane.cursor - lane.start) // <unsigned>lane.record_size
        cdef list slabs = <list>self.slabs[type_id]
        cdef PyObject* older = borrow_item(self.recent, 2 * type_id + 1)
        cdef Batch batch
        # Making and freeing an array costs more than decoding. A loop holds its last batch, so try the one
        # before: if nobody else refers to it, it can be handed out again.
        if self.reuses_batches and older != <PyObject*>None and is_unclaimed(older) and repoint(
            <PyObject*>(<Batch>older).records, <PyObject*>self.dtypes[type_id],
            borrow_item(slabs, len(slabs) - 1), lane.start, count, lane.record_size
        ):
            batch = <Batch>older
            batch.type = <str>self.names[type_id]
        else:
            batch = self._new_batch(type_id, count)
        self.recent[2 * type_id + 1] = self.recent[2 * type_id]
        self.recent[2 * type_id] = batch
        lane.start = lane.cursor
        lane.handed_on += count
        return batch

    cdef Batch _new_batch(self, int type_id, Py_ssize_t count):
        cdef cnp.npy_intp length = count
        cdef Batch batch = Batch.__new__(Batch)
        cdef list slabs = <list>self.slabs[type_id]
        dtype = self.dtypes[type_id]
        Py_INCREF(dtype)    # the new array steals a reference
        batch.records = PyArray_NewFromDescr(
            &PyArray_Type, <cnp.dtype>dtype, 1, &length, NULL, self.lanes[type_id].start,
            cnp.NPY_ARRAY_WRITEABLE, NULL
        )
        cnp.set_array_base(<cnp.ndarray>batch.records, slabs[len(slabs) - 1])
        batch.type = <str>self.names[type_id]
        return batch

    cdef int _next_slab(self, int type_id) except -1:
        cdef Lane* lane = &self.lanes[type_id]
        cdef cnp.npy_intp size = max(SLAB_BYTES // lane.record_size, 1) * lane.record_size
        cdef list slabs = self.slabs[type_id]
        cdef Py_ssize_t position
        self.recent[2 * type_id] = self.recent[2 * type_id + 1] = None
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


cdef object collect_bytes(Collector collector, bytes records):
    for record in records:
        claim(collector, 0)[0] = record
        commit(collector, 0)
    return collector.take().records


def reuse_is_safe():
    """Whether this numpy and Python let a batch be handed out again unnoticed, found by trying it.

    `repoint` relies on numpy's private fields and on exact reference counts, and neither is promised.
    """
    cdef Collector collector
    uses = [len, lambda array: array, weakref.ref, bytes, lambda array: array.setflags(write=False)]
    for use in uses:
        collector = Collector({"event": cnp.PyArray_DescrFromType(cnp.NPY_UINT8)}, ())
        collector.reuses_batches = True
        array = collect_bytes(collector, b"a")
        first_id, kept = id(array), use(array)
        array = collect_bytes(collector, b"b")
        array = collect_bytes(collector, b"cd")
        is_fresh = array.flags.writeable and array is not kept and not weakref.getweakrefcount(array)
        if not is_fresh or bytes(array) != b"cd" or (use is len and id(array) != first_id):
            return False
    return True


REUSES_BATCHES = False  # the check's own collectors read it
REUSES_BATCHES = reuse_is_safe()
