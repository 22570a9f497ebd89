"""What a SeqNo means when it is not simply the next one: early, late, a copy, corrupt, or a restart.

With A and B lines, alignment.pyx first rules out that only one of them has restarted. Here a step back is
held until the messages after it show what it was:

    state            on                                     does                      next
    IDLE             a message                              reports a late join       FOLLOWING
    FOLLOWING        the next number, or one ahead          delivers it, or holds it  FOLLOWING
    FOLLOWING        a missing number, or a copy            delivers it, or drops it  FOLLOWING
    FOLLOWING        a step back, with new content          holds it                  MAYBE_RESTARTED
    FOLLOWING        a copy from the start of the count     holds it                  MAYBE_REPLAYED
    MAYBE_*          the third step back in a row           begins a new run          FOLLOWING
    MAYBE_RESTARTED  a timeout after a lone 1               begins a new run          FOLLOWING
    MAYBE_RESTARTED  three of the old run, or a timeout     delivers them as strays   FOLLOWING
    MAYBE_REPLAYED   one of the old run                     drops them                FOLLOWING
    any              a change of scope                      delivers all that waits   IDLE
"""

cdef enum:
    # A run first seen at or below this number began at 1, and what is missing before it was lost.
    START_OF_RUN = 65536

cdef int64_t NOWHERE = INT64_MIN // 2
# `Books` of version 0.1 goes by this wording.
cdef const char* LEFT_TO_BACKUP = "the backup fills their ticks, or an event on the exchange layer follows"


cdef class Counting(WindowOwner):
    """The rules for the counters of one feed."""

    def __init__(self, str name, ReorderBuffer buffer, Decoder decoder):
        self.buffer, self.decoder, self.events, self.clock = buffer, decoder, decoder.events, decoder.clock
        self.feed = decoder.checker.add_feed(name)
        self.prints = <Fingerprints*>map_pages(sizeof(Fingerprints))
        if self.prints == NULL:
            raise MemoryError()

    def __dealloc__(self):
        unmap_pages(self.prints, sizeof(Fingerprints))

    cdef void start(self, Counter* counter, uint32_t seq_no, bint known_position) noexcept nogil:
        # Near the start of a count, the messages before this one may only be reordered.
        cdef int64_t first = 1 if 0 < seq_no <= NEAR and not known_position else seq_no
        self.buffer.restart(&counter.window, first)
        counter.state = FOLLOWING
        counter.run = counter.run_of[0] = counter.run_of[1] = 0
        counter.last_of[0] = counter.last_of[1] = counter.lone_step = NOWHERE
        counter.paused_at[0] = counter.paused_at[1] = NOWHERE
        counter.numbering_of[0] = counter.numbering_of[1] = Numbering(0, 0, 0, NOWHERE)
        counter.joined_at = first if known_position or first != 1 else NOWHERE
        if first > 1 and not known_position:
            self.buffer.note_missing(&counter.window, first - HUGE_JUMP, first - 1)
            self.events.report(&counter.origin, "late_join", 1, first - 1, first - 1, "")
            tell_channels(self, counter, 0)
        if not known_position:
            self.decoder.checker.note_start(self.feed, counter.exchange, first == 1)

    cdef bint drop_if_copy(self, Counter* counter, Message* message, uint32_t print_) noexcept nogil:
        """Deal with a message that has been seen before, or that belongs to the run before."""
        cdef uint32_t* entry
        cdef int64_t position = position_in(&counter.window, message.seq_no)
        cdef int i
        if counter.run and self._take_for_previous_run(counter, message, print_):
            return True
        for i in range(counter.step_count):
            if counter.steps[i].fingerprint == print_:
                self.counts.lines[message.line].duplicates += 1
                self.counts.lines[message.line].seconds += (
                    message.line != counter.steps[i].message.line and not counter.steps[i].is_copy
                )
                return True
        entry = find_numbered(self.prints, message, print_, counter.run)
        if entry == NULL:
            entry = find_loose(self.prints, message, print_)
            if entry == NULL:
                return False
        elif entry[0] >> message.line & 1 and looks_replayed(counter, message):
            self._hold_step_back(counter, message, print_, True)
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
            continues_steps_back(counter, message) or (ahead > HUGE_JUMP and message.seq_no <= START_OF_RUN)
            or (position <= counter.last_of[message.line] and self.buffer.holds(&counter.window, position))
        ):
            self._hold_step_back(counter, message, print_, False)
        elif ahead < 0:
            self._accept_old(counter, message, print_)
        else:
            self._place(counter, message, print_)
            if counter.state != FOLLOWING and message.line == counter.steps[0].message.line:
                counter.contradictions += 1
                if counter.contradictions == STEPS_BACK_TO_RESTART or counter.state == MAYBE_REPLAYED:
                    self._follow_on(counter)

    cdef void deliver_loose(self, Message* message, uint32_t print_, uint32_t flags) noexcept nogil:
        """Deliver a message outside any numbering."""
        count_win(self, message)
        add_loose(self.prints, message, print_)
        self.decoder.decode(message, flags, self.feed)

    cdef void expire(self, Counter* counter, int64_t until_ns) noexcept nogil:
        """Settle the steps back that no further message has settled in time."""
        cdef int64_t seq_no = counter.steps[0].message.seq_no
        if counter.step_count == 0:
            return
        if counter.verdict_due_ns > until_ns:
            wake_at(self.clock, counter.verdict_due_ns)
        elif began_at_one(counter) or (
            counter.state == MAYBE_RESTARTED and follows_lone_step(counter, seq_no)
        ):
            self._restart(counter)
        else:
            self._follow_on(counter)
            counter.lone_step = seq_no
            counter.lone_step_at = counter.window.next

    cdef void abandon(self, Counter* counter) noexcept nogil:
        """Deliver all that waits, without alarms: the counter was following the wrong scope."""
        self.forgiving = True
        end_wait(self, counter)
        self._follow_on(counter)
        self.buffer.flush(&counter.window)
        self.forgiving, counter.state = False, IDLE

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
        self.decoder.decode(message, flags, self.feed)

    cdef void hole(self, Window* window, int64_t first, int64_t last) noexcept nogil:
        cdef Counter* counter = <Counter*>window.context
        cdef int64_t wrap = (first | UINT32_MAX) + 1
        if self.forgiving:
            return
        if first == 1 and counter.joined_at == NOWHERE:
            counter.joined_at = last + 1
            self.events.report(&counter.origin, "late_join", 1, last, last, "")
            tell_channels(self, counter, 0)
        elif last >= wrap:
            # Two events, so that `first <= last` always holds.
            self.hole(window, first, wrap - 1)
            self.hole(window, wrap, last)
        else:
            window.after_gap = True
            self.counts.lost += last - first + 1
            self.events.report(
                &counter.origin, "gap", <uint32_t>first, <uint32_t>last, last - first + 1,
                LEFT_TO_BACKUP if self.decoder.checker.demand.fills_gaps else <const char*>""
            )
            tell_channels(self, counter, last - first + 1)

    cdef void _place(self, Counter* counter, Message* message, uint32_t print_) noexcept nogil:
        """Deliver a message that is next in turn, or hold one that is early."""
        cdef Window* window = &counter.window
        cdef int64_t position = position_in(window, message.seq_no)
        cdef uint8_t* space = NULL
        if position > window.next:
            space = self.buffer.hold(window, position, sizeof(Message) + message.size)
            if space == NULL:
                self._stray(counter, message, print_)
                return
            if self.waited_ns:
                self.buffer.newest.deadline_ns -= self.waited_ns
                wake_at(self.clock, self.buffer.newest.deadline_ns)
            copy_message(<Message*>space, space + sizeof(Message), message)
            if self.decoder.checker.demand.fills_gaps and message.plain:
                self.decoder.preview(message)
        count_win(self, message)
        add_numbered(self.prints, message, print_, counter.run)
        if counter.last_of[message.line] - position > NEAR:
            add_loose(self.prints, message, print_)     # as for a late message
        self.counts.reordered += not note_position(counter, message, position)
        if space == NULL:
            window.next += 1
            self.decoder.decode(message, 0, self.feed)
        self.buffer.settle(window)

    cdef void _accept_old(self, Counter* counter, Message* message, uint32_t print_) noexcept nogil:
        cdef int64_t position = position_in(&counter.window, message.seq_no)
        cdef int64_t age = counter.window.next - position
        cdef int64_t step_back = counter.last_of[message.line] - position
        cdef Lateness lateness = NOT_MISSING
        if may_be_late(counter, message, position):
            lateness = self.buffer.take_late(&counter.window, position)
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
            self.decoder.decode(message, LATE, self.feed)
        elif age > VERIFIABLE and step_back <= NEAR:
            drop_lagging(self, counter, message)
        elif message.size == 0 and age == 1:
            self.decoder.decode(message, 0, self.feed)    # a heartbeat that repeats the last number
        elif step_back < 0:
            self._stray(counter, message, print_)
        else:
            self._hold_step_back(counter, message, print_, False)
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
                self.buffer.note_missing(old, old.next, position - 1)
                self.hole(old, old.next, position - 1)
            old.next = position + 1
            deliver_from_previous_run(self, counter, message, print_)
        elif self.buffer.take_late(old, position) != NOT_MISSING:
            self.counts.lost -= 1
            deliver_from_previous_run(self, counter, message, print_)
        elif old.next - position > VERIFIABLE and -step_back < min(from_new, VERIFIABLE):
            drop_lagging(self, counter, message)
        else:
            return line_lags and join_run(counter, message)
        if line_lags:
            note_position(counter, message, position)
        return True

    cdef void _hold_step_back(
        self, Counter* counter, Message* message, uint32_t print_, bint is_copy
    ) noexcept nogil:
        cdef StepBack* step
        if counter.state != FOLLOWING and not continues_steps_back(counter, message):
            self._follow_on(counter)
        if counter.state == FOLLOWING:
            counter.state = MAYBE_REPLAYED if is_copy else MAYBE_RESTARTED
            counter.contradictions = 0
            # Holding back a copy delays nothing, so that can wait for as long as it takes.
            counter.verdict_due_ns = (
                NEVER if is_copy else self.clock.now_ns + self.buffer.wait_ns - self.waited_ns
            )
            wake_at(self.clock, counter.verdict_due_ns)
        step = &counter.steps[counter.step_count]
        counter.step_count += 1
        copy_message(&step.message, step.fields, message)
        step.fingerprint = print_
        step.is_copy = is_copy
        if counter.step_count == STEPS_BACK_TO_RESTART or (
            not is_copy and message.seq_no == <uint32_t>counter.window.next
        ):
            self._restart(counter)

    cdef void _follow_on(self, Counter* counter) noexcept nogil:
        cdef int i
        for i in range(counter.step_count):
            if counter.steps[i].is_copy:
                self.counts.lines[counter.steps[i].message.line].duplicates += 1
            else:
                self._stray(counter, &counter.steps[i].message, counter.steps[i].fingerprint)
        counter.state, counter.step_count = FOLLOWING, 0

    cdef void _restart(self, Counter* counter) noexcept nogil:
        cdef int64_t first = lowest_step_back(counter)
        cdef bint began_with_stray = follows_lone_step(counter, first)
        cdef int i, count = counter.step_count
        self.buffer.flush(&counter.window)
        self.events.report(&counter.origin, "reset", first, first, 1, "the sender restarted")
        tell_channels(self, counter, 0)
        self.decoder.checker.note_start(self.feed, counter.exchange, first <= NEAR)
        counter.window, counter.previous = counter.previous, counter.window
        self.buffer.restart(&counter.window, min(first, 1) if first <= START_OF_RUN else first)
        if began_with_stray:
            counter.window.stray = counter.lone_step
        counter.state, counter.joined_at, counter.step_count = FOLLOWING, 0, 0
        counter.lone_step = counter.paused_at[0] = counter.paused_at[1] = NOWHERE
        counter.run += 1
        for i in range(count):
            join_run(counter, &counter.steps[i].message)
            if position_in(&counter.window, counter.steps[i].message.seq_no) < counter.window.next:
                self._stray(counter, &counter.steps[i].message, counter.steps[i].fingerprint)
            else:
                self._place(counter, &counter.steps[i].message, counter.steps[i].fingerprint)

    cdef void _stray(self, Counter* counter, Message* message, uint32_t print_) noexcept nogil:
        add_if_free(self.prints, message, print_, counter.run)
        self.deliver_loose(message, print_, report_stray(self, counter, message))


cdef inline bint note_position(Counter* counter, Message* message, int64_t position) noexcept nogil:
    """Move the line's position, unless this is a step back as by reordering. Says whether it moved."""
    if 0 < counter.last_of[message.line] - position <= VERIFIABLE:
        return False
    counter.last_of[message.line] = position
    return True


cdef inline bint has_paused(Counter* counter, Message* message) noexcept nogil:
    """Whether the line has been quiet since it last advanced this count: too long for any reordering."""
    return counter.paused_at[message.line] == counter.last_of[message.line]


cdef inline bint may_be_late(Counter* counter, Message* message, int64_t position) noexcept nogil:
    """A number from before we joined is more likely a restart, unless it is as near as reordering goes."""
    cdef int64_t step_back = counter.last_of[message.line] - position
    return position >= counter.joined_at or step_back <= (0 if has_paused(counter, message) else NEAR)


cdef void tell_channels(Counting counting, Counter* counter, int64_t count) noexcept nogil:
    """Messages are, or may be, missing."""
    counting.decoder.checker.note_loss(counting.feed, counter.exchange, count)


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
    counting.decoder.decode(message, LATE, counting.feed)


cdef bint join_run(Counter* counter, Message* message) noexcept nogil:
    """Move the message's line into the current run. Always false, for the caller to pass on."""
    counter.run_of[message.line] = counter.run
    counter.last_of[message.line] = NOWHERE
    counter.numbering_of[message.line] = Numbering(0, 0, 0, NOWHERE)
    return False


cdef int64_t lowest_step_back(Counter* counter) noexcept nogil:
    cdef int64_t lowest = NEVER
    cdef int i
    for i in range(counter.step_count):
        lowest = min(lowest, counter.steps[i].message.seq_no)
    return lowest


cdef bint began_at_one(Counter* counter) noexcept nogil:
    return counter.state == MAYBE_RESTARTED and lowest_step_back(counter) == 1 and not counter.contradictions


cdef bint follows_lone_step(Counter* counter, int64_t seq_no) noexcept nogil:
    """Whether a number continues the last step back that timed out, with the stream still since."""
    return 0 < seq_no - counter.lone_step <= NEAR and counter.lone_step_at == counter.window.next


cdef bint continues_steps_back(Counter* counter, Message* message) noexcept nogil:
    """Whether a number continues the held steps back rather than the stream."""
    cdef int64_t from_step, position = position_in(&counter.window, message.seq_no)
    cdef int64_t from_stream = position - counter.window.next
    if counter.step_count == 0:
        return False
    from_step = <int32_t>(message.seq_no - counter.steps[counter.step_count - 1].message.seq_no)
    if 0 <= from_stream <= HUGE_JUMP and position >= counter.last_of[message.line] - NEAR:
        # Only a run that has restarted from 1 can have caught up with the stream already.
        return from_stream == 0 and from_step == 1 and began_at_one(counter)
    return from_step != 0 and llabs(from_step) <= NEAR


cdef bint looks_replayed(Counter* counter, Message* message) noexcept nogil:
    """Whether a line's repeat of its own message may be the start of the same capture sent again."""
    cdef int64_t step_back = counter.last_of[message.line] - position_in(&counter.window, message.seq_no)
    if counter.state == MAYBE_REPLAYED and continues_steps_back(counter, message):
        return True
    if step_back > 0 and has_paused(counter, message):
        return message.seq_no <= NEAR or step_back > BIG_JUMP
    return message.seq_no <= NEAR and step_back > BIG_JUMP
