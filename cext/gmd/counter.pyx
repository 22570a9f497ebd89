"""What a SeqNo means when it is not simply the next one: early, late, a copy, corrupt, or a restart."""

from libc.stdint cimport INT64_MIN
from libc.stdlib cimport llabs
from libc.string cimport memcpy

from _fpgafeed.base cimport NEVER, map_pages, unmap_pages
from _fpgafeed.records cimport AFTER_GAP, LATE, STRAY, wake_at
from _fpgafeed.sequence cimport BIG_JUMP, HUGE_JUMP, NEAR, NOT_MISSING, REWOUND, Lateness, note_loss

cdef enum:
    # A run first seen at or below this number began at 1, and what is missing before it was lost.
    START_OF_RUN = 65536

cdef int64_t NOWHERE = INT64_MIN // 2
cdef const char* LEFT_TO_BACKUP = "the backup fills their ticks, or an event on the exchange layer follows"
GAP_LEFT_TO_BACKUP = LEFT_TO_BACKUP


cdef class Counting(WindowOwner):
    """The rules for the counters of one feed."""

    def __init__(self, WaitingRoom room, Decoder decoder):
        self.events = room.events
        self.room = room
        self.decoder = decoder
        self.prints = <Fingerprints*>map_pages(sizeof(Fingerprints))
        if self.prints == NULL:
            raise MemoryError()

    def __dealloc__(self):
        unmap_pages(self.prints, sizeof(Fingerprints))

    cdef void start(self, Counter* counter, uint32_t seq_no, bint known_position) noexcept nogil:
        # Near the start of a count, the messages before this one may only be reordered.
        cdef int64_t first = 1 if 0 < seq_no <= NEAR and not known_position else seq_no
        self.room.restart(&counter.window, first)
        counter.started = True
        counter.run = counter.run_of[0] = counter.run_of[1] = 0
        counter.last_of[0] = counter.last_of[1] = counter.lone_doubt = NOWHERE
        counter.paused_at[0] = counter.paused_at[1] = NOWHERE
        counter.joined_at = first if known_position or first != 1 else NOWHERE
        if first > 1 and not known_position:
            self.room.note_missing(&counter.window, first - HUGE_JUMP, first - 1)
            self.events.report(&counter.origin, "late_join", 1, first - 1, first - 1, "")
            tell_channels(self, counter)

    cdef bint drop_if_copy(self, Counter* counter, Message* message, uint32_t print_) noexcept nogil:
        """Deal with a message that has been seen before, or that belongs to the run before."""
        cdef uint32_t* entry
        cdef int64_t position = position_in(&counter.window, message.seq_no)
        cdef int i
        if counter.run and self._take_for_previous_run(counter, message, print_):
            return True
        for i in range(counter.doubt_count):
            if counter.doubts[i].fingerprint == print_:
                self.counts.lines[message.line].duplicates += 1
                self.counts.lines[message.line].seconds += (
                    message.line != counter.doubts[i].message.line and not counter.doubts[i].is_copy
                )
                return True
        entry = find_numbered(self.prints, message, print_, counter.run)
        if entry == NULL:
            entry = find_loose(self.prints, message, print_)
            if entry == NULL:
                return False
        elif entry[0] >> message.line & 1 and looks_replayed(counter, message):
            self._doubt(counter, message, print_, True)
            return True
        else:
            note_position(counter, message, position)
        self.count_copy(message, entry)
        return True

    cdef void accept(self, Counter* counter, Message* message, uint32_t print_) noexcept nogil:
        """Deal with a message that is no copy of a recent one."""
        cdef int64_t position = position_in(&counter.window, message.seq_no)
        cdef int64_t ahead = position - counter.window.next
        if (
            joins_doubts(counter, message) or (ahead > HUGE_JUMP and message.seq_no <= START_OF_RUN)
            or (position <= counter.last_of[message.line] and self.room.holds(&counter.window, position))
        ):
            self._doubt(counter, message, print_, False)
        elif ahead < 0:
            self._accept_old(counter, message, print_)
        else:
            self._place(counter, message, print_)
            if counter.doubt_count and message.line == counter.doubts[0].message.line:
                counter.contradictions += 1
                if counter.contradictions == DOUBTS_TO_RESTART or counter.doubts[0].is_copy:
                    self._dismiss_doubts(counter)

    cdef void deliver_loose(
        self, Origin* origin, Message* message, uint32_t print_, uint32_t flags
    ) noexcept nogil:
        count_win(self, message)
        add_loose(self.prints, message, print_)
        self.decoder.decode(message, flags, origin)

    cdef void expire(self, Counter* counter, int64_t until_ns) noexcept nogil:
        """Settle the doubts that no further message has settled in time."""
        cdef int64_t seq_no = counter.doubts[0].message.seq_no
        if counter.doubt_count == 0:
            return
        if counter.doubts_end_ns > until_ns:
            wake_at(self.events, counter.doubts_end_ns)
        elif not counter.doubts[0].is_copy and (lowest_doubt(counter) == 1 and not counter.contradictions or (
            0 < seq_no - counter.lone_doubt <= NEAR and counter.lone_doubt_at == counter.window.next
        )):
            self._restart(counter)
        else:
            self._dismiss_doubts(counter)
            counter.lone_doubt = seq_no
            counter.lone_doubt_at = counter.window.next

    cdef void abandon(self, Counter* counter) noexcept nogil:
        """Deliver all that waits, without alarms: the counter was following the wrong scope."""
        self.forgiving = True
        self._dismiss_doubts(counter)
        self.room.flush(&counter.window)
        self.forgiving = counter.started = False

    cdef void count_copy(self, Message* message, uint32_t* entry) noexcept nogil:
        self.counts.lines[message.line].duplicates += 1
        self.counts.lines[message.line].seconds += ~entry[0] >> message.line & 1
        entry[0] |= 1U << message.line

    cdef void release(self, Window* window, Held* held, bint stray) noexcept nogil:
        cdef Counter* counter = <Counter*>window.context
        cdef Message* message = <Message*>held.data
        cdef uint32_t flags = AFTER_GAP * window.after_gap
        if stray:
            flags = report_stray(self, counter, message)
        else:
            window.after_gap = False
        self.decoder.decode(message, flags, &counter.origin)

    cdef void hole(self, Window* window, int64_t first, int64_t last) noexcept nogil:
        cdef Counter* counter = <Counter*>window.context
        cdef int64_t wrap = (first | 0xFFFFFFFFLL) + 1
        if self.forgiving:
            return
        tell_channels(self, counter)
        if first == 1 and counter.joined_at == NOWHERE:
            counter.joined_at = last + 1
            self.events.report(&counter.origin, "late_join", 1, last, last, "")
        elif last >= wrap:
            # Two events, so that `first <= last` always holds.
            self.hole(window, first, wrap - 1)
            self.hole(window, wrap, last)
        else:
            window.after_gap = True
            self.counts.lost += last - first + 1
            self.events.feed_losses += last - first + 1
            self.events.report(
                &counter.origin, "gap", <uint32_t>first, <uint32_t>last, last - first + 1,
                <const char*>"" if self.decoder.channels.deriver.gate is None else LEFT_TO_BACKUP
            )

    cdef void _place(self, Counter* counter, Message* message, uint32_t print_) noexcept nogil:
        """Deliver a message that is next in turn, or hold one that is early."""
        cdef Window* window = &counter.window
        cdef int64_t position = position_in(window, message.seq_no)
        cdef uint8_t* space = NULL
        if position > window.next:
            space = self.room.hold(window, position, sizeof(Message) + message.size)
            if space == NULL:
                self._stray(counter, message, print_)
                return
            copy_message(<Message*>space, space + sizeof(Message), message)
            preview(self.decoder, message)
        count_win(self, message)
        add_numbered(self.prints, message, print_, counter.run)
        if counter.last_of[message.line] - position > NEAR:
            add_loose(self.prints, message, print_)     # as for a late message
        self.counts.reordered += not note_position(counter, message, position)
        if space == NULL:
            window.next += 1
            self.decoder.decode(message, 0, &counter.origin)
        self.room.settle(window)

    cdef void _accept_old(self, Counter* counter, Message* message, uint32_t print_) noexcept nogil:
        cdef int64_t position = position_in(&counter.window, message.seq_no)
        cdef int64_t age = counter.window.next - position
        cdef int64_t step_back = counter.last_of[message.line] - position
        cdef Lateness lateness = NOT_MISSING
        if position >= counter.joined_at or step_back <= (0 if has_paused(counter, message) else NEAR):
            lateness = self.room.take_late(&counter.window, position)
        if lateness != NOT_MISSING:
            count_win(self, message)
            if age <= VERIFIABLE or lateness == REWOUND:
                add_numbered(self.prints, message, print_, counter.run)
            if step_back > NEAR or age > VERIFIABLE:
                # This may really be the first message of a new run, whose copy must still be known.
                add_loose(self.prints, message, print_)
            self.counts.late += 1
            self.counts.lost -= position >= counter.joined_at
            if lateness == REWOUND:
                self.counts.lost -= age - 2
                self.events.report(
                    &counter.origin, "reset", message.seq_no, message.seq_no, 1,
                    "the last gap came from one corrupt SeqNo"
                )
            self.decoder.decode(message, LATE, &counter.origin)
        elif age > VERIFIABLE and step_back <= NEAR:
            drop_lagging(self, counter, message)
        elif message.size == 0 and age == 1:
            self.decoder.decode(message, 0, &counter.origin)    # a heartbeat that repeats the last number
        elif step_back < 0:
            self._stray(counter, message, print_)
        else:
            self._doubt(counter, message, print_, False)
            return
        note_position(counter, message, position)

    cdef bint _take_for_previous_run(
        self, Counter* counter, Message* message, uint32_t print_
    ) noexcept nogil:
        """Deal with a message sent before the last restart: from a lagging line, or reordered."""
        cdef Window* old = &counter.previous
        cdef int64_t position = position_in(old, message.seq_no)
        cdef int64_t step_back = counter.last_of[message.line] - position
        cdef int64_t from_old = llabs(position - old.next)
        cdef int64_t from_new = llabs(position_in(&counter.window, message.seq_no) - counter.window.next)
        cdef bint line_lags = counter.run_of[message.line] != counter.run
        cdef uint32_t* entry
        cdef bint seen_in_new
        if line_lags:
            seen_in_new = find_numbered(self.prints, message, print_, counter.run) != NULL
        elif max(counter.window.next, counter.last_of[message.line]) <= NEAR and from_old <= NEAR < from_new:
            seen_in_new, step_back = False, 0
        else:
            return False
        entry = find_numbered(self.prints, message, print_, counter.run - 1)
        if entry != NULL and step_back <= (0 if seen_in_new else NEAR):
            self.count_copy(message, entry)
        elif seen_in_new or step_back > NEAR:
            return join_run(counter, message)
        elif position >= old.next and from_old < from_new and from_old <= VERIFIABLE:
            if position > old.next:
                self.room.note_missing(old, old.next, position - 1)
                self.hole(old, old.next, position - 1)
            old.next = position + 1
            deliver_from_previous_run(self, counter, message, print_)
        elif self.room.take_late(old, position) != NOT_MISSING:
            self.counts.lost -= 1
            deliver_from_previous_run(self, counter, message, print_)
        elif old.next - position > VERIFIABLE and -step_back < min(from_new, VERIFIABLE):
            drop_lagging(self, counter, message)
        else:
            return line_lags and join_run(counter, message)
        if line_lags:
            note_position(counter, message, position)
        return True

    cdef void _doubt(self, Counter* counter, Message* message, uint32_t print_, bint is_copy) noexcept nogil:
        cdef Doubt* doubt
        if counter.doubt_count and not joins_doubts(counter, message):
            self._dismiss_doubts(counter)
        if counter.doubt_count == 0:
            counter.contradictions = 0
            # Holding back a copy delays nothing, so that can wait for as long as it takes.
            counter.doubts_end_ns = NEVER if is_copy else self.events.now_ns + self.room.wait_ns
            wake_at(self.events, counter.doubts_end_ns)
        doubt = &counter.doubts[counter.doubt_count]
        counter.doubt_count += 1
        copy_message(&doubt.message, doubt.fields, message)
        doubt.fingerprint = print_
        doubt.is_copy = is_copy
        if counter.doubt_count == DOUBTS_TO_RESTART or (
            not is_copy and message.seq_no == <uint32_t>counter.window.next
        ):
            self._restart(counter)

    cdef void _dismiss_doubts(self, Counter* counter) noexcept nogil:
        cdef int i
        for i in range(counter.doubt_count):
            if counter.doubts[i].is_copy:
                self.counts.lines[counter.doubts[i].message.line].duplicates += 1
            else:
                self._stray(counter, &counter.doubts[i].message, counter.doubts[i].fingerprint)
        counter.doubt_count = 0

    cdef void _restart(self, Counter* counter) noexcept nogil:
        cdef int64_t first = lowest_doubt(counter)
        cdef bint follows_lone_doubt = (
            0 < first - counter.lone_doubt <= NEAR and counter.lone_doubt_at == counter.window.next
        )
        cdef int i, count = counter.doubt_count
        self.room.flush(&counter.window)
        self.events.report(&counter.origin, "reset", first, first, 1, "the sender restarted")
        tell_channels(self, counter)
        counter.window, counter.previous = counter.previous, counter.window
        self.room.restart(&counter.window, min(first, 1) if first <= START_OF_RUN else first)
        if follows_lone_doubt:
            counter.window.stray = counter.lone_doubt
        counter.joined_at = counter.doubt_count = 0
        counter.lone_doubt = counter.paused_at[0] = counter.paused_at[1] = NOWHERE
        counter.run += 1
        for i in range(count):
            join_run(counter, &counter.doubts[i].message)
            if position_in(&counter.window, counter.doubts[i].message.seq_no) < counter.window.next:
                self._stray(counter, &counter.doubts[i].message, counter.doubts[i].fingerprint)
            else:
                self._place(counter, &counter.doubts[i].message, counter.doubts[i].fingerprint)

    cdef void _stray(self, Counter* counter, Message* message, uint32_t print_) noexcept nogil:
        add_if_free(self.prints, message, print_, counter.run)
        self.deliver_loose(&counter.origin, message, print_, report_stray(self, counter, message))


cdef inline bint note_position(Counter* counter, Message* message, int64_t position) noexcept nogil:
    """Move the line's position, unless this is a step back as by reordering. Says whether it moved."""
    if 0 < counter.last_of[message.line] - position <= VERIFIABLE:
        return False
    counter.last_of[message.line] = position
    return True


cdef inline bint has_paused(Counter* counter, Message* message) noexcept nogil:
    """Whether the line has been quiet since it last advanced this count: too long for any reordering."""
    return counter.paused_at[message.line] == counter.last_of[message.line]


cdef void tell_channels(Counting counting, Counter* counter) noexcept nogil:
    """Messages are, or may be, missing."""
    cdef int64_t now_ns = counting.events.now_ns
    note_loss(&counting.decoder.channels.losses, counter.origin.feed, counter.exchange, now_ns)


cdef inline void copy_message(Message* copy, uint8_t* space, Message* message) noexcept nogil:
    copy[0] = message[0]
    copy.fields = space
    memcpy(space, message.fields, message.size)


cdef uint32_t report_stray(Counting counting, Counter* counter, Message* message) noexcept nogil:
    """Returns the flags for its records."""
    if counting.forgiving:
        return 0
    counting.events.report_noisy(
        &counter.origin, "stray", message.seq_no, message.seq_no, 1,
        "the SeqNo fits nowhere; the message is delivered, flagged"
    )
    return STRAY


cdef void drop_lagging(Counting counting, Counter* counter, Message* message) noexcept nogil:
    counting.counts.lines[message.line].duplicates += 1
    counting.counts.lines[message.line].seconds += 1
    counting.events.report_noisy(
        &counter.origin, "lagging", message.seq_no, message.seq_no, 1,
        "one line is too far behind to compare; its copies are dropped by number"
    )


cdef void deliver_from_previous_run(
    Counting counting, Counter* counter, Message* message, uint32_t print_
) noexcept nogil:
    count_win(counting, message)
    add_numbered(counting.prints, message, print_, counter.run - 1)
    counting.counts.late += 1
    counting.decoder.decode(message, LATE, &counter.origin)


cdef bint join_run(Counter* counter, Message* message) noexcept nogil:
    """Move the message's line into the current run. Always false, for the caller to pass on."""
    counter.run_of[message.line] = counter.run
    counter.last_of[message.line] = NOWHERE
    return False


cdef int64_t lowest_doubt(Counter* counter) noexcept nogil:
    cdef int64_t lowest = NEVER
    cdef int i
    for i in range(counter.doubt_count):
        lowest = min(lowest, counter.doubts[i].message.seq_no)
    return lowest


cdef bint joins_doubts(Counter* counter, Message* message) noexcept nogil:
    """Whether a number continues the doubted ones rather than the stream."""
    cdef int64_t from_doubt, position = position_in(&counter.window, message.seq_no)
    cdef int64_t from_stream = position - counter.window.next
    if counter.doubt_count == 0:
        return False
    from_doubt = <int32_t>(message.seq_no - counter.doubts[counter.doubt_count - 1].message.seq_no)
    if 0 <= from_stream <= HUGE_JUMP and position >= counter.last_of[message.line] - NEAR:
        # Only a run that has restarted from 1 can have caught up with the stream already.
        return from_stream == 0 and from_doubt == 1 and lowest_doubt(counter) == 1 and not (
            counter.doubts[0].is_copy or counter.contradictions
        )
    return from_doubt != 0 and llabs(from_doubt) <= NEAR


cdef bint looks_replayed(Counter* counter, Message* message) noexcept nogil:
    """Whether a line's repeat of its own message may be the start of the same capture sent again."""
    cdef int64_t step_back = counter.last_of[message.line] - position_in(&counter.window, message.seq_no)
    if counter.doubt_count and counter.doubts[0].is_copy and joins_doubts(counter, message):
        return True
    if step_back > 0 and has_paused(counter, message):
        return message.seq_no <= NEAR or step_back > BIG_JUMP
    return message.seq_no <= NEAR and step_back > BIG_JUMP
