"""The arrays with which `Books` answers: the levels of a side, and the orders of a queue."""

from fpgafeed.records.layout import Field, layout
from fpgafeed.records.ticks import yuan

LEVEL = layout(
    "Level",
    yuan("price"),
    Field("qty", "i8", doc="resting at that price"),
    Field("orders", "i8", doc="how many rest there"),
)

QUEUED = layout(
    "Queued",
    Field("id", "i8", doc="as `bid_id` or `ask_id` in `tick`"),
    Field("qty", "i8", doc="what is left of the order"),
)
