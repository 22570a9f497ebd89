"""`fpgafeed verify`."""

from typing import Any

import click

from fpgafeed.cli.input import backup_option, input_options
from fpgafeed.cli.options import settings_options
from fpgafeed.cli.output import EXIT_FAULT_FOUND, json_option, print_json
from fpgafeed.cli.progress import progress_bar
from fpgafeed.records.symbols import check_symbols
from fpgafeed.tools.verification.page import render
from fpgafeed.tools.verification.report import Job, verify


@click.command("verify")
@click.argument("paths", metavar="IN...", nargs=-1, required=True)
@click.option("--symbols", multiple=True, metavar="SYMBOL,...", help="Only these symbols, such as 000001.SZ.")
@click.option("--queues/--no-queues", default=True, help="Also check Wind's order queues, which is slower.")
@input_options
@backup_option
@settings_options
@json_option
def command(symbols: tuple[str, ...], as_json: bool, **choices: Any) -> None:
    """Rebuild books from ticks, and compare them with the exchange's snapshots.

    IN is a capture, a recording, Wind or MDL files, or a Parquet export of tick and depth. --start and
    --end choose the snapshots; books are always built from the first tick.

    Exits with 1 for a mismatch or an untrusted book, and with 2 if there is nothing to verify.
    """
    chosen = check_symbols(" ".join(symbols).replace(",", " ").split() or None)
    with progress_bar("verifying") as on_progress:
        report, stopped = verify(Job(symbols=chosen, on_progress=on_progress, **choices))
    if as_json:
        print_json(report)
    else:
        print(render(report))
    if stopped:
        raise stopped
    if not report["passed"]:
        raise click.exceptions.Exit(EXIT_FAULT_FOUND)
