# Which feeds have lost messages today. A sparse channel cannot see a loss itself, so it goes by these.

from libc.stdint cimport int64_t

from _fpgafeed.market cimport DAY, MINUTE, OPENING_AUCTION, OPENING_MATCH, midnight_before, time_of_day
from _fpgafeed.records cimport SHANGHAI, SHENZHEN


cdef enum:
    EITHER_EXCHANGE = -1
    MAX_LOSSES = 512    # every feed, for both exchanges


cdef struct Loss:
    const char* feed
    int exchange
    bint unjudged           # no message has followed it yet to tell the time
    int64_t day_ends_ns
    int64_t matters_until_ns


cdef struct Losses:
    int count
    int unjudged
    Loss known[MAX_LOSSES]


cdef inline Loss* loss_of(Losses* losses, const char* feed, int exchange) noexcept nogil:
    cdef int i
    for i in range(losses.count):
        if losses.known[i].feed == feed and losses.known[i].exchange == exchange:
            return &losses.known[i]
    return NULL


cdef inline void note_loss(Losses* losses, const char* feed, int exchange, int64_t now_ns) noexcept nogil:
    cdef Loss* loss = loss_of(losses, feed, exchange)
    if exchange == EITHER_EXCHANGE:
        note_loss(losses, feed, SHANGHAI, now_ns)
        note_loss(losses, feed, SHENZHEN, now_ns)
        return
    if loss == NULL and losses.count < MAX_LOSSES:
        loss = &losses.known[losses.count]
        loss.feed, loss.exchange = feed, exchange
        losses.count += 1
    if loss != NULL:
        losses.unjudged += not loss.unjudged
        loss.unjudged = True
        loss.day_ends_ns = midnight_before(now_ns) + DAY


cdef inline bint judge(Losses* losses, const char* feed, int exchange, int64_t ts_event) noexcept nogil:
    # Whether there is a new loss that may have held ticks: none do before the exchange's first of the day.
    cdef Loss* loss = loss_of(losses, feed, exchange)
    cdef int64_t first_tick = OPENING_AUCTION if exchange == SHENZHEN else OPENING_MATCH
    if loss == NULL or not loss.unjudged:
        return False
    loss.unjudged = False
    losses.unjudged -= 1
    # A minute's margin, because the snapshots' clock is not the ticks' clock.
    if ts_event and time_of_day(ts_event) < (first_tick - 1) * MINUTE:
        return False
    loss.matters_until_ns = loss.day_ends_ns
    return True


cdef inline bint has_lost(Losses* losses, const char* feed, int exchange, int64_t now_ns) noexcept nogil:
    cdef Loss* loss = loss_of(losses, feed, exchange)
    return loss != NULL and now_ns < loss.matters_until_ns


cdef inline void forget(Losses* losses, const char* feed, int exchange) noexcept nogil:
    cdef Loss* loss = loss_of(losses, feed, exchange)
    if loss != NULL:
        loss.matters_until_ns = 0
