"""Feed names: `[SOURCE@]ADDRESS:PORT[@INTERFACE]`, two joined by a comma for A and B lines."""

import re
from collections.abc import Callable, Iterable
from ipaddress import AddressValueError, IPv4Address
from typing import TypeVar

from fpgafeed.errors import FeedError
from fpgafeed.network.line import Feed, Line

MAX_FEEDS = 256

_LINE = re.compile(
    r"(?:(?P<source>[^@:]+)@)?(?P<address>[^@:]+):(?P<port>[0-9]{1,9})(?:@(?P<interface>\S+))?"
)


_Parsed = TypeVar("_Parsed")


def parse_line(text: str) -> Line:
    """From `[SOURCE@]ADDRESS:PORT[@INTERFACE]`."""
    if url := re.search(r"[A-Za-z]+://", text):  # the rest may hold a secret
        raise FeedError(
            f"bad feed {url[0]}...: a URL has no datagrams, so it does not fit here; write ADDRESS:PORT"
        )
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
    """One line, or the A and B lines joined by a comma."""
    lines = tuple(parse_line(part) for part in text.split(","))
    if len(lines) > 2:
        raise FeedError(
            f"bad feed {text!r}: a comma joins the A and B lines of one feed, so there can be two at most; "
            "give other feeds separately"
        )
    return lines


def parse_feeds(texts: str | Iterable[str]) -> list[Feed]:
    """One feed of datagrams or several."""
    return parse_all(texts, parse_feed)


def parse_all(texts: str | Iterable[str], parse: Callable[[str], _Parsed]) -> list[_Parsed]:
    """Parse each, and refuse too many, or a line that is named twice."""
    listed = list(texts) if isinstance(texts, Iterable) and not isinstance(texts, str) else [texts]
    if not all(isinstance(text, str) for text in listed):
        raise FeedError(f'bad feed {texts!r}: give text such as "239.255.0.1:31001@eth1", or a list of those')
    feeds = [parse(text) for text in listed]
    if not 0 < len(feeds) <= MAX_FEEDS:
        raise FeedError(f"got {len(feeds)} feeds; give from 1 to {MAX_FEEDS}")
    seen = set()
    for line in (line for feed in feeds for line in (feed if isinstance(feed, tuple) else [feed])):
        if line in seen:
            raise FeedError(f"{line} is named twice; name each line once")
        seen.add(line)
    return feeds


def _parse_address(address: str, feed: str) -> IPv4Address:
    try:
        return IPv4Address("127.0.0.1" if address == "localhost" else address)
    except AddressValueError:
        raise FeedError(
            f"bad feed {feed!r}: {address!r} is not an IPv4 address such as 239.255.0.1"
        ) from None
