"""`fpgafeed convert`: between captures, Wind files, Parquet and CSV."""

import json
from collections import Counter
from collections.abc import Iterator
from typing import Any

import click

from fpgafeed.cli.history import log_faults, spread_options
from fpgafeed.cli.input import backup_option, input_options
from fpgafeed.cli.options import derived_options, selection_options, settings_options
from fpgafeed.cli.output import force_option, json_option, log, print_json
from fpgafeed.cli.progress import progress_bar
from fpgafeed.text import counted, printable
from fpgafeed.tools.convert import OUTPUT_FORMATS, Job, Report, convert
from fpgafeed.tools.history.spread import Spread
from fpgafeed.tools.history.unreadable import failure


@click.command("convert")
@click.argument("inputs", nargs=-1, required=True, metavar="IN...")
@click.argument("out")
@click.option(
    "--format", type=click.Choice(list(OUTPUT_FORMATS)), help="By default from OUT's ending, or else parquet."
)
@selection_options
@input_options
@backup_option
@settings_options
@derived_options
@spread_options
@force_option
@json_option
def command(
    inputs: tuple[str, ...],
    out: str,
    format: str | None,
    spread: Spread | None,
    as_json: bool,
    **choices: Any,
) -> None:
    """Convert captures, Wind or MDL files, or Parquet exports to Parquet, CSV, Wind files or a capture.

    OUT is a folder, with a file for each type. It is a single file if it ends in .parquet or .csv and
    --types names one type, or if it ends in .pcap, .pcap.gz or .pcap.zst.

    With --workers or --scheduler, OUT is a Parquet data set, partitioned by day. What is already done is
    skipped, and a bad file is reported and left out, with status 2.
    """
    if spread:
        return _convert_days(inputs, out, format, spread, as_json, choices)
    try:
        with progress_bar("converting") as on_progress:
            report = convert(Job(list(inputs), out, on_progress=on_progress, **choices), format)
    except KeyboardInterrupt:
        log("interrupted; the unfinished output was discarded")
        raise
    if out == "-":
        log(json.dumps(report) if as_json else "; ".join(_summary(report)))
    elif as_json:
        print_json(report)
    else:
        print(*map(printable, _summary(report)), sep="\n")


def _convert_days(
    inputs: tuple[str, ...],
    out: str,
    format: str | None,
    spread: Spread,
    as_json: bool,
    choices: dict[str, Any],
) -> None:
    from fpgafeed.tools.history.converting import convert_days  # loads pyarrow

    try:
        with progress_bar("converting") as on_progress:
            report = convert_days(Job(list(inputs), out, on_progress=on_progress, **choices), format, spread)
    except KeyboardInterrupt:
        log("interrupted; the finished days are kept, and the same command does the rest")
        raise
    if as_json:
        print_json(report)
    else:
        print(*map(printable, _days_summary(report)), sep="\n", flush=True)
    log_faults(report["faults"])
    if error := failure(report["faults"]):
        raise error


def _days_summary(report: Report) -> Iterator[str]:
    for day in report["days"]:
        if day["state"] != "skipped":
            facts = [f"{sum(day['rows'].values()):,} records"] * (day["state"] != "failed")
            facts += [f"{count:,} missing on the {layer} layer" for layer, count in day["missing"].items()]
            yield ", ".join([f"{day['date']}: {day['state']}", *facts])
    states = Counter(day["state"] for day in report["days"])
    totals = ", ".join(f"{count:,} {state}" for state, count in states.items())
    yield f"days in {report['path']}: {totals or 'none'}"


def _summary(report: Report) -> Iterator[str]:
    for file in report["files"]:
        noun = "datagram" if file["type"] == "datagram" else f"{file['type']} record"
        yield f"{file['path']}: {counted(file['count'], noun)}"
    for total in report.get("stats", {}).get("events", ()):
        if total["kind"] == "gap":
            yield f"the input has gaps: {total['count']:,} missing on the {total['layer']} layer"
        elif total["kind"] == "repaired":
            yield f"{total['count']:,} ticks were filled from the backup"
