"""Listens briefly, and says what came on each line."""

import time
import warnings
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import dataclass, field
from typing import Any

from fpgafeed.api.listen import listen
from fpgafeed.errors import FeedError
from fpgafeed.live.reception import Reception
from fpgafeed.network.interfaces import arrival_interface
from fpgafeed.network.line import Line
from fpgafeed.network.sockets import PORT_IN_USE, open_sockets
from fpgafeed.text import counted
from fpgafeed.tools.doctor.diagnosis import Finding, command
from fpgafeed.tools.doctor.host import can_open_rings

POLL_S = 0.1


@dataclass
class Arrivals:
    """What came on each line, or why it could not be opened."""

    seconds: float
    counts: dict[Line, dict[str, Any]] = field(default_factory=dict)
    records: Counter[str] = field(default_factory=Counter)
    refusals: dict[Line, str] = field(default_factory=dict)

    @property
    def heard(self) -> set[Line]:
        return {line for line, counts in self.counts.items() if counts["datagrams"]}

    def findings(self) -> Iterator[Finding]:
        for line, refusal in self.refusals.items():
            if refusal.endswith(PORT_IN_USE):
                detail = f"{line} is held by another program, perhaps the handler, so it was left alone"
                yield Finding("arrivals", "warning", detail, command("ss", "-uanp", f"sport = :{line.port}"))
            else:
                yield Finding("arrivals", "fault", refusal, _watching(line))
        for line, counts in self.counts.items():
            detail = f"{line}: {counted(counts['datagrams'], 'datagram')} in {self.seconds:g} s"
            if not counts["datagrams"]:
                advice = "if the feed is sending, see whether they reach the card"
                yield Finding("arrivals", "fault", f"{detail}; {advice}", _watching(line))
            elif counts["malformed"]:
                advice = f"{counts['malformed']:,} malformed; check the address, and inspect a capture"
                yield Finding("arrivals", "fault", f"{detail}, {advice}", _watching(line, "-X"))
            else:
                yield Finding("arrivals", "ok", detail)
        if self.records:
            yield Finding(
                "arrivals", "ok", ", ".join(f"{n:,} {name}" for name, n in self.records.most_common())
            )


def listen_briefly(feeds: list[tuple[Line, ...]], reception: Reception, seconds: float) -> Arrivals:
    """Receive on the lines that are free."""
    arrivals = Arrivals(seconds)
    with warnings.catch_warnings(action="ignore"):  # the other checks report on the buffer
        for line in (line for feed in feeds for line in feed):
            # A group's datagrams go to every listener. A unicast port is never shared, so binding it fails.
            try:
                with ExitStack() as cleanup:
                    open_sockets([line], reception.buffer_mib, cleanup)
            except FeedError as error:
                arrivals.refusals[line] = str(error)
        free = [kept for feed in feeds if (kept := [line for line in feed if line not in arrivals.refusals])]
        if not free:
            return arrivals
        backend = reception.backend if can_open_rings() else "socket"
        texts = [",".join(map(str, feed)) for feed in free]
        source = listen(texts, backend=backend, buffer_mib=reception.buffer_mib)
    with source:
        end_s = time.monotonic() + seconds
        while (left_s := end_s - time.monotonic()) > 0:
            if (batch := source.poll(min(left_s, POLL_S))) is not None and batch.type != "event":
                arrivals.records[batch.type] += len(batch.records)
        for lines, feed in zip(free, source.stats()["feeds"], strict=True):
            arrivals.counts |= zip(lines, feed["lines"], strict=True)
    return arrivals


def _watching(line: Line, *flags: str) -> str:
    host = "" if line.address.is_unspecified else f" and dst host {line.address}"
    card = arrival_interface(line) or "any"
    return command("tcpdump", "-n", *flags, "-c", 10, "-i", card, f"udp dst port {line.port}{host}")
