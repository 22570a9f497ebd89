"""The time and the timers that the parts of one pipeline share."""


cdef class Clock:
    """Whoever feeds the pipeline moves it, so a capture repeats a live run and a test sets the time."""

    def __init__(self):
        self.deadline_ns = NEVER
