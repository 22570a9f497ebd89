# C views of the records in fpgafeed/records/summaries.py.


cdef packed struct Bar:
    int64_t ts_recv
    int64_t ts_event
    char symbol[16]
    int64_t open
    int64_t high
    int64_t low
    int64_t close
    int64_t volume
    int64_t turnover
    int64_t num_trades
    int64_t open_interest
    uint32_t minutes
    uint32_t flags
    int64_t index


cdef packed struct MoneyFlow:
    int64_t ts_recv
    int64_t ts_event
    char symbol[16]
    int64_t inflow[4]
    int64_t outflow[4]
    int64_t neutral
    int64_t net_inflow
    int64_t turnover
    uint32_t num_trades
    uint32_t flags
    int64_t index


cdef packed struct GroupFlow:
    int64_t ts_recv
    int64_t ts_event
    char group[96]
    int64_t inflow[4]
    int64_t outflow[4]
    int64_t neutral
    int64_t net_inflow
    int64_t turnover
    uint32_t num_trades
    uint32_t flags
    int64_t index


cdef packed struct PriceVolume:
    int64_t ts_recv
    int64_t ts_event
    char symbol[16]
    int64_t price
    int64_t buy_volume
    int64_t sell_volume
    int64_t neutral_volume
    int64_t buy_turnover
    int64_t sell_turnover
    int64_t neutral_turnover
    uint32_t num_trades
    uint32_t flags
    int64_t index
