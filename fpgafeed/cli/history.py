"""The options that spread a command over many days, and the input that it could not read."""

from typing import Any

import click

from fpgafeed.cli.options import gathered
from fpgafeed.cli.output import log
from fpgafeed.errors import FeedError
from fpgafeed.text import counted
from fpgafeed.tools.history.spread import MAX_PARTS, Spread


def _spread(workers: int | None, scheduler: str | None, parts: int | None) -> Spread | None:
    if workers and scheduler is not None:
        raise click.UsageError("give --workers or --scheduler, not both")
    is_spread = workers or scheduler is not None
    if parts and not is_spread:
        raise click.UsageError("--parts needs --workers or --scheduler")
    return Spread(workers, scheduler, parts) if is_spread else None


spread_options = gathered(
    "spread",
    _spread,
    click.option(
        "--workers", type=click.IntRange(1), metavar="N", help="Go day by day, in this many processes."
    ),
    click.option("--scheduler", metavar="ADDRESS", help="Go day by day, on this Dask scheduler's workers."),
    click.option(
        "--parts",
        type=click.IntRange(1, MAX_PARTS),
        metavar="N",
        help="Split each day by symbol into this many parts for the workers; by default by its size.",
    ),
)


def log_unreadable(rows: list[dict[str, Any]]) -> FeedError | None:
    """Log each, and return the error that ends a run which has done all the rest."""
    for row in rows:
        log(f"error: {row['date']}: {row['error']}" if row["date"] else f"error: {row['error']}")
    fix = "put that right, and run this again"
    return FeedError(f"{counted(len(rows), 'fault')} above left work undone; {fix}") if rows else None
