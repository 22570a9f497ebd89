"""Records of several types in one order, which are handed out a run at a time."""


cdef struct Strand:
    # What is left of one of an interleaving's batches.
    char* next
    Py_ssize_t record_size
    PyObject* base      # of the arrays that were handed out


@cython.final
cdef class Interleaving:
    """`order` has a byte for each record of `batches`: the position of the batch whose next record it is.

    Iterating gives the runs, once. Nothing is made for a run until it is asked for.
    """

    cdef readonly list batches
    cdef readonly cnp.ndarray order
    cdef const uint8_t* turn
    cdef const uint8_t* end
    cdef Strand* strands
    cdef list recent    # for each batch, None or its last two runs, the newer first
    cdef bint reuses_batches

    def __init__(self, batches, cnp.ndarray order not None):
        cdef Py_ssize_t counts[MOST_LANES]
        cdef Py_ssize_t i, total = 0
        cdef cnp.ndarray records
        cdef Batch batch
        self.order = cnp.PyArray_FROM_OTF(order, cnp.NPY_UINT8, cnp.NPY_ARRAY_ENSURECOPY)
        self.turn = <uint8_t*>cnp.PyArray_DATA(self.order)
        memset(counts, 0, sizeof(counts))
        for i in range(cnp.PyArray_SIZE(self.order)):
            counts[self.turn[i]] += 1
        self.batches, self.recent = [], [None] * (2 * len(batches))
        self.strands = <Strand*>zeroed((len(batches) + 1) * sizeof(Strand))
        self.reuses_batches = REUSES_BATCHES
        for i, batch in enumerate(batches):
            records = cnp.PyArray_FROM_OF(batch.records, cnp.NPY_ARRAY_CARRAY)
            if i >= MOST_LANES or records.ndim != 1 or len(records) != counts[i]:
                raise ValueError("the order does not fit the batches")
            total += counts[i]
            self.batches.append(Batch(batch.type, records))
            self.strands[i] = Strand(<char*>cnp.PyArray_DATA(records), cnp.PyArray_ITEMSIZE(records), NULL)
        if total != cnp.PyArray_SIZE(self.order):
            raise ValueError("the order does not fit the batches")
        self.end = self.turn + total

    def __dealloc__(self):
        free(self.strands)

    def __len__(self):
        return cnp.PyArray_SIZE(self.order)

    def __iter__(self):
        return self

    def __next__(self):
        if self.turn >= self.end:
            raise StopIteration
        return self.next_run()

    cdef Batch next_run(self):
        cdef int position = self.turn[0]
        cdef Strand* strand = &self.strands[position]
        cdef Batch run, whole = <Batch>borrow_item(self.batches, position)
        cdef PyObject* dtype = <PyObject*>cnp.PyArray_DESCR(<cnp.ndarray>whole.records)
        cdef PyObject* older = borrow_item(self.recent, 2 * position + 1)
        cdef Py_ssize_t count = 1
        while self.turn + count != self.end and self.turn[count] == position:
            count += 1
        if self.reuses_batches and is_repointed(
            older, dtype, strand.base, strand.next, count, strand.record_size
        ):
            run = <Batch>older
        else:
            run = new_batch(whole.type, <object>dtype, whole.records, strand.next, count)
            strand.base = cnp.PyArray_BASE(<cnp.ndarray>run.records)
        self.recent[2 * position + 1] = self.recent[2 * position]
        self.recent[2 * position] = run
        strand.next += count * strand.record_size
        self.turn += count
        return run
