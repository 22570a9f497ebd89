"""What metrics need from the native stages. Nothing here runs on the hot path but the `Stopwatch`."""

cdef enum:
    BOUNDS = 22
    # A prime, so that it falls in step with no pattern in the feed.
    STRIDE = 17

cdef int64_t bounds_ns[BOUNDS]
bounds_ns[:3] = [1000, 2000, 5000]
for bound in range(3, BOUNDS):
    bounds_ns[bound] = 10 * bounds_ns[bound - 3]
BOUNDS_NS = tuple(bounds_ns)


cdef struct Delays:
    int64_t counts[BOUNDS + 1]
    double sum_ns


@cython.final
cdef class Stopwatch(Link):
    """Times one record in `STRIDE`. As the publisher's last link, it sees a frame once all others have."""

    cdef Delays publish, exchange
    cdef Py_ssize_t skip

    cdef void send(self, const void* data, size_t size) noexcept nogil:
        cdef const FrameHeader* frame = <const FrameHeader*>data
        cdef const char* record
        cdef int64_t now_ns
        cdef bint is_tick = strcmp(frame.topic, "tick") == 0
        if frame.topic[0] == b"~" or not (
            is_tick or strchr(frame.topic, b".") != NULL or strcmp(frame.topic, "depth") == 0
            or strcmp(frame.topic, "book") == 0 or strcmp(frame.topic, "quote") == 0
            or strcmp(frame.topic, "order_flow") == 0
        ):
            return
        now_ns = wall_ns() if self.skip < frame.count else 0
        while self.skip < frame.count:
            record = <const char*>(frame + 1) + self.skip * frame.record_size
            note(&self.publish, now_ns - (<const Head*>record).ts_recv)
            if is_tick and (<const Tick*>record).ts_event:
                note(&self.exchange, (<const Tick*>record).ts_recv - (<const Tick*>record).ts_event)
            self.skip += STRIDE
        self.skip -= frame.count

    def delays(self):
        """The count in each bucket, the last of which has no bound, and the sum."""
        return {"publish": self.publish, "exchange": self.exchange}


cdef inline void note(Delays* delays, int64_t delay_ns) noexcept nogil:
    cdef int bucket = 0
    while bucket < BOUNDS and delay_ns > bounds_ns[bucket]:
        bucket += 1
    delays.counts[bucket] += 1
    delays.sum_ns += max(delay_ns, 0)


def held_messages(Pipeline pipeline not None):
    """How many wait behind a hole, on each layer."""
    return {"feed": pipeline.protocol.held(), "exchange": pipeline.checker.buffer.count}


def count_books(Pipeline pipeline not None):
    """Today's books, and how many of them are not to be trusted; None if no books are kept."""
    cdef Bookkeeper keeper = bookkeeper_of(pipeline)
    cdef int number, kept = 0, untrusted = 0
    if keeper is None:
        return None
    for number in range(keeper.index.count):
        if is_of_today(&keeper.entries[number]):
            kept += 1
            untrusted += not is_trusted(&keeper.entries[number])
    return {"kept": kept, "untrusted": untrusted}


def channels_in_doubt(Pipeline pipeline not None):
    """Each channel that is in question, lacks ticks that no proof has made up for, or has untrusted books."""
    cdef Bookkeeper keeper = bookkeeper_of(pipeline)
    cdef ChannelTable table = pipeline.deriver.table
    cdef Channel* channel
    cdef Entry* entry
    cdef int number
    cdef bint is_lacking
    unproved, untrusted, found = set(), {}, []
    cdef bint has_books[MAX_CHANNELS + 1]
    memset(has_books, 0, sizeof(has_books))
    for number in range(keeper.index.count if keeper is not None else 0):
        entry = &keeper.entries[number]
        if not is_of_today(entry):
            continue
        has_books[entry.channel.id] = True
        if not is_current(entry):
            unproved.add(entry.channel.id)
        if not is_trusted(entry):
            untrusted.setdefault(entry.channel.id, []).append(<bytes>entry.book.symbol)
    for number in range(table.count):
        channel = &table.rows[number]
        # One that carries none of the chosen symbols has no book to prove, once its hole has ended.
        is_lacking = doubted_until(&channel.known) != 0 and (
            number in unproved if has_books[number]
            else keeper is None or doubted_until(&channel.known) == NEVER
        )
        if is_lacking or is_in_question(&channel.known) or number in untrusted:
            found.append({
                "name": <bytes>channel.name,
                "feed": b"" if channel.check.feed == NULL else <bytes>channel.check.feed.name,
                "in_question": is_in_question(&channel.known),
                "lacking": is_lacking,
                "last_tick_ns": 0 if keeper is None else keeper.shelves[number].ts_recv,
                "untrusted": untrusted.get(number, []),
            })
    return found


def count_doubts(Pipeline pipeline not None):
    """How many channels are in question, and how many are lacking."""
    channels = channels_in_doubt(pipeline)
    return {name: sum([channel[name] for channel in channels]) for name in ("in_question", "lacking")}


def last_tick_ns(Pipeline pipeline not None):
    """When the latest tick arrived."""
    return pipeline.events.clock.arrived_ns


cdef Bookkeeper bookkeeper_of(Pipeline pipeline):
    for stage in pipeline.deriver.stages:
        if isinstance(stage, Bookkeeper):
            return stage
    return None
