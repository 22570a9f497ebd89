"""What the channel layer hands its records to."""


cdef class Downstream:
    """Gap fill, or the stages themselves."""

    cdef void take_tick(self, Channel* channel, const Tick* tick) noexcept nogil:
        """In exchange order on each channel, unless it is flagged."""

    cdef void take_depth(self, const Depth* depth) noexcept nogil:
        pass

    cdef void take_discontinuity(self, Channel* channel, Discontinuity what) noexcept nogil:
        """It comes before the channel's next tick."""

    cdef void report_gap(self, Channel* channel, bint joined, int64_t first, int64_t last) noexcept nogil:
        """Called in place of a channel's `gap` or `late_join` event, where gaps are filled."""

    cdef void catch_up(self) noexcept nogil:
        """Finish with the ticks so far: what is known of their channels is about to change."""

    cdef void on_timer(self, int64_t until_ns) noexcept nogil:
        """Do what is due, and `wake_at` the next deadline."""
