cdef enum:
    MAX_STREAMS = 256
    MAX_LENGTHS = 7


cdef struct Stream:
    # Records that come in time order: a channel's ticks, or an exchange's snapshots of one category.
    int64_t channel         # its row in the table; or minus the category, for snapshots
    int exchange
    Completeness* known
    int day
    int minute              # periods that end before this one are closed
    bint awaits_auction     # Shanghai's closing one, whose results are slow to come
    int close               # the latest of its securities', in minutes since midnight
    int64_t overrun_ns
    int64_t time_ns         # the stamp of its latest record; 0 if it has had none today
    int64_t heard_ns        # the pipeline's clock then
    int64_t elapsed_ns      # and the exchange's


cdef struct Period:
    int last_minute         # 0 unless it is open
    int closed_minute
    uint32_t flags


cdef struct Totals:
    int64_t trades
    int64_t volume
    int64_t turnover


cdef struct Security:
    char symbol[16]
    int day
    const Kind* kind
    Completeness* known     # of its ticks' channel, or of its exchange's snapshots
    int exchange
    Totals totals
    Trust trust             # in those totals
    int64_t snapshot_time
    int64_t snapshot_trades
    bint is_resting         # that snapshot was of a break, or of the day's end


cdef class PeriodStage(Stage):
    cdef SymbolIndex* index
    cdef Security* securities
    cdef Period* periods
    cdef uint8_t stream_of[MAX_SYMBOLS]
    cdef Stream streams[MAX_STREAMS]
    cdef int stream_count
    cdef ExchangeClock clocks[2]
    cdef int lengths[MAX_LENGTHS]
    cdef int length_count
    cdef int64_t poll_ns
    cdef Trail* trail
    cdef bint is_ending     # no further record of the day will come

    cdef void add_trade(self, int number, const Tick* tick, int minute) noexcept nogil
    cdef void note_order(self, int number, const Tick* tick) noexcept nogil
    cdef void write(self, int number, int length_id, int minute, uint32_t flags) noexcept nogil
    cdef void forget(self, int number) noexcept nogil
    cdef void on_closed(self, bint is_final) noexcept nogil

    cdef int number_for(self, const char* symbol) noexcept nogil
    cdef Stream* stream_for(self, int exchange, int64_t channel) noexcept nogil
    cdef void hear(self, Stream* stream, int64_t ts_event) noexcept nogil
    cdef void place(self, int number, Stream* stream, int day) noexcept nogil
    cdef bint enter(self, int number, int length_id, int minute, uint32_t flags) noexcept nogil
    cdef void restart_security(self, int number) noexcept nogil
    cdef void report_full(self, const char* detail) noexcept nogil
    cdef bint has_heard_past(self, Security* security, int minute) noexcept nogil
    cdef void _count_trade(self, Security* security, const Tick* tick) noexcept nogil
    cdef void _close(self, int number, int length_id) noexcept nogil
    cdef void _close_before(self, Stream* stream, int minute) noexcept nogil
    cdef void _begin_day(self, Stream* stream, int day) noexcept nogil
    cdef void _restart(self, Stream* stream) noexcept nogil
    cdef bint _is_quiet_past(self, Completeness* known, int exchange, int minute) noexcept nogil
    cdef void _close_on_silence(self, Stream* stream, int minute, int64_t time_ns) noexcept nogil
    cdef bint _close_if_quiet(self, Stream* stream) noexcept nogil


cdef inline int64_t plus(int64_t total, int64_t amount) noexcept nogil:
    return <int64_t>(<unsigned long long>total + amount)     # unsigned, since garbage may overflow


cdef inline bint has_whole_day(Security* security) noexcept nogil:
    # Whether its totals lack no trade.
    return is_whole(&security.trust, security.known.missing_until)
