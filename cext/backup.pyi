import numpy as np

from _fpgafeed.gmd import Pipeline
from _fpgafeed.merger import Merger
from _fpgafeed.receive import Inflow
from _fpgafeed.records import Sink

class Funnel(Sink):
    def __init__(self, dtypes: dict[str, np.dtype[np.void]], merger: Merger) -> None: ...

class Backup(Inflow):
    def __init__(self, feed: Inflow, pipeline: Pipeline, merger: Merger) -> None: ...
