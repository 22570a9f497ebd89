"""Reads a source once, and gathers the report."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from fpgafeed.api.formats import input_format
from fpgafeed.api.scan import scan
from fpgafeed.errors import FeedError
from fpgafeed.formats.capture.source import CaptureSource
from fpgafeed.pipeline.settings import Settings
from fpgafeed.pipeline.source import Source
from fpgafeed.pipeline.stored import STORED
from fpgafeed.protocols.gmd.findings import Report, advice, findings
from fpgafeed.protocols.gmd.line_survey import report_feeds, survey_lines
from fpgafeed.protocols.gmd.snapshots import SNAPSHOT_TYPES, check_snapshots
from fpgafeed.records.layout import Records
from fpgafeed.tools.inspection.activity import Activity
from fpgafeed.tools.inspection.gaps import Gaps
from fpgafeed.tools.inspection.shortfall import Shortfall

REPORT_VERSION = 1
BULK_RECORDS = 32_768


def _in_bulk(source: Source, on_new_run: Callable[[], None]) -> Iterator[tuple[str, Records]]:
    """Join small batches, since numpy's cost for each call would dwarf the work. Events are not held."""
    parts: dict[str, list[Records]] = defaultdict(list)
    held = run = 0

    def joined() -> Iterator[tuple[str, Records]]:
        while parts:
            name, batches = parts.popitem()
            yield name, np.frombuffer(b"".join(batch.tobytes() for batch in batches), batches[0].dtype)

    try:
        for batch in source:
            if isinstance(source, CaptureSource) and source.runs_left != run:
                yield from joined()
                held, run = 0, source.runs_left
                on_new_run()
            is_event = batch.type == "event"
            # A reset closes a channel's holes, so the ticks that fill them must be seen first.
            if held >= BULK_RECORDS or (is_event and b"reset" in batch.records["kind"].tolist()):
                yield from joined()
                held = 0
            if is_event:
                yield batch.type, batch.records
            else:
                parts[batch.type].append(batch.records)
                held += len(batch)
    except (FeedError, KeyboardInterrupt):
        yield from joined()
        raise
    yield from joined()


def inspect(
    paths: Sequence[str],
    settings: Settings,
    feeds: list[str] | None,
    start: str | None,
    end: str | None,
    date: str | None = None,
) -> tuple[Report, BaseException | None]:
    """The report, and the damage or interruption that ended it early, if any did."""
    activity, gaps, shortfall = Activity(), Gaps(), Shortfall()
    snapshots: Counter[str] = Counter()
    stopped: BaseException | None = None
    kind = input_format(paths)
    held = kind.vendor_types() if kind.vendor_types else None
    counted = STORED if held and start is None and end is None else ()
    with scan(
        paths,
        types=held and (*held, *counted),
        feeds=feeds,
        start=start,
        end=end,
        date=date,
        ordered=False,
        **settings.changed(),
    ) as source:
        survey = None
        if isinstance(source, CaptureSource):
            survey = source.tap(lambda reader, known: survey_lines(reader, known, discovers=feeds is None))
        try:
            for name, records in _in_bulk(source, gaps.close_holes):
                if name == "event":
                    gaps.add_events(records)
                    continue
                if name in counted:
                    shortfall.add(name, records)
                if held and name not in held:
                    continue
                activity.add(name, records)
                gaps.add_records(name, records)
                if name in SNAPSHOT_TYPES:
                    snapshots.update(check_snapshots(name, records))
        except (FeedError, KeyboardInterrupt) as error:
            if not activity.types:
                raise
            stopped = error
        stats = source.stats()
        if isinstance(source, CaptureSource):
            settings = source.settings
            for feed, own in zip(stats["feeds"], source.feed_settings(), strict=True):
                feed["settings"] = own.sequencing()
    if not (survey or activity.types or gaps.report(None)["gaps"]):
        raise FeedError("there is no record to inspect; check the input and any time range")
    report: Report = {
        "version": REPORT_VERSION,
        "paths": list(paths),
        "settings": settings.sequencing(),
        "complete": stopped is None,
        **activity.report(),
        **gaps.report(sum(feed["lost"] for feed in stats["feeds"]) if survey else None),
        "packets": stats.get("packets"),
        "skipped": stats.get("skipped", {}),
        "channels": stats.get("channels", {}),
        "repeated_ticks": stats.get("repeated_ticks", 0),
        "missing_trades": shortfall.missing_trades() if stopped is None else [],
        "missing_orders": shortfall.missing_orders() if stopped is None else [],
        "feeds": [],
        "unpaired": [],
        "wire": None,
        "findings": {},
    }
    if survey:
        report |= report_feeds(stats["feeds"], survey)
        report["wire"] = {**survey.forms(), "empty_messages": stats["empty_messages"], **snapshots}
        report["findings"] = findings(report)
    # The runs of a recording may share a feed, and so their advice.
    report["advice"] = list(dict.fromkeys(advice(report)))
    if gaps.after_gap and not report["gaps"] and not survey:
        report["advice"].append("Records follow gaps whose events were not read. Inspect the whole export.")
    report["malformed"] = sum(event["count"] for event in report["events"] if event["kind"] == "malformed")
    report["loss"] = bool(report["malformed"] or any(layer["lost"] for layer in report["gaps"].values()))
    report["loss"] |= bool(report["missing_trades"] or report["missing_orders"])
    return report, stopped
