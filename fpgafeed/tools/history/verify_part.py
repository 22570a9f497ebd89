"""A worker's share of a verification: the books of one part."""

from dataclasses import asdict, replace
from typing import Any

from fpgafeed.pipeline.assembly import Selection
from fpgafeed.pipeline.stored import STORED
from fpgafeed.tools.history.parts import Part
from fpgafeed.tools.history.salvage import salvaging
from fpgafeed.tools.history.sharing import symbols_by_channel
from fpgafeed.tools.history.tasks import Task
from fpgafeed.tools.verification.report import Verification, examine
from fpgafeed.tools.verification.results import Day


def verify_part(task: Task) -> dict[str, Any]:
    days, unreadable = salvaging(Part(**task["part"]), lambda part: _examine(part, task["options"]))
    return {"days": days or [], "unreadable": list(map(asdict, unreadable))}


def _examine(part: Part, options: dict[str, Any]) -> list[Day]:
    (start, end), fields = part.span, part.job_fields(options)
    job = Verification(start=start, end=end, queues=options["queues"], window=part.window, **fields)
    if part.sharers > 1:
        with job.open(STORED) as source:
            shares = symbols_by_channel(source, part.sharers)
        if part.number >= len(shares):
            return []
        if len(shares) > 1:
            job = replace(job, selection=Selection.of(None, shares[part.number]))
    days, stopped = examine(job)
    if stopped:
        raise stopped
    return days
