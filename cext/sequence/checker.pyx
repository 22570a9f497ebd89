"""The exchange layer: follows each channel's own sequence, whichever feeds its ticks come on.

A hole in the numbers is a loss on a whole feed, and nothing on one that is filtered by symbol:

    state       on                                  does                                next
    (new)       its first tick                      -                                   the setting
    UNDECIDED   a hole that a feed's loss explains  reports a gap                       UNDECIDED
    UNDECIDED   another hole                        keeps it open, until they look      UNDECIDED
                                                    like loss
    UNDECIDED   `looks_dense`                       reports the open holes              DENSE
    UNDECIDED   `looks_sparse`                      forgets the open holes              SPARSE
    DENSE       a hole                              waits, then reports a gap           DENSE
    SPARSE      a hole                              nothing                             SPARSE
    SPARSE      a long run with no hole             -                                   DENSE
    any         numbers that begin again            reports a reset, and starts anew    the same
"""

cdef enum:
    BACKWARD_RUN_TO_RESET = 3

cdef int64_t LARGEST_NUMBER = 1LL << 53


cdef class Checker(WindowOwner):
    """Takes any protocol's ticks, and hands them on in order, once each, with an event for each loss."""

    def __init__(self, ChannelTable table, EventLog events, int limit, int64_t wait_ns, str exchange_seq):
        self.table, self.events, self.clock = table, events, events.clock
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

    cdef void check_any(self, Arrival* arrival, Feed* feed) noexcept nogil:
        cdef Tick* tick = &arrival.tick
        cdef Channel* channel = self.table.find(key_on_stream(arrival.stream, tick.channel, tick.symbol))
        cdef bint is_open = channel.check.feed != NULL or self._open(channel, arrival, feed)
        if self.table.unjudged_losses:
            self.judge_losses(feed, channel.exchange, 0)
        if is_open and 0 < tick.seq < LARGEST_NUMBER:
            self._check(channel, arrival, feed)
        else:
            self._hand_on(channel, tick, tick.flags)

    cdef void judge_losses(self, Feed* feed, int exchange, int64_t ts_event) noexcept nogil:
        """Given the time of what follows a loss on a feed, flag the channels that cannot see their own."""
        cdef Channel* channel
        cdef bint ticks_began = False
        cdef int i
        for i in range(self.table.count):
            channel = &self.table.rows[i]
            ticks_began |= channel.exchange == exchange and self.clock.now_ns < channel.check.day_ends_ns
        if not self.table.judge_loss(feed, exchange, 0 if ticks_began else ts_event):
            return
        for i in range(self.table.count):
            channel = &self.table.rows[i]
            if channel.exchange == exchange and channel.check.density != DENSE:
                if channel.check.has_many_feeds or channel.check.feed == feed:
                    self._tell(channel, GAP)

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
            note_hole(&check.evidence, max(tick.seq - window.next, 0))
            if looks_sparse(&check.evidence):
                self._call_sparse(channel)

    cdef void hole(self, Window* window, int64_t first, int64_t last) noexcept nogil:
        cdef Channel* channel = <Channel*>window.context
        cdef Check* check = &channel.check
        cdef int64_t size = last - first + 1
        cdef bint explained = self.table.messages_lost - check.excused >= size
        window.after_gap = True
        if check.evidence.ticks == 0 and first == 1:
            check.first_number = last + 1
            check.evidence.from_start = False
            self._note_join(channel)
        elif check.density == DENSE or (check.density == UNDECIDED and explained
                                        and not check.open_hole_count):
            check.excused += size * explained
            self._report_loss(channel, False, first, last)
        elif check.density == UNDECIDED:
            note_hole(&check.evidence, size)
            check.open_holes[check.open_hole_count] = Range(first, last)
            check.open_hole_count += 1
            if looks_sparse(&check.evidence) or check.open_hole_count == MAX_OPEN_HOLES:
                self._call_sparse(channel)
            elif holes_look_like_loss(&check.evidence):
                self._believe_holes(channel)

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
        if self.setting == UNDECIDED and channel.exchange == SHENZHEN:
            if FIRST_OWN_CHANNEL <= channel.number < FIRST_OWN_CHANNEL + OWN_CHANNELS:
                self._call_sparse(channel)
        return True

    cdef void _start(self, Channel* channel, const Tick* tick, Feed* feed) noexcept nogil:
        cdef Check* check = &channel.check
        # Near the start, the ticks before this one may still be on their way in another group.
        cdef int64_t first = 1 if tick.seq <= NEAR and check.density != SPARSE else tick.seq
        self.buffer.restart(&check.window, first)
        memset(&check.evidence, 0, sizeof(Evidence))
        memset(check.last_of, 0, sizeof(check.last_of))
        check.evidence.from_start = first == 1
        check.first_number, check.feed = first, feed
        check.day_ends_ns = midnight_before(tick.ts_recv) + DAY
        check.excused = self.table.messages_lost
        check.backward_run = check.join_reported = 0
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
        if check.density == SPARSE:
            self.buffer.flush(window)
            window.after_gap = tick.seq != window.next
        if tick.seq == window.next or check.density == SPARSE:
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
        if (
            window.count == 1 and check.density == DENSE and not check.has_many_feeds
            and 0 < tick.seq - window.next <= self.table.messages_lost - check.excused
        ):
            # The one feed that could bring these ticks has already waited for them.
            self.buffer.flush(window)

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
            self._hand_on(channel, tick, LATE)
            return
        check.backward_run += backward
        if backward and begins_again(check, tick.seq):
            if tick.seq == check.first_number and not check.join_reported:
                feed.losses[channel.exchange].matters_until_ns = 0  # the whole day is being sent again
            self._reset(channel, tick.seq, "the channel's numbers began again")
            self._check(channel, arrival, feed)
        elif check.density == SPARSE and (tick.seq > last_on_stream[0] or is_out_of_turn):
            # Nothing waits on a sparse channel, so one group's ticks can overtake another's.
            last_on_stream[0] = max(tick.seq, last_on_stream[0])
            self._hand_on(channel, tick, LATE)
        else:
            self._note_repeat(channel, feed != check.feed)

    cdef void _in_turn(self, Channel* channel, Tick* tick) noexcept nogil:
        cdef Check* check = &channel.check
        cdef Evidence* evidence = &check.evidence
        if check.density == SPARSE and check.window.after_gap:
            evidence.mixed_steps = 0
        note_step(evidence, load64(tick.symbol), evidence.ticks and not check.window.after_gap)
        check.window.after_gap = False
        if self.setting == UNDECIDED and looks_dense(evidence, check.density):
            check.join_reported |= check.density == SPARSE
            check.density = DENSE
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
        """The first number is above 1: a late join, unless the numbers are sparse and the feed is whole."""
        if channel.check.density == DENSE:
            self._believe_holes(channel)
        elif self.clock.now_ns < channel.check.feed.losses[channel.exchange].matters_until_ns:
            self._tell(channel, LATE_JOIN)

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
        self._tell(channel, LATE_JOIN if joined else GAP)

    cdef void _tell(self, Channel* channel, Discontinuity what) noexcept nogil:
        channel.check.next_flags = 0 if what == RESET else AFTER_GAP
        self.downstream.take_discontinuity(channel, what)

    cdef void _call_sparse(self, Channel* channel) noexcept nogil:
        cdef Origin origin = origin_of(channel)
        cdef Check* other
        cdef bint said = False
        cdef int i
        for i in range(self.table.count):
            other = &self.table.rows[i].check
            said |= other.density == SPARSE and other.feed == channel.check.feed
        channel.check.density = SPARSE
        channel.check.open_hole_count = channel.check.evidence.mixed_steps = 0
        if not said:
            self.events.report(
                &origin, "sparse", 0, 0, 1,
                "the feed seems filtered by symbol, so only its SeqNo can show a loss"
            )


cdef inline Origin origin_of(Channel* channel) noexcept nogil:
    return Origin("exchange", channel.check.feed.name, &channel.name[0])


cdef inline bint begins_again(Check* check, int64_t seq) noexcept nogil:
    """Whether a step back is the start of a new run of numbers."""
    return seq <= check.first_number or (
        check.backward_run >= BACKWARD_RUN_TO_RESET and seq < check.window.next - NEAR
    )
