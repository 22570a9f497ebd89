"""The table of live protocols. A feed is GMD's datagrams, unless it is the URL of one of these."""

import re
from collections.abc import Iterable

from fpgafeed.errors import FeedError
from fpgafeed.network.feeds import parse_all, parse_feed
from fpgafeed.network.line import Feed
from fpgafeed.protocols.interface import Client, ServerFeed
from fpgafeed.protocols.mdl.client.protocol import MDL

PROTOCOLS = {protocol.scheme: protocol for protocol in (MDL,)}

MAX_SERVERS = 16
_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_-]{0,63}")

LiveFeed = Feed | ServerFeed


def client_of(server: ServerFeed) -> Client:
    """What talks to such a server."""
    return PROTOCOLS[server.scheme].client()


def parse_server(text: str) -> ServerFeed | None:
    """None unless it has the scheme of one of `PROTOCOLS`."""
    return next((p.parse(text) for p in PROTOCOLS.values() if f"{p.scheme}://" in text.lower()), None)


def parse_live_feed(text: str) -> LiveFeed:
    """A server's URL, or one or two lines."""
    return parse_server(text) or parse_feed(text)


def parse_live_feeds(texts: str | Iterable[str]) -> list[LiveFeed]:
    """One feed or several, of any protocol."""
    feeds = parse_all(texts, parse_live_feed)
    if len(servers := server_feeds(feeds)) > MAX_SERVERS:
        raise FeedError(f"got {len(servers)} {servers[0].scheme.upper()} feeds; give {MAX_SERVERS} at most")
    return feeds


def datagram_feeds(feeds: Iterable[LiveFeed]) -> list[Feed]:
    """Those that come on sockets or rings."""
    return [feed for feed in feeds if isinstance(feed, tuple)]


def server_feeds(feeds: Iterable[LiveFeed]) -> list[ServerFeed]:
    """Those that a client connects to."""
    return [feed for feed in feeds if not isinstance(feed, tuple)]


def feed_text(feed: LiveFeed) -> str:
    """The inverse of `parse_live_feed`."""
    return ",".join(map(str, feed)) if isinstance(feed, tuple) else str(feed)


def parse_named_feeds(texts: Iterable[str]) -> dict[str, LiveFeed]:
    """Each is `[NAME=]FEED`. A feed without a name goes by its text."""
    pairs = [_split_name(text) for text in texts]
    named: dict[str, LiveFeed] = {}
    for (name, _), feed in zip(pairs, parse_live_feeds(text for _, text in pairs), strict=True):
        if name in named:
            raise FeedError(f"two feeds are named {name!r}; give each its own name")
        named[name or feed_text(feed)] = feed
    return named


def _split_name(text: str) -> tuple[str | None, str]:
    name, equals, feed = text.partition("=")
    if not equals or ":" in name:  # an interface's name may hold "="
        return None, text
    return check_name(name.strip()), feed


def check_name(name: str) -> str:
    """Raise unless it will do in a log line, a metric label and a config key."""
    if not _NAME.fullmatch(name):
        raise FeedError(
            f"bad feed name {name!r}: write a letter, then up to 63 letters, digits, '_' or '-', "
            "such as szse_ticks"
        )
    return name
