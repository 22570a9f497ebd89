"""Wind-style Level-2 CSV, as `tick` and `depth`.

It may import `formats.interface`, `pipeline` and what is below.
"""

from fpgafeed.formats.wind.queues import read_queues
from fpgafeed.formats.wind.reader import WindReader

__all__ = ["WindReader", "read_queues"]
