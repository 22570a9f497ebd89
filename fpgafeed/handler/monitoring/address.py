"""Where metrics are served."""

import re

from fpgafeed.errors import FeedError

STATUS_VERSION = 1

_ADDRESS = re.compile(r"(?P<host>[A-Za-z0-9._-]{0,253}|\[[0-9A-Fa-f:.]+\]):(?P<port>[0-9]{1,5})")


def parse_address(text: str) -> tuple[str, int]:
    """The host and port of HOST:PORT. With no host, it is this machine alone."""
    match = _ADDRESS.fullmatch(text)
    if not match or not 0 < int(match["port"]) < 65536:
        raise FeedError(f"bad metrics address {text!r}; write HOST:PORT, or :PORT for this machine alone")
    return match["host"].strip("[]") or "127.0.0.1", int(match["port"])
