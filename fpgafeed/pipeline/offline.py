"""A pipeline fed by stored datagrams."""

from collections.abc import Mapping
from ipaddress import IPv4Address

from _fpgafeed.collector import Collector
from _fpgafeed.datagram import DatagramReader
from _fpgafeed.pipeline import Pipeline
from _fpgafeed.scanner import Scanner
from fpgafeed.errors import FeedError
from fpgafeed.pipeline.assembly import Selection, add_feed, build_pipeline
from fpgafeed.pipeline.settings import Settings
from fpgafeed.records.catalog import DTYPES
from fpgafeed.sources.feeds import MAX_FEEDS, Feed, Line, parse_feed

PREVIEW_DATAGRAMS = 20_000

Scopes = Mapping[Feed, str]


def build_scanner(
    reader: DatagramReader, pipeline: Pipeline, feeds: list[Feed] | None, settings: Settings, scopes: Scopes
) -> Scanner:
    """With no `feeds`, each destination that GMD is sent to becomes one."""
    feed_count = 0

    def add(feed: Feed) -> None:
        nonlocal feed_count
        feed_count += 1
        if feed_count > MAX_FEEDS:
            raise FeedError(f"GMD is sent to more than {MAX_FEEDS} destinations here; name the feeds to read")
        first_line = add_feed(pipeline, feed, settings, scopes.get(feed, "topic"))
        for side, line in enumerate(feed):
            scanner.add_route(int(line.address), line.port, int(line.source or 0), first_line + side)

    if feeds is None:
        expected = [(int(line.address), line.port) for feed in scopes for line in feed]
        scanner = Scanner(reader, pipeline, lambda ip, port: add((Line(IPv4Address(ip), port),)), expected)
    else:
        scanner = Scanner(reader, pipeline)
        for feed in feeds:
            add(feed)
    return scanner


def preview_scopes(reader: DatagramReader, feeds: list[Feed] | None) -> Scopes:
    """Read the start of a stream to learn its feeds, and what SeqNo counts on each."""
    pipeline = build_pipeline(Collector(DTYPES, ()), Selection(), Settings())
    scanner = build_scanner(reader, pipeline, feeds, Settings(), {})
    seen = 0
    try:
        while seen < PREVIEW_DATAGRAMS and (count := scanner.step(PREVIEW_DATAGRAMS - seen)):
            seen += count
    except FeedError:
        pass  # The real pass will meet the damage, after delivering what comes before it.
    return {parse_feed(feed["feed"]): feed["seq_scope"] for feed in pipeline.summary()["feeds"]}
