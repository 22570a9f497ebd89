"""The options that impair a network."""

import click

from fpgafeed.cli.options import gathered
from fpgafeed.tools.impairment import Impairment

impairment_options = gathered(
    "impairment",
    Impairment,
    click.option("--loss", default=0.0, metavar="P", help="Drop each datagram with this probability."),
    click.option(
        "--duplicate", default=0.0, metavar="P", help="Send a datagram twice with this probability."
    ),
    click.option(
        "--reorder", default=0.0, metavar="P", help="Delay a datagram a few places with this probability."
    ),
    click.option("--seed", default=0, metavar="N", help="The same seed gives the same result."),
)
