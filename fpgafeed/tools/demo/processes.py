"""The demo's other processes: a real handler, and a sender. They talk only on 127.0.0.1."""

import socket
import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

from _fpgafeed.deliver import Batch
from fpgafeed.api.subscribe import subscribe
from fpgafeed.errors import FeedError
from fpgafeed.pipeline.source import Source
from fpgafeed.text import printable
from fpgafeed.tools.demo.scenario import Scenario

_SHM_MIB = 30  # under half of a container's /dev/shm
_POLL_S = 0.05


@dataclass(frozen=True)
class _Child:
    """A process, and the file that takes all that it prints."""

    process: subprocess.Popen[bytes]
    log: Path

    def has_ended(self) -> bool:
        if status := self.process.poll():
            last_words = self.log.read_text(errors="replace").strip().rpartition("\n")[2]
            raise FeedError(f"the demo's {self.log.stem} ended with status {status}: {printable(last_words)}")
        return status == 0


@contextmanager
def play(scenario: Scenario, folder: Path) -> Iterator[Iterator[Batch | None]]:
    """What the handler publishes of the captures in `folder`, to the end; None whenever it is quiet."""
    feed = f"127.0.0.1:{_free_port(socket.SOCK_DGRAM)}"
    backup, url = f"mdl://127.0.0.1:{_free_port(socket.SOCK_STREAM)}", f"shm://{folder.name}"
    with ExitStack() as cleanup:
        receiving = ("--listen", feed, "--gro", "--backup", backup, "--silence-s", 0)
        publishing = ("--types", "tick,book", "--publish", url, "--shm-mib", _SHM_MIB)
        handler = _start(cleanup, folder / "handler.log", "fpgafeed", "run", *receiving, *publishing)
        try:
            source = cleanup.enter_context(subscribe(url))
        except FeedError:
            handler.has_ended()  # its own error says more
            raise
        pace = (scenario.speed, 1000 * scenario.backup_lag_s / scenario.speed)
        sender = _start(cleanup, folder / "sender.log", f"{__package__}.sender", folder, feed, backup, *pace)
        yield _batches(source, sender, handler)


def _batches(source: Source, sender: _Child, handler: _Child) -> Iterator[Batch | None]:
    is_stopping = False
    while True:
        yield (batch := source.poll(_POLL_S))
        if batch is None:
            if handler.has_ended():
                yield from iter(lambda: source.poll(0), None)
                return
            if sender.has_ended() and not is_stopping:
                handler.process.terminate()  # it delivers the rest first
                is_stopping = True


def _free_port(kind: socket.SocketKind) -> int:
    with socket.socket(socket.AF_INET, kind) as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


def _start(cleanup: ExitStack, log: Path, module: str, *arguments: object) -> _Child:
    with open(log, "wb") as file:
        command = [sys.executable, "-m", module, *map(str, arguments)]
        process = cleanup.enter_context(subprocess.Popen(command, stdout=file, stderr=file))
    cleanup.callback(process.terminate)  # a killed handler would leave its ring in /dev/shm
    return _Child(process, log)
