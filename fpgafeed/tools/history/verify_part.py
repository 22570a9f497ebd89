"""A worker's share of a verification: the books of one part."""

from dataclasses import asdict, replace
from typing import Any

from fpgafeed.pipeline.settings import Settings
from fpgafeed.pipeline.stored import STORED
from fpgafeed.tools.history.parts import Part
from fpgafeed.tools.history.salvage import salvaging
from fpgafeed.tools.history.sharing import symbols_by_channel
from fpgafeed.tools.history.tasks import Task
from fpgafeed.tools.verification.report import Job, examine, open_input
from fpgafeed.tools.verification.results import Day


def verify_part(task: Task) -> dict[str, Any]:
    days, faults = salvaging(Part(**task["part"]), lambda part: _examine(part, task["options"]))
    return {"days": days or [], "faults": list(map(asdict, faults))}


def _examine(part: Part, options: dict[str, Any]) -> list[Day]:
    job = Job(
        part.paths,
        part.symbols(options["symbols"]),
        Settings(**options["settings"]),
        options["feeds"],
        *part.span,
        queues=options["queues"],
        on_progress=lambda _: None,
        date=part.mdl_date,
        backup=tuple(part.backup),
        window=part.window,
    )
    if part.sharers > 1:
        with open_input(job, STORED) as source:
            shares = symbols_by_channel(source, part.sharers)
        if part.number >= len(shares):
            return []
        job = replace(job, symbols=shares[part.number] if len(shares) > 1 else job.symbols)
    days, stopped = examine(job)
    if stopped:
        raise stopped
    return days
