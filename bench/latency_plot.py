"""The plots of docs/performance.md."""

import matplotlib
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

MARKS = (10, 50, 90, 99, 99.9)
SLICE_NS = 10_000_000

matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "fpgafeed", "font.size": 9})


def draw(latencies: dict[str, dict[str, np.ndarray]], path: str) -> None:
    """Latency against percentile, a panel for each load."""
    figure = Figure(figsize=(10, 4.4), layout="constrained")
    panels = figure.subplots(1, len(latencies), sharey=True)
    nines = np.linspace(-np.log10(1 - MARKS[0] / 100), -np.log10(1 - MARKS[-1] / 100), 40)
    for panel, (load, contenders) in zip(panels, latencies.items(), strict=True):
        for name, taken in contenders.items():
            style = "--" if "C" in name.split() else "-"
            panel.plot(nines, np.quantile(taken, 1 - 10**-nines), style, label=name.replace("`", ""))
        panel.set(title=load, xlabel="percentile", yscale="log")
        panel.set_xticks(-np.log10(1 - np.array(MARKS) / 100), map(str, MARKS))
        panel.yaxis.set_major_formatter("{x:,g}")
        panel.grid(alpha=0.3)
    panels[0].set_ylabel("µs from the due time")
    save(figure, panels[0], path)


def draw_burst(sent_ns: np.ndarray, delays: dict[str, tuple[np.ndarray, np.ndarray]], path: str) -> None:
    """The rate and the delays against time. `delays` has each contender's due times, and its delays in µs."""
    figure = Figure(figsize=(10, 6), layout="constrained")
    rate, usual, worst = figure.subplots(3, sharex=True, height_ratios=(3, 5, 5))
    counts = np.bincount(sent_ns // SLICE_NS)
    rate.stairs(counts * 1e3 / SLICE_NS, np.arange(len(counts) + 1) * SLICE_NS / 1e9, fill=True, color="0.7")
    rate.set(ylabel="million a second")
    for name, (due_ns, delay_us) in delays.items():
        numbers, starts = np.unique(due_ns // SLICE_NS, return_index=True)
        style = {"color": "black"} if "C" in name.split() else {}
        for panel, pick in ((usual, np.median), (worst, np.max)):
            picked = [pick(part) for part in np.split(delay_us, starts[1:])]
            panel.plot((numbers + 0.5) * SLICE_NS / 1e9, picked, lw=1, label=name.replace("`", ""), **style)
    usual.sharey(worst)
    for panel, label in ((usual, "median"), (worst, "worst")):
        panel.set(yscale="log", ylabel=f"{label} of each 10 ms, µs")
        panel.grid(alpha=0.3)
    worst.yaxis.set_major_formatter("{x:,g}")
    worst.set(xlabel="seconds after 09:30:00", xlim=(0, len(counts) * SLICE_NS / 1e9))
    save(figure, worst, path)


def save(figure: Figure, labelled: Axes, path: str) -> None:
    figure.legend(*labelled.get_legend_handles_labels(), loc="outside lower center", ncols=4, frameon=False)
    figure.savefig(path, metadata={"Date": None} if path.endswith(".svg") else None)
