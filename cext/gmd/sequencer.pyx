"""The feed layer: routes each message of a feed to the SeqNo counter of its scope."""

SCOPES = ("topic", "group", "message", "none")

cdef enum:
    SETTLE_EVERY = 8    # messages; now and then is enough
    FITS_TO_LEAVE_UNUSED = 64

cdef int64_t ADVICE_DELAY_NS = 200 * MILLISECOND
cdef int64_t PAUSE_NS = 2 * SECOND
cdef const char* ADVICE[4]
ADVICE[<int>TOPIC] = "SeqNo counts each TopicID: set seq_scope to topic"
ADVICE[<int>GROUP] = "SeqNo counts the whole group: set seq_scope to group"
ADVICE[<int>MESSAGE] = "SeqNo counts each MsgID: set seq_scope to message"
ADVICE[<int>UNUSED] = "SeqNo is not used: set seq_scope to none"


cdef class Sequencer:
    """One feed's counters, and the scope that says which of them numbers a message."""

    def __init__(self, str name, str scope, bint keeps_scope, ReorderBuffer buffer, Decoder decoder):
        self.counting = Counting(name, buffer, decoder)
        self.events, self.clock, self.framing = decoder.events, decoder.clock, decoder.framing
        self.origin = Origin("feed", self.counting.feed.name, "")
        self.scope = self.advised = <Scope><int>SCOPES.index(scope)
        self.advice_due_ns = NEVER
        self.keeps_scope = keeps_scope

    def __dealloc__(self):
        for counter in self.counters:
            if counter != NULL:
                close_window(&counter.window)
                close_window(&counter.previous)
                unmap_pages(counter.adrift, sizeof(Adrift))
                free(counter)

    def summary(self):
        counts = self.counting.counts
        messages = counts.lines[0].wins + counts.lines[1].wins
        return {
            "feed": self.origin.feed.decode(),
            "seq_scope": SCOPES[<int>self.scope],
            "messages": messages,
            "lost": counts.lost,
            "late": counts.late,
            "reordered": counts.reordered,
            "lines": [
                {"wins": line.wins, "duplicates": line.duplicates,
                 "missed": max(messages + counts.lost - line.wins - line.seconds, 0)}
                for line in counts.lines
            ],
        }

    cdef void accept(self, Message* message) noexcept nogil:
        cdef uint64_t digest = digest_of(message)
        cdef uint32_t print_, seq_no = message.seq_no
        cdef Counter* counter = self._counter(message.kind) if self.scope != UNUSED else NULL
        cdef Scope fitting
        cdef int64_t ahead = 1
        cdef bint conclusive, adrift = False
        if counter == NULL:
            # Where the user has said that SeqNo counts nothing, the lines need not agree on it.
            print_ = print_at(digest, message.kind, 0 if self.keeps_scope else seq_no)
            self._accept_unnumbered(message, print_)
            return
        if message.idle_ns >= PAUSE_NS:
            self._note_pause(message.line)
        if counter.state == IDLE:
            print_ = finish_print(digest, message)
        else:
            print_ = renumber(self.counting, counter, message, digest)
            adrift = is_adrift(self.counting, counter, message, print_)
            if counter.waiting and interrupts_wait(counter, message, adrift):
                message.seq_no = seq_no
                if not (adrift and search_history(self.counting, counter, message, digest)):
                    end_wait(self.counting, counter)
                self.accept(message)
                return
            if not adrift:
                print_ = bare_step_back(self.counting, counter, message, print_, digest)
                if self.counting.drop_if_copy(counter, message, print_):
                    return
            ahead = position_in(&counter.window, message.seq_no) - counter.window.next
        # Two messages with one number say more about the scope than a hole does. So does a new count
        # that begins, far from 1, just where another stands.
        conclusive = ahead < 0 or (counter.state == IDLE and NEAR < self.fit.last == message.seq_no - 1)
        note_any_fit(&self.fit, message)
        if ahead < 0:
            self.settled = False
        elif not self.settled and message.seq_no % SETTLE_EVERY == 0:
            self.settled = is_settled(&self.fit, self.scope)
        if ahead != 0 and not self.settled:
            fitting = better_scope(&self.fit, self.scope, 1 if conclusive else 2)
            if fitting != self.scope:
                self._change_scope(fitting, message, print_)
                return
        if counter.state == IDLE:
            self.counting.start(counter, message.seq_no, False)
        self.counter_of_kind[message.kind] = counter
        if adrift and wait_for_place(self.counting, counter, message, digest):
            return
        self.counting.accept(counter, message, print_)
        search_queue(self.counting, counter, message, digest)

    cdef void expire(self, int64_t until_ns) noexcept nogil:
        cdef Scope fitting
        cdef int i
        for i in range(MAX_KINDS):
            if self.counters[i] != NULL:
                expire_wait(self.counting, self.counters[i], until_ns)
                self.counting.expire(self.counters[i], until_ns)
        if self.advice_due_ns > until_ns:
            wake_at(self.clock, self.advice_due_ns)
        elif self.advice_due_ns != NEVER:
            self.advice_due_ns = NEVER
            fitting = better_scope(&self.fit, UNUSED, 1) if self.keeps_scope else self.scope
            if fitting != self.advised:
                self.advised = fitting
                self.events.report(&self.origin, "seq_scope", 0, 0, 1, ADVICE[<int>fitting])

    cdef void _note_pause(self, int line) noexcept nogil:
        # For every count on the line, and not only for the one whose message ends the pause.
        cdef Counter* counter
        for counter in self.counters:
            if counter != NULL:
                counter.paused_at[line] = counter.last_of[line]

    cdef void _advise_soon(self) noexcept nogil:
        # Not at once: the first few messages often fit several scopes, and the advice should come once.
        self.advice_due_ns = min(self.advice_due_ns, self.clock.now_ns + ADVICE_DELAY_NS)
        wake_at(self.clock, self.advice_due_ns)

    cdef void _accept_unnumbered(self, Message* message, uint32_t print_) noexcept nogil:
        cdef uint32_t* entry = find_loose(self.counting.prints, message, print_)
        cdef Scope fitting = UNUSED
        if entry == NULL:
            entry = find_numbered(self.counting.prints, message, print_, 0)
        if entry != NULL and not entry[0] >> message.line & 1:
            self.counting.count_copy(message, entry)
            return
        if self.advised == UNUSED or not self.keeps_scope:
            note_any_fit(&self.fit, message)
            fitting = better_scope(&self.fit, UNUSED, FITS_TO_LEAVE_UNUSED)
        if fitting != UNUSED and not self.keeps_scope:
            self._change_scope(fitting, message, print_)
            return
        if fitting != UNUSED:
            self._advise_soon()
        self.counting.deliver_loose(message, print_, 0)

    cdef Counter* _counter(self, int kind) noexcept nogil:
        """The counter that numbers this kind, made on first use; NULL if memory is short."""
        cdef int exchange = self.framing.exchanges[kind]
        cdef int key = kind if self.scope == MESSAGE else exchange if self.scope == TOPIC else 0
        cdef Counter* counter = self.counters[key]
        if counter == NULL:
            counter = <Counter*>calloc(1, sizeof(Counter))
            if counter == NULL:
                return NULL
            if not (
                self.counting.buffer.open(&counter.window, self.counting, counter)
                and self.counting.buffer.open(&counter.previous, self.counting, counter)
            ):
                close_window(&counter.window)
                close_window(&counter.previous)
                free(counter)
                return NULL
            self.counters[key], counter.state = counter, IDLE
        if counter.state == IDLE:
            counter.origin, self.counting.feed.counts_apart = self.origin, self.scope == MESSAGE
            counter.exchange = EITHER_EXCHANGE if self.scope == GROUP else exchange
            if self.scope == MESSAGE:
                counter.origin.counter = self.framing.names[kind]
            elif self.scope == GROUP:
                counter.origin.counter = "group"
            else:
                counter.origin.counter = "szse" if exchange == SHENZHEN else "sse"
        return counter

    cdef void _change_scope(self, Scope scope, Message* message, uint32_t print_) noexcept nogil:
        """Go on under the scope that fits, from the numbers last seen. `message` is the last of them."""
        cdef Counter* counter
        cdef uint32_t last
        cdef int kind
        self._advise_soon()
        for counter in self.counters:
            if counter != NULL:
                self.counting.abandon(counter)
        self.counting.deliver_loose(message, print_, 0)
        add_if_free(self.counting.prints, message, print_, 0)
        memset(self.counter_of_kind, 0, sizeof(self.counter_of_kind))
        self.scope = scope
        for kind in range(MAX_KINDS):
            counter = self._counter(kind) if self.fit.seen_kind[kind] and scope != UNUSED else NULL
            if counter != NULL and counter.state == IDLE:
                last = self.fit.last_of_kind[kind] if scope == MESSAGE else self.fit.last
                if scope == TOPIC:
                    last = self.fit.last_of_topic[self.framing.exchanges[kind]]
                self.counting.start(counter, last + 1, True)
