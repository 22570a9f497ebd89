"""`resting`, which spells out an image of the books, and the two structs in which the image travels."""

import numpy as np

from fpgafeed.records.layout import EPOCH_NS, Field, layout
from fpgafeed.records.ticks import FLAGS, SYMBOL, yuan

RESTING = layout(
    "Resting",
    Field("ts_recv", "i8", doc="when the handler copied the book", clock=EPOCH_NS),
    SYMBOL,
    Field("index", "i8", doc="of the last `tick` or `depth` before the copy"),
    Field("order_id", "i8", doc="for A, the order's `bid_id` or `ask_id`"),
    yuan("price", "for A; 0 for an order that has found none, and so is in no queue"),
    Field("qty", "i8", doc="for A, what is left; for V, the value; for E, the records from R up to it"),
    Field("order_qty", "i8", doc="for A, the order's size at entry, as far as it is known"),
    Field("order_ts", "i8", doc="for A, the exchange's time at the order's entry", clock=EPOCH_NS),
    Field("channel", "u4", doc="as in `tick`"),
    FLAGS,
    Field(
        "action",
        "S1",
        doc="R empty the book, V one of its figures, A an order at the back of its queue, "
        "E the book is whole. With no `symbol`, they describe the channel",
    ),
    Field("side", "S1", doc="for A: B buy, S sell"),
    Field("figure", "S14", doc="for V: a field of `book` such as last or volume, or a name of our own"),
)

# As in cext/book/copier.pxd.
IMAGE_HEAD = np.dtype(
    [
        ("symbol", "S16"),
        *((name, "<i8") for name in ("ts_recv", "index", "channel_key", "flags", "orders", "changes")),
        ("figures", "<i8", 27),
    ]
)
IMAGE_ORDER = np.dtype(
    [
        *((name, "<i8") for name in ("id", "price", "left", "order_qty", "order_ts")),
        *((name, "<u4") for name in ("side", "is_last")),
    ]
)
