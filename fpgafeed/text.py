"""Turning values into text that is safe to show."""

from datetime import datetime, timedelta, timezone

BEIJING = timezone(timedelta(hours=8))


def printable(text: str | bytes) -> str:
    """Escape control characters, so that text from a feed or a file cannot drive a terminal."""
    if isinstance(text, bytes):
        text = text.decode("utf-8", "backslashreplace")
    if text.isprintable():
        return text
    return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def counted(count: int, noun: str) -> str:
    """`1 file`, `2,048 files`."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def beijing_time(ts_ns: int, *, date: bool = False) -> str:
    """`09:30:02.000125`, with the date in front if asked."""
    seconds, nanoseconds = divmod(int(ts_ns), 1_000_000_000)
    moment = datetime.fromtimestamp(seconds, BEIJING)
    return f"{moment:{'%Y-%m-%d ' if date else ''}%H:%M:%S}.{nanoseconds // 1000:06d}"
