"""What the channels and books say of themselves now. It holds however many events went unheard."""

from dataclasses import dataclass, field

from _fpgafeed.analysis import channels_in_doubt, count_books, last_tick_ns
from _fpgafeed.pipeline import Pipeline
from fpgafeed.text import printable


@dataclass(frozen=True)
class Doubt:
    """A channel that is not known to be well."""

    channel: str
    feed: str = ""
    untrusted: list[str] = field(default_factory=list)
    is_lacking: bool = True  # it may lack ticks that no proof has made up for
    is_in_question: bool = False  # its feed has had a break since its last tick
    last_tick_ns: int = 0  # if that is known


@dataclass(frozen=True)
class Standing:
    """All the doubts at one moment."""

    doubts: list[Doubt]
    keeps_books: bool
    last_tick_ns: int

    def affected(self) -> dict[str, list[str]]:
        """Every untrusted book, by channel."""
        symbols: dict[str, list[str]] = {}
        for doubt in filter(lambda doubt: doubt.untrusted, self.doubts):
            symbols.setdefault(doubt.channel, []).extend(doubt.untrusted)
        return {channel: sorted(symbols[channel]) for channel in sorted(symbols)}


def standing_of(pipeline: Pipeline) -> Standing:
    """Any thread may ask."""
    doubts = [
        Doubt(
            printable(channel["name"]),
            printable(channel["feed"]),
            list(map(printable, channel["untrusted"])),
            channel["lacking"],
            channel["in_question"],
            channel["last_tick_ns"],
        )
        for channel in channels_in_doubt(pipeline)
    ]
    return Standing(doubts, count_books(pipeline) is not None, last_tick_ns(pipeline))


def channel_key(name: str) -> str:
    """`sse.tick.1` and `sse.order.1` are one channel, named after the stream that last brought it."""
    return f"{name.partition('.')[0]}.{name.rpartition('.')[2]}"
