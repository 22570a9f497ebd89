"""`fpgafeed convert`: between captures, Wind files, Parquet and CSV."""

import json
from collections.abc import Iterator
from typing import Any

import click

from fpgafeed.cli.input import backup_option, input_options
from fpgafeed.cli.options import derived_options, selection_options, settings_options
from fpgafeed.cli.output import force_option, json_option, log, print_json
from fpgafeed.cli.progress import progress_bar
from fpgafeed.text import counted, printable
from fpgafeed.tools.convert import OUTPUT_FORMATS, Job, Report, convert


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
@force_option
@json_option
def command(inputs: tuple[str, ...], out: str, format: str | None, as_json: bool, **choices: Any) -> None:
    """Convert captures, Wind or MDL files, or Parquet exports to Parquet, CSV, Wind files or a capture.

    OUT is a folder, with a file for each type. It is a single file if it ends in .parquet or .csv and
    --types names one type, or if it ends in .pcap, .pcap.gz or .pcap.zst.
    """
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


def _summary(report: Report) -> Iterator[str]:
    for file in report["files"]:
        noun = "datagram" if file["type"] == "datagram" else f"{file['type']} record"
        yield f"{file['path']}: {counted(file['count'], noun)}"
    for total in report.get("stats", {}).get("events", ()):
        if total["kind"] == "gap":
            yield f"the input has gaps: {total['count']:,} missing on the {total['layer']} layer"
        elif total["kind"] == "repaired":
            yield f"{total['count']:,} ticks were filled from the backup"
