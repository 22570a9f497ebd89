from collections.abc import Collection, Iterable, Mapping

from _fpgafeed.periods import PeriodStage
from _fpgafeed.stages import Deriver

class Flows(PeriodStage):
    def __init__(
        self, deriver: Deriver, thresholds: Iterable[int], groups: Mapping[str, Collection[str]]
    ) -> None: ...
