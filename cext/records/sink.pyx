"""Where the stages write their records, without knowing who takes them."""


cdef class Sink:
    """A lane of memory for each type. A subclass supplies the memory, and hands the records on."""

    def __init__(self, dtypes, wanted):
        """`dtypes` maps every type's name to its dtype, in the order of the type ids."""
        self.names = tuple(dtypes)
        self.lane_count = len(dtypes)
        self.lanes = <Lane*>zeroed(max(self.lane_count, <int>MOST_LANES) * sizeof(Lane))
        for type_id, (name, dtype) in enumerate(dtypes.items()):
            self.lanes[type_id].record_size = dtype.itemsize
            self.lanes[type_id].wanted = name in wanted or name == "event"

    def __dealloc__(self):
        free(self.lanes)

    def counts(self):
        """Records handed on so far, by type."""
        return {name: self.lanes[i].handed_on for i, name in enumerate(self.names) if self.lanes[i].handed_on}

    cdef void make_room(self, int type_id) noexcept nogil:
        """Give a full lane space for at least one more record."""

    cdef void flush(self) noexcept nogil:
        """Hand on all that is written: events first, or if it is `ordered` by `turns`, which it empties."""

    cdef void serve(self, int64_t now_ns) noexcept nogil:
        """Do the sink's own chores. A live loop calls it every few tens of milliseconds."""
