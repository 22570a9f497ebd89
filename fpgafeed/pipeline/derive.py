"""Chooses the stages that compute the derived types that a caller named."""

from collections.abc import Callable, Collection

from _fpgafeed.book import Bookkeeper
from _fpgafeed.derive import Bars, Deriver, Flows, PriceVolumes, Stage
from fpgafeed.errors import FeedError
from fpgafeed.pipeline.settings import Settings
from fpgafeed.records.ticks import MICRO

StageFactory = Callable[[Deriver, Settings, bool], Stage]

BOOK_TYPES = ("book", "quote", "order_flow", "auction", "resting")

# Each stage, by the types that it computes. It is built only if one of them is named.
STAGES: dict[tuple[str, ...], StageFactory] = {
    BOOK_TYPES: lambda deriver, settings, in_step: Bookkeeper(
        deriver, round(settings.book_interval_ms * 1e6), in_step
    ),
    ("bar",): lambda deriver, settings, _: Bars(deriver, settings.bar_minutes),
    ("money_flow", "group_flow"): lambda deriver, settings, _: Flows(
        deriver, [round(yuan * MICRO) for yuan in settings.flow_thresholds], dict(settings.groups)
    ),
    ("price_volume",): lambda deriver, *_: PriceVolumes(deriver),
}


def derived_among(types: Collection[str] | None) -> list[str]:
    """Those that a stage computes, and whose rows so depend on all of the day before them."""
    return [name for computed in STAGES for name in computed if name in (types or ())]


def check_stages(types: Collection[str], settings: Settings) -> None:
    """Raise if a named type lacks a setting that it needs."""
    if "group_flow" in types and not settings.groups:
        raise FeedError('group_flow needs groups: give --groups FILE, or groups={"banks": ["000001.SZ"]}')


def add_stages(deriver: Deriver, types: Collection[str], settings: Settings, in_step: bool = True) -> None:
    """`in_step`: ticks and snapshots come within seconds of each other."""
    check_stages(types, settings)
    for computed, build in STAGES.items():
        if any(name in types for name in computed):
            deriver.add_stage(build(deriver, settings, in_step))
