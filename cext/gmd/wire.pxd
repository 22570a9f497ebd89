# C views of the GMD wire format. A test holds each struct to its layout in fpgafeed/protocols/gmd/layouts.py.


cdef enum:
    SSE_TOPIC = 0x0201
    SZSE_TOPIC = 0x0301


cdef packed struct MessageHeader:
    uint8_t version
    uint8_t ex_len
    uint16_t topic_id
    uint16_t msg_id
    uint16_t body_len
    uint32_t seq_no


cdef packed struct FieldHeader:
    uint16_t field_id
    uint16_t field_len


cdef packed struct SseIndex:
    int32_t update_time
    int32_t update_msec
    char trading_day[8]
    char security_id[8]
    int64_t pre_close
    int64_t open
    int64_t turnover
    int64_t high
    int64_t low
    int64_t last
    int64_t trade_volume
    int64_t close


cdef packed struct SseLevel:
    int32_t level
    int32_t price
    int64_t volume


cdef packed struct SseSnapshot:
    char trading_day[8]
    int32_t update_time
    int32_t update_msec
    char security_id[8]
    int32_t pre_close
    int32_t open
    int32_t high
    int32_t low
    int32_t last
    int32_t close
    char trading_phase_code[8]
    int64_t trade_number
    int64_t trade_volume
    int64_t turnover
    int64_t total_bid_qty
    int64_t total_offer_qty
    int32_t weighted_avg_bid_px
    int32_t weighted_avg_offer_px
    SseLevel bids[10]
    SseLevel asks[10]


cdef packed struct SseTrade:
    char trading_day[8]
    int32_t trade_index
    int32_t trade_channel
    char security_id[8]
    int32_t update_time
    int32_t update_msec
    int64_t price
    int64_t trade_volume
    int64_t turnover
    int64_t trade_buy_no
    int64_t trade_sell_no
    char trade_bs_flag[8]
    int64_t biz_index


cdef packed struct SseOrder:
    char trading_day[8]
    int32_t order_index
    int32_t order_channel
    char security_id[8]
    int32_t update_time
    int32_t update_msec
    char order_type[8]
    int64_t order_no
    int64_t order_price
    int64_t balance
    char order_bs_flag[8]
    int64_t biz_index


cdef packed struct SseNewBondTick:
    char trading_day[8]
    int32_t tick_index
    int32_t channel
    char security_id[8]
    int32_t tick_time
    char type[4]
    int64_t buy_order_no
    int64_t sell_order_no
    int64_t price
    int64_t qty
    int64_t trade_money
    char tick_bs_flag[8]


cdef packed struct SzseLevel:
    int64_t price
    int64_t volume


cdef packed struct SzseSnapshot:
    int64_t orig_time
    uint32_t channel_no
    char md_stream_id[4]
    char security_id[8]
    char security_id_source[8]
    char trading_phase_code[8]
    int64_t prev_close_px
    int64_t num_trades
    int64_t total_volume_trade
    int64_t total_value_trade
    int64_t last
    int64_t open
    int64_t high
    int64_t low
    int64_t upper_limit
    int64_t lower_limit
    SzseLevel bids[10]
    int64_t bid_weighted_avg_px
    int64_t bid_total_qty
    SzseLevel asks[10]
    int64_t ask_weighted_avg_px
    int64_t ask_total_qty
    int64_t iopv


cdef packed struct SzseIndex:
    int64_t orig_time
    uint32_t channel_no
    char md_stream_id[4]
    char security_id[8]
    char security_id_source[8]
    char trading_phase_code[8]
    int64_t prev_close_px
    int64_t num_trades
    int64_t total_volume_trade
    int64_t total_value_trade
    int64_t pre_close_idx
    int64_t last
    int64_t open
    int64_t high
    int64_t low


cdef packed struct SzseTrade:
    int64_t appl_seq_num
    uint32_t channel_no
    char md_stream_id[4]
    int64_t bid_appl_seq_num
    int64_t offer_appl_seq_num
    char security_id[8]
    int64_t last_px
    int64_t last_qty
    char security_id_source[4]
    char exec_type[4]
    int64_t transact_time


cdef packed struct SzseOrder:
    int64_t appl_seq_num
    uint32_t channel_no
    char md_stream_id[4]
    char security_id[8]
    int64_t price
    int64_t order_qty
    int64_t transact_time
    char security_id_source[4]
    char side[2]
    char ord_type[2]
