"""The rule of completeness: what a channel's ticks, its feeds and stored events say of whether it is whole.

A channel is whole from the day's start only on evidence: its first tick was number 1, or its feed has been
heard without a break since before the first tick could come. After a hole, it is whole from that time on,
and proof.pxd says how a symbol gets back what came before.

    state        on                                      next
    (new day)    its first tick, with evidence           whole
    (new day)    its first tick, without                 whole since its feed was first heard
    any          GAP, LATE_JOIN, SUSPECT or AFTER_GAP    a hole is open
    hole open    its next tick                           whole since that tick
    any          a break in a feed that carries it       in question, until its next tick
    any          the last number that its holes lacked   as if they had not been
    any          CLEARED                                 whole, unless it began late
    any          RESET, or a tick of another day         (new day)
"""

cdef enum:
    # A feed that counts from 1 and first speaks this soon after 09:15 was most likely up before it.
    PROMPT_START_S = 2
    FAR_INTO_THE_DAY = 10_000   # a number that ticks without a channel would not begin with
    TOLD_WITHIN_MINUTES = 60    # an event concerns no tick that came longer before it

cdef const char* LOST = "ticks on its channel are missing"
cdef const char* MAYBE_LOST = "ticks on its channel may be missing"
cdef const char* JOINED = "the day's first ticks were missed"
cdef const char* NONE_LOST = "its numbers are sparse, so no tick was lost"
cdef const char* CAME_LATE = "these ticks came after all"
cdef const char* UNHEARD = "nothing shows that the day's first ticks were heard"


cdef class Ledger:
    """Every gap, restart, late start and verdict is entered here, and nowhere else is one judged."""

    def __init__(self, ChannelTable table, EventLog events):
        self.table, self.events = table, events
        self.stored = table.add_feed("")
        self.stored.is_stored = True

    cdef void enter(self, Channel* channel, Discontinuity what) noexcept nogil:
        cdef Completeness* known = &channel.known
        if what == RESET:
            self.listener.before_reset(self.listener.owner, channel)
            known.day += 1
            known.missing_until = known.day_ends = known.seq = known.ts_event = known.carrier_at = 0
            known.told_reset_ns = known.cleared_through = known.began_late = 0
            known.interrupted_by = NULL
            known.lost_until, known.told_of_more = 0, known.told_hole.last != 0
            forget_owed(&known.owed)
        elif what == CLEARED:
            known.told_hole.last = known.told_of_more = known.was_filled = 0
            give_up_owed(known)
            if known.missing_until and not known.began_late:
                known.missing_until = known.lost_until = 0
                self._report(channel, "cleared", 1, known.seq, 1, NONE_LOST)
                self.listener.changed(self.listener.owner, channel)
        elif what == SUSPECT:
            if known.missing_until != NEVER:
                self._report(channel, "suspect", known.seq + 1, known.seq + 1, 1, MAYBE_LOST)
            self._open_hole(channel, MAYBE_LOST, False)
        else:
            self._open_hole(channel, JOINED if what == LATE_JOIN else LOST, known.is_numbered)
        known.is_numbered = False

    cdef void owe(self, Channel* channel, int64_t first, int64_t last) noexcept nogil:
        """The gap or late join that is entered next lacks no numbers but these."""
        channel.known.is_numbered = await_numbers(&channel.known, first, last, self.events.clock.now_ns)

    cdef void enter_late(self, Channel* channel, const Tick* tick) noexcept nogil:
        """A LATE tick, once the stages have seen it."""
        cdef Completeness* known = &channel.known
        cdef Range hole = Range(0, 0)
        if not is_owed(&known.owed, tick.seq):
            return
        if not strike_owed(&known.owed, tick.seq, &hole):
            give_up_owed(known)
        if hole.last:
            self._report(channel, "repaired", hole.first, hole.last, hole.last - hole.first + 1, CAME_LATE)
        self._close_if_filled(channel, 0)
        known.is_unsettled = True

    cdef void enter_tick(self, Channel* channel, const Tick* tick) noexcept nogil:
        """Any tick that is not `is_routine`, before the stages see it."""
        cdef Completeness* known = &channel.known
        cdef bint is_numbered
        # Whoever takes only some symbols may meet a hole at one of its own ticks.
        cdef bint is_next = tick.seq > known.seq and known.told_hole.last and is_owed(&known.owed, tick.seq)
        if tick.flags & (LATE | STRAY) and known.day_ends and not is_next:
            return
        if starts_anew(known, tick, channel.exchange):
            if known.carrier.is_stored and tick.ts_event < known.day_ends:
                note_break(&known.carrier.hearing[channel.exchange], True)
                hear(known.carrier, channel.exchange, tick.ts_event, tick, True)
            self.enter(channel, RESET)
        if tick.ts_event and not known.day_ends - DAY <= tick.ts_event < known.day_ends:
            self._begin_day(channel, tick)
        if meets_told_hole(known, tick):
            is_numbered = not known.told_of_more
            known.told_of_more &= known.told_hole.last != 0
            self._open_hole(channel, LOST, is_numbered)
        elif tick.flags & AFTER_GAP and not 0 < tick.seq <= known.cleared_through:
            self._open_hole(channel, LOST, known.missing_until == NEVER)    # an open one has been judged
        if known.missing_until == NEVER and tick.ts_event:
            known.missing_until = max(
                published_at(tick, channel.exchange), known.ts_event,
                known.carrier.hearing[channel.exchange].until
            )
            known.lost_until = min(known.lost_until, known.missing_until)
            known.hole_ended_ns = self.events.clock.now_ns
            self.listener.changed(self.listener.owner, channel)
        self._close_if_filled(channel, tick.ts_recv)
        known.interrupted_by = NULL
        known.is_unsettled = known.missing_until == NEVER or is_in_question(known) or (
            known.owed.count != 0 and known.owed.untold == 0
        )
        note_tick(known, tick, channel.exchange)

    cdef void enter_snapshot(self, const Depth* depth, int exchange) noexcept nogil:
        """One of an index or an option. These have no numbers, so every break in their feed is a hole."""
        cdef Completeness* known = &self.table.snapshots[exchange]
        if depth.flags & (LATE | STRAY) or known.carrier == NULL:
            return
        if not known.day_ends - DAY <= depth.ts_event < known.day_ends:
            known.day_ends, known.ts_event = midnight_before(depth.ts_event) + DAY, 0
            known.missing_until = 0 if known.carrier.is_stored else known.carrier.hearing[exchange].since
        elif known.interrupted_by != NULL:
            known.missing_until = max(depth.ts_event, known.ts_event)
        known.interrupted_by = NULL
        known.ts_event = max(known.ts_event, depth.ts_event)
        known.carrier_at = known.carrier.hearing[exchange].until

    cdef void interrupt(self, Feed* feed, int exchange, bint has_lost) noexcept nogil:
        """A feed had a break, which puts in question all that it carries."""
        cdef Completeness* known
        cdef int each, i
        if has_lost:
            feed.has_lost_ns = self.events.clock.now_ns
        for each in range(2):
            if exchange != each and exchange != EITHER_EXCHANGE:
                continue
            note_break(&feed.hearing[each], has_lost)
            for i in range(self.table.count + 1):
                if i < self.table.count and self.table.rows[i].exchange != each:
                    continue
                known = &self.table.rows[i].known if i < self.table.count else &self.table.snapshots[each]
                if known.carriers & feed.bit:
                    known.interrupted_by, known.is_unsettled = &feed.hearing[each], True

    cdef void enter_event(self, const Event* event) noexcept nogil:
        """What another pipeline found, on its way here beside its ticks."""
        cdef Channel* found[2]
        cdef int i, exchange = EITHER_EXCHANGE
        cdef bint is_break = is_text(event.kind, "gap") or is_text(event.kind, "reset")
        cdef char name[33]
        memcpy(name, event.counter, sizeof(event.counter))
        name[sizeof(event.counter)] = 0
        if strncmp(event.layer, "exchange", sizeof(event.layer)) == 0:
            for i in range(self.table.find_named(name, found)):
                self._enter_channel_event(found[i], event)
        elif is_text(event.layer, "feed") and (is_break or is_text(event.kind, "disconnected")):
            if strncmp(event.counter, "sse", 3) == 0 or strncmp(event.counter, "szse", 4) == 0:
                exchange = SHENZHEN if event.counter[1] == b"z" else SHANGHAI
            self.interrupt(self.stored, exchange, False)
        elif strncmp(event.layer, "consumer", sizeof(event.layer)) == 0 and loses_ticks(event):
            self.interrupt(self.stored, EITHER_EXCHANGE, True)
            self.stored.has_lost_ns = event.ts_recv or NEVER
            for i in range(self.table.count):
                if self.table.rows[i].known.day_ends:
                    self.table.rows[i].known.began_late = True
                    self._open_hole(&self.table.rows[i], LOST, False)

    cdef void _enter_channel_event(self, Channel* channel, const Event* event) noexcept nogil:
        cdef Completeness* known = &channel.known
        if is_text(event.kind, "cleared"):
            self.enter(channel, CLEARED)
            known.cleared_through = event.last + 1
        elif is_text(event.kind, "reset"):
            known.told_reset_ns = event.ts_recv if known.day_ends else 0
        elif is_text(event.kind, "repaired") and event.count == event.last - event.first + 1:
            tell_owed(&known.owed, event)
        elif names_hole(event):
            known.told_of_more |= not (
                has_bounds(event) and await_numbers(known, event.first, event.last, self.events.clock.now_ns)
            )
            known.told_first_ns = known.told_first_ns if known.told_hole.last else event.ts_recv
            known.told_hole.first = min(known.told_hole.first, event.first) if known.told_hole.last else (
                event.first
            )
            known.told_hole.last, known.told_hole_ns = max(known.told_hole.last, event.last, 1), event.ts_recv
        known.is_unsettled = True

    cdef void _open_hole(self, Channel* channel, const char* cause, bint is_numbered) noexcept nogil:
        channel.known.is_unsettled, channel.known.was_filled = True, False
        if not is_numbered:
            channel.known.lost_until = NEVER
        if channel.known.missing_until != NEVER:
            channel.known.missing_until, channel.known.cause = NEVER, cause
            self.listener.changed(self.listener.owner, channel)

    cdef void _close_if_filled(self, Channel* channel, int64_t ts_recv) noexcept nogil:
        """A tick that arrived at `ts_recv` comes after those that events had told of by then."""
        cdef Completeness* known = &channel.known
        if known.missing_until == NEVER or known.told_hole.last or known.owed.untold:
            return
        if known.owed.count and ts_recv <= known.owed.told_ns:
            return
        forget_owed(&known.owed)
        if known.missing_until > known.lost_until:
            known.missing_until, known.was_filled = known.lost_until, True
            self.listener.changed(self.listener.owner, channel)

    cdef void _begin_day(self, Channel* channel, const Tick* tick) noexcept nogil:
        cdef Completeness* known = &channel.known
        cdef Hearing* hearing = &known.carrier.hearing[channel.exchange]
        cdef bint goes_on = known.day_ends != 0, is_likely
        known.day_ends, known.ts_event = midnight_before(tick.ts_event) + DAY, tick.ts_event
        if known.told_hole_ns < midnight_before(tick.ts_recv):
            known.told_hole.last = 0
        if goes_on or tick.seq == 1 or self._heard_the_start(channel, tick):
            return
        is_likely = hearing.from_one and (
            time_of_day(hearing.first_stamp) <= OPENING_AUCTION * MINUTE + PROMPT_START_S * SECOND
        )
        # Dense numbers show a late start for themselves, so a likely start stands once they prove sparse.
        if is_likely and channel.check.density == SPARSE:
            return
        known.began_late = not is_likely
        if not (is_owed(&known.owed, 1) and is_owed(&known.owed, tick.seq - 1)):
            known.lost_until = NEVER
        if known.missing_until != NEVER:
            known.missing_until = (hearing.since or tick.ts_event) + SNAPSHOT_LEAD_S * SECOND
            known.lost_until = min(known.lost_until, known.missing_until)
            known.cause = UNHEARD
            self._report(channel, "suspect", 1, tick.seq, 1, UNHEARD)

    cdef bint _heard_the_start(self, Channel* channel, const Tick* first) noexcept nogil:
        cdef Feed* feed = channel.known.carrier
        cdef Hearing* hearing = &feed.hearing[channel.exchange]
        cdef int64_t midnight = midnight_before(first.ts_event)
        cdef int64_t opening = OPENING_AUCTION if channel.exchange == SHENZHEN else OPENING_MATCH
        cdef int i
        opening = midnight + opening * MINUTE
        if 0 < hearing.since < opening + (channel.exchange == SHENZHEN):
            return True
        if feed.is_stored:
            # A file of a few symbols begins with their first order, and says so if more was missed.
            return feed.has_lost_ns < midnight_before(first.ts_recv) + 1 and (
                hearing.first_stamp < midnight + OPENING_MATCH * MINUTE
                or first.channel == 0 and max(first.seq, first.bid_id, first.ask_id) <= FAR_INTO_THE_DAY
            )
        # A group of a few symbols' ticks is silent until their first, but another shows that the card was up.
        for i in range(self.table.feed_count if hearing.from_one else 0):
            if 0 < self.table.feeds[i].hearing[channel.exchange].since < opening:
                return hearing.since < midnight + MORNING_OPEN * MINUTE
        return False

    cdef void _report(
        self, Channel* channel, const char* kind, int64_t first, int64_t last, int64_t count,
        const char* detail
    ) noexcept nogil:
        """For whoever takes these ticks further, and cannot see the feeds. Stored input has said its own."""
        cdef Feed* feed = channel.known.carrier
        cdef Origin origin
        if feed != NULL and feed != self.stored and wants_ticks(self.demand):
            origin = Origin("exchange", feed.name, &channel.name[0])
            self.events.report(&origin, kind, first, last, count, detail)


cdef inline bint is_text(const char* field, const char* text) noexcept nogil:
    return strncmp(field, text, strlen(text) + 1) == 0


cdef bint names_hole(const Event* event) noexcept nogil:
    return (
        is_text(event.kind, "gap") or is_text(event.kind, "late_join") or is_text(event.kind, "suspect")
        or is_text(event.kind, "unrepaired")
    )


cdef bint has_bounds(const Event* event) noexcept nogil:
    """Whether an event that names a hole is of one alone, and gives its numbers."""
    if is_text(event.kind, "unrepaired"):
        return event.count == 1
    return not is_text(event.kind, "suspect") and event.count == event.last - event.first + 1


cdef void give_up_owed(Completeness* known) noexcept nogil:
    known.lost_until = known.missing_until
    known.told_of_more |= known.told_hole.last != 0
    forget_owed(&known.owed)


cdef bint await_numbers(Completeness* known, int64_t first, int64_t last, int64_t now_ns) noexcept nogil:
    """Returns whether they could be noted. Holes that are too old to fill must not stand in their way."""
    if not (awaits_ticks(known, now_ns) or known.told_hole.last):
        give_up_owed(known)
    if add_owed(&known.owed, Run(Range(first, last), Range(first, last), False)):
        return True
    if known.owed.count == MOST_OWED:
        give_up_owed(known)
    return False


cdef bint loses_ticks(const Event* event) noexcept nogil:
    """Whether a consumer's event says that it has not had every tick that was published."""
    if is_text(event.kind, "gap") or is_text(event.kind, "late_join"):
        return is_text(event.counter, "tick")
    return is_text(event.kind, "reset") or is_text(event.kind, "expired")


cdef bint starts_anew(const Completeness* known, const Tick* tick, int exchange) noexcept nogil:
    """Whether a tick shows that its channel has begun again."""
    if known.day_ends == 0:
        return False
    if known.told_reset_ns and (tick.seq <= known.seq or tick.ts_recv >= known.told_reset_ns):
        return True
    if tick.ts_event == 0 or known.day_ends - DAY <= tick.ts_event < known.day_ends:
        return False
    # Shanghai's date is the receive time's, so a replay that runs over midnight is still the same day.
    return not (
        exchange == SHANGHAI and tick.seq > known.seq > 0
        and time_of_day(tick.ts_event) >= time_of_day(known.ts_event)
    )


cdef bint meets_told_hole(Completeness* known, const Tick* tick) noexcept nogil:
    """Whether a tick comes after a hole that a stored event has told of."""
    cdef int64_t reach_ns = tick.ts_recv + TOLD_WITHIN_MINUTES * MINUTE
    cdef bint is_told = known.told_hole.last != 0 and tick.seq >= known.told_hole.first and (
        reach_ns > min(known.told_first_ns, known.told_hole_ns)
    )
    if is_told and tick.seq >= known.told_hole.last and reach_ns > known.told_hole_ns:
        known.told_hole.last = 0
    return is_told
