"""A pipeline fed by stored datagrams."""

from collections.abc import Mapping
from ipaddress import IPv4Address

from _fpgafeed.base import DatagramReader
from _fpgafeed.capture import Scanner
from _fpgafeed.deliver import Collector
from _fpgafeed.pipeline import Pipeline
from fpgafeed.catalog.types import DTYPES
from fpgafeed.errors import FeedError, warn
from fpgafeed.network.feeds import MAX_FEEDS, parse_feed
from fpgafeed.network.line import Feed, Line
from fpgafeed.pipeline.assembly import Selection, add_feed, build_pipeline
from fpgafeed.pipeline.settings import Settings

PREVIEW_DATAGRAMS = 20_000

Scopes = Mapping[Feed, str]
Route = tuple[int, int, int]  # address, port and source


def build_scanner(
    reader: DatagramReader,
    pipeline: Pipeline,
    feeds: list[Feed] | None,
    settings: Settings,
    scopes: Scopes,
    labels: Mapping[Line, int] | None = None,
    *,
    discovers: bool = False,
) -> Scanner:
    """With no `feeds`, each destination that GMD is sent to becomes one; `discovers` adds those to `feeds`.

    A line in `labels` takes the datagrams that the reader labels so, and no others.
    """
    feed_count = 0

    def add(feed: Feed) -> list[tuple[Route, int]]:
        nonlocal feed_count
        feed_count += 1
        if feed_count > MAX_FEEDS:
            raise FeedError(f"GMD is sent to more than {MAX_FEEDS} destinations here; name the feeds to read")
        first_line = add_feed(pipeline, feed, settings, scopes.get(feed, "topic"))
        return [(_route(line, labels or {}), first_line + side) for side, line in enumerate(feed)]

    def connect(*added: Feed) -> None:
        routes = [route for feed in added for route in add(feed)]
        # The first route that matches wins, so those with wildcards go last.
        for route, line_id in sorted(routes, key=lambda pair: pair[0].count(0)):
            scanner.add_route(*route, line_id)

    if feeds is None or discovers:
        expected = [(int(line.address), line.port) for feed in scopes for line in feed]
        scanner = Scanner(
            reader, pipeline, lambda ip, port: connect((Line(IPv4Address(ip), port),)), expected
        )
    else:
        scanner = Scanner(reader, pipeline)
    connect(*feeds or ())
    return scanner


def distinguishable(feeds: list[Feed], labels: Mapping[Line, int]) -> list[Feed]:
    """`feeds` without the B lines that a capture cannot tell from their A lines."""
    kept: list[Feed] = []
    owners: dict[Route, Line] = {}
    for feed in feeds:
        if len(feed) == 2 and _route(feed[0], labels) == _route(feed[1], labels):
            warn(
                f"this capture does not tell {feed[0]} from {feed[1]}, so both are read as line A, "
                "and second copies count as its duplicates"
            )
            feed = feed[:1]
        for line in feed:
            if (owner := owners.setdefault(_route(line, labels), line)) != line:
                raise FeedError(
                    f"this capture does not tell {owner} from {line}; name only one, "
                    "or join them with a comma if they are the A and B lines of one feed"
                )
        kept.append(feed)
    return kept


def _route(line: Line, labels: Mapping[Line, int]) -> Route:
    return (labels[line], 0, 0) if line in labels else line.route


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
