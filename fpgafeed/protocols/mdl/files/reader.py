"""Days of backups as one stream of messages."""

from collections.abc import Collection, Generator, Iterable
from contextlib import closing

import numpy as np

from fpgafeed.errors import warn
from fpgafeed.files.storage import Storage
from fpgafeed.market.clocks import DAY_NS
from fpgafeed.market.dates import midnight_ns
from fpgafeed.market.timerange import EARLIEST_NS, TimeRange
from fpgafeed.protocols.mdl.files.action_days import date_by_action_day, has_action_day
from fpgafeed.protocols.mdl.files.binary import read_binary
from fpgafeed.protocols.mdl.files.finding import MdlFile, find_days
from fpgafeed.protocols.mdl.files.merging import LONGEST_WAIT_NS, File, merge
from fpgafeed.protocols.mdl.files.messages import Messages, midnights_ns
from fpgafeed.text import printable

_WEEKEND_NS = 3 * DAY_NS  # by which a night session may precede its trading day


def _lead_ns(files: list[MdlFile]) -> int:
    """How long before their day the files may begin."""
    return _WEEKEND_NS * any(not file.header or has_action_day(file.header.binding.message) for file in files)


class MdlReader:
    """`steps` gives each date and its messages, for the days that touch `time_range`, from their start.

    CSV files of other than the `types` are left unread.
    """

    def __init__(
        self, paths: Iterable[str], date: int | None, time_range: TimeRange, types: Collection[str]
    ) -> None:
        self._storage = Storage()
        try:
            days = find_days(self._storage, paths, date)
        except BaseException:
            self._storage.close()
            raise
        self.start_ns, self.end_ns = time_range.resolve(min(map(midnight_ns, days), default=0))
        self.days = {
            day: [file for file in files if not file.header or file.header.binding.type in types]
            for day, files in days.items()
            if self.start_ns - DAY_NS < midnight_ns(day) < self.end_ns + _lead_ns(files)
        }
        self._date_is_given = date is not None
        self._bytes = sum(file.size for files in self.days.values() for file in files)
        self._bytes_read = 0
        self.steps = self._read()

    def close(self) -> None:
        self.steps.close()
        self._storage.close()

    @property
    def fraction_read(self) -> float:
        return min(self._bytes_read / max(self._bytes, 1), 1)

    def _read(self) -> Generator[tuple[int, Messages], None, None]:
        for date, files in self.days.items():
            last_ns = self.end_ns - midnight_ns(date) + LONGEST_WAIT_NS
            names = [file.entry.name for file in files]
            with closing(merge([self._watched(file, date) for file in files], names)) as steps:
                for messages in (step for step in steps if len(step.rows)):
                    yield date, messages
                    if int(messages.rows["ts_recv"].min()) > last_ns:
                        return
            self._storage.forget(file.entry for file in files)
        self._storage.close()

    def _watched(self, file: MdlFile, date: int) -> File:
        latest, warned, said = EARLIEST_NS // 2, False, set[str]()
        with closing(self._messages(file, date)) as blocks:
            for messages in blocks:
                for doubt in sorted(date_by_action_day(messages, date) - said):
                    said.add(doubt)
                    warn(f"{printable(file.entry.name)}: {doubt}")
                times, dates = messages.rows["ts_recv"], messages.rows["date"]
                is_timed = times > 0
                if dates.any():
                    times += np.where(dates, midnights_ns(dates) - midnight_ns(date), 0)
                reached = np.maximum.accumulate(np.maximum(times, latest))
                if not warned and (is_timed & (times < reached - LONGEST_WAIT_NS)).any():
                    warned = True
                    problem = (
                        "LocalTime steps back by over a minute; rows are taken in file order, so sort them"
                    )
                    warn(f"{printable(file.entry.name)}: {problem}")
                # A clock that steps back must not reorder a file.
                times[:], latest = reached, int(reached[-1])
                yield messages

    def _messages(self, file: MdlFile, date: int) -> File:
        with self._storage.stream(file.entry) as read:

            def counted(size: int) -> bytes:
                self._bytes_read += len(block := read(size))
                return block

            if (header := file.header) is None:
                yield from read_binary(file.entry.name, counted)
                return
            from fpgafeed.protocols.mdl.files.packing import Packer
            from fpgafeed.protocols.mdl.files.rows import CsvRows

            if header.binding.is_old and header.binding.type == "mdl.6.33":
                problem = "Shenzhen's orders from before May 2016, whose place among the trades is not known"
                warn(f"skipped {printable(file.entry.name)}, which has {problem}; that day gives no books")
                return
            for names, problem in (
                (header.binding.absent, "lacks these columns, and is read without them"),
                (header.binding.unused, f"has columns that {header.binding.type} lacks, which are not read"),
            ):
                if names:
                    message = printable(f"{file.entry.name} {problem}: {', '.join(names[:8])[:200]}")
                    warn(message)
            rows = CsvRows(file.entry.name, header, counted, file.utf16)
            has_orders = any(f.header and f.header.binding.type == "mdl.4.19" for f in self.days[date])
            yield from Packer(rows, header, date, is_given=self._date_is_given, has_orders=has_orders)
