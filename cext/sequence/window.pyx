"""Reorder windows: messages wait behind a hole until it fills, or until a count or time bound is met.

Both sequence layers use them. Positions are 64-bit and never wrap.
"""

cdef enum:
    PREFAULTED_SLOTS = 2048
    FOLLOWER_REACH = 4096
    LATE_RUN_TO_REWIND = 4


cdef class WindowOwner:
    """Whoever a window's messages and holes go to."""

    cdef void release(self, Window* window, Held* held, bint stray) noexcept nogil:
        """Deliver a held message: in its turn, or as a stray whose number was not believed."""

    cdef void hole(self, Window* window, int64_t first, int64_t last) noexcept nogil:
        """These positions were given up on."""


cdef class ReorderBuffer:
    """The storage and the clock for any number of windows, each holding up to `limit` messages."""

    def __init__(self, Clock clock, int limit, int64_t wait_ns, size_t usual_size):
        self.clock = clock
        self.limit = limit
        self.wait_ns = wait_ns
        self.slot_size = sizeof(Held) + (usual_size + 7) // 8 * 8
        self.slot_count = 4 * limit + 2
        self.slots = <uint8_t*>map_pages(self.slot_count * self.slot_size)
        if self.slots == NULL:
            raise MemoryError()

    def __dealloc__(self):
        while self.oldest != NULL:
            free_outsized(self.oldest)
            self.oldest = self.oldest.newer
        unmap_pages(self.slots, self.slot_count * self.slot_size)

    cdef void warm_up(self) noexcept:
        """Touch what the first hole would."""
        prefault(self.slots, min(self.slot_count, <int>PREFAULTED_SLOTS) * self.slot_size)

    cdef bint open(self, Window* window, WindowOwner owner, void* context) noexcept nogil:
        """Prepare a zeroed window; false if memory is short."""
        # Not calloc, which would fault in all its pages while a first message waits.
        window.lost = <Range*>malloc(MAX_LOST_RANGES * sizeof(Range))
        window.owner = <void*>owner
        window.context = context
        self.restart(window, 0)
        return window.lost != NULL

    cdef void restart(self, Window* window, int64_t position) noexcept nogil:
        """Forget the past of an empty window."""
        window.next = position
        window.skipped = window.lost_count = window.late_run = window.after_gap = 0
        window.stray = INT64_MIN // 2

    cdef bint holds(self, Window* window, int64_t position) noexcept nogil:
        cdef int place = place_of(window, position)
        return place < window.count and window.held[window.start + place].position == position

    cdef uint8_t* hold(self, Window* window, int64_t position, size_t size) noexcept nogil:
        """Space for a message at `position`, or NULL if that is taken. Fill it, then call `settle`."""
        cdef int place = place_of(window, position)
        cdef Held* held = self.spare
        cdef uint8_t* outsized = NULL
        if window.held == NULL:
            window.held = <Held**>calloc(2 * (self.limit + 1), sizeof(Held*))
        if window.held == NULL or self.holds(window, position):
            return NULL
        if size > self.slot_size - sizeof(Held):
            outsized = <uint8_t*>malloc(size)
            if outsized == NULL:
                return NULL
        if held == NULL:
            held = <Held*>(self.slots + self.slots_used * self.slot_size)
            self.slots_used += 1
        else:
            self.spare = held.newer
        held[0] = Held(
            self.newest, NULL, window, position, self.clock.now_ns + self.wait_ns, rank_at(window, place),
            <uint8_t*>(held + 1), size
        )
        if outsized != NULL:
            held.data = outsized
        if self.newest == NULL:
            self.oldest = held
            wake_at(self.clock, held.deadline_ns)
        else:
            self.newest.newer = held
        self.newest = held
        self.count += 1
        insert(window, place, held, 2 * (self.limit + 1))
        return held.data

    cdef void settle(self, Window* window) noexcept nogil:
        """Release what is now in turn, and keep the window and the buffer within their bounds."""
        while window.count and window.held[window.start].position <= window.next:
            self._release(window, 0, window.held[window.start].position < window.next)
        if window.count > self.limit:
            self._give_up_on(window.held[window.start])
        if self.spare == NULL and self.slots_used == self.slot_count:
            self._give_up_on(self.oldest)

    cdef void flush(self, Window* window) noexcept nogil:
        self.flush_through(window, NEVER)

    cdef void flush_through(self, Window* window, int64_t position) noexcept nogil:
        while window.count and window.held[window.start].position <= position:
            self._give_up_on(window.held[window.start])

    cdef void expire(self, int64_t until_ns) noexcept nogil:
        while self.oldest != NULL and self.oldest.deadline_ns <= until_ns:
            self._give_up_on(self.oldest)
        if self.oldest != NULL:
            wake_at(self.clock, self.oldest.deadline_ns)

    cdef void note_missing(self, Window* window, int64_t first, int64_t last) noexcept nogil:
        """Remember a range above all earlier ones, so that a late message is told from a duplicate."""
        if window.lost_count >= MAX_LOST_RANGES - 1:
            window.lost_count -= MAX_LOST_RANGES // 4
            memmove(window.lost, window.lost + MAX_LOST_RANGES // 4, window.lost_count * sizeof(Range))
        window.lost[window.lost_count] = Range(first, last)
        window.lost_count += 1

    cdef Lateness take_late(self, Window* window, int64_t position) noexcept nogil:
        """Strike a position off the missing ranges, if it is among them."""
        cdef int middle, low = 0, high = window.lost_count
        cdef Range* lost
        while low < high:
            middle = (low + high) // 2
            if window.lost[middle].last < position:
                low = middle + 1
            else:
                high = middle
        lost = &window.lost[low]
        if low == window.lost_count or position < lost.first:
            return NOT_MISSING
        if position == lost.first and lost.last + 2 == window.next and lost.last - position > BIG_JUMP:
            # The stream goes on from where it was, so the one number beyond the gap was corrupt.
            window.late_run += 1
            if window.late_run == LATE_RUN_TO_REWIND:
                window.stray = window.next - 1
                window.skipped -= window.stray - position
                window.next = position + 1
                window.lost_count -= 1
                window.late_run = 0
                return REWOUND
        if lost.first == lost.last:
            window.lost_count -= 1
            memmove(lost, lost + 1, (window.lost_count - low) * sizeof(Range))
        elif position == lost.first:
            lost.first += 1
        elif position == lost.last:
            lost.last -= 1
        else:
            memmove(lost + 1, lost, (window.lost_count - low) * sizeof(Range))
            lost[0].last = position - 1
            lost[1].first = position + 1
            if window.lost_count == MAX_LOST_RANGES - 1:
                memmove(window.lost, window.lost + 1, window.lost_count * sizeof(Range))
            else:
                window.lost_count += 1
        return WAS_MISSING

    cdef void _give_up_on(self, Held* held) noexcept nogil:
        """Stop waiting for whatever is missing before this message."""
        cdef Window* window = held.window
        cdef int64_t position = held.position
        cdef int place = place_of(window, position)
        if is_stray(window, place):
            window.stray = position
            self._release(window, place, True)
            return
        while window.count and window.held[window.start].position <= max(position, window.next):
            if place_of(window, position) and is_stray(window, 0):
                self._give_up_on(window.held[window.start])
                continue
            self._skip_to(window, window.held[window.start].position)
            self._release(window, 0, False)

    cdef void _skip_to(self, Window* window, int64_t position) noexcept nogil:
        cdef int64_t first = window.next
        if first <= window.stray < position:
            self._skip_to(window, window.stray)
            first = window.next = window.stray + 1
        if first < position:
            self.note_missing(window, first, position - 1)
            window.skipped += position - first
            window.next = position
            window.late_run = 0
            (<WindowOwner>window.owner).hole(window, first, position - 1)

    cdef void _release(self, Window* window, int place, bint stray) noexcept nogil:
        cdef Held** sorted = window.held + window.start
        cdef Held* held = sorted[place]
        memmove(sorted + 1, sorted, place * sizeof(Held*))
        window.start += 1
        window.count -= 1
        self.count -= 1
        if held.older == NULL:
            self.oldest = held.newer
        else:
            held.older.newer = held.newer
        if held.newer == NULL:
            self.newest = held.older
        else:
            held.newer.older = held.older
        if not stray:
            window.next = held.position + 1
        (<WindowOwner>window.owner).release(window, held, stray)
        free_outsized(held)
        held.newer = self.spare
        self.spare = held


cdef inline void free_outsized(Held* held) noexcept nogil:
    if held.data != <uint8_t*>(held + 1):
        free(held.data)


cdef inline int64_t rank_at(Window* window, int place) noexcept nogil:
    return window.next - window.skipped + place


cdef int place_of(Window* window, int64_t position) noexcept nogil:
    cdef Held** sorted = window.held + window.start
    cdef int middle, low = 0, high = window.count
    if high == 0 or sorted[high - 1].position < position:
        return high
    while low < high:
        middle = (low + high) // 2
        if sorted[middle].position < position:
            low = middle + 1
        else:
            high = middle
    return low


cdef void insert(Window* window, int place, Held* held, int capacity) noexcept nogil:
    cdef Held** sorted
    if window.count == 0:
        window.start = 0
    elif window.start + window.count == capacity:
        memmove(window.held, window.held + window.start, window.count * sizeof(Held*))
        window.start = 0
    sorted = window.held + window.start
    memmove(sorted + place + 1, sorted + place, (window.count - place) * sizeof(Held*))
    sorted[place] = held
    window.count += 1


cdef bint is_stray(Window* window, int place) noexcept nogil:
    """Whether a held message looks like a corrupt number rather than the far side of a loss."""
    cdef Held** sorted = window.held + window.start
    cdef int64_t position = sorted[place].position
    cdef int64_t jump = position - (sorted[place - 1].position if place else window.next)
    if jump <= BIG_JUMP or window.is_sparse or 0 < position - window.stray <= NEAR:
        return False
    if place + 1 < window.count and sorted[place + 1].position - position <= FOLLOWER_REACH:
        return False
    return jump > HUGE_JUMP or rank_at(window, place) - sorted[place].rank >= 2
