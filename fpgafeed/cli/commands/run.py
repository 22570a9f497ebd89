import time
from contextlib import ExitStack, closing
from pathlib import Path

import click

from fpgafeed.cli.configured import Configured, Incomplete, config_option
from fpgafeed.cli.monitoring import Monitoring, monitoring_options
from fpgafeed.cli.options import (
    NO_FEEDS,
    access_options,
    derived_options,
    place_options,
    reception_options,
    selection_options,
    settings_options,
)
from fpgafeed.cli.output import json_option, log, print_json
from fpgafeed.cli.render import summary_lines
from fpgafeed.cli.supervision import Supervisor
from fpgafeed.handler import preflight
from fpgafeed.handler.process import Handler
from fpgafeed.handler.recording import Recording
from fpgafeed.handler.reference_file import ReferenceFile
from fpgafeed.handler.systemd import Notifier
from fpgafeed.live.protocols import parse_named_feeds
from fpgafeed.live.reception import Reception
from fpgafeed.pipeline.assembly import Selection
from fpgafeed.pipeline.derive import check_stages
from fpgafeed.pipeline.settings import Settings
from fpgafeed.text import counted, printable
from fpgafeed.transports.links import Publishing
from fpgafeed.transports.shared_memory import SharedMemory

LOOK_EVERY_S = 0.1


@click.command(cls=Configured)
@config_option
@click.option("--check", is_flag=True, help="Validate the settings, and exit without starting.")
@place_options
@access_options
@click.option(
    "--record", "folder", metavar="DIR", help="Write every datagram to pcapng files in this folder."
)
@click.option(
    "--rotate-mib", type=float, default=Recording.rotate_mib, help="Start a new recording file at this size."
)
@click.option(
    "--rotate-s", type=float, default=Recording.rotate_s, help="Start a new recording file at this age."
)
@click.option(
    "--checkpoint-s",
    type=float,
    default=Recording.checkpoint_s,
    help="Save a checkpoint beside the recording this often, and sooner under load; 0 for never.",
)
@click.option(
    "--recover/--no-recover", default=True, help="Rebuild books and sequences from today's recording first."
)
@selection_options
@reception_options
@settings_options
@derived_options
@monitoring_options
@json_option
def command(
    check: bool,
    feeds: tuple[str, ...],
    urls: tuple[str, ...],
    shm_mib: int,
    shm_group: str | None,
    curve_key: str | None,
    curve_clients: str | None,
    folder: str | None,
    rotate_mib: float,
    rotate_s: float,
    recover: bool,
    checkpoint_s: float,
    selection: Selection,
    reception: Reception,
    settings: Settings,
    monitoring: Monitoring,
    as_json: bool,
) -> None:
    """Receive feeds, check their sequences, publish the records, and record the datagrams.

    Events are logged as they happen. Ctrl-C or SIGTERM stops the handler and prints a summary.
    """
    if folder == "":
        raise click.UsageError("--record needs the name of a folder")
    recording = Recording(Path(folder), rotate_mib, rotate_s, recover, checkpoint_s) if folder else None
    publishing = Publishing(urls, SharedMemory(shm_mib, shm_group), curve_key, curve_clients)
    named = parse_named_feeds(feeds) if feeds else {}
    check_stages(selection.types or (), settings)
    preflight.check(named.values(), publishing, reception, recording, selection.types)
    if not feeds:
        raise Incomplete(NO_FEEDS)
    if not urls and not folder:
        raise Incomplete("say where the records go, such as --publish ipc:///tmp/fpgafeed or --record DIR")
    if check:
        return
    reception.leave_cpu_free()
    with Supervisor() as stop, ExitStack() as cleanup:
        stop.listen()
        attach_monitor = monitoring.open(settings.silence_s, cleanup)
        handler = Handler(
            list(named.values()),
            publishing,
            selection,
            settings,
            reception,
            recording,
            names=list(named),
            timed=monitoring.metrics is not None,
        )
        cleanup.callback(handler.close)
        monitor = cleanup.enter_context(closing(attach_monitor(handler)))
        jobs = {"listening on": feeds, "publishing on": urls, "recording to": (folder,) if folder else ()}
        log("; ".join(f"{job} {' and '.join(places)}" for job, places in jobs.items() if places))
        notifier, reference_file = Notifier(handler), ReferenceFile(settings.reference, log)
        with stop.watching():
            while not stop:
                time.sleep(LOOK_EVERY_S)
                monitor.look(handler.take_events())
                notifier.look()
                reference_file.look()
                handler.tend_checkpoints(log)
        notifier.stopping()
        handler.close(stop.failure)
        monitor.look(handler.take_events())
    if as_json:
        print_json(handler.stats())
    else:
        print(*summary_lines(handler.stats()), sep="\n")
        if counts := handler.stats().get("recorder"):
            print(
                f"recording in {printable(counts['folder'])}: {counted(counts['recorded'], 'datagram')}, "
                f"{counts['unrecorded']:,} not recorded, {counted(counts['files'], 'file')}, "
                f"{counts['bytes']:,} bytes"
            )
