# C views of our own records. A test holds each struct to its layout in fpgafeed/records/.


cdef enum:
    EVENT_TYPE = 0
    FIRST_WIRE_TYPE = 1
    WIRE_TYPES = 19
    TICK_TYPE = 20
    DEPTH_TYPE = 21


cdef enum:
    LATE = 1
    AFTER_GAP = 2
    FILLED = 4
    UNTRUSTED = 8
    STRAY = 16
    INFERRED = 64


cdef enum:
    SHANGHAI = 0
    SHENZHEN = 1


cdef packed struct Head:
    int64_t ts_recv
    int64_t index
    uint32_t seq_no
    uint32_t flags


cdef packed struct Event:
    int64_t ts_recv
    int64_t index
    int64_t first
    int64_t last
    int64_t count
    char kind[16]
    char layer[8]
    char feed[80]
    char counter[32]
    char detail[96]


cdef packed struct Tick:
    int64_t ts_recv
    int64_t ts_event
    char symbol[16]
    int64_t seq
    int64_t price
    int64_t qty
    int64_t bid_id
    int64_t ask_id
    uint32_t channel
    uint32_t flags
    char action
    char side
    char order_type
    char status[5]
    int64_t index


cdef packed struct Quote:
    int64_t ts_recv
    int64_t ts_event
    char symbol[16]
    int64_t seq
    int64_t bid_px
    int64_t bid_qty
    int64_t ask_px
    int64_t ask_qty
    int64_t last
    uint32_t channel
    uint32_t flags
    int64_t index


cdef packed struct OrderFlow:
    int64_t ts_recv
    int64_t ts_event
    char symbol[16]
    int64_t seq
    int64_t order_id
    int64_t price
    int64_t qty
    int64_t left
    int64_t order_qty
    int64_t order_ts
    int64_t level_qty
    int64_t index
    uint32_t channel
    uint32_t flags
    uint32_t symbol_id
    char action
    char side
    uint8_t took
    uint8_t settled


cdef packed struct Depth:
    int64_t ts_recv
    int64_t ts_event
    char symbol[16]
    int64_t seq
    int64_t last
    int64_t num_trades
    int64_t volume
    int64_t turnover
    int64_t pre_close
    int64_t open
    int64_t high
    int64_t low
    int64_t upper_limit
    int64_t lower_limit
    int64_t open_interest
    int64_t bid_px[10]
    int64_t bid_qty[10]
    int64_t ask_px[10]
    int64_t ask_qty[10]
    uint32_t flags
    uint16_t levels
    char phase
    char category
    int64_t index
    int64_t total_bid_qty
    int64_t total_ask_qty
    int64_t avg_bid_px
    int64_t avg_ask_px
