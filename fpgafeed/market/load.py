"""The load of a whole market's opening, which sizes the default buffers. See docs/performance.md."""

SYMBOLS = 5_000
OPENING_TICKS = 800_000  # in the first second after 09:30
PEAK_TICKS, PEAK_MS = 160_000, 100  # in its busiest part


class Automatic(int):
    """A size that the caller left at its default, and that may so grow to hold an opening."""


def of_an_opening(ticks: float) -> str:
    """In words, how long room for that many ticks lasts if the busiest come first and none is read."""
    later_ms = (1000 - PEAK_MS) * max(ticks - PEAK_TICKS, 0) / (OPENING_TICKS - PEAK_TICKS)
    ms = PEAK_MS * min(ticks / PEAK_TICKS, 1) + later_ms
    return "a whole opening second" if ms >= 1000 else f"{ms:.{0 if ms >= 10 else 1}f} ms of an opening"
