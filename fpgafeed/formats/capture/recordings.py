"""The runs of a recording, each with the feeds and settings that its handler had."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from typing import cast

from fpgafeed.errors import FeedError, warn
from fpgafeed.formats.capture import CaptureReader
from fpgafeed.formats.capture.manifest import Manifest, unusable_manifest
from fpgafeed.network.line import Feed
from fpgafeed.pipeline.settings import Options, Settings


@dataclass(frozen=True)
class RecordedRun:
    """The files that one pipeline is to read: a handler's, and those of any that recovered from it."""

    paths: list[str]
    first_ts_ns: int
    feeds: list[Feed]
    settings: Settings
    manifests: list[Manifest]  # one for each handler


def recorded_runs(reader: CaptureReader, settings: Settings, explicit: Collection[str]) -> list[RecordedRun]:
    """Oldest first; none unless all that `reader` would read is a recording."""
    overrides = {name: getattr(settings, name) for name in (*explicit, *settings.changed())}
    runs: list[RecordedRun] = []
    for chain in reader.chains:
        if manifest := chain[0].manifest:
            try:
                recorded = Settings.of(cast(Options, manifest.settings))
            except FeedError as error:
                raise unusable_manifest(chain[0].path, error) from None
            paths = [file.path for file in chain]
            chosen = replace(recorded, **overrides)
            run = RecordedRun(paths, chain[0].first_ts_ns, manifest.feeds, chosen, [manifest])
            if (
                manifest.continues
                and runs
                and (runs[-1].feeds, runs[-1].settings) == (run.feeds, run.settings)
            ):
                runs[-1].paths.extend(paths)
                runs[-1].manifests.append(manifest)
            else:
                runs.append(run)
    if runs and not all(chain[0].manifest for chain in reader.chains):
        warn(
            "recordings are mixed with other captures here, so their feeds and settings are not applied; "
            "read them apart to repeat the live run"
        )
        return []
    return runs
