from typing import Any

import click

from fpgafeed.cli.history import log_unreadable, spread_options
from fpgafeed.cli.input import backup_option, input_options
from fpgafeed.cli.options import settings_options
from fpgafeed.cli.output import EXIT_CHECK_FAILED, json_option, print_json
from fpgafeed.cli.progress import progress_bar
from fpgafeed.market.symbols import check_symbols
from fpgafeed.pipeline.assembly import Selection
from fpgafeed.tools.history.spread import Spread
from fpgafeed.tools.job import Report
from fpgafeed.tools.verification.page import render
from fpgafeed.tools.verification.report import Verification, report_of, verify


@click.command("verify")
@click.argument("inputs", metavar="IN...", nargs=-1, required=True)
@click.option("--symbols", multiple=True, metavar="SYMBOL,...", help="Only these symbols, such as 000001.SZ.")
@click.option("--queues/--no-queues", default=True, help="Also check Wind's order queues, which is slower.")
@input_options
@backup_option
@settings_options
@spread_options
@json_option
def command(symbols: tuple[str, ...], spread: Spread | None, as_json: bool, **choices: Any) -> None:
    """Rebuild books from ticks, and compare them with the exchange's snapshots.

    IN is a capture, a recording, Wind or MDL files, or a Parquet export of tick and depth. --start and
    --end choose the snapshots; books are always built from the first tick. Without snapshots, trades
    and auctions are checked against the book. With --workers or --scheduler,
    a bad file is reported and left out, with status 2.

    Exits with 1 for a mismatch or an untrusted book, and with 2 if there is nothing to verify.
    """
    chosen = check_symbols(" ".join(symbols).replace(",", " ").split() or None)
    with progress_bar("verifying") as on_progress:
        job = Verification(selection=Selection(symbols=chosen), on_progress=on_progress, **choices)
        report, stopped = _verify_days(job, spread) if spread else verify(job)
    if as_json:
        print_json(report)
    else:
        print(render(report))
    if stopped:
        raise stopped
    if not report["passed"]:
        raise click.exceptions.Exit(EXIT_CHECK_FAILED)


def _verify_days(job: Verification, spread: Spread) -> tuple[Report, BaseException | None]:
    from fpgafeed.tools.history.verifying import examine_days

    days, unreadable, interrupt = examine_days(job, spread)
    error = log_unreadable(unreadable)
    stopped = interrupt or error
    return {**report_of(job, days, stopped), "faults": unreadable}, stopped
