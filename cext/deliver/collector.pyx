"""The sink that hands records to Python, as numpy views of reusable slabs."""

cdef enum:
    SLAB_BYTES = 256 * 1024
    SLABS_KEPT = 6


@cython.final
cdef class Collector(Sink):
    """Queues the records written to it in `ready`: as batches or, if it is `ordered`, interleavings."""

    cdef readonly object ready
    cdef object append_ready
    cdef object pop_ready
    cdef tuple dtypes
    cdef list slabs     # for each type, its slabs; the one being filled is last
    cdef list recent    # for each type, None or the last two batches of that slab, the newer first
    cdef Interleaving dealing   # the first of `ready`, once it is begun
    cdef object failure
    cdef public bint keeps_whole    # an interleaving is handed out as it is, for one who passes it on
    cdef bint reuses_batches
    cdef Dispatcher dispatcher      # or None; it takes the records of a full lane, in place of a batch
    cdef public bint has_queued     # `flush` or `make_room` has added to `ready`, whose records come first

    def __init__(self, dtypes, wanted, bint ordered=False):
        Sink.__init__(self, dtypes, wanted)
        self.ordered = ordered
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

    def keep_order(self):
        """Be `ordered` from now on."""
        self.collect()
        self.ordered = True

    def wanted(self):
        """The types that it takes."""
        return [name for type_id, name in enumerate(self.names) if self.lanes[type_id].wanted]

    def prefault(self):
        """Ready two slabs for each type: a caller still holds a batch of one when the next is needed."""
        for type_id, slabs in enumerate(self.slabs):
            if len(slabs) == 1:
                slabs.insert(0, slabs[0].copy())
                prefault(self.lanes[type_id].start, slabs[0].size)

    cdef object take(self):
        """`collect`, then the first of `ready` or None. A lone batch never enters the queue."""
        if self.failure is not None:
            raise self.failure
        if self.pending:
            batch = self._seal(len(self.ready) == 0)
            self.pending = False
            if batch is not None:
                return batch
        return self.deal() if len(self.ready) else None

    cdef inline object deal(self):
        """The next batch of `ready`, which must not be empty."""
        if self.dealing is None:
            first = self.pop_ready()
            if type(first) is not Interleaving or self.keeps_whole:
                return first
            self.dealing = <Interleaving>first
            self.ready.appendleft(first)
        run = self.dealing.next_run()
        if self.dealing.turn == self.dealing.end:
            self.dealing = None
            self.pop_ready()
        return run

    cdef int dispatch_ready(self, Dispatcher dispatcher) except -1:
        """Give it all of `ready`, and leave there what it does not take."""
        while len(self.ready) and not dispatcher.halted:
            first = self.ready[0]
            if type(first) is Interleaving:
                left = dispatcher.take_interleaving(<Interleaving>first)
            else:
                left = dispatcher.take_batch(first)
            self.dealing = None
            if left is None:
                self.pop_ready()
                dispatcher.halted |= dispatcher.is_slice_over()
            else:
                self.ready[0] = left
        return 0

    cdef bint dispatch_lanes(self) noexcept nogil:
        """Give `dispatcher` what is written, unless other records come first. False if any are left."""
        if self.dispatcher is None or self.has_queued:
            return False
        with nogil:     # a capture is decoded with the GIL held
            return self.dispatcher.take_lanes(self)

    cdef void flush(self) noexcept nogil:
        if not self.dispatch_lanes():
            self._queue_all()

    cdef void make_room(self, int type_id) noexcept nogil:
        cdef Lane* lane = &self.lanes[type_id]
        if not self.dispatch_lanes() or lane.limit - lane.cursor < SLAB_BYTES >> 1:
            self._queue_and_renew(type_id)

    cdef void _queue_all(self) noexcept nogil:
        self.has_queued = True
        with gil:
            try:
                self._seal(False)
            except MemoryError as error:
                self.failure = error

    cdef void _queue_and_renew(self, int type_id) noexcept nogil:
        cdef Lane* lane = &self.lanes[type_id]
        self.has_queued = True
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
        cdef int turn_count = self.turn_count
        self.turn_count = 0
        if not is_rising(self.turns, turn_count):
            self._seal_interleaved(turn_count)
            return None
        for type_id in range(self.lane_count):
            if likely(lanes[type_id].cursor == lanes[type_id].start):
                continue
            if keep_first and first is None:
                first = self._batch_of(type_id)
            else:
                self.append_ready(self._batch_of(type_id))
        return first

    cdef _seal_interleaved(self, cnp.npy_intp turn_count):
        cdef cnp.ndarray order = cnp.PyArray_EMPTY(1, &turn_count, cnp.NPY_UINT8, 0)
        cdef uint8_t* turn = <uint8_t*>cnp.PyArray_DATA(order)
        cdef uint8_t positions[MOST_LANES]
        cdef list batches = []
        cdef int type_id, i
        for type_id in range(self.lane_count):
            if self.lanes[type_id].cursor != self.lanes[type_id].start:
                positions[type_id] = len(batches)
                batches.append(self._batch_of(type_id))
        for i in range(turn_count):
            turn[i] = positions[self.turns[i]]
        self.append_ready(Interleaving(batches, order))

    cdef Batch _batch_of(self, int type_id):
        cdef Lane* lane = &self.lanes[type_id]
        cdef Py_ssize_t count = <unsigned>(lane.cursor - lane.start) // <unsigned>lane.record_size
        cdef list slabs = <list>self.slabs[type_id]
        cdef PyObject* slab = borrow_item(slabs, len(slabs) - 1)
        cdef PyObject* dtype = <PyObject*>self.dtypes[type_id]
        cdef PyObject* older = borrow_item(self.recent, 2 * type_id + 1)
        cdef Batch batch
        if self.reuses_batches and is_repointed(older, dtype, slab, lane.start, count, lane.record_size):
            batch = <Batch>older
            batch.type = <str>self.names[type_id]
        else:
            batch = new_batch(self.names[type_id], <object>dtype, <object>slab, lane.start, count)
        self.recent[2 * type_id + 1] = self.recent[2 * type_id]
        self.recent[2 * type_id] = batch
        lane.start = lane.cursor
        lane.handed_on += count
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


cdef inline bint is_rising(const uint8_t* turns, int count) noexcept nogil:
    """Whether the lanes, one after another, are in this order already, as one message's records are."""
    cdef int i
    for i in range(1, count):
        if turns[i] < turns[i - 1]:
            return False
    return True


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
