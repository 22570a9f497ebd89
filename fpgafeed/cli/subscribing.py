"""The options of the commands that subscribe."""

import click

from fpgafeed.cli.options import gathered
from fpgafeed.transports.subscription import Joining

joining_options = gathered(
    "joining",
    Joining,
    click.option("--latest", is_flag=True, help="Start with the latest depth and book of each symbol."),
    click.option("--start", metavar="TIME", help="On nats://, replay from this time, or from 'first'."),
    click.option("--consumer", metavar="NAME", help="On nats://, go on where this consumer left off."),
    click.option(
        "--timeout", type=click.FloatRange(0), default=Joining.timeout, help="Seconds to wait for an answer."
    ),
    click.option("--server-key", metavar="FILE", help="The handler's public key, for tcp with keys."),
    click.option("--client-key", metavar="FILE", help="Our own secret key."),
)
