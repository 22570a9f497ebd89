"""What MDL's files and connections share. It is outside records/mdl, so as not to load the catalogue."""

import numpy as np

VERSION, BINARY = 101, 1
HEAD = np.dtype(
    [
        ("head_size", "u1"),
        ("size", "<u4"),
        ("encoding", "u1"),
        ("service", "u1"),
        ("version", "<u2"),
        ("message_id", "<u2"),
        ("local_time", "<u4"),
        ("sequence_id", "<i8"),
    ]
)

# Each pair of orders and trades, with the fields that hold their channel and sequence.
_SHENZHEN = ("channel_no", "appl_seq_num")
PAIRS = (
    {"mdl.4.19": ("order_channel", "biz_index"), "mdl.4.18": ("trade_chan", "biz_index")},
    {"mdl.6.33": _SHENZHEN, "mdl.6.36": _SHENZHEN},
    {"mdl.6.43": _SHENZHEN, "mdl.6.44": _SHENZHEN},
)
# Bond quotes and their trades, which take numbers from their channel but give no tick.
QUOTES = {"mdl.6.45": _SHENZHEN, "mdl.6.46": _SHENZHEN}
