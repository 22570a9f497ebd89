"""A batch: a numpy view of records, which is used again if nobody could notice."""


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


cdef Batch new_batch(str name, dtype, owner, char* data, cnp.npy_intp count):
    """A view of `count` records at `data`, which `owner` keeps."""
    cdef Batch batch = Batch.__new__(Batch)
    Py_INCREF(dtype)    # the new array steals a reference
    batch.records = PyArray_NewFromDescr(
        &PyArray_Type, <cnp.dtype>dtype, 1, &count, NULL, data, cnp.NPY_ARRAY_WRITEABLE, NULL
    )
    cnp.set_array_base(<cnp.ndarray>batch.records, owner)
    batch.type = name
    return batch


cdef inline bint is_repointed(
    PyObject* batch, PyObject* dtype, PyObject* base, char* data, Py_ssize_t count, Py_ssize_t record_size
) noexcept:
    """Point a batch, or None, at other records of the same `base`, if nobody else refers to it.

    Making and freeing an array costs more than decoding. A loop holds its last batch, so try the one before.
    """
    return (
        batch != <PyObject*>None and Py_REFCNT(batch) == 1
        and Py_IS_TYPE(<PyObject*>(<Batch>batch).records, &PyArray_Type)
        and repoint(<PyObject*>(<Batch>batch).records, dtype, base, data, count, record_size)
    )
