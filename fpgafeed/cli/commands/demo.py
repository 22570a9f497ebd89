import json
import time
from contextlib import suppress

import click
import numpy as np

from _fpgafeed.deliver import Batch
from fpgafeed.cli.render import event_line, record_line
from fpgafeed.records.layout import Records
from fpgafeed.records.ticks import MICRO
from fpgafeed.tools.demo import SYMBOLS, Demo, start_demo

SHOW_EVERY_S = 0.15
SHOWN_TYPES = ("depth", "tick", "book")
LADDER_EVERY = 4  # of the books shown
LADDER_LEVELS = 5


class _Sampler:
    """Prints a sample of the stream, and measures all of it."""

    def __init__(self) -> None:
        self.arrivals: list[tuple[int, Records]] = []
        self.lost = 0
        self.untrusted: set[bytes] = set()
        self.stopped = False
        self._shown = 0
        self._show_at = 0.0

    def take(self, batch: Batch) -> None:
        if batch.type == "event":
            for event in batch.records:
                self._alarm(event)
            return
        if batch.type != "book":  # each row repeats a tick's arrival
            self.arrivals.append((time.time_ns(), batch.records))
        if batch.type == SHOWN_TYPES[self._shown % len(SHOWN_TYPES)] and time.monotonic() > self._show_at:
            self._show(batch.type, batch.records[-1])

    def _show(self, name: str, record: np.void) -> None:
        if record["action" if name == "tick" else "phase"] != b"T":  # trades, and continuous trading
            return
        click.echo(record_line(name, record))
        if name == "book" and self._shown // len(SHOWN_TYPES) % LADDER_EVERY == 0:
            for rank in range(LADDER_LEVELS):
                bid = f"{record['bid_qty'][rank]:>9,} {record['bid_px'][rank] / MICRO:7.2f}"
                ask = f"{record['ask_px'][rank] / MICRO:<7.2f} {record['ask_qty'][rank]:,}"
                click.echo(f"{'':28}{click.style(bid, fg='green')} | {click.style(ask, fg='yellow')}")
        self._shown += 1
        self._show_at = time.monotonic() + SHOW_EVERY_S

    def _alarm(self, event: np.void) -> None:
        if event["kind"] == b"stopped":
            self.stopped = True
        elif event["kind"] == b"untrusted":
            self.untrusted.add(event["counter"])
        else:
            self.lost += int(event["count"]) * ((event["kind"], event["layer"]) == (b"gap", b"feed"))
            click.secho(event_line(event), fg="red", bold=True)

    def summarise(self) -> None:
        latency_us = np.concatenate([now - records["ts_recv"] for now, records in self.arrivals]) / 1000
        seconds = max(self.arrivals[-1][0] - self.arrivals[0][0], 1) / 1e9
        median, p90, p99 = np.percentile(latency_us, [50, 90, 99])
        click.echo(
            f"\nrate      {len(latency_us):,} records in {seconds:.1f} s, {len(latency_us) / seconds:,.0f} a "
            "second (the sender's pace, not a limit)\n"
            f"latency   kernel to numpy in this process: median {median:,.0f} us, p90 {p90:,.0f} us, "
            f"p99 {p99:,.0f} us\n"
            "          (three busy processes share this machine, and records wait behind each hole)"
        )


@click.command()
def command() -> None:
    """Run the whole path on this machine, with a simulated market."""
    sampler = _Sampler()
    with start_demo() as demo, suppress(KeyboardInterrupt):
        click.secho(
            f"A simulated day of {SYMBOLS} symbols, with a few packets dropped on purpose:\n"
            f"sender -> UDP {demo.feed} -> handler -> ZeroMQ -> this process, which prints a sample\n",
            bold=True,
        )
        _watch(demo, sampler)
        sent = json.loads(demo.sender.communicate()[0])
        sampler.summarise()
        click.echo(f"loss      the sender dropped {sent['dropped']}; the gap alarms name {sampler.lost}")
        click.echo(f"books     {len(sampler.untrusted)} of {SYMBOLS} are flagged: their channels lost ticks")


def _watch(demo: Demo, sampler: _Sampler) -> None:
    while not sampler.stopped:
        if batch := demo.source.poll(0.1):
            sampler.take(batch)
        else:
            demo.wind_down()
