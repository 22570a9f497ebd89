"""`verify` over many days, as one report."""

from typing import Any

from fpgafeed.tools.history import verify_part  # noqa: F401 (loaded once, for every forked worker)
from fpgafeed.tools.history.parts import Part, by_files, shared
from fpgafeed.tools.history.planning import plan_days
from fpgafeed.tools.history.spread import Spread
from fpgafeed.tools.history.unreadable import Unreadable, unreadable_rows
from fpgafeed.tools.history.workers import open_workers
from fpgafeed.tools.verification.report import Verification
from fpgafeed.tools.verification.results import Day


def examine_days(
    job: Verification, spread: Spread
) -> tuple[list[Day], list[dict[str, Any]], BaseException | None]:
    """Each symbol's days, what was unreadable, and the interrupt that ended it early, if one did."""
    options = {
        "symbols": job.selection.symbols,
        "feeds": job.feeds,
        "settings": job.settings.as_json(),
        "queues": job.queues,
    }
    days: list[Day] = []
    stopped = None
    with open_workers(spread.workers, spread.scheduler, job.on_progress) as workers:
        found, wholes = plan_days(job, None, workers, {})
        parts: list[Part] = []
        for whole in wholes:
            if found.kind.by_symbol and not job.backup:
                parts += by_files(whole, found.pieces[whole.date], spread.parts, for_books=True)
            else:  # sharers each read the day twice, which pays only where there are few days
                parts += shared(whole, found.pieces[whole.date], spread.parts, most=1)
        tasks = [
            {"do": "verify_part", "needs": p.paths[0], "part": vars(p), "options": options} for p in parts
        ]
        try:
            for position, result, error in workers.run(tasks):
                if error:
                    found.unreadable.append(Unreadable(parts[position].date, [], error))
                else:
                    days += result["days"]
                    found.unreadable += [Unreadable(**item) for item in result["unreadable"]]
        except KeyboardInterrupt as interrupt:
            stopped = interrupt
    return (
        sorted(days, key=lambda day: (day["date"], day["symbol"])),
        unreadable_rows(found.unreadable),
        stopped,
    )
