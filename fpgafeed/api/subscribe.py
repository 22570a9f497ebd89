"""`subscribe`: chooses the kind of subscription for a URL."""

import os

from fpgafeed.errors import FeedError
from fpgafeed.market.timerange import Time
from fpgafeed.pipeline.assembly import Names, Selection
from fpgafeed.pipeline.source import Source
from fpgafeed.transports.handler_subscription import HandlerSubscription
from fpgafeed.transports.nats import is_nats, require_client
from fpgafeed.transports.subscription import Joining, Subscription


def subscribe(
    url: str,
    *,
    types: Names = None,
    symbols: Names = None,
    start: Time | None = None,
    consumer: str | None = None,
    latest: bool = False,
    spin: bool = False,
    timeout: float | None = 10.0,
    server_key: str | os.PathLike[str] | None = None,
    client_key: str | os.PathLike[str] | None = None,
    ordered: bool = False,
    sync: bool = False,
) -> Source:
    """Receive from `shm://NAME`, `ipc:///PATH`, `tcp://HOST:PORT` or a relay's `nats://HOST:PORT/NAME`.

    Returns once nothing sent afterwards can be missed, or raises after `timeout` seconds without an answer.
    `latest` starts with each symbol's latest `depth` and `book`. `spin` busy-polls. `ordered` is as in
    `scan`.
    `server_key` and `client_key` are a tcp handler's public key file and our secret one.
    `start` is "first" or a time to replay from, before the live stream. It needs NATS, or a handler on this
    host, whose recording of today is read. On NATS a named `consumer` goes on where it left off.
    `sync` starts an ordered stream with an image of the handler's books, as `resting` records for
    `Books.update`, and goes on with every later tick, none twice. A new image comes by itself after a loss or
    a restart of the handler, and of one book when the handler trusts it again.
    """
    joining = Joining(start, consumer, latest, spin, timeout, server_key, client_key, ordered=ordered)
    selection = Selection.of(types, symbols)
    if sync:
        from fpgafeed.transports.images.subscription import SyncedSubscription

        return SyncedSubscription(url, selection, joining)
    if "resting" in (selection.types or ()):
        raise FeedError('resting comes only to those who ask for it; give types=["tick"] and sync=True')
    return join(url, selection, joining)


def join(url: str, selection: Selection, joining: Joining) -> Subscription:
    """As `subscribe`, from arguments that have been checked."""
    if is_nats(url):
        require_client()
        from fpgafeed.transports.nats.subscription import NatsSubscription

        return NatsSubscription(url, selection, joining)
    if joining.consumer is not None:
        raise FeedError(
            "consumer is for nats:// only, since a handler keeps nobody's place; "
            "leave it out, or subscribe to a `fpgafeed relay`"
        )
    if joining.start is not None:
        from fpgafeed.api.day_subscription import DaySubscription

        return DaySubscription(url, selection, joining)
    return HandlerSubscription(url, selection, joining)
