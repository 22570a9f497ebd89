"""What `convert` and `verify` both do first: check the options, and find the days."""

from collections.abc import Sequence

from fpgafeed.errors import FeedError
from fpgafeed.formats.interface import refuse_wire_types
from fpgafeed.market.dates import check_date
from fpgafeed.market.timerange import TimeRange
from fpgafeed.network.feeds import parse_feeds
from fpgafeed.pipeline.derive import check_stages
from fpgafeed.pipeline.unmatched import report_unmatched
from fpgafeed.tools.history.days import Days, Surveyed, find_days
from fpgafeed.tools.history.parts import Part, span_on, whole_days
from fpgafeed.tools.history.workers import Workers
from fpgafeed.tools.job import Job


def plan_days(
    job: Job, types: Sequence[str] | None, workers: Workers, known: Surveyed
) -> tuple[Days, list[Part]]:
    """All that was found, and the days in the range. A mistake in the options is raised once, here."""
    TimeRange(job.start, job.end)
    check_date(job.date)
    check_stages(types or (), job.settings)
    if job.feeds:
        parse_feeds(job.feeds)
    days = find_days(job.inputs, job.selection.symbols, job.date, workers, known)
    days.kind.check_feeds(job.feeds)
    if days.kind.vendor_types:
        refuse_wire_types(types or (), days.kind.name)
    backups = find_days(job.backup, None, job.date, workers, known) if job.backup else None
    wholes = list(whole_days(days, backups, job.start, job.end, job.date))
    days.unreadable += backups.unreadable if backups else []
    if job.start or job.end:
        time_range = TimeRange(job.start, job.end)
        days.unreadable = [
            item for item in days.unreadable if not item.date or span_on(item.date, time_range)
        ]
    if not wholes and not days.unreadable:
        raise FeedError("the input has no day of the symbols and times asked for")
    if days.kind.by_symbol:  # each part is then asked only for the symbols that it has
        found = {symbol for whole in wholes for symbol in whole.units}
        report_unmatched([name for name in job.selection.symbols or () if name not in found], job.inputs)
    if len(wholes) > 1 and (reference := job.settings.reference) and not reference.is_dated:
        raise FeedError(f"the input has {len(wholes)} days and the reference one; give it a date column")
    return days, wholes
