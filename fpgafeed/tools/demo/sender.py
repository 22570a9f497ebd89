"""The demo's sending process: `LOSSY` as datagrams, and `WHOLE` from an MDL server that lags behind them."""

import sys
from functools import partial
from pathlib import Path

from fpgafeed.api.scan import scan
from fpgafeed.formats.capture import open_capture
from fpgafeed.formats.capture.format import CAPTURE
from fpgafeed.live.protocols import parse_live_feed
from fpgafeed.network.feeds import parse_feed
from fpgafeed.network.pacing import Pace
from fpgafeed.protocols.mdl.client.url import MdlFeed
from fpgafeed.protocols.mdl.server import serve
from fpgafeed.protocols.mdl.server.inputs import read_chunks
from fpgafeed.tools.demo.scenario import LOSSY, WHOLE
from fpgafeed.tools.replay import replay


def _send(folder: str, feed: str, backup: str, speed: str, lag_ms: str) -> None:
    pace, address = Pace(float(speed)), parse_live_feed(backup)
    assert isinstance(address, MdlFeed)
    send = partial(replay, partial(open_capture, Path(folder, LOSSY)), parse_feed(feed), pace=pace)
    serve(
        read_chunks(partial(scan, Path(folder, WHOLE), ordered=False), CAPTURE),
        address,
        pace=pace,
        lag_ms=float(lag_ms),
        send_datagrams=lambda follower: send(follower=follower),
    )


if __name__ == "__main__":
    _send(*sys.argv[1:])
