"""Wind-style Level-2 CSV, as `tick` and `depth`."""

from fpgafeed.sources.wind.finding import is_wind
from fpgafeed.sources.wind.queues import read_queues
from fpgafeed.sources.wind.reader import WindReader

__all__ = ["WindReader", "is_wind", "read_queues"]
