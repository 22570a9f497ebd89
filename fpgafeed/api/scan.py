"""Files as a source of batches."""

import os
from collections import defaultdict
from collections.abc import Iterable
from functools import partial
from typing import Unpack, cast

from fpgafeed.api.formats import input_format
from fpgafeed.api.growing_array import GrowingArray
from fpgafeed.api.repaired_source import RepairedSource
from fpgafeed.catalog.types import DTYPES, check_types
from fpgafeed.errors import FeedError
from fpgafeed.formats.capture import Paths
from fpgafeed.formats.capture.files import path_names
from fpgafeed.formats.frames.format import TABLE
from fpgafeed.formats.frames.source import Tables, TableSource, is_in_memory, typed_records
from fpgafeed.formats.interface import Request
from fpgafeed.market.dates import DateLike, check_date
from fpgafeed.market.timerange import Time, TimeRange
from fpgafeed.network.feeds import parse_feeds
from fpgafeed.pipeline.assembly import Names, Selection
from fpgafeed.pipeline.derive import derived_among
from fpgafeed.pipeline.late_start import WarmUp
from fpgafeed.pipeline.settings import Options, Settings
from fpgafeed.pipeline.source import Source
from fpgafeed.pipeline.unmatched import warn_of_unmatched
from fpgafeed.records.layout import Records


def settled(paths: Paths | Tables) -> tuple[Paths | Tables, list[str]]:
    """An input that can be opened again, and its names. For files, the two are one list."""
    if is_in_memory(paths):
        return paths, ["the table"]
    names = path_names(cast(Paths, paths))
    return names, names


def scan(
    paths: Paths | Tables,
    *,
    types: Names = None,
    symbols: Names = None,
    feeds: str | Iterable[str] | None = None,
    start: Time | None = None,
    end: Time | None = None,
    date: DateLike | None = None,
    backup: Paths | Tables | None = None,
    ordered: bool | None = None,
    **options: Unpack[Options],
) -> Source:
    """Stream the records of a file, a folder, "-" for stdin, a table, or a list of those.

    Files are known by their content. A table is a structured array, a pandas or polars frame, an Arrow table,
    a dict of columns, or what `read` gives.
    `types` defaults to what the input carries; `event` always comes. `symbols` is a list such as
    `["000001.SZ"]`.
    `feeds` picks a capture's feeds and pairs A and B lines; by default each destination is a feed.
    `start` (inclusive) and `end` (exclusive) go by `ts_recv`, and are ns UTC, a datetime, or Beijing time
    such as "09:30". Derived rows are still those of a whole read.
    `date` is the day of MDL files, if their path names none.
    `backup` is another copy of the day, which fills lost ticks and snapshots.
    `ordered` gives records in the order in which they were made. It is the default for two or more types
    other than wire types and `event`. Without it, batches are large, and one type runs ahead of another.
    """
    chosen = None if feeds is None else parse_feeds(feeds)
    selection, settings = Selection.of(types, symbols), Settings.of(options)
    given, names = settled(paths)
    if backup is not None:
        spare, spares = settled(backup)
        is_there = spares and all(os.path.isfile(name) or os.path.isdir(name) for name in spares)
        if spare is spares and not is_there:
            raise FeedError(f"there is no backup at {spares}; name files or folders, as a pipe will not do")
        time_range = TimeRange(start, end)
        warms_up = start is not None and derived_among(selection.types)
        in_bulk = partial(
            scan, start=time_range.day_start if warms_up else start, end=end, date=date, ordered=False
        )
        options.pop("reference", None)  # it is applied to what has been repaired
        repaired = RepairedSource(
            lambda types: in_bulk(given, types=types, feeds=feeds, **options),
            lambda types: in_bulk(spare, types=types),
            os.path.basename(os.path.normpath(spares[0])).encode(errors="replace").decode(),
            selection,
            settings,
            ordered,
            WarmUp(time_range) if warms_up else None,
        )
        return warn_of_unmatched(repaired, selection.symbols, names)
    kind = input_format(names) if given is names else TABLE
    kind.check_feeds(chosen)
    day = None if kind.has_datagrams else check_date(date)
    asked = Request(names, selection, settings, start, end, day, chosen, options, ordered)
    source = kind.open(asked) if given is names else TableSource(asked, typed_records(given))
    return warn_of_unmatched(source, selection.symbols, names)


def read(
    paths: Paths | Tables,
    *,
    types: Names = None,
    symbols: Names = None,
    feeds: str | Iterable[str] | None = None,
    start: Time | None = None,
    end: Time | None = None,
    date: DateLike | None = None,
    backup: Paths | Tables | None = None,
    **options: Unpack[Options],
) -> dict[str, Records]:
    """All that `scan` would give, as one array for each type. `event` and named types are always present."""
    named = check_types(types)
    joined = defaultdict(GrowingArray, {name: GrowingArray() for name in ("event", *(named or ()))})
    with scan(
        paths,
        types=named,
        symbols=symbols,
        feeds=feeds,
        start=start,
        end=end,
        date=date,
        backup=backup,
        ordered=False,
        **options,
    ) as source:
        for batch in source:
            joined[batch.type].add(batch.records)
    return {name: records.finish(DTYPES[name]) for name, records in joined.items()}
