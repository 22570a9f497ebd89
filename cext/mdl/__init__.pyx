# distutils: extra_compile_args = -finline-limit=1200 -fpeel-loops
"""MDL, Datayes' protocol: from a byte stream to `tick` and `depth`.

It may cimport the folders up to receive, and no other protocol.
"""

from collections import deque
from functools import cache
from threading import Event

import numpy as np

cimport cython
cimport numpy as cnp
from cpython.buffer cimport PyBUF_SIMPLE, PyBuffer_Release, PyObject_GetBuffer
from libc.errno cimport EAGAIN, EINTR, errno
from libc.stdlib cimport free
from libc.string cimport memmove

from _fpgafeed.base cimport (
    MILLISECOND, MSG_DONTWAIT, contents, load_acquire, prefetch, steady_ns, store_release, zeroed,
)
from _fpgafeed.market cimport (
    DAY, MINUTE, SSE_MERGED, SZSE_ORDERS, apply_codes, apply_shenzhen_marks, at_clock, has_symbol,
    key_of_symbol, midnight_before, midnight_of, phase_of_status, write_symbol,
)
from _fpgafeed.pipeline cimport Inflow
from _fpgafeed.records cimport AFTER_GAP, SHANGHAI, SHENZHEN, Depth, Tick, claim, commit
from _fpgafeed.sequence cimport (
    EITHER_EXCHANGE, Arrival, check_depth, check_tick, key_among, needs_depth, platforms_of, skip_tick,
    wants_ticks,
)

cnp.import_array()

include "forms.pyx"
include "decoder.pyx"
include "inflow.pyx"
include "cutting.pyx"
