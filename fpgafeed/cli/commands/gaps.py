import os
from typing import Any

import click

from fpgafeed.cli.input import input_options
from fpgafeed.cli.options import settings_options
from fpgafeed.cli.output import EXIT_CHECK_FAILED, json_option, print_report
from fpgafeed.cli.status import fetch_status, handler_address
from fpgafeed.errors import FeedError
from fpgafeed.pipeline.settings import Settings
from fpgafeed.tools.losses.page import loss_lines
from fpgafeed.tools.losses.reading import read_losses

REPORT_VERSION = 1


@click.command()
@click.argument("sources", metavar="SOURCE...", nargs=-1, required=True)
@input_options
@settings_options
@json_option
def command(sources: tuple[str, ...], settings: Settings, as_json: bool, **choices: Any) -> None:
    """List each loss, the symbols that it still affects, and whether it is open, repaired or harmless.

    SOURCE is a running handler's --metrics address, such as :9464 or http://HOST:9464. Or it is a
    recording, or any other stored input, and the answer is as of its end.

    Exits with 1 if a loss is open or a book is untrusted.
    """
    damage = None
    if len(sources) > 1 or ":" not in sources[0] or os.path.exists(sources[0]):
        report, damage = read_losses(sources, settings, **choices)
    elif settings.changed() or any(choices.values()):
        raise FeedError("a running handler takes no flag but --json; for the others, name its recording")
    else:
        report = _ask(sources[0])
    print_report({"version": REPORT_VERSION, **report}, loss_lines(report), as_json)
    if damage:
        raise damage
    if report["open"]:
        raise click.exceptions.Exit(EXIT_CHECK_FAILED)


def _ask(url: str) -> dict[str, Any]:
    status = fetch_status(
        handler_address(url),
        lambda status: list(loss_lines(status["gaps"])) if status.get("gaps") else status["health"],
    )
    if not status.get("gaps"):
        raise FeedError(f"the handler at {url} is too old to list its losses; name its recording instead")
    if status.get("state") == "recovering":
        raise FeedError(f"the handler at {url} is still recovering; ask again soon, or name its recording")
    return dict(status["gaps"])
