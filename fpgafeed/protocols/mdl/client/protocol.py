"""MDL as a `LiveProtocol`."""

from fpgafeed.protocols.interface import Client, LiveProtocol
from fpgafeed.protocols.mdl.client.url import MdlFeed, parse_mdl_feed


def _client() -> Client:
    from fpgafeed.protocols.mdl.client import feed  # loads the catalogue

    return feed


MDL = LiveProtocol(MdlFeed.scheme, parse_mdl_feed, _client)
