"""The options that choose which part of a stored input a command reads."""

import functools
from typing import Any

import click

from fpgafeed.cli.options import Command

backup_option = click.option(
    "--backup", multiple=True, metavar="IN", help="Fill losses from this copy of the day. Repeatable."
)
date_option = click.option("--date", metavar="YYYYMMDD", help="The day of MDL files whose path names none.")


def input_options(command: Command) -> Command:
    """Passes `feeds: list[str] | None`, and `start`, `end` and `date` as text or None, for `scan`."""

    @click.option(
        "--feed", "feeds", multiple=True, metavar="FEED", help="Only this ADDRESS:PORT, or A,B pair. Repeats."
    )
    @click.option("--start", metavar="TIME", help="Begin at this Beijing time, such as 09:30:02.")
    @click.option("--end", metavar="TIME", help="Stop at this Beijing time.")
    @date_option
    @functools.wraps(command)
    def gathered(feeds: tuple[str, ...], **arguments: Any) -> Any:
        return command(feeds=list(feeds) or None, **arguments)

    return gathered
