"""The feeds of a capture: what SeqNo counts on each, and how their lines compare."""

from collections.abc import Iterable
from typing import Any

from _fpgafeed.base import DatagramReader
from _fpgafeed.gmd import SCOPES, Survey
from fpgafeed.network.feeds import parse_line
from fpgafeed.network.line import Feed
from fpgafeed.pipeline.counters import percentiles
from fpgafeed.protocols.gmd.layouts import MESSAGES


def survey_lines(reader: DatagramReader, feeds: list[Feed], *, discovers: bool) -> Survey:
    """A reader that passes the datagrams on, and notes how each line numbers them."""
    return Survey(reader, MESSAGES, [line.route for feed in feeds for line in feed], discovers=discovers)


def _fit_scopes(tallies_of_lines: Iterable[list[int]]) -> dict[str, Any]:
    """The share of SeqNos that each scope predicts, and the scopes that no other one beats."""
    tallies = [sum(column) for column in zip(*tallies_of_lines, strict=True)]
    hits = {
        scope: sum(count for fitted, count in enumerate(tallies) if fitted >> bit & 1)
        for bit, scope in enumerate(SCOPES)
    }
    total, best = sum(tallies), max(hits.values())
    return {
        "fits": [scope for scope in SCOPES if hits[scope] == best and 2 * best > total],
        "predicted": {scope: count / (total or 1) for scope, count in hits.items()},
    }


def report_feeds(feeds: list[dict[str, Any]], survey: Survey) -> dict[str, Any]:
    """Add what the survey saw to the sequencer's counters."""
    surveyed = survey.lines()
    overlaps = survey.overlaps()
    places = {line["key"]: place for place, line in reversed(list(enumerate(surveyed)))}
    alone = {}
    for feed in feeds:
        own = [places[parse_line(line["line"]).route] for line in feed["lines"]]
        feed["seq_scope_fit"] = _fit_scopes(surveyed[place]["fits"] for place in set(own))
        for line, place in zip(feed["lines"], own, strict=True):
            line["first_seq_no"] = surveyed[place]["first_seq_no"] if surveyed[place]["messages"] else None
        lead = overlaps.get((own[0], own[-1]))
        feed["a_lead_ns"] = {"messages": lead.count, **percentiles(lead)} if lead else None
        if len(own) == 1:
            alone[own[0]] = feed["feed"]
    unpaired = [
        {"lines": [alone[a], alone[b]], "a_lead_ns": {"messages": lead.count, **percentiles(lead)}}
        for (a, b), lead in overlaps.items()
        if a in alone
        and b in alone
        and 2 * lead.count > min(surveyed[a]["messages"], surveyed[b]["messages"])
    ]
    return {"feeds": feeds, "unpaired": unpaired}
