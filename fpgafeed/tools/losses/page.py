"""The losses as text. A terminal shows the end of it, so the verdict comes last."""

import textwrap
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any

from fpgafeed.text import beijing_time, counted

WIDTH = 100
_HEADINGS = ("time", "layer", "where", "numbers", "lost", "state", "books", "")
_RIGHT = ("lost", "books")


def loss_lines(report: Mapping[str, Any]) -> Iterator[str]:
    """The table, every affected symbol, what is left out, and the verdict."""
    # A suspicion that has been lifted would only hide the losses.
    if losses := [one for one in report["losses"] if one["kind"] != "suspect" or one["state"] == "open"]:
        yield from _table([_HEADINGS, *map(_cells, losses)])
        yield ""
    for channel, symbols in report["affected"].items():
        yield f"{counted(len(symbols), 'untrusted book')} on {channel}:"
        yield from textwrap.wrap(" ".join(symbols), WIDTH, initial_indent="  ", subsequent_indent="  ")
        yield ""
    yield from _notes(report)
    states = Counter(loss["state"] for loss in losses)
    listed = ", ".join(f"{count:,} {state}" for state, count in sorted(states.items()))
    books = counted(sum(map(len, report["affected"].values())), "book") + " untrusted"
    facts = [f"losses: {listed or 'none'}", *[books] * report["keeps_books"]]
    yield f"{'OPEN' if report['open'] else 'OK'}: {'; '.join(facts)}"


def _cells(loss: Mapping[str, Any]) -> tuple[str, ...]:
    first, last, count, why = loss["first"], loss["last"], loss["count"], loss["why"]
    numbers = "" if first is None else f"{first}" if first == last else f"{first}-{last}"
    if loss["until_ns"]:
        numbers = f"until {beijing_time(loss['until_ns'])[:12]}"
    if loss["layer"] != "exchange" and loss["channels"]:
        why += f" ({', '.join(loss['channels'])})"
    if 0 < loss["repaired"] < (count or 0):
        why = f"{loss['repaired']:,} repaired; {why}"
    is_on_line = loss["layer"] in ("feed", "socket")
    return (
        beijing_time(loss["ts_ns"])[:12],
        loss["layer"] + ("" if loss["kind"] == "gap" else f" {loss['kind']}"),
        f"{loss['feed']} {loss['counter']}".strip() if is_on_line else loss["counter"],
        numbers,
        "?" if count is None else f"{count:,}",
        loss["state"].upper() if loss["state"] == "open" else loss["state"],
        f"{loss['affected']:,}" if loss["affected"] else "-",
        why,
    )


def _table(rows: list[tuple[str, ...]]) -> Iterator[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        yield "  ".join(
            cell.rjust(width) if heading in _RIGHT else cell.ljust(width)
            for heading, cell, width in zip(_HEADINGS, row, widths, strict=True)
        ).rstrip()


def _notes(report: Mapping[str, Any]) -> Iterator[str]:
    for total in report["totals"]:
        if total["unlisted"]:
            yield (
                f"{total['layer']} {total['kind']}: {total['unlisted']:,} of {total['events']:,} "
                f"are not listed; all together lost {total['count']:,}"
            )
    if report["earlier_in"]:
        yield f"The handler restarted. For earlier losses, read its recording: {report['earlier_in']}"
    if report["earlier_days"]:
        yield "Losses of earlier days are not listed. Read a stored day by itself, or give --end."
    if not report["keeps_books"]:
        yield "No books are kept, so no symbol can be named. A handler needs book or quote among its --types."
        if report["lacking"]:
            yield f"Channels that may lack ticks: {', '.join(report['lacking'])}"
