"""Any stored input as numbered MDL messages."""

from collections import Counter, defaultdict
from collections.abc import Callable, Generator, Iterator

import numpy as np

from _fpgafeed.deliver import Batch, Collector
from fpgafeed.catalog.types import DTYPES, is_mdl
from fpgafeed.errors import warn
from fpgafeed.formats.capture.scanning import build_scanner
from fpgafeed.formats.interface import FileFormat
from fpgafeed.market.clocks import Int64s
from fpgafeed.pipeline.assembly import Selection, build_pipeline
from fpgafeed.pipeline.settings import Settings
from fpgafeed.pipeline.source import Source
from fpgafeed.pipeline.stored import STORED, drained
from fpgafeed.protocols.gmd.encoding import open_encoded
from fpgafeed.protocols.mdl.client.subscriptions import TICKS
from fpgafeed.protocols.mdl.client.url import message_id, type_name
from fpgafeed.protocols.mdl.files.format import MDL
from fpgafeed.protocols.mdl.layouts import MESSAGES
from fpgafeed.protocols.mdl.server.chunks import Chunk, Part
from fpgafeed.protocols.mdl.server.encoding import encode
from fpgafeed.protocols.mdl.server.market import as_messages
from fpgafeed.records.layout import Bytes, Records

DATAGRAMS_AT_ONCE = 8192


def read_chunks(
    scan: Callable[..., Source],
    kind: FileFormat,
    *,
    start: str | None = None,
    end: str | None = None,
    loops: int = 1,
) -> Generator[tuple[int, Chunk], None, None]:
    """Each chunk comes with its loop's number. `scan` is as `open_encoded` takes it."""
    numbering = _Numbering()
    for loop in range(loops):
        if kind.has_datagrams or kind is MDL:
            steps = _steps_of(scan(types=None if kind is MDL else STORED, start=start, end=end))
        else:
            steps = _as_datagrams_would(scan, start, end)
        for batches in steps:
            if chunk := numbering.chunk_of(batches):
                yield loop, chunk
    if numbering.left_out:
        warn(f"{numbering.left_out:,} snapshots of options were not served")


def _steps_of(source: Source) -> Iterator[list[Batch]]:
    """The batches of one step cover the same stretch of the input."""
    with source:
        batches = []
        for batch in source:
            batches.append(batch)
            if not source._ready:
                yield batches
                batches = []


def _as_datagrams_would(
    scan: Callable[..., Source], start: str | None, end: str | None
) -> Iterator[list[Batch]]:
    """Ticks that came without channels or numbers must get the same ones on both feeds."""
    collector, settings = Collector(DTYPES, STORED), Settings()
    pipeline = build_pipeline(collector, Selection(), settings)
    with open_encoded(scan, start=start, end=end) as reader:
        scanner, count = build_scanner(reader, pipeline, None, settings, {}), 1
        while count:
            if not (count := scanner.step(DATAGRAMS_AT_ONCE, may_block=False)):
                pipeline.finish()
            yield list(drained(collector))


class _Numbering:
    """Encodes batches, and gives each type's messages their SequenceIDs."""

    def __init__(self) -> None:
        self._last: Counter[str] = Counter()
        self.left_out = 0

    def chunk_of(self, batches: list[Batch]) -> Chunk | None:
        arrays = defaultdict(list)
        for batch in batches:
            arrays[batch.type].append(batch.records)
        for events in arrays.pop("event", ()):
            self._skip_losses(events)
        found: list[tuple[str, Records, Int64s]] = []
        times, keys, total = [], [], 0
        for name in sorted(arrays, reverse=True):  # of one moment, ticks go before snapshots
            rows = np.concatenate(arrays[name]) if len(arrays[name]) > 1 else arrays[name][0]
            own = is_mdl(name)
            kinds = [(name, rows.copy(), np.arange(len(rows)))] if own else list(as_messages(name, rows))
            ts_ns = np.maximum.accumulate(rows["ts_recv"])
            kept = np.sort(np.concatenate([np.arange(0), *(places for _, _, places in kinds)]))
            found += [(kind, its, total + np.searchsorted(kept, places)) for kind, its, places in kinds]
            times.append(ts_ns[kept])
            keys.append(rows["index"] if own else times[-1])
            total += len(kept)
            self.left_out += len(rows) - len(kept)
        if not total:
            return None
        order = np.argsort(np.concatenate(keys), kind="stable")
        place_of = np.argsort(order)
        parts = [Part(message_id(name), self._encoded(name, its), place_of[at]) for name, its, at in found]
        return Chunk(np.concatenate(times)[order], parts)

    def _encoded(self, name: str, records: Records) -> Bytes:
        records["seq_no"] = self._last[name] + 1 + np.arange(len(records))
        self._last[name] += len(records)
        return encode(MESSAGES[name], records)

    def _skip_losses(self, events: Records) -> None:
        """Or a client could take a day with holes for a whole one that is filtered by symbol."""
        lost = events[(events["layer"] == b"feed") & np.isin(events["kind"], (b"gap", b"late_join"))]
        for counter, count in lost[["counter", "count"]].tolist():
            name = counter.decode("ascii", "replace")
            self._last.update({name: count} if is_mdl(name) else map(type_name, TICKS))
