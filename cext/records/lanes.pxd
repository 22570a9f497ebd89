cdef enum:
    MOST_LANES = 256    # of a sink, counting those that it gains later
