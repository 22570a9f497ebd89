"""Cutting a run of MDL messages apart, and joining some of them in another order."""

import numpy as np

from libc.stdint cimport int64_t, uint8_t, uint32_t
from libc.string cimport memcpy

cdef enum:
    HEAD_BYTES = 23


def bounds(const uint8_t[::1] data):
    """0, then the end of each whole message, up to the first that is cut short or has no possible head."""
    found = np.zeros(data.shape[0] // HEAD_BYTES + 1, np.int64)
    cdef int64_t[::1] ends = found
    cdef int64_t count = 0, at = 0
    cdef uint32_t size
    with nogil:
        while data.shape[0] - at >= HEAD_BYTES:
            memcpy(&size, &data[at + 1], 4)
            if data[at] != HEAD_BYTES or size < HEAD_BYTES or size > data.shape[0] - at:
                break
            at += size
            count += 1
            ends[count] = at
    return found[:count + 1]


def gather(const uint8_t[::1] data, const int64_t[:] starts, const int64_t[:] sizes):
    """Those pieces of `data`, end to end."""
    cdef int64_t number, at = 0, total = 0
    if starts.shape[0] != sizes.shape[0]:
        raise ValueError("each piece needs a start and a size")
    for number in range(starts.shape[0]):
        if starts[number] < 0 or not 0 < sizes[number] <= data.shape[0] - starts[number]:
            raise ValueError("a piece lies outside the data")
        total += sizes[number]
    joined = np.empty(total, np.uint8)
    cdef uint8_t[::1] out = joined
    with nogil:
        for number in range(starts.shape[0]):
            memcpy(&out[at], &data[starts[number]], sizes[number])
            at += sizes[number]
    return joined
