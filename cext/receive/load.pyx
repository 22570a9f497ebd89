"""How far behind the live loop runs, and how hard it has had to work."""

from libc.stdint cimport int64_t
from libc.string cimport memset

from _fpgafeed.base cimport MILLISECOND
from _fpgafeed.market cimport midnight_before

cdef int64_t STEP_NS = 10 * MILLISECOND


cdef class LoadMeter:
    """A turn of the loop counts in the step in which it began. Peaks start afresh each Beijing day."""

    def __cinit__(self):
        self.step = self.steps

    def summary(self):
        """`load` in a handler's status; docs/reference/monitoring.md defines it."""
        return {
            "lag_s": self.recent.lag_ns / 1e9,
            "peak_lag_s": self.peak.lag_ns / 1e9,
            "peak_messages": self.peak.messages,
            "peak_busy": min(1.0, <double>self.peak.busy_ns / (STEPS * STEP_NS)),
        }

    def add_turn(self, int64_t messages_before, int64_t oldest_ns, int64_t began_ns, int64_t ended_ns):
        """As the loop does."""
        if has_step_ended(self, began_ns):
            self.begin_step(began_ns, messages_before)
        self.note_turn(oldest_ns, began_ns, ended_ns)

    cdef void begin_step(self, int64_t now_ns, int64_t messages) noexcept nogil:
        """`messages` is the running total."""
        cdef int64_t number = now_ns // STEP_NS, passed = number - self.step_began_ns // STEP_NS
        cdef Step ended
        cdef int i
        self.step.messages = messages - self.messages_before
        ended = sum_of(self.steps)
        if ended.messages > self.peak.messages:
            self.peak.messages, self.peak.busy_ns = ended.messages, ended.busy_ns
        if midnight_before(now_ns) != midnight_before(self.step_began_ns):
            memset(&self.peak, 0, sizeof(Step))
            passed = STEPS
        for i in range(passed if 0 < passed < STEPS else STEPS):
            memset(&self.steps[(number - i) % STEPS], 0, sizeof(Step))
        self.recent = sum_of(self.steps)
        self.step = &self.steps[number % STEPS]
        self.step_began_ns, self.messages_before = number * STEP_NS, messages

    cdef void note_turn(self, int64_t oldest_ns, int64_t began_ns, int64_t ended_ns) noexcept nogil:
        """`oldest_ns` is when its oldest datagram arrived, or `NEVER` if it had none."""
        self.step.busy_ns += max(ended_ns - began_ns, 0)
        self.step.lag_ns = max(self.step.lag_ns, ended_ns - oldest_ns)
        self.recent.lag_ns = max(self.recent.lag_ns, self.step.lag_ns)
        self.peak.lag_ns = max(self.peak.lag_ns, self.step.lag_ns)


cdef inline bint has_step_ended(LoadMeter meter, int64_t now_ns) noexcept nogil:
    return not meter.step_began_ns <= now_ns < meter.step_began_ns + STEP_NS


cdef inline Step sum_of(const Step* steps) noexcept nogil:
    cdef Step total = Step(0, 0, 0)
    cdef int i
    for i in range(STEPS):
        total.messages += steps[i].messages
        total.busy_ns += steps[i].busy_ns
        total.lag_ns = max(total.lag_ns, steps[i].lag_ns)
    return total
