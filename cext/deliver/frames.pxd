# The frames between a handler and its consumers; docs/internals/formats.md describes them.


cdef enum:
    FRAME_MAGIC = 0x44454646    # "FFED"
    FRAME_VERSION = 1
    TOPIC_SIZE = 32
    FRAME_PAYLOAD = 32768       # the most that we put in a frame of records
    LARGEST_FRAME = 65536       # what a consumer accepts


cdef enum:
    ON_REQUEST = 1              # this type is published only because some consumer named it
    STOPPING = 2                # this is the handler's last status
    LAST_OF_SWEEP = 4           # this frame ends a sweep of the latest rows
    INCOMPLETE = 8              # the sweep lacks some symbols
    IN_ORDER = 16               # its records were made after all before this frame, and before all after it
    ORDER_FOLLOWS = 32          # the next order frame places its records
    HAD_TICKS = 64              # in a status: there have been ticks today, published or not


cdef packed struct FrameHeader:
    char topic[TOPIC_SIZE]
    uint32_t magic
    uint16_t version
    uint16_t flags
    uint64_t publisher
    int64_t first
    uint32_t count
    uint32_t record_size


cdef packed struct OrderEntry:
    # Names a frame. An order frame has `first` of these, then for each record a byte: its frame's entry.
    char name[TOPIC_SIZE]
    int64_t first


cdef packed struct TypeStatus:
    char name[TOPIC_SIZE]
    int64_t published
    uint32_t record_size
    uint32_t flags
