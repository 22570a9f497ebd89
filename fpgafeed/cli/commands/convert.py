from collections import Counter
from collections.abc import Iterator
from typing import Any

import click

from fpgafeed.cli.history import log_unreadable, spread_options
from fpgafeed.cli.input import backup_option, input_options
from fpgafeed.cli.options import derived_options, selection_options, settings_options
from fpgafeed.cli.output import force_option, json_option, log, print_report
from fpgafeed.cli.progress import progress_bar
from fpgafeed.text import counted
from fpgafeed.tools.convert import OUTPUT_FORMATS, Conversion, Report, convert
from fpgafeed.tools.history.spread import Spread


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
def command(format: str | None, spread: Spread | None, as_json: bool, **choices: Any) -> None:
    """Convert captures, Wind or MDL files, or Parquet exports to Parquet, CSV, Wind files or a capture.

    OUT is a folder, with a file for each type. It is a single file if it ends in .parquet or .csv and
    --types names one type, or if it ends in .pcap, .pcap.gz or .pcap.zst.

    With --workers or --scheduler, OUT is a Parquet data set, partitioned by day. What is already done is
    skipped, and a bad file is reported and left out, with status 2.
    """
    try:
        with progress_bar("converting") as on_progress:
            job = Conversion(on_progress=on_progress, **choices)
            report = _convert_days(job, format, spread) if spread else convert(job, format)
    except KeyboardInterrupt:
        kept = "the finished days are kept, and the same command does the rest"
        log(f"interrupted; {kept if spread else 'the unfinished output was discarded'}")
        raise
    lines = _days_summary(report) if spread else _summary(report)
    print_report(report, lines, as_json, to_log=job.out == "-")
    if error := log_unreadable(report.get("faults", [])):
        raise error


def _convert_days(job: Conversion, format: str | None, spread: Spread) -> Report:
    from fpgafeed.tools.history.converting import convert_days  # loads pyarrow

    return convert_days(job, format, spread)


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
