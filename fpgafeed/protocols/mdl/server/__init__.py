"""Serves stored market data as an MDL server would, alone or beside the same data as datagrams.

So it alone of MDL may import GMD and the formats. Its caller opens the input.
"""

import threading
from collections.abc import Callable, Generator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from itertools import chain

from _fpgafeed.replay import Playlist, Sender
from fpgafeed.errors import FeedError, warn
from fpgafeed.network.pacing import TOP_SPEED, Pace, ReplayReport
from fpgafeed.protocols.mdl.client.subscriptions import KNOWN
from fpgafeed.protocols.mdl.client.url import MdlFeed
from fpgafeed.protocols.mdl.server.chunks import Chunk
from fpgafeed.protocols.mdl.server.clients import Clients
from fpgafeed.protocols.mdl.server.server import MdlReport, Server
from fpgafeed.protocols.mdl.server.timelines import FollowingTimeline, OwnTimeline

__all__ = ["MdlReport", "serve"]

LONGEST_LAG_MS = 60_000

# Given `replay`'s follower.
SendDatagrams = Callable[[Callable[[Playlist, Sender], None]], ReplayReport]


def serve(
    chunks: Generator[tuple[int, Chunk], None, None],
    address: MdlFeed,
    *,
    token: bytes = b"",
    pace: Pace | None = None,
    lag_ms: float = 0,
    send_datagrams: SendDatagrams | None = None,
    on_ready: Callable[[], None] = lambda: None,
) -> tuple[MdlReport, ReplayReport | None, bool]:
    """Wait for a client, then play. The last of the results says whether Ctrl-C cut it short."""
    if not 0 <= lag_ms <= LONGEST_LAG_MS:
        raise FeedError(f"--mdl-lag-ms is {lag_ms:g}; give a number from 0 to {LONGEST_LAG_MS:,}")
    if address.messages:
        raise FeedError("each client chooses its own messages, so leave ?messages= out of --to")
    pace, following, sent = pace or Pace(), FollowingTimeline(), None
    timeline = following if send_datagrams else OwnTimeline(pace.speed, pace.rate, pace.max_idle)
    with ExitStack() as cleanup:
        cleanup.enter_context(closing(chunks))
        # Bad input is reported before anyone is waited for.
        if (first := next(chunks, None)) is None:
            raise FeedError('nothing to serve: see "fpgafeed inspect", and check any time range')
        clients = cleanup.enter_context(closing(Clients(address, token, KNOWN)))
        if not token and not clients.is_local:
            warn(f"{address} is open to other machines, with no token")
        server = Server(clients, timeline, lag_ms, waits_for_clients=pace.speed == TOP_SPEED)
        reader = threading.Thread(target=server.read_ahead, args=(chain([first], chunks),))
        reader.start()
        cleanup.callback(reader.join)
        player = cleanup.enter_context(ThreadPoolExecutor(1))
        cleanup.callback(server.stop)
        playing = []

        def begin(playlist: Playlist | None = None, sender: Sender | None = None) -> None:
            if playlist and sender:
                following.follow(playlist, sender)
            on_ready()
            server.await_client()
            playing.append(player.submit(server.play))

        try:
            if send_datagrams:
                sent = send_datagrams(begin)
                following.release()
            else:
                begin()
            if not (interrupted := sent is not None and sent.interrupted):
                playing[0].result()
        except KeyboardInterrupt:
            interrupted = True
    return server.report(), sent, interrupted
