cimport numpy as cnp


cdef inline void* contents(cnp.ndarray records, size_t record_size) except? NULL:
    if cnp.PyArray_NDIM(records) != 1 or <size_t>cnp.PyArray_ITEMSIZE(records) != record_size:
        raise ValueError("the array has another layout")
    if not cnp.PyArray_IS_C_CONTIGUOUS(records):
        raise ValueError("the array is not contiguous")
    return cnp.PyArray_DATA(records)
