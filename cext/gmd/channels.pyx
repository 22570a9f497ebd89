"""The exchange layer: follows each channel's own sequence, whichever feeds its ticks come on."""

from libc.stdio cimport snprintf
from libc.stdlib cimport calloc, free
from libc.string cimport memcpy, memset

from _fpgafeed.derive cimport BEGAN_AGAIN, EARLY, JOINED_LATE, MAYBE_SPARSE, ON_SPARSE, TICKS_LOST
from _fpgafeed.market cimport DAY, midnight_before
from _fpgafeed.records cimport AFTER_GAP, LATE, SHANGHAI, SHENZHEN, STRAY
from _fpgafeed.sequence cimport (
    DENSE, MIXED_STEPS_TO_LEAVE_SPARSE, NEAR, NOT_MISSING, REWOUND, SPARSE, UNDECIDED, Lateness, close_window,
    forget, has_lost, holes_look_like_loss, judge, looks_dense, looks_sparse, note_step,
)

cdef enum:
    BACKWARD_RUN_TO_RESET = 3
    LARGEST_TICK = 128

cdef int64_t LARGEST_NUMBER = 1LL << 53


cdef class Channels(WindowOwner):
    def __init__(self, messages, Normaliser normaliser, int limit, int64_t wait_ns, str exchange_seq):
        cdef TickShape* shape
        self.normaliser = normaliser
        self.deriver = normaliser.deriver
        self.events = self.deriver.events
        self.room = WaitingRoom(self.events, limit, wait_ns, sizeof(Arrival) + LARGEST_TICK)
        self.setting = {"auto": UNDECIDED, "dense": DENSE, "sparse": SPARSE}[exchange_seq]
        self.families = []
        for kind, message in enumerate(messages):
            if message.sequence is None:
                continue
            family = message.sequence.family.encode()
            if family not in self.families:
                self.family_names[len(self.families)] = family
                self.families.append(family)
            shape = &self.shapes[kind]
            shape.family = self.families.index(family)
            shape.exchange = SHENZHEN if message.topic_id == SZSE_TOPIC else SHANGHAI
            shape.size = message.record.dtype.itemsize
            shape.channel = message.body.offset(message.sequence.channel)
            shape.number = message.body.offset(message.sequence.number)
            shape.security_id = message.body.offset("security_id")
            shape.number_mask = (1 << 8 * message.body[message.sequence.number].dtype.itemsize - 1) - 1

    def __dealloc__(self):
        for channel in self.channels[:self.count]:
            close_window(&channel.window)
            free(channel)

    def summary(self):
        return {
            channel.name.decode(): {
                "sequence": ("undecided", "dense", "sparse")[<int>channel.density],
                "first": channel.first_number,
                "last": channel.window.next - 1,
            }
            for channel in self.channels[:self.count]
        }

    cdef void observe_any(self, int kind, const Head* record, const char* feed) noexcept nogil:
        cdef TickShape* shape = &self.shapes[kind]
        cdef uint64_t key = channel_key(shape, <const uint8_t*>(record + 1))
        cdef int64_t number = tick_number(shape, <const uint8_t*>(record + 1))
        cdef int slot = channel_slot(key)
        cdef Channel* channel = self.slots[slot]
        cdef Arrival arrival = Arrival(load64(<const uint8_t*>(record + 1) + shape.security_id), kind)
        while channel != NULL and channel.key != key:
            slot = (slot + 1) % CHANNEL_SLOTS
            channel = self.slots[slot]
        if channel == NULL:
            channel = self._open(kind, key, slot, feed)
        if self.losses.unjudged:
            self.judge_losses(feed, shape.exchange, 0)
        if channel != NULL and 0 < number < LARGEST_NUMBER:
            self._observe_slowly(channel, number, &arrival, record, feed)
        else:
            self._hand_on(channel, kind, record, record.flags)

    cdef void judge_losses(self, const char* feed, int exchange, int64_t ts_event) noexcept nogil:
        """Given the time of what follows a loss on a feed, flag the channels that cannot see their own."""
        cdef Channel* channel
        cdef bint ticks_began = False
        for channel in self.channels[:self.count]:
            ticks_began |= channel.exchange == exchange and self.events.now_ns < channel.day_ends_ns
        if not judge(&self.losses, feed, exchange, 0 if ticks_began else ts_event):
            return
        for channel in self.channels[:self.count]:
            if channel.exchange == exchange and channel.density != DENSE:
                if channel.has_many_feeds or channel.origin.feed == feed:
                    self._upset(channel, TICKS_LOST)

    cdef void _upset(self, Channel* channel, Upset upset) noexcept nogil:
        channel.next_flags = 0 if upset == BEGAN_AGAIN else AFTER_GAP
        self.deriver.upset(upset, channel.exchange, <uint32_t>channel.key)

    cdef void _hand_on(self, Channel* channel, int kind, const Head* record, uint32_t flags) noexcept nogil:
        if channel != NULL and not flags & (LATE | STRAY):
            flags |= channel.next_flags
            channel.next_flags = 0
        if channel != NULL and channel.density != DENSE and self.deriver.gate is not None:
            flags |= ON_SPARSE if channel.density == SPARSE else MAYBE_SPARSE
        if wants_ticks(self.deriver):
            self.normaliser.take_tick(kind, record, flags)

    cdef void finish(self) noexcept nogil:
        """Give a verdict on every hole that still lacks one."""
        cdef Channel* channel
        for channel in self.channels[:self.count]:
            self.room.flush(&channel.window)
            if channel.doubtful_count and channel.evidence.mixed_steps < channel.doubtful_count:
                self._call_sparse(channel)
            elif channel.doubtful_count:
                self._believe_holes(channel)

    cdef void release(self, Window* window, Held* held, bint stray) noexcept nogil:
        cdef Channel* channel = <Channel*>window.context
        cdef Arrival* arrival = <Arrival*>held.data
        if not stray:
            self._in_turn(channel, arrival, <Head*>(arrival + 1))
            return
        # Among sparse numbers, any of them may stand far from the rest.
        self._hand_on(channel, arrival.kind, <Head*>(arrival + 1), STRAY * (channel.density == DENSE))
        if channel.density == DENSE:
            self.events.report_noisy(
                &channel.origin, "stray", held.position, held.position, 1, "the number fits nowhere"
            )
        elif channel.density == UNDECIDED:
            channel.evidence.holes += 1
            channel.evidence.missing += max(held.position - window.next, 0)
            if looks_sparse(&channel.evidence):
                self._call_sparse(channel)

    cdef void hole(self, Window* window, int64_t first, int64_t last) noexcept nogil:
        cdef Channel* channel = <Channel*>window.context
        cdef int64_t size = last - first + 1
        cdef bint explained = self.events.feed_losses - channel.excused >= size
        window.after_gap = True
        if channel.evidence.ticks == 0 and first == 1:
            channel.first_number = last + 1
            channel.evidence.from_start = False
            self._note_join(channel)
        elif channel.density == DENSE or (channel.density == UNDECIDED and explained
                                          and not channel.doubtful_count):
            channel.excused += size * explained
            self._report_gap(channel, first, last)
        elif channel.density == UNDECIDED:
            channel.evidence.holes += 1
            channel.evidence.missing += size
            channel.doubtful[channel.doubtful_count] = Range(first, last)
            channel.doubtful_count += 1
            if looks_sparse(&channel.evidence) or channel.doubtful_count == MAX_DOUBTFUL_HOLES:
                self._call_sparse(channel)
            elif holes_look_like_loss(&channel.evidence):
                self._believe_holes(channel)

    cdef Channel* _open(self, int kind, uint64_t key, int slot, const char* feed) noexcept nogil:
        cdef Origin origin = Origin("exchange", feed, "")
        cdef Channel* channel = <Channel*>calloc(1, sizeof(Channel)) if self.count < MAX_CHANNELS else NULL
        if channel != NULL and not self.room.open(&channel.window, self, channel):
            close_window(&channel.window)
            free(channel)
            channel = NULL
        if channel == NULL:
            self.events.report_noisy(
                &origin, "limit", <uint32_t>key, <uint32_t>key, 1,
                "more than 4,096 channels: these ticks are delivered unchecked"
            )
            return NULL
        snprintf(channel.name, sizeof(channel.name), "%s.%u", self.family_names[key >> 32], <uint32_t>key)
        channel.key = key
        channel.exchange = self.shapes[kind].exchange
        channel.origin = Origin("exchange", feed, &channel.name[0])
        channel.density = self.setting
        self.slots[slot] = self.channels[self.count] = channel
        self.count += 1
        if self.setting == UNDECIDED and channel.exchange == SHENZHEN:
            if FIRST_OWN_CHANNEL <= <uint32_t>key < FIRST_OWN_CHANNEL + OWN_CHANNELS:
                self._call_sparse(channel)
        return channel

    cdef void _observe_slowly(
        self, Channel* channel, int64_t number, Arrival* arrival, const Head* record, const char* feed
    ) noexcept nogil:
        cdef Window* window = &channel.window
        cdef bint from_other_feed = feed != channel.origin.feed
        cdef uint8_t* space
        if channel.started and record.ts_recv >= channel.day_ends_ns:
            # A replay may run over midnight, so the new day also has to show in the numbers.
            if number < window.next - NEAR or number == 1:
                self._reset(channel, number, "a new trading day")
            channel.day_ends_ns = midnight_before(record.ts_recv) + DAY
        if not channel.started:
            channel.origin.feed = feed
            self._start(channel, number, record.ts_recv)
        if number < window.next:
            self._observe_old(channel, number, arrival, record, feed)
            return
        channel.backward_run = 0
        channel.last_of_kind[arrival.kind] = number
        channel.has_many_feeds |= from_other_feed
        channel.origin.feed = feed
        if channel.density == SPARSE:
            self.room.flush(window)
            window.after_gap = number != window.next
        if number == window.next or channel.density == SPARSE:
            window.next = max(window.next, number + 1)
            self._in_turn(channel, arrival, record)
        else:
            space = self.room.hold(window, number, sizeof(Arrival) + self.shapes[arrival.kind].size)
            if space == NULL:
                self._note_repeat(channel, from_other_feed)
                return
            memcpy(space, arrival, sizeof(Arrival))
            memcpy(space + sizeof(Arrival), record, self.shapes[arrival.kind].size)
            if self.deriver.gate is not None:
                self.normaliser.take_tick(arrival.kind, record, EARLY)
        self.room.settle(window)
        if (
            window.count == 1 and channel.density == DENSE and not channel.has_many_feeds
            and 0 < number - window.next <= self.events.feed_losses - channel.excused
        ):
            # The one feed that could bring these ticks has already waited for them.
            self.room.flush(window)

    cdef void _observe_old(
        self, Channel* channel, int64_t number, Arrival* arrival, const Head* record, const char* feed
    ) noexcept nogil:
        """A number below the next one: late, repeated, or the start of a new run."""
        cdef Lateness lateness = NOT_MISSING
        cdef bint backward = (
            feed == channel.origin.feed and not record.flags & (LATE | STRAY)
            and (channel.backward_run or number < channel.last_of_kind[arrival.kind])
        )
        if not (backward and number < channel.first_number - NEAR):
            lateness = self.room.take_late(&channel.window, number)
        if lateness == REWOUND:
            self.events.report(
                &channel.origin, "reset", number, number, 1, "the last gap came from one corrupt number"
            )
        if lateness != NOT_MISSING:
            self._hand_on(channel, arrival.kind, record, LATE)
        else:
            channel.backward_run += backward
            if backward and (number <= channel.first_number or (
                channel.backward_run >= BACKWARD_RUN_TO_RESET and number < channel.window.next - NEAR
            )):
                if number == channel.first_number and not channel.join_reported:
                    forget(&self.losses, feed, channel.exchange)    # the whole day is being sent again
                self._reset(channel, number, "the channel's numbers began again")
                self._observe_slowly(channel, number, arrival, record, feed)
            elif channel.density == SPARSE and (
                number > channel.last_of_kind[arrival.kind] or record.flags & (LATE | STRAY)
            ):
                # Nothing waits on a sparse channel, so one group's ticks can overtake another's.
                channel.last_of_kind[arrival.kind] = max(number, channel.last_of_kind[arrival.kind])
                self._hand_on(channel, arrival.kind, record, LATE)
            else:
                self._note_repeat(channel, feed != channel.origin.feed)

    cdef void _note_repeat(self, Channel* channel, bint from_other_feed) noexcept nogil:
        self.repeats += 1
        if from_other_feed and not self.told_of_twins:
            self.told_of_twins = True
            self.events.report(
                &channel.origin, "unpaired", 0, 0, 1,
                "two feeds bring the same ticks, so wire records come twice: name them as one feed, A,B"
            )

    cdef void _start(self, Channel* channel, int64_t number, int64_t ts_ns) noexcept nogil:
        # Near the start, the ticks before this one may still be on their way in another group.
        cdef int64_t first = 1 if number <= NEAR and channel.density != SPARSE else number
        self.room.restart(&channel.window, first)
        if first > 1:
            self.room.note_missing(&channel.window, 1, first - 1)
        memset(&channel.evidence, 0, sizeof(Evidence))
        memset(channel.last_of_kind, 0, sizeof(channel.last_of_kind))
        channel.evidence.from_start = first == 1
        channel.first_number = first
        channel.day_ends_ns = midnight_before(ts_ns) + DAY
        channel.excused = self.events.feed_losses
        channel.backward_run = channel.join_reported = 0
        channel.started = True
        if first > 1:
            self._note_join(channel)

    cdef void _note_join(self, Channel* channel) noexcept nogil:
        """The first number is above 1: a late join, unless the numbers are sparse and the feed is whole."""
        if channel.density == DENSE:
            self._believe_holes(channel)
        elif has_lost(&self.losses, channel.origin.feed, channel.exchange, self.events.now_ns):
            self._upset(channel, JOINED_LATE)

    cdef void _reset(self, Channel* channel, int64_t number, const char* why) noexcept nogil:
        self.room.flush(&channel.window)
        self.events.report(&channel.origin, "reset", number, number, 1, why)
        channel.doubtful_count = 0
        channel.started = False
        self._upset(channel, BEGAN_AGAIN)

    cdef void _in_turn(self, Channel* channel, Arrival* arrival, const Head* record) noexcept nogil:
        cdef Evidence* evidence = &channel.evidence
        if channel.density == SPARSE and channel.window.after_gap:
            evidence.mixed_steps = 0
        note_step(evidence, arrival.symbol, evidence.ticks and not channel.window.after_gap)
        channel.window.after_gap = False
        if self.setting == UNDECIDED and (
            looks_dense(evidence) if channel.density == UNDECIDED
            else channel.density == SPARSE and evidence.mixed_steps >= MIXED_STEPS_TO_LEAVE_SPARSE
        ):
            channel.join_reported |= channel.density == SPARSE
            channel.density = DENSE
            self._believe_holes(channel)
        self._hand_on(channel, arrival.kind, record, 0)

    cdef void _believe_holes(self, Channel* channel) noexcept nogil:
        """The numbers are taken as gapless, so report what has been missing from them."""
        cdef int i, count = channel.doubtful_count
        cdef int64_t missed = channel.first_number - 1
        channel.doubtful_count = 0
        if missed and not channel.join_reported:
            channel.join_reported = True
            report_loss(self, channel, True, 1, missed)
            self._upset(channel, JOINED_LATE)
        for i in range(count):
            self._report_gap(channel, channel.doubtful[i].first, channel.doubtful[i].last)

    cdef void _report_gap(self, Channel* channel, int64_t first, int64_t last) noexcept nogil:
        report_loss(self, channel, False, first, last)
        self._upset(channel, TICKS_LOST)

    cdef void _call_sparse(self, Channel* channel) noexcept nogil:
        cdef Channel* other
        cdef bint said = False
        for other in self.channels[:self.count]:
            said |= other.density == SPARSE and other.origin.feed == channel.origin.feed
        channel.density = SPARSE
        channel.doubtful_count = channel.evidence.mixed_steps = 0
        if not said:
            self.events.report(
                &channel.origin, "sparse", 0, 0, 1,
                "the feed seems filtered by symbol, so only its SeqNo can show a loss"
            )


cdef void report_loss(
    Channels self, Channel* channel, bint joined, int64_t first, int64_t last
) noexcept nogil:
    cdef const char* kind = "late_join" if joined else "gap"
    if self.deriver.gate is None:
        self.events.report(&channel.origin, kind, first, last, last - first + 1, "")
    else:
        self.deriver.gate.gap(channel.exchange, <uint32_t>channel.key, joined, first, last)
