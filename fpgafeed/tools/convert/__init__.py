"""Converting between stored formats. An output format is a module with `write(job)`, and a row here."""

import importlib
from pathlib import Path

from fpgafeed.errors import FeedError
from fpgafeed.text import printable
from fpgafeed.tools.job import Conversion, Report

__all__ = ["OUTPUT_FORMATS", "Conversion", "Report", "convert", "output_format"]

# By the name of the format and of its module: the endings of OUT that choose it.
OUTPUT_FORMATS = {
    "parquet": (".parquet",),
    "csv": (".csv",),
    "pcap": (".pcap", ".pcap.gz", ".pcap.zst", ".pcap.zstd"),
    "wind": (),
}
_DEFAULT_FORMAT = "parquet"
# Whoever writes one of these expects a format that we lack, not a folder of Parquet.
_UNWRITTEN_SUFFIXES = (
    ".pcapng",
    ".cap",
    ".gz",
    ".zst",
    ".zip",
    ".json",
    ".xlsx",
    ".feather",
    ".arrow",
    ".h5",
)


def convert(job: Conversion, format: str | None = None) -> Report:
    """Write the input in `format`, or in the one that the output's name implies."""
    chosen = output_format(job.out, format)
    return {"format": chosen, **importlib.import_module(f"{__name__}.{chosen}").write(job)}


def output_format(out: str, format: str | None) -> str:
    """The key in `OUTPUT_FORMATS`. Raises if the name and `format` disagree."""
    name = Path(out).name.lower()
    implied = next((known for known, endings in OUTPUT_FORMATS.items() if name.endswith(endings)), None)
    if format and implied and format != implied:
        raise FeedError(f"{printable(out)} is named as {implied}, but --format is {format}; change one")
    if not format and not implied and name.endswith(_UNWRITTEN_SUFFIXES):
        endings = ", ".join(ending for endings in OUTPUT_FORMATS.values() for ending in endings)
        raise FeedError(f"cannot write {printable(out)}: name a folder, or end the name in {endings}")
    chosen = format or implied or _DEFAULT_FORMAT
    if not out or (out == "-" and chosen != "pcap"):
        raise FeedError("name a folder or a file to write; only --format pcap can go to stdout")
    return chosen
