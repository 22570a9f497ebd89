"""The options that choose which part of a stored input a command reads."""

import functools
from typing import Any

import click

from fpgafeed.cli.options import Command, together

backup_option = click.option(
    "--backup", multiple=True, metavar="IN", help="Fill lost ticks from this copy of the day. Repeatable."
)
time_options = together(
    click.option("--start", metavar="TIME", help="Begin at this Beijing time, such as 09:30:02."),
    click.option("--end", metavar="TIME", help="Stop at this Beijing time."),
    click.option("--date", metavar="YYYYMMDD", help="The day of MDL files whose path names none."),
)


def input_options(command: Command) -> Command:
    """Passes `feeds: list[str] | None`, and `start`, `end` and `date` as text or None, for `scan`."""

    @click.option(
        "--feed",
        "feeds",
        multiple=True,
        metavar="FEED",
        help="Only this ADDRESS:PORT, or A,B pair. Repeatable.",
    )
    @time_options
    @functools.wraps(command)
    def gathered(feeds: tuple[str, ...], **arguments: Any) -> Any:
        return command(feeds=list(feeds) or None, **arguments)

    return gathered
