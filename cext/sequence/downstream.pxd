cdef enum:
    # Bits of a tick's flags that only gap fill sees.
    EARLY = 1 << 28         # it is out of turn, and will come again once its sequence has been checked
    ON_SPARSE = 1 << 29
    MAYBE_SPARSE = 1 << 30


cdef class Downstream:
    cdef void take_tick(self, Channel* channel, const Tick* tick) noexcept nogil
    cdef void take_depth(self, const Depth* depth) noexcept nogil
    cdef void take_discontinuity(self, Channel* channel, Discontinuity what) noexcept nogil
    cdef void report_gap(self, Channel* channel, bint joined, int64_t first, int64_t last) noexcept nogil
    cdef void catch_up(self) noexcept nogil
    cdef void on_timer(self, int64_t until_ns) noexcept nogil


cdef struct Demand:
    # What those downstream need, so that a protocol makes no `tick` or `depth` for nobody.
    Lane* ticks
    Lane* depths
    bint derives
    bint fills_gaps
    Tick* next_tick     # where the stages' queue will keep it


cdef inline bint wants_ticks(const Demand* demand) noexcept nogil:
    return demand.derives | demand.fills_gaps | demand.ticks.wanted


cdef inline bint wants_depth(const Demand* demand) noexcept nogil:
    return demand.derives | demand.fills_gaps | demand.depths.wanted
