"""How a back end hands datagrams to the tap and the pipeline."""

from libc.stdint cimport uint32_t

from _fpgafeed.base cimport Datagram


cdef enum:
    SEGMENTS_AT_ONCE = 64


cdef inline void deliver(Receiver receiver, int line_id, const Datagram* run, int count) noexcept nogil:
    """Hand on a run of one line's datagrams. The back end calls `run_queued` at the end of its drain."""
    if count:
        receiver.oldest_ns = min(receiver.oldest_ns, run.ts_ns)
    if receiver.tap is not None:
        receiver.tap.take(line_id, run, count)
    if receiver.holder is None:
        receiver.pipeline.queue(line_id, run, count)
    else:
        receiver.holder.take(line_id, run, count)


cdef inline void deliver_segments(
    Receiver receiver, int line_id, const Datagram* joined, uint32_t segment_size
) noexcept nogil:
    """GSO and GRO join datagrams of one size, of which the last may be shorter. 0 means a single datagram."""
    cdef Datagram segments[SEGMENTS_AT_ONCE]
    cdef uint32_t at = 0
    cdef int count = 0
    if segment_size == 0 or joined.size <= segment_size:
        deliver(receiver, line_id, joined, 1)
        return
    while at < joined.size:
        segments[count] = joined[0]
        segments[count].payload += at
        segments[count].size = min(segment_size, joined.size - at)
        at += segment_size
        count += 1
        if count == SEGMENTS_AT_ONCE or at >= joined.size:
            deliver(receiver, line_id, segments, count)
            count = 0
