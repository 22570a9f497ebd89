"""The demo's stream, told as it comes: a line for each second, and a sentence at each turn."""

import textwrap
import time
from collections import Counter

import click
import numpy as np

from _fpgafeed.deliver import Batch
from fpgafeed.catalog.types import DTYPES
from fpgafeed.market.clocks import DAY_NS, SECOND_NS, Int64s
from fpgafeed.market.dates import midnight_ns
from fpgafeed.records.event import Flag
from fpgafeed.records.layout import Records
from fpgafeed.text import counted
from fpgafeed.tools.demo.scenario import OPEN_NS, Scenario

_WIDTH, _LABEL_WIDTH, _BAR_WIDTH = 100, 11, 25
_TURNS = {
    "open": ("cyan", "09:30:00, and the burst begins, at its real pace."),
    "loss": (
        "red",
        "The handler finds ticks missing from the exchange's numbering. They could be any stock's, so it "
        "flags every book on their channels as untrusted, and carries on.",
    ),
    "proof": (
        "yellow",
        "The exchange's snapshots come every 3 s. A book that agrees with one is trusted again. The "
        "others stay flagged.",
    ),
    "repair": (
        "green",
        "The backup brings lost ticks. Each book that lacked one is rebuilt, as if it had come in its "
        "turn. We wait for the rest of the backup, and then check the books.",
    ),
    "kernel": (
        "magenta",
        "This was not planned: the kernel dropped datagrams, as the socket's buffer was full. They are "
        "handled like any other loss.",
    ),
}


def say(text: str, label: str = "", *, colour: str | None = None, bold: bool = False) -> None:
    """Print a paragraph, which may hang from a label."""
    head = label and label.ljust(_LABEL_WIDTH)
    lines = textwrap.fill(text.strip(), _WIDTH, initial_indent=head, subsequent_indent=" " * len(head))
    click.secho("\n" * text.startswith("\n") + lines, fg=colour, bold=bold)


class Story:
    """Knows only what any subscriber would: ticks, book rows and events."""

    def __init__(self, scenario: Scenario) -> None:
        self.flagged: set[bytes] = set()
        self._scenario = scenario
        self._second_ns = round(SECOND_NS / scenario.speed)
        self._rows = bytearray()
        self._told: set[str] = set()
        self._lost: Counter[bytes] = Counter()  # by layer
        self._ticks = self._filled = 0
        self._opened_ns = 0  # by our clock
        self._seconds_shown = self._trusted_shown = 0
        self._delays: dict[int, list[Int64s]] = {}  # by the second in which the ticks came

    @property
    def missed(self) -> int:
        """Records that the handler published, and this process was too slow for."""
        return self._lost[b"consumer"]

    def take(self, batch: Batch | None) -> None:
        """Give None when there is no batch, so that the clock goes on."""
        now_ns = time.time_ns()
        if batch is not None:
            if batch.type == "tick":
                self._take_ticks(batch.records, now_ns)
            elif batch.type == "book":
                self._rows += batch.records.data
            else:
                for event in batch.records:
                    self._take_event(event)
        while self._opened_ns and now_ns > self._opened_ns + (self._seconds_shown + 1) * self._second_ns:
            self._show_second()

    def book_rows(self) -> Records:
        """All that came, in order."""
        return np.frombuffer(self._rows, DTYPES["book"])

    def sum_up(self, dropped: int) -> None:
        """`dropped` is how many datagrams were left out on purpose."""
        self._show_second()
        say("\nWhat this run measured", bold=True)
        say(f"{self._ticks:,} ticks and {len(self.book_rows()):,} book rows reached Python.", "records")
        if first := self._delays.get(0):
            median, p99 = np.percentile(np.concatenate(first), [50, 99]) / 1000
            say(
                f"From the kernel to numpy in the first second: median {median:,.0f} us, 99th percentile "
                f"{p99:,.0f} us. The sender, the handler and this process shared the machine.",
                "delay",
            )
        say(
            f"We cut {counted(dropped, 'datagram')}, and the kernel dropped {self._lost[b'socket']:,}. The "
            f"handler reported {self._lost[b'feed']:,} messages lost, and took {self._filled:,} ticks from "
            "the backup.",
            "loss",
        )
        if self._lost[b"socket"]:
            say(
                "The kernel counts a joined run of datagrams as one drop. `fpgafeed doctor` says how to "
                "enlarge the buffer (net.core.rmem_max).",
                "kernel",
            )
        if self.missed:
            say(f"This process fell behind, and missed {self.missed:,} records of the handler's.", "behind")

    def _take_ticks(self, ticks: Records, now_ns: int) -> None:
        if not self._ticks:
            say(f"\nThe opening auction fills the books, sped up to take {self._scenario.auction_s} s.")
        self._ticks += len(ticks)
        if (is_filled := ticks["flags"] & Flag.FILLED != 0).any():
            self._filled += int(is_filled.sum())
            self._tell("repair")
        received = ticks["ts_recv"][~is_filled]
        if not self._opened_ns:
            is_open = (ticks["ts_event"][~is_filled] - midnight_ns(20000101)) % DAY_NS >= OPEN_NS
            if not len(received := received[is_open]):
                return
            self._opened_ns = int(received[0])
            self._tell("open")
            click.secho(f"{'until':8} {'ticks':>9} {'median delay':>14}   books trusted", bold=True)
        if len(received):
            self._delays.setdefault(self._seconds_shown, []).append(now_ns - received)

    def _take_event(self, event: np.void) -> None:
        kind, layer = event["kind"], event["layer"]
        if kind in (b"gap", b"late_join"):
            self._lost[layer] += int(event["count"])
            if layer == b"socket":
                self._tell("kernel")
        elif kind == b"untrusted":
            self.flagged.add(event["counter"])
            self._tell("loss")
        elif kind == b"trusted":
            self.flagged.discard(event["counter"])
            if b"snapshot" in event["detail"]:
                self._tell("proof")

    def _tell(self, turn: str) -> None:
        if turn not in self._told:
            self._told.add(turn)
            colour, text = _TURNS[turn]
            say(text, turn.upper(), colour=colour)

    def _show_second(self) -> None:
        delays = np.concatenate(self._delays.get(self._seconds_shown, [np.empty(0, np.int64)]))
        self._seconds_shown += 1
        delay = f"{np.median(delays) / 1000:,.0f} us" if len(delays) else ""
        books = self._scenario.symbols
        trusted = books - len(self.flagged)
        if not len(delays) and trusted == self._trusted_shown:
            return
        self._trusted_shown = trusted
        full = _BAR_WIDTH * trusted // books
        bar = click.style("#" * full, fg="green") + click.style("." * (_BAR_WIDTH - full), fg="red")
        clock = "09:{}:{:02}".format(*divmod(30 * 60 + self._seconds_shown, 60))
        click.echo(f"{clock} {len(delays):>9,} {delay:>14}   {bar} {trusted} of {books}")
