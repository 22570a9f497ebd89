"""Any number of captures as one stream of datagrams."""

from typing import Self

from _fpgafeed.base import DatagramReader
from _fpgafeed.capture import ChainedReader, Dissector, MergedReader, PcapReader
from fpgafeed.errors import FeedError, warn
from fpgafeed.files.captures import CaptureStream
from fpgafeed.files.storage import Storage
from fpgafeed.formats.capture.files import CaptureFile, Paths, Position, chain_runs, find_captures
from fpgafeed.market.timerange import LATEST_NS, Time, TimeRange
from fpgafeed.text import printable

MAX_OVERLAPPING_FILES = 256


class CaptureReader(MergedReader):
    """A DatagramReader. A datagram whose file gives it no usable time has `missing_time` as its time."""

    def __init__(self, paths: Paths, time_range: TimeRange, *, missing_time: int = 0) -> None:
        self._streams: list[CaptureStream] = []
        self._time_range = time_range
        self._end_ns = LATEST_NS
        self._missing_time = missing_time
        self._storage = Storage()
        files = find_captures(paths, self._storage)
        self.chains = chain_runs(files)
        self.labels: dict[bytes, int] | None = None  # as PcapReader takes them; set them before reading
        self.warns_if_cut = True
        self._dissector = Dissector()
        self._finished_bytes = 0
        self._is_resumed, self._resumed_at = False, Position("", 0, 0)
        self._last: tuple[CaptureFile, PcapReader] | None = None
        sizes = [file.size for file in files if file.size is not None]
        self.total_bytes = sum(sizes) if len(sizes) == len(files) else None
        super().__init__([chain[0].first_ts_ns for chain in self.chains], bool(time_range), missing_time)

    @property
    def packets(self) -> int:
        """The packets met so far, of every kind."""
        return self._dissector.packets

    @property
    def skipped(self) -> dict[str, int]:
        """The packets skipped so far, by reason. A reason that never applied is absent."""
        counts = self._dissector.skipped
        counts |= {"outside_time_range": self._outside_range, "no_timestamp": self._untimed}
        counts["in_another_file"] = self._copies
        return {reason: count for reason, count in counts.items() if count}

    @property
    def bytes_read(self) -> int:
        """Progress towards `total_bytes`, in bytes as stored."""
        return self._finished_bytes + sum(stream.bytes_read for stream in self._streams)

    @property
    def fraction_read(self) -> float | None:
        return min(self.bytes_read / self.total_bytes, 1) if self.total_bytes else None

    @property
    def position(self) -> Position | None:
        """In a recording of one run, once the reading has ended: how far it came."""
        if not self._last or not (manifest := self._last[0].manifest):
            return None
        return Position(manifest.run, manifest.part, self._last[1].position)

    def resume(self, position: Position | None) -> None:
        """Before reading: begin that file at this position, and end each where it ended when it was found."""
        self._is_resumed, self._resumed_at = True, position or self._resumed_at

    def close(self) -> None:
        self._stop()
        self._finish()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _open(self, index: int, already_open: int) -> DatagramReader:
        chain = self.chains[index]
        if already_open >= MAX_OVERLAPPING_FILES:
            raise FeedError(
                f"{printable(chain[0].path)} overlaps {already_open} other captures in time, and "
                f"{MAX_OVERLAPPING_FILES} can be read at once; join some with mergecap"
            )
        # A run's files keep the order in which the handler took the datagrams, even against their times.
        return ChainedReader(self._open_file(file) for file in chain if file.first_ts_ns < self._end_ns)

    def _open_file(self, file: CaptureFile) -> PcapReader:
        self._finished_bytes += sum(stream.bytes_read for stream in self._streams if stream.closed)
        self._streams = [stream for stream in self._streams if not stream.closed]
        most_bytes = file.size if self._is_resumed and not file.member else None
        blocks = self._storage.blocks(file.member) if file.member else None
        self._streams.append(
            CaptureStream(file.path, warn_if_cut=self.warns_if_cut, most_bytes=most_bytes, blocks=blocks)
        )
        reader = PcapReader(self._streams[-1], self._dissector, self._missing_time, self.labels)
        if self._resumed_at.is_in(file):
            reader.skip_to(self._resumed_at.offset)
        self._last = file, reader
        return reader

    def _overlap(self, index: int, other: int) -> None:
        both = " and ".join(printable(self.chains[place][0].path) for place in (index, other))
        warn(f"{both} overlap; each datagram is read once")

    def _resolve_range(self, first_ts_ns: int) -> tuple[int, int]:
        start_ns, self._end_ns = self._time_range.resolve(first_ts_ns)
        return start_ns, self._end_ns

    def _finish(self) -> None:
        self._dissector.finish()
        for stream in self._streams:
            stream.close()
        self._storage.close()


def open_capture(paths: Paths, *, start: Time | None = None, end: Time | None = None) -> CaptureReader:
    """Read a file, a folder, "-" for stdin, or a list of those, in time order, from `start` up to `end`."""
    return CaptureReader(paths, TimeRange(start, end))
