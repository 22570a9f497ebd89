cdef extern from *:
    """
    #define ff_member(x) Py_BuildValue("snn", #x, (Py_ssize_t)&(x), (Py_ssize_t)sizeof(x))
    """
    # A member of a struct or a class, as an `Archive` takes it: its expression, its address and its size.
    object member "ff_member"(...)
