cimport cython
from libc.stdint cimport int64_t, uint8_t, uint16_t, uint32_t, uint64_t

from _fpgafeed.channels cimport Channels, TickShape
from _fpgafeed.events cimport EventLog, Origin
from _fpgafeed.mdl_moves cimport ValueMove
from _fpgafeed.mdl_steps cimport Chunk, Step
from _fpgafeed.mdl_symbols cimport Naming
from _fpgafeed.pipeline cimport Pipeline
from _fpgafeed.sink cimport Sink
from _fpgafeed.stages cimport Deriver


cdef enum:
    MDL_HEAD_SIZE = 23
    LARGEST_MESSAGE = 1048576
    SERVICES = 32
    MESSAGE_IDS = 128
    MOST_STEPS = 64
    MOST_MOVES = 52
    LARGEST_RECORD = 8192


cdef packed struct WireHead:
    uint8_t head_size
    uint32_t message_size
    uint8_t encoding
    uint8_t service
    uint16_t version
    uint16_t message_id
    uint32_t local_time
    uint64_t sequence_id


cdef packed struct RecordHead:
    int64_t ts_recv
    int64_t index
    int64_t seq_no
    uint32_t local_time
    uint32_t flags


cdef struct Form:
    # What the decoder knows of one type. Offsets count from the start of the record; 0 is for none.
    int64_t next_seq_no     # 0 before the first
    int64_t decoded
    int place               # in `form_of`
    int lane                # -1 if the sink has none
    int gmd_kind            # of a tick, or -1
    int exchange            # SHANGHAI, SHENZHEN, or -1 for other markets
    uint32_t fixed_size
    uint32_t record_size
    uint32_t next_flags
    bint has_lists
    bint is_system
    bint has_plain_code     # 8 bytes, in Shanghai or Shenzhen
    int chunk_count
    int step_count
    int move_count
    Naming naming
    TickShape shape         # of a tick
    uint16_t dated
    uint16_t levels
    uint16_t time
    uint16_t phase_code
    uint16_t status
    char category           # of a snapshot, or 0
    Origin origin
    Chunk chunks[MOST_STEPS]
    Step steps[MOST_STEPS]
    ValueMove moves[MOST_MOVES]
    char phases[256]


@cython.final
cdef class MdlDecoder:
    cdef readonly Pipeline pipeline
    cdef Sink sink
    cdef EventLog events
    cdef Channels channels
    cdef Deriver deriver
    cdef Origin origin
    cdef list plans
    cdef dict positions
    cdef dict unknown_names
    cdef Form* forms
    cdef Form* form_of[SERVICES * MESSAGE_IDS]
    cdef int64_t day_began_ns
    cdef int64_t day_digits
    cdef int64_t last_ns
    cdef const char* fault_text     # NULL until the stream cannot be followed
    cdef public bint checks_sequence
    cdef readonly object system
    cdef readonly int64_t system_queued     # ever, so that a caller without the GIL sees a new one
    cdef readonly int64_t heartbeats
    cdef readonly int64_t messages
    cdef int64_t bytes
    cdef int64_t lost
    cdef int64_t restarts
    cdef int64_t malformed
    cdef int64_t truncated
    cdef int64_t unknown
    cdef int64_t gmd_tick[18]       # only the fields that a `tick` needs are set
    cdef int64_t scratch[LARGEST_RECORD >> 3]

    cdef size_t push(self, const uint8_t* data, size_t size, int64_t ts_ns) noexcept nogil
    cdef void note_break(self) noexcept nogil
    cdef size_t _push(self, const uint8_t* data, size_t size, int64_t ts_ns, bint dated) noexcept nogil
    cdef void _take(self, const WireHead* head, int64_t ts_ns) noexcept nogil
    cdef void _take_system(self, Form* form, const uint8_t* record) noexcept with gil
    cdef void _report_unknown(self, const WireHead* head) noexcept nogil
    cdef const char* _name_unknown(self, int service, int message_id) noexcept with gil
    cdef void _break_sequence(self, Form* form, int64_t seq_no) noexcept nogil
    cdef void _deliver(self, Form* form, uint8_t* record, bint wanted) noexcept nogil
    cdef void _make_tick(self, Form* form, const uint8_t* record) noexcept nogil
    cdef void _make_depth(self, Form* form, const uint8_t* record) noexcept nogil
    cdef const char* _lasting(self, str text) except NULL
