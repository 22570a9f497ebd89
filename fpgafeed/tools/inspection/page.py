"""The report as one page of 80 columns."""

import math
import textwrap
from collections.abc import Iterable, Iterator, Mapping

from fpgafeed.protocols.gmd.findings import Report, describe_fit
from fpgafeed.text import beijing_time, counted, printable

WIDTH = 80
MARGIN = 11
LISTED = 5
BLOCKS, ASCII_BLOCKS = " ▁▂▃▄▅▆▇█", " .:-=+*#@"

_GLUE = "\0"  # a space that no line breaks at; `printable` lets none through from the data
_QUANTILES = ("min", "p50", "p99", "max")
_POINTS = {
    "byte_order": "byte order",
    "version": "Version",
    "ex_len": "ExLen",
    "seq_scope": "SeqNo scope",
    "first_seq_no": "first SeqNo",
    "packing": "packing",
    "field_lengths": "FieldLen",
    "msg_ids": "MsgID",
    "text_padding": "padding",
    "level_order": "levels",
    "sse_scales": "SSE scales",
    "sse_date": "SSE date",
}


def render(report: Report, blocks: str = BLOCKS) -> str:
    """`blocks` are the characters of the plot, from empty to full."""
    sections: list[Mapping[str, Iterable[str]]] = [
        {
            "input": _input(report),
            "time": _time(report["time"]),
            "types": _wrap(_counts(report["types"])),
            "symbols": _symbols(report["symbols"]),
            "rate": _rate(report["time"], blocks),
        },
        *({"feed": _feed(feed)} for feed in report["feeds"][:LISTED]),
        {"feeds": _other_feeds(report["feeds"][LISTED:])},
        {"gaps": _gaps(report), "channels": _channels(report), "events": _events(report["events"])},
        {"delay": _delays(report["delay_ns"])},
        {"wire": _findings(report["findings"])},
        {"advice": _advice(report["advice"]), "result": _wrap(_result(report))},
    ]
    paragraphs = [
        "\n".join(
            f"{'' if number else label:{MARGIN}}{line}".replace(_GLUE, " ").rstrip()
            for label, lines in section.items()
            for number, line in enumerate(lines)
        )
        for section in sections
    ]
    return "\n\n".join(filter(None, paragraphs))


def _wrap(text: str, hang: int = 0) -> list[str]:
    return textwrap.wrap(text, WIDTH - MARGIN, subsequent_indent=" " * hang, break_on_hyphens=False)


def _counts(counts: Mapping[str, int]) -> str:
    return ", ".join(f"{name} {count:,}".replace(" ", _GLUE) for name, count in counts.items())


def _duration(ns: float) -> str:
    for unit, size in (("d", 86400e9), ("h", 3600e9), ("min", 60e9), ("s", 1e9), ("ms", 1e6), ("us", 1e3)):
        if abs(ns) >= size:
            return f"{ns / size:.{1 if abs(ns) < 100 * size else 0}f}".removesuffix(".0") + _GLUE + unit
    return f"{ns:.0f}{_GLUE}ns"


def _input(report: Report) -> Iterator[str]:
    paths = report["paths"]
    yield from _wrap(printable(paths[0]) + (f" and {len(paths) - 1:,} more" if len(paths) > 1 else ""))
    packets = "" if report["packets"] is None else f" from {counted(report['packets'], 'packet')}"
    skipped = {reason.replace("_", " "): count for reason, count in report["skipped"].items()}
    yield from _wrap(
        counted(report["records"], "record") + packets + f"; skipped: {_counts(skipped)}" * bool(skipped)
    )


def _time(time: Report | None) -> list[str]:
    if time is None:
        return ["not recorded"]
    first, last = (beijing_time(time[end], date=True) for end in ("first_ns", "last_ns"))
    span = _duration(time["last_ns"] - time["first_ns"])
    return _wrap(f"{first} to {last.removeprefix(first[:11])} Beijing, {span}")


def _symbols(symbols: Report) -> list[str]:
    count = f"{'' if symbols['count_is_exact'] else 'over '}{symbols['count']:,}"
    busiest = _counts(dict(list(symbols["busiest"].items())[:3]))
    return _wrap(f"{count}{'; busiest' if symbols['count'] > 3 else ':'} {busiest}" if busiest else count)


def _rate(time: Report | None, blocks: str) -> Iterator[str]:
    if time is None:
        return
    if time["mean_per_s"]:
        yield f"mean {time['mean_per_s']:,.{0 if time['mean_per_s'] > 100 else 2}f} records a second"
    second, milli = time["peak_1s"], time["peak_1ms"]
    yield from _wrap(
        f"peak {second['records']:,} in 1 s at {beijing_time(second['start_ns'])[:8]}, "
        f"{milli['records']:,} in 1 ms at {beijing_time(milli['start_ns'])[:12]}"
    )
    counts, steps = time["timeline"]["records"], len(blocks) - 1
    heights = [math.ceil(2 * steps * count / max(counts)) for count in counts]
    for floor in (steps, 0):
        yield "".join(blocks[min(max(height - floor, 0), steps)] for height in heights)
    first, last = (beijing_time(time[end])[:8] for end in ("first_ns", "last_ns"))
    scale = f" tallest: {max(counts):,} in {_duration(time['timeline']['step_ns'])} "
    yield f"{first}{scale:^{max(len(counts) - 16, 0)}}{last}"


def _feed(feed: Report) -> Iterator[str]:
    lines = feed["lines"]
    yield from _wrap(feed["feed"])
    counts = {name: feed[name] for name in ("messages", "lost", "late", "reordered")}
    if len(lines) == 1:
        counts |= {name: lines[0][name] for name in ("duplicates", "malformed")}
    yield from _wrap(_counts({name: count for name, count in counts.items() if count or name != "malformed"}))
    if feed["messages"]:
        yield from _wrap(f"SeqNo scope {describe_fit(feed['seq_scope_fit'])}", 2)
    if len(lines) == 1:
        return
    columns = ("datagrams", "wins", "missed", "duplicates", "malformed")
    yield " " + "".join(f"{name:>13}" for name in columns)
    for side, line in zip("AB", lines, strict=True):
        yield side + "".join(f"{line[name]:>13,}" for name in columns)
    if lead := feed["a_lead_ns"]:
        figures = ", ".join(f"{name}{_GLUE}{_duration(lead[name])}" for name in _QUANTILES)
        yield from _wrap(f"A ahead of B: {figures}", 2)


def _other_feeds(feeds: list[Report]) -> Iterator[str]:
    for feed in feeds[: 4 * LISTED]:
        yield from _wrap(f"{feed['feed']}: {_counts({name: feed[name] for name in ('messages', 'lost')})}", 2)
    yield from _more(len(feeds) - 4 * LISTED)


def _more(count: int) -> Iterable[str]:
    return [f"  and {count:,} more; see --json"] if count > 0 else []


def _gaps(report: Report) -> Iterator[str]:
    if not report["gaps"]:
        yield "none"
    for layer, gaps in report["gaps"].items():
        totals = {"gaps": gaps["gaps"], "missing": gaps["missing"], "filled later": gaps["filled"]}
        yield from _wrap(f"{layer} layer: {_counts(totals | {'lost': gaps['lost']})}", 2)
        for gap in gaps["listed"][:LISTED]:
            numbers = f"{gap['first']}" + (f"-{gap['last']} ({gap['count']:,})" if gap["count"] > 1 else "")
            feed = f"  {gap['feed']}" if len(report["feeds"]) > 1 else ""
            yield from _wrap(f"  {beijing_time(gap['ts_ns'])}  {gap['counter']} {numbers}{feed}", 4)
        yield from _more(gaps["gaps"] - LISTED)


def _channels(report: Report) -> list[str]:
    sequences = [channel["sequence"] for channel in report["channels"].values()]
    counts = {name: sequences.count(name) for name in sorted(set(sequences))}
    if report["repeated_ticks"]:
        counts["repeated ticks"] = report["repeated_ticks"]
    return _wrap(_counts(counts))


def _events(events: list[Report]) -> Iterator[str]:
    for event in events:
        first = event["listed"][0]
        when = beijing_time(first["ts_ns"])[:12]
        when = f"at {when}" if event["events"] == 1 else f"{event['events']:,} times from {when}"
        detail = f": {first['detail']}" if first["detail"] else ""
        yield from _wrap(f"{event['layer']} {event['kind']} {when}{detail}", 2)


def _delays(delays: Report) -> Iterator[str]:
    if delays:
        yield f"{'exchange to capture':19}" + "".join(f"{name:>9}" for name in _QUANTILES)
    for name, delay in delays.items():
        figures = "".join(f"{_duration(delay[key]):>9}" for key in _QUANTILES)
        step = f"  clock {_duration(delay['clock_step'])}" if delay["clock_step"] else ""
        yield f"{name[:19]:19}{figures}{step}"


def _findings(findings: Report) -> Iterator[str]:
    marks = {True: "ok", False: "differs", None: "unsure"}
    for point, finding in findings.items():
        yield from _wrap(f"{_POINTS[point]:12}{marks[finding['as_assumed']]:8}{finding['found']}", 20)


def _advice(advice: list[str]) -> Iterator[str]:
    for text in advice[: 2 * LISTED]:
        yield from _wrap(text, 2)
    yield from _more(len(advice) - 2 * LISTED)


def _where(days: list[Report]) -> str:
    return f"{days[0]['symbol']} on {days[0]['date']}" + " and others" * (len(days) > 1)


def _result(report: Report) -> str:
    losses = [
        f"{gaps['lost']:,} on the {layer} layer" for layer, gaps in report["gaps"].items() if gaps["lost"]
    ]
    if short := report["missing_trades"]:
        losses.append(
            f"{sum(day['missing'] for day in short):,} of the trades that snapshots count, in {_where(short)}"
        )
    if short := report["missing_orders"]:
        losses.append(f"orders that trades or cancels name, in {_where(short)}")
    if report["malformed"]:
        losses.append(f"{report['malformed']:,} malformed")
    verdict = f"LOSS: {', '.join(losses)}" if report["loss"] else "no loss found"
    return verdict if report["complete"] else f"{verdict}, in the part that was read"
