"""Decides which period of the trading day a trade belongs to, and when that period is over."""

cdef int64_t TICK_OVERRUN_NS = 10 * SECOND
cdef int64_t SNAPSHOT_OVERRUN_NS = 30 * SECOND
cdef int64_t OWN_GRACE_NS = 500 * MILLISECOND
cdef int64_t QUIET_GRACE_NS = 5 * SECOND        # more than the three seconds between snapshots
cdef int64_t CLOSING_WAIT_NS = 60 * SECOND      # on a real day, Shanghai's closing trades took 21 s to come
cdef int64_t BELL_TO_LAST_TRADE_NS = 2 * SECOND     # real closing trades are stamped up to 1.06 s past it
cdef int64_t LONGEST_WAIT_NS = 2 * 60 * MINUTE      # for a silent feed; longer than the lunch break
cdef int64_t POLL_NS = 250 * MILLISECOND
# After a silence longer than a trading day, polls thin out, so that a leap of the clock takes few of them.
cdef int64_t LONG_QUIET_NS = 8 * 3600 * SECOND


cdef class PeriodStage(Stage):
    """Keeps one open period of each length, in minutes, for each security that has traded in it."""

    def __init__(self, Deriver deriver, lengths):
        Stage.__init__(self, deriver)
        if not 0 < len(lengths) <= MAX_LENGTHS or min(lengths) < 1:
            raise ValueError(f"give 1 to {MAX_LENGTHS} positive lengths")
        self.length_count = len(lengths)
        for i, length in enumerate(lengths):
            self.lengths[i] = length
        self.index = <SymbolIndex*>zeroed(sizeof(SymbolIndex))
        self.securities = <Security*>zeroed(MAX_SYMBOLS * sizeof(Security))
        self.periods = <Period*>zeroed(MAX_SYMBOLS * self.length_count * sizeof(Period))
        self.poll_ns = NEVER
        self.trail = <Trail*>map_pages(sizeof(Trail))
        if self.trail == NULL:
            raise MemoryError()

    def __dealloc__(self):
        unmap_pages(self.trail, sizeof(Trail))
        free(self.index)
        free(self.securities)
        free(self.periods)

    def keep_in(self, archive):
        keep_periods(self, archive)

    cdef void add_trade(self, int number, const Tick* tick, int minute) noexcept nogil:
        """`enter` the trade's periods, and then count it."""

    cdef void note_order(self, int number, const Tick* tick) noexcept nogil:
        """Any tick but a trade."""

    cdef void write(self, int number, int length_id, int minute, uint32_t flags) noexcept nogil:
        """The security's period has closed, with `minute` as its last."""

    cdef void forget(self, int number) noexcept nogil:
        """The security's periods are closed, and its day starts over."""

    cdef void on_closed(self, bint is_final) noexcept nogil:
        """A stream has moved to a later minute; or, if `is_final`, a day or the input has ended."""

    cdef void on_tick(self, Channel* channel, const Tick* tick) noexcept nogil:
        cdef int number = self.number_for(tick.symbol)
        if number < 0:
            return
        cdef const Kind* kind = self.securities[number].kind
        cdef int exchange = exchange_of_key(key_of_symbol(tick.symbol))
        cdef Stream* stream = &self.streams[self.stream_of[number]]
        if stream.channel != channel.id or stream.exchange != exchange or self.stream_count == 0:
            stream = self.stream_for(exchange, channel.id)
        cdef int64_t time_ns = tick.ts_event or stream.time_ns or tick.ts_recv
        cdef int day = day_of(time_ns)
        cdef bint in_turn = not tick.flags & (LATE | STRAY) or stream.time_ns == 0
        if day != stream.day and in_turn:
            self._begin_day(stream, day)
        elif day != stream.day:
            time_ns = stream.time_ns
        stream.close = max(stream.close, kind.close)
        stream.awaits_auction |= exchange == SHANGHAI and has_closing_auction(kind, time_ns)
        if in_turn:
            if stream.time_ns and is_held_back(tick, kind, stream):
                stream.heard_ns = self.clock.now_ns
            else:
                self.hear(stream, time_ns)
        self.place(number, stream, stream.day)
        self.securities[number].known = stream.known = &channel.known
        if tick.action == b"T":
            self.add_trade(number, tick, minute_until(kind.close, time_ns, stream.overrun_ns))
            self._count_trade(&self.securities[number], tick)
        else:
            self.note_order(number, tick)
        if unlikely(self.securities[number].trust.claim.ts_event):
            weigh_totals(&self.securities[number], self.trail, stream.time_ns)

    cdef void on_depth(self, const Depth* depth) noexcept nogil:
        cdef uint64_t key = key_of_symbol(depth.symbol)
        cdef Security* security = &self.securities[slot_for(self.index, key).number]
        cdef int64_t heard
        if is_foreign(key):
            return
        observe(&self.clocks[exchange_of_key(key)], depth.ts_event, self.clock.now_ns)
        if slot_for(self.index, key).key == 0 or depth.category != b"S" or depth.flags & (LATE | STRAY):
            return
        if day_of(depth.ts_event) != security.day or depth.ts_event < security.snapshot_time:
            return
        security.snapshot_time, security.snapshot_trades = depth.ts_event, depth.num_trades
        security.is_resting = depth.phase in b"BE"
        if not has_whole_day(security):
            heard = heard_until(security.known, security.exchange)
            weigh_totals(security, self.trail, heard)
            offer_claim(&security.trust, totals_claim(depth), security.known.missing_until)
            weigh_totals(security, self.trail, heard)

    cdef void on_reset(self, Channel* channel) noexcept nogil:
        cdef Stream* stream = self.stream_for(channel.exchange, channel.id)
        self.is_ending = True
        self._close_before(stream, INT_MAX)
        self._restart(stream)
        self.is_ending = False

    cdef void on_completeness(self, Channel* channel) noexcept nogil:
        cdef int number
        cdef bint is_cleared = channel.known.missing_until == 0 and not channel.known.was_filled
        for number in range(self.index.count if is_cleared else 0):
            if self.securities[number].known == &channel.known:     # its holes were none
                memset(&self.securities[number].trust, 0, sizeof(Trust))

    cdef void on_timer(self, int64_t until_ns) noexcept nogil:
        cdef int64_t now_ns = self.clock.now_ns, heard_ns = 0, wait_ns
        cdef bint is_running = False
        cdef int i
        if self.poll_ns == NEVER:
            return
        # A poll that is too far off was set before the clock was stepped back.
        if until_ns != NEVER and not now_ns < self.poll_ns <= now_ns + POLL_NS:
            for i in range(self.stream_count):
                is_running |= self._close_if_quiet(&self.streams[i])
                heard_ns = max(heard_ns, self.streams[i].heard_ns)
            wait_ns = max(POLL_NS, (now_ns - heard_ns - LONG_QUIET_NS) >> 4)
            self.poll_ns = later_by(now_ns, wait_ns) if is_running else NEVER
        wake_at(self.clock, self.poll_ns)

    cdef void on_end(self) noexcept nogil:
        cdef int i
        self.is_ending = True
        for i in range(self.stream_count):
            self._close_before(&self.streams[i], INT_MAX)
        self.on_closed(True)

    cdef int number_for(self, const char* symbol) noexcept nogil:
        cdef int number = number_of(self.index, key_of_symbol(symbol))
        if number < 0:
            self.report_full("more than 32,768 symbols: the rest get no bars or flows; name the symbols")
        elif self.securities[number].kind == NULL:
            memcpy(self.securities[number].symbol, symbol, sizeof(self.securities[number].symbol))
            self.securities[number].kind = kind_of(symbol)
            self.securities[number].exchange = exchange_of_key(key_of_symbol(symbol))
        return number

    cdef Stream* stream_for(self, int exchange, int64_t channel) noexcept nogil:
        cdef Stream* stream = NULL
        cdef int i
        for i in range(self.stream_count):
            stream = &self.streams[i]
            if stream.channel == channel and stream.exchange == exchange:
                return stream
        if self.stream_count < MAX_STREAMS:     # any more share the last one's clock
            stream = &self.streams[self.stream_count]
            stream.exchange, stream.channel = exchange, channel
            stream.overrun_ns = SNAPSHOT_OVERRUN_NS if channel < 0 else TICK_OVERRUN_NS
            stream.close, stream.awaits_auction = DAY_CLOSE, exchange == SHANGHAI and channel < 0
            self.stream_count += 1
        return stream

    cdef void hear(self, Stream* stream, int64_t ts_event) noexcept nogil:
        """Move the stream's clock to a record's stamp, and close the periods that are over by it."""
        cdef ExchangeClock* clock = &self.clocks[stream.exchange]
        cdef int minute
        stream.heard_ns = self.clock.now_ns
        if ts_event != stream.time_ns:
            stream.time_ns = ts_event
            observe(clock, ts_event, stream.heard_ns)
            minute = minute_of(ts_event - OWN_GRACE_NS, stream.overrun_ns)
            if minute > stream.minute:
                self._close_before(stream, minute)
                self.on_closed(False)
        stream.elapsed_ns = clock.now.elapsed_ns
        if self.poll_ns > later_by(stream.heard_ns, POLL_NS):
            self.poll_ns = stream.heard_ns + POLL_NS
            wake_at(self.clock, self.poll_ns)

    cdef void place(self, int number, Stream* stream, int day) noexcept nogil:
        if self.securities[number].day != day:
            self.restart_security(number)
            self.securities[number].day = day
        self.stream_of[number] = stream - &self.streams[0]

    cdef bint enter(self, int number, int length_id, int minute, uint32_t flags) noexcept nogil:
        """Open the period that a trade of `minute` counts in. Returns whether the trade missed its own."""
        cdef Period* period = &self.periods[number * self.length_count + length_id]
        cdef Stream* stream = &self.streams[self.stream_of[number]]
        cdef int length = self.lengths[length_id]
        cdef bint is_late
        if period.last_minute and minute > period.last_minute:
            self._close(number, length_id)
        if period.last_minute == 0:
            period.last_minute = last_of_period(max(minute, period.closed_minute + 1), length)
            stream.minute = min(stream.minute, period.last_minute)
        is_late = minute <= period.closed_minute or minute <= period.last_minute - length
        period.flags |= flags & (FILLED | UNTRUSTED) | LATE * is_late
        if is_late or flags & (LATE | STRAY):   # it belongs in another period, or elsewhere in this one
            period.flags |= UNTRUSTED
        return is_late

    cdef void restart_security(self, int number) noexcept nogil:
        cdef int i
        for i in range(self.length_count):
            self._close(number, i)
        self.forget(number)
        memset(&self.securities[number].trust, 0, sizeof(Trust))
        self.securities[number].totals, self.securities[number].snapshot_time = Totals(0, 0, 0), 0
        memset(&self.periods[number * self.length_count], 0, self.length_count * sizeof(Period))

    cdef void report_full(self, const char* detail) noexcept nogil:
        cdef Origin origin = Origin("derive", "", "")
        self.events.report_noisy(&origin, "overflow", 0, 0, 1, detail)

    cdef bint has_heard_past(self, Security* security, int minute) noexcept nogil:
        """Whether no trade of that minute can still be on its way, or lost without a sign."""
        cdef Completeness* known = security.known
        cdef int64_t end = end_of_minute(minute)
        cdef bint is_bell = is_at_a_bell(end - QUIET_GRACE_NS)
        if known == &self.table.snapshots[security.exchange] and last_stamp_of(known, minute) > end:
            # The last snapshot of a day has no later one to show that it was the last.
            return not is_in_question(known) and (
                security.snapshot_time >= end or known.ts_event >= end + SNAPSHOT_OVERRUN_NS
            )
        if known.ts_event >= last_stamp_of(known, minute):
            return True
        if security.snapshot_time >= end and security.snapshot_trades == security.totals.trades:
            if security.is_resting or security.snapshot_time >= end + SNAPSHOT_LAG_S * SECOND:
                return True
        if has_whole_day(security) and security.snapshot_trades > security.totals.trades:
            if 0 < security.snapshot_time < end + (MINUTE if is_bell else -SNAPSHOT_LEAD_S * SECOND):
                return False
        return self._is_quiet_past(known, security.exchange, minute)

    cdef bint _is_quiet_past(self, Completeness* known, int exchange, int minute) noexcept nogil:
        """Whether a channel has only had nothing to say: its feed has gone on, with no break."""
        return not is_in_question(known) and (
            known.carrier.is_stored and not self.is_ending
            or heard_until(known, exchange) >= last_stamp_of(known, minute)
        )

    cdef void _count_trade(self, Security* security, const Tick* tick) noexcept nogil:
        cdef Totals* totals = &security.totals
        cdef bint is_watched = not has_whole_day(security)
        if is_watched and security.trust.latest == 0:
            leave_mark(&security.trust, self.trail, totals_mark(totals, 0))
        totals.trades += 1
        totals.volume = plus(totals.volume, tick.qty)
        totals.turnover = plus(totals.turnover, value_of(security.kind, tick.price, tick.qty))
        if is_watched:
            leave_mark(&security.trust, self.trail, totals_mark(totals, tick.ts_event))
        else:
            security.trust.latest = 0

    cdef void _close(self, int number, int length_id) noexcept nogil:
        cdef Period* period = &self.periods[number * self.length_count + length_id]
        cdef Security* security = &self.securities[number]
        if period.last_minute == 0:
            return
        if lacks_trades(security, first_of_period(period.last_minute, self.lengths[length_id])) or (
            not self.has_heard_past(security, period.last_minute)
        ):
            period.flags |= UNTRUSTED
        self.write(number, length_id, period.last_minute, period.flags)
        period[0] = Period(0, period.last_minute, 0)

    cdef void _close_before(self, Stream* stream, int minute) noexcept nogil:
        cdef int number, i, stream_id = stream - &self.streams[0]
        for number in range(self.index.count):
            if self.stream_of[number] == stream_id:
                for i in range(self.length_count):
                    if self.periods[number * self.length_count + i].last_minute < minute:
                        self._close(number, i)
        stream.minute = minute

    cdef void _begin_day(self, Stream* stream, int day) noexcept nogil:
        """End the old day on every channel, also on those that will carry nothing today."""
        cdef bint is_over[MAX_STREAMS]
        cdef Stream* other
        cdef int i
        for i in range(self.stream_count):
            other = &self.streams[i]
            is_over[i] = other.day != 0 and other.day != day and (
                other.day == stream.day or self.clock.now_ns - other.heard_ns > DAY // 2
            )
            if is_over[i]:
                self._close_before(other, INT_MAX)
        for i in range(self.stream_count):
            if is_over[i]:
                self._restart(&self.streams[i])
                self.streams[i].day = 0
        stream.day = day

    cdef void _restart(self, Stream* stream) noexcept nogil:
        cdef int number, stream_id = stream - &self.streams[0]
        if stream.time_ns:
            self.on_closed(True)
            self.clocks[stream.exchange].latest_ns = 0
            for number in range(self.index.count):
                if self.stream_of[number] == stream_id:
                    self.restart_security(number)
        stream.time_ns = stream.minute = 0

    cdef void _close_on_silence(self, Stream* stream, int minute, int64_t time_ns) noexcept nogil:
        """Silence may be an outage, so a period waits for a sign of life: until the close, at the most."""
        cdef int64_t heard = heard_until(stream.known, stream.exchange)
        cdef bint gives_up = (
            is_in_question(stream.known) or time_ns - heard > LONGEST_WAIT_NS
            or time_of_day(time_ns) >= DAY_CLOSE * MINUTE
        )
        cdef Period* period
        cdef int number, i, known_to = minute
        while not gives_up and known_to > stream.minute:
            if self._is_quiet_past(stream.known, stream.exchange, known_to - 1):
                break
            known_to = min(known_to - 1, minute_of(heard, 0))
        if known_to > stream.minute:
            self._close_before(stream, known_to)
            self.on_closed(False)
        for number in range(self.index.count if known_to < minute else 0):
            for i in range(self.length_count if &self.streams[self.stream_of[number]] == stream else 0):
                period = &self.periods[number * self.length_count + i]
                if 0 < period.last_minute < minute:
                    if self.has_heard_past(&self.securities[number], period.last_minute):
                        self._close(number, i)

    cdef bint _close_if_quiet(self, Stream* stream) noexcept nogil:
        """Reckon a silent stream's time, keeping the lag that it had. Returns whether its day goes on."""
        cdef ExchangeClock* clock = &self.clocks[stream.exchange]
        cdef int64_t time_ns, quiet_ns, now_ns = self.clock.now_ns
        cdef int minute
        stream.heard_ns = min(stream.heard_ns, now_ns)
        clock.now.at_ns = min(clock.now.at_ns, now_ns)
        if stream.time_ns == 0:
            return False
        if now_ns - stream.heard_ns < POLL_NS:
            return True
        time_ns = stream.time_ns + clock.now.elapsed_ns - stream.elapsed_ns
        quiet_ns = now_ns - max(stream.heard_ns, clock.now.at_ns)
        # A fast replay may only have paused, so it is hurried only where a session ends.
        if pace_of(clock) > 10 and quiet_ns >= 2 * SECOND and is_at_a_bell(time_ns):
            time_ns += CLOSING_WAIT_NS + QUIET_GRACE_NS
        time_ns += <int64_t>(quiet_ns * min(pace_of(clock), 1.0))
        minute = minute_of(time_ns - QUIET_GRACE_NS, stream.overrun_ns)
        if stream.awaits_auction and time_of_day(stream.time_ns) < DAY_CLOSE * MINUTE:
            if time_of_day(time_ns) < DAY_CLOSE * MINUTE + CLOSING_WAIT_NS:
                minute = min(minute, day_of(time_ns) + LAST_OF_AFTERNOON)
        if minute > stream.minute:
            self._close_on_silence(stream, minute, time_ns)
        return minute < day_of(stream.time_ns) + MINUTES_A_DAY


cdef inline int64_t last_stamp_of(Completeness* known, int minute) noexcept nogil:
    # A closing auction's trades come in a burst, in which a feed may break off. A day's file does not.
    cdef int64_t end = end_of_minute(minute)
    cdef bint is_close = time_of_day(end) >= DAY_CLOSE * MINUTE and is_at_a_bell(end - QUIET_GRACE_NS)
    return end + BELL_TO_LAST_TRADE_NS * (is_close and not known.carrier.is_stored)


cdef inline int64_t later_by(int64_t ts_ns, int64_t wait_ns) noexcept nogil:
    return min(ts_ns, NEVER - wait_ns) + wait_ns


cdef inline bint is_at_a_bell(int64_t ts_ns) noexcept nogil:
    # Only at the end of a session does the overrun decide the minute.
    return minute_of(ts_ns + QUIET_GRACE_NS, 0) != minute_of(ts_ns + QUIET_GRACE_NS, MINUTE)


cdef inline bint is_held_back(const Tick* tick, const Kind* kind, const Stream* stream) noexcept nogil:
    # Shanghai publishes the orders of an auction or a halt when it ends, so their stamps tell no time.
    cdef int64_t clock
    if stream.exchange != SHANGHAI or tick.action == b"T":
        return False
    clock = time_of_day(tick.ts_event) // MINUTE
    return tick.ts_event < stream.time_ns or clock < OPENING_MATCH or (
        clock < kind.close and scheduled_phase(kind, tick.ts_event) == b"C"
    )
