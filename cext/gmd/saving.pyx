"""GMD's sequence layer in a checkpoint. Its counts of messages are left out: each run reports its own."""


cdef bint is_at_rest(GmdProtocol self) noexcept:
    """Whether no count is in doubt about a restart, which lasts some milliseconds and is not saved."""
    cdef Sequencer sequencer
    cdef Counter* counter
    for sequencer in self.sequencers:
        for counter in sequencer.counters:
            if counter != NULL and (counter.waiting or counter.step_count):
                return False
    return True


cdef keep_protocol(GmdProtocol self, archive):
    cdef Sequencer sequencer
    cdef Held* held
    cdef Message* message
    keep_kinds(self.framing, archive)
    windows = []
    for place, sequencer in enumerate(self.sequencers):
        windows += keep_sequencer(sequencer, archive.part(f"feeds/{place}"))
    keep_windows(self.buffer, archive, windows)
    held = self.buffer.oldest
    while held != NULL:
        message = <Message*>held.data
        if held.size < sizeof(Message) or held.size != sizeof(Message) + message.size or (
            message.kind >= MAX_KINDS or message.line > 1 or message.exchange > 1
            or message.plain and not is_whole_record(self.framing, message)
        ):
            raise ValueError("a waiting message is impossible")
        message.fields, held = held.data + sizeof(Message), held.newer


cdef inline bint is_whole_record(Framing framing, Message* message) noexcept:
    cdef int kind = message.kind
    return kind < WIRE_TYPES and message.size >= sizeof(FieldHeader) + framing.field_sizes[kind]


cdef keep_kinds(Framing framing, archive):
    """The unknown kinds of message, each as its exchange and its MsgID."""
    cdef uint8_t* kinds = &framing.kinds[0][0]
    cdef int at
    learnt = sorted([(kinds[at], at) for at in range(2 << 16) if WIRE_TYPES <= kinds[at] != NO_KIND])
    for at in archive.numbers("kinds", [pair[1] for pair in learnt], 2 << 16):
        if kinds[at] == NO_KIND:
            framing._learn_kind(at >> 16, at & 0xFFFF)


cdef list keep_sequencer(Sequencer self, archive):
    """Returns its windows."""
    cdef Fingerprints* prints = self.counting.prints
    cdef Counter* counter
    cdef int kind
    archive.keep(member(self.fit), member(self.settled), member(self.advice_due_ns), member(prints.loose))
    archive.keep_within(member(self.scope), 0, UNUSED + 1)
    archive.keep_within(member(self.advised), 0, UNUSED + 1)
    windows, counts_apart = [], self.counting.feed.counts_apart
    for kind in range(MAX_KINDS):
        if not self.fit.seen_kind[kind]:
            continue
        archive.keep_memory(f"prints/{kind}", <size_t>prints.numbered[kind], sizeof(prints.numbered[0]))
        counter = self._counter(kind) if self.scope != UNUSED else NULL
        if counter != NULL and <size_t>&counter.window not in windows:
            keep_counter(counter, archive.part(f"counters/{kind}"))
            windows += [<size_t>&counter.window, <size_t>&counter.previous]
    self.counting.feed.counts_apart = counts_apart
    return windows


cdef keep_counter(Counter* counter, archive):
    archive.keep_within(member(counter.state), FOLLOWING, IDLE + 1)
    archive.keep(
        member(counter.run), member(counter.run_of), member(counter.numbering_of), member(counter.last_of),
        member(counter.paused_at), member(counter.joined_at), member(counter.contradictions),
        member(counter.verdict_due_ns), member(counter.lone_step), member(counter.lone_step_at),
    )
