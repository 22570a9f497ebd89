import sys
import time

import click
from rich.console import Console
from rich.live import Live

from fpgafeed.cli.status import fetch_status, handler_address
from fpgafeed.errors import FeedError
from fpgafeed.handler.monitoring.lines import Stats
from fpgafeed.handler.monitoring.top import View

WIDTH = 80


@click.command()
@click.argument("url")
@click.option("--once", is_flag=True, help="Print one view and end, as happens in a pipe.")
@click.option("--interval-s", default=1.0, help="Time between samples.")
def command(url: str, once: bool, interval_s: float) -> None:
    """Watch a running handler. URL is its --metrics address, such as :9464 or http://HOST:9464.

    Ctrl-C ends it.
    """
    if not 0.05 <= interval_s <= 3600:
        raise FeedError(f"--interval-s is {interval_s:g}; give a number from 0.05 to 3600")
    address = handler_address(url)
    view = View(f"{address[0]}:{address[1]}")
    _sample(address, view)
    if once or not sys.stdout.isatty():
        time.sleep(interval_s)  # a rate takes two samples
        _sample(address, view)
        console = Console(width=WIDTH)
        with console.capture() as drawn:
            console.print(view.draw(WIDTH))
        print(drawn.get().encode(console.encoding, "replace").decode(console.encoding), end="")
        return
    console = Console()
    try:
        with Live(console=console, screen=True, auto_refresh=False) as live:
            while True:
                live.update(view.draw(console.width, console.height), refresh=True)
                time.sleep(interval_s)
                try:
                    _sample(address, view)
                except FeedError as error:
                    view.lose(str(error).partition(";")[0])
    except KeyboardInterrupt:
        pass


def _sample(address: tuple[str, int], view: View) -> None:
    view.add(fetch_status(address, _try_to_draw))


def _try_to_draw(status: Stats) -> None:
    """Apart from the view, so that a status which cannot be drawn never enters its history."""
    trial = View("")
    trial.add(status)
    trial.draw(WIDTH)
