"""`fpgafeed simulate`: write a synthetic trading day as a capture."""

import datetime
import json

import click

from fpgafeed.cli.impairment import fault_options
from fpgafeed.cli.output import force_option, json_option, log, print_json
from fpgafeed.formats.capture.writer import write_capture
from fpgafeed.network.feeds import parse_feed
from fpgafeed.protocols.gmd.encoding import DEFAULT_LINE
from fpgafeed.text import printable
from fpgafeed.tools import simulate as market
from fpgafeed.tools.impairment import Faults, with_faults


@click.command("simulate")
@click.argument("out")
@click.option(
    "--symbols",
    default=market.DEFAULT_SYMBOLS,
    metavar="N",
    help=f"How many stocks, half on each exchange; up to {market.MAX_SYMBOLS:,}.",
)
@click.option(
    "--ticks",
    default=market.DEFAULT_TICKS,
    metavar="N",
    help=f"About this many orders, cancels and trades; up to {market.MAX_TICKS:,}.",
)
@click.option(
    "--date",
    type=click.DateTime(["%Y-%m-%d", "%Y%m%d"]),
    default=f"{market.DEFAULT_DATE:%Y%m%d}",
    metavar="YYYYMMDD",
    help="The day.",
)
@click.option(
    "--to",
    default=str(DEFAULT_LINE),
    metavar="FEED",
    help="The address in the capture; nothing is sent. A,B writes both lines, each with its own faults.",
)
@fault_options
@force_option
@json_option
def command(
    out: str,
    symbols: int,
    ticks: int,
    date: datetime.datetime,
    to: str,
    faults: Faults,
    force: bool,
    as_json: bool,
) -> None:
    """Write a synthetic trading day to the capture OUT.

    A name that ends in .gz or .zst is compressed, and - is stdout.
    """
    lines = parse_feed(to)
    day = market.simulate(symbols=symbols, ticks=ticks, seed=faults.seed, date=date.date(), line=lines[0])
    reader = with_faults(day, faults, lines)
    counts = {
        "datagrams": write_capture(reader, out, force=force),
        "dropped": reader.dropped,
        "duplicated": reader.duplicated,
        "reordered": reader.reordered,
    }
    report = {"path": out, **counts}
    summary = f"{out}: " + ", ".join(
        f"{count:,} {name}" for name, count in counts.items() if count or name == "datagrams"
    )
    if out == "-":
        log(json.dumps(report) if as_json else summary)
    elif as_json:
        print_json(report)
    else:
        print(printable(summary))
