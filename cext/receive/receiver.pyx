"""The live loop: drain, keep the clock, hand on, rest. A back end supplies the draining."""

from libc.errno cimport EAGAIN, EBADF, EINTR, ENOTSOCK, errno
from libc.stdlib cimport free
from libc.string cimport strerror

from _fpgafeed.base cimport (
    MILLISECOND, NEVER, POLLIN, SECOND, load_acquire, steady_ns, store_release, wait_readable, wall_ns,
    zeroed,
)
from _fpgafeed.pipeline cimport Inflow, Line

cdef int DRAINS_WHEN_BEHIND = 16
cdef int64_t CHORES_NS = 20 * MILLISECOND
# A datagram is stamped a little before it can be read, so an idle clock must trail the real one.
cdef int64_t CLOCK_TRAIL_NS = MILLISECOND
cdef int64_t INFLOWS_YIELD_NS = MILLISECOND
cdef int64_t CATCH_UP_NS = 250 * MILLISECOND
# A call that has failed so often and for so long, without once working, is not going to.
cdef int64_t MOST_ERRORS = 10
cdef int64_t LONGEST_ERROR_NS = SECOND


cdef class Receiver(Filler):
    def __init__(self, Pipeline pipeline, list fds, bint spin, Tap tap=None):
        self.tap = tap
        self.pipeline = pipeline
        self.spin = spin
        self.load = LoadMeter()
        pipeline.prefault()
        self.polled = <pollfd*>zeroed((len(fds) + MAX_INFLOWS) * sizeof(pollfd))
        self.inflows = []
        self.polled_count = len(fds)
        for i, fd in enumerate(fds):
            self.polled[i] = pollfd(fd, POLLIN, 0)

    def __dealloc__(self):
        free(self.polled)

    def add_inflow(self, Inflow inflow not None):
        """Read this too, on the receiving thread. Call it before the loop starts."""
        if self.inflow_count == MAX_INFLOWS:
            raise ValueError("too many inflows; raise MAX_INFLOWS")
        self.inflows.append(inflow)
        self.flowing[self.inflow_count] = <void*>inflow
        self.inflow_count += 1

    def receive(self, int64_t timeout_ns):
        """Return as soon as the sink has something, at the timeout, or on a signal."""
        self.fill(timeout_ns)

    cdef int fill(self, int64_t timeout_ns) except -1:
        if self.stopping:
            self._raise_failure()
            return True
        # What already waits is taken without giving up the GIL, which a busy thread would keep for 5 ms.
        if not self.backlog:
            self._turn(1, wall_ns())
            if not self.backlog and (self.pipeline.sink.pending or timeout_ns <= 0):
                return True
        with nogil:
            self.fill_until(steady_ns() + timeout_ns)
        return True

    cdef bint fill_until(self, int64_t ends_ns) noexcept nogil:
        cdef int64_t left_ns = max(ends_ns - steady_ns(), 0)
        if load_acquire(&self.stopping):
            return False
        while not load_acquire(&self.stopping) and self._rest(left_ns):
            self._turn(DRAINS_WHEN_BEHIND, wall_ns())
            if self.pipeline.sink.pending:
                break
            left_ns = ends_ns - steady_ns()
            if left_ns <= 0:
                break
        return True

    def run(self):
        """Feed the sink until `stop`, then take in what has already arrived. Raises if a socket fails."""
        with nogil:
            while not load_acquire(&self.stopping):
                self._turn_and_hand_on()
                self._rest(NEVER if self.copier is None else self.copier.work(self.backlog))
        self.catch_up()
        self._raise_failure()

    def catch_up(self):
        """Feed the sink until nothing waits, or for `CATCH_UP_NS` if the feed outruns us."""
        cdef int64_t ends_ns = steady_ns() + CATCH_UP_NS
        self.inflows_read_ns = 0
        with nogil:
            self._turn_and_hand_on()
            while self.backlog and steady_ns() < ends_ns:
                self._turn_and_hand_on()
            self.check_drops()

    def stop(self):
        store_release(&self.stopping, True)

    def report_failure(self, str cause):
        """Tell the sink why the handler is about to stop. Call it on the receiving thread."""
        cdef Origin origin = Origin("handler", "", "")
        self.pipeline.clock.now_ns = max(self.pipeline.clock.now_ns, wall_ns())
        self.pipeline.events.report(&origin, "failed", 0, 0, 1, self.pipeline.lasting(cause))
        self.pipeline.sink.flush()

    cdef void drain(self) noexcept nogil:
        """Push a bounded number of waiting datagrams, oldest first, and set `backlog`."""

    cdef void check_drops(self) noexcept nogil:
        """Report the kernel's drops that no later datagram has revealed."""

    cdef void note_error(self, Errors* errors, int line_id, const char* call, int number) noexcept nogil:
        """Report an errno, and stop the loop if it lasts. The caller zeroes the count when the call works."""
        cdef Origin origin = Origin("socket", "", call)
        if number == EAGAIN or number == EINTR:
            errors.count = 0
            return
        if line_id >= 0:
            origin.feed = self.pipeline.lines[line_id].origin.feed
        self.pipeline.clock.now_ns = self.pipeline.clock.now_ns or wall_ns() - CLOCK_TRAIL_NS
        self.pipeline.events.report_noisy(&origin, "error", 0, 0, 1, strerror(number))
        if errors.count == 0:
            errors.since_ns = steady_ns()
        errors.count += 1
        # A lost descriptor gets no second try, since anything may take its number.
        if number == EBADF or number == ENOTSOCK or (
            errors.count >= MOST_ERRORS and steady_ns() - errors.since_ns >= LONGEST_ERROR_NS
        ):
            self.failure, self.failed = number, origin
            store_release(&self.stopping, True)

    cdef void report_drops(self, int line_id, int64_t count, const char* detail) noexcept nogil:
        """As the pipeline's, with another cause."""
        cdef Line* line = &self.pipeline.lines[line_id]
        cdef Origin origin = Origin("socket", line.origin.feed, "")
        line.kernel_drops += count
        self.pipeline.events.report_noisy(
            &origin, "gap", line.kernel_drops - count + 1, line.kernel_drops, count, detail
        )

    cdef int wait(self, int count, int64_t timeout_ns) noexcept nogil:
        """Poll the first `count` descriptors. -1 after a signal, or an error, which is reported."""
        cdef int ready = wait_readable(self.polled, count, timeout_ns)
        if ready < 0:
            self.note_error(&self.poll_errors, -1, "poll", errno)
        else:
            self.poll_errors.count = 0
        return ready

    cdef int _raise_failure(self) except -1:
        if self.failure:
            from fpgafeed.errors import FeedError   # not at the top, as that package imports this module
            raise FeedError(
                f"cannot receive on {self.failed.feed.decode() or 'any line'}: "
                f"{self.failed.counter.decode()} fails with \"{strerror(self.failure).decode()}\"; "
                "check the card and any preloaded network library, and start again"
            )
        return 0

    cdef void _turn(self, int drains, int64_t now_ns) noexcept nogil:
        cdef int _
        # When we are behind, larger batches are the quickest way to catch up. Nothing ever waits for them.
        for _ in range(drains):
            self.drain()
            if self.inflow_count:
                self._drain_inflows()
            if not self.backlog:
                break
        # With datagrams still unread, their own times move the clock: a slow reader causes no false gap.
        if not self.backlog:
            self.pipeline.advance(now_ns - CLOCK_TRAIL_NS)
        self.do_chores(now_ns, True)

    cdef void _drain_inflows(self) noexcept nogil:
        cdef int64_t now_ns = wall_ns()
        cdef int i
        # Records that are ready go first, unless the inflows have been giving way for too long.
        if (
            self.pipeline.sink.pending and not self.backlog
            and 0 <= now_ns - self.inflows_read_ns < INFLOWS_YIELD_NS
        ):
            return
        self.inflows_read_ns = now_ns
        if self.backlog:    # the clock must not pass datagrams that are still unread
            now_ns = self.pipeline.clock.now_ns or now_ns
        for i in range(self.inflow_count):
            (<Inflow>self.flowing[i]).drain(now_ns)
            self.backlog |= (<Inflow>self.flowing[i]).backlog

    cdef void do_chores(self, int64_t now_ns, bint is_heard) noexcept nogil:
        """If they are due. The tap keeps its news until the pipeline's events are heard."""
        cdef int i
        if self.chores_due_ns - CHORES_NS <= now_ns < self.chores_due_ns:
            return
        self.chores_due_ns = now_ns + CHORES_NS
        self.heartbeats += 1
        self.check_drops()
        if self.tap is not None and is_heard:
            self.tap.serve(self.pipeline.events)
        for i in range(self.inflow_count if self.holder is None else 0):
            (<Inflow>self.flowing[i]).serve(now_ns)
        self.pipeline.sink.serve(now_ns)

    cdef void _turn_and_hand_on(self) noexcept nogil:
        cdef int64_t began_ns = wall_ns()
        if has_step_ended(self.load, began_ns):
            self.load.begin_step(began_ns, self._count_messages())
        self.oldest_ns = NEVER
        self._turn(DRAINS_WHEN_BEHIND, began_ns)
        if self.pipeline.sink.pending:
            self.pipeline.sink.flush()
        elif self.oldest_ns == NEVER and not self.backlog:
            return  # spinning on nothing is not work
        self.load.note_turn(self.oldest_ns, began_ns, wall_ns())

    cdef int64_t _count_messages(self) noexcept nogil:
        cdef int64_t total = self.pipeline.protocol.count_messages()
        cdef int i
        for i in range(self.inflow_count):
            total += (<Inflow>self.flowing[i]).count_messages()
        return total

    cdef bint _rest(self, int64_t longest_ns) noexcept nogil:
        """Sleep until there is work; false if a signal came."""
        cdef int64_t due_ns
        cdef int i
        if self.spin or self.backlog:
            return True
        due_ns = min(self.pipeline.clock.deadline_ns, self.chores_due_ns) + CLOCK_TRAIL_NS
        longest_ns = min(longest_ns, due_ns - wall_ns(), CHORES_NS)
        for i in range(self.inflow_count):
            self.polled[self.polled_count + i] = pollfd((<Inflow>self.flowing[i]).fd, POLLIN, 0)
        return self.wait(self.polled_count + self.inflow_count, longest_ns) >= 0
