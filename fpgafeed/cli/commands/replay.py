import dataclasses
from functools import partial

import click

from fpgafeed.api.formats import input_format
from fpgafeed.api.scan import scan
from fpgafeed.cli.impairment import impairment_options
from fpgafeed.cli.input import time_options
from fpgafeed.cli.options import mdl_token_option
from fpgafeed.cli.output import json_option, log, print_json
from fpgafeed.errors import FeedError
from fpgafeed.formats.capture import open_capture
from fpgafeed.live.protocols import datagram_feeds, parse_live_feed
from fpgafeed.network.pacing import TOP_SPEED, Pace, ReplayReport
from fpgafeed.protocols.gmd.encoding import open_encoded
from fpgafeed.protocols.mdl.client.logon import read_token
from fpgafeed.protocols.mdl.client.url import MdlFeed
from fpgafeed.protocols.mdl.server import MdlReport, serve
from fpgafeed.protocols.mdl.server.inputs import read_chunks
from fpgafeed.text import counted
from fpgafeed.tools.impairment import Impairment
from fpgafeed.tools.replay import DEFAULT_TTL, parse_maps, replay


@click.command()
@click.argument("files", metavar="FILE...", nargs=-1, required=True)
@click.option(
    "--to",
    multiple=True,
    metavar="FEED",
    help="ADDRESS:PORT[@INTERFACE], or A,B for two lines; mdl://HOST:PORT serves TCP. One of each kind.",
)
@click.option(
    "--map", "maps", metavar="OLD=NEW", multiple=True, help="Send group OLD to feed NEW. Repeatable."
)
@click.option("--speed", default="1", metavar="X|max", help="A multiple of the recorded speed, or max.")
@click.option("--rate", type=float, metavar="N", help="Send N datagrams a second, evenly spaced.")
@click.option("--max-idle-s", type=float, help="Never wait longer between two datagrams.")
@time_options
@click.option("--loop", type=click.IntRange(1), default=1, metavar="N", help="Play N times; SeqNo goes on.")
@click.option("--ttl", type=click.IntRange(0, 255), default=DEFAULT_TTL, metavar="N", help="Multicast TTL.")
@click.option(
    "--offload/--no-offload",
    default=True,
    help="Use UDP_SEGMENT; without it, tcpdump here sees each datagram.",
)
@click.option("--mdl-lag-ms", default=0.0, help="Keep mdl:// this far behind the datagrams.")
@mdl_token_option
@impairment_options
@json_option
def command(
    files: tuple[str, ...],
    to: tuple[str, ...],
    maps: tuple[str, ...],
    speed: str,
    rate: float | None,
    max_idle_s: float | None,
    start: str | None,
    end: str | None,
    date: str | None,
    loop: int,
    ttl: int,
    offload: bool,
    mdl_lag_ms: float,
    mdl_token_file: str | None,
    impairment: Impairment,
    as_json: bool,
) -> None:
    """Send a capture, Wind or MDL files, or exported ticks as a live feed, paced as it was recorded.

    FILE is a file, a folder, or - for a capture on stdin.
    """
    if loop > 1 and "-" in files:
        raise FeedError("--loop reads the input again, which stdin does not allow; give a file")
    kind, open_source = input_format(files), partial(scan, files, date=date, ordered=False)
    open_input = partial(open_capture, files) if kind.has_datagrams else partial(open_encoded, open_source)
    feeds, pace = [parse_live_feed(text) for text in to], Pace(_parse_speed(speed), rate, max_idle_s)
    groups, servers = datagram_feeds(feeds), [feed for feed in feeds if isinstance(feed, MdlFeed)]
    if len(groups) > 1 or len(servers) > 1:
        raise FeedError("--to takes one feed of datagrams and one mdl://; for more groups, use --map")
    if not servers and (mdl_lag_ms or mdl_token_file):
        raise FeedError("--mdl-lag-ms and --mdl-token-file go with --to mdl://HOST:PORT")
    send = partial(
        replay,
        lambda: open_input(start=start, end=end),
        groups[0] if groups else None,
        maps=parse_maps(maps),
        pace=pace,
        impairment=impairment,
        loops=loop,
        ttl=ttl,
        offload=offload,
    )
    if servers:
        sends_too = bool(groups or maps)
        if sends_too and "-" in files:
            raise FeedError(
                "datagrams and mdl:// each read the input, which stdin does not allow; give a file"
            )
        if not sends_too and (impairment.loss or impairment.duplicate or impairment.reorder):
            raise FeedError("faults touch only datagrams; add --to ADDRESS:PORT, or leave them out")
        served, sent, interrupted = serve(
            read_chunks(open_source, kind, start=start, end=end, loops=loop),
            servers[0],
            token=read_token(mdl_token_file),
            pace=pace,
            lag_ms=mdl_lag_ms,
            send_datagrams=(lambda follower: send(follower=follower)) if sends_too else None,
            on_ready=lambda: log(f"serving {servers[0]}; waiting for a client to log on"),
        )
    else:
        served, sent = None, send()
        interrupted = sent.interrupted
    if as_json:
        report = (dataclasses.asdict(sent) if sent else {}) | {"interrupted": interrupted}
        print_json(report | ({"mdl": dataclasses.asdict(served)} if served else {}))
    else:
        if sent:
            _print_report(sent)
        if served:
            _print_served(served)
    if interrupted:
        raise KeyboardInterrupt


def _parse_speed(text: str) -> float:
    try:
        return TOP_SPEED if text == "max" else float(text)
    except ValueError:
        raise FeedError(f"--speed is {text!r}; give a multiple, such as 10, or max") from None


def _print_served(report: MdlReport) -> None:
    messages = counted(report.messages, "MDL message")
    print(f"served    {messages} ({report.bytes:,} bytes) in {report.seconds:.3f} s")
    print(f"clients   {report.logons:,} logged on, {report.refused:,} refused, {report.too_slow:,} too slow")


def _print_report(report: ReplayReport) -> None:
    print(
        f"sent      {counted(report.datagrams, 'datagram')} ({report.bytes:,} bytes) "
        f"in {report.seconds:.3f} s, {report.rate:,.0f} a second{', then interrupted' * report.interrupted}"
    )
    if report.lateness_ns:
        print("late by  ", ", ".join(f"{name} {ns / 1e3:,.1f} us" for name, ns in report.lateness_ns.items()))
    if report.dropped or report.duplicated or report.reordered:
        print(
            f"faults    {report.dropped:,} dropped, {report.duplicated:,} duplicated, "
            f"{report.reordered:,} reordered"
        )
    if report.skipped_not_gmd or report.skipped_unmapped:
        print(f"skipped   {report.skipped_not_gmd:,} not GMD, {report.skipped_unmapped:,} of unmapped groups")
    if report.full_buffer_waits:
        print(f"waited    {counted(report.full_buffer_waits, 'time')} for room in the send buffer")
