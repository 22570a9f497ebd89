"""Feed names: `[SOURCE@]ADDRESS:PORT[@INTERFACE]`, two joined by a comma for A and B lines, or `mdl://`."""

import re
from collections.abc import Callable, Iterable
from ipaddress import AddressValueError, IPv4Address
from typing import TypeVar

from fpgafeed.errors import FeedError
from fpgafeed.network.line import Feed, Line
from fpgafeed.protocols.mdl.client.url import MdlFeed, is_mdl, parse_mdl_feed

MAX_FEEDS = 256
MAX_MDL_FEEDS = 16

_NAME = re.compile(r"[A-Za-z][A-Za-z0-9_-]{0,63}")
_LINE = re.compile(
    r"(?:(?P<source>[^@:]+)@)?(?P<address>[^@:]+):(?P<port>[0-9]{1,9})(?:@(?P<interface>\S+))?"
)


LiveFeed = Feed | MdlFeed
_Parsed = TypeVar("_Parsed", bound=LiveFeed)


def parse_line(text: str) -> Line:
    if is_mdl(text):
        raise FeedError("an mdl:// feed has no datagrams, so it does not fit here; write ADDRESS:PORT")
    match = _LINE.fullmatch(text.strip())
    if not match:
        raise FeedError(f"bad feed {text!r}: write ADDRESS:PORT[@INTERFACE], such as 239.255.0.1:31001@eth1")
    port = int(match["port"])
    if not 0 < port < 65536:
        raise FeedError(f"bad feed {text!r}: the port must be from 1 to 65535")
    address = _parse_address(match["address"], text)
    source = _parse_address(match["source"], text) if match["source"] else None
    if source and not address.is_multicast:
        raise FeedError(f"bad feed {text!r}: SOURCE@ goes with a multicast group; remove it")
    return Line(address, port, match["interface"], source)


def parse_feed(text: str) -> Feed:
    lines = tuple(parse_line(part) for part in text.split(","))
    if len(lines) > 2:
        raise FeedError(
            f"bad feed {text!r}: a comma joins the A and B lines of one feed, so there can be two at most; "
            "give other feeds separately"
        )
    return lines


def parse_live_feed(text: str) -> LiveFeed:
    return parse_mdl_feed(text) if is_mdl(text) else parse_feed(text)


def parse_feeds(texts: str | Iterable[str]) -> list[Feed]:
    return _parse_all(texts, parse_feed)


def parse_live_feeds(texts: str | Iterable[str]) -> list[LiveFeed]:
    feeds = _parse_all(texts, parse_live_feed)
    if (count := len(mdl_feeds(feeds))) > MAX_MDL_FEEDS:
        raise FeedError(f"got {count} MDL feeds; give {MAX_MDL_FEEDS} at most")
    return feeds


def datagram_feeds(feeds: Iterable[LiveFeed]) -> list[Feed]:
    return [feed for feed in feeds if not isinstance(feed, MdlFeed)]


def mdl_feeds(feeds: Iterable[LiveFeed]) -> list[MdlFeed]:
    return [feed for feed in feeds if isinstance(feed, MdlFeed)]


def _parse_all(texts: str | Iterable[str], parse: Callable[[str], _Parsed]) -> list[_Parsed]:
    listed = list(texts) if isinstance(texts, Iterable) and not isinstance(texts, str) else [texts]
    if not all(isinstance(text, str) for text in listed):
        raise FeedError(f'bad feed {texts!r}: give text such as "239.255.0.1:31001@eth1", or a list of those')
    feeds = [parse(text) for text in listed]
    if not 0 < len(feeds) <= MAX_FEEDS:
        raise FeedError(f"got {len(feeds)} feeds; give from 1 to {MAX_FEEDS}")
    seen: set[Line | MdlFeed] = set()
    lines: list[Line | MdlFeed] = [line for feed in datagram_feeds(feeds) for line in feed]
    for line in lines + mdl_feeds(feeds):
        if line in seen:
            raise FeedError(f"{line} is named twice; name each line once")
        seen.add(line)
    return feeds


def parse_named_feeds(texts: Iterable[str]) -> dict[str, LiveFeed]:
    """Each is `[NAME=]FEED`. A feed without a name goes by its text."""
    pairs = [split_name(text) for text in texts]
    named: dict[str, LiveFeed] = {}
    for (name, _), feed in zip(pairs, parse_live_feeds(text for _, text in pairs), strict=True):
        if name in named:
            raise FeedError(f"two feeds are named {name!r}; give each its own name")
        named[name or feed_text(feed)] = feed
    return named


def split_name(text: str) -> tuple[str | None, str]:
    name, equals, feed = text.partition("=")
    if not equals or ":" in name:  # an interface's name may hold "="
        return None, text
    return check_name(name.strip()), feed


def check_name(name: str) -> str:
    if not _NAME.fullmatch(name):
        raise FeedError(
            f"bad feed name {name!r}: write a letter, then up to 63 letters, digits, '_' or '-', "
            "such as szse_ticks"
        )
    return name


def feed_text(feed: LiveFeed) -> str:
    return str(feed) if isinstance(feed, MdlFeed) else ",".join(map(str, feed))


def _parse_address(address: str, feed: str) -> IPv4Address:
    try:
        return IPv4Address("127.0.0.1" if address == "localhost" else address)
    except AddressValueError:
        raise FeedError(
            f"bad feed {feed!r}: {address!r} is not an IPv4 address such as 239.255.0.1"
        ) from None
