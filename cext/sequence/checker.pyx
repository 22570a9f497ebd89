"""The exchange layer: follows each channel's own sequence, whichever feeds its ticks come on.

A hole in the numbers is a loss on a whole feed, and nothing on one that is filtered by symbol:

    state       on                                  does                                next
    (new)       its first tick                      -                                   the setting
    UNDECIDED   a hole that a feed's loss explains  reports a gap                       UNDECIDED
    UNDECIDED   another hole                        keeps it open until they look like  UNDECIDED
                                                    loss, and suspects a small one
    UNDECIDED   `looks_dense`                       reports the open holes              DENSE
    UNDECIDED   `looks_sparse`                      clears the holes so far             SPARSE
    DENSE       a hole                              waits, then reports a gap           DENSE
    DENSE       many holes that nothing explains    clears the holes so far             SPARSE
    SPARSE      a hole                              nothing                             SPARSE
    SPARSE      a long run with no hole             suspects the holes so far           DENSE
    not DENSE   a loss on a feed that carries it    suspects the channel                the same
    any         numbers that begin again            reports a reset, and starts anew    the same
"""

cdef enum:
    BACKWARD_RUN_TO_RESET = 3
    START_OF_A_RUN = 16     # its first sixteenth

cdef int64_t LARGEST_NUMBER = 1LL << 53


cdef class Checker(WindowOwner):
    """Takes any protocol's ticks, and hands them on in order, once each, with an event for each loss."""

    def __init__(self, Ledger ledger, int limit, int64_t wait_ns, str exchange_seq):
        self.ledger, self.table, self.events = ledger, ledger.table, ledger.events
        self.clock = ledger.events.clock
        self.buffer = ReorderBuffer(self.clock, limit, wait_ns, sizeof(Arrival))
        self.setting = {"auto": UNDECIDED, "dense": DENSE, "sparse": SPARSE}[exchange_seq]

    def summary(self):
        cdef Check* check
        channels = {}
        for i in range(self.table.count):
            check = &self.table.rows[i].check
            if check.feed != NULL:
                channels[self.table.rows[i].name.decode()] = {
                    "sequence": ("undecided", "dense", "sparse")[<int>check.density],
                    "first": check.first_number,
                    "last": check.window.next - 1,
                }
        return channels

    cdef Feed* add_feed(self, str name) except NULL:
        self.feed_count += 1
        return self.table.add_feed(name)

    cdef void check_any(self, Arrival* arrival, Feed* feed) noexcept nogil:
        cdef Tick* tick = &arrival.tick
        cdef Channel* channel = self.table.find(key_on_stream(arrival.stream, tick.channel, tick.symbol))
        cdef bint is_open = channel.check.feed != NULL or self._open(channel, arrival, feed)
        hear_tick(feed, channel.exchange, arrival.stream, &arrival.tick)
        self._take_feed(channel, arrival.stream, feed)
        if is_open and 0 < tick.seq < LARGEST_NUMBER:
            self._check(channel, arrival, feed)
        else:
            self._hand_on(channel, tick, tick.flags)

    cdef void note_loss(self, Feed* feed, int exchange, int64_t count) noexcept nogil:
        """A feed is, or may be, missing messages: `count` of them, or 0 if nobody knows."""
        cdef Channel* channel
        cdef int i
        self.downstream.catch_up()
        self.ledger.interrupt(feed, exchange, True)
        for i in range(self.table.count):
            channel = &self.table.rows[i]
            if channel.known.carriers & feed.bit and exchange in (channel.exchange, EITHER_EXCHANGE):
                if self.clock.now_ns < channel.check.day_ends_ns:
                    channel.check.excusable += count
                    channel.check.has_lost = True
                    if channel.check.density != DENSE:
                        self._tell(channel, SUSPECT)

    cdef void note_start(self, Feed* feed, int exchange, bint at_one) noexcept nogil:
        """A feed's count begins. That it does so `at_one` is evidence only the first time in a day."""
        cdef int each
        for each in range(2):
            if exchange in (each, EITHER_EXCHANGE) and self.clock.now_ns >= feed.hearing[each].day_ends_ns:
                feed.hearing[each].from_one = at_one
                feed.hearing[each].day_ends_ns = midnight_before(self.clock.now_ns) + DAY

    cdef void finish(self) noexcept nogil:
        """Give a verdict on every hole that still lacks one."""
        cdef Channel* channel
        cdef int i
        for i in range(self.table.count):
            channel = &self.table.rows[i]
            self.buffer.flush(&channel.check.window)
            if channel.check.evidence.mixed_steps < channel.check.open_hole_count:
                self._call_sparse(channel)
            elif channel.check.open_hole_count:
                self._believe_holes(channel)

    cdef void release(self, Window* window, Held* held, bint stray) noexcept nogil:
        cdef Channel* channel = <Channel*>window.context
        cdef Check* check = &channel.check
        cdef Tick* tick = &(<Arrival*>held.data).tick
        cdef Origin origin = origin_of(channel)
        if not stray:
            self._in_turn(channel, tick)
            return
        # Among sparse numbers, any of them may stand far from the rest.
        self._hand_on(channel, tick, STRAY * (check.density == DENSE))
        if check.density == DENSE:
            self.events.report_noisy(&origin, "stray", tick.seq, tick.seq, 1, "the number fits nowhere")
        elif check.density == UNDECIDED:
            self._weigh_hole(channel, max(tick.seq - window.next, 0))

    cdef void hole(self, Window* window, int64_t first, int64_t last) noexcept nogil:
        cdef Channel* channel = <Channel*>window.context
        cdef Check* check = &channel.check
        cdef int64_t size = last - first + 1
        cdef bint is_explained = check.excusable >= size
        window.after_gap = True
        if check.evidence.ticks == 0 and first == 1:
            check.first_number = last + 1
            check.evidence.from_start = False
            self._note_join(channel)
        elif check.density == DENSE or (check.density == UNDECIDED and is_explained
                                        and not check.open_hole_count):
            check.excusable -= size * is_explained
            self._report_loss(channel, False, first, last)
            if not is_explained:
                self._weigh_hole(channel, size)
        elif check.density == UNDECIDED:
            check.open_holes[check.open_hole_count] = Range(first, last)
            check.open_hole_count += 1
            self._weigh_hole(channel, size)
            if check.density == UNDECIDED and holes_look_like_loss(&check.evidence):
                self._believe_holes(channel)
            elif check.density == UNDECIDED and check.first_number + check.evidence.missing <= NEAR:
                self.downstream.take_discontinuity(channel, SUSPECT)

    cdef bint _open(self, Channel* channel, Arrival* arrival, Feed* feed) noexcept nogil:
        cdef Origin origin = Origin("exchange", feed.name, "")
        if channel.id == MAX_CHANNELS or not self.buffer.open(&channel.check.window, self, channel):
            self.events.report_noisy(
                &origin, "limit", arrival.tick.channel, arrival.tick.channel, 1,
                "more than 4,096 channels: these ticks are delivered unchecked"
            )
            return False
        if arrival.stream == SSE_MERGED:
            snprintf(channel.name, sizeof(channel.name), "sse.tick.%u", channel.number)
        channel.check.feed, channel.check.density = feed, self.setting
        channel.check.window.is_sparse = self.setting == SPARSE
        if self.setting == UNDECIDED and channel.exchange == SHENZHEN:
            if FIRST_OWN_CHANNEL <= channel.number < FIRST_OWN_CHANNEL + OWN_CHANNELS:
                self._call_sparse(channel)
        return True

    cdef void _start(self, Channel* channel, const Tick* tick, Feed* feed) noexcept nogil:
        cdef Check* check = &channel.check
        # Near the start, the ticks before this one may still be on their way in another group.
        cdef int64_t first = 1 if tick.seq <= NEAR or check.density == SPARSE else tick.seq
        self.buffer.restart(&check.window, first)
        memset(&check.evidence, 0, sizeof(Evidence))
        memset(check.last_of, 0, sizeof(check.last_of))
        check.evidence.from_start = first == 1
        check.first_number, check.feed = first, feed
        check.day_ends_ns = midnight_before(tick.ts_recv) + DAY
        check.backward_run = check.join_reported = check.has_lost = check.excusable = 0
        check.started = True
        if first > 1:
            self.buffer.note_missing(&check.window, 1, first - 1)
            self._note_join(channel)

    cdef void _check(self, Channel* channel, Arrival* arrival, Feed* feed) noexcept nogil:
        cdef Check* check = &channel.check
        cdef Window* window = &check.window
        cdef Tick* tick = &arrival.tick
        cdef bint from_other_feed = feed != check.feed
        cdef Arrival* held
        cdef bint waits
        if check.started and tick.ts_recv >= check.day_ends_ns:
            # A replay may run over midnight, so the new day also has to show in the numbers.
            if tick.seq < window.next - NEAR or tick.seq == 1:
                self._reset(channel, tick.seq, "a new trading day")
            check.day_ends_ns = midnight_before(tick.ts_recv) + DAY
        if not check.started:
            self._start(channel, tick, feed)
        if tick.seq < window.next:
            self._check_old(channel, arrival, feed)
            return
        check.backward_run = 0
        check.last_of[<int>arrival.stream] = tick.seq
        check.has_many_feeds |= from_other_feed
        check.feed = feed
        waits = check.density == SPARSE and self._may_be_overtaken(arrival.stream, feed)
        if check.density == SPARSE and not waits:
            self.buffer.flush(window)
            window.after_gap = tick.seq != window.next
        if tick.seq == window.next or (check.density == SPARSE and not waits):
            if check.evidence.ticks == 0:
                check.first_number = tick.seq
            window.next = max(window.next, tick.seq + 1)
            self._in_turn(channel, tick)
        else:
            held = <Arrival*>self.buffer.hold(window, tick.seq, sizeof(Arrival))
            if held == NULL:
                self._note_repeat(channel, from_other_feed)
                return
            held[0] = arrival[0]
            if self.demand.fills_gaps:
                tick.flags = EARLY
                self.downstream.take_tick(channel, tick)
        self.buffer.settle(window)
        if waits:
            self.buffer.flush_through(window, min(tick.seq, check.last_of[arrival.stream ^ 1]))
        elif window.count == 1 and not check.has_many_feeds and self._waits_in_vain(check, arrival, feed):
            self.buffer.flush(window)
        if window.count == 0:
            check.excusable = 0

    cdef void _take_feed(self, Channel* channel, TickStream stream, Feed* feed) noexcept nogil:
        """Note who carries the channel. A further feed may have missed the start of its share."""
        cdef Hearing* hearing = &feed.hearing[channel.exchange]
        cdef bint is_further = channel.known.carriers and not channel.known.carriers & feed.bit
        feed.streams |= 1 << stream
        if has_trades(stream) or not channel.known.carriers:
            carry(&channel.known, feed)
        channel.known.carriers |= feed.bit
        if is_further and channel.check.density != DENSE and not hearing.from_one:
            if not 0 < hearing.since <= midnight_before(channel.known.ts_event) + OPENING_AUCTION * MINUTE:
                channel.check.has_lost = True
                self._tell(channel, SUSPECT)

    cdef bint _may_be_overtaken(self, TickStream stream, Feed* feed) noexcept nogil:
        """Whether earlier ticks may yet come on another feed, as if orders and trades have one each."""
        return stream < SSE_MERGED and self.feed_count > 1 and not feed.streams >> (stream ^ 1) & 1

    cdef bint _waits_in_vain(self, Check* check, Arrival* arrival, Feed* feed) noexcept nogil:
        if check.density == DENSE:  # the one feed that could bring these ticks has already waited for them
            return 0 < arrival.tick.seq - check.window.next <= check.excusable
        # Numbers that began far from 1 are sparse or a late start, and holding ticks back mends neither.
        return check.first_number > NEAR and not self._may_be_overtaken(arrival.stream, feed)

    cdef void _check_old(self, Channel* channel, Arrival* arrival, Feed* feed) noexcept nogil:
        """A number below the next one: late, repeated, or the start of a new run."""
        cdef Check* check = &channel.check
        cdef Tick* tick = &arrival.tick
        cdef int64_t* last_on_stream = &check.last_of[<int>arrival.stream]
        cdef Origin origin = origin_of(channel)
        cdef Lateness lateness = NOT_MISSING
        cdef bint is_out_of_turn = tick.flags & (LATE | STRAY)
        cdef bint backward = (
            feed == check.feed and not is_out_of_turn and (check.backward_run or tick.seq < last_on_stream[0])
        )
        if not (backward and tick.seq < check.first_number - NEAR):
            lateness = self.buffer.take_late(&check.window, tick.seq)
        if lateness == REWOUND:
            self.events.report(
                &origin, "reset", tick.seq, tick.seq, 1, "the last gap came from one corrupt number"
            )
        if lateness != NOT_MISSING:
            self._hand_on_late(channel, tick)
            return
        check.backward_run += backward
        if backward and begins_again(channel, tick):
            self._reset(channel, tick.seq, "the channel's numbers began again")
            self._check(channel, arrival, feed)
        elif check.density == SPARSE and (tick.seq > last_on_stream[0] or is_out_of_turn):
            last_on_stream[0] = max(tick.seq, last_on_stream[0])
            self._hand_on_late(channel, tick)
        else:
            self._note_repeat(channel, feed != check.feed)
            if check.backward_run >= BACKWARD_RUN_TO_RESET:
                self.events.report_noisy(&origin, "resent", tick.seq, tick.seq, 1, "these had come before")

    cdef void _in_turn(self, Channel* channel, Tick* tick) noexcept nogil:
        cdef Check* check = &channel.check
        cdef Evidence* evidence = &check.evidence
        if check.density == SPARSE and check.window.after_gap:
            evidence.mixed_steps = 0
        note_step(evidence, load64(tick.symbol), evidence.ticks and not check.window.after_gap)
        check.window.after_gap = False
        if self.setting == UNDECIDED and looks_dense(evidence, check.density):
            if check.density == SPARSE:
                check.join_reported = check.has_lost = True
                self._tell(channel, SUSPECT)
            check.density, check.window.is_sparse = DENSE, False
            evidence.holes = evidence.missing = 0
            self._believe_holes(channel)
        self._hand_on(channel, tick, 0)

    cdef void _hand_on(self, Channel* channel, Tick* tick, uint32_t flags) noexcept nogil:
        if not flags & (LATE | STRAY):
            flags |= channel.check.next_flags
            channel.check.next_flags = 0
        if channel.check.density != DENSE and self.demand.fills_gaps:
            flags |= ON_SPARSE if channel.check.density == SPARSE else MAYBE_SPARSE
        tick.flags = flags
        self.downstream.take_tick(channel, tick)

    cdef void _hand_on_late(self, Channel* channel, Tick* tick) noexcept nogil:
        if channel.check.density == SPARSE:     # others too may be overtaken by more than it waits
            self.downstream.take_discontinuity(channel, SUSPECT)
        self._hand_on(channel, tick, LATE)

    cdef void _note_repeat(self, Channel* channel, bint from_other_feed) noexcept nogil:
        cdef Origin origin = origin_of(channel)
        self.repeats += 1
        if from_other_feed and not self.told_of_twins:
            self.told_of_twins = True
            self.events.report(
                &origin, "unpaired", 0, 0, 1,
                "two feeds bring the same ticks, so wire records come twice: name them as one feed, A,B"
            )

    cdef void _note_join(self, Channel* channel) noexcept nogil:
        """The first number is above 1: a late join, unless the numbers are sparse."""
        if channel.check.density == DENSE:
            self._believe_holes(channel)
        elif channel.check.density == UNDECIDED and channel.check.first_number <= NEAR:
            self.downstream.take_discontinuity(channel, SUSPECT)

    cdef void _reset(self, Channel* channel, int64_t number, const char* why) noexcept nogil:
        cdef Origin origin = origin_of(channel)
        self.buffer.flush(&channel.check.window)
        self.events.report(&origin, "reset", number, number, 1, why)
        channel.check.open_hole_count = 0
        channel.check.started = False
        self._tell(channel, RESET)

    cdef void _believe_holes(self, Channel* channel) noexcept nogil:
        """The numbers are taken as gapless, so report what has been missing from them."""
        cdef Check* check = &channel.check
        cdef int i, count = check.open_hole_count
        check.open_hole_count = 0
        if check.first_number > 1 and not check.join_reported:
            check.join_reported = True
            self._report_loss(channel, True, 1, check.first_number - 1)
        for i in range(count):
            self._report_loss(channel, False, check.open_holes[i].first, check.open_holes[i].last)

    cdef void _report_loss(self, Channel* channel, bint joined, int64_t first, int64_t last) noexcept nogil:
        cdef Origin origin = origin_of(channel)
        if self.demand.fills_gaps:
            self.downstream.report_gap(channel, joined, first, last)
        else:
            self.events.report(&origin, "late_join" if joined else "gap", first, last, last - first + 1, "")
            self.ledger.owe(channel, first, last)
        self._tell(channel, LATE_JOIN if joined else GAP)

    cdef void _tell(self, Channel* channel, Discontinuity what) noexcept nogil:
        channel.check.next_flags = 0 if what == RESET else AFTER_GAP
        self.downstream.take_discontinuity(channel, what)

    cdef void _weigh_hole(self, Channel* channel, int64_t size) noexcept nogil:
        """One that no feed's loss explains."""
        cdef Check* check = &channel.check
        note_hole(&check.evidence, size)
        if check.density == DENSE:      # whose usual ticks are not counted one by one
            check.evidence.ticks = check.window.next - check.first_number - check.evidence.missing
        if self.setting == UNDECIDED and (
            looks_sparse(&check.evidence, check.density) or check.open_hole_count == MAX_OPEN_HOLES
        ):
            self._call_sparse(channel)

    cdef void _call_sparse(self, Channel* channel) noexcept nogil:
        cdef Origin origin = origin_of(channel)
        cdef Check* other
        cdef bint said = False, was_dense = channel.check.density == DENSE
        cdef int i
        for i in range(self.table.count):
            other = &self.table.rows[i].check
            said |= other.density == SPARSE and other.feed == channel.check.feed
        channel.check.density, channel.check.window.is_sparse = SPARSE, True
        channel.check.open_hole_count = channel.check.evidence.mixed_steps = 0
        if not channel.check.has_lost:
            channel.check.next_flags = 0
            self.downstream.take_discontinuity(channel, CLEARED)
        elif was_dense:
            self._tell(channel, SUSPECT)
        if not said:
            self.events.report(
                &origin, "sparse", 0, 0, 1,
                "the feed seems filtered by symbol, so only its SeqNo can show a loss"
            )


cdef inline Origin origin_of(Channel* channel) noexcept nogil:
    return Origin("exchange", channel.check.feed.name, &channel.name[0])


cdef inline bint begins_again(Channel* channel, const Tick* tick) noexcept nogil:
    """Whether a step back starts a new run. A sender that resends goes back only a part of the way."""
    cdef Check* check = &channel.check
    cdef int64_t run = check.window.next - check.first_number
    return tick.seq <= check.first_number or (
        check.backward_run >= BACKWARD_RUN_TO_RESET and tick.seq < check.window.next - NEAR and (
            tick.seq - check.first_number <= run // START_OF_A_RUN
            or tick.ts_event >= channel.known.day_ends > 0 or tick.ts_event < channel.known.day_ends - DAY
        )
    )
