"""Draws a handler's status in 80 columns."""

from collections import deque
from collections.abc import Iterator, Sequence
from datetime import timedelta
from itertools import accumulate, pairwise

from rich.text import Text

from fpgafeed.handler.monitoring.lines import Stats
from fpgafeed.text import beijing_time, printable

SPARK_WIDTH = 20
LATENCY_SAMPLES = 10
EVENT_LINES = 3  # the fewest, however many feeds there are
ALARM_LINES = 4
_BARS = "▁▂▃▄▅▆▇█"
_STYLES = {"critical": "bold red", "warning": "yellow", "info": "cyan"}
_HEADING = "bold cyan"


class View:
    """Keeps the latest statuses, since rates and sparklines need several."""

    def __init__(self, address: str) -> None:
        self._address = address
        self._history: deque[Stats] = deque(maxlen=SPARK_WIDTH + 1)
        self._trouble = ""

    def add(self, status: Stats) -> None:
        if self._history and (
            status["started_s"] != self._history[-1]["started_s"]
            or status["time_s"] <= self._history[-1]["time_s"]
        ):
            self._history.clear()
        self._history.append(status)
        self._trouble = ""

    def lose(self, trouble: str) -> None:
        self._trouble = trouble

    def draw(self, width: int, height: int | None = None) -> Text:
        status = self._history[-1]
        head = [self._title(status), Text()]
        feeds = list(self._feeds(status))
        middle = [Text(), *self._totals(status), Text(), *self._alarms(status), Text("recent", _HEADING)]
        room = (
            len(feeds) + len(status["recent"]) + EVENT_LINES
            if height is None
            else height - len(head + middle)
        )
        if len(feeds) > (most := max(room - EVENT_LINES, 2)):
            feeds[most - 1 :] = [
                Text(f"and {len(feeds) - most + 1} more rows; --once prints them all", "dim")
            ]
        recent = [_event(line) for line in status["recent"][-max(room - len(feeds), 1) :]]
        lines = head + feeds + middle + recent
        for line in lines:
            line.truncate(width, overflow="ellipsis")
            if self._trouble and line is not head[0]:
                line.stylize("dim")
        return Text("\n", no_wrap=True).join(lines)

    def _title(self, status: Stats) -> Text:
        clock = beijing_time(int(status["time_s"] * 1e9))[:8]
        if self._trouble:
            return Text.assemble(
                (f" NO ANSWER since {clock} ", "bold white on red"), " ", printable(self._trouble)
            )
        verdict, colour = ("HEALTHY", "green") if status["health"]["healthy"] else ("UNHEALTHY", "red")
        if status["state"] == "recovering":
            verdict, colour = "RECOVERING", "yellow"
        age = timedelta(seconds=int(status["time_s"] - status["started_s"]))
        market = "open" if status["market_open"] else "closed"
        return Text.assemble(
            (f" {verdict} ", f"bold reverse {colour}"),
            f" {printable(self._address)}  up {age}  {clock} Beijing, market {market}",
        )

    def _feeds(self, status: Stats) -> Iterator[Text]:
        yield Text(f"{'feed':<22}rate/s {'':<{SPARK_WIDTH}}  total missed first  buf state", _HEADING)
        for number, feed in enumerate(status["feeds"]):
            past = [earlier["feeds"][number] for earlier in self._history]
            name, is_silent = feed["name"], _stands(status, "silence", feed["name"])
            row = self._row(name, [one["messages"] for one in past], feed["lost"], "red")
            yield row + (Text(f"{'SILENT':>17}", "bold red") if is_silent else "")
            for side, line in enumerate(feed["lines"]):
                counts = [one["lines"][side]["datagrams"] for one in past]
                label = f" {'AB'[side]} {line['line']}"
                fill = f"{line['fill']:.0%}" if "fill" in line else "-"
                state = ("ok", "green") if counts[-1] > counts[max(len(counts) - 3, 0)] else ("quiet", "dim")
                if _stands(status, "line_down", f"{name} {'AB'[side]}"):
                    state = ("LOSSY" if state[0] == "ok" else "DOWN", "bold red")
                if not feed.get("connected", True):
                    state = ("DOWN", "bold red")
                row = self._row(label, counts, line["missed"], "yellow")
                yield Text.assemble(row, f"{line['wins'] / (feed['messages'] or 1):>6.0%}{fill:>5} ", state)

    def _row(self, label: str, counts: list[int], missed: int, colour: str) -> Text:
        times = [status["time_s"] for status in self._history]
        rates = [
            (b - a) / (end - start)
            for (a, b), (start, end) in zip(pairwise(counts), pairwise(times), strict=True)
        ]
        name = Text(printable(label), "" if label.startswith(" ") else "bold")
        name.truncate(21, overflow="ellipsis", pad=True)
        return Text.assemble(
            name,
            f"{short(rates[-1]) if rates else '-':>7} ",
            (f"{sparkline(rates):>{SPARK_WIDTH}}", "green"),
            f"{short(counts[-1]):>7}",
            (f"{short(missed):>7}", colour if missed else ""),
        )

    def _totals(self, status: Stats) -> Iterator[Text]:
        losses = [
            (f"{printable(layer)} {short(n)}   ", "red" if n else "") for layer, n in status["lost"].items()
        ]
        yield Text.assemble(("lost      ", _HEADING), *losses)
        yield Text.assemble(("latency   ", _HEADING), "receive to publish    ", self._percentiles("publish"))
        if any(status["latency"]["exchange"]["counts"]):
            yield Text(f"{'':10}exchange to receive   {self._percentiles('exchange')}")
        if load := status.get("load"):  # an older handler has none
            now, worst = (_duration(load[key] * 1e9) for key in ("lag_s", "peak_lag_s"))
            busiest = f"{short(load['peak_messages'])} messages, {load['peak_busy']:.0%} busy"
            yield Text.assemble(("lag       ", _HEADING), f"{now}, worst {worst}   busiest 100 ms: {busiest}")
        queues = f"reorder {short(sum(status['held'].values()))}   consumers {len(status['consumers'])}"
        if status["consumers"]:
            queues += f", slowest {short(max(one['behind'] for one in status['consumers']))} behind"
        if "recorder" in status:
            queues += f"   recorder {status['recorder']['fill']:.0%}"
        yield Text.assemble(("queues    ", _HEADING), queues)
        if books := status["books"]:
            trust = (
                (f"{books['untrusted']:,} untrusted", "bold red")
                if books["untrusted"]
                else ("all trusted", "green")
            )
            yield Text.assemble(("books     ", _HEADING), f"{books['kept']:,} kept, ", trust)

    def _percentiles(self, key: str) -> str:
        """Over the latest samples. Each is the upper bound of its bucket."""
        now, before = self._history[-1]["latency"], list(self._history)[-LATENCY_SAMPLES:][0]["latency"]
        counts = list(
            accumulate(a - b for a, b in zip(now[key]["counts"], before[key]["counts"], strict=True))
        )
        if not counts[-1]:
            return "no recent records"
        bounds = [f"≤ {_duration(bound)}" for bound in now["bounds_ns"]]
        bounds.append(bounds[-1].replace("≤", ">"))
        return "   ".join(
            f"{label} {bounds[sum(count < share * counts[-1] for count in counts)]}"
            for label, share in (("p50", 0.5), ("p99", 0.99), ("max", 1))
        )

    def _alarms(self, status: Stats) -> Iterator[Text]:
        alarms = sorted(status["alarms"], key=lambda alarm: alarm["severity"] != "critical")
        hidden = f", {len(alarms) - ALARM_LINES} not shown" if len(alarms) > ALARM_LINES else ""
        yield Text.assemble(("alarms    ", _HEADING), f"{len(alarms) or 'none'}{hidden}")
        for alarm in alarms[:ALARM_LINES]:
            yield Text(printable(alarm["text"]), _STYLES.get(alarm["severity"], ""))


def sparkline(values: Sequence[float]) -> str:
    """Scaled from zero to the largest value. Zero is blank, so that an outage shows."""
    top = max(values, default=0)
    return "".join(_BARS[round(value / top * (len(_BARS) - 1))] if value > 0 else " " for value in values)


def short(number: float) -> str:
    """In six characters at most."""
    if number < 9999.5:
        return f"{number:,.0f}"
    for suffix in "kMGTP":
        number /= 1000
        if number < 999.95:
            return f"{number:.1f}{suffix}"
    return "huge"


def _stands(status: Stats, name: str, place: str) -> bool:
    return any(alarm["alarm"] == name and place in alarm["where"] for alarm in status["alarms"])


def _event(line: str) -> Text:
    clock, _, rest = printable(line).partition(" ")
    return Text.assemble((clock[:8], "dim"), " ", " ".join(rest.split()))


def _duration(ns: float) -> str:
    ns = float(f"{ns:.2g}")
    scale, unit = (1e9, "s") if ns >= 1e9 else (1e6, "ms") if ns >= 1e6 else (1e3, "µs")
    return f"{ns / scale:g} {unit}"
