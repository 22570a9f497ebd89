"""Adding up the counters of pipelines that ran one after another."""

from typing import Any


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
