import sys

import click

from fpgafeed.cli.input import input_options
from fpgafeed.cli.options import settings_options
from fpgafeed.cli.output import EXIT_CHECK_FAILED, json_option, print_json
from fpgafeed.pipeline.settings import Settings
from fpgafeed.tools.inspection.page import ASCII_BLOCKS, BLOCKS, render
from fpgafeed.tools.inspection.report import inspect


@click.command("inspect")
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@input_options
@settings_options
@json_option
def command(
    files: tuple[str, ...],
    feeds: list[str] | None,
    start: str | None,
    end: str | None,
    date: str | None,
    settings: Settings,
    as_json: bool,
) -> None:
    """Say what is in a capture, Wind or MDL files or a Parquet export, and what is missing.

    FILE is a file, a folder, or - for a capture on stdin.

    Exits with 1 if a gap was never filled or data is malformed.
    """
    report, stopped = inspect(files, settings, feeds, start, end, date)
    if as_json:
        print_json(report)
    else:
        page = render(report, BLOCKS if sys.stdout.encoding.lower().startswith("utf") else ASCII_BLOCKS)
        print(page.encode(sys.stdout.encoding, "backslashreplace").decode(sys.stdout.encoding))
    if stopped:
        raise stopped
    if report["loss"]:
        raise click.exceptions.Exit(EXIT_CHECK_FAILED)
