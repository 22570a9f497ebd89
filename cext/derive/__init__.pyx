"""The stages that compute more from `tick` and `depth`, and among them bars and flows.

It may cimport base, records, market and sequence.
"""

cimport numpy as cnp
from libc.limits cimport INT_MAX
from libc.stdlib cimport free
from libc.string cimport memcpy, memset

from _fpgafeed.base cimport (
    CACHE_LINE, MILLISECOND, NEVER, SECOND, contents, likely, load_acquire, map_pages, member, prefetch,
    unlikely, unmap_pages, zeroed,
)
from _fpgafeed.market cimport (
    AFTERNOON_OPEN, DAY, DAY_CLOSE, LAST_OF_AFTERNOON, MAX_HALTS, MINUTES_A_DAY, MORNING_CLOSE, MORNING_OPEN,
    ONLY_A_NUMBER, OPENING_MATCH, day_of, end_of_minute, exchange_of_key, first_of_period,
    has_closing_auction, has_symbol, is_foreign, key_of_symbol, kind_of, last_of_period, midnight_before,
    midnight_of, minute_of, minute_until, note_halts, number_of, scheduled_phase, settle_taker, slot_for,
    symbol_slot, time_of_day, value_of,
)
from _fpgafeed.records cimport (
    AFTER_GAP, DEPTH_TYPE, FILLED, LATE, SHANGHAI, SHENZHEN, STRAY, TICK_TYPE, UNTRUSTED, Bar, Event,
    GroupFlow, MoneyFlow, Origin, PriceVolume, cause_index, claim, commit, wake_at,
)
from _fpgafeed.sequence cimport (
    REFUTED, SNAPSHOT_LAG_S, SNAPSHOT_LEAD_S, Claim, Listener, Mark, Range, carry, channel_of,
    completeness_addresses, doubted_until, hear, hear_depth, heard_until, is_in_question, is_routine,
    keep_table, keep_trail, leave_mark, mixed, note_tick, offer_claim, weigh_claim,
)

cnp.import_array()

include "reference.pyx"
include "stages.pyx"
include "totals.pyx"
include "periods.pyx"
include "bars.pyx"
include "flows.pyx"
include "price_volumes.pyx"
include "saving.pyx"
