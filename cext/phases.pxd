from libc.string cimport strncmp


cdef inline char phase_of_status(const char* status) noexcept nogil:
    # A Shanghai instrument status as a `phase`, or 0.
    if strncmp(status, "TRADE", 5) == 0:
        return b"T"
    if strncmp(status, "OCALL", 5) == 0:
        return b"O"
    if strncmp(status, "CCALL", 5) == 0:
        return b"C"
    if strncmp(status, "SUSP", 5) == 0:
        return b"H"
    if strncmp(status, "START", 5) == 0 or strncmp(status, "ADD", 5) == 0:
        return b"S"
    if strncmp(status, "CLOSE", 5) == 0 or strncmp(status, "ENDTR", 5) == 0:
        return b"E"
    return 0
