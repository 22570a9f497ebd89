"""Conversion to Wind files."""

import dataclasses
import os
from pathlib import Path

from fpgafeed.errors import FeedError, warn
from fpgafeed.files.atomic import atomic_folder, refuse_overwrite
from fpgafeed.formats.wind.layouts import ORDERS, SNAPSHOTS, TRADES
from fpgafeed.formats.wind.writer import WindWriter
from fpgafeed.pipeline.stored import stored_types, without_events
from fpgafeed.text import printable
from fpgafeed.tools.job import Conversion, Report

_KINDS_OF_TYPE = {"tick": (ORDERS, TRADES), "depth": (SNAPSHOTS,)}


def write(job: Conversion) -> Report:
    """A folder for each day and symbol."""
    types = stored_types(job.selection.types, "the Wind layout")
    job = dataclasses.replace(job, selection=dataclasses.replace(job.selection, types=types))
    names = {kind.file_name: kind.name for name in types for kind in _KINDS_OF_TYPE[name]}
    out, inputs = Path(job.out), [Path(path).resolve() for path in job.inputs]
    folders: set[Path] = set()

    def earlier_files(folder: Path) -> list[Path]:
        found = [out / folder / name for name in names if os.path.lexists(out / folder / name)]
        for path in found:
            if any(map(path.resolve().is_relative_to, inputs)):
                raise FeedError(f"{printable(str(path))} is part of the input; write somewhere else")
            refuse_overwrite(path, force=job.force)
        folders.add(folder)
        return found

    def all_earlier_files() -> list[Path]:
        return [path for folder in list(folders) for path in earlier_files(folder)]

    with job.scan() as source, atomic_folder(out, all_earlier_files) as staging:
        writer = WindWriter(staging, earlier_files)
        for batch in without_events(job.batches(source)):
            writer.write(batch.type, batch.records)
        writer.flush()
        stats = source.stats()
    if writer.skipped:
        kinds = "status, options, other markets, or with no time"
        message = f"{writer.skipped:,} records have no place in Wind files: {kinds}"
        warn(message)
    files = [
        {"path": str(out / path), "type": names[path.name], "count": count}
        for path, count in sorted(writer.rows.items())
    ]
    return {"files": files, "stats": stats}
