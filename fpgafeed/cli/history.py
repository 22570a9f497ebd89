"""The options that spread a command over many days, and the faults that it reports."""

import functools
from typing import Any

import click

from fpgafeed.cli.options import Command
from fpgafeed.cli.output import log
from fpgafeed.tools.history.spread import MAX_PARTS, Spread


def spread_options(command: Command) -> Command:
    """Passes `spread: Spread | None`."""

    @click.option(
        "--workers", type=click.IntRange(1), metavar="N", help="Go day by day, in this many processes."
    )
    @click.option("--scheduler", metavar="ADDRESS", help="Go day by day, on this Dask scheduler's workers.")
    @click.option(
        "--parts",
        type=click.IntRange(1, MAX_PARTS),
        metavar="N",
        help="With either, split each day by symbol into this many parts; by default by its size.",
    )
    @functools.wraps(command)
    def gathered(workers: int | None, scheduler: str | None, parts: int | None, **arguments: Any) -> Any:
        if workers and scheduler is not None:
            raise click.UsageError("give --workers or --scheduler, not both")
        is_spread = workers or scheduler is not None
        if parts and not is_spread:
            raise click.UsageError("--parts needs --workers or --scheduler")
        return command(spread=Spread(workers, scheduler, parts) if is_spread else None, **arguments)

    return gathered


def log_faults(faults: list[dict[str, Any]]) -> None:
    for fault in faults:
        log(f"error: {fault['date']}: {fault['error']}" if fault["date"] else f"error: {fault['error']}")
