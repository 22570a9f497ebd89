"""Says in words what a capture shows on each point that the protocol leaves open, and what to do."""

from collections.abc import Iterator, Mapping
from typing import Any

from fpgafeed.text import counted

Report = dict[str, Any]
Finding = tuple[str, bool | None]  # what was found, and whether it is as assumed; None if it cannot be told

_COUNTS = {"topic": "each TopicID", "group": "the whole group", "message": "each MsgID", "none": "nothing"}
_LISTED = 4


def describe_fit(fit: Mapping[str, Any]) -> str:
    """Which scope of SeqNo fits a feed, and how well."""
    scopes = fit["fits"]
    if not scopes:
        return "no scope predicts most numbers"
    share = f"{int(fit['predicted'][scopes[0]] * 1000) / 10:g}% of numbers"
    if len(scopes) == 1:
        return f"{scopes[0]}: counts {_COUNTS[scopes[0]]}, {share}"
    return f"{' or '.join(scopes)}, {share}; this data cannot tell them apart"


def findings(report: Report) -> dict[str, dict[str, Any]]:
    """For each open point, what was `found` and whether that is `as_assumed`."""
    wire = report["wire"]
    ex_lens, versions = wire["ex_lens"], wire["versions"]
    found: dict[str, Finding] = {
        "byte_order": _either(
            wire["messages"] - wire["big_endian"], "little-endian", wire["big_endian"], "big-endian"
        ),
        "version": (_tally(versions), True),
        "ex_len": (_tally(ex_lens), set(ex_lens) == {0}),
        "seq_scope": _scope(report["feeds"]),
        "first_seq_no": _first_seq_no(report),
        "packing": _packing(wire),
        "field_lengths": _field_lengths(wire),
        "msg_ids": _msg_ids(wire),
        "text_padding": _either(wire["nul_padded"], "NUL", wire["space_padded"], "spaces"),
        "level_order": _share(wire, "levels", "in_order", "have bids, then asks, best first"),
        "sse_scales": _share(wire, "scales", "plausible", "have turnover / volume near the price"),
        "sse_date": _share(wire, "dates", "equal", "have the capture's date as trading_day"),
    }
    return {name: {"found": text, "as_assumed": agrees} for name, (text, agrees) in found.items()}


def _some(items: list[str]) -> str:
    more = f" and {len(items) - _LISTED:,} more" if len(items) > _LISTED else ""
    return ", ".join(items[:_LISTED]) + more


def _tally(counts: Mapping[Any, int]) -> str:
    return _some(
        [f"{value} ({count:,})" if len(counts) > 1 else str(value) for value, count in counts.items()]
    )


def _either(usual_count: int, usual: str, other_count: int, other: str) -> Finding:
    counts = {name: count for name, count in ((usual, usual_count), (other, other_count)) if count}
    return (_tally(counts), not other_count) if counts else ("none seen", None)


def _scope(feeds: list[Report]) -> Finding:
    fits = [feed["seq_scope_fit"]["fits"] for feed in feeds if feed["messages"]]
    common = [scope for scope in _COUNTS if all(scope in fit for fit in fits)]
    if not common:
        return "no one scope fits every feed", False
    if len(common) > 1:
        return " or ".join(common), None if "topic" in common else False
    return common[0], common == ["topic"]


def _first_seq_no(report: Report) -> Finding:
    firsts = {line["first_seq_no"] for feed in report["feeds"] for line in feed["lines"]} - {None}
    resets = sum(
        event["count"] for event in report["events"] if (event["layer"], event["kind"]) == ("feed", "reset")
    )
    text = _some([str(first) for first in sorted(firsts)]) + (f"; resets: {resets:,}" if resets else "")
    if firsts <= {0, 1}:
        return text, firsts == {1}
    return f"{text}; the capture may begin mid-count", None


def _packing(wire: Report) -> Finding:
    packed, several = wire["packed_datagrams"], wire["several_fields"]
    messages = f"up to {wire['most_messages']:,} messages" if packed else "one message"
    fields = f"several fields in {counted(several, 'message')}" if several else "one field in a message"
    return f"{messages} in a datagram, {fields}", not (packed or several)


def _field_lengths(wire: Report) -> Finding:
    notes = [f"{name} {counted(extra, 'byte')} longer" for name, extra in wire["extra_bytes"].items()]
    if wire["foreign_fields"]:
        notes.insert(0, f"{counted(wire['foreign_fields'], 'field')} of unknown FieldID")
    return _some(notes) or "none longer than its layout", not notes


def _msg_ids(wire: Report) -> Finding:
    unknown = [f"{name} ({count:,})" for name, count in wire["unknown_ids"].items()]
    empty = f"; {wire['empty_messages']:,} with an empty body" if wire["empty_messages"] else ""
    return (f"unknown: {_some(unknown)}" if unknown else "none unknown") + empty, not unknown


def _share(wire: Report, topic: str, outcome: str, claim: str) -> Finding:
    judged, good = wire.get(f"{topic}_judged", 0), wire.get(f"{topic}_{outcome}", 0)
    if not judged:
        return "no snapshot shows it", None
    return f"{good:,} of {judged:,} {claim}", good >= 0.99 * judged


def advice(report: Report) -> Iterator[str]:
    """The settings to change, and the data to distrust."""
    for pair in report["unpaired"]:
        both = ",".join(pair["lines"])
        yield (
            f"{' and '.join(pair['lines'])} carry the same messages, so each is counted twice here. "
            f"Pair them as A and B with --feed {both} (--listen when live)."
        )
    for feed in report["feeds"]:
        yield from _advise_on_feed(feed)
    if report["settings"]["exchange_seq"] == "auto" and any(e["kind"] == "sparse" for e in report["events"]):
        yield "The feed seems filtered by symbol. If it is, set --exchange-seq sparse."
    if report["skipped"].get("truncated"):
        yield "The snap length cut packets short. Capture with tcpdump -s 0."
    if any(delay["p50"] < 0 for delay in report["delay_ns"].values()):
        yield "Records arrive before their exchange time. Check the capture host's clock."
    found = report["findings"]
    if found and not (found["field_lengths"]["as_assumed"] and found["msg_ids"]["as_assumed"]):
        yield "The card sends data that has no layout here. It is skipped; the rest is decoded."
    for point, what in (("level_order", "levels"), ("sse_scales", "Shanghai volumes and turnover")):
        if found and found[point]["as_assumed"] is False:
            yield f"Do not trust the snapshots' {what}: they contradict the layout. No setting helps."


def _advise_on_feed(feed: Report) -> Iterator[str]:
    name, fits, settings = feed["feed"], feed["seq_scope_fit"]["fits"], feed["settings"]
    start = "topic" if settings["seq_scope"] == "auto" else settings["seq_scope"]
    if fits and start not in fits:
        yield f"Set --seq-scope {fits[0]} for {name}."
    for line in feed["lines"]:
        if not line["datagrams"]:
            yield f"Nothing was sent to {line['line']}. Check the address and the capture's filter."
    lead = feed["a_lead_ns"]
    if lead and (lag_ms := max(lead["max"], -lead["min"]) / 1e6) > settings["reorder_ms"]:
        yield f"One line of {name} lags by up to {lag_ms:,.1f} ms. Set --reorder-ms above that."
    elif feed["late"]:
        yield f"Messages on {name} came after the wait for them had ended. Raise --reorder-ms."
    if len(feed["lines"]) == 2 and all(line["wins"] and not line["duplicates"] for line in feed["lines"]):
        yield f"The lines of {name} share no message. Give each a --feed of its own."
