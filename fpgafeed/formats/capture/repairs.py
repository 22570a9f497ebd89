"""Lets a pipeline repeat the repairs that a handler made from its backup."""

from collections.abc import Sequence
from functools import partial

from _fpgafeed.capture import REPAIRS_INTERFACE, REPAIRS_LABEL, Scanner
from _fpgafeed.gapfill import Merger, merger_of, take_note
from _fpgafeed.pipeline import Pipeline
from fpgafeed.formats.capture.manifest import Manifest
from fpgafeed.formats.capture.reader import CaptureReader


def expect_repairs(pipeline: Pipeline, manifests: Sequence[Manifest]) -> None:
    """Call it before these runs, oldest first, are read, or a checkpoint of them is loaded."""
    if any(manifest.backup for manifest in manifests):
        merger = merger_of(pipeline.deriver) or Merger(pipeline.deriver)
        # The note that begins a run may be in a file that is not read.
        if (first := manifests[0].backup) and not merger.is_on:
            merger.begin(first.name, first.wait_ns, is_read=True)


def has_fills(pipeline: Pipeline) -> bool:
    """Whether it has been given any tick or snapshot of a backup's."""
    merger = merger_of(pipeline.deriver)
    return bool(merger and merger.filled_ticks + merger.filled_snapshots)


def read_repairs(reader: CaptureReader, scanner: Scanner, pipeline: Pipeline) -> None:
    """After the reader has its `labels`.

    The pipeline must have all the recorded feeds: the fills of a feed that it lacks would pass for the whole.
    """
    if merger_of(pipeline.deriver):
        reader.labels = {**(reader.labels or {}), REPAIRS_INTERFACE: REPAIRS_LABEL}
        scanner.take_repair = partial(take_note, pipeline)
