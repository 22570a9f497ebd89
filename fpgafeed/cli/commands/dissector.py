import click

from fpgafeed.cli.output import force_option
from fpgafeed.files.atomic import atomic_write
from fpgafeed.protocols.gmd.dissector import lua_dissector


@click.command("dissector")
@click.argument("out")
@force_option
def command(out: str, force: bool) -> None:
    """Write a Wireshark dissector for GMD, in Lua, to OUT; - is stdout."""
    if out == "-":
        print(lua_dissector(), end="")
        return
    with atomic_write(out, force=force) as file:
        file.write(lua_dissector().encode())
