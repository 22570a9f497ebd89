"""The flags for a handler's log, alarms and metrics, and what they start."""

from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import dataclass

import click

from fpgafeed.cli.options import gathered
from fpgafeed.cli.output import log_diverted
from fpgafeed.cli.render import event_line
from fpgafeed.handler.monitoring import destinations
from fpgafeed.handler.monitoring.address import parse_address
from fpgafeed.handler.monitoring.hours import TradingHours
from fpgafeed.handler.monitoring.log import Log
from fpgafeed.handler.monitoring.monitor import Monitor
from fpgafeed.handler.monitoring.outlets import Destination
from fpgafeed.handler.process import Handler

_DESTINATIONS: dict[str, Callable[[str], Destination]] = {
    "alarm_log": destinations.LogFile,
    "alarm_webhook": destinations.Webhook,
    "alarm_command": destinations.Command,
}


@dataclass(frozen=True)
class Monitoring:
    """The checked flags. Nothing is opened until `open`."""

    log_format: str
    destinations: list[Destination]
    hours: TradingHours
    metrics: tuple[str, int] | None

    def open(self, silence_s: float, cleanup: ExitStack) -> Callable[[Handler], Monitor]:
        """Take over the log and bind the port, before there is a handler. Returns what then watches it."""
        log = Log(self.log_format == "json", self.destinations)
        cleanup.callback(log.close)
        cleanup.enter_context(log_diverted(log.say))
        server = None
        if self.metrics:
            from fpgafeed.handler.monitoring.server import MetricsServer  # slow to import

            server = MetricsServer(self.metrics, log.say)
            cleanup.callback(server.close)

        def attach(handler: Handler) -> Monitor:
            monitor = Monitor(handler, log, self.hours, silence_s, event_line, self.metrics)
            if server:
                server.start(monitor.status, monitor.gaps)
            return monitor

        return attach


def _monitoring(
    metrics: str | None, log_format: str, holidays: tuple[str, ...], **alarms: str | None
) -> Monitoring:
    return Monitoring(
        log_format,
        [_DESTINATIONS[name](text) for name, text in alarms.items() if text is not None],
        TradingHours.without(holidays),
        None if metrics is None else parse_address(metrics),
    )


monitoring_options = gathered(
    "monitoring",
    _monitoring,
    click.option(
        "--metrics",
        metavar="HOST:PORT",
        help="Serve /metrics, /health and /status; :PORT is this machine alone.",
    ),
    click.option(
        "--log-format",
        type=click.Choice(["text", "json"]),
        default="text",
        help="The format of the log on stderr.",
    ),
    click.option("--alarm-log", metavar="FILE", help="Append each alarm to this file, as a line of JSON."),
    click.option("--alarm-webhook", metavar="URL", help="POST each alarm here, as JSON."),
    click.option("--alarm-command", metavar="COMMAND", help="Run this for each alarm, with JSON on stdin."),
    click.option(
        "--holidays",
        multiple=True,
        metavar="DATE,...",
        help="Days without trading: 2026-10-01, or FIRST..LAST.",
    ),
)
