import datetime

import click
from click.core import ParameterSource

from fpgafeed.cli.impairment import impairment_options
from fpgafeed.cli.output import force_option, json_option, print_report
from fpgafeed.errors import FeedError
from fpgafeed.formats.capture.writer import write_capture
from fpgafeed.market.dates import as_date, read_date
from fpgafeed.network.feeds import parse_feed
from fpgafeed.protocols.gmd.encoding import DEFAULT_LINE
from fpgafeed.tools import simulate as market
from fpgafeed.tools.impairment import Impairment, impaired

DAY, OPEN = market.PROFILES["day"], market.PROFILES["open"]


@click.command("simulate")
@click.argument("out")
@click.option(
    "--profile",
    type=click.Choice(list(market.PROFILES)),
    default=market.DEFAULT_PROFILE,
    help=f"A whole day, or a real market's opening: {OPEN.symbols:,} symbols and {OPEN.ticks:,} ticks.",
)
@click.option(
    "--symbols",
    default=DAY.symbols,
    metavar="N",
    help=f"How many stocks, half on each exchange; up to {market.MAX_SYMBOLS:,}.",
)
@click.option(
    "--ticks",
    default=DAY.ticks,
    metavar="N",
    help=f"About this many orders, cancels and trades; up to {DAY.max_ticks:,} in a day.",
)
@click.option(
    "--date",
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
@impairment_options
@force_option
@json_option
def command(
    out: str,
    profile: str,
    symbols: int,
    ticks: int,
    date: str,
    to: str,
    impairment: Impairment,
    force: bool,
    as_json: bool,
) -> None:
    """Write a synthetic trading day, or its opening, to the capture OUT.

    A name that ends in .gz or .zst is compressed, and - is stdout.
    """
    lines = parse_feed(to)
    source_of = click.get_current_context().get_parameter_source
    day = market.simulate(
        profile=profile,
        symbols=None if source_of("symbols") is ParameterSource.DEFAULT else symbols,
        ticks=None if source_of("ticks") is ParameterSource.DEFAULT else ticks,
        seed=impairment.seed,
        date=_day(date),
        line=lines[0],
    )
    reader = impaired(day, impairment, lines)
    counts = {
        "datagrams": write_capture(reader, out, force=force),
        "dropped": reader.dropped,
        "duplicated": reader.duplicated,
        "reordered": reader.reordered,
    }
    summary = f"{out}: " + ", ".join(
        f"{count:,} {name}" for name, count in counts.items() if count or name == "datagrams"
    )
    print_report({"path": out, **counts}, [summary], as_json, to_log=out == "-")


def _day(text: str) -> datetime.date:
    if day := read_date(text):
        return as_date(day)
    years = f"{market.FIRST_YEAR} to {market.LAST_YEAR}"
    raise FeedError(f"date is {text!r}; give one in the years {years}, such as 20240102")
