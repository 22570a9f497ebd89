from collections.abc import Sequence

from _fpgafeed.periods import PeriodStage
from _fpgafeed.stages import Deriver

class Bars(PeriodStage):
    def __init__(self, deriver: Deriver, minutes: Sequence[int]) -> None: ...
