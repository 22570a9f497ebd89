"""Keeps A and B in one count when they come from two cards, and one of them counts from 1 again.

Each line has an offset from its SeqNo to the count. A line whose message has no place in the count is
adrift, if the other line has one. Its messages wait, while the other's go on, until:

    on                                               they go to the counter
    the other line has, or brings, the same content  under the offset that this shows
    the other line steps back too, with new content  as they came, for it to judge
    their line turns out to be in step               likewise
    a timeout, or a full queue                       likewise
"""

cdef const char* LINE_RESET[2]
LINE_RESET[0] = "line A counts anew; its messages keep the feed's numbers"
LINE_RESET[1] = "line B counts anew; its messages keep the feed's numbers"


cdef inline uint32_t renumber(
    Counting counting, Counter* counter, Message* message, uint64_t digest
) noexcept nogil:
    """Put the count's number in place of the line's. Returns the fingerprint."""
    cdef Numbering* numbering = &counter.numbering_of[message.line]
    cdef int64_t* last = &counter.last_of[message.line]
    cdef uint32_t seq_no = message.seq_no
    if numbering.offset != numbering.former and not is_near(seq_no + numbering.offset, last[0]):
        # A straggler from before the line's restart, or the message after one.
        message.seq_no = seq_no + numbering.former
        if is_near(message.seq_no, numbering.former_last) or find_numbered(
            counting.prints, message, finish_print(digest, message), counter.run
        ):
            numbering.offset, numbering.former = numbering.former, numbering.offset
            last[0], numbering.former_last = numbering.former_last, last[0]
    message.seq_no = seq_no + numbering.offset
    return finish_print(digest, message)


cdef inline bint is_adrift(
    Counting counting, Counter* counter, Message* message, uint32_t print_
) noexcept nogil:
    """Whether a renumbered message should wait for the other line to show its place."""
    cdef int other = 1 - message.line
    if counter.state != FOLLOWING or counter.run_of[other] != counter.run:
        return False
    if counter.waiting and counter.adrift.line == message.line:
        return not is_known(counting, counter, message, print_)
    return (counter.waiting or counter.last_of[other] != NOWHERE) and has_no_place(
        counting, counter, message, print_
    )


cdef inline bint interrupts_wait(Counter* counter, Message* message, bint adrift) noexcept nogil:
    """Whether both lines are now adrift, or the one that was has caught up with a restart by itself."""
    if message.line != counter.adrift.line:
        return adrift
    return not adrift and counter.run_of[message.line] != counter.run


cdef bint wait_for_place(
    Counting counting, Counter* counter, Message* message, uint64_t digest
) noexcept nogil:
    """Queue a renumbered message of the line that is adrift; false if memory is short."""
    cdef Waiting* waiting
    if counter.adrift == NULL:
        counter.adrift = <Adrift*>map_pages(sizeof(Adrift))
        if counter.adrift == NULL:
            return False
    if counter.waiting == 0:
        counter.adrift.line, counter.adrift.size = message.line, 0
        wake_at(counting.clock, counting.clock.now_ns + counting.buffer.wait_ns)
    waiting = &counter.adrift.queue[counter.waiting]
    copy_message(&waiting.message, counter.adrift.fields + counter.adrift.size, message)
    waiting.message.seq_no -= counter.numbering_of[message.line].offset
    waiting.since_ns = counting.clock.now_ns
    counter.adrift.digests[counter.waiting] = digest
    counter.adrift.size += message.size
    counter.waiting += 1
    # A search is slow, so it is made for the 1st, 2nd, 4th and so on.
    if counter.waiting & (counter.waiting - 1) == 0:
        search_history(counting, counter, &waiting.message, digest)
    if counter.waiting == MAX_WAITING or counter.adrift.size > MAX_WAITING_BYTES - LARGEST_MESSAGE:
        end_wait(counting, counter)
    return True


cdef void search_queue(Counting counting, Counter* counter, Message* message, uint64_t digest) noexcept nogil:
    """Look among the messages that wait for the content of one that the other line has just brought."""
    cdef int i
    for i in range(counter.waiting):
        if counter.adrift.digests[i] == digest and counter.adrift.queue[i].message.kind == message.kind:
            note_match(counting, counter, &counter.adrift.queue[i].message, message.seq_no, True)
            return


cdef void expire_wait(Counting counting, Counter* counter, int64_t until_ns) noexcept nogil:
    cdef int64_t due_ns
    if counter.waiting:
        due_ns = counter.adrift.queue[0].since_ns + counting.buffer.wait_ns
        if due_ns > until_ns:
            wake_at(counting.clock, due_ns)
        else:
            end_wait(counting, counter)


cdef void end_wait(Counting counting, Counter* counter) noexcept nogil:
    """Hand all that waits to the counter. The time spent here counts against any further wait."""
    cdef Message* message
    cdef uint32_t print_
    cdef int i, count = counter.waiting
    counter.waiting = 0
    for i in range(count):
        message = &counter.adrift.queue[i].message
        counting.waited_ns = counting.clock.now_ns - counter.adrift.queue[i].since_ns
        print_ = renumber(counting, counter, message, counter.adrift.digests[i])
        print_ = bare_step_back(counting, counter, message, print_, counter.adrift.digests[i])
        if not counting.drop_if_copy(counter, message, print_):
            counting.accept(counter, message, print_)
    counting.waited_ns = 0


cdef inline uint32_t bare_step_back(
    Counting counting, Counter* counter, Message* message, uint32_t print_, uint64_t digest
) noexcept nogil:
    """Give a step back the line's own number again, by which a restart is known. Returns the fingerprint."""
    cdef uint32_t offset = counter.numbering_of[message.line].offset
    cdef int steps = counter.step_count
    if offset == 0 or not (
        (steps and message.seq_no - offset == counter.steps[steps - 1].message.seq_no + 1)
        or (
            <int32_t>(message.seq_no - counter.last_of[message.line]) <= 0
            and has_no_place(counting, counter, message, print_)
        )
    ):
        return print_
    message.seq_no -= offset
    return finish_print(digest, message)


cdef bint search_history(
    Counting counting, Counter* counter, Message* message, uint64_t digest
) noexcept nogil:
    """Try a message at each recent number, which a fingerprint mixes in. Says if its line was placed."""
    cdef Message tried = message[0]
    cdef int64_t lead = counter.last_of[1 - message.line] - counter.window.next
    cdef int64_t newest = counter.window.next + (lead if 0 < lead < VERIFIABLE else 0)
    cdef uint32_t* entry
    cdef int age
    for age in range(VERIFIABLE):
        tried.seq_no = <uint32_t>(newest - age)
        entry = find_numbered(counting.prints, &tried, finish_print(digest, &tried), counter.run)
        if entry != NULL:
            return note_match(counting, counter, message, tried.seq_no, not entry[0] >> message.line & 1)
    return False


cdef bint note_match(
    Counting counting, Counter* counter, Message* message, uint32_t number, bint is_new_to_line
) noexcept nogil:
    """A message has the content of `number`. Take that offset if it cannot be chance, and say so."""
    cdef int line = message.line
    cdef Numbering* numbering = &counter.numbering_of[line]
    cdef uint32_t offset = number - message.seq_no
    cdef bint in_run = counter.run_of[line] == counter.run
    cdef uint32_t former = numbering.offset if in_run else offset
    cdef int64_t former_last = counter.last_of[line]
    if message.size < SHORTEST_BODY or (in_run and offset == numbering.offset):
        return False
    # One match may come from a corrupt number, unless that is a count's beginning.
    if not (is_new_to_line and (message.seq_no <= NEAR or not in_run)) and offset != numbering.proposed:
        numbering.proposed = offset
        return False
    if offset or in_run:
        counting.events.report(&counter.origin, "line_reset", number, number, 1, LINE_RESET[line])
    numbering[0] = Numbering(offset, former, offset, former_last)
    counter.run_of[line] = counter.run
    if line == counter.adrift.line:
        number = counter.adrift.queue[0].message.seq_no + offset
    counter.last_of[line] = position_in(&counter.window, number) - 1
    if line == counter.adrift.line:
        end_wait(counting, counter)
    return True


cdef bint has_no_place(Counting counting, Counter* counter, Message* message, uint32_t print_) noexcept nogil:
    """Whether another message has its number, or it is news from a line that has not joined this run."""
    cdef bint in_run = counter.run_of[message.line] == counter.run
    cdef Window* window = &counter.window if in_run else &counter.previous
    cdef int64_t position = position_in(window, message.seq_no)
    cdef int64_t age = window.next - position
    if is_known(counting, counter, message, print_) or (message.size == 0 and age == 1):
        return False
    if age > VERIFIABLE and counter.last_of[message.line] - position <= NEAR:
        return False    # too far behind to compare
    if not in_run:
        return True
    if age <= 0:
        return counting.buffer.holds(window, position) or (
            -age > HUGE_JUMP and message.seq_no - counter.numbering_of[message.line].offset <= START_OF_RUN
        )
    return not (may_be_late(counter, message, position) and is_missing(window, position))


cdef inline bint is_known(
    Counting counting, Counter* counter, Message* message, uint32_t print_
) noexcept nogil:
    """Whether it is a mere copy. A line's own repeat may be more: two days can begin with the same bytes."""
    cdef uint32_t* entry = find_numbered(counting.prints, message, print_, counter.run)
    if entry != NULL:
        return not entry[0] >> message.line & 1 or not (
            (counter.waiting and counter.adrift.line == message.line) or looks_replayed(counter, message)
        )
    return (
        (counter.run and find_numbered(counting.prints, message, print_, counter.run - 1) != NULL)
        or find_loose(counting.prints, message, print_) != NULL
    )


cdef bint is_missing(Window* window, int64_t position) noexcept nogil:
    cdef int i = window.lost_count - 1
    while i >= 0 and window.lost[i].first > position:
        i -= 1
    return i >= 0 and position <= window.lost[i].last


cdef inline bint is_near(uint32_t number, int64_t position) noexcept nogil:
    return position != NOWHERE and -NEAR <= <int32_t>(number - position) <= NEAR
