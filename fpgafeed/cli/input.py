"""The options that choose which part of a stored input a command reads."""

import functools
from typing import Any

import click

from fpgafeed.cli.options import Command

backup_option = click.option(
    "--backup", multiple=True, metavar="IN", help="Fill lost ticks from this copy of the day. Repeatable."
)


def time_options(command: Command) -> Command:
    """Passes `start`, `end` and `date`, as text or None."""
    for flag, metavar, text in (
        ("--date", "YYYYMMDD", "The day of MDL files whose path names none."),
        ("--end", "TIME", "Stop at this Beijing time."),
        ("--start", "TIME", "Begin at this Beijing time, such as 09:30:02."),
    ):
        command = click.option(flag, metavar=metavar, help=text)(command)
    return command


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
