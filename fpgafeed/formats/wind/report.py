"""What a reader is told of Wind files that are not as they should be."""

from fpgafeed.errors import FeedError, warn, warn_of_unread
from fpgafeed.formats.wind.file import WindFile
from fpgafeed.formats.wind.finding import Day
from fpgafeed.formats.wind.layouts import SNAPSHOTS

_QUIRKS = {
    "unsorted": "the time steps back by over a minute; rows are taken in file order, so sort them by time",
    "in seconds": "the time has no milliseconds, and is read as HHMMSS",
    "exponent": "a number has an exponent, such as 1e+05, and is taken to be exact",
    "left at zero": "a side's total or average price is not a whole number, and is left at 0",
    "odd side": "BS标志 is not B, S or N, so the taker is inferred from the order numbers",
    "unnumbered": "成交编号 is empty, repeated or impossible, so it is inferred from the order numbers",
    "repeated": "a trade or cancel is there twice, with the same 成交编号, and is read once",
}


class Report:
    """Warns once of each quirk, and decides whether a read goes on without a file."""

    def __init__(self) -> None:
        self.unread_files = 0
        self.ticks_lost_from: dict[str, int] = {}  # today's, by symbol
        self._told: set[str] = set()
        self._failed: set[str] = set()
        self._day: Day = {}

    def start_day(self, day: Day) -> None:
        self.ticks_lost_from, self._failed, self._day = {}, set(), day

    def tell(self, subject: str, message: str) -> None:
        """Warn, unless that has been done for this subject."""
        if subject not in self._told:
            self._told.add(subject)
            warn(f"{message} (others like it are not listed)")

    def note(self, quirk: str, file: WindFile, line: int) -> None:
        self.tell(quirk, str(file.error(line, _QUIRKS[quirk])))

    def give_up(self, file: WindFile, error: FeedError, ts_ns: int) -> None:
        """`file` cannot be read past `ts_ns`. Where that befalls most symbols, the fault is the day's."""
        symbol = next(symbol for symbol, files in self._day.items() if file in files.values())
        self._failed.add(symbol)
        if 2 * len(self._failed) > len(self._day):
            raise error
        self.unread_files += 1
        if file.header.kind is not SNAPSHOTS:
            self.ticks_lost_from.setdefault(symbol, ts_ns)
        warn_of_unread(error, "The rest of that file is left out, and the other files are read")
