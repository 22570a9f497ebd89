"""Both ends of a NATS JetStream stream. It may import what `transports` may.

Call `require_client` before importing a module that uses nats-py.
"""

from importlib.util import find_spec

from fpgafeed.errors import FeedError


def is_nats(url: object) -> bool:
    """Whether it has that scheme, in any case."""
    return isinstance(url, str) and url.lower().startswith("nats://")


def shown(url: str) -> str:
    """Any URL, without the credentials that a NATS one may hold."""
    from fpgafeed.transports.nats.url import parse_stream_url

    return str(parse_stream_url(url)) if is_nats(url) else url


def require_client() -> None:
    """Raise, with the command that installs it, unless nats-py is here."""
    if find_spec("nats") is None:
        raise FeedError('nats:// needs the extra "nats"; install it with: pip install "nats-py[nkeys]"')
