import click

from fpgafeed.cli.output import force_option
from fpgafeed.text import printable
from fpgafeed.transports.curve import write_keys


@click.command()
@click.argument("name")
@force_option
def command(name: str, force: bool) -> None:
    """Write a CURVE key pair for tcp: NAME.key to hand out, and NAME.key_secret to keep."""
    public, secret = write_keys(name, force=force)
    print(f"public  {printable(str(public))}\nsecret  {printable(str(secret))}")
