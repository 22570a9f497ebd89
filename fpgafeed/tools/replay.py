"""Sends stored or generated datagrams as a live feed."""

import math
from collections.abc import Callable, Generator, Iterable, Mapping
from contextlib import AbstractContextManager, ExitStack, closing
from ipaddress import IPv4Address

from _fpgafeed.base import DatagramReader
from _fpgafeed.replay import ImpairedReader, Playlist, Sender
from fpgafeed.errors import FeedError, warn
from fpgafeed.network.feeds import MAX_FEEDS, parse_feed, parse_line
from fpgafeed.network.line import Feed, Line
from fpgafeed.network.outlet import can_segment, cannot_send, open_outlet, was_refused
from fpgafeed.network.pacing import TOP_SPEED, Pace, ReplayReport
from fpgafeed.text import counted
from fpgafeed.tools.impairment import Impairment

OpenReader = Callable[[], AbstractContextManager[DatagramReader]]

DEFAULT_TTL = 1
PERCENTILES = {"p50": 50, "p90": 90, "p99": 99, "p99.9": 99.9, "max": 100}


def parse_maps(texts: Iterable[str]) -> dict[Line, Feed]:
    """`OLD=NEW` pairs: a destination in the input, and the feed to send it to."""
    maps: dict[Line, Feed] = {}
    for text in texts:
        old, equals, new = text.partition("=")
        if not equals:
            raise FeedError(f"bad map {text!r}: write OLD=NEW, such as 239.255.0.1:31001=127.0.0.1:31001")
        line = parse_line(old)
        group = Line(line.address, line.port)
        if group in maps:
            raise FeedError(f"{group} is mapped twice; for A and B lines write {group}=A,B")
        maps[group] = parse_feed(new)
    return maps


class _Routes:
    """Numbers the feeds to send to: the mapped ones, then `to`, which one other group may take."""

    def __init__(self, to: Feed | None, maps: Mapping[Line, Feed]) -> None:
        self.feeds = [*maps.values(), *([to] if to else [])]
        if not self.feeds:
            raise FeedError("there is no default destination; give one, such as --to 127.0.0.1:31001")
        if len(self.feeds) > MAX_FEEDS:
            raise FeedError(f"got {len(self.feeds)} destinations; give {MAX_FEEDS} at most")
        self.mapped = {(int(group.address), group.port): route for route, group in enumerate(maps)}
        self._unmapped: Line | None = None

    def route_of(self, ip: int, port: int) -> int | None:
        if (ip, port) in self.mapped:
            return self.mapped[ip, port]
        if len(self.feeds) == len(self.mapped):
            return None
        group = Line(IPv4Address(ip), port)
        if self._unmapped:
            raise FeedError(
                f"the input has GMD for both {self._unmapped} and {group}, and merging them would mix up "
                f"their SeqNo; give each a destination with --map, such as --map {group}=127.0.0.1:31002, "
                "or use --map without --to to send only some"
            )
        self._unmapped = group
        return len(self.mapped)


def replay(
    open_reader: OpenReader,
    to: Feed | None,
    *,
    maps: Mapping[Line, Feed] | None = None,
    pace: Pace | None = None,
    impairment: Impairment | None = None,
    loops: int = 1,
    ttl: int = DEFAULT_TTL,
    offload: bool = True,
    follower: Callable[[Playlist, Sender], None] | None = None,
) -> ReplayReport:
    """Send the GMD flows of `open_reader()`, which is called once for each loop.

    Ctrl-C ends it early, with `interrupted` set in the report. `follower` is called once all is ready, and
    sending starts when it returns.
    """
    pace, impairment, routes = pace or Pace(), impairment or Impairment(), _Routes(to, maps or {})
    lines = list(dict.fromkeys(line for feed in routes.feeds for line in feed))
    with ExitStack() as stack:
        outlets = [stack.enter_context(open_outlet(line, ttl)) for line in lines]
        playlist = Playlist(
            stack.enter_context(closing(_passes(open_reader, loops))),
            loops > 1,
            routes.mapped,
            routes.route_of,
            pace.speed,
            # A follower needs deadlines that tell the datagrams apart, and a nanosecond each delays none.
            1e9 if follower and pace.speed == TOP_SPEED else pace.rate or 0,
            math.inf if pace.max_idle is None else pace.max_idle * 1e9,
        )
        # From here on a datagram's port is a number: first its route's, then its socket's.
        fan_out = [
            (route, (0, lines.index(line))) for route, feed in enumerate(routes.feeds) for line in feed
        ]
        impaired = ImpairedReader(
            playlist, impairment.loss, impairment.duplicate, impairment.reorder, impairment.seed, fan_out
        )
        sender = Sender([(outlet.fileno(), offload and can_segment(outlet)) for outlet in outlets])
        if follower:
            follower(playlist, sender)
        interrupted = _send(sender, impaired, lines)
        for line, outlet in zip(lines, outlets, strict=True):
            if was_refused(outlet):
                warn(f"nothing was listening on {line} for some or all of the replay")
    if playlist.is_empty and not interrupted:
        raise FeedError(
            f"nothing to send: found {playlist.unrelated:,} UDP datagrams that are not GMD and "
            f'{playlist.unrouted:,} of groups with no --map; see "fpgafeed inspect", and check any time range'
        )
    return _report(sender, impaired, playlist, pace, interrupted)


def _passes(open_reader: OpenReader, loops: int) -> Generator[DatagramReader, None, None]:
    for _ in range(loops):
        with open_reader() as reader:
            yield reader


def _send(sender: Sender, reader: DatagramReader, lines: list[Line]) -> bool:
    """Send everything, and say whether Ctrl-C cut it short."""
    try:
        sender.send(reader)
        if sender.error:
            raise cannot_send(lines[sender.error_socket], sender.error)
    except KeyboardInterrupt:
        return True
    except FeedError as error:
        if sender.datagrams:
            raise FeedError(
                f"{error} (stopped after sending {counted(sender.datagrams, 'datagram')})"
            ) from None
        raise
    return False


def _report(
    sender: Sender, impaired: ImpairedReader, playlist: Playlist, pace: Pace, interrupted: bool
) -> ReplayReport:
    seconds = sender.elapsed_ns / 1e9
    lateness = {name: sender.lateness_ns.percentile(percent) for name, percent in PERCENTILES.items()}
    dropped, duplicated, reordered = (
        impaired.counts_after(sender.datagrams)
        if interrupted
        else (impaired.dropped, impaired.duplicated, impaired.reordered)
    )
    return ReplayReport(
        datagrams=sender.datagrams,
        bytes=sender.payload_bytes,
        seconds=seconds,
        rate=sender.datagrams / seconds if seconds else 0.0,
        lateness_ns=lateness if sender.datagrams and pace.speed != TOP_SPEED else None,
        dropped=dropped,
        duplicated=duplicated,
        reordered=reordered,
        skipped_not_gmd=playlist.unrelated,
        skipped_unmapped=playlist.unrouted,
        full_buffer_waits=sender.full_buffer_waits,
        interrupted=interrupted,
    )
