"""Draws latency against percentile, a panel for each load."""

import matplotlib
import numpy as np
from matplotlib.figure import Figure

MARKS = (10, 50, 90, 99, 99.9)


def draw(latencies: dict[str, dict[str, np.ndarray]], path: str) -> None:
    matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "fpgafeed", "font.size": 9})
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
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside lower center", ncols=4, frameon=False)
    figure.savefig(path, metadata={"Date": None} if path.endswith(".svg") else None)
