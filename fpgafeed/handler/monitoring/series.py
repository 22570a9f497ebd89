"""The Prometheus series, each a row that reads a handler's status. No label takes text from a feed."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from itertools import accumulate

from prometheus_client import generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily, Metric
from prometheus_client.registry import Collector

from fpgafeed.handler.monitoring.kinds import KINDS
from fpgafeed.handler.monitoring.lines import Stats
from fpgafeed.text import printable

Samples = Iterable[tuple[list[str], float]]
Reader = Callable[[Stats], Samples]


def _one(key: str) -> Reader:
    return lambda status: [([], status[key])]


def _each(key: str) -> Reader:
    return lambda status: [([name], value) for name, value in status.get(key, {}).items()]


def _part(part: str, key: str) -> Reader:
    return lambda status: [([], status[part][key])] if key in (status.get(part) or ()) else []


def _feeds(key: str) -> Reader:
    return lambda status: [([feed["name"]], feed[key]) for feed in status["feeds"] if key in feed]


def _lines(key: str) -> Reader:
    return lambda status: [
        ([feed["name"], side], line[key])
        for feed in status["feeds"]
        for side, line in zip("AB", feed["lines"], strict=False)
        if key in line
    ]


def _consumers(key: str, combine: Callable[[list[float]], float]) -> Reader:
    """By transport: consumers come and go, and a label for each would grow without bound."""

    def read(status: Stats) -> Samples:
        for transport in ("shm", "zeromq"):
            yield (
                [transport],
                combine([one[key] for one in status["consumers"] if one["transport"] == transport]),
            )

    return read


def _most(values: list[float]) -> float:
    return max(values, default=0)


def _events(status: Stats) -> Samples:
    return [([total["layer"], total["kind"]], total["events"]) for total in status["events"]]


def _checkpoint_failing(status: Stats) -> Samples:
    return [([], bool(status["recorder"].get("checkpoint_failure")))] if "recorder" in status else []


def _alarms(status: Stats) -> Samples:
    active = Counter(alarm["alarm"] for alarm in status["alarms"])
    return [([name, kind.severity], active[name]) for name, kind in KINDS.items()]


def _outlets(status: Stats) -> Samples:
    for outlet, counts in status["outlets"].items():
        yield from (([outlet, result], count) for result, count in counts.items())


# The name, the labels, the help and the reader. A name that ends in _total is a counter.
SERIES: list[tuple[str, str, str, Reader]] = [
    ("info", "version", "Always 1", lambda status: [([status["fpgafeed"]], 1)]),
    ("start_time_seconds", "", "When the handler started", _one("started_s")),
    ("healthy", "", "1 if /health answers 200", lambda status: [([], status["health"]["healthy"])]),
    ("recovering", "", "1 while rebuilding", lambda status: [([], status["state"] == "recovering")]),
    ("market_open", "", "1 in trading hours", _one("market_open")),
    ("feed_messages_total", "feed", "Distinct messages received", _feeds("messages")),
    ("feed_missing_messages", "feed", "Messages in gaps, less those that came late", _feeds("lost")),
    ("feed_late_total", "feed", "Messages that came after their gap", _feeds("late")),
    ("feed_reordered_total", "feed", "Messages out of order but in time", _feeds("reordered")),
    ("feed_connected", "feed", "1 while an MDL feed is logged on", _feeds("connected")),
    ("feed_disconnections_total", "feed", "Connections that an MDL feed lost", _feeds("disconnections")),
    ("line_datagrams_total", "feed line", "Datagrams received", _lines("datagrams")),
    ("line_bytes_total", "feed line", "Bytes of payload received", _lines("bytes")),
    ("line_wins_total", "feed line", "Messages that the line brought first", _lines("wins")),
    ("line_duplicates_total", "feed line", "Copies dropped", _lines("duplicates")),
    ("line_malformed_total", "feed line", "Bad datagrams", _lines("malformed")),
    ("line_kernel_drops_total", "feed line", "Datagrams dropped by the kernel", _lines("kernel_drops")),
    ("line_missing_messages", "feed line", "Messages that the line has not brought", _lines("missed")),
    ("decoded_total", "type", "Records decoded", _each("decoded")),
    ("published_total", "type", "Records published", _each("delivered")),
    ("lost_total", "layer", "What was reported lost", _each("lost")),
    ("gaps_mended", "layer", "1 if the layer's gaps are all made good", _each("mended")),
    ("events_total", "layer kind", "Events", _events),
    ("books", "", "Books kept today", _part("books", "kept")),
    ("untrusted_books", "", "Books that cannot be trusted now", _part("books", "untrusted")),
    ("lag_seconds", "", "The longest that a datagram waited, in the last 100 ms", _part("load", "lag_s")),
    ("peak_lag_seconds", "", "The longest that a datagram waited today", _part("load", "peak_lag_s")),
    ("peak_messages", "", "Messages in today's busiest 100 ms", _part("load", "peak_messages")),
    ("peak_busy_ratio", "", "Share of those 100 ms that the loop worked", _part("load", "peak_busy")),
    ("receive_buffer_fill_ratio", "feed line", "Share of the socket or ring in use", _lines("fill")),
    ("reorder_held_messages", "layer", "Messages that wait behind a hole", _each("held")),
    ("recorder_spool_fill_ratio", "", "Share of the recorder's spool in use", _part("recorder", "fill")),
    ("recorder_datagrams_total", "", "Datagrams recorded", _part("recorder", "recorded")),
    ("recorder_bytes_total", "", "Bytes recorded", _part("recorder", "bytes")),
    ("checkpoints_total", "", "Checkpoints saved", _part("recorder", "checkpoints")),
    ("checkpoint_failing", "", "1 if the last checkpoint could not be saved", _checkpoint_failing),
    ("consumers", "transport", "Consumers that report", _consumers("behind", len)),
    ("consumer_lag_records", "transport", "How far the slowest is behind", _consumers("behind", _most)),
    ("consumer_quiet_seconds", "transport", "The longest since one reported", _consumers("quiet_s", _most)),
    ("alarms_active", "alarm severity", "Alarms that stand", _alarms),
    ("outlet_lines_total", "outlet result", "Log lines and alarms, by their fate", _outlets),
]
HISTOGRAMS = {
    "publish": ("publish_latency_seconds", "Kernel receive to publish, sampled"),
    "exchange": ("exchange_latency_seconds", "A tick's exchange time to kernel receive, sampled"),
}


class _Snapshot(Collector):
    """One status, as prometheus_client collects it."""

    def __init__(self, status: Stats) -> None:
        self._status = status

    def collect(self) -> Iterator[Metric]:
        for name, labels, text, read in SERIES:
            kind = CounterMetricFamily if name.endswith("_total") else GaugeMetricFamily
            family = kind(f"fpgafeed_{name}", text, labels=labels.split())
            for values, number in read(self._status):
                family.add_metric([printable(value) for value in values], number)
            yield family
        latency = self._status["latency"]
        bounds = [*(str(bound / 1e9) for bound in latency["bounds_ns"]), "+Inf"]
        for key, (name, text) in HISTOGRAMS.items():
            buckets = list(zip(bounds, accumulate(latency[key]["counts"]), strict=True))
            yield HistogramMetricFamily(f"fpgafeed_{name}", text, buckets, latency[key]["sum_ns"] / 1e9)


def exposition(status: Stats) -> bytes:
    """The body of /metrics."""
    return generate_latest(_Snapshot(status))
