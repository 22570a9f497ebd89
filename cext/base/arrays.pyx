"""Numpy arrays as C arrays. Not inline, so that few folders need numpy's declarations to compile."""


cdef void* contents(records, size_t record_size) except? NULL:
    """The first record of a flat, contiguous array, whose records must have this size."""
    cdef cnp.ndarray array = <cnp.ndarray?>records
    if cnp.PyArray_NDIM(array) != 1 or <size_t>cnp.PyArray_ITEMSIZE(array) != record_size:
        raise ValueError("the array has another layout")
    if not cnp.PyArray_IS_C_CONTIGUOUS(array):
        raise ValueError("the array is not contiguous")
    return cnp.PyArray_DATA(array)
