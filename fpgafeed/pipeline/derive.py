"""Chooses the stages that compute the derived types that a caller named."""

from collections.abc import Callable, Collection

from _fpgafeed.bookkeeper import Bookkeeper
from _fpgafeed.stages import Deriver, Stage
from fpgafeed.pipeline.settings import Settings

StageFactory = Callable[[Deriver, Settings], Stage]

# Each stage, by the types that it computes. It is built only if one of them is named.
STAGES: dict[tuple[str, ...], StageFactory] = {
    ("book", "auction"): lambda deriver, settings: Bookkeeper(
        deriver, round(settings.book_interval_ms * 1e6)
    ),
}


def add_stages(deriver: Deriver, types: Collection[str], settings: Settings) -> None:
    for computed, build in STAGES.items():
        if any(name in types for name in computed):
            deriver.add_stage(build(deriver, settings))
