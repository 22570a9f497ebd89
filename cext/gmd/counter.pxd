cdef enum:
    STEPS_BACK_TO_RESTART = 3
    LARGEST_MESSAGE = 65536
    MAX_WAITING = 16384
    MAX_WAITING_BYTES = 1 << 22


cdef enum CounterState:
    # counter.pyx has the table of transitions.
    FOLLOWING = 0
    IDLE
    MAYBE_RESTARTED
    MAYBE_REPLAYED


cdef struct LineCounts:
    int64_t wins        # messages that this line brought first
    int64_t seconds     # messages that it brought after the other line
    int64_t duplicates  # dropped, whichever line had won


cdef struct FeedCounts:
    LineCounts lines[2]
    int64_t lost
    int64_t late
    int64_t reordered


cdef struct StepBack:
    # A message whose number is behind the stream: a sign of a restart, or corrupt.
    Message message
    uint32_t fingerprint
    bint is_copy
    uint8_t fields[LARGEST_MESSAGE]


cdef struct Numbering:
    # What to add to one line's SeqNo to get the count's number. See alignment.pyx.
    uint32_t offset
    uint32_t former         # the offset before the line's last restart
    uint32_t proposed       # one that a single match has suggested
    int64_t former_last     # how far the line came under the former


cdef struct Waiting:
    Message message         # with its line's own number
    int64_t since_ns


cdef struct Adrift:
    # The messages of a line that has lost its place in the count.
    int line
    uint32_t size
    uint64_t digests[MAX_WAITING]
    Waiting queue[MAX_WAITING]
    uint8_t fields[MAX_WAITING_BYTES]


cdef struct Counter:
    # One SeqNo count. A run lasts from one restart of the sender to the next.
    Window window
    CounterState state
    uint32_t run
    uint32_t run_of[2]
    int waiting             # messages in `adrift`
    Numbering numbering_of[2]
    int64_t last_of[2]      # how far each line has come
    int64_t paused_at[2]    # how far it had come when it last fell quiet
    int step_count
    Origin origin
    int exchange
    int64_t joined_at
    Adrift* adrift          # made on first use
    Window previous         # the run before
    int contradictions
    int64_t verdict_due_ns
    int64_t lone_step      # the number of the last step back that timed out, and the stream's position then
    int64_t lone_step_at
    StepBack steps[STEPS_BACK_TO_RESTART]


@cython.final
cdef class Counting(WindowOwner):
    cdef EventLog events
    cdef Clock clock
    cdef Feed* feed
    cdef ReorderBuffer buffer
    cdef Decoder decoder
    cdef Fingerprints* prints
    cdef FeedCounts counts
    cdef bint forgiving
    cdef int64_t waited_ns  # how long the message in hand has waited already

    cdef void start(self, Counter* counter, uint32_t seq_no, bint known_position) noexcept nogil
    cdef bint drop_if_copy(self, Counter* counter, Message* message, uint32_t print_) noexcept nogil
    cdef void accept(self, Counter* counter, Message* message, uint32_t print_) noexcept nogil
    cdef void deliver_loose(self, Message* message, uint32_t print_, uint32_t flags) noexcept nogil
    cdef void expire(self, Counter* counter, int64_t until_ns) noexcept nogil
    cdef void abandon(self, Counter* counter) noexcept nogil
    cdef void count_copy(self, Message* message, uint32_t* entry) noexcept nogil
    cdef void _place(self, Counter* counter, Message* message, uint32_t print_) noexcept nogil
    cdef void _accept_old(self, Counter* counter, Message* message, uint32_t print_) noexcept nogil
    cdef bint _take_for_previous_run(self, Counter* counter, Message* message, uint32_t print_) noexcept nogil
    cdef void _hold_step_back(
        self, Counter* counter, Message* message, uint32_t print_, bint is_copy
    ) noexcept nogil
    cdef void _follow_on(self, Counter* counter) noexcept nogil
    cdef void _restart(self, Counter* counter) noexcept nogil
    cdef void _stray(self, Counter* counter, Message* message, uint32_t print_) noexcept nogil


cdef inline int64_t position_in(Window* window, uint32_t seq_no) noexcept nogil:
    # The 64-bit position nearest to the window's that has this SeqNo.
    return window.next + <int32_t>(seq_no - <uint32_t>window.next)


cdef inline void count_win(Counting counting, Message* message) noexcept nogil:
    counting.counts.lines[message.line].wins += 1
