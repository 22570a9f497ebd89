# distutils: extra_compile_args = -finline-limit=1200
"""Order books, and their check against the exchanges' snapshots.

It may cimport the folders up to derive.
"""

cimport cython
cimport numpy as cnp
from cpython.object cimport PyTypeObject
from cpython.ref cimport Py_INCREF
from libc.stdlib cimport llabs, qsort, realloc
from libc.string cimport memcmp, memcpy, memmove, memset
from posix.time cimport CLOCK_THREAD_CPUTIME_ID, clock_gettime, timespec

from _fpgafeed.base cimport (
    CACHE_LINE, MILLISECOND, NEVER, SECOND, contents, load_acquire, map_huge_pages, map_pages, member,
    prefault, prefetch, steady_ns, store_release, unmap_huge_pages, unmap_pages, zeroed,
)
from _fpgafeed.derive cimport MAX_STAGES, Listing, is_beyond
from _fpgafeed.market cimport (
    DAY, INDEX_SHIFT, IndexSlot, ends_halt, has_levels, is_after_hours, is_foreign, key_of_symbol, kind_of,
    midnight_before, number_of, phase_lasts_until, phase_of_status, shows_book, slot_for, symbol_slot,
    tell_phase, time_of_day, value_of,
)
from _fpgafeed.records cimport (
    INFERRED, LATE, SHANGHAI, STRAY, UNTRUSTED, Clock, OrderFlow, Origin, cause_index, claim, commit, wake_at,
)
from _fpgafeed.sequence cimport (
    AWAITED_S, MAX_CHANNELS, RESET, Claim, Completeness, Feed, Hearing, Mark, Platform, Range, awaits_ticks,
    carry, channel_addresses, channel_key, channel_of, forget_owed, heard_until, is_in_question, keep_trail,
    leave_mark, mixed, offer_claim, published_at, weigh_claim,
)

cnp.import_array()

include "arena.pyx"
include "orders.pyx"
include "queues.pyx"
include "rules.pyx"
include "rows.pyx"
include "order_flow.pyx"
include "proof.pyx"
include "lookahead.pyx"
include "bookkeeper.pyx"
include "journal.pyx"
include "mending.pyx"
include "stretches.pyx"
include "day_prices.pyx"
include "saving.pyx"
include "images.pyx"
include "copier.pyx"
include "image_loader.pyx"
include "view.pyx"
