import signal
import time

import click

from fpgafeed.cli.options import selection_options, settings_options
from fpgafeed.cli.output import json_option, log, print_json
from fpgafeed.cli.render import event_line, summary_lines
from fpgafeed.pipeline.assembly import Selection
from fpgafeed.pipeline.live import Reception
from fpgafeed.pipeline.settings import Settings
from fpgafeed.sources.feeds import parse_feeds
from fpgafeed.sources.sockets import DEFAULT_BUFFER_MIB
from fpgafeed.tools.handler import Handler

LOG_EVERY_S = 0.1
LOG_LINES_AT_ONCE = 50


@click.command()
@click.option(
    "--listen",
    "feeds",
    multiple=True,
    required=True,
    metavar="FEED",
    help="ADDRESS:PORT[@INTERFACE]; A and B lines joined by a comma. Repeatable.",
)
@click.option(
    "--publish", "urls", multiple=True, metavar="URL", help="ipc:///PATH or tcp://HOST:PORT. Repeatable."
)
@selection_options
@click.option("--spin", is_flag=True, help="Busy-poll instead of sleeping when idle. Takes a whole core.")
@click.option("--cpu", type=int, help="Pin the receiving thread to this CPU.")
@click.option("--buffer-mib", type=float, default=DEFAULT_BUFFER_MIB, help="Receive buffer of each socket.")
@settings_options
@json_option
def command(
    feeds: tuple[str, ...],
    urls: tuple[str, ...],
    selection: Selection,
    spin: bool,
    cpu: int | None,
    buffer_mib: float,
    settings: Settings,
    as_json: bool,
) -> None:
    """Receive feeds, check their sequences, and publish the records.

    Events are logged as they happen. Ctrl-C or SIGTERM stops the handler and prints a summary.
    """
    if not urls:
        raise click.UsageError("say where the records go, such as --publish ipc:///tmp/fpgafeed")
    stop_signals: list[int] = []
    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, lambda received, _: stop_signals.append(received))
    reception = Reception(spin=spin, cpu=cpu, buffer_mib=buffer_mib)
    handler = Handler(parse_feeds(feeds), list(urls), selection, settings, reception)
    try:
        log(f"listening on {' and '.join(feeds)}; publishing on {' and '.join(urls)}")
        overflow = 0
        while not stop_signals:
            time.sleep(LOG_EVERY_S)
            overflow = _log_events(handler, overflow)
    finally:
        handler.close()
    _log_events(handler, overflow)
    if as_json:
        print_json(handler.stats())
    else:
        print(*summary_lines(handler.stats()), sep="\n")


def _log_events(handler: Handler, overflow_before: int) -> int:
    events, overflow = handler.take_events(), handler.events_not_taken
    for event in events[:LOG_LINES_AT_ONCE]:
        log(event_line(event))
    if unlogged := len(events[LOG_LINES_AT_ONCE:]) + overflow - overflow_before:
        log(f"and {unlogged:,} more events; consumers get them all")
    return overflow
