"""A pipeline's counters and histograms, as a report shows them."""

from typing import Any

from _fpgafeed.base import Histogram


def add_counters(earlier: dict[str, Any], later: dict[str, Any]) -> dict[str, Any]:
    """The counters of two runs as one. Feeds are listed for each run; a channel shows its last."""
    total = earlier | later
    for name in earlier.keys() & later.keys():
        if name == "events" and isinstance(later[name], list):
            totals: dict[tuple[str, str], dict[str, Any]] = {}
            for row in earlier[name] + later[name]:
                key = row["layer"], row["kind"]
                totals[key] = add_counters(totals.get(key, {}), row)
            total[name] = list(totals.values())
        elif name == "channels":
            total[name] = earlier[name] | later[name]
        elif isinstance(later[name], dict):
            total[name] = add_counters(earlier[name], later[name])
        elif isinstance(later[name], int | list):
            total[name] = earlier[name] + later[name]
    return total


def percentiles(histogram: Histogram) -> dict[str, int]:
    """The least, the greatest, and from p50 to p99.9."""
    middle = {f"p{percent:g}": histogram.percentile(percent) for percent in (50, 90, 99, 99.9)}
    return {"min": histogram.min, **middle, "max": histogram.max}
