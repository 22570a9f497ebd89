"""The demo's other processes: a real handler, and a sender that drops a few packets."""

import socket
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

from fpgafeed.api.subscribe import subscribe
from fpgafeed.errors import FeedError
from fpgafeed.formats.capture.writer import write_capture
from fpgafeed.pipeline.source import Source
from fpgafeed.tools.simulate import simulate

SYMBOLS = 40
TICKS = 60_000
RATE = 20_000
LOSS = 0.00005
SEED = 1


@dataclass(frozen=True)
class Demo:
    """The running processes, and our subscription to the handler."""

    feed: str
    url: str
    source: Source
    sender: subprocess.Popen[str]
    handler: subprocess.Popen[str]

    def wind_down(self) -> None:
        """Once the day is sent, stop the handler, which then delivers the rest and says so."""
        for process in (self.sender, self.handler):
            if process.poll():
                raise FeedError(f"the demo failed: {process.communicate()[1].strip()}")
        if self.sender.returncode == 0:
            self.handler.terminate()


@contextmanager
def start_demo() -> Iterator[Demo]:
    """Simulate a day and start sending it. The processes end with the block."""
    with ExitStack() as cleanup:
        folder = Path(cleanup.enter_context(tempfile.TemporaryDirectory(prefix="fpgafeed-")))
        feed, url = f"127.0.0.1:{_free_port()}", f"ipc://@{folder.name}"
        handler = _start(cleanup, "run", "--listen", feed, "--publish", url, "--types", "tick,depth,book")
        write_capture(simulate(symbols=SYMBOLS, ticks=TICKS, seed=SEED), folder / "day.pcap")
        source = cleanup.enter_context(subscribe(url))
        impairment = ("--loss", LOSS, "--seed", SEED)
        sender = _start(
            cleanup, "replay", folder / "day.pcap", "--to", feed, "--rate", RATE, *impairment, "--json"
        )
        yield Demo(feed, url, source, sender, handler)


def _free_port() -> int:
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


def _start(cleanup: ExitStack, *arguments: object) -> subprocess.Popen[str]:
    command = [sys.executable, "-m", "fpgafeed", *map(str, arguments)]
    process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
    cleanup.enter_context(process)
    cleanup.callback(process.kill)
    return process
