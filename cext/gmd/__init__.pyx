"""GMD, the FPGA card's protocol: framing, SeqNo and decoding, from datagrams to `tick` and `depth`.

It may cimport the folders up to receive, and no other protocol.
"""

cimport cython
from libc.math cimport fabs, llround
from libc.stdint cimport INT64_MIN, UINT32_MAX, int16_t
from libc.stdio cimport snprintf
from libc.stdlib cimport calloc, free, llabs
from libc.string cimport memcpy, memset

from _fpgafeed.base cimport (
    NEVER, SECOND, Datagram, DatagramReader, Histogram, map_pages, member, prefault, swap16, swap32,
    unmap_pages,
)
from _fpgafeed.market cimport (
    SSE_ORDERS, SSE_TRADES, SZSE_ORDERS, SZSE_TRADES, apply_shenzhen_marks, phase_of_status, tabulate_codes,
)
from _fpgafeed.pipeline cimport MAX_LINES, DatagramProtocol, Line, Pipeline, report_malformed
from _fpgafeed.records cimport AFTER_GAP, LATE, SHANGHAI, STRAY, claim, commit, wake_at
from _fpgafeed.sequence cimport (
    BIG_JUMP, EARLY, EITHER_EXCHANGE, NOT_MISSING, REWOUND, Arrival, Held, Lateness, check_depth,
    close_window, keep_windows, needs_depth, platforms_of, skip_undecided,
)

include "framing.pyx"
include "ticks.pyx"
include "normaliser.pyx"
include "decoder.pyx"
include "counter.pyx"
include "alignment.pyx"
include "sequencer.pyx"
include "protocol.pyx"
include "survey.pyx"
include "saving.pyx"
