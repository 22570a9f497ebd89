from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import click

from fpgafeed.api.subscribe import join
from fpgafeed.cli.options import access_options, selection_options, shm_size_option
from fpgafeed.cli.output import json_option, log, print_report
from fpgafeed.cli.render import event_line, summary_lines
from fpgafeed.cli.subscribing import joining_options
from fpgafeed.cli.supervision import Supervisor
from fpgafeed.pipeline.assembly import Selection
from fpgafeed.records.layout import Records
from fpgafeed.tools.relay.job import Job
from fpgafeed.tools.relay.to_publisher import relay_to_publisher
from fpgafeed.transports.links import Publishing
from fpgafeed.transports.nats import is_nats, require_client, shown
from fpgafeed.transports.nats.retention import DEFAULT_HOURS, Retention
from fpgafeed.transports.nats.url import parse_stream_url
from fpgafeed.transports.shared_memory import SharedMemory
from fpgafeed.transports.subscription import Joining


@click.command("relay")
@click.argument("origin", metavar="FROM")
@click.argument("destination", metavar="TO")
@selection_options
@click.option(
    "--retain-hours",
    type=click.FloatRange(0),
    help=f"Drop older messages; 0 never does. A new stream has {DEFAULT_HOURS}.",
)
@click.option(
    "--retain-mib",
    type=click.IntRange(0),
    help="Drop the oldest messages past this size; 0 never does, as in a new stream.",
)
@click.option("--replicas", type=int, metavar="N", help="How many servers hold the stream. A new one has 1.")
@joining_options
@shm_size_option
@access_options
@json_option
def command(
    origin: str,
    destination: str,
    selection: Selection,
    retain_hours: float | None,
    retain_mib: int | None,
    replicas: int | None,
    joining: Joining,
    shm_mib: int,
    shm_group: str | None,
    curve_key: str | None,
    curve_clients: str | None,
    as_json: bool,
) -> None:
    """Carry a subscription into NATS JetStream, or publish it again.

    FROM and TO are each shm://NAME, ipc:///PATH, tcp://HOST:PORT or nats://HOST:PORT/NAME. Ctrl-C or SIGTERM
    delivers what is waiting and prints a summary.
    """
    if shown(origin) == shown(destination):
        raise click.UsageError("FROM and TO are the same; name another TO")
    publishing = Publishing((destination,), SharedMemory(shm_mib, shm_group), curve_key, curve_clients)
    carry = _carrier(publishing, Retention(retain_hours, retain_mib, replicas), joining.timeout)
    stop = Supervisor()

    def on_ready() -> None:
        stop.listen()
        log(f"relaying {shown(origin)} to {shown(destination)}")

    with (
        stop,
        join(origin, selection, replace(joining, takes_all=True, ordered=True, keeps_whole=True)) as source,
    ):
        stored = carry(Job(source, selection.types, lambda: bool(stop), log, on_ready, _log_own))
        summary = {**source.stats(), **({"stream": stored} if stored else {})}
    lines = list(summary_lines(summary))
    if stored:
        lines.append("stream: messages {messages:,}, bytes {bytes:,}, retries {retries:,}".format(**stored))
    print_report(summary, lines, as_json)


def _carrier(
    publishing: Publishing, retention: Retention, timeout: float | None
) -> Callable[[Job], dict[str, Any] | None]:
    (destination,) = publishing.urls
    if not is_nats(destination):
        if retention != Retention():
            raise click.UsageError("--retain-hours, --retain-mib and --replicas need a TO of nats://")
        return partial(relay_to_publisher, publishing=publishing)
    require_client()
    from fpgafeed.tools.relay.to_nats import relay_to_nats

    return partial(relay_to_nats, url=parse_stream_url(destination), retention=retention, timeout=timeout)


def _log_own(events: Records) -> None:
    """The handler logs the others."""
    for event in events[events["layer"] == b"consumer"]:
        log(event_line(event))
