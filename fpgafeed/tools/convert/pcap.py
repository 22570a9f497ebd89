"""Conversion to a capture: merging and cutting captures, or encoding stored ticks and depth."""

from functools import partial

from _fpgafeed.capture import LineFilter
from fpgafeed.api.formats import input_format
from fpgafeed.api.scan import scan
from fpgafeed.errors import FeedError, warn
from fpgafeed.formats.capture import open_capture
from fpgafeed.formats.capture.writer import write_capture
from fpgafeed.network.feeds import parse_feeds
from fpgafeed.pipeline.assembly import Selection
from fpgafeed.protocols.gmd.encoding import open_encoded
from fpgafeed.tools.job import Conversion, Report


def write(job: Conversion) -> Report:
    """Copy the chosen lines of captures, or encode any other input as GMD."""
    if job.backup:
        raise FeedError("a backup gives ticks, not the lost datagrams; write Parquet, CSV or Wind files")
    if not input_format(job.inputs).has_datagrams:
        return _encode(job)
    if job.selection != Selection():
        raise FeedError(
            "--types and --symbols would leave gaps in a capture's SeqNo; drop them, or write Parquet or CSV"
        )
    feeds = parse_feeds(job.feeds) if job.feeds else []
    lines = [line.route for feed in feeds for line in feed]
    with open_capture(job.inputs, start=job.start, end=job.end) as reader:
        chosen = LineFilter(reader, lines, lambda: job.on_progress(reader.fraction_read))
        count = write_capture(chosen, job.out, force=job.force)
        if not count:
            warn("no datagram was written; check the feeds and the times")
        return {"files": [{"path": job.out, "type": "datagram", "count": count}], "skipped": reader.skipped}


def _encode(job: Conversion) -> Report:
    if job.feeds:
        raise FeedError("these files do not say which feed a record came by; choose feeds only in a capture")
    types, symbols = job.selection.types, job.selection.symbols
    with open_encoded(
        partial(scan, job.inputs, date=job.date, ordered=False),
        types=types,
        symbols=symbols,
        start=job.start,
        end=job.end,
        batches=job.batches,
    ) as reader:
        count = write_capture(reader, job.out, force=job.force)
    return {"files": [{"path": job.out, "type": "datagram", "count": count}]}
