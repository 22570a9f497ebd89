"""Draws the guide's pictures into docs/images, from the days that the guide simulates. Needs matplotlib."""

import subprocess
import sys
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.dates import DateFormatter

import fpgafeed as ff

IMAGES = Path(__file__).parent / "images"
BLUE, ORANGE = "#2a6fbb", "#d9662b"
STYLE = {
    "figure.figsize": (7.5, 2.8),
    "figure.constrained_layout.use": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.titlelocation": "left",
    "font.family": "sans-serif",
    "legend.frameon": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "fpgafeed",
}


def simulate(path: Path, options: str) -> Path:
    subprocess.run([sys.executable, "-m", "fpgafeed", "simulate", path, *options.split()], check=True)
    return path


def beijing(ts_ns: np.ndarray) -> np.ndarray:
    return np.asarray(ts_ns).astype("datetime64[ns]") + np.timedelta64(8, "h")


def save(axes: Axes, name: str, title: str, clock: str = "%H:%M") -> None:
    axes.set_title(title)
    axes.xaxis.set_major_formatter(DateFormatter(clock))
    plt.savefig(IMAGES / name, metadata={"Date": None}, dpi=110)
    plt.close()


def look_ahead(day: Path) -> None:
    _, axes = plt.subplots()
    for ordered, colour in (False, ORANGE), (True, BLUE):
        newest, times, minutes = 0, [], []
        for batch in ff.scan(day, types=["tick", "depth"], ordered=ordered):
            received = batch.records["ts_recv"]
            if batch.type == "tick":
                newest = received.max()
            elif batch.type == "depth":
                times.extend(received)
                minutes.extend((newest - received).clip(0) / 60e9)
        axes.plot(beijing(np.array(times)), minutes, color=colour, label=f"ordered={ordered}")
    axes.set(xlabel="when the snapshot arrived", ylabel="minutes")
    axes.legend()
    save(axes, "look-ahead.svg", "How far into its future a strategy has seen, at each snapshot")


def book(day: Path) -> None:
    morning = ff.read(day, types=["book", "tick"], symbols=["000001.SZ"], end="10:45")
    rows, ticks = (
        morning[name][beijing(morning[name]["ts_event"]) > np.datetime64("2024-01-02T09:55")]
        for name in ("book", "tick")
    )
    trades = ticks[ticks["action"] == b"T"]
    _, axes = plt.subplots(figsize=(7.5, 3.2))
    times = beijing(rows["ts_event"])
    for side, colour in ("ask", ORANGE), ("bid", BLUE):
        prices = np.where(rows[f"{side}_px"] > 0, rows[f"{side}_px"] / 1e6, np.nan)
        axes.plot(times, prices, drawstyle="steps-post", color=colour, linewidth=0.6, alpha=0.5)
        axes.plot([], [], color=colour, label=f"{side}s")
    axes.plot(beijing(trades["ts_event"]), trades["price"] / 1e6, "k.", markersize=2, label="trades")
    axes.set(ylabel="yuan", xlim=times[[0, -1]])
    axes.legend(ncols=3, loc="lower right")
    save(axes, "book.png", "000001.SZ, simulated: ten levels a side, rebuilt from ticks")


def healing(lossy: Path) -> None:
    symbols = ["000009.SZ", "000005.SZ", "000001.SZ", "000002.SZ"]
    rows = ff.read(lossy, types=["book"], symbols=symbols, end="09:36")["book"]
    rows = rows[rows["phase"] == b"T"]
    flagged = rows["flags"] & ff.Flag.UNTRUSTED != 0
    line = np.array([symbols.index(symbol.decode()) for symbol in rows["symbol"]])
    _, axes = plt.subplots(figsize=(7.5, 2.3))
    for chosen, colour, marker, label in (~flagged, BLUE, "|", "trusted"), (flagged, ORANGE, "x", "flagged"):
        axes.plot(beijing(rows["ts_recv"][chosen]), line[chosen], marker, color=colour, label=label)
    axes.set_yticks(range(len(symbols)), [*symbols[:-1], f"{symbols[-1]}\n(another channel)"])
    axes.set_ylim(-0.5, len(symbols) - 0.5)
    axes.legend(ncols=2, loc="lower right", bbox_to_anchor=(1, 0.97))
    save(axes, "healing.svg", "Book rows around one lost tick")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, plt.rc_context(STYLE):
        day = simulate(Path(folder, "day.pcap"), "--symbols 4 --ticks 10000")
        look_ahead(day)
        book(day)
        healing(simulate(Path(folder, "lossy.pcap"), "--ticks 40000 --seed 245 --loss 0.0002"))
