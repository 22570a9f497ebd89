"""Conversion to a file for each type: where the files go, and what they may replace."""

import os
from functools import partial
from pathlib import Path

from fpgafeed.catalog.types import all_types
from fpgafeed.errors import FeedError
from fpgafeed.files.atomic import atomic_folder, refuse_overwrite
from fpgafeed.formats.parquet.dataset_layout import is_dataset
from fpgafeed.formats.tables import TableWriter, write_tables
from fpgafeed.text import printable
from fpgafeed.tools.job import Conversion, Report


def export_tables(job: Conversion, kind: type[TableWriter]) -> Report:
    """Write a folder, or a single file if one type is named and OUT has the format's ending."""
    out, named = Path(job.out), job.selection.types or ()
    always: tuple[str, ...]
    if len(named) == 1 and job.out.lower().endswith(kind.suffix) and not out.is_dir():
        folder, always = out.parent, named
        paths = {"event": out.with_suffix(f".event{kind.suffix}"), named[0]: out}
    else:
        folder, always = out, ("event", *named)
        paths = {name: out / f"{name}{kind.suffix}" for name in all_types()}
    with job.scan() as source, atomic_folder(folder, partial(_replaceable, job, kind, paths)) as staging:
        rows = write_tables(job.batches(source), kind, lambda name: staging / paths[name].name, always)
        stats = source.stats()
    files = [{"path": str(paths[name]), "type": name, "count": count} for name, count in rows.items()]
    return {"files": files, "stats": stats}


def _replaceable(job: Conversion, kind: type[TableWriter], paths: dict[str, Path]) -> list[Path]:
    if is_dataset(Path(job.out)):
        raise FeedError(f"{printable(job.out)} is a data set; add to it with --workers, or write elsewhere")
    inputs = {Path(path).resolve() for path in job.inputs}
    found = {name: path for name, path in paths.items() if os.path.lexists(path)}
    for name, path in found.items():
        shown = printable(str(path))
        if path.resolve() in inputs or (kind.suffix == ".parquet" and path.parent.resolve() in inputs):
            raise FeedError(f"{shown} is part of the input; write somewhere else")
        if not path.is_file() or (path != Path(job.out) and not kind.wrote(path, name)):
            raise FeedError(
                f"{shown} is in the way, and is not an fpgafeed export; move it or write elsewhere"
            )
        refuse_overwrite(path, force=job.force)
    return list(found.values())
