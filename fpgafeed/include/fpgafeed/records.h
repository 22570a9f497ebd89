/* Generated from the layouts by `python -m fpgafeed.catalog.c_structs`; do not edit. */
#ifndef FPGAFEED_RECORDS_H
#define FPGAFEED_RECORDS_H

#include <stdint.h>
#include <string.h>

#define FF_FLAG_LATE 1U
#define FF_FLAG_AFTER_GAP 2U
#define FF_FLAG_FILLED 4U
#define FF_FLAG_UNTRUSTED 8U
#define FF_FLAG_STRAY 16U
#define FF_FLAG_TRUNCATED 32U
#define FF_FLAG_INFERRED 64U

enum {
    FF_TYPE_EVENT = 1,
    FF_TYPE_SSE_INDEX = 2,
    FF_TYPE_SSE_STOCK = 3,
    FF_TYPE_SSE_BOND = 4,
    FF_TYPE_SSE_FUND = 5,
    FF_TYPE_SSE_OPTION = 6,
    FF_TYPE_SSE_TRADE = 7,
    FF_TYPE_SSE_ORDER = 8,
    FF_TYPE_SSE_L1_STOCK = 9,
    FF_TYPE_SSE_L1_INDEX = 10,
    FF_TYPE_SSE_L1_OPTION = 11,
    FF_TYPE_SSE_NEW_BOND = 12,
    FF_TYPE_SSE_NEW_BOND_TICK = 13,
    FF_TYPE_SZSE_REPO = 14,
    FF_TYPE_SZSE_BOND_DISTRIBUTION = 15,
    FF_TYPE_SZSE_INDEX = 16,
    FF_TYPE_SZSE_STOCK = 17,
    FF_TYPE_SZSE_OPTION = 18,
    FF_TYPE_SZSE_TRADE = 19,
    FF_TYPE_SZSE_ORDER = 20,
    FF_TYPE_TICK = 21,
    FF_TYPE_DEPTH = 22,
    FF_TYPE_BOOK = 23,
    FF_TYPE_QUOTE = 24,
    FF_TYPE_ORDER_FLOW = 25,
    FF_TYPE_AUCTION = 26,
    FF_TYPE_BAR = 27,
    FF_TYPE_MONEY_FLOW = 28,
    FF_TYPE_GROUP_FLOW = 29,
    FF_TYPE_PRICE_VOLUME = 30,
    FF_TYPE_ORDER_QUEUE = 31,
    FF_TYPE_RESTING = 32,
    FF_TYPE_MDL_3_3 = 33,
    FF_TYPE_MDL_3_8 = 34,
    FF_TYPE_MDL_3_9 = 35,
    FF_TYPE_MDL_3_10 = 36,
    FF_TYPE_MDL_3_13 = 37,
    FF_TYPE_MDL_4_4 = 38,
    FF_TYPE_MDL_4_6 = 39,
    FF_TYPE_MDL_4_9 = 40,
    FF_TYPE_MDL_4_15 = 41,
    FF_TYPE_MDL_4_16 = 42,
    FF_TYPE_MDL_4_17 = 43,
    FF_TYPE_MDL_4_18 = 44,
    FF_TYPE_MDL_4_19 = 45,
    FF_TYPE_MDL_4_20 = 46,
    FF_TYPE_MDL_4_21 = 47,
    FF_TYPE_MDL_4_22 = 48,
    FF_TYPE_MDL_4_23 = 49,
    FF_TYPE_MDL_4_24 = 50,
    FF_TYPE_MDL_5_2 = 51,
    FF_TYPE_MDL_5_5 = 52,
    FF_TYPE_MDL_5_6 = 53,
    FF_TYPE_MDL_5_7 = 54,
    FF_TYPE_MDL_5_8 = 55,
    FF_TYPE_MDL_5_10 = 56,
    FF_TYPE_MDL_5_11 = 57,
    FF_TYPE_MDL_6_28 = 58,
    FF_TYPE_MDL_6_29 = 59,
    FF_TYPE_MDL_6_30 = 60,
    FF_TYPE_MDL_6_31 = 61,
    FF_TYPE_MDL_6_33 = 62,
    FF_TYPE_MDL_6_36 = 63,
    FF_TYPE_MDL_6_40 = 64,
    FF_TYPE_MDL_6_42 = 65,
    FF_TYPE_MDL_6_43 = 66,
    FF_TYPE_MDL_6_44 = 67,
    FF_TYPE_MDL_6_45 = 68,
    FF_TYPE_MDL_6_46 = 69,
    FF_TYPE_MDL_6_47 = 70,
    FF_TYPE_MDL_6_50 = 71,
    FF_TYPE_MDL_6_51 = 72,
    FF_TYPE_MDL_7_1 = 73,
    FF_TYPE_MDL_7_6 = 74,
    FF_TYPE_MDL_8_1 = 75,
    FF_TYPE_MDL_8_6 = 76,
    FF_TYPE_MDL_9_1 = 77,
    FF_TYPE_MDL_9_6 = 78,
    FF_TYPE_MDL_10_1 = 79,
    FF_TYPE_MDL_10_6 = 80,
    FF_TYPE_MDL_10_7 = 81,
    FF_TYPE_MDL_11_2 = 82,
    FF_TYPE_MDL_11_3 = 83,
    FF_TYPE_MDL_11_5 = 84,
    FF_TYPE_MDL_11_6 = 85,
    FF_TYPE_MDL_11_7 = 86,
    FF_TYPE_MDL_11_8 = 87,
    FF_TYPE_MDL_11_9 = 88,
    FF_TYPE_MDL_12_1 = 89,
    FF_TYPE_MDL_13_1 = 90,
    FF_TYPE_MDL_13_2 = 91,
    FF_TYPE_MDL_13_3 = 92,
    FF_TYPE_MDL_13_4 = 93,
    FF_TYPE_MDL_13_5 = 94,
    FF_TYPE_MDL_13_6 = 95,
    FF_TYPE_MDL_13_7 = 96,
    FF_TYPE_MDL_13_8 = 97,
    FF_TYPE_MDL_13_9 = 98,
    FF_TYPE_MDL_13_10 = 99,
    FF_TYPE_MDL_13_16 = 100,
    FF_TYPE_MDL_13_17 = 101,
    FF_TYPE_MDL_13_18 = 102,
    FF_TYPE_MDL_13_19 = 103,
    FF_TYPE_MDL_13_20 = 104,
    FF_TYPE_MDL_13_21 = 105,
    FF_TYPE_MDL_13_22 = 106,
    FF_TYPE_MDL_13_23 = 107,
    FF_TYPE_MDL_13_24 = 108,
    FF_TYPE_MDL_13_25 = 109,
    FF_TYPE_MDL_13_26 = 110,
    FF_TYPE_MDL_13_27 = 111,
    FF_TYPE_MDL_13_30 = 112,
    FF_TYPE_MDL_13_31 = 113,
    FF_TYPE_MDL_13_40 = 114,
    FF_TYPE_MDL_13_41 = 115,
    FF_TYPE_MDL_13_42 = 116,
    FF_TYPE_MDL_13_43 = 117,
    FF_TYPE_MDL_13_57 = 118,
    FF_TYPE_MDL_13_61 = 119,
    FF_TYPE_MDL_13_62 = 120,
    FF_TYPE_MDL_13_67 = 121,
    FF_TYPE_MDL_13_69 = 122,
    FF_TYPE_MDL_13_71 = 123,
    FF_TYPE_MDL_13_75 = 124,
    FF_TYPE_MDL_13_78 = 125,
    FF_TYPE_MDL_13_79 = 126,
    FF_TYPE_MDL_13_81 = 127,
    FF_TYPE_MDL_13_82 = 128,
    FF_TYPE_MDL_13_84 = 129,
    FF_TYPE_MDL_13_93 = 130,
    FF_TYPE_MDL_13_94 = 131,
    FF_TYPE_MDL_13_96 = 132,
    FF_TYPE_MDL_13_97 = 133,
    FF_TYPE_MDL_13_99 = 134,
    FF_TYPE_MDL_13_100 = 135,
    FF_TYPE_MDL_14_1 = 136,
    FF_TYPE_MDL_14_2 = 137,
    FF_TYPE_MDL_14_8 = 138,
    FF_TYPE_MDL_16_1 = 139,
    FF_TYPE_MDL_16_3 = 140,
    FF_TYPE_MDL_19_1 = 141,
    FF_TYPE_MDL_19_2 = 142,
    FF_TYPE_MDL_20_1 = 143,
    FF_TYPE_MDL_21_1 = 144,
    FF_TYPE_MDL_21_2 = 145,
    FF_TYPE_MDL_22_1 = 146,
    FF_TYPE_MDL_22_2 = 147,
    FF_TYPE_MDL_22_3 = 148,
    FF_TYPE_MDL_22_4 = 149,
    FF_TYPE_MDL_23_1 = 150,
    FF_TYPE_MDL_23_2 = 151,
    FF_TYPE_MDL_23_5 = 152,
    FF_TYPE_MDL_24_1 = 153,
    FF_TYPE_MDL_24_2 = 154,
    FF_TYPE_MDL_24_3 = 155,
    FF_TYPE_MDL_24_4 = 156,
    FF_TYPE_MDL_24_5 = 157,
    FF_TYPE_MDL_24_7 = 158,
    FF_TYPE_MDL_24_8 = 159,
    FF_TYPE_MDL_25_1 = 160,
    FF_TYPE_MDL_25_2 = 161,
    FF_TYPE_MDL_26_1 = 162,
    FF_TYPE_MDL_26_2 = 163,
    FF_TYPE_MDL_26_3 = 164,
    FF_TYPE_MDL_26_4 = 165,
    FF_TYPE_MDL_26_5 = 166,
    FF_TYPE_MDL_26_7 = 167,
    FF_TYPE_MDL_26_8 = 168,
    FFP_TYPES,
    FFP_LARGEST_RECORD = 2780
};

typedef struct ff_event {
    int64_t ts_recv; /* when it was noticed; ns UTC */
    int64_t index; /* the `index` of the next wire record; -1 on the consumer layer */
    int64_t first; /* first number concerned */
    int64_t last; /* last number concerned, inclusive */
    int64_t count; /* how many messages or occurrences */
    char kind[16]; /* what happened */
    char layer[8]; /* where: exchange, feed, socket, consumer, book, derive, recorder, backup or handler */
    char feed[80]; /* the feed, line or URL */
    char counter[32]; /* which sequence, record type or symbol */
    char detail[96]; /* the cause or the fix, in words */
} ff_event;

typedef struct ff_sse_index {
    int64_t ts_recv; /* kernel receive time; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    uint32_t seq_no; /* the message's SeqNo */
    uint32_t flags; /* data quality; see `Flag` */
    int32_t update_time; /* Beijing time; HHMMSS */
    int32_t update_msec; /* reserved */
    char trading_day[8]; /* reserved, may be empty */
    char security_id[8]; /* the exchange's code, without a suffix */
    int64_t pre_close; /* points; scale 100000 */
    int64_t open; /* points; scale 100000 */
    int64_t turnover; /* yuan; scale 10 */
    int64_t high; /* points; scale 100000 */
    int64_t low; /* points; scale 100000 */
    int64_t last; /* points; scale 100000 */
    int64_t trade_volume; /* lots; scale 100000 */
    int64_t close; /* points; valid only above 0; scale 100000 */
} ff_sse_index;
#define FFP_SCALE_sse_index_pre_close 100000
#define FFP_SCALE_sse_index_open 100000
#define FFP_SCALE_sse_index_turnover 10
#define FFP_SCALE_sse_index_high 100000
#define FFP_SCALE_sse_index_low 100000
#define FFP_SCALE_sse_index_last 100000
#define FFP_SCALE_sse_index_trade_volume 100000
#define FFP_SCALE_sse_index_close 100000

typedef struct ff_sse_level {
    int32_t level; /* rank */
    int32_t price; /* yuan; scale 1000 */
    int64_t volume; /* shares, or lots for bonds; scale 1000 */
} ff_sse_level;
#define FFP_SCALE_sse_level_price 1000
#define FFP_SCALE_sse_level_volume 1000

typedef struct ff_sse_stock {
    int64_t ts_recv; /* kernel receive time; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    uint32_t seq_no; /* the message's SeqNo */
    uint32_t flags; /* data quality; see `Flag` */
    char trading_day[8]; /* reserved, may be empty */
    int32_t update_time; /* Beijing time; HHMMSS */
    int32_t update_msec; /* reserved */
    char security_id[8]; /* the exchange's code, without a suffix */
    int32_t pre_close; /* yuan; scale 1000 */
    int32_t open; /* yuan; scale 1000 */
    int32_t high; /* yuan; scale 1000 */
    int32_t low; /* yuan; scale 1000 */
    int32_t last; /* yuan; scale 1000 */
    int32_t close; /* yuan; scale 1000 */
    char trading_phase_code[8]; /* the first letter is the trading phase */
    int64_t trade_number; /* trades so far today */
    int64_t trade_volume; /* shares, or lots for bonds; scale 1000 */
    int64_t turnover; /* yuan; scale 100000 */
    int64_t total_bid_qty; /* shares, or lots for bonds; scale 1000 */
    int64_t total_offer_qty; /* shares, or lots for bonds; scale 1000 */
    int32_t weighted_avg_bid_px; /* yuan; scale 1000 */
    int32_t weighted_avg_offer_px; /* yuan; scale 1000 */
    ff_sse_level bids[10]; /* best first */
    ff_sse_level asks[10]; /* best first */
} ff_sse_stock;
#define FFP_SCALE_sse_stock_pre_close 1000
#define FFP_SCALE_sse_stock_open 1000
#define FFP_SCALE_sse_stock_high 1000
#define FFP_SCALE_sse_stock_low 1000
#define FFP_SCALE_sse_stock_last 1000
#define FFP_SCALE_sse_stock_close 1000
#define FFP_SCALE_sse_stock_trade_volume 1000
#define FFP_SCALE_sse_stock_turnover 100000
#define FFP_SCALE_sse_stock_total_bid_qty 1000
#define FFP_SCALE_sse_stock_total_offer_qty 1000
#define FFP_SCALE_sse_stock_weighted_avg_bid_px 1000
#define FFP_SCALE_sse_stock_weighted_avg_offer_px 1000

typedef struct ff_sse_bond {
    int64_t ts_recv; /* kernel receive time; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    uint32_t seq_no; /* the message's SeqNo */
    uint32_t flags; /* data quality; see `Flag` */
    char trading_day[8]; /* reserved, may be empty */
    int32_t update_time; /* Beijing time; HHMMSS */
    int32_t update_msec; /* reserved */
    char security_id[8]; /* the exchange's code, without a suffix */
    int32_t pre_close; /* yuan; scale 1000 */
    int32_t open; /* yuan; scale 1000 */
    int32_t high; /* yuan; scale 1000 */
    int32_t low; /* yuan; scale 1000 */
    int32_t last; /* yuan; scale 1000 */
    int32_t close; /* yuan; scale 1000 */
    char trading_phase_code[8]; /* the first letter is the trading phase */
    int64_t trade_number; /* trades so far today */
    int64_t trade_volume; /* shares, or lots for bonds; scale 1000 */
    int64_t turnover; /* yuan; scale 100000 */
    int64_t total_bid_qty; /* shares, or lots for bonds; scale 1000 */
    int64_t total_offer_qty; /* shares, or lots for bonds; scale 1000 */
    int32_t weighted_avg_bid_px; /* yuan; scale 1000 */
    int32_t weighted_avg_offer_px; /* yuan; scale 1000 */
    ff_sse_level bids[10]; /* best first */
    ff_sse_level asks[10]; /* best first */
} ff_sse_bond;
#define FFP_SCALE_sse_bond_pre_close 1000
#define FFP_SCALE_sse_bond_open 1000
#define FFP_SCALE_sse_bond_high 1000
#define FFP_SCALE_sse_bond_low 1000
#define FFP_SCALE_sse_bond_last 1000
#define FFP_SCALE_sse_bond_close 1000
#define FFP_SCALE_sse_bond_trade_volume 1000
#define FFP_SCALE_sse_bond_turnover 100000
#define FFP_SCALE_sse_bond_total_bid_qty 1000
#define FFP_SCALE_sse_bond_total_offer_qty 1000
#define FFP_SCALE_sse_bond_weighted_avg_bid_px 1000
#define FFP_SCALE_sse_bond_weighted_avg_offer_px 1000

typedef struct ff_sse_fund {
    int64_t ts_recv; /* kernel receive time; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    uint32_t seq_no; /* the message's SeqNo */
    uint32_t flags; /* data quality; see `Flag` */
    char trading_day[8]; /* reserved, may be empty */
    int32_t update_time; /* Beijing time; HHMMSS */
    int32_t update_msec; /* reserved */
    char security_id[8]; /* the exchange's code, without a suffix */
    int32_t pre_close; /* yuan; scale 1000 */
    int32_t open; /* yuan; scale 1000 */
    int32_t high; /* yuan; scale 1000 */
    int32_t low; /* yuan; scale 1000 */
    int32_t last; /* yuan; scale 1000 */
    int32_t close; /* yuan; scale 1000 */
    char trading_phase_code[8]; /* the first letter is the trading phase */
    int64_t trade_number; /* trades so far today */
    int64_t trade_volume; /* shares, or lots for bonds; scale 1000 */
    int64_t turnover; /* yuan; scale 100000 */
    int64_t total_bid_qty; /* shares, or lots for bonds; scale 1000 */
    int64_t total_offer_qty; /* shares, or lots for bonds; scale 1000 */
    int32_t weighted_avg_bid_px; /* yuan; scale 1000 */
    int32_t weighted_avg_offer_px; /* yuan; scale 1000 */
    ff_sse_level bids[10]; /* best first */
    ff_sse_level asks[10]; /* best first */
} ff_sse_fund;
#define FFP_SCALE_sse_fund_pre_close 1000
#define FFP_SCALE_sse_fund_open 1000
#define FFP_SCALE_sse_fund_high 1000
#define FFP_SCALE_sse_fund_low 1000
#define FFP_SCALE_sse_fund_last 1000
#define FFP_SCALE_sse_fund_close 1000
#define FFP_SCALE_sse_fund_trade_volume 1000
#define FFP_SCALE_sse_fund_turnover 100000
#define FFP_SCALE_sse_fund_total_bid_qty 1000
#define FFP_SCALE_sse_fund_total_offer_qty 1000
#define FFP_SCALE_sse_fund_weighted_avg_bid_px 1000
#define FFP_SCALE_sse_fund_weighted_avg_offer_px 1000

typedef struct ff_sse_option_level {
    double price; /* yuan */
    int64_t volume; /* contracts */
} ff_sse_option_level;

typedef struct ff_sse_option {
    int64_t ts_recv; /* kernel receive time; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    uint32_t seq_no; /* the message's SeqNo */
    uint32_t flags; /* data quality; see `Flag` */
    char trading_day[8]; /* reserved, may be empty */
    char security_id[16]; /* the exchange's code, without a suffix */
    int64_t trade_number; /* trades so far today */
    int64_t trade_volume; /* contracts */
    double turnover; /* yuan */
    double pre_close; /* yuan */
    double pre_settlement; /* yuan */
    ff_sse_option_level bids[5]; /* best first */
    ff_sse_option_level asks[5]; /* best first */
    double last; /* yuan */
    int32_t update_time; /* Beijing time; HHMMSS */
    int32_t update_msec; /* milliseconds of `update_time` */
    double open; /* yuan */
    double close; /* yuan */
    double settlement; /* yuan */
    double high; /* yuan */
    double low; /* yuan */
    int32_t last_update_time; /* Beijing time; HHMMSS */
    int32_t last_update_msec; /* milliseconds of `last_update_time` */
} ff_sse_option;

typedef struct ff_sse_trade {
    int64_t ts_recv; /* kernel receive time; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    uint32_t seq_no; /* the message's SeqNo */
    uint32_t flags; /* data quality; see `Flag` */
    char trading_day[8]; /* reserved, may be empty */
    int32_t trade_index; /* this type's sequence on the channel, from 1 */
    int32_t trade_channel; /* channel number */
    char security_id[8]; /* the exchange's code, without a suffix */
    int32_t update_time; /* Beijing time; HHMMSScc */
    int32_t update_msec; /* reserved */
    int64_t price; /* yuan; scale 1000 */
    int64_t trade_volume; /* shares, or lots for bonds; scale 1000 */
    int64_t turnover; /* yuan; scale 100000 */
    int64_t trade_buy_no; /* the buy order's number */
    int64_t trade_sell_no; /* the sell order's number */
    char trade_bs_flag[8]; /* who took: B buyer, S seller, N unknown */
    int64_t biz_index; /* the channel's sequence over orders and trades */
} ff_sse_trade;
#define FFP_SCALE_sse_trade_price 1000
#define FFP_SCALE_sse_trade_trade_volume 1000
#define FFP_SCALE_sse_trade_turnover 100000

typedef struct ff_sse_order {
    int64_t ts_recv; /* kernel receive time; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    uint32_t seq_no; /* the message's SeqNo */
    uint32_t flags; /* data quality; see `Flag` */
    char trading_day[8]; /* reserved, may be empty */
    int32_t order_index; /* this type's sequence on the channel, from 1 */
    int32_t order_channel; /* channel number */
    char security_id[8]; /* the exchange's code, without a suffix */
    int32_t update_time; /* Beijing time; HHMMSScc */
    int32_t update_msec; /* reserved */
    char order_type[8]; /* A add, D delete */
    int64_t order_no; /* the order's number */
    int64_t order_price; /* yuan; scale 1000 */
    int64_t balance; /* quantity left: shares, or lots for bonds; scale 1000 */
    char order_bs_flag[8]; /* B buy, S sell */
    int64_t biz_index; /* the channel's sequence over orders and trades */
} ff_sse_order;
#define FFP_SCALE_sse_order_order_price 1000
#define FFP_SCALE_sse_order_balance 1000

typedef struct ff_sse_l1_level {
    int64_t price; /* yuan; scale 100000 */
    int64_t volume; /* shares or contracts */
} ff_sse_l1_level;
#define FFP_SCALE_sse_l1_level_price 100000

typedef struct ff_sse_l1_stock {
    int64_t ts_recv; /* kernel receive time; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    uint32_t seq_no; /* the message's SeqNo */
    uint32_t flags; /* data quality; see `Flag` */
    int32_t trading_day; /* YYYYMMDD */
    int32_t last_update_time; /* Beijing time; HHMMSSsss */
    char security_id[8]; /* the exchange's code, without a suffix */
    int64_t pre_close; /* yuan or points; scale 100000 */
    int64_t trade_volume; /* shares, lots or contracts */
    int64_t trade_number; /* trades so far today */
    int64_t turnover; /* yuan; scale 100 */
    char trading_phase_code[8]; /* the first letter is the trading phase */
    int64_t last; /* yuan or points; scale 100000 */
    int64_t open; /* yuan or points; scale 100000 */
    int64_t high; /* yuan or points; scale 100000 */
    int64_t low; /* yuan or points; scale 100000 */
    ff_sse_l1_level bids[5]; /* best first */
    ff_sse_l1_level asks[5]; /* best first */
} ff_sse_l1_stock;
#define FFP_SCALE_sse_l1_stock_pre_close 100000
#define FFP_SCALE_sse_l1_stock_turnover 100
#define FFP_SCALE_sse_l1_stock_last 100000
#define FFP_SCALE_sse_l1_stock_open 100000
#define FFP_SCALE_sse_l1_stock_high 100000
#define FFP_SCALE_sse_l1_stock_low 100000

typedef struct ff_sse_l1_index {
    int64_t ts_recv; /* kernel receive time; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    uint32_t seq_no; /* the message's SeqNo */
    uint32_t flags; /* data quality; see `Flag` */
    int32_t trading_day; /* YYYYMMDD */
    int32_t last_update_time; /* Beijing time; HHMMSSsss */
    char security_id[8]; /* the exchange's code, without a suffix */
    int64_t pre_close; /* yuan or points; scale 100000 */
    int64_t trade_volume; /* shares, lots or contracts */
    int64_t trade_number; /* trades so far today */
    int64_t turnover; /* yuan; scale 100 */
    char trading_phase_code[8]; /* the first letter is the trading phase */
    int64_t last; /* yuan or points; scale 100000 */
    int64_t open; /* yuan or points; scale 100000 */
    int64_t high; /* yuan or points; scale 100000 */
    int64_t low; /* yuan or points; scale 100000 */
} ff_sse_l1_index;
#define FFP_SCALE_sse_l1_index_pre_close 100000
#define FFP_SCALE_sse_l1_index_turnover 100
#define FFP_SCALE_sse_l1_index_last 100000
#define FFP_SCALE_sse_l1_index_open 100000
#define FFP_SCALE_sse_l1_index_high 100000
#define FFP_SCALE_sse_l1_index_low 100000

typedef struct ff_sse_l1_option {
    int64_t ts_recv; /* kernel receive time; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    uint32_t seq_no; /* the message's SeqNo */
    uint32_t flags; /* data quality; see `Flag` */
    int32_t trading_day; /* YYYYMMDD */
    int32_t last_update_time; /* Beijing time; HHMMSSsss */
    char security_id[8]; /* the exchange's code, without a suffix */
    int64_t pre_close; /* yuan or points; scale 100000 */
    int64_t trade_volume; /* shares, lots or contracts */
    int64_t trade_number; /* trades so far today */
    int64_t turnover; /* yuan; scale 100 */
    char trading_phase_code[8]; /* the first letter is the trading phase */
    int64_t last; /* yuan or points; scale 100000 */
    int64_t open; /* yuan or points; scale 100000 */
    int64_t high; /* yuan or points; scale 100000 */
    int64_t low; /* yuan or points; scale 100000 */
    int64_t settlement; /* yuan; scale 100000 */
    int64_t position; /* open contracts */
    int64_t pre_settlement; /* yuan; scale 100000 */
    int64_t dyna_ref_price; /* yuan; scale 100000 */
    ff_sse_l1_level bids[5]; /* best first */
    ff_sse_l1_level asks[5]; /* best first */
} ff_sse_l1_option;
#define FFP_SCALE_sse_l1_option_pre_close 100000
#define FFP_SCALE_sse_l1_option_turnover 100
#define FFP_SCALE_sse_l1_option_last 100000
#define FFP_SCALE_sse_l1_option_open 100000
#define FFP_SCALE_sse_l1_option_high 100000
#define FFP_SCALE_sse_l1_option_low 100000
#define FFP_SCALE_sse_l1_option_settlement 100000
#define FFP_SCALE_sse_l1_option_pre_settlement 100000
#define FFP_SCALE_sse_l1_option_dyna_ref_price 100000

typedef struct ff_sse_new_bond {
    int64_t ts_recv; /* kernel receive time; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    uint32_t seq_no; /* the message's SeqNo */
    uint32_t flags; /* data quality; see `Flag` */
    char trading_day[8]; /* reserved, may be empty */
    int32_t update_time; /* Beijing time; HHMMSSsss */
    int32_t update_msec; /* reserved */
    char security_id[8]; /* the exchange's code, without a suffix */
    int32_t pre_close; /* yuan; scale 1000 */
    int32_t open; /* yuan; scale 1000 */
    int32_t high; /* yuan; scale 1000 */
    int32_t low; /* yuan; scale 1000 */
    int32_t last; /* yuan; scale 1000 */
    int32_t close; /* yuan; scale 1000 */
    char instrument_status[8]; /* ADD, START, OCALL, TRADE, SUSP, CLOSE or ENDTR */
    int64_t trade_number; /* trades so far today */
    int64_t trade_volume; /* shares, or lots for bonds; scale 1000 */
    int64_t turnover; /* yuan; scale 100000 */
    int64_t total_bid_qty; /* shares, or lots for bonds; scale 1000 */
    int64_t total_offer_qty; /* shares, or lots for bonds; scale 1000 */
    int32_t alt_weighted_avg_bid_px; /* yuan; scale 1000 */
    int32_t alt_weighted_avg_offer_px; /* yuan; scale 1000 */
    int64_t weighted_avg_px; /* yuan; scale 1000 */
    ff_sse_level bids[10]; /* best first */
    ff_sse_level asks[10]; /* best first */
} ff_sse_new_bond;
#define FFP_SCALE_sse_new_bond_pre_close 1000
#define FFP_SCALE_sse_new_bond_open 1000
#define FFP_SCALE_sse_new_bond_high 1000
#define FFP_SCALE_sse_new_bond_low 1000
#define FFP_SCALE_sse_new_bond_last 1000
#define FFP_SCALE_sse_new_bond_close 1000
#define FFP_SCALE_sse_new_bond_trade_volume 1000
#define FFP_SCALE_sse_new_bond_turnover 100000
#define FFP_SCALE_sse_new_bond_total_bid_qty 1000
#define FFP_SCALE_sse_new_bond_total_offer_qty 1000
#define FFP_SCALE_sse_new_bond_alt_weighted_avg_bid_px 1000
#define FFP_SCALE_sse_new_bond_alt_weighted_avg_offer_px 1000
#define FFP_SCALE_sse_new_bond_weighted_avg_px 1000

typedef struct ff_sse_new_bond_tick {
    int64_t ts_recv; /* kernel receive time; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    uint32_t seq_no; /* the message's SeqNo */
    uint32_t flags; /* data quality; see `Flag` */
    char trading_day[8]; /* reserved, may be empty */
    int32_t tick_index; /* this type's sequence on the channel, from 1 */
    int32_t channel; /* channel number */
    char security_id[8]; /* the exchange's code, without a suffix */
    int32_t tick_time; /* Beijing time; HHMMSSsss */
    char type[4]; /* A add, D delete, S status, T trade */
    int64_t buy_order_no; /* the buy order's number */
    int64_t sell_order_no; /* the sell order's number */
    int64_t price; /* yuan; meaningless for D and S; scale 1000 */
    int64_t qty; /* shares, or lots for bonds; scale 1000 */
    int64_t trade_money; /* yuan; T only; scale 100000 */
    char tick_bs_flag[8]; /* B, S or N; for type S, an `instrument_status` */
} ff_sse_new_bond_tick;
#define FFP_SCALE_sse_new_bond_tick_price 1000
#define FFP_SCALE_sse_new_bond_tick_qty 1000
#define FFP_SCALE_sse_new_bond_tick_trade_money 100000

typedef struct ff_szse_level {
    int64_t price; /* yuan; scale 1000000 */
    int64_t volume; /* shares or contracts; scale 100 */
} ff_szse_level;
#define FFP_SCALE_szse_level_price 1000000
#define FFP_SCALE_szse_level_volume 100

typedef struct ff_szse_repo {
    int64_t ts_recv; /* kernel receive time; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    uint32_t seq_no; /* the message's SeqNo */
    uint32_t flags; /* data quality; see `Flag` */
    int64_t orig_time; /* Beijing time; YYYYMMDDHHMMSSsss */
    uint32_t channel_no; /* channel number */
    char md_stream_id[4]; /* stream */
    char security_id[8]; /* the exchange's code, without a suffix */
    char security_id_source[8]; /* 102 Shenzhen, 103 Hong Kong */
    char trading_phase_code[8]; /* the first letter is the trading phase */
    int64_t prev_close_px; /* yuan; scale 10000 */
    int64_t num_trades; /* trades so far today */
    int64_t total_volume_trade; /* shares or contracts; scale 100 */
    int64_t total_value_trade; /* yuan; scale 10000 */
    int64_t last; /* yuan; scale 1000000 */
    int64_t open; /* yuan; scale 1000000 */
    int64_t high; /* yuan; scale 1000000 */
    int64_t low; /* yuan; scale 1000000 */
    int64_t upper_limit; /* yuan; scale 1000000 */
    int64_t lower_limit; /* yuan; scale 1000000 */
    ff_szse_level bids[10]; /* best first */
    int64_t bid_weighted_avg_px; /* yuan; scale 1000000 */
    int64_t bid_total_qty; /* shares or contracts; scale 100 */
    ff_szse_level asks[10]; /* best first */
    int64_t ask_weighted_avg_px; /* yuan; scale 1000000 */
    int64_t ask_total_qty; /* shares or contracts; scale 100 */
    int64_t iopv; /* yuan; funds only; scale 1000000 */
} ff_szse_repo;
#define FFP_SCALE_szse_repo_prev_close_px 10000
#define FFP_SCALE_szse_repo_total_volume_trade 100
#define FFP_SCALE_szse_repo_total_value_trade 10000
#define FFP_SCALE_szse_repo_last 1000000
#define FFP_SCALE_szse_repo_open 1000000
#define FFP_SCALE_szse_repo_high 1000000
#define FFP_SCALE_szse_repo_low 1000000
#define FFP_SCALE_szse_repo_upper_limit 1000000
#define FFP_SCALE_szse_repo_lower_limit 1000000
#define FFP_SCALE_szse_repo_bid_weighted_avg_px 1000000
#define FFP_SCALE_szse_repo_bid_total_qty 100
#define FFP_SCALE_szse_repo_ask_weighted_avg_px 1000000
#define FFP_SCALE_szse_repo_ask_total_qty 100
#define FFP_SCALE_szse_repo_iopv 1000000

typedef struct ff_szse_bond_distribution {
    int64_t ts_recv; /* kernel receive time; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    uint32_t seq_no; /* the message's SeqNo */
    uint32_t flags; /* data quality; see `Flag` */
    int64_t orig_time; /* Beijing time; YYYYMMDDHHMMSSsss */
    uint32_t channel_no; /* channel number */
    char md_stream_id[4]; /* stream */
    char security_id[8]; /* the exchange's code, without a suffix */
    char security_id_source[8]; /* 102 Shenzhen, 103 Hong Kong */
    char trading_phase_code[8]; /* the first letter is the trading phase */
    int64_t prev_close_px; /* yuan; scale 10000 */
    int64_t num_trades; /* trades so far today */
    int64_t total_volume_trade; /* shares or contracts; scale 100 */
    int64_t total_value_trade; /* yuan; scale 10000 */
    int64_t last; /* yuan; scale 1000000 */
    int64_t open; /* yuan; scale 1000000 */
    int64_t high; /* yuan; scale 1000000 */
    int64_t low; /* yuan; scale 1000000 */
    int64_t upper_limit; /* yuan; scale 1000000 */
    int64_t lower_limit; /* yuan; scale 1000000 */
    ff_szse_level bids[10]; /* best first */
    int64_t bid_weighted_avg_px; /* yuan; scale 1000000 */
    int64_t bid_total_qty; /* shares or contracts; scale 100 */
    ff_szse_level asks[10]; /* best first */
    int64_t ask_weighted_avg_px; /* yuan; scale 1000000 */
    int64_t ask_total_qty; /* shares or contracts; scale 100 */
    int64_t iopv; /* yuan; funds only; scale 1000000 */
} ff_szse_bond_distribution;
#define FFP_SCALE_szse_bond_distribution_prev_close_px 10000
#define FFP_SCALE_szse_bond_distribution_total_volume_trade 100
#define FFP_SCALE_szse_bond_distribution_total_value_trade 10000
#define FFP_SCALE_szse_bond_distribution_last 1000000
#define FFP_SCALE_szse_bond_distribution_open 1000000
#define FFP_SCALE_szse_bond_distribution_high 1000000
#define FFP_SCALE_szse_bond_distribution_low 1000000
#define FFP_SCALE_szse_bond_distribution_upper_limit 1000000
#define FFP_SCALE_szse_bond_distribution_lower_limit 1000000
#define FFP_SCALE_szse_bond_distribution_bid_weighted_avg_px 1000000
#define FFP_SCALE_szse_bond_distribution_bid_total_qty 100
#define FFP_SCALE_szse_bond_distribution_ask_weighted_avg_px 1000000
#define FFP_SCALE_szse_bond_distribution_ask_total_qty 100
#define FFP_SCALE_szse_bond_distribution_iopv 1000000

typedef struct ff_szse_index {
    int64_t ts_recv; /* kernel receive time; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    uint32_t seq_no; /* the message's SeqNo */
    uint32_t flags; /* data quality; see `Flag` */
    int64_t orig_time; /* Beijing time; YYYYMMDDHHMMSSsss */
    uint32_t channel_no; /* channel number */
    char md_stream_id[4]; /* stream */
    char security_id[8]; /* the exchange's code, without a suffix */
    char security_id_source[8]; /* 102 Shenzhen, 103 Hong Kong */
    char trading_phase_code[8]; /* the first letter is the trading phase */
    int64_t prev_close_px; /* yuan; scale 10000 */
    int64_t num_trades; /* trades so far today */
    int64_t total_volume_trade; /* shares or contracts; scale 100 */
    int64_t total_value_trade; /* yuan; scale 10000 */
    int64_t pre_close_idx; /* points; scale 1000000 */
    int64_t last; /* points; scale 1000000 */
    int64_t open; /* points; scale 1000000 */
    int64_t high; /* points; scale 1000000 */
    int64_t low; /* points; scale 1000000 */
} ff_szse_index;
#define FFP_SCALE_szse_index_prev_close_px 10000
#define FFP_SCALE_szse_index_total_volume_trade 100
#define FFP_SCALE_szse_index_total_value_trade 10000
#define FFP_SCALE_szse_index_pre_close_idx 1000000
#define FFP_SCALE_szse_index_last 1000000
#define FFP_SCALE_szse_index_open 1000000
#define FFP_SCALE_szse_index_high 1000000
#define FFP_SCALE_szse_index_low 1000000

typedef struct ff_szse_stock {
    int64_t ts_recv; /* kernel receive time; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    uint32_t seq_no; /* the message's SeqNo */
    uint32_t flags; /* data quality; see `Flag` */
    int64_t orig_time; /* Beijing time; YYYYMMDDHHMMSSsss */
    uint32_t channel_no; /* channel number */
    char md_stream_id[4]; /* stream */
    char security_id[8]; /* the exchange's code, without a suffix */
    char security_id_source[8]; /* 102 Shenzhen, 103 Hong Kong */
    char trading_phase_code[8]; /* the first letter is the trading phase */
    int64_t prev_close_px; /* yuan; scale 10000 */
    int64_t num_trades; /* trades so far today */
    int64_t total_volume_trade; /* shares or contracts; scale 100 */
    int64_t total_value_trade; /* yuan; scale 10000 */
    int64_t last; /* yuan; scale 1000000 */
    int64_t open; /* yuan; scale 1000000 */
    int64_t high; /* yuan; scale 1000000 */
    int64_t low; /* yuan; scale 1000000 */
    int64_t upper_limit; /* yuan; scale 1000000 */
    int64_t lower_limit; /* yuan; scale 1000000 */
    ff_szse_level bids[10]; /* best first */
    int64_t bid_weighted_avg_px; /* yuan; scale 1000000 */
    int64_t bid_total_qty; /* shares or contracts; scale 100 */
    ff_szse_level asks[10]; /* best first */
    int64_t ask_weighted_avg_px; /* yuan; scale 1000000 */
    int64_t ask_total_qty; /* shares or contracts; scale 100 */
    int64_t iopv; /* yuan; funds only; scale 1000000 */
} ff_szse_stock;
#define FFP_SCALE_szse_stock_prev_close_px 10000
#define FFP_SCALE_szse_stock_total_volume_trade 100
#define FFP_SCALE_szse_stock_total_value_trade 10000
#define FFP_SCALE_szse_stock_last 1000000
#define FFP_SCALE_szse_stock_open 1000000
#define FFP_SCALE_szse_stock_high 1000000
#define FFP_SCALE_szse_stock_low 1000000
#define FFP_SCALE_szse_stock_upper_limit 1000000
#define FFP_SCALE_szse_stock_lower_limit 1000000
#define FFP_SCALE_szse_stock_bid_weighted_avg_px 1000000
#define FFP_SCALE_szse_stock_bid_total_qty 100
#define FFP_SCALE_szse_stock_ask_weighted_avg_px 1000000
#define FFP_SCALE_szse_stock_ask_total_qty 100
#define FFP_SCALE_szse_stock_iopv 1000000

typedef struct ff_szse_option {
    int64_t ts_recv; /* kernel receive time; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    uint32_t seq_no; /* the message's SeqNo */
    uint32_t flags; /* data quality; see `Flag` */
    int64_t orig_time; /* Beijing time; YYYYMMDDHHMMSSsss */
    uint32_t channel_no; /* channel number */
    char md_stream_id[4]; /* stream */
    char security_id[8]; /* the exchange's code, without a suffix */
    char security_id_source[8]; /* 102 Shenzhen, 103 Hong Kong */
    char trading_phase_code[8]; /* the first letter is the trading phase */
    int64_t prev_close_px; /* yuan; scale 10000 */
    int64_t num_trades; /* trades so far today */
    int64_t total_volume_trade; /* shares or contracts; scale 100 */
    int64_t total_value_trade; /* yuan; scale 10000 */
    int64_t last; /* yuan; scale 1000000 */
    int64_t open; /* yuan; scale 1000000 */
    int64_t high; /* yuan; scale 1000000 */
    int64_t low; /* yuan; scale 1000000 */
    int64_t upper_limit; /* yuan; scale 1000000 */
    int64_t lower_limit; /* yuan; scale 1000000 */
    ff_szse_level bids[10]; /* best first */
    int64_t bid_weighted_avg_px; /* yuan; scale 1000000 */
    int64_t bid_total_qty; /* shares or contracts; scale 100 */
    ff_szse_level asks[10]; /* best first */
    int64_t ask_weighted_avg_px; /* yuan; scale 1000000 */
    int64_t ask_total_qty; /* shares or contracts; scale 100 */
    int64_t position; /* open contracts; scale 100 */
} ff_szse_option;
#define FFP_SCALE_szse_option_prev_close_px 10000
#define FFP_SCALE_szse_option_total_volume_trade 100
#define FFP_SCALE_szse_option_total_value_trade 10000
#define FFP_SCALE_szse_option_last 1000000
#define FFP_SCALE_szse_option_open 1000000
#define FFP_SCALE_szse_option_high 1000000
#define FFP_SCALE_szse_option_low 1000000
#define FFP_SCALE_szse_option_upper_limit 1000000
#define FFP_SCALE_szse_option_lower_limit 1000000
#define FFP_SCALE_szse_option_bid_weighted_avg_px 1000000
#define FFP_SCALE_szse_option_bid_total_qty 100
#define FFP_SCALE_szse_option_ask_weighted_avg_px 1000000
#define FFP_SCALE_szse_option_ask_total_qty 100
#define FFP_SCALE_szse_option_position 100

typedef struct ff_szse_trade {
    int64_t ts_recv; /* kernel receive time; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    uint32_t seq_no; /* the message's SeqNo */
    uint32_t flags; /* data quality; see `Flag` */
    int64_t appl_seq_num; /* the channel's sequence over orders and trades */
    uint32_t channel_no; /* channel number */
    char md_stream_id[4]; /* stream */
    int64_t bid_appl_seq_num; /* the buy order, or 0 */
    int64_t offer_appl_seq_num; /* the sell order, or 0 */
    char security_id[8]; /* the exchange's code, without a suffix */
    int64_t last_px; /* yuan; scale 10000 */
    int64_t last_qty; /* shares; scale 100 */
    char security_id_source[4]; /* 102 Shenzhen, 103 Hong Kong */
    char exec_type[4]; /* F trade, 4 cancel */
    int64_t transact_time; /* Beijing time; YYYYMMDDHHMMSSsss */
} ff_szse_trade;
#define FFP_SCALE_szse_trade_last_px 10000
#define FFP_SCALE_szse_trade_last_qty 100

typedef struct ff_szse_order {
    int64_t ts_recv; /* kernel receive time; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    uint32_t seq_no; /* the message's SeqNo */
    uint32_t flags; /* data quality; see `Flag` */
    int64_t appl_seq_num; /* the channel's sequence over orders and trades */
    uint32_t channel_no; /* channel number */
    char md_stream_id[4]; /* stream */
    char security_id[8]; /* the exchange's code, without a suffix */
    int64_t price; /* yuan; scale 10000 */
    int64_t order_qty; /* shares; scale 100 */
    int64_t transact_time; /* Beijing time; YYYYMMDDHHMMSSsss */
    char security_id_source[4]; /* 102 Shenzhen, 103 Hong Kong */
    char side[2]; /* 1 buy, 2 sell, G borrow, F lend */
    char ord_type[2]; /* 1 market, 2 limit, U best on own side */
} ff_szse_order;
#define FFP_SCALE_szse_order_price 10000
#define FFP_SCALE_szse_order_order_qty 100

typedef struct ff_tick {
    int64_t ts_recv; /* receive time; the exchange's time where none was kept; ns UTC */
    int64_t ts_event; /* the exchange's time; 0 if it sent an impossible one; ns UTC */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    int64_t seq; /* the channel's sequence; 0 where the source has none */
    int64_t price; /* yuan; meaningless unless a limit order, a trade or a Shanghai cancel; scale 1000000 */
    int64_t qty; /* shares; lots for Shanghai bonds */
    int64_t bid_id; /* the buy order, or 0 */
    int64_t ask_id; /* the sell order, or 0 */
    uint32_t channel; /* channel number; 0 where the source has none */
    uint32_t flags; /* data quality; see `Flag` */
    char action; /* A add, C cancel, T trade, S status */
    char side; /* B buy, S sell, N neither; for a trade, the side that took */
    char order_type; /* for an add: L limit, M market, U best on its own side */
    char status[5]; /* for a status: START, OCALL, TRADE, SUSP, CCALL, CLOSE, ENDTR or ADD */
    int64_t index; /* its place among the source's ticks and snapshots, from 0 */
} ff_tick;
#define FFP_SCALE_tick_price 1000000

typedef struct ff_depth {
    int64_t ts_recv; /* receive time; the exchange's time where none was kept; ns UTC */
    int64_t ts_event; /* the exchange's time; 0 if it sent an impossible one; ns UTC */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    int64_t seq; /* in `book`, the `seq` of the last tick applied; else 0 */
    int64_t last; /* yuan; scale 1000000 */
    int64_t num_trades; /* trades so far today */
    int64_t volume; /* traded so far today: shares, contracts, or lots where Shanghai gives lots */
    int64_t turnover; /* yuan; traded so far today; scale 1000000 */
    int64_t pre_close; /* yuan; scale 1000000 */
    int64_t open; /* yuan; scale 1000000 */
    int64_t high; /* yuan; scale 1000000 */
    int64_t low; /* yuan; scale 1000000 */
    int64_t upper_limit; /* yuan; 0 where not given; scale 1000000 */
    int64_t lower_limit; /* yuan; 0 where not given; scale 1000000 */
    int64_t open_interest; /* contracts, for options and futures */
    int64_t bid_px[10]; /* yuan; best first, 0 where absent; scale 1000000 */
    int64_t bid_qty[10]; /* as `volume` */
    int64_t ask_px[10]; /* yuan; best first, 0 where absent; scale 1000000 */
    int64_t ask_qty[10]; /* as `volume` */
    uint32_t flags; /* data quality; see `Flag` */
    uint16_t levels; /* how many levels the source gives: 0, 5 or 10 */
    char phase; /* S before the open, O opening auction, T continuous, B break, C closing auction, E closed, H halted, A after hours, V volatility interruption; empty if not given */
    char category; /* I index, O option, F future, S any other security */
    int64_t index; /* as in `tick`; in `book`, that of the last `tick` or `depth` before it */
    int64_t total_bid_qty; /* resting on the whole side, as `volume`; 0 where not given */
    int64_t total_ask_qty; /* likewise */
    int64_t avg_bid_px; /* yuan; the mean over the whole side, by quantity; 0 where not given; scale 1000000 */
    int64_t avg_ask_px; /* yuan; likewise; scale 1000000 */
} ff_depth;
#define FFP_SCALE_depth_last 1000000
#define FFP_SCALE_depth_turnover 1000000
#define FFP_SCALE_depth_pre_close 1000000
#define FFP_SCALE_depth_open 1000000
#define FFP_SCALE_depth_high 1000000
#define FFP_SCALE_depth_low 1000000
#define FFP_SCALE_depth_upper_limit 1000000
#define FFP_SCALE_depth_lower_limit 1000000
#define FFP_SCALE_depth_bid_px 1000000
#define FFP_SCALE_depth_ask_px 1000000
#define FFP_SCALE_depth_avg_bid_px 1000000
#define FFP_SCALE_depth_avg_ask_px 1000000

typedef struct ff_book {
    int64_t ts_recv; /* receive time; the exchange's time where none was kept; ns UTC */
    int64_t ts_event; /* the exchange's time; 0 if it sent an impossible one; ns UTC */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    int64_t seq; /* in `book`, the `seq` of the last tick applied; else 0 */
    int64_t last; /* yuan; scale 1000000 */
    int64_t num_trades; /* trades so far today */
    int64_t volume; /* traded so far today: shares, contracts, or lots where Shanghai gives lots */
    int64_t turnover; /* yuan; traded so far today; scale 1000000 */
    int64_t pre_close; /* yuan; scale 1000000 */
    int64_t open; /* yuan; scale 1000000 */
    int64_t high; /* yuan; scale 1000000 */
    int64_t low; /* yuan; scale 1000000 */
    int64_t upper_limit; /* yuan; 0 where not given; scale 1000000 */
    int64_t lower_limit; /* yuan; 0 where not given; scale 1000000 */
    int64_t open_interest; /* contracts, for options and futures */
    int64_t bid_px[10]; /* yuan; best first, 0 where absent; scale 1000000 */
    int64_t bid_qty[10]; /* as `volume` */
    int64_t ask_px[10]; /* yuan; best first, 0 where absent; scale 1000000 */
    int64_t ask_qty[10]; /* as `volume` */
    uint32_t flags; /* data quality; see `Flag` */
    uint16_t levels; /* how many levels the source gives: 0, 5 or 10 */
    char phase; /* S before the open, O opening auction, T continuous, B break, C closing auction, E closed, H halted, A after hours, V volatility interruption; empty if not given */
    char category; /* I index, O option, F future, S any other security */
    int64_t index; /* as in `tick`; in `book`, that of the last `tick` or `depth` before it */
    int64_t total_bid_qty; /* resting on the whole side, as `volume`; 0 where not given */
    int64_t total_ask_qty; /* likewise */
    int64_t avg_bid_px; /* yuan; the mean over the whole side, by quantity; 0 where not given; scale 1000000 */
    int64_t avg_ask_px; /* yuan; likewise; scale 1000000 */
} ff_book;
#define FFP_SCALE_book_last 1000000
#define FFP_SCALE_book_turnover 1000000
#define FFP_SCALE_book_pre_close 1000000
#define FFP_SCALE_book_open 1000000
#define FFP_SCALE_book_high 1000000
#define FFP_SCALE_book_low 1000000
#define FFP_SCALE_book_upper_limit 1000000
#define FFP_SCALE_book_lower_limit 1000000
#define FFP_SCALE_book_bid_px 1000000
#define FFP_SCALE_book_ask_px 1000000
#define FFP_SCALE_book_avg_bid_px 1000000
#define FFP_SCALE_book_avg_ask_px 1000000

typedef struct ff_quote {
    int64_t ts_recv; /* receive time; the exchange's time where none was kept; ns UTC */
    int64_t ts_event; /* the exchange's time; 0 if it sent an impossible one; ns UTC */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    int64_t seq; /* of the last tick applied */
    int64_t bid_px; /* yuan; 0 if the side is empty; scale 1000000 */
    int64_t bid_qty; /* resting at that price */
    int64_t ask_px; /* yuan; 0 if the side is empty; scale 1000000 */
    int64_t ask_qty; /* resting at that price */
    int64_t last; /* yuan; scale 1000000 */
    uint32_t channel; /* as in `tick` */
    uint32_t flags; /* data quality; see `Flag` */
    int64_t index; /* of the last `tick` or `depth` before it */
} ff_quote;
#define FFP_SCALE_quote_bid_px 1000000
#define FFP_SCALE_quote_ask_px 1000000
#define FFP_SCALE_quote_last 1000000

typedef struct ff_order_flow {
    int64_t ts_recv; /* receive time; the exchange's time where none was kept; ns UTC */
    int64_t ts_event; /* the exchange's time; 0 if it sent an impossible one; ns UTC */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    int64_t seq; /* of the tick that caused it */
    int64_t order_id; /* unique within a channel and a day */
    int64_t price; /* yuan; the order's for A and C, the trade's for F; scale 1000000 */
    int64_t qty; /* entered, cancelled or filled by this change */
    int64_t left; /* what remains of the order */
    int64_t order_qty; /* the order's size at entry, as far as it is known */
    int64_t order_ts; /* the exchange's time at the order's entry; ns UTC */
    int64_t level_qty; /* resting at `price` on this side afterwards */
    int64_t index; /* of the tick that caused it */
    uint32_t channel; /* as in `tick` */
    uint32_t flags; /* data quality; see `Flag` */
    uint32_t symbol_id; /* below 32,768, and fixed for the life of the source or handler */
    char action; /* A entered, C cancelled, F filled */
    char side; /* B buy, S sell */
    uint8_t took; /* 1 on the entry and the fills of an order while it trades on arrival */
    uint8_t settled; /* 1 if the book is uncrossed, and no order is known to be in mid-sweep */
} ff_order_flow;
#define FFP_SCALE_order_flow_price 1000000

typedef struct ff_auction {
    int64_t ts_recv; /* receive time; the exchange's time where none was kept; ns UTC */
    int64_t ts_event; /* the exchange's time; 0 if it sent an impossible one; ns UTC */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    int64_t seq; /* of the last tick applied */
    int64_t price; /* yuan; where the auction would clear now; 0 if nothing would trade; scale 1000000 */
    int64_t matched_qty; /* what would trade */
    int64_t bid_surplus; /* buys at that price or better that would be left */
    int64_t ask_surplus; /* sells at that price or better that would be left */
    uint32_t channel; /* as in `tick` */
    uint32_t flags; /* data quality; see `Flag` */
    int64_t index; /* of the last `tick` or `depth` before it */
} ff_auction;
#define FFP_SCALE_auction_price 1000000

typedef struct ff_bar {
    int64_t ts_recv; /* when the period was closed, by the clock of `ts_recv`; ns UTC */
    int64_t ts_event; /* the end of the period, by the exchange's clock; ns UTC */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    int64_t open; /* yuan; scale 1000000 */
    int64_t high; /* yuan; scale 1000000 */
    int64_t low; /* yuan; scale 1000000 */
    int64_t close; /* yuan; scale 1000000 */
    int64_t volume; /* in the unit of the symbol's `tick` or `depth` */
    int64_t turnover; /* yuan; scale 1000000 */
    int64_t num_trades; /* 0 where the snapshots of an index or option do not count them */
    int64_t open_interest; /* contracts at the last trade, for options */
    uint32_t minutes; /* the length of the bar */
    uint32_t flags; /* data quality; see `Flag` */
    int64_t index; /* of the last `tick` or `depth` before it */
} ff_bar;
#define FFP_SCALE_bar_open 1000000
#define FFP_SCALE_bar_high 1000000
#define FFP_SCALE_bar_low 1000000
#define FFP_SCALE_bar_close 1000000
#define FFP_SCALE_bar_turnover 1000000

typedef struct ff_money_flow {
    int64_t ts_recv; /* when the period was closed, by the clock of `ts_recv`; ns UTC */
    int64_t ts_event; /* the end of the period, by the exchange's clock; ns UTC */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    int64_t inflow[4]; /* yuan; bought so far today by taking orders: small, medium, large, extra large; scale 1000000 */
    int64_t outflow[4]; /* yuan; sold likewise; positive; scale 1000000 */
    int64_t neutral; /* yuan; traded with no taker, as in an auction; scale 1000000 */
    int64_t net_inflow; /* yuan; all inflow less all outflow; scale 1000000 */
    int64_t turnover; /* yuan; inflow, outflow and neutral together; scale 1000000 */
    uint32_t num_trades; /* trades so far today */
    uint32_t flags; /* data quality; see `Flag` */
    int64_t index; /* of the last `tick` or `depth` before it */
} ff_money_flow;
#define FFP_SCALE_money_flow_inflow 1000000
#define FFP_SCALE_money_flow_outflow 1000000
#define FFP_SCALE_money_flow_neutral 1000000
#define FFP_SCALE_money_flow_net_inflow 1000000
#define FFP_SCALE_money_flow_turnover 1000000

typedef struct ff_group_flow {
    int64_t ts_recv; /* when the period was closed, by the clock of `ts_recv`; ns UTC */
    int64_t ts_event; /* the end of the period, by the exchange's clock; ns UTC */
    char group[96]; /* its name, in UTF-8 */
    int64_t inflow[4]; /* yuan; bought so far today by taking orders: small, medium, large, extra large; scale 1000000 */
    int64_t outflow[4]; /* yuan; sold likewise; positive; scale 1000000 */
    int64_t neutral; /* yuan; traded with no taker, as in an auction; scale 1000000 */
    int64_t net_inflow; /* yuan; all inflow less all outflow; scale 1000000 */
    int64_t turnover; /* yuan; inflow, outflow and neutral together; scale 1000000 */
    uint32_t num_trades; /* trades so far today */
    uint32_t flags; /* data quality; see `Flag` */
    int64_t index; /* of the last `tick` or `depth` before it */
} ff_group_flow;
#define FFP_SCALE_group_flow_inflow 1000000
#define FFP_SCALE_group_flow_outflow 1000000
#define FFP_SCALE_group_flow_neutral 1000000
#define FFP_SCALE_group_flow_net_inflow 1000000
#define FFP_SCALE_group_flow_turnover 1000000

typedef struct ff_price_volume {
    int64_t ts_recv; /* when the period was closed, by the clock of `ts_recv`; ns UTC */
    int64_t ts_event; /* the end of the period, by the exchange's clock; ns UTC */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    int64_t price; /* yuan; scale 1000000 */
    int64_t buy_volume; /* taken by buyers at this price so far today */
    int64_t sell_volume; /* taken by sellers */
    int64_t neutral_volume; /* traded with no taker, as in an auction */
    int64_t buy_turnover; /* yuan; scale 1000000 */
    int64_t sell_turnover; /* yuan; scale 1000000 */
    int64_t neutral_turnover; /* yuan; scale 1000000 */
    uint32_t num_trades; /* trades so far today */
    uint32_t flags; /* data quality; see `Flag` */
    int64_t index; /* of the last `tick` or `depth` before it */
} ff_price_volume;
#define FFP_SCALE_price_volume_price 1000000
#define FFP_SCALE_price_volume_buy_turnover 1000000
#define FFP_SCALE_price_volume_sell_turnover 1000000
#define FFP_SCALE_price_volume_neutral_turnover 1000000

typedef struct ff_order_queue {
    int64_t ts_recv; /* receive time; the exchange's time where none was kept; ns UTC */
    int64_t ts_event; /* the exchange's time; 0 if it sent an impossible one; ns UTC */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    int64_t price; /* yuan; the best on this side; 0 if the side is empty; scale 1000000 */
    int64_t qty; /* resting at that price */
    int64_t order_qty[50]; /* the orders first in the queue; then 0 */
    uint32_t num_orders; /* resting at that price */
    uint32_t flags; /* data quality; see `Flag` */
    uint32_t order_count; /* how many of `order_qty` are in use */
    char side[4]; /* B buy, S sell */
} ff_order_queue;
#define FFP_SCALE_order_queue_price 1000000

typedef struct ff_resting {
    int64_t ts_recv; /* when the handler copied the book; ns UTC */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    int64_t index; /* of the last `tick` or `depth` before the copy */
    int64_t order_id; /* for A, the order's `bid_id` or `ask_id` */
    int64_t price; /* yuan; for A; 0 for an order that has found none, and so is in no queue; scale 1000000 */
    int64_t qty; /* for A, what is left; for V, the value; for E, the records from R up to it */
    int64_t order_qty; /* for A, the order's size at entry, as far as it is known */
    int64_t order_ts; /* for A, the exchange's time at the order's entry; ns UTC */
    uint32_t channel; /* as in `tick` */
    uint32_t flags; /* data quality; see `Flag` */
    char action; /* R empty the book, V one of its figures, A an order at the back of its queue, E the book is whole. With no `symbol`, they describe the channel */
    char side; /* for A: B buy, S sell */
    char figure[14]; /* for V: a field of `book` such as last or volume, or a name of our own */
} ff_resting;
#define FFP_SCALE_resting_price 1000000

typedef struct __attribute__((packed)) ff_mdl_3_3 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char index_id[8];
    char index_name[64];
    int64_t pre_close_index; /* scale 10000; the lowest integer is no value */
    int64_t open_index; /* scale 10000; the lowest integer is no value */
    int64_t turnover; /* scale 100; the lowest integer is no value */
    int64_t high_index; /* scale 10000; the lowest integer is no value */
    int64_t low_index; /* scale 10000; the lowest integer is no value */
    int64_t last_index; /* scale 10000; the lowest integer is no value */
    uint64_t trad_volume;
    uint32_t update_time; /* HHMMSSsss */
    int64_t close_index; /* scale 10000; the lowest integer is no value */
    char trading_phase_code[8];
} ff_mdl_3_3;
#define FFP_SCALE_mdl_3_3_pre_close_index 10000
#define FFP_SCALE_mdl_3_3_open_index 10000
#define FFP_SCALE_mdl_3_3_turnover 100
#define FFP_SCALE_mdl_3_3_high_index 10000
#define FFP_SCALE_mdl_3_3_low_index 10000
#define FFP_SCALE_mdl_3_3_last_index 10000
#define FFP_SCALE_mdl_3_3_close_index 10000

typedef struct ff_mdl_3_8_bid_price_level {
    uint64_t volume;
    int64_t price; /* scale 1000; the lowest integer is no value */
} ff_mdl_3_8_bid_price_level;
#define FFP_SCALE_mdl_3_8_bid_price_level_price 1000

typedef struct ff_mdl_3_8_ask_price_level {
    uint64_t volume;
    int64_t price; /* scale 1000; the lowest integer is no value */
} ff_mdl_3_8_ask_price_level;
#define FFP_SCALE_mdl_3_8_ask_price_level_price 1000

typedef struct __attribute__((packed)) ff_mdl_3_8 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char security_id[8];
    char security_name[64];
    char trading_phase_code[8];
    int64_t pre_clo_price; /* scale 1000; the lowest integer is no value */
    int64_t open_price; /* scale 1000; the lowest integer is no value */
    int64_t turnover; /* scale 100; the lowest integer is no value */
    int64_t high_price; /* scale 1000; the lowest integer is no value */
    int64_t low_price; /* scale 1000; the lowest integer is no value */
    int64_t last_price; /* scale 1000; the lowest integer is no value */
    int64_t close_price; /* scale 1000; the lowest integer is no value */
    uint64_t volume;
    uint16_t bid_price_level_count; /* how many are in use */
    ff_mdl_3_8_bid_price_level bid_price_level[10]; /* `bid_price_level_count` are in use */
    uint16_t ask_price_level_count; /* how many are in use */
    ff_mdl_3_8_ask_price_level ask_price_level[10]; /* `ask_price_level_count` are in use */
    uint32_t update_time; /* HHMMSSsss */
    uint64_t num_trades;
} ff_mdl_3_8;
#define FFP_SCALE_mdl_3_8_pre_clo_price 1000
#define FFP_SCALE_mdl_3_8_open_price 1000
#define FFP_SCALE_mdl_3_8_turnover 100
#define FFP_SCALE_mdl_3_8_high_price 1000
#define FFP_SCALE_mdl_3_8_low_price 1000
#define FFP_SCALE_mdl_3_8_last_price 1000
#define FFP_SCALE_mdl_3_8_close_price 1000

typedef struct ff_mdl_3_9_bid_price_level {
    uint64_t volume;
    int64_t price; /* scale 1000; the lowest integer is no value */
} ff_mdl_3_9_bid_price_level;
#define FFP_SCALE_mdl_3_9_bid_price_level_price 1000

typedef struct ff_mdl_3_9_ask_price_level {
    uint64_t volume;
    int64_t price; /* scale 1000; the lowest integer is no value */
} ff_mdl_3_9_ask_price_level;
#define FFP_SCALE_mdl_3_9_ask_price_level_price 1000

typedef struct __attribute__((packed)) ff_mdl_3_9 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char security_id[8];
    char security_name[64];
    char trading_phase_code[8];
    int64_t pre_clo_price; /* scale 1000; the lowest integer is no value */
    int64_t open_price; /* scale 1000; the lowest integer is no value */
    int64_t turnover; /* scale 100; the lowest integer is no value */
    int64_t high_price; /* scale 1000; the lowest integer is no value */
    int64_t low_price; /* scale 1000; the lowest integer is no value */
    int64_t last_price; /* scale 1000; the lowest integer is no value */
    int64_t close_price; /* scale 1000; the lowest integer is no value */
    uint64_t volume;
    uint16_t bid_price_level_count; /* how many are in use */
    ff_mdl_3_9_bid_price_level bid_price_level[10]; /* `bid_price_level_count` are in use */
    uint16_t ask_price_level_count; /* how many are in use */
    ff_mdl_3_9_ask_price_level ask_price_level[10]; /* `ask_price_level_count` are in use */
    uint32_t update_time; /* HHMMSSsss */
    uint64_t num_trades;
} ff_mdl_3_9;
#define FFP_SCALE_mdl_3_9_pre_clo_price 1000
#define FFP_SCALE_mdl_3_9_open_price 1000
#define FFP_SCALE_mdl_3_9_turnover 100
#define FFP_SCALE_mdl_3_9_high_price 1000
#define FFP_SCALE_mdl_3_9_low_price 1000
#define FFP_SCALE_mdl_3_9_last_price 1000
#define FFP_SCALE_mdl_3_9_close_price 1000

typedef struct ff_mdl_3_10_bid_price_level {
    uint64_t volume;
    int64_t price; /* scale 1000; the lowest integer is no value */
} ff_mdl_3_10_bid_price_level;
#define FFP_SCALE_mdl_3_10_bid_price_level_price 1000

typedef struct ff_mdl_3_10_ask_price_level {
    uint64_t volume;
    int64_t price; /* scale 1000; the lowest integer is no value */
} ff_mdl_3_10_ask_price_level;
#define FFP_SCALE_mdl_3_10_ask_price_level_price 1000

typedef struct __attribute__((packed)) ff_mdl_3_10 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char security_id[8];
    char security_name[64];
    char trading_phase_code[8];
    int64_t pre_clo_price; /* scale 1000; the lowest integer is no value */
    int64_t open_price; /* scale 1000; the lowest integer is no value */
    int64_t turnover; /* scale 100; the lowest integer is no value */
    int64_t high_price; /* scale 1000; the lowest integer is no value */
    int64_t low_price; /* scale 1000; the lowest integer is no value */
    int64_t last_price; /* scale 1000; the lowest integer is no value */
    int64_t close_price; /* scale 1000; the lowest integer is no value */
    int64_t iopv; /* scale 100000; the lowest integer is no value */
    int64_t pre_close_iopv; /* scale 100000; the lowest integer is no value */
    uint64_t volume;
    uint16_t bid_price_level_count; /* how many are in use */
    ff_mdl_3_10_bid_price_level bid_price_level[10]; /* `bid_price_level_count` are in use */
    uint16_t ask_price_level_count; /* how many are in use */
    ff_mdl_3_10_ask_price_level ask_price_level[10]; /* `ask_price_level_count` are in use */
    uint32_t update_time; /* HHMMSSsss */
    uint64_t num_trades;
} ff_mdl_3_10;
#define FFP_SCALE_mdl_3_10_pre_clo_price 1000
#define FFP_SCALE_mdl_3_10_open_price 1000
#define FFP_SCALE_mdl_3_10_turnover 100
#define FFP_SCALE_mdl_3_10_high_price 1000
#define FFP_SCALE_mdl_3_10_low_price 1000
#define FFP_SCALE_mdl_3_10_last_price 1000
#define FFP_SCALE_mdl_3_10_close_price 1000
#define FFP_SCALE_mdl_3_10_iopv 100000
#define FFP_SCALE_mdl_3_10_pre_close_iopv 100000

typedef struct __attribute__((packed)) ff_mdl_3_13 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char security_id[8];
    char security_name[64];
    char trading_phase_code[8];
    uint32_t update_time; /* HHMMSSsss */
    int64_t volume;
    int64_t turnover; /* scale 100; the lowest integer is no value */
    int32_t pre_clo_price; /* scale 1000; the lowest integer is no value */
    int32_t close_price; /* scale 1000; the lowest integer is no value */
    int64_t ask_volume1;
    int64_t bid_volume1;
    int32_t num_trades;
} ff_mdl_3_13;
#define FFP_SCALE_mdl_3_13_turnover 100
#define FFP_SCALE_mdl_3_13_pre_clo_price 1000
#define FFP_SCALE_mdl_3_13_close_price 1000

typedef struct __attribute__((packed)) ff_mdl_4_4_bid_levels {
    uint32_t pri_lev_opera;
    int32_t order_price; /* scale 1000; the lowest integer is no value */
    int64_t order_vol; /* scale 1000; the lowest integer is no value */
    uint32_t order_num;
    uint16_t orders_count; /* how many are in use */
} ff_mdl_4_4_bid_levels;
#define FFP_SCALE_mdl_4_4_bid_levels_order_price 1000
#define FFP_SCALE_mdl_4_4_bid_levels_order_vol 1000

typedef struct ff_mdl_4_4_bid_levels_orders {
    uint32_t order_que_oper;
    uint32_t order_que_id;
    int64_t order_qty; /* scale 1000; the lowest integer is no value */
} ff_mdl_4_4_bid_levels_orders;
#define FFP_SCALE_mdl_4_4_bid_levels_orders_order_qty 1000

typedef struct __attribute__((packed)) ff_mdl_4_4_sell_levels {
    uint32_t pri_lev_opera;
    int32_t order_price; /* scale 1000; the lowest integer is no value */
    int64_t order_vol; /* scale 1000; the lowest integer is no value */
    uint32_t order_num;
    uint16_t orders_count; /* how many are in use */
} ff_mdl_4_4_sell_levels;
#define FFP_SCALE_mdl_4_4_sell_levels_order_price 1000
#define FFP_SCALE_mdl_4_4_sell_levels_order_vol 1000

typedef struct ff_mdl_4_4_sell_levels_orders {
    uint32_t order_que_oper;
    uint32_t order_que_id;
    int64_t order_qty; /* scale 1000; the lowest integer is no value */
} ff_mdl_4_4_sell_levels_orders;
#define FFP_SCALE_mdl_4_4_sell_levels_orders_order_qty 1000

typedef struct __attribute__((packed)) ff_mdl_4_4 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    uint32_t update_time; /* HHMMSSsss */
    char security_id[8];
    int32_t image_status;
    int32_t pre_clo_price; /* scale 1000; the lowest integer is no value */
    int32_t open_price; /* scale 1000; the lowest integer is no value */
    int32_t high_price; /* scale 1000; the lowest integer is no value */
    int32_t low_price; /* scale 1000; the lowest integer is no value */
    int32_t last_price; /* scale 1000; the lowest integer is no value */
    int32_t close_price; /* scale 1000; the lowest integer is no value */
    char instru_status[8];
    uint32_t trad_number;
    int64_t trad_volume; /* scale 1000; the lowest integer is no value */
    int64_t turnover; /* scale 100000; the lowest integer is no value */
    int64_t total_bid_vol; /* scale 1000; the lowest integer is no value */
    int32_t w_avg_bid_pri; /* scale 1000; the lowest integer is no value */
    int32_t alt_w_avg_bid_pri; /* scale 1000; the lowest integer is no value */
    int64_t total_ask_vol; /* scale 1000; the lowest integer is no value */
    int32_t w_avg_ask_pri; /* scale 1000; the lowest integer is no value */
    int32_t alt_w_avg_ask_pri; /* scale 1000; the lowest integer is no value */
    uint32_t etf_buy_number;
    int64_t etf_buy_volume; /* scale 1000; the lowest integer is no value */
    int64_t etf_buy_money; /* scale 100000; the lowest integer is no value */
    uint32_t etf_sell_number;
    int64_t etf_sell_volume; /* scale 1000; the lowest integer is no value */
    int64_t etf_sell_money; /* scale 100000; the lowest integer is no value */
    int32_t yield_to_matu; /* scale 10000; the lowest integer is no value */
    int64_t tot_war_ex_num; /* scale 1000; the lowest integer is no value */
    int64_t war_lower_pri; /* scale 1000; the lowest integer is no value */
    int64_t war_upper_pri; /* scale 100000; the lowest integer is no value */
    uint32_t wid_buy_num;
    int64_t wid_buy_vol; /* scale 1000; the lowest integer is no value */
    int64_t wid_buy_mon; /* scale 100000; the lowest integer is no value */
    uint32_t wid_sell_num;
    int64_t wid_sell_vol; /* scale 1000; the lowest integer is no value */
    int64_t wid_sell_mon; /* scale 100000; the lowest integer is no value */
    uint32_t tot_bid_num;
    uint32_t tot_sell_num;
    uint32_t max_bid_dur;
    uint32_t max_sell_dur;
    uint32_t bid_num;
    uint32_t sell_num;
    uint16_t bid_levels_count; /* how many are in use */
    ff_mdl_4_4_bid_levels bid_levels[10]; /* `bid_levels_count` are in use */
    uint16_t bid_levels_orders_count; /* how many are in use */
    ff_mdl_4_4_bid_levels_orders bid_levels_orders[64]; /* those of each of `bid_levels` in turn; `bid_levels_orders_count` are in use */
    uint16_t sell_levels_count; /* how many are in use */
    ff_mdl_4_4_sell_levels sell_levels[10]; /* `sell_levels_count` are in use */
    uint16_t sell_levels_orders_count; /* how many are in use */
    ff_mdl_4_4_sell_levels_orders sell_levels_orders[64]; /* those of each of `sell_levels` in turn; `sell_levels_orders_count` are in use */
    int32_t iopv; /* scale 1000; the lowest integer is no value */
} ff_mdl_4_4;
#define FFP_SCALE_mdl_4_4_pre_clo_price 1000
#define FFP_SCALE_mdl_4_4_open_price 1000
#define FFP_SCALE_mdl_4_4_high_price 1000
#define FFP_SCALE_mdl_4_4_low_price 1000
#define FFP_SCALE_mdl_4_4_last_price 1000
#define FFP_SCALE_mdl_4_4_close_price 1000
#define FFP_SCALE_mdl_4_4_trad_volume 1000
#define FFP_SCALE_mdl_4_4_turnover 100000
#define FFP_SCALE_mdl_4_4_total_bid_vol 1000
#define FFP_SCALE_mdl_4_4_w_avg_bid_pri 1000
#define FFP_SCALE_mdl_4_4_alt_w_avg_bid_pri 1000
#define FFP_SCALE_mdl_4_4_total_ask_vol 1000
#define FFP_SCALE_mdl_4_4_w_avg_ask_pri 1000
#define FFP_SCALE_mdl_4_4_alt_w_avg_ask_pri 1000
#define FFP_SCALE_mdl_4_4_etf_buy_volume 1000
#define FFP_SCALE_mdl_4_4_etf_buy_money 100000
#define FFP_SCALE_mdl_4_4_etf_sell_volume 1000
#define FFP_SCALE_mdl_4_4_etf_sell_money 100000
#define FFP_SCALE_mdl_4_4_yield_to_matu 10000
#define FFP_SCALE_mdl_4_4_tot_war_ex_num 1000
#define FFP_SCALE_mdl_4_4_war_lower_pri 1000
#define FFP_SCALE_mdl_4_4_war_upper_pri 100000
#define FFP_SCALE_mdl_4_4_wid_buy_vol 1000
#define FFP_SCALE_mdl_4_4_wid_buy_mon 100000
#define FFP_SCALE_mdl_4_4_wid_sell_vol 1000
#define FFP_SCALE_mdl_4_4_wid_sell_mon 100000
#define FFP_SCALE_mdl_4_4_iopv 1000

typedef struct __attribute__((packed)) ff_mdl_4_6 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    uint32_t update_time; /* HHMMSSsss */
    uint32_t data_status;
    char security_id[8];
    int64_t pre_close_index; /* scale 100000; the lowest integer is no value */
    int64_t open_index; /* scale 100000; the lowest integer is no value */
    int64_t turnover; /* scale 10; the lowest integer is no value */
    int64_t high_index; /* scale 100000; the lowest integer is no value */
    int64_t low_index; /* scale 100000; the lowest integer is no value */
    int64_t last_index; /* scale 100000; the lowest integer is no value */
    uint32_t trad_time; /* HHMMSSsss */
    int64_t trad_volume; /* scale 100000; the lowest integer is no value */
    int64_t close_index; /* scale 100000; the lowest integer is no value */
} ff_mdl_4_6;
#define FFP_SCALE_mdl_4_6_pre_close_index 100000
#define FFP_SCALE_mdl_4_6_open_index 100000
#define FFP_SCALE_mdl_4_6_turnover 10
#define FFP_SCALE_mdl_4_6_high_index 100000
#define FFP_SCALE_mdl_4_6_low_index 100000
#define FFP_SCALE_mdl_4_6_last_index 100000
#define FFP_SCALE_mdl_4_6_trad_volume 100000
#define FFP_SCALE_mdl_4_6_close_index 100000

typedef struct ff_mdl_4_9_bid_price_level {
    int64_t bid_size;
    int64_t bid_px; /* scale 10000; the lowest integer is no value */
} ff_mdl_4_9_bid_price_level;
#define FFP_SCALE_mdl_4_9_bid_price_level_bid_px 10000

typedef struct ff_mdl_4_9_offer_price_level {
    int64_t offer_size;
    int64_t offer_px; /* scale 10000; the lowest integer is no value */
} ff_mdl_4_9_offer_price_level;
#define FFP_SCALE_mdl_4_9_offer_price_level_offer_px 10000

typedef struct __attribute__((packed)) ff_mdl_4_9 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    uint32_t update_time; /* HHMMSSsss */
    int32_t data_status;
    char security_id[8];
    int32_t image_status;
    int64_t pre_settl_price; /* scale 10000; the lowest integer is no value */
    int64_t settl_price; /* scale 10000; the lowest integer is no value */
    int64_t open_px; /* scale 10000; the lowest integer is no value */
    int64_t high_px; /* scale 10000; the lowest integer is no value */
    int64_t low_px; /* scale 10000; the lowest integer is no value */
    int64_t last_px; /* scale 10000; the lowest integer is no value */
    int64_t close_px; /* scale 10000; the lowest integer is no value */
    int64_t auction_price; /* scale 10000; the lowest integer is no value */
    int64_t auction_qty;
    int64_t total_long_position;
    int64_t total_volume_trade;
    int64_t total_value_trade; /* scale 100; the lowest integer is no value */
    char trading_phase_code[8];
    uint32_t orig_time; /* HHMMSSsss */
    uint16_t bid_price_level_count; /* how many are in use */
    ff_mdl_4_9_bid_price_level bid_price_level[10]; /* `bid_price_level_count` are in use */
    uint16_t offer_price_level_count; /* how many are in use */
    ff_mdl_4_9_offer_price_level offer_price_level[10]; /* `offer_price_level_count` are in use */
} ff_mdl_4_9;
#define FFP_SCALE_mdl_4_9_pre_settl_price 10000
#define FFP_SCALE_mdl_4_9_settl_price 10000
#define FFP_SCALE_mdl_4_9_open_px 10000
#define FFP_SCALE_mdl_4_9_high_px 10000
#define FFP_SCALE_mdl_4_9_low_px 10000
#define FFP_SCALE_mdl_4_9_last_px 10000
#define FFP_SCALE_mdl_4_9_close_px 10000
#define FFP_SCALE_mdl_4_9_auction_price 10000
#define FFP_SCALE_mdl_4_9_total_value_trade 100

typedef struct __attribute__((packed)) ff_mdl_4_15 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    uint32_t data_time; /* HHMMSSsss */
    char market[8];
    char direction[8];
    int64_t init_quota;
    int64_t current_quota;
    int64_t used_quota;
    char status[8];
} ff_mdl_4_15;

typedef struct __attribute__((packed)) ff_mdl_4_16_bid_levels {
    int64_t order_qty; /* scale 1000; the lowest integer is no value */
    int32_t num_orders;
    uint16_t orders_count; /* how many are in use */
} ff_mdl_4_16_bid_levels;
#define FFP_SCALE_mdl_4_16_bid_levels_order_qty 1000

typedef struct __attribute__((packed)) ff_mdl_4_16_offer_levels {
    int64_t order_qty; /* scale 1000; the lowest integer is no value */
    int32_t num_orders;
    uint16_t orders_count; /* how many are in use */
} ff_mdl_4_16_offer_levels;
#define FFP_SCALE_mdl_4_16_offer_levels_order_qty 1000

typedef struct __attribute__((packed)) ff_mdl_4_16 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    uint32_t update_time; /* HHMMSSsss */
    char security_id[8];
    int32_t image_status;
    int32_t close_px; /* scale 1000; the lowest integer is no value */
    char instrument_status[8];
    int32_t num_trades;
    int64_t total_volume_trade; /* scale 1000; the lowest integer is no value */
    int64_t total_value_trade; /* scale 100000; the lowest integer is no value */
    int64_t total_bid_qty; /* scale 1000; the lowest integer is no value */
    int64_t total_offer_qty; /* scale 1000; the lowest integer is no value */
    int32_t withdraw_buy_number;
    int64_t withdraw_buy_amount; /* scale 1000; the lowest integer is no value */
    int32_t withdraw_sell_number;
    int64_t withdraw_sell_amount; /* scale 1000; the lowest integer is no value */
    uint16_t bid_levels_count; /* how many are in use */
    ff_mdl_4_16_bid_levels bid_levels[5]; /* `bid_levels_count` are in use */
    uint16_t bid_levels_orders_count; /* how many are in use */
    int64_t bid_levels_orders[64]; /* those of each of `bid_levels` in turn; scale 1000; the lowest integer is no value; `bid_levels_orders_count` are in use */
    uint16_t offer_levels_count; /* how many are in use */
    ff_mdl_4_16_offer_levels offer_levels[5]; /* `offer_levels_count` are in use */
    uint16_t offer_levels_orders_count; /* how many are in use */
    int64_t offer_levels_orders[64]; /* those of each of `offer_levels` in turn; scale 1000; the lowest integer is no value; `offer_levels_orders_count` are in use */
} ff_mdl_4_16;
#define FFP_SCALE_mdl_4_16_close_px 1000
#define FFP_SCALE_mdl_4_16_total_volume_trade 1000
#define FFP_SCALE_mdl_4_16_total_value_trade 100000
#define FFP_SCALE_mdl_4_16_total_bid_qty 1000
#define FFP_SCALE_mdl_4_16_total_offer_qty 1000
#define FFP_SCALE_mdl_4_16_withdraw_buy_amount 1000
#define FFP_SCALE_mdl_4_16_withdraw_sell_amount 1000
#define FFP_SCALE_mdl_4_16_bid_levels_orders 1000
#define FFP_SCALE_mdl_4_16_offer_levels_orders 1000

typedef struct __attribute__((packed)) ff_mdl_4_17 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    int32_t data_status;
    int32_t trade_index;
    int32_t trade_channel;
    char security_id[8];
    uint32_t trade_time; /* HHMMSSsss */
    int32_t trade_price; /* scale 1000; the lowest integer is no value */
    int64_t trade_qty; /* scale 1000; the lowest integer is no value */
    int64_t trade_money; /* scale 100000; the lowest integer is no value */
    int64_t trade_buy_no;
    int64_t trade_sell_no;
    char trade_bs_flag[8];
} ff_mdl_4_17;
#define FFP_SCALE_mdl_4_17_trade_price 1000
#define FFP_SCALE_mdl_4_17_trade_qty 1000
#define FFP_SCALE_mdl_4_17_trade_money 100000

typedef struct __attribute__((packed)) ff_mdl_4_18 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    int32_t data_status;
    int32_t trade_index;
    int32_t trade_chan;
    char security_id[8];
    uint32_t trad_time; /* HHMMSSsss */
    int32_t trad_price; /* scale 1000; the lowest integer is no value */
    int64_t trad_volume; /* scale 1000; the lowest integer is no value */
    int64_t trade_money; /* scale 100000; the lowest integer is no value */
    int64_t trade_buy_no;
    int64_t trade_sell_no;
    char trade_bs_flag[8];
    int64_t biz_index;
} ff_mdl_4_18;
#define FFP_SCALE_mdl_4_18_trad_price 1000
#define FFP_SCALE_mdl_4_18_trad_volume 1000
#define FFP_SCALE_mdl_4_18_trade_money 100000

typedef struct __attribute__((packed)) ff_mdl_4_19 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    int32_t data_status;
    int32_t order_index;
    int32_t order_channel;
    char security_id[8];
    uint32_t order_time; /* HHMMSSsss */
    char order_type[8];
    int64_t order_no;
    int32_t order_price; /* scale 1000; the lowest integer is no value */
    int64_t balance; /* scale 1000; the lowest integer is no value */
    char order_bs_flag[8];
    int64_t biz_index;
} ff_mdl_4_19;
#define FFP_SCALE_mdl_4_19_order_price 1000
#define FFP_SCALE_mdl_4_19_balance 1000

typedef struct __attribute__((packed)) ff_mdl_4_20_bid_levels {
    int32_t price; /* scale 1000; the lowest integer is no value */
    int64_t order_qty;
    int32_t num_orders;
} ff_mdl_4_20_bid_levels;
#define FFP_SCALE_mdl_4_20_bid_levels_price 1000

typedef struct __attribute__((packed)) ff_mdl_4_20_offer_levels {
    int32_t price; /* scale 1000; the lowest integer is no value */
    int64_t order_qty;
    int32_t num_orders;
} ff_mdl_4_20_offer_levels;
#define FFP_SCALE_mdl_4_20_offer_levels_price 1000

typedef struct __attribute__((packed)) ff_mdl_4_20 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    uint32_t data_time; /* HHMMSSsss */
    int32_t data_status;
    char security_id[8];
    int32_t image_status;
    int32_t pre_close_px; /* scale 1000; the lowest integer is no value */
    int32_t open_px; /* scale 1000; the lowest integer is no value */
    int32_t high_px; /* scale 1000; the lowest integer is no value */
    int32_t low_px; /* scale 1000; the lowest integer is no value */
    int32_t last_px; /* scale 1000; the lowest integer is no value */
    int32_t close_px; /* scale 1000; the lowest integer is no value */
    char instru_status[8];
    int32_t num_trades;
    int64_t total_volume;
    int64_t total_value; /* scale 1000; the lowest integer is no value */
    int64_t total_bid_qty;
    int32_t alt_w_avg_bid_px; /* scale 1000; the lowest integer is no value */
    int64_t total_offer_qty;
    int32_t alt_w_avg_offer_px; /* scale 1000; the lowest integer is no value */
    int32_t w_avg_px; /* scale 1000; the lowest integer is no value */
    int32_t wd_buy_number;
    int64_t wd_buy_amount;
    int64_t wd_buy_money; /* scale 1000; the lowest integer is no value */
    int32_t wd_sell_number;
    int64_t wd_sell_amount;
    int64_t wd_sell_money; /* scale 1000; the lowest integer is no value */
    int32_t total_bid_num;
    int32_t total_offer_num;
    int32_t bid_max_dur;
    int32_t offer_max_dur;
    int32_t bid_order_no;
    int32_t offer_order_no;
    uint16_t bid_levels_count; /* how many are in use */
    ff_mdl_4_20_bid_levels bid_levels[10]; /* `bid_levels_count` are in use */
    uint16_t offer_levels_count; /* how many are in use */
    ff_mdl_4_20_offer_levels offer_levels[10]; /* `offer_levels_count` are in use */
} ff_mdl_4_20;
#define FFP_SCALE_mdl_4_20_pre_close_px 1000
#define FFP_SCALE_mdl_4_20_open_px 1000
#define FFP_SCALE_mdl_4_20_high_px 1000
#define FFP_SCALE_mdl_4_20_low_px 1000
#define FFP_SCALE_mdl_4_20_last_px 1000
#define FFP_SCALE_mdl_4_20_close_px 1000
#define FFP_SCALE_mdl_4_20_total_value 1000
#define FFP_SCALE_mdl_4_20_alt_w_avg_bid_px 1000
#define FFP_SCALE_mdl_4_20_alt_w_avg_offer_px 1000
#define FFP_SCALE_mdl_4_20_w_avg_px 1000
#define FFP_SCALE_mdl_4_20_wd_buy_money 1000
#define FFP_SCALE_mdl_4_20_wd_sell_money 1000

typedef struct __attribute__((packed)) ff_mdl_4_21 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    int32_t tick_index;
    int32_t channel;
    char security_id[8];
    uint32_t tick_time; /* HHMMSSsss */
    char type[8];
    int64_t buy_order_no;
    int64_t sell_order_no;
    int32_t price; /* scale 1000; the lowest integer is no value */
    int64_t qty;
    int64_t trade_money; /* scale 1000; the lowest integer is no value */
    char tick_bs_flag[8];
} ff_mdl_4_21;
#define FFP_SCALE_mdl_4_21_price 1000
#define FFP_SCALE_mdl_4_21_trade_money 1000

typedef struct __attribute__((packed)) ff_mdl_4_22 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    uint32_t data_time; /* HHMMSSsss */
    char security_id[8];
    char side[8];
    int32_t price; /* scale 1000; the lowest integer is no value */
    int64_t order_qty;
    int32_t num_orders;
    uint16_t orders_count; /* how many are in use */
    int64_t orders[64]; /* `orders_count` are in use */
} ff_mdl_4_22;
#define FFP_SCALE_mdl_4_22_price 1000

typedef struct __attribute__((packed)) ff_mdl_4_23 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char security_id[8];
    uint32_t update_time; /* HHMMSSsss */
    char security_name[64];
    char object_id[16];
    char market_class[16];
    char asset_class[16];
    char sub_asset_class[16];
    char currency[16];
    int64_t face_value; /* scale 1000; the lowest integer is no value */
    uint32_t last_trade_date; /* YYYYMMDD */
    uint32_t list_date; /* YYYYMMDD */
    int32_t set_id;
    int64_t ask_unit;
    int64_t bid_unit;
    int64_t l_limit_num;
    int64_t u_limit_num;
    int32_t pre_close_price; /* scale 1000; the lowest integer is no value */
    int32_t delta_price_unit; /* scale 1000; the lowest integer is no value */
    char limit_type[8];
    int32_t high_limit_price; /* scale 1000; the lowest integer is no value */
    int32_t low_limit_price; /* scale 1000; the lowest integer is no value */
    int32_t xr_percentage; /* scale 1000000; the lowest integer is no value */
    int32_t xd_money; /* scale 1000000; the lowest integer is no value */
    char f_type[8];
    char s_type[8];
    char status[32];
    int64_t l_mkt_p_num;
    int64_t u_mkt_num;
    char note[512];
} ff_mdl_4_23;
#define FFP_SCALE_mdl_4_23_face_value 1000
#define FFP_SCALE_mdl_4_23_pre_close_price 1000
#define FFP_SCALE_mdl_4_23_delta_price_unit 1000
#define FFP_SCALE_mdl_4_23_high_limit_price 1000
#define FFP_SCALE_mdl_4_23_low_limit_price 1000
#define FFP_SCALE_mdl_4_23_xr_percentage 1000000
#define FFP_SCALE_mdl_4_23_xd_money 1000000

typedef struct __attribute__((packed)) ff_mdl_4_24 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    int64_t biz_index;
    int32_t channel;
    char security_id[8];
    uint32_t tick_time; /* HHMMSSsss */
    char type[8];
    int64_t buy_order_no;
    int64_t sell_order_no;
    int32_t price; /* scale 1000; the lowest integer is no value */
    int64_t qty;
    int64_t trade_money; /* scale 1000; the lowest integer is no value */
    char tick_bs_flag[8];
} ff_mdl_4_24;
#define FFP_SCALE_mdl_4_24_price 1000
#define FFP_SCALE_mdl_4_24_trade_money 1000

typedef struct __attribute__((packed)) ff_mdl_5_2 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char security_id[8];
    char security_name[64];
    int32_t pre_clo_price; /* scale 1000; the lowest integer is no value */
    int32_t open_price; /* scale 1000; the lowest integer is no value */
    int64_t turnover; /* scale 1000; the lowest integer is no value */
    int32_t high_price; /* scale 1000; the lowest integer is no value */
    int32_t low_price; /* scale 1000; the lowest integer is no value */
    int32_t last_price; /* scale 1000; the lowest integer is no value */
    uint64_t volume;
    uint32_t turn_num;
    int32_t pe1; /* scale 1000; the lowest integer is no value */
    int32_t pe2; /* scale 1000; the lowest integer is no value */
    int32_t dif_price1; /* scale 1000; the lowest integer is no value */
    int32_t dif_price2; /* scale 1000; the lowest integer is no value */
    uint64_t bid_volume1;
    int32_t bid_price1; /* scale 1000; the lowest integer is no value */
    uint64_t bid_volume2;
    int32_t bid_price2; /* scale 1000; the lowest integer is no value */
    uint64_t bid_volume3;
    int32_t bid_price3; /* scale 1000; the lowest integer is no value */
    uint64_t bid_volume4;
    int32_t bid_price4; /* scale 1000; the lowest integer is no value */
    uint64_t bid_volume5;
    int32_t bid_price5; /* scale 1000; the lowest integer is no value */
    uint64_t ask_volume1;
    int32_t ask_price1; /* scale 1000; the lowest integer is no value */
    uint64_t ask_volume2;
    int32_t ask_price2; /* scale 1000; the lowest integer is no value */
    uint64_t ask_volume3;
    int32_t ask_price3; /* scale 1000; the lowest integer is no value */
    uint64_t ask_volume4;
    int32_t ask_price4; /* scale 1000; the lowest integer is no value */
    uint64_t ask_volume5;
    int32_t ask_price5; /* scale 1000; the lowest integer is no value */
    uint32_t update_time; /* HHMMSSsss */
    uint32_t deletion_indicator;
} ff_mdl_5_2;
#define FFP_SCALE_mdl_5_2_pre_clo_price 1000
#define FFP_SCALE_mdl_5_2_open_price 1000
#define FFP_SCALE_mdl_5_2_turnover 1000
#define FFP_SCALE_mdl_5_2_high_price 1000
#define FFP_SCALE_mdl_5_2_low_price 1000
#define FFP_SCALE_mdl_5_2_last_price 1000
#define FFP_SCALE_mdl_5_2_pe1 1000
#define FFP_SCALE_mdl_5_2_pe2 1000
#define FFP_SCALE_mdl_5_2_dif_price1 1000
#define FFP_SCALE_mdl_5_2_dif_price2 1000
#define FFP_SCALE_mdl_5_2_bid_price1 1000
#define FFP_SCALE_mdl_5_2_bid_price2 1000
#define FFP_SCALE_mdl_5_2_bid_price3 1000
#define FFP_SCALE_mdl_5_2_bid_price4 1000
#define FFP_SCALE_mdl_5_2_bid_price5 1000
#define FFP_SCALE_mdl_5_2_ask_price1 1000
#define FFP_SCALE_mdl_5_2_ask_price2 1000
#define FFP_SCALE_mdl_5_2_ask_price3 1000
#define FFP_SCALE_mdl_5_2_ask_price4 1000
#define FFP_SCALE_mdl_5_2_ask_price5 1000

typedef struct __attribute__((packed)) ff_mdl_5_5 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char security_id[8];
    char instrument_id[64];
    uint32_t update_time; /* HHMMSSsss */
    char trading_phase_code[8];
    int64_t pre_clo_price; /* scale 10000; the lowest integer is no value */
    int64_t turn_num;
    int64_t volume;
    int64_t turnover; /* scale 10000; the lowest integer is no value */
    int64_t last_price; /* scale 10000; the lowest integer is no value */
    int64_t open_price; /* scale 10000; the lowest integer is no value */
    int64_t high_price; /* scale 10000; the lowest integer is no value */
    int64_t low_price; /* scale 10000; the lowest integer is no value */
    int64_t dif_price1; /* scale 10000; the lowest integer is no value */
    int64_t dif_price2; /* scale 10000; the lowest integer is no value */
    int64_t total_offer_qty;
    int64_t weighted_avg_offer_px; /* scale 1000000; the lowest integer is no value */
    int64_t total_bid_qty;
    int64_t weighted_avg_bid_px; /* scale 1000000; the lowest integer is no value */
    int64_t high_limit_price; /* scale 10000; the lowest integer is no value */
    int64_t low_limit_price; /* scale 10000; the lowest integer is no value */
    int64_t open_int;
    uint64_t bid_volume1;
    int32_t bid_price1; /* scale 10000; the lowest integer is no value */
    uint64_t bid_volume2;
    int32_t bid_price2; /* scale 10000; the lowest integer is no value */
    uint64_t bid_volume3;
    int32_t bid_price3; /* scale 10000; the lowest integer is no value */
    uint64_t bid_volume4;
    int32_t bid_price4; /* scale 10000; the lowest integer is no value */
    uint64_t bid_volume5;
    int32_t bid_price5; /* scale 10000; the lowest integer is no value */
    uint64_t ask_volume1;
    int32_t ask_price1; /* scale 10000; the lowest integer is no value */
    uint64_t ask_volume2;
    int32_t ask_price2; /* scale 10000; the lowest integer is no value */
    uint64_t ask_volume3;
    int32_t ask_price3; /* scale 10000; the lowest integer is no value */
    uint64_t ask_volume4;
    int32_t ask_price4; /* scale 10000; the lowest integer is no value */
    uint64_t ask_volume5;
    int32_t ask_price5; /* scale 10000; the lowest integer is no value */
    int32_t prev_clearing_price; /* scale 10000; the lowest integer is no value */
    int32_t clearing_price; /* scale 10000; the lowest integer is no value */
    int32_t close_px; /* scale 10000; the lowest integer is no value */
    int32_t refer_price; /* scale 10000; the lowest integer is no value */
} ff_mdl_5_5;
#define FFP_SCALE_mdl_5_5_pre_clo_price 10000
#define FFP_SCALE_mdl_5_5_turnover 10000
#define FFP_SCALE_mdl_5_5_last_price 10000
#define FFP_SCALE_mdl_5_5_open_price 10000
#define FFP_SCALE_mdl_5_5_high_price 10000
#define FFP_SCALE_mdl_5_5_low_price 10000
#define FFP_SCALE_mdl_5_5_dif_price1 10000
#define FFP_SCALE_mdl_5_5_dif_price2 10000
#define FFP_SCALE_mdl_5_5_weighted_avg_offer_px 1000000
#define FFP_SCALE_mdl_5_5_weighted_avg_bid_px 1000000
#define FFP_SCALE_mdl_5_5_high_limit_price 10000
#define FFP_SCALE_mdl_5_5_low_limit_price 10000
#define FFP_SCALE_mdl_5_5_bid_price1 10000
#define FFP_SCALE_mdl_5_5_bid_price2 10000
#define FFP_SCALE_mdl_5_5_bid_price3 10000
#define FFP_SCALE_mdl_5_5_bid_price4 10000
#define FFP_SCALE_mdl_5_5_bid_price5 10000
#define FFP_SCALE_mdl_5_5_ask_price1 10000
#define FFP_SCALE_mdl_5_5_ask_price2 10000
#define FFP_SCALE_mdl_5_5_ask_price3 10000
#define FFP_SCALE_mdl_5_5_ask_price4 10000
#define FFP_SCALE_mdl_5_5_ask_price5 10000
#define FFP_SCALE_mdl_5_5_prev_clearing_price 10000
#define FFP_SCALE_mdl_5_5_clearing_price 10000
#define FFP_SCALE_mdl_5_5_close_px 10000
#define FFP_SCALE_mdl_5_5_refer_price 10000

typedef struct ff_mdl_5_6_bid_levels {
    int64_t price; /* scale 10000; the lowest integer is no value */
    int64_t volume;
} ff_mdl_5_6_bid_levels;
#define FFP_SCALE_mdl_5_6_bid_levels_price 10000

typedef struct ff_mdl_5_6_ask_levels {
    int64_t price; /* scale 10000; the lowest integer is no value */
    int64_t volume;
} ff_mdl_5_6_ask_levels;
#define FFP_SCALE_mdl_5_6_ask_levels_price 10000

typedef struct __attribute__((packed)) ff_mdl_5_6 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    uint32_t update_time; /* HHMMSSsss */
    char security_name[64];
    char security_id[8];
    char md_stream_id[8];
    char trading_phase_code[8];
    int64_t pre_clo_price; /* scale 10000; the lowest integer is no value */
    int64_t turn_num;
    int64_t volume;
    int64_t turnover; /* scale 10000; the lowest integer is no value */
    uint32_t trade_type;
    int64_t last_price; /* scale 10000; the lowest integer is no value */
    int64_t open_price; /* scale 10000; the lowest integer is no value */
    int64_t close_price; /* scale 10000; the lowest integer is no value */
    int64_t high_price; /* scale 10000; the lowest integer is no value */
    int64_t low_price; /* scale 10000; the lowest integer is no value */
    int64_t dif_price1; /* scale 10000; the lowest integer is no value */
    int64_t dif_price2; /* scale 10000; the lowest integer is no value */
    int64_t w_avg_px; /* scale 100000; the lowest integer is no value */
    int64_t pre_w_avg_px; /* scale 100000; the lowest integer is no value */
    int64_t w_avg_px_chg_bp;
    int64_t auction_price; /* scale 10000; the lowest integer is no value */
    int64_t auction_volume;
    int64_t auction_value; /* scale 10000; the lowest integer is no value */
    uint16_t bid_levels_count; /* how many are in use */
    ff_mdl_5_6_bid_levels bid_levels[10]; /* `bid_levels_count` are in use */
    uint16_t ask_levels_count; /* how many are in use */
    ff_mdl_5_6_ask_levels ask_levels[10]; /* `ask_levels_count` are in use */
    uint16_t sub_trd_phase_code_count; /* how many are in use */
    char sub_trd_phase_code[8][8]; /* `sub_trd_phase_code_count` are in use */
} ff_mdl_5_6;
#define FFP_SCALE_mdl_5_6_pre_clo_price 10000
#define FFP_SCALE_mdl_5_6_turnover 10000
#define FFP_SCALE_mdl_5_6_last_price 10000
#define FFP_SCALE_mdl_5_6_open_price 10000
#define FFP_SCALE_mdl_5_6_close_price 10000
#define FFP_SCALE_mdl_5_6_high_price 10000
#define FFP_SCALE_mdl_5_6_low_price 10000
#define FFP_SCALE_mdl_5_6_dif_price1 10000
#define FFP_SCALE_mdl_5_6_dif_price2 10000
#define FFP_SCALE_mdl_5_6_w_avg_px 100000
#define FFP_SCALE_mdl_5_6_pre_w_avg_px 100000
#define FFP_SCALE_mdl_5_6_auction_price 10000
#define FFP_SCALE_mdl_5_6_auction_value 10000

typedef struct __attribute__((packed)) ff_mdl_5_7 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    uint32_t channel_no;
    int64_t appl_seq_num;
    char md_stream_id[8];
    char security_id[8];
    char security_id_source[8];
    int64_t price; /* scale 10000; the lowest integer is no value */
    int64_t order_qty;
    int32_t side;
    uint32_t transact_time; /* HHMMSSsss */
    char quote_id[16];
    char member_id[16];
    char investor_type[16];
    char investor_id[16];
    char investor_name[192];
    char trader_code[16];
    uint32_t settl_period;
    uint32_t settl_type;
    char memo[256];
} ff_mdl_5_7;
#define FFP_SCALE_mdl_5_7_price 10000

typedef struct __attribute__((packed)) ff_mdl_5_8 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    uint32_t channel_no;
    int64_t appl_seq_num;
    char md_stream_id[8];
    int64_t bid_appl_seq_num;
    int64_t offer_appl_seq_num;
    char security_id[8];
    char security_id_source[8];
    int64_t last_px; /* scale 10000; the lowest integer is no value */
    int64_t last_qty;
    int32_t exec_type;
    uint32_t transact_time; /* HHMMSSsss */
    uint32_t settl_period;
    uint32_t settl_type;
} ff_mdl_5_8;
#define FFP_SCALE_mdl_5_8_last_px 10000

typedef struct __attribute__((packed)) ff_mdl_5_10 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char security_id[8];
    char md_stream_id[8];
    char trading_phase_code[8];
    uint32_t update_time; /* HHMMSSsss */
    int64_t volume;
    int64_t turnover; /* scale 10000; the lowest integer is no value */
    int32_t pre_clo_price; /* scale 1000; the lowest integer is no value */
    int32_t close_price; /* scale 1000; the lowest integer is no value */
    int64_t ask_volume1;
    int64_t bid_volume1;
    int64_t turn_num;
} ff_mdl_5_10;
#define FFP_SCALE_mdl_5_10_turnover 10000
#define FFP_SCALE_mdl_5_10_pre_clo_price 1000
#define FFP_SCALE_mdl_5_10_close_price 1000

typedef struct __attribute__((packed)) ff_mdl_5_11 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char index_id[8];
    char index_name[64];
    int64_t pre_close_index; /* scale 10000; the lowest integer is no value */
    int64_t open_index; /* scale 10000; the lowest integer is no value */
    int64_t turnover; /* scale 1000; the lowest integer is no value */
    int64_t high_index; /* scale 10000; the lowest integer is no value */
    int64_t low_index; /* scale 10000; the lowest integer is no value */
    int64_t last_index; /* scale 10000; the lowest integer is no value */
    int64_t trad_volume;
    uint32_t update_time; /* HHMMSSsss */
} ff_mdl_5_11;
#define FFP_SCALE_mdl_5_11_pre_close_index 10000
#define FFP_SCALE_mdl_5_11_open_index 10000
#define FFP_SCALE_mdl_5_11_turnover 1000
#define FFP_SCALE_mdl_5_11_high_index 10000
#define FFP_SCALE_mdl_5_11_low_index 10000
#define FFP_SCALE_mdl_5_11_last_index 10000

typedef struct __attribute__((packed)) ff_mdl_6_28_bid_price_level {
    int64_t volume;
    int64_t price; /* scale 1000000; the lowest integer is no value */
    uint32_t num_orders;
    uint16_t orders_count; /* how many are in use */
} ff_mdl_6_28_bid_price_level;
#define FFP_SCALE_mdl_6_28_bid_price_level_price 1000000

typedef struct __attribute__((packed)) ff_mdl_6_28_ask_price_level {
    int64_t volume;
    int64_t price; /* scale 1000000; the lowest integer is no value */
    uint32_t num_orders;
    uint16_t orders_count; /* how many are in use */
} ff_mdl_6_28_ask_price_level;
#define FFP_SCALE_mdl_6_28_ask_price_level_price 1000000

typedef struct __attribute__((packed)) ff_mdl_6_28 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    uint32_t update_time; /* HHMMSSsss */
    uint32_t channel_no;
    char md_stream_id[8];
    char security_id[8];
    char security_id_source[8];
    char trading_phase_code[8];
    int64_t pre_clo_price; /* scale 10000; the lowest integer is no value */
    int64_t turn_num;
    int64_t volume;
    int64_t turnover; /* scale 10000; the lowest integer is no value */
    int64_t last_price; /* scale 1000000; the lowest integer is no value */
    int64_t open_price; /* scale 1000000; the lowest integer is no value */
    int64_t high_price; /* scale 1000000; the lowest integer is no value */
    int64_t low_price; /* scale 1000000; the lowest integer is no value */
    int64_t dif_price1; /* scale 1000000; the lowest integer is no value */
    int64_t dif_price2; /* scale 1000000; the lowest integer is no value */
    int64_t pe1; /* scale 1000000; the lowest integer is no value */
    int64_t pe2; /* scale 1000000; the lowest integer is no value */
    int64_t pre_close_iopv; /* scale 1000000; the lowest integer is no value */
    int64_t iopv; /* scale 1000000; the lowest integer is no value */
    int64_t total_offer_qty;
    int64_t weighted_avg_offer_px; /* scale 1000000; the lowest integer is no value */
    int64_t total_bid_qty;
    int64_t weighted_avg_bid_px; /* scale 1000000; the lowest integer is no value */
    int64_t high_limit_price; /* scale 1000000; the lowest integer is no value */
    int64_t low_limit_price; /* scale 1000000; the lowest integer is no value */
    int64_t open_int;
    int64_t opt_premium_ratio; /* scale 1000000; the lowest integer is no value */
    uint16_t bid_price_level_count; /* how many are in use */
    ff_mdl_6_28_bid_price_level bid_price_level[10]; /* `bid_price_level_count` are in use */
    uint16_t bid_price_level_orders_count; /* how many are in use */
    int64_t bid_price_level_orders[64]; /* those of each of `bid_price_level` in turn; `bid_price_level_orders_count` are in use */
    uint16_t ask_price_level_count; /* how many are in use */
    ff_mdl_6_28_ask_price_level ask_price_level[10]; /* `ask_price_level_count` are in use */
    uint16_t ask_price_level_orders_count; /* how many are in use */
    int64_t ask_price_level_orders[64]; /* those of each of `ask_price_level` in turn; `ask_price_level_orders_count` are in use */
} ff_mdl_6_28;
#define FFP_SCALE_mdl_6_28_pre_clo_price 10000
#define FFP_SCALE_mdl_6_28_turnover 10000
#define FFP_SCALE_mdl_6_28_last_price 1000000
#define FFP_SCALE_mdl_6_28_open_price 1000000
#define FFP_SCALE_mdl_6_28_high_price 1000000
#define FFP_SCALE_mdl_6_28_low_price 1000000
#define FFP_SCALE_mdl_6_28_dif_price1 1000000
#define FFP_SCALE_mdl_6_28_dif_price2 1000000
#define FFP_SCALE_mdl_6_28_pe1 1000000
#define FFP_SCALE_mdl_6_28_pe2 1000000
#define FFP_SCALE_mdl_6_28_pre_close_iopv 1000000
#define FFP_SCALE_mdl_6_28_iopv 1000000
#define FFP_SCALE_mdl_6_28_weighted_avg_offer_px 1000000
#define FFP_SCALE_mdl_6_28_weighted_avg_bid_px 1000000
#define FFP_SCALE_mdl_6_28_high_limit_price 1000000
#define FFP_SCALE_mdl_6_28_low_limit_price 1000000
#define FFP_SCALE_mdl_6_28_opt_premium_ratio 1000000

typedef struct ff_mdl_6_29 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    uint32_t update_time; /* HHMMSSsss */
    uint32_t channel_no;
    char md_stream_id[8];
    char security_id[8];
    char security_id_source[8];
    char trading_phase_code[8];
    int64_t turn_num;
    int64_t volume;
    int64_t turnover; /* scale 10000; the lowest integer is no value */
    int64_t last_index; /* scale 1000000; the lowest integer is no value */
    int64_t pre_clo_index; /* scale 1000000; the lowest integer is no value */
    int64_t open_index; /* scale 1000000; the lowest integer is no value */
    int64_t high_index; /* scale 1000000; the lowest integer is no value */
    int64_t low_index; /* scale 1000000; the lowest integer is no value */
} ff_mdl_6_29;
#define FFP_SCALE_mdl_6_29_turnover 10000
#define FFP_SCALE_mdl_6_29_last_index 1000000
#define FFP_SCALE_mdl_6_29_pre_clo_index 1000000
#define FFP_SCALE_mdl_6_29_open_index 1000000
#define FFP_SCALE_mdl_6_29_high_index 1000000
#define FFP_SCALE_mdl_6_29_low_index 1000000

typedef struct __attribute__((packed)) ff_mdl_6_30 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    uint32_t update_time; /* HHMMSSsss */
    uint32_t channel_no;
    char md_stream_id[8];
    char security_id[8];
    char security_id_source[8];
    char trading_phase_code[8];
    int64_t pre_clo_price; /* scale 10000; the lowest integer is no value */
    int64_t turn_num;
    int64_t volume;
    int64_t turnover; /* scale 10000; the lowest integer is no value */
    uint32_t stock_num;
} ff_mdl_6_30;
#define FFP_SCALE_mdl_6_30_pre_clo_price 10000
#define FFP_SCALE_mdl_6_30_turnover 10000

typedef struct ff_mdl_6_31_bid_price_level {
    int64_t volume;
    int64_t price; /* scale 1000000; the lowest integer is no value */
} ff_mdl_6_31_bid_price_level;
#define FFP_SCALE_mdl_6_31_bid_price_level_price 1000000

typedef struct ff_mdl_6_31_ask_price_level {
    int64_t volume;
    int64_t price; /* scale 1000000; the lowest integer is no value */
} ff_mdl_6_31_ask_price_level;
#define FFP_SCALE_mdl_6_31_ask_price_level_price 1000000

typedef struct __attribute__((packed)) ff_mdl_6_31 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    uint32_t update_time; /* HHMMSSsss */
    uint32_t channel_no;
    char md_stream_id[8];
    char security_id[8];
    char security_id_source[8];
    char trading_phase_code[8];
    int64_t pre_clo_price; /* scale 10000; the lowest integer is no value */
    int64_t turn_num;
    int64_t volume;
    int64_t turnover; /* scale 10000; the lowest integer is no value */
    uint16_t bid_price_level_count; /* how many are in use */
    ff_mdl_6_31_bid_price_level bid_price_level[10]; /* `bid_price_level_count` are in use */
    uint16_t ask_price_level_count; /* how many are in use */
    ff_mdl_6_31_ask_price_level ask_price_level[10]; /* `ask_price_level_count` are in use */
} ff_mdl_6_31;
#define FFP_SCALE_mdl_6_31_pre_clo_price 10000
#define FFP_SCALE_mdl_6_31_turnover 10000

typedef struct __attribute__((packed)) ff_mdl_6_33 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    uint32_t channel_no;
    int64_t appl_seq_num;
    char md_stream_id[8];
    char security_id[8];
    char security_id_source[8];
    int64_t price; /* scale 10000; the lowest integer is no value */
    int64_t order_qty;
    int32_t side;
    uint32_t transact_time; /* HHMMSSsss */
    int32_t ord_type;
} ff_mdl_6_33;
#define FFP_SCALE_mdl_6_33_price 10000

typedef struct __attribute__((packed)) ff_mdl_6_36 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    uint32_t channel_no;
    int64_t appl_seq_num;
    char md_stream_id[8];
    int64_t bid_appl_seq_num;
    int64_t offer_appl_seq_num;
    char security_id[8];
    char security_id_source[8];
    int64_t last_px; /* scale 10000; the lowest integer is no value */
    int64_t last_qty;
    int32_t exec_type;
    uint32_t transact_time; /* HHMMSSsss */
} ff_mdl_6_36;
#define FFP_SCALE_mdl_6_36_last_px 10000

typedef struct __attribute__((packed)) ff_mdl_6_40 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    uint32_t data_time; /* HHMMSSsss */
    char market[8];
    char direction[8];
    int64_t init_quota;
    int64_t current_quota;
    int64_t used_quota;
    char status[8];
} ff_mdl_6_40;

typedef struct __attribute__((packed)) ff_mdl_6_42_bid_levels {
    int64_t price; /* scale 10000; the lowest integer is no value */
    int64_t order_qty;
    uint32_t num_orders;
} ff_mdl_6_42_bid_levels;
#define FFP_SCALE_mdl_6_42_bid_levels_price 10000

typedef struct __attribute__((packed)) ff_mdl_6_42_offer_levels {
    int64_t price; /* scale 10000; the lowest integer is no value */
    int64_t order_qty;
    uint32_t num_orders;
} ff_mdl_6_42_offer_levels;
#define FFP_SCALE_mdl_6_42_offer_levels_price 10000

typedef struct __attribute__((packed)) ff_mdl_6_42 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    uint32_t update_time; /* HHMMSSsss */
    uint32_t channel_no;
    char md_stream_id[8];
    char security_id[8];
    char security_id_source[8];
    char trading_phase_code[8];
    int64_t pre_clo_price; /* scale 10000; the lowest integer is no value */
    int64_t turn_num;
    int64_t volume;
    int64_t turnover; /* scale 10000; the lowest integer is no value */
    uint32_t trade_type;
    int64_t last_price; /* scale 10000; the lowest integer is no value */
    int64_t open_price; /* scale 10000; the lowest integer is no value */
    int64_t close_price; /* scale 10000; the lowest integer is no value */
    int64_t high_price; /* scale 10000; the lowest integer is no value */
    int64_t low_price; /* scale 10000; the lowest integer is no value */
    int64_t w_avg_px; /* scale 100000; the lowest integer is no value */
    int64_t dif_price1; /* scale 10000; the lowest integer is no value */
    int64_t dif_price2; /* scale 10000; the lowest integer is no value */
    int64_t total_bid_qty;
    int64_t alt_w_avg_bid_px; /* scale 10000; the lowest integer is no value */
    int64_t total_offer_qty;
    int64_t alt_w_avg_offer_px; /* scale 10000; the lowest integer is no value */
    int64_t pre_w_avg_px; /* scale 100000; the lowest integer is no value */
    int64_t w_avg_px_chg_bp;
    int64_t auction_price; /* scale 10000; the lowest integer is no value */
    int64_t auction_volume;
    int64_t auction_value; /* scale 10000; the lowest integer is no value */
    uint16_t bid_levels_count; /* how many are in use */
    ff_mdl_6_42_bid_levels bid_levels[10]; /* `bid_levels_count` are in use */
    uint16_t offer_levels_count; /* how many are in use */
    ff_mdl_6_42_offer_levels offer_levels[10]; /* `offer_levels_count` are in use */
    uint16_t sub_trd_phase_code_count; /* how many are in use */
    char sub_trd_phase_code[8][8]; /* `sub_trd_phase_code_count` are in use */
} ff_mdl_6_42;
#define FFP_SCALE_mdl_6_42_pre_clo_price 10000
#define FFP_SCALE_mdl_6_42_turnover 10000
#define FFP_SCALE_mdl_6_42_last_price 10000
#define FFP_SCALE_mdl_6_42_open_price 10000
#define FFP_SCALE_mdl_6_42_close_price 10000
#define FFP_SCALE_mdl_6_42_high_price 10000
#define FFP_SCALE_mdl_6_42_low_price 10000
#define FFP_SCALE_mdl_6_42_w_avg_px 100000
#define FFP_SCALE_mdl_6_42_dif_price1 10000
#define FFP_SCALE_mdl_6_42_dif_price2 10000
#define FFP_SCALE_mdl_6_42_alt_w_avg_bid_px 10000
#define FFP_SCALE_mdl_6_42_alt_w_avg_offer_px 10000
#define FFP_SCALE_mdl_6_42_pre_w_avg_px 100000
#define FFP_SCALE_mdl_6_42_auction_price 10000
#define FFP_SCALE_mdl_6_42_auction_value 10000

typedef struct __attribute__((packed)) ff_mdl_6_43 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    uint32_t channel_no;
    int64_t appl_seq_num;
    char md_stream_id[8];
    char security_id[8];
    char security_id_source[8];
    int64_t price; /* scale 10000; the lowest integer is no value */
    int64_t order_qty;
    int32_t side;
    uint32_t transact_time; /* HHMMSSsss */
    int32_t ord_type;
} ff_mdl_6_43;
#define FFP_SCALE_mdl_6_43_price 10000

typedef struct __attribute__((packed)) ff_mdl_6_44 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    uint32_t channel_no;
    int64_t appl_seq_num;
    char md_stream_id[8];
    int64_t bid_appl_seq_num;
    int64_t offer_appl_seq_num;
    char security_id[8];
    char security_id_source[8];
    int64_t last_px; /* scale 10000; the lowest integer is no value */
    int64_t last_qty;
    int32_t exec_type;
    uint32_t transact_time; /* HHMMSSsss */
} ff_mdl_6_44;
#define FFP_SCALE_mdl_6_44_last_px 10000

typedef struct __attribute__((packed)) ff_mdl_6_45 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    uint32_t channel_no;
    int64_t appl_seq_num;
    char md_stream_id[8];
    char security_id[8];
    char security_id_source[8];
    int64_t price; /* scale 10000; the lowest integer is no value */
    int64_t order_qty;
    int32_t side;
    uint32_t transact_time; /* HHMMSSsss */
    char quote_id[16];
    char member_id[16];
    char investor_type[16];
    char investor_id[16];
    char investor_name[192];
    char trader_code[16];
    uint32_t settl_period;
    uint32_t settl_type;
    char memo[256];
    char secondary_order_id[32];
    uint32_t bid_trans_type;
    uint32_t bid_exec_inst_type;
    int64_t low_limit_price; /* scale 10000; the lowest integer is no value */
    int64_t high_limit_price; /* scale 10000; the lowest integer is no value */
    int64_t min_qty;
    uint32_t trade_date; /* YYYYMMDD */
} ff_mdl_6_45;
#define FFP_SCALE_mdl_6_45_price 10000
#define FFP_SCALE_mdl_6_45_low_limit_price 10000
#define FFP_SCALE_mdl_6_45_high_limit_price 10000

typedef struct __attribute__((packed)) ff_mdl_6_46 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    uint32_t channel_no;
    int64_t appl_seq_num;
    char md_stream_id[8];
    int64_t bid_appl_seq_num;
    int64_t offer_appl_seq_num;
    char security_id[8];
    char security_id_source[8];
    int64_t last_px; /* scale 10000; the lowest integer is no value */
    int64_t last_qty;
    int32_t exec_type;
    uint32_t transact_time; /* HHMMSSsss */
    uint32_t settl_period;
    uint32_t settl_type;
    char secondary_order_id[32];
    uint32_t bid_exec_inst_type;
    int64_t margin_price; /* scale 10000; the lowest integer is no value */
} ff_mdl_6_46;
#define FFP_SCALE_mdl_6_46_last_px 10000
#define FFP_SCALE_mdl_6_46_margin_price 10000

typedef struct __attribute__((packed)) ff_mdl_6_47 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    uint32_t update_time; /* HHMMSSsss */
    char security_id[8];
    char side[8];
    int64_t price; /* scale 10000; the lowest integer is no value */
    int32_t no_orders;
    uint16_t orders_count; /* how many are in use */
    int64_t orders[64]; /* `orders_count` are in use */
} ff_mdl_6_47;
#define FFP_SCALE_mdl_6_47_price 10000

typedef struct __attribute__((packed)) ff_mdl_6_50 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    uint32_t data_time; /* HHMMSSsss */
    char security_id[8];
    uint32_t etf_buy_number;
    int64_t etf_buy_amount; /* scale 100; the lowest integer is no value */
    uint32_t etf_sell_number;
    int64_t etf_sell_amount; /* scale 100; the lowest integer is no value */
} ff_mdl_6_50;
#define FFP_SCALE_mdl_6_50_etf_buy_amount 100
#define FFP_SCALE_mdl_6_50_etf_sell_amount 100

typedef struct __attribute__((packed)) ff_mdl_6_51 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char security_id[8];
    char security_name[128];
    uint32_t update_time; /* HHMMSSsss */
    char underlying_security_id[16];
    uint32_t list_date; /* YYYYMMDD */
    uint32_t security_type;
    char currency[8];
    int64_t qty_unit; /* scale 100; the lowest integer is no value */
    char day_trading[8];
    int64_t prev_close_px; /* scale 10000; the lowest integer is no value */
    uint16_t security_status_count; /* how many are in use */
    uint32_t security_status[20]; /* `security_status_count` are in use */
    int64_t outstanding_share; /* scale 100; the lowest integer is no value */
    int64_t public_float_share_quantity; /* scale 100; the lowest integer is no value */
    int64_t par_value; /* scale 10000; the lowest integer is no value */
    char gage_flag[8];
    int32_t gage_ratio; /* scale 100; the lowest integer is no value */
    char crd_buy_underlying[8];
    char crd_sell_underlying[8];
    uint32_t price_check_mode;
    char pledge_flag[8];
    int32_t contract_multiplier; /* scale 10000; the lowest integer is no value */
    char qualification_flag[8];
    uint32_t qualification_class;
    char regular_share[16];
    char industry_classification[16];
    int64_t previous_year_profit_per_share; /* scale 10000; the lowest integer is no value */
    int64_t current_year_profit_per_share; /* scale 10000; the lowest integer is no value */
    uint32_t attribute;
    char no_profit[8];
    char weighted_voting_rights[8];
    char is_registration[8];
    char is_vie[8];
    int64_t nav; /* scale 10000; the lowest integer is no value */
    int32_t coupon_rate; /* scale 10000; the lowest integer is no value */
    int64_t issue_price; /* scale 10000; the lowest integer is no value */
    int64_t interest; /* scale 100000000; the lowest integer is no value */
    uint32_t interest_accrual_date; /* YYYYMMDD */
    uint32_t maturity_date; /* YYYYMMDD */
    char offering_flag[8];
    char swap_flag[8];
    char putback_flag[8];
    char putback_cancel_flag[8];
    char putback_resell_flag[8];
    uint32_t pricing_method;
    uint32_t expiration_days;
    char call_or_put[8];
    uint32_t list_type;
    uint32_t delivery_day; /* YYYYMMDD */
    char delivery_month[8];
    char delivery_type[8];
    uint32_t exercise_begin_date; /* YYYYMMDD */
    uint32_t exercise_end_date; /* YYYYMMDD */
    int64_t exercise_price; /* scale 10000; the lowest integer is no value */
    char exercise_type[8];
    uint32_t last_trade_day; /* YYYYMMDD */
    uint32_t adjust_times;
    int64_t contract_unit; /* scale 100; the lowest integer is no value */
    int64_t prev_clearing_price; /* scale 10000; the lowest integer is no value */
    int64_t contract_position; /* scale 10000; the lowest integer is no value */
} ff_mdl_6_51;
#define FFP_SCALE_mdl_6_51_qty_unit 100
#define FFP_SCALE_mdl_6_51_prev_close_px 10000
#define FFP_SCALE_mdl_6_51_outstanding_share 100
#define FFP_SCALE_mdl_6_51_public_float_share_quantity 100
#define FFP_SCALE_mdl_6_51_par_value 10000
#define FFP_SCALE_mdl_6_51_gage_ratio 100
#define FFP_SCALE_mdl_6_51_contract_multiplier 10000
#define FFP_SCALE_mdl_6_51_previous_year_profit_per_share 10000
#define FFP_SCALE_mdl_6_51_current_year_profit_per_share 10000
#define FFP_SCALE_mdl_6_51_nav 10000
#define FFP_SCALE_mdl_6_51_coupon_rate 10000
#define FFP_SCALE_mdl_6_51_issue_price 10000
#define FFP_SCALE_mdl_6_51_interest 100000000
#define FFP_SCALE_mdl_6_51_exercise_price 10000
#define FFP_SCALE_mdl_6_51_contract_unit 100
#define FFP_SCALE_mdl_6_51_prev_clearing_price 10000
#define FFP_SCALE_mdl_6_51_contract_position 10000

typedef struct __attribute__((packed)) ff_mdl_7_1 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char instru_id[32];
    int64_t last_price; /* scale 1000; the lowest integer is no value */
    int64_t pre_set_price; /* scale 1000; the lowest integer is no value */
    int64_t open_price; /* scale 1000; the lowest integer is no value */
    int64_t high_price; /* scale 1000; the lowest integer is no value */
    int64_t low_price; /* scale 1000; the lowest integer is no value */
    int64_t turnover; /* scale 1000; the lowest integer is no value */
    int64_t open_int; /* scale 1000; the lowest integer is no value */
    int64_t set_price; /* scale 1000; the lowest integer is no value */
    int64_t u_limit_price; /* scale 1000; the lowest integer is no value */
    int64_t l_limit_price; /* scale 1000; the lowest integer is no value */
    uint32_t trad_day; /* YYYYMMDD */
    int64_t pre_clo_price; /* scale 1000; the lowest integer is no value */
    int32_t volume;
    int64_t close_price; /* scale 1000; the lowest integer is no value */
    int64_t pre_delta; /* scale 1000; the lowest integer is no value */
    int64_t curr_delta; /* scale 1000; the lowest integer is no value */
    uint32_t update_time; /* HHMMSSsss */
    int64_t pre_open_int; /* scale 1000; the lowest integer is no value */
    int64_t bid_price1; /* scale 1000; the lowest integer is no value */
    int32_t bid_volume1;
    int64_t ask_price1; /* scale 1000; the lowest integer is no value */
    int32_t ask_volume1;
    int64_t bid_price2; /* scale 1000; the lowest integer is no value */
    int32_t bid_volume2;
    int64_t ask_price2; /* scale 1000; the lowest integer is no value */
    int32_t ask_volume2;
    int64_t bid_price3; /* scale 1000; the lowest integer is no value */
    int32_t bid_volume3;
    int64_t ask_price3; /* scale 1000; the lowest integer is no value */
    int32_t ask_volume3;
    int64_t bid_price4; /* scale 1000; the lowest integer is no value */
    int32_t bid_volume4;
    int64_t ask_price4; /* scale 1000; the lowest integer is no value */
    int32_t ask_volume4;
    int64_t bid_price5; /* scale 1000; the lowest integer is no value */
    int32_t bid_volume5;
    int64_t ask_price5; /* scale 1000; the lowest integer is no value */
    int32_t ask_volume5;
    int64_t average_price; /* scale 1000; the lowest integer is no value */
    uint32_t action_day; /* YYYYMMDD */
} ff_mdl_7_1;
#define FFP_SCALE_mdl_7_1_last_price 1000
#define FFP_SCALE_mdl_7_1_pre_set_price 1000
#define FFP_SCALE_mdl_7_1_open_price 1000
#define FFP_SCALE_mdl_7_1_high_price 1000
#define FFP_SCALE_mdl_7_1_low_price 1000
#define FFP_SCALE_mdl_7_1_turnover 1000
#define FFP_SCALE_mdl_7_1_open_int 1000
#define FFP_SCALE_mdl_7_1_set_price 1000
#define FFP_SCALE_mdl_7_1_u_limit_price 1000
#define FFP_SCALE_mdl_7_1_l_limit_price 1000
#define FFP_SCALE_mdl_7_1_pre_clo_price 1000
#define FFP_SCALE_mdl_7_1_close_price 1000
#define FFP_SCALE_mdl_7_1_pre_delta 1000
#define FFP_SCALE_mdl_7_1_curr_delta 1000
#define FFP_SCALE_mdl_7_1_pre_open_int 1000
#define FFP_SCALE_mdl_7_1_bid_price1 1000
#define FFP_SCALE_mdl_7_1_ask_price1 1000
#define FFP_SCALE_mdl_7_1_bid_price2 1000
#define FFP_SCALE_mdl_7_1_ask_price2 1000
#define FFP_SCALE_mdl_7_1_bid_price3 1000
#define FFP_SCALE_mdl_7_1_ask_price3 1000
#define FFP_SCALE_mdl_7_1_bid_price4 1000
#define FFP_SCALE_mdl_7_1_ask_price4 1000
#define FFP_SCALE_mdl_7_1_bid_price5 1000
#define FFP_SCALE_mdl_7_1_ask_price5 1000
#define FFP_SCALE_mdl_7_1_average_price 1000

typedef struct __attribute__((packed)) ff_mdl_7_6 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char instru_id[32];
    int64_t last_price; /* scale 1000; the lowest integer is no value */
    int64_t pre_set_price; /* scale 1000; the lowest integer is no value */
    int64_t open_price; /* scale 1000; the lowest integer is no value */
    int64_t high_price; /* scale 1000; the lowest integer is no value */
    int64_t low_price; /* scale 1000; the lowest integer is no value */
    int64_t turnover; /* scale 1000; the lowest integer is no value */
    int64_t open_int; /* scale 1000; the lowest integer is no value */
    int64_t set_price; /* scale 1000; the lowest integer is no value */
    int64_t u_limit_price; /* scale 1000; the lowest integer is no value */
    int64_t l_limit_price; /* scale 1000; the lowest integer is no value */
    uint32_t trad_day; /* YYYYMMDD */
    int64_t pre_clo_price; /* scale 1000; the lowest integer is no value */
    int32_t volume;
    int64_t close_price; /* scale 1000; the lowest integer is no value */
    int64_t pre_delta; /* scale 1000; the lowest integer is no value */
    int64_t curr_delta; /* scale 1000; the lowest integer is no value */
    uint32_t update_time; /* HHMMSSsss */
    int64_t pre_open_int; /* scale 1000; the lowest integer is no value */
    int64_t bid_price1; /* scale 1000; the lowest integer is no value */
    int32_t bid_volume1;
    int64_t ask_price1; /* scale 1000; the lowest integer is no value */
    int32_t ask_volume1;
    int64_t bid_price2; /* scale 1000; the lowest integer is no value */
    int32_t bid_volume2;
    int64_t ask_price2; /* scale 1000; the lowest integer is no value */
    int32_t ask_volume2;
    int64_t bid_price3; /* scale 1000; the lowest integer is no value */
    int32_t bid_volume3;
    int64_t ask_price3; /* scale 1000; the lowest integer is no value */
    int32_t ask_volume3;
    int64_t bid_price4; /* scale 1000; the lowest integer is no value */
    int32_t bid_volume4;
    int64_t ask_price4; /* scale 1000; the lowest integer is no value */
    int32_t ask_volume4;
    int64_t bid_price5; /* scale 1000; the lowest integer is no value */
    int32_t bid_volume5;
    int64_t ask_price5; /* scale 1000; the lowest integer is no value */
    int32_t ask_volume5;
    int64_t average_price; /* scale 1000; the lowest integer is no value */
    uint32_t action_day; /* YYYYMMDD */
} ff_mdl_7_6;
#define FFP_SCALE_mdl_7_6_last_price 1000
#define FFP_SCALE_mdl_7_6_pre_set_price 1000
#define FFP_SCALE_mdl_7_6_open_price 1000
#define FFP_SCALE_mdl_7_6_high_price 1000
#define FFP_SCALE_mdl_7_6_low_price 1000
#define FFP_SCALE_mdl_7_6_turnover 1000
#define FFP_SCALE_mdl_7_6_open_int 1000
#define FFP_SCALE_mdl_7_6_set_price 1000
#define FFP_SCALE_mdl_7_6_u_limit_price 1000
#define FFP_SCALE_mdl_7_6_l_limit_price 1000
#define FFP_SCALE_mdl_7_6_pre_clo_price 1000
#define FFP_SCALE_mdl_7_6_close_price 1000
#define FFP_SCALE_mdl_7_6_pre_delta 1000
#define FFP_SCALE_mdl_7_6_curr_delta 1000
#define FFP_SCALE_mdl_7_6_pre_open_int 1000
#define FFP_SCALE_mdl_7_6_bid_price1 1000
#define FFP_SCALE_mdl_7_6_ask_price1 1000
#define FFP_SCALE_mdl_7_6_bid_price2 1000
#define FFP_SCALE_mdl_7_6_ask_price2 1000
#define FFP_SCALE_mdl_7_6_bid_price3 1000
#define FFP_SCALE_mdl_7_6_ask_price3 1000
#define FFP_SCALE_mdl_7_6_bid_price4 1000
#define FFP_SCALE_mdl_7_6_ask_price4 1000
#define FFP_SCALE_mdl_7_6_bid_price5 1000
#define FFP_SCALE_mdl_7_6_ask_price5 1000
#define FFP_SCALE_mdl_7_6_average_price 1000

typedef struct __attribute__((packed)) ff_mdl_8_1 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char instru_id[32];
    int64_t last_price; /* scale 1000; the lowest integer is no value */
    int64_t pre_set_price; /* scale 1000; the lowest integer is no value */
    int64_t open_price; /* scale 1000; the lowest integer is no value */
    int64_t high_price; /* scale 1000; the lowest integer is no value */
    int64_t low_price; /* scale 1000; the lowest integer is no value */
    int64_t turnover; /* scale 1000; the lowest integer is no value */
    int64_t open_int; /* scale 1000; the lowest integer is no value */
    int64_t set_price; /* scale 1000; the lowest integer is no value */
    int64_t u_limit_price; /* scale 1000; the lowest integer is no value */
    int64_t l_limit_price; /* scale 1000; the lowest integer is no value */
    uint32_t trad_day; /* YYYYMMDD */
    int64_t pre_clo_price; /* scale 1000; the lowest integer is no value */
    int32_t volume;
    int64_t close_price; /* scale 1000; the lowest integer is no value */
    int64_t pre_delta; /* scale 1000; the lowest integer is no value */
    int64_t curr_delta; /* scale 1000; the lowest integer is no value */
    uint32_t update_time; /* HHMMSSsss */
    int64_t pre_open_int; /* scale 1000; the lowest integer is no value */
    int64_t bid_price1; /* scale 1000; the lowest integer is no value */
    int32_t bid_volume1;
    int64_t ask_price1; /* scale 1000; the lowest integer is no value */
    int32_t ask_volume1;
    int64_t bid_price2; /* scale 1000; the lowest integer is no value */
    int32_t bid_volume2;
    int64_t ask_price2; /* scale 1000; the lowest integer is no value */
    int32_t ask_volume2;
    int64_t bid_price3; /* scale 1000; the lowest integer is no value */
    int32_t bid_volume3;
    int64_t ask_price3; /* scale 1000; the lowest integer is no value */
    int32_t ask_volume3;
    int64_t bid_price4; /* scale 1000; the lowest integer is no value */
    int32_t bid_volume4;
    int64_t ask_price4; /* scale 1000; the lowest integer is no value */
    int32_t ask_volume4;
    int64_t bid_price5; /* scale 1000; the lowest integer is no value */
    int32_t bid_volume5;
    int64_t ask_price5; /* scale 1000; the lowest integer is no value */
    int32_t ask_volume5;
    int64_t average_price; /* scale 1000; the lowest integer is no value */
    uint32_t action_day; /* YYYYMMDD */
} ff_mdl_8_1;
#define FFP_SCALE_mdl_8_1_last_price 1000
#define FFP_SCALE_mdl_8_1_pre_set_price 1000
#define FFP_SCALE_mdl_8_1_open_price 1000
#define FFP_SCALE_mdl_8_1_high_price 1000
#define FFP_SCALE_mdl_8_1_low_price 1000
#define FFP_SCALE_mdl_8_1_turnover 1000
#define FFP_SCALE_mdl_8_1_open_int 1000
#define FFP_SCALE_mdl_8_1_set_price 1000
#define FFP_SCALE_mdl_8_1_u_limit_price 1000
#define FFP_SCALE_mdl_8_1_l_limit_price 1000
#define FFP_SCALE_mdl_8_1_pre_clo_price 1000
#define FFP_SCALE_mdl_8_1_close_price 1000
#define FFP_SCALE_mdl_8_1_pre_delta 1000
#define FFP_SCALE_mdl_8_1_curr_delta 1000
#define FFP_SCALE_mdl_8_1_pre_open_int 1000
#define FFP_SCALE_mdl_8_1_bid_price1 1000
#define FFP_SCALE_mdl_8_1_ask_price1 1000
#define FFP_SCALE_mdl_8_1_bid_price2 1000
#define FFP_SCALE_mdl_8_1_ask_price2 1000
#define FFP_SCALE_mdl_8_1_bid_price3 1000
#define FFP_SCALE_mdl_8_1_ask_price3 1000
#define FFP_SCALE_mdl_8_1_bid_price4 1000
#define FFP_SCALE_mdl_8_1_ask_price4 1000
#define FFP_SCALE_mdl_8_1_bid_price5 1000
#define FFP_SCALE_mdl_8_1_ask_price5 1000
#define FFP_SCALE_mdl_8_1_average_price 1000

typedef struct __attribute__((packed)) ff_mdl_8_6 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char instru_id[32];
    int64_t last_price; /* scale 1000; the lowest integer is no value */
    int64_t pre_set_price; /* scale 1000; the lowest integer is no value */
    int64_t open_price; /* scale 1000; the lowest integer is no value */
    int64_t high_price; /* scale 1000; the lowest integer is no value */
    int64_t low_price; /* scale 1000; the lowest integer is no value */
    int64_t turnover; /* scale 1000; the lowest integer is no value */
    int64_t open_int; /* scale 1000; the lowest integer is no value */
    int64_t set_price; /* scale 1000; the lowest integer is no value */
    int64_t u_limit_price; /* scale 1000; the lowest integer is no value */
    int64_t l_limit_price; /* scale 1000; the lowest integer is no value */
    uint32_t trad_day; /* YYYYMMDD */
    int64_t pre_clo_price; /* scale 1000; the lowest integer is no value */
    int32_t volume;
    int64_t close_price; /* scale 1000; the lowest integer is no value */
    int64_t pre_delta; /* scale 1000; the lowest integer is no value */
    int64_t curr_delta; /* scale 1000; the lowest integer is no value */
    uint32_t update_time; /* HHMMSSsss */
    int64_t pre_open_int; /* scale 1000; the lowest integer is no value */
    int64_t bid_price1; /* scale 1000; the lowest integer is no value */
    int32_t bid_volume1;
    int64_t ask_price1; /* scale 1000; the lowest integer is no value */
    int32_t ask_volume1;
    int64_t bid_price2; /* scale 1000; the lowest integer is no value */
    int32_t bid_volume2;
    int64_t ask_price2; /* scale 1000; the lowest integer is no value */
    int32_t ask_volume2;
    int64_t bid_price3; /* scale 1000; the lowest integer is no value */
    int32_t bid_volume3;
    int64_t ask_price3; /* scale 1000; the lowest integer is no value */
    int32_t ask_volume3;
    int64_t bid_price4; /* scale 1000; the lowest integer is no value */
    int32_t bid_volume4;
    int64_t ask_price4; /* scale 1000; the lowest integer is no value */
    int32_t ask_volume4;
    int64_t bid_price5; /* scale 1000; the lowest integer is no value */
    int32_t bid_volume5;
    int64_t ask_price5; /* scale 1000; the lowest integer is no value */
    int32_t ask_volume5;
    int64_t average_price; /* scale 1000; the lowest integer is no value */
    uint32_t action_day; /* YYYYMMDD */
} ff_mdl_8_6;
#define FFP_SCALE_mdl_8_6_last_price 1000
#define FFP_SCALE_mdl_8_6_pre_set_price 1000
#define FFP_SCALE_mdl_8_6_open_price 1000
#define FFP_SCALE_mdl_8_6_high_price 1000
#define FFP_SCALE_mdl_8_6_low_price 1000
#define FFP_SCALE_mdl_8_6_turnover 1000
#define FFP_SCALE_mdl_8_6_open_int 1000
#define FFP_SCALE_mdl_8_6_set_price 1000
#define FFP_SCALE_mdl_8_6_u_limit_price 1000
#define FFP_SCALE_mdl_8_6_l_limit_price 1000
#define FFP_SCALE_mdl_8_6_pre_clo_price 1000
#define FFP_SCALE_mdl_8_6_close_price 1000
#define FFP_SCALE_mdl_8_6_pre_delta 1000
#define FFP_SCALE_mdl_8_6_curr_delta 1000
#define FFP_SCALE_mdl_8_6_pre_open_int 1000
#define FFP_SCALE_mdl_8_6_bid_price1 1000
#define FFP_SCALE_mdl_8_6_ask_price1 1000
#define FFP_SCALE_mdl_8_6_bid_price2 1000
#define FFP_SCALE_mdl_8_6_ask_price2 1000
#define FFP_SCALE_mdl_8_6_bid_price3 1000
#define FFP_SCALE_mdl_8_6_ask_price3 1000
#define FFP_SCALE_mdl_8_6_bid_price4 1000
#define FFP_SCALE_mdl_8_6_ask_price4 1000
#define FFP_SCALE_mdl_8_6_bid_price5 1000
#define FFP_SCALE_mdl_8_6_ask_price5 1000
#define FFP_SCALE_mdl_8_6_average_price 1000

typedef struct __attribute__((packed)) ff_mdl_9_1 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char instru_id[32];
    int64_t last_price; /* scale 1000; the lowest integer is no value */
    int64_t pre_set_price; /* scale 1000; the lowest integer is no value */
    int64_t open_price; /* scale 1000; the lowest integer is no value */
    int64_t high_price; /* scale 1000; the lowest integer is no value */
    int64_t low_price; /* scale 1000; the lowest integer is no value */
    int64_t turnover; /* scale 1000; the lowest integer is no value */
    int64_t open_int; /* scale 1000; the lowest integer is no value */
    int64_t set_price; /* scale 1000; the lowest integer is no value */
    int64_t u_limit_price; /* scale 1000; the lowest integer is no value */
    int64_t l_limit_price; /* scale 1000; the lowest integer is no value */
    uint32_t trad_day; /* YYYYMMDD */
    int64_t pre_clo_price; /* scale 1000; the lowest integer is no value */
    int32_t volume;
    int64_t close_price; /* scale 1000; the lowest integer is no value */
    int64_t pre_delta; /* scale 1000; the lowest integer is no value */
    int64_t curr_delta; /* scale 1000; the lowest integer is no value */
    uint32_t update_time; /* HHMMSSsss */
    int64_t pre_open_int; /* scale 1000; the lowest integer is no value */
    int64_t bid_price1; /* scale 1000; the lowest integer is no value */
    int32_t bid_volume1;
    int64_t ask_price1; /* scale 1000; the lowest integer is no value */
    int32_t ask_volume1;
    int64_t bid_price2; /* scale 1000; the lowest integer is no value */
    int32_t bid_volume2;
    int64_t ask_price2; /* scale 1000; the lowest integer is no value */
    int32_t ask_volume2;
    int64_t bid_price3; /* scale 1000; the lowest integer is no value */
    int32_t bid_volume3;
    int64_t ask_price3; /* scale 1000; the lowest integer is no value */
    int32_t ask_volume3;
    int64_t bid_price4; /* scale 1000; the lowest integer is no value */
    int32_t bid_volume4;
    int64_t ask_price4; /* scale 1000; the lowest integer is no value */
    int32_t ask_volume4;
    int64_t bid_price5; /* scale 1000; the lowest integer is no value */
    int32_t bid_volume5;
    int64_t ask_price5; /* scale 1000; the lowest integer is no value */
    int32_t ask_volume5;
    int64_t average_price; /* scale 1000; the lowest integer is no value */
    uint32_t action_day; /* YYYYMMDD */
} ff_mdl_9_1;
#define FFP_SCALE_mdl_9_1_last_price 1000
#define FFP_SCALE_mdl_9_1_pre_set_price 1000
#define FFP_SCALE_mdl_9_1_open_price 1000
#define FFP_SCALE_mdl_9_1_high_price 1000
#define FFP_SCALE_mdl_9_1_low_price 1000
#define FFP_SCALE_mdl_9_1_turnover 1000
#define FFP_SCALE_mdl_9_1_open_int 1000
#define FFP_SCALE_mdl_9_1_set_price 1000
#define FFP_SCALE_mdl_9_1_u_limit_price 1000
#define FFP_SCALE_mdl_9_1_l_limit_price 1000
#define FFP_SCALE_mdl_9_1_pre_clo_price 1000
#define FFP_SCALE_mdl_9_1_close_price 1000
#define FFP_SCALE_mdl_9_1_pre_delta 1000
#define FFP_SCALE_mdl_9_1_curr_delta 1000
#define FFP_SCALE_mdl_9_1_pre_open_int 1000
#define FFP_SCALE_mdl_9_1_bid_price1 1000
#define FFP_SCALE_mdl_9_1_ask_price1 1000
#define FFP_SCALE_mdl_9_1_bid_price2 1000
#define FFP_SCALE_mdl_9_1_ask_price2 1000
#define FFP_SCALE_mdl_9_1_bid_price3 1000
#define FFP_SCALE_mdl_9_1_ask_price3 1000
#define FFP_SCALE_mdl_9_1_bid_price4 1000
#define FFP_SCALE_mdl_9_1_ask_price4 1000
#define FFP_SCALE_mdl_9_1_bid_price5 1000
#define FFP_SCALE_mdl_9_1_ask_price5 1000
#define FFP_SCALE_mdl_9_1_average_price 1000

typedef struct __attribute__((packed)) ff_mdl_9_6 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char instru_id[32];
    int64_t last_price; /* scale 1000; the lowest integer is no value */
    int64_t pre_set_price; /* scale 1000; the lowest integer is no value */
    int64_t open_price; /* scale 1000; the lowest integer is no value */
    int64_t high_price; /* scale 1000; the lowest integer is no value */
    int64_t low_price; /* scale 1000; the lowest integer is no value */
    int64_t turnover; /* scale 1000; the lowest integer is no value */
    int64_t open_int; /* scale 1000; the lowest integer is no value */
    int64_t set_price; /* scale 1000; the lowest integer is no value */
    int64_t u_limit_price; /* scale 1000; the lowest integer is no value */
    int64_t l_limit_price; /* scale 1000; the lowest integer is no value */
    uint32_t trad_day; /* YYYYMMDD */
    int64_t pre_clo_price; /* scale 1000; the lowest integer is no value */
    int32_t volume;
    int64_t close_price; /* scale 1000; the lowest integer is no value */
    int64_t pre_delta; /* scale 1000; the lowest integer is no value */
    int64_t curr_delta; /* scale 1000; the lowest integer is no value */
    uint32_t update_time; /* HHMMSSsss */
    int64_t pre_open_int; /* scale 1000; the lowest integer is no value */
    int64_t bid_price1; /* scale 1000; the lowest integer is no value */
    int32_t bid_volume1;
    int64_t ask_price1; /* scale 1000; the lowest integer is no value */
    int32_t ask_volume1;
    int64_t bid_price2; /* scale 1000; the lowest integer is no value */
    int32_t bid_volume2;
    int64_t ask_price2; /* scale 1000; the lowest integer is no value */
    int32_t ask_volume2;
    int64_t bid_price3; /* scale 1000; the lowest integer is no value */
    int32_t bid_volume3;
    int64_t ask_price3; /* scale 1000; the lowest integer is no value */
    int32_t ask_volume3;
    int64_t bid_price4; /* scale 1000; the lowest integer is no value */
    int32_t bid_volume4;
    int64_t ask_price4; /* scale 1000; the lowest integer is no value */
    int32_t ask_volume4;
    int64_t bid_price5; /* scale 1000; the lowest integer is no value */
    int32_t bid_volume5;
    int64_t ask_price5; /* scale 1000; the lowest integer is no value */
    int32_t ask_volume5;
    int64_t average_price; /* scale 1000; the lowest integer is no value */
    uint32_t action_day; /* YYYYMMDD */
} ff_mdl_9_6;
#define FFP_SCALE_mdl_9_6_last_price 1000
#define FFP_SCALE_mdl_9_6_pre_set_price 1000
#define FFP_SCALE_mdl_9_6_open_price 1000
#define FFP_SCALE_mdl_9_6_high_price 1000
#define FFP_SCALE_mdl_9_6_low_price 1000
#define FFP_SCALE_mdl_9_6_turnover 1000
#define FFP_SCALE_mdl_9_6_open_int 1000
#define FFP_SCALE_mdl_9_6_set_price 1000
#define FFP_SCALE_mdl_9_6_u_limit_price 1000
#define FFP_SCALE_mdl_9_6_l_limit_price 1000
#define FFP_SCALE_mdl_9_6_pre_clo_price 1000
#define FFP_SCALE_mdl_9_6_close_price 1000
#define FFP_SCALE_mdl_9_6_pre_delta 1000
#define FFP_SCALE_mdl_9_6_curr_delta 1000
#define FFP_SCALE_mdl_9_6_pre_open_int 1000
#define FFP_SCALE_mdl_9_6_bid_price1 1000
#define FFP_SCALE_mdl_9_6_ask_price1 1000
#define FFP_SCALE_mdl_9_6_bid_price2 1000
#define FFP_SCALE_mdl_9_6_ask_price2 1000
#define FFP_SCALE_mdl_9_6_bid_price3 1000
#define FFP_SCALE_mdl_9_6_ask_price3 1000
#define FFP_SCALE_mdl_9_6_bid_price4 1000
#define FFP_SCALE_mdl_9_6_ask_price4 1000
#define FFP_SCALE_mdl_9_6_bid_price5 1000
#define FFP_SCALE_mdl_9_6_ask_price5 1000
#define FFP_SCALE_mdl_9_6_average_price 1000

typedef struct __attribute__((packed)) ff_mdl_10_1 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char instru_id[32];
    int64_t last_price; /* scale 1000; the lowest integer is no value */
    int64_t pre_set_price; /* scale 1000; the lowest integer is no value */
    int64_t open_price; /* scale 1000; the lowest integer is no value */
    int64_t high_price; /* scale 1000; the lowest integer is no value */
    int64_t low_price; /* scale 1000; the lowest integer is no value */
    int64_t turnover; /* scale 1000; the lowest integer is no value */
    int64_t open_int; /* scale 1000; the lowest integer is no value */
    int64_t set_price; /* scale 1000; the lowest integer is no value */
    int64_t u_limit_price; /* scale 1000; the lowest integer is no value */
    int64_t l_limit_price; /* scale 1000; the lowest integer is no value */
    uint32_t trad_day; /* YYYYMMDD */
    int64_t pre_clo_price; /* scale 1000; the lowest integer is no value */
    int32_t volume;
    int64_t close_price; /* scale 1000; the lowest integer is no value */
    int64_t pre_delta; /* scale 1000; the lowest integer is no value */
    int64_t curr_delta; /* scale 1000; the lowest integer is no value */
    uint32_t update_time; /* HHMMSSsss */
    int64_t pre_open_int; /* scale 1000; the lowest integer is no value */
    int64_t bid_price1; /* scale 1000; the lowest integer is no value */
    int32_t bid_volume1;
    int64_t ask_price1; /* scale 1000; the lowest integer is no value */
    int32_t ask_volume1;
    int64_t bid_price2; /* scale 1000; the lowest integer is no value */
    int32_t bid_volume2;
    int64_t ask_price2; /* scale 1000; the lowest integer is no value */
    int32_t ask_volume2;
    int64_t bid_price3; /* scale 1000; the lowest integer is no value */
    int32_t bid_volume3;
    int64_t ask_price3; /* scale 1000; the lowest integer is no value */
    int32_t ask_volume3;
    int64_t bid_price4; /* scale 1000; the lowest integer is no value */
    int32_t bid_volume4;
    int64_t ask_price4; /* scale 1000; the lowest integer is no value */
    int32_t ask_volume4;
    int64_t bid_price5; /* scale 1000; the lowest integer is no value */
    int32_t bid_volume5;
    int64_t ask_price5; /* scale 1000; the lowest integer is no value */
    int32_t ask_volume5;
    int64_t average_price; /* scale 1000; the lowest integer is no value */
    uint32_t action_day; /* YYYYMMDD */
} ff_mdl_10_1;
#define FFP_SCALE_mdl_10_1_last_price 1000
#define FFP_SCALE_mdl_10_1_pre_set_price 1000
#define FFP_SCALE_mdl_10_1_open_price 1000
#define FFP_SCALE_mdl_10_1_high_price 1000
#define FFP_SCALE_mdl_10_1_low_price 1000
#define FFP_SCALE_mdl_10_1_turnover 1000
#define FFP_SCALE_mdl_10_1_open_int 1000
#define FFP_SCALE_mdl_10_1_set_price 1000
#define FFP_SCALE_mdl_10_1_u_limit_price 1000
#define FFP_SCALE_mdl_10_1_l_limit_price 1000
#define FFP_SCALE_mdl_10_1_pre_clo_price 1000
#define FFP_SCALE_mdl_10_1_close_price 1000
#define FFP_SCALE_mdl_10_1_pre_delta 1000
#define FFP_SCALE_mdl_10_1_curr_delta 1000
#define FFP_SCALE_mdl_10_1_pre_open_int 1000
#define FFP_SCALE_mdl_10_1_bid_price1 1000
#define FFP_SCALE_mdl_10_1_ask_price1 1000
#define FFP_SCALE_mdl_10_1_bid_price2 1000
#define FFP_SCALE_mdl_10_1_ask_price2 1000
#define FFP_SCALE_mdl_10_1_bid_price3 1000
#define FFP_SCALE_mdl_10_1_ask_price3 1000
#define FFP_SCALE_mdl_10_1_bid_price4 1000
#define FFP_SCALE_mdl_10_1_ask_price4 1000
#define FFP_SCALE_mdl_10_1_bid_price5 1000
#define FFP_SCALE_mdl_10_1_ask_price5 1000
#define FFP_SCALE_mdl_10_1_average_price 1000

typedef struct __attribute__((packed)) ff_mdl_10_6 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char instru_id[32];
    int64_t last_price; /* scale 1000; the lowest integer is no value */
    int64_t pre_set_price; /* scale 1000; the lowest integer is no value */
    int64_t open_price; /* scale 1000; the lowest integer is no value */
    int64_t high_price; /* scale 1000; the lowest integer is no value */
    int64_t low_price; /* scale 1000; the lowest integer is no value */
    int64_t turnover; /* scale 1000; the lowest integer is no value */
    int64_t open_int; /* scale 1000; the lowest integer is no value */
    int64_t set_price; /* scale 1000; the lowest integer is no value */
    int64_t u_limit_price; /* scale 1000; the lowest integer is no value */
    int64_t l_limit_price; /* scale 1000; the lowest integer is no value */
    uint32_t trad_day; /* YYYYMMDD */
    int64_t pre_clo_price; /* scale 1000; the lowest integer is no value */
    int32_t volume;
    int64_t close_price; /* scale 1000; the lowest integer is no value */
    int64_t pre_delta; /* scale 1000; the lowest integer is no value */
    int64_t curr_delta; /* scale 1000; the lowest integer is no value */
    uint32_t update_time; /* HHMMSSsss */
    int64_t pre_open_int; /* scale 1000; the lowest integer is no value */
    int64_t bid_price1; /* scale 1000; the lowest integer is no value */
    int32_t bid_volume1;
    int64_t ask_price1; /* scale 1000; the lowest integer is no value */
    int32_t ask_volume1;
    int64_t bid_price2; /* scale 1000; the lowest integer is no value */
    int32_t bid_volume2;
    int64_t ask_price2; /* scale 1000; the lowest integer is no value */
    int32_t ask_volume2;
    int64_t bid_price3; /* scale 1000; the lowest integer is no value */
    int32_t bid_volume3;
    int64_t ask_price3; /* scale 1000; the lowest integer is no value */
    int32_t ask_volume3;
    int64_t bid_price4; /* scale 1000; the lowest integer is no value */
    int32_t bid_volume4;
    int64_t ask_price4; /* scale 1000; the lowest integer is no value */
    int32_t ask_volume4;
    int64_t bid_price5; /* scale 1000; the lowest integer is no value */
    int32_t bid_volume5;
    int64_t ask_price5; /* scale 1000; the lowest integer is no value */
    int32_t ask_volume5;
    int64_t average_price; /* scale 1000; the lowest integer is no value */
    uint32_t action_day; /* YYYYMMDD */
} ff_mdl_10_6;
#define FFP_SCALE_mdl_10_6_last_price 1000
#define FFP_SCALE_mdl_10_6_pre_set_price 1000
#define FFP_SCALE_mdl_10_6_open_price 1000
#define FFP_SCALE_mdl_10_6_high_price 1000
#define FFP_SCALE_mdl_10_6_low_price 1000
#define FFP_SCALE_mdl_10_6_turnover 1000
#define FFP_SCALE_mdl_10_6_open_int 1000
#define FFP_SCALE_mdl_10_6_set_price 1000
#define FFP_SCALE_mdl_10_6_u_limit_price 1000
#define FFP_SCALE_mdl_10_6_l_limit_price 1000
#define FFP_SCALE_mdl_10_6_pre_clo_price 1000
#define FFP_SCALE_mdl_10_6_close_price 1000
#define FFP_SCALE_mdl_10_6_pre_delta 1000
#define FFP_SCALE_mdl_10_6_curr_delta 1000
#define FFP_SCALE_mdl_10_6_pre_open_int 1000
#define FFP_SCALE_mdl_10_6_bid_price1 1000
#define FFP_SCALE_mdl_10_6_ask_price1 1000
#define FFP_SCALE_mdl_10_6_bid_price2 1000
#define FFP_SCALE_mdl_10_6_ask_price2 1000
#define FFP_SCALE_mdl_10_6_bid_price3 1000
#define FFP_SCALE_mdl_10_6_ask_price3 1000
#define FFP_SCALE_mdl_10_6_bid_price4 1000
#define FFP_SCALE_mdl_10_6_ask_price4 1000
#define FFP_SCALE_mdl_10_6_bid_price5 1000
#define FFP_SCALE_mdl_10_6_ask_price5 1000
#define FFP_SCALE_mdl_10_6_average_price 1000

typedef struct __attribute__((packed)) ff_mdl_10_7 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    uint32_t trad_day; /* YYYYMMDD */
    uint32_t action_day; /* YYYYMMDD */
    uint32_t update_time; /* HHMMSSsss */
    uint32_t index_no;
    char index_code[32];
    char index_name[128];
    int64_t last_clear_price; /* scale 1000; the lowest integer is no value */
    int64_t open_price; /* scale 1000; the lowest integer is no value */
    int64_t high_price; /* scale 1000; the lowest integer is no value */
    int64_t low_price; /* scale 1000; the lowest integer is no value */
    int64_t last_price; /* scale 1000; the lowest integer is no value */
    int64_t change_price; /* scale 1000; the lowest integer is no value */
    int64_t change_rate; /* scale 1000; the lowest integer is no value */
    uint32_t volume;
    int64_t turnover; /* scale 1000; the lowest integer is no value */
    int64_t life_low; /* scale 1000; the lowest integer is no value */
    int64_t life_high; /* scale 1000; the lowest integer is no value */
    int64_t last_close; /* scale 1000; the lowest integer is no value */
    int64_t avg_price; /* scale 1000; the lowest integer is no value */
    int64_t close_price; /* scale 1000; the lowest integer is no value */
    int64_t clear_price; /* scale 1000; the lowest integer is no value */
    uint32_t index_quot_seq;
} ff_mdl_10_7;
#define FFP_SCALE_mdl_10_7_last_clear_price 1000
#define FFP_SCALE_mdl_10_7_open_price 1000
#define FFP_SCALE_mdl_10_7_high_price 1000
#define FFP_SCALE_mdl_10_7_low_price 1000
#define FFP_SCALE_mdl_10_7_last_price 1000
#define FFP_SCALE_mdl_10_7_change_price 1000
#define FFP_SCALE_mdl_10_7_change_rate 1000
#define FFP_SCALE_mdl_10_7_turnover 1000
#define FFP_SCALE_mdl_10_7_life_low 1000
#define FFP_SCALE_mdl_10_7_life_high 1000
#define FFP_SCALE_mdl_10_7_last_close 1000
#define FFP_SCALE_mdl_10_7_avg_price 1000
#define FFP_SCALE_mdl_10_7_close_price 1000
#define FFP_SCALE_mdl_10_7_clear_price 1000

typedef struct __attribute__((packed)) ff_mdl_11_2_ask_book {
    int32_t price; /* scale 1000; the lowest integer is no value */
    uint64_t volume;
} ff_mdl_11_2_ask_book;
#define FFP_SCALE_mdl_11_2_ask_book_price 1000

typedef struct __attribute__((packed)) ff_mdl_11_2_bid_book {
    int32_t price; /* scale 1000; the lowest integer is no value */
    uint64_t volume;
} ff_mdl_11_2_bid_book;
#define FFP_SCALE_mdl_11_2_bid_book_price 1000

typedef struct __attribute__((packed)) ff_mdl_11_2 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char ticker_symbol[8];
    uint32_t trad_time; /* HHMMSSsss */
    int32_t trad_type;
    int32_t pre_close_price; /* scale 1000; the lowest integer is no value */
    int32_t iep; /* scale 1000; the lowest integer is no value */
    uint64_t agg_qty;
    int32_t high_price; /* scale 1000; the lowest integer is no value */
    int32_t low_price; /* scale 1000; the lowest integer is no value */
    int32_t last_price; /* scale 1000; the lowest integer is no value */
    int32_t nominal_price; /* scale 1000; the lowest integer is no value */
    int32_t vwap; /* scale 1000; the lowest integer is no value */
    int32_t change; /* scale 1000; the lowest integer is no value */
    int32_t change_pct; /* scale 100000; the lowest integer is no value */
    uint64_t quantity;
    int64_t turnover; /* scale 1000; the lowest integer is no value */
    uint32_t num_trade;
    char currency_code[8];
    int32_t yield; /* scale 1000; the lowest integer is no value */
    int32_t trad_status;
    int32_t open_price; /* scale 1000; the lowest integer is no value */
    int32_t trad_session_id;
    int32_t trad_session_sub_id;
    int32_t trad_session_status;
    uint16_t ask_book_count; /* how many are in use */
    ff_mdl_11_2_ask_book ask_book[10]; /* `ask_book_count` are in use */
    uint16_t bid_book_count; /* how many are in use */
    ff_mdl_11_2_bid_book bid_book[10]; /* `bid_book_count` are in use */
} ff_mdl_11_2;
#define FFP_SCALE_mdl_11_2_pre_close_price 1000
#define FFP_SCALE_mdl_11_2_iep 1000
#define FFP_SCALE_mdl_11_2_high_price 1000
#define FFP_SCALE_mdl_11_2_low_price 1000
#define FFP_SCALE_mdl_11_2_last_price 1000
#define FFP_SCALE_mdl_11_2_nominal_price 1000
#define FFP_SCALE_mdl_11_2_vwap 1000
#define FFP_SCALE_mdl_11_2_change 1000
#define FFP_SCALE_mdl_11_2_change_pct 100000
#define FFP_SCALE_mdl_11_2_turnover 1000
#define FFP_SCALE_mdl_11_2_yield 1000
#define FFP_SCALE_mdl_11_2_open_price 1000

typedef struct __attribute__((packed)) ff_mdl_11_3 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    uint32_t index_type;
    uint32_t sec_no;
    uint32_t status;
    int64_t current_index; /* scale 100; the lowest integer is no value */
    int64_t daily_index_high; /* scale 100; the lowest integer is no value */
    int64_t daily_index_low; /* scale 100; the lowest integer is no value */
    int64_t estimated_average_price; /* scale 100; the lowest integer is no value */
    uint64_t index_turnover;
    int64_t index_point_change; /* scale 100; the lowest integer is no value */
    int64_t index_point_change_percent; /* scale 100; the lowest integer is no value */
    uint32_t update_time; /* HHMMSSsss */
    char index_code[16];
} ff_mdl_11_3;
#define FFP_SCALE_mdl_11_3_current_index 100
#define FFP_SCALE_mdl_11_3_daily_index_high 100
#define FFP_SCALE_mdl_11_3_daily_index_low 100
#define FFP_SCALE_mdl_11_3_estimated_average_price 100
#define FFP_SCALE_mdl_11_3_index_point_change 100
#define FFP_SCALE_mdl_11_3_index_point_change_percent 100

typedef struct __attribute__((packed)) ff_mdl_11_5 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    uint32_t data_time; /* HHMMSSsss */
    char market[8];
    char direction[8];
    int64_t buy;
    int64_t sell;
    int64_t total;
} ff_mdl_11_5;

typedef struct __attribute__((packed)) ff_mdl_11_6 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    uint32_t data_time; /* HHMMSSsss */
    char market[8];
    char direction[8];
    int64_t daily_quota_balance;
} ff_mdl_11_6;

typedef struct ff_mdl_11_7 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char index_code[16];
    char index_source[8];
    char currency_code[8];
    char index_status[8];
    uint32_t index_date; /* YYYYMMDD */
    uint32_t index_time; /* HHMMSSsss */
    int64_t index_value; /* scale 10000; the lowest integer is no value */
    int64_t net_chg_prev_day; /* scale 10000; the lowest integer is no value */
    int64_t high_value; /* scale 10000; the lowest integer is no value */
    int64_t low_value; /* scale 10000; the lowest integer is no value */
    int64_t eas_value; /* scale 100; the lowest integer is no value */
    int64_t index_turnover; /* scale 10000; the lowest integer is no value */
    int64_t opening_value; /* scale 10000; the lowest integer is no value */
    int64_t closing_value; /* scale 10000; the lowest integer is no value */
    int64_t previous_ses_close; /* scale 10000; the lowest integer is no value */
    int64_t index_volume;
    int32_t net_chg_prev_day_pct; /* scale 10000; the lowest integer is no value */
    uint32_t data_time; /* HHMMSSsss */
} ff_mdl_11_7;
#define FFP_SCALE_mdl_11_7_index_value 10000
#define FFP_SCALE_mdl_11_7_net_chg_prev_day 10000
#define FFP_SCALE_mdl_11_7_high_value 10000
#define FFP_SCALE_mdl_11_7_low_value 10000
#define FFP_SCALE_mdl_11_7_eas_value 100
#define FFP_SCALE_mdl_11_7_index_turnover 10000
#define FFP_SCALE_mdl_11_7_opening_value 10000
#define FFP_SCALE_mdl_11_7_closing_value 10000
#define FFP_SCALE_mdl_11_7_previous_ses_close 10000
#define FFP_SCALE_mdl_11_7_net_chg_prev_day_pct 10000

typedef struct __attribute__((packed)) ff_mdl_11_8 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char security_code[8];
    char market_code[8];
    char isin_code[16];
    char instrument_type[8];
    uint32_t product_type;
    char spread_table_code[8];
    char sec_short_name[64];
    char currency_code[8];
    char sec_name_gb[128];
    uint32_t lot_size;
    int32_t pre_close_price; /* scale 1000; the lowest integer is no value */
    char vcm_flag[8];
    char short_sell_flag[8];
    char cas_flag[8];
    char ccass_flag[8];
    char dummy_sec_flag[8];
    char stamp_duty_flag[8];
    uint32_t listing_date; /* YYYYMMDD */
    uint32_t delisting_date; /* YYYYMMDD */
    char free_text[128];
    char pos_flag[8];
    int32_t pos_upper_limit; /* scale 1000; the lowest integer is no value */
    int32_t pos_lower_limit; /* scale 1000; the lowest integer is no value */
    char efn_flag[8];
    int32_t accrued_interest; /* scale 1000; the lowest integer is no value */
    int32_t coupon_rate; /* scale 1000; the lowest integer is no value */
    int32_t conversion_ratio; /* scale 1000; the lowest integer is no value */
    int32_t strike_price1; /* scale 1000; the lowest integer is no value */
    int32_t strike_price2; /* scale 1000; the lowest integer is no value */
    uint32_t maturity_date; /* YYYYMMDD */
    char call_put_flag[8];
    char style[8];
    char warrant_type[8];
    int32_t call_price; /* scale 1000; the lowest integer is no value */
    int32_t entitlement; /* scale 1000; the lowest integer is no value */
    uint32_t warrants_per_entl;
    uint32_t underly_sec_num;
    uint16_t underly_securities_count; /* how many are in use */
    char underly_securities[20][8]; /* `underly_securities_count` are in use */
    uint32_t send_time; /* HHMMSSsss */
} ff_mdl_11_8;
#define FFP_SCALE_mdl_11_8_pre_close_price 1000
#define FFP_SCALE_mdl_11_8_pos_upper_limit 1000
#define FFP_SCALE_mdl_11_8_pos_lower_limit 1000
#define FFP_SCALE_mdl_11_8_accrued_interest 1000
#define FFP_SCALE_mdl_11_8_coupon_rate 1000
#define FFP_SCALE_mdl_11_8_conversion_ratio 1000
#define FFP_SCALE_mdl_11_8_strike_price1 1000
#define FFP_SCALE_mdl_11_8_strike_price2 1000
#define FFP_SCALE_mdl_11_8_call_price 1000
#define FFP_SCALE_mdl_11_8_entitlement 1000

typedef struct __attribute__((packed)) ff_mdl_11_9 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    uint32_t security_code;
    uint32_t ticker_id;
    int32_t price; /* scale 1000; the lowest integer is no value */
    uint64_t quantity;
    uint32_t trade_time; /* HHMMSSsss */
    int32_t trd_type;
    char trd_cancel_flag[8];
    uint32_t send_time; /* HHMMSSsss */
} ff_mdl_11_9;
#define FFP_SCALE_mdl_11_9_price 1000

typedef struct __attribute__((packed)) ff_mdl_12_1 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char security_id[16];
    char security_name[64];
    int32_t pre_clo_price; /* scale 1000; the lowest integer is no value */
    int32_t open_price; /* scale 1000; the lowest integer is no value */
    uint64_t turnover;
    int32_t high_price; /* scale 1000; the lowest integer is no value */
    int32_t low_price; /* scale 1000; the lowest integer is no value */
    int32_t last_price; /* scale 1000; the lowest integer is no value */
    int32_t ratio; /* scale 1000; the lowest integer is no value */
    uint64_t volume;
    uint64_t bid_volume123;
    uint64_t bid_volume2;
    int32_t bid_price2; /* scale 1000; the lowest integer is no value */
    uint64_t bid_volume3;
    int32_t bid_price3; /* scale 1000; the lowest integer is no value */
    uint64_t ask_volume123;
    uint64_t ask_volume2;
    int32_t ask_price2; /* scale 1000; the lowest integer is no value */
    uint64_t ask_volume3;
    int32_t ask_price3; /* scale 1000; the lowest integer is no value */
    uint32_t update_time; /* HHMMSSsss */
} ff_mdl_12_1;
#define FFP_SCALE_mdl_12_1_pre_clo_price 1000
#define FFP_SCALE_mdl_12_1_open_price 1000
#define FFP_SCALE_mdl_12_1_high_price 1000
#define FFP_SCALE_mdl_12_1_low_price 1000
#define FFP_SCALE_mdl_12_1_last_price 1000
#define FFP_SCALE_mdl_12_1_ratio 1000
#define FFP_SCALE_mdl_12_1_bid_price2 1000
#define FFP_SCALE_mdl_12_1_bid_price3 1000
#define FFP_SCALE_mdl_12_1_ask_price2 1000
#define FFP_SCALE_mdl_12_1_ask_price3 1000

typedef struct __attribute__((packed)) ff_mdl_13_1 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char security_id[16];
    uint32_t bar_time; /* HHMMSSsss */
    int64_t open_price; /* scale 1000; the lowest integer is no value */
    int64_t close_price; /* scale 1000; the lowest integer is no value */
    int64_t high_price; /* scale 1000; the lowest integer is no value */
    int64_t low_price; /* scale 1000; the lowest integer is no value */
    int64_t total_volume;
    int64_t total_value; /* scale 1000; the lowest integer is no value */
} ff_mdl_13_1;
#define FFP_SCALE_mdl_13_1_open_price 1000
#define FFP_SCALE_mdl_13_1_close_price 1000
#define FFP_SCALE_mdl_13_1_high_price 1000
#define FFP_SCALE_mdl_13_1_low_price 1000
#define FFP_SCALE_mdl_13_1_total_value 1000

typedef struct __attribute__((packed)) ff_mdl_13_2 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char security_id[16];
    uint32_t bar_time; /* HHMMSSsss */
    int64_t open_price; /* scale 1000; the lowest integer is no value */
    int64_t close_price; /* scale 1000; the lowest integer is no value */
    int64_t high_price; /* scale 1000; the lowest integer is no value */
    int64_t low_price; /* scale 1000; the lowest integer is no value */
    int64_t total_volume;
    int64_t total_value; /* scale 1000; the lowest integer is no value */
} ff_mdl_13_2;
#define FFP_SCALE_mdl_13_2_open_price 1000
#define FFP_SCALE_mdl_13_2_close_price 1000
#define FFP_SCALE_mdl_13_2_high_price 1000
#define FFP_SCALE_mdl_13_2_low_price 1000
#define FFP_SCALE_mdl_13_2_total_value 1000

typedef struct __attribute__((packed)) ff_mdl_13_3 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char security_id[16];
    uint32_t bar_time; /* HHMMSSsss */
    int64_t open_price; /* scale 1000; the lowest integer is no value */
    int64_t close_price; /* scale 1000; the lowest integer is no value */
    int64_t high_price; /* scale 1000; the lowest integer is no value */
    int64_t low_price; /* scale 1000; the lowest integer is no value */
    int64_t total_volume;
    int64_t total_value; /* scale 1000; the lowest integer is no value */
} ff_mdl_13_3;
#define FFP_SCALE_mdl_13_3_open_price 1000
#define FFP_SCALE_mdl_13_3_close_price 1000
#define FFP_SCALE_mdl_13_3_high_price 1000
#define FFP_SCALE_mdl_13_3_low_price 1000
#define FFP_SCALE_mdl_13_3_total_value 1000

typedef struct __attribute__((packed)) ff_mdl_13_4 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char security_id[32];
    uint32_t bar_time; /* HHMMSSsss */
    int64_t open_price; /* scale 1000; the lowest integer is no value */
    int64_t close_price; /* scale 1000; the lowest integer is no value */
    int64_t high_price; /* scale 1000; the lowest integer is no value */
    int64_t low_price; /* scale 1000; the lowest integer is no value */
    int64_t total_volume;
    int64_t total_value; /* scale 1000; the lowest integer is no value */
    int64_t open_interest;
    uint32_t trad_day; /* YYYYMMDD */
    uint32_t action_day; /* YYYYMMDD */
} ff_mdl_13_4;
#define FFP_SCALE_mdl_13_4_open_price 1000
#define FFP_SCALE_mdl_13_4_close_price 1000
#define FFP_SCALE_mdl_13_4_high_price 1000
#define FFP_SCALE_mdl_13_4_low_price 1000
#define FFP_SCALE_mdl_13_4_total_value 1000

typedef struct __attribute__((packed)) ff_mdl_13_5 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char security_id[32];
    uint32_t bar_time; /* HHMMSSsss */
    int64_t open_price; /* scale 1000; the lowest integer is no value */
    int64_t close_price; /* scale 1000; the lowest integer is no value */
    int64_t high_price; /* scale 1000; the lowest integer is no value */
    int64_t low_price; /* scale 1000; the lowest integer is no value */
    int64_t total_volume;
    int64_t total_value; /* scale 1000; the lowest integer is no value */
    int64_t open_interest;
    uint32_t trad_day; /* YYYYMMDD */
    uint32_t action_day; /* YYYYMMDD */
} ff_mdl_13_5;
#define FFP_SCALE_mdl_13_5_open_price 1000
#define FFP_SCALE_mdl_13_5_close_price 1000
#define FFP_SCALE_mdl_13_5_high_price 1000
#define FFP_SCALE_mdl_13_5_low_price 1000
#define FFP_SCALE_mdl_13_5_total_value 1000

typedef struct __attribute__((packed)) ff_mdl_13_6 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char security_id[32];
    uint32_t bar_time; /* HHMMSSsss */
    int64_t open_price; /* scale 1000; the lowest integer is no value */
    int64_t close_price; /* scale 1000; the lowest integer is no value */
    int64_t high_price; /* scale 1000; the lowest integer is no value */
    int64_t low_price; /* scale 1000; the lowest integer is no value */
    int64_t total_volume;
    int64_t total_value; /* scale 1000; the lowest integer is no value */
    int64_t open_interest;
    uint32_t trad_day; /* YYYYMMDD */
    uint32_t action_day; /* YYYYMMDD */
} ff_mdl_13_6;
#define FFP_SCALE_mdl_13_6_open_price 1000
#define FFP_SCALE_mdl_13_6_close_price 1000
#define FFP_SCALE_mdl_13_6_high_price 1000
#define FFP_SCALE_mdl_13_6_low_price 1000
#define FFP_SCALE_mdl_13_6_total_value 1000

typedef struct __attribute__((packed)) ff_mdl_13_7 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char security_id[32];
    uint32_t bar_time; /* HHMMSSsss */
    int64_t open_price; /* scale 1000; the lowest integer is no value */
    int64_t close_price; /* scale 1000; the lowest integer is no value */
    int64_t high_price; /* scale 1000; the lowest integer is no value */
    int64_t low_price; /* scale 1000; the lowest integer is no value */
    int64_t total_volume;
    int64_t total_value; /* scale 1000; the lowest integer is no value */
    int64_t open_interest;
    uint32_t trad_day; /* YYYYMMDD */
    uint32_t action_day; /* YYYYMMDD */
} ff_mdl_13_7;
#define FFP_SCALE_mdl_13_7_open_price 1000
#define FFP_SCALE_mdl_13_7_close_price 1000
#define FFP_SCALE_mdl_13_7_high_price 1000
#define FFP_SCALE_mdl_13_7_low_price 1000
#define FFP_SCALE_mdl_13_7_total_value 1000

typedef struct __attribute__((packed)) ff_mdl_13_8 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char security_id[16];
    uint32_t bar_time; /* HHMMSSsss */
    int64_t open_price; /* scale 1000; the lowest integer is no value */
    int64_t close_price; /* scale 1000; the lowest integer is no value */
    int64_t high_price; /* scale 1000; the lowest integer is no value */
    int64_t low_price; /* scale 1000; the lowest integer is no value */
    int64_t total_volume;
    int64_t total_value; /* scale 1000; the lowest integer is no value */
    int64_t open_interest;
} ff_mdl_13_8;
#define FFP_SCALE_mdl_13_8_open_price 1000
#define FFP_SCALE_mdl_13_8_close_price 1000
#define FFP_SCALE_mdl_13_8_high_price 1000
#define FFP_SCALE_mdl_13_8_low_price 1000
#define FFP_SCALE_mdl_13_8_total_value 1000

typedef struct __attribute__((packed)) ff_mdl_13_9 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char security_id[16];
    uint32_t bar_time; /* HHMMSSsss */
    int64_t open_price; /* scale 1000; the lowest integer is no value */
    int64_t close_price; /* scale 1000; the lowest integer is no value */
    int64_t high_price; /* scale 1000; the lowest integer is no value */
    int64_t low_price; /* scale 1000; the lowest integer is no value */
    int64_t total_volume;
    int64_t total_value; /* scale 1000; the lowest integer is no value */
} ff_mdl_13_9;
#define FFP_SCALE_mdl_13_9_open_price 1000
#define FFP_SCALE_mdl_13_9_close_price 1000
#define FFP_SCALE_mdl_13_9_high_price 1000
#define FFP_SCALE_mdl_13_9_low_price 1000
#define FFP_SCALE_mdl_13_9_total_value 1000

typedef struct __attribute__((packed)) ff_mdl_13_10 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char security_id[16];
    uint32_t bar_time; /* HHMMSSsss */
    int64_t open_price; /* scale 1000; the lowest integer is no value */
    int64_t close_price; /* scale 1000; the lowest integer is no value */
    int64_t high_price; /* scale 1000; the lowest integer is no value */
    int64_t low_price; /* scale 1000; the lowest integer is no value */
    int64_t total_volume;
    int64_t total_value; /* scale 1000; the lowest integer is no value */
} ff_mdl_13_10;
#define FFP_SCALE_mdl_13_10_open_price 1000
#define FFP_SCALE_mdl_13_10_close_price 1000
#define FFP_SCALE_mdl_13_10_high_price 1000
#define FFP_SCALE_mdl_13_10_low_price 1000
#define FFP_SCALE_mdl_13_10_total_value 1000

typedef struct __attribute__((packed)) ff_mdl_13_16 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char security_id[16];
    uint32_t bar_time; /* HHMMSSsss */
    int64_t open_price; /* scale 1000; the lowest integer is no value */
    int64_t close_price; /* scale 1000; the lowest integer is no value */
    int64_t high_price; /* scale 1000; the lowest integer is no value */
    int64_t low_price; /* scale 1000; the lowest integer is no value */
    int64_t total_volume;
    int64_t total_value; /* scale 1000; the lowest integer is no value */
    int32_t unit;
} ff_mdl_13_16;
#define FFP_SCALE_mdl_13_16_open_price 1000
#define FFP_SCALE_mdl_13_16_close_price 1000
#define FFP_SCALE_mdl_13_16_high_price 1000
#define FFP_SCALE_mdl_13_16_low_price 1000
#define FFP_SCALE_mdl_13_16_total_value 1000

typedef struct __attribute__((packed)) ff_mdl_13_17 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char security_id[16];
    uint32_t bar_time; /* HHMMSSsss */
    int64_t open_price; /* scale 1000; the lowest integer is no value */
    int64_t close_price; /* scale 1000; the lowest integer is no value */
    int64_t high_price; /* scale 1000; the lowest integer is no value */
    int64_t low_price; /* scale 1000; the lowest integer is no value */
    int64_t total_volume;
    int64_t total_value; /* scale 1000; the lowest integer is no value */
    int32_t unit;
} ff_mdl_13_17;
#define FFP_SCALE_mdl_13_17_open_price 1000
#define FFP_SCALE_mdl_13_17_close_price 1000
#define FFP_SCALE_mdl_13_17_high_price 1000
#define FFP_SCALE_mdl_13_17_low_price 1000
#define FFP_SCALE_mdl_13_17_total_value 1000

typedef struct __attribute__((packed)) ff_mdl_13_18 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char security_id[16];
    uint32_t bar_time; /* HHMMSSsss */
    int64_t open_price; /* scale 1000; the lowest integer is no value */
    int64_t close_price; /* scale 1000; the lowest integer is no value */
    int64_t high_price; /* scale 1000; the lowest integer is no value */
    int64_t low_price; /* scale 1000; the lowest integer is no value */
    int64_t total_volume;
    int64_t total_value; /* scale 1000; the lowest integer is no value */
    int32_t unit;
} ff_mdl_13_18;
#define FFP_SCALE_mdl_13_18_open_price 1000
#define FFP_SCALE_mdl_13_18_close_price 1000
#define FFP_SCALE_mdl_13_18_high_price 1000
#define FFP_SCALE_mdl_13_18_low_price 1000
#define FFP_SCALE_mdl_13_18_total_value 1000

typedef struct __attribute__((packed)) ff_mdl_13_19 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char security_id[32];
    uint32_t bar_time; /* HHMMSSsss */
    int64_t open_price; /* scale 1000; the lowest integer is no value */
    int64_t close_price; /* scale 1000; the lowest integer is no value */
    int64_t high_price; /* scale 1000; the lowest integer is no value */
    int64_t low_price; /* scale 1000; the lowest integer is no value */
    int64_t total_volume;
    int64_t total_value; /* scale 1000; the lowest integer is no value */
    int64_t open_interest;
    int32_t unit;
    uint32_t trad_day; /* YYYYMMDD */
    uint32_t action_day; /* YYYYMMDD */
} ff_mdl_13_19;
#define FFP_SCALE_mdl_13_19_open_price 1000
#define FFP_SCALE_mdl_13_19_close_price 1000
#define FFP_SCALE_mdl_13_19_high_price 1000
#define FFP_SCALE_mdl_13_19_low_price 1000
#define FFP_SCALE_mdl_13_19_total_value 1000

typedef struct __attribute__((packed)) ff_mdl_13_20 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char security_id[32];
    uint32_t bar_time; /* HHMMSSsss */
    int64_t open_price; /* scale 1000; the lowest integer is no value */
    int64_t close_price; /* scale 1000; the lowest integer is no value */
    int64_t high_price; /* scale 1000; the lowest integer is no value */
    int64_t low_price; /* scale 1000; the lowest integer is no value */
    int64_t total_volume;
    int64_t total_value; /* scale 1000; the lowest integer is no value */
    int64_t open_interest;
    int32_t unit;
    uint32_t trad_day; /* YYYYMMDD */
    uint32_t action_day; /* YYYYMMDD */
} ff_mdl_13_20;
#define FFP_SCALE_mdl_13_20_open_price 1000
#define FFP_SCALE_mdl_13_20_close_price 1000
#define FFP_SCALE_mdl_13_20_high_price 1000
#define FFP_SCALE_mdl_13_20_low_price 1000
#define FFP_SCALE_mdl_13_20_total_value 1000

typedef struct __attribute__((packed)) ff_mdl_13_21 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char security_id[32];
    uint32_t bar_time; /* HHMMSSsss */
    int64_t open_price; /* scale 1000; the lowest integer is no value */
    int64_t close_price; /* scale 1000; the lowest integer is no value */
    int64_t high_price; /* scale 1000; the lowest integer is no value */
    int64_t low_price; /* scale 1000; the lowest integer is no value */
    int64_t total_volume;
    int64_t total_value; /* scale 1000; the lowest integer is no value */
    int64_t open_interest;
    int32_t unit;
    uint32_t trad_day; /* YYYYMMDD */
    uint32_t action_day; /* YYYYMMDD */
} ff_mdl_13_21;
#define FFP_SCALE_mdl_13_21_open_price 1000
#define FFP_SCALE_mdl_13_21_close_price 1000
#define FFP_SCALE_mdl_13_21_high_price 1000
#define FFP_SCALE_mdl_13_21_low_price 1000
#define FFP_SCALE_mdl_13_21_total_value 1000

typedef struct __attribute__((packed)) ff_mdl_13_22 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char security_id[32];
    uint32_t bar_time; /* HHMMSSsss */
    int64_t open_price; /* scale 1000; the lowest integer is no value */
    int64_t close_price; /* scale 1000; the lowest integer is no value */
    int64_t high_price; /* scale 1000; the lowest integer is no value */
    int64_t low_price; /* scale 1000; the lowest integer is no value */
    int64_t total_volume;
    int64_t total_value; /* scale 1000; the lowest integer is no value */
    int64_t open_interest;
    int32_t unit;
    uint32_t trad_day; /* YYYYMMDD */
    uint32_t action_day; /* YYYYMMDD */
} ff_mdl_13_22;
#define FFP_SCALE_mdl_13_22_open_price 1000
#define FFP_SCALE_mdl_13_22_close_price 1000
#define FFP_SCALE_mdl_13_22_high_price 1000
#define FFP_SCALE_mdl_13_22_low_price 1000
#define FFP_SCALE_mdl_13_22_total_value 1000

typedef struct __attribute__((packed)) ff_mdl_13_23 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char security_id[16];
    uint32_t bar_time; /* HHMMSSsss */
    int64_t open_price; /* scale 1000; the lowest integer is no value */
    int64_t close_price; /* scale 1000; the lowest integer is no value */
    int64_t high_price; /* scale 1000; the lowest integer is no value */
    int64_t low_price; /* scale 1000; the lowest integer is no value */
    int64_t total_volume;
    int64_t total_value; /* scale 1000; the lowest integer is no value */
    int64_t open_interest;
    int32_t unit;
} ff_mdl_13_23;
#define FFP_SCALE_mdl_13_23_open_price 1000
#define FFP_SCALE_mdl_13_23_close_price 1000
#define FFP_SCALE_mdl_13_23_high_price 1000
#define FFP_SCALE_mdl_13_23_low_price 1000
#define FFP_SCALE_mdl_13_23_total_value 1000

typedef struct __attribute__((packed)) ff_mdl_13_24 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char security_id[16];
    uint32_t bar_time; /* HHMMSSsss */
    int64_t open_price; /* scale 1000; the lowest integer is no value */
    int64_t close_price; /* scale 1000; the lowest integer is no value */
    int64_t high_price; /* scale 1000; the lowest integer is no value */
    int64_t low_price; /* scale 1000; the lowest integer is no value */
    int64_t total_volume;
    int64_t total_value; /* scale 1000; the lowest integer is no value */
    int32_t unit;
} ff_mdl_13_24;
#define FFP_SCALE_mdl_13_24_open_price 1000
#define FFP_SCALE_mdl_13_24_close_price 1000
#define FFP_SCALE_mdl_13_24_high_price 1000
#define FFP_SCALE_mdl_13_24_low_price 1000
#define FFP_SCALE_mdl_13_24_total_value 1000

typedef struct __attribute__((packed)) ff_mdl_13_25 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char security_id[16];
    uint32_t bar_time; /* HHMMSSsss */
    int64_t open_price; /* scale 1000; the lowest integer is no value */
    int64_t close_price; /* scale 1000; the lowest integer is no value */
    int64_t high_price; /* scale 1000; the lowest integer is no value */
    int64_t low_price; /* scale 1000; the lowest integer is no value */
    int64_t total_volume;
    int64_t total_value; /* scale 1000; the lowest integer is no value */
    int32_t unit;
} ff_mdl_13_25;
#define FFP_SCALE_mdl_13_25_open_price 1000
#define FFP_SCALE_mdl_13_25_close_price 1000
#define FFP_SCALE_mdl_13_25_high_price 1000
#define FFP_SCALE_mdl_13_25_low_price 1000
#define FFP_SCALE_mdl_13_25_total_value 1000

typedef struct __attribute__((packed)) ff_mdl_13_26 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char security_id[16];
    char security_name[128];
    char type_symbol[32];
    uint32_t trading_time; /* HHMMSSsss */
    int64_t inflow_s; /* scale 1000; the lowest integer is no value */
    int64_t inflow_m; /* scale 1000; the lowest integer is no value */
    int64_t inflow_l; /* scale 1000; the lowest integer is no value */
    int64_t inflow_xl; /* scale 1000; the lowest integer is no value */
    int64_t outflow_s; /* scale 1000; the lowest integer is no value */
    int64_t outflow_m; /* scale 1000; the lowest integer is no value */
    int64_t outflow_l; /* scale 1000; the lowest integer is no value */
    int64_t outflow_xl; /* scale 1000; the lowest integer is no value */
    int64_t net_inflow_s; /* scale 1000; the lowest integer is no value */
    int64_t net_inflow_m; /* scale 1000; the lowest integer is no value */
    int64_t net_inflow_l; /* scale 1000; the lowest integer is no value */
    int64_t net_inflow_xl; /* scale 1000; the lowest integer is no value */
    int64_t netflow_s; /* scale 1000; the lowest integer is no value */
    int64_t netflow_s_pct; /* scale 1000; the lowest integer is no value */
    int64_t netflow_m; /* scale 1000; the lowest integer is no value */
    int64_t netflow_m_pct; /* scale 1000; the lowest integer is no value */
    int64_t netflow_l; /* scale 1000; the lowest integer is no value */
    int64_t netflow_l_pct; /* scale 1000; the lowest integer is no value */
    int64_t netflow_xl; /* scale 1000; the lowest integer is no value */
    int64_t netflow_xl_pct; /* scale 1000; the lowest integer is no value */
    int64_t netflow_t; /* scale 1000; the lowest integer is no value */
    int64_t netflow_t_pct; /* scale 1000; the lowest integer is no value */
    int64_t netflow_ns; /* scale 1000; the lowest integer is no value */
    int64_t netflow_ns_pct; /* scale 1000; the lowest integer is no value */
} ff_mdl_13_26;
#define FFP_SCALE_mdl_13_26_inflow_s 1000
#define FFP_SCALE_mdl_13_26_inflow_m 1000
#define FFP_SCALE_mdl_13_26_inflow_l 1000
#define FFP_SCALE_mdl_13_26_inflow_xl 1000
#define FFP_SCALE_mdl_13_26_outflow_s 1000
#define FFP_SCALE_mdl_13_26_outflow_m 1000
#define FFP_SCALE_mdl_13_26_outflow_l 1000
#define FFP_SCALE_mdl_13_26_outflow_xl 1000
#define FFP_SCALE_mdl_13_26_net_inflow_s 1000
#define FFP_SCALE_mdl_13_26_net_inflow_m 1000
#define FFP_SCALE_mdl_13_26_net_inflow_l 1000
#define FFP_SCALE_mdl_13_26_net_inflow_xl 1000
#define FFP_SCALE_mdl_13_26_netflow_s 1000
#define FFP_SCALE_mdl_13_26_netflow_s_pct 1000
#define FFP_SCALE_mdl_13_26_netflow_m 1000
#define FFP_SCALE_mdl_13_26_netflow_m_pct 1000
#define FFP_SCALE_mdl_13_26_netflow_l 1000
#define FFP_SCALE_mdl_13_26_netflow_l_pct 1000
#define FFP_SCALE_mdl_13_26_netflow_xl 1000
#define FFP_SCALE_mdl_13_26_netflow_xl_pct 1000
#define FFP_SCALE_mdl_13_26_netflow_t 1000
#define FFP_SCALE_mdl_13_26_netflow_t_pct 1000
#define FFP_SCALE_mdl_13_26_netflow_ns 1000
#define FFP_SCALE_mdl_13_26_netflow_ns_pct 1000

typedef struct __attribute__((packed)) ff_mdl_13_27 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char security_id[16];
    uint32_t bar_time; /* HHMMSSsss */
    int64_t open_price; /* scale 1000; the lowest integer is no value */
    int64_t close_price; /* scale 1000; the lowest integer is no value */
    int64_t high_price; /* scale 1000; the lowest integer is no value */
    int64_t low_price; /* scale 1000; the lowest integer is no value */
    int64_t total_value; /* scale 1000; the lowest integer is no value */
    int32_t unit;
    char index_code[16];
} ff_mdl_13_27;
#define FFP_SCALE_mdl_13_27_open_price 1000
#define FFP_SCALE_mdl_13_27_close_price 1000
#define FFP_SCALE_mdl_13_27_high_price 1000
#define FFP_SCALE_mdl_13_27_low_price 1000
#define FFP_SCALE_mdl_13_27_total_value 1000

typedef struct __attribute__((packed)) ff_mdl_13_30 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char security_id[16];
    uint32_t bar_time; /* HHMMSSsss */
    int64_t open_price; /* scale 1000; the lowest integer is no value */
    int64_t close_price; /* scale 1000; the lowest integer is no value */
    int64_t high_price; /* scale 1000; the lowest integer is no value */
    int64_t low_price; /* scale 1000; the lowest integer is no value */
    int64_t total_volume;
    int64_t total_value; /* scale 1000; the lowest integer is no value */
} ff_mdl_13_30;
#define FFP_SCALE_mdl_13_30_open_price 1000
#define FFP_SCALE_mdl_13_30_close_price 1000
#define FFP_SCALE_mdl_13_30_high_price 1000
#define FFP_SCALE_mdl_13_30_low_price 1000
#define FFP_SCALE_mdl_13_30_total_value 1000

typedef struct __attribute__((packed)) ff_mdl_13_31 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char security_id[16];
    uint32_t bar_time; /* HHMMSSsss */
    int64_t open_price; /* scale 1000; the lowest integer is no value */
    int64_t close_price; /* scale 1000; the lowest integer is no value */
    int64_t high_price; /* scale 1000; the lowest integer is no value */
    int64_t low_price; /* scale 1000; the lowest integer is no value */
    int64_t total_volume;
    int64_t total_value; /* scale 1000; the lowest integer is no value */
    int32_t unit;
} ff_mdl_13_31;
#define FFP_SCALE_mdl_13_31_open_price 1000
#define FFP_SCALE_mdl_13_31_close_price 1000
#define FFP_SCALE_mdl_13_31_high_price 1000
#define FFP_SCALE_mdl_13_31_low_price 1000
#define FFP_SCALE_mdl_13_31_total_value 1000

typedef struct __attribute__((packed)) ff_mdl_13_40 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char security_id[32];
    uint32_t bar_time; /* HHMMSSsss */
    int64_t open_price; /* scale 1000; the lowest integer is no value */
    int64_t close_price; /* scale 1000; the lowest integer is no value */
    int64_t high_price; /* scale 1000; the lowest integer is no value */
    int64_t low_price; /* scale 1000; the lowest integer is no value */
    int64_t total_volume;
    int64_t total_value; /* scale 1000; the lowest integer is no value */
    int64_t open_interest;
    uint32_t trad_day; /* YYYYMMDD */
    uint32_t action_day; /* YYYYMMDD */
} ff_mdl_13_40;
#define FFP_SCALE_mdl_13_40_open_price 1000
#define FFP_SCALE_mdl_13_40_close_price 1000
#define FFP_SCALE_mdl_13_40_high_price 1000
#define FFP_SCALE_mdl_13_40_low_price 1000
#define FFP_SCALE_mdl_13_40_total_value 1000

typedef struct __attribute__((packed)) ff_mdl_13_41 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char security_id[32];
    uint32_t bar_time; /* HHMMSSsss */
    int64_t open_price; /* scale 1000; the lowest integer is no value */
    int64_t close_price; /* scale 1000; the lowest integer is no value */
    int64_t high_price; /* scale 1000; the lowest integer is no value */
    int64_t low_price; /* scale 1000; the lowest integer is no value */
    int64_t total_volume;
    int64_t total_value; /* scale 1000; the lowest integer is no value */
    int64_t open_interest;
    int32_t unit;
    uint32_t trad_day; /* YYYYMMDD */
    uint32_t action_day; /* YYYYMMDD */
} ff_mdl_13_41;
#define FFP_SCALE_mdl_13_41_open_price 1000
#define FFP_SCALE_mdl_13_41_close_price 1000
#define FFP_SCALE_mdl_13_41_high_price 1000
#define FFP_SCALE_mdl_13_41_low_price 1000
#define FFP_SCALE_mdl_13_41_total_value 1000

typedef struct __attribute__((packed)) ff_mdl_13_42 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char security_id[32];
    uint32_t bar_time; /* HHMMSSsss */
    int64_t open_price; /* scale 1000; the lowest integer is no value */
    int64_t close_price; /* scale 1000; the lowest integer is no value */
    int64_t high_price; /* scale 1000; the lowest integer is no value */
    int64_t low_price; /* scale 1000; the lowest integer is no value */
    int64_t total_volume;
    int64_t total_value; /* scale 1000; the lowest integer is no value */
    int64_t open_interest;
    uint32_t trad_day; /* YYYYMMDD */
    uint32_t action_day; /* YYYYMMDD */
} ff_mdl_13_42;
#define FFP_SCALE_mdl_13_42_open_price 1000
#define FFP_SCALE_mdl_13_42_close_price 1000
#define FFP_SCALE_mdl_13_42_high_price 1000
#define FFP_SCALE_mdl_13_42_low_price 1000
#define FFP_SCALE_mdl_13_42_total_value 1000

typedef struct __attribute__((packed)) ff_mdl_13_43 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char security_id[32];
    uint32_t bar_time; /* HHMMSSsss */
    int64_t open_price; /* scale 1000; the lowest integer is no value */
    int64_t close_price; /* scale 1000; the lowest integer is no value */
    int64_t high_price; /* scale 1000; the lowest integer is no value */
    int64_t low_price; /* scale 1000; the lowest integer is no value */
    int64_t total_volume;
    int64_t total_value; /* scale 1000; the lowest integer is no value */
    int64_t open_interest;
    int32_t unit;
    uint32_t trad_day; /* YYYYMMDD */
    uint32_t action_day; /* YYYYMMDD */
} ff_mdl_13_43;
#define FFP_SCALE_mdl_13_43_open_price 1000
#define FFP_SCALE_mdl_13_43_close_price 1000
#define FFP_SCALE_mdl_13_43_high_price 1000
#define FFP_SCALE_mdl_13_43_low_price 1000
#define FFP_SCALE_mdl_13_43_total_value 1000

typedef struct __attribute__((packed)) ff_mdl_13_57 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char security_id[32];
    uint32_t bar_time; /* HHMMSSsss */
    int64_t open_price; /* scale 1000; the lowest integer is no value */
    int64_t close_price; /* scale 1000; the lowest integer is no value */
    int64_t high_price; /* scale 1000; the lowest integer is no value */
    int64_t low_price; /* scale 1000; the lowest integer is no value */
    int64_t total_volume;
    int64_t total_value; /* scale 1000; the lowest integer is no value */
    int64_t open_interest;
    int32_t unit;
    uint32_t trad_day; /* YYYYMMDD */
    uint32_t action_day; /* YYYYMMDD */
} ff_mdl_13_57;
#define FFP_SCALE_mdl_13_57_open_price 1000
#define FFP_SCALE_mdl_13_57_close_price 1000
#define FFP_SCALE_mdl_13_57_high_price 1000
#define FFP_SCALE_mdl_13_57_low_price 1000
#define FFP_SCALE_mdl_13_57_total_value 1000

typedef struct __attribute__((packed)) ff_mdl_13_61 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char security_id[32];
    uint32_t bar_time; /* HHMMSSsss */
    int64_t open_price; /* scale 1000; the lowest integer is no value */
    int64_t close_price; /* scale 1000; the lowest integer is no value */
    int64_t high_price; /* scale 1000; the lowest integer is no value */
    int64_t low_price; /* scale 1000; the lowest integer is no value */
    int64_t total_volume;
    int64_t total_value; /* scale 1000; the lowest integer is no value */
    int64_t open_interest;
    uint32_t trad_day; /* YYYYMMDD */
    uint32_t action_day; /* YYYYMMDD */
} ff_mdl_13_61;
#define FFP_SCALE_mdl_13_61_open_price 1000
#define FFP_SCALE_mdl_13_61_close_price 1000
#define FFP_SCALE_mdl_13_61_high_price 1000
#define FFP_SCALE_mdl_13_61_low_price 1000
#define FFP_SCALE_mdl_13_61_total_value 1000

typedef struct __attribute__((packed)) ff_mdl_13_62 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char security_id[32];
    uint32_t bar_time; /* HHMMSSsss */
    int64_t open_price; /* scale 1000; the lowest integer is no value */
    int64_t close_price; /* scale 1000; the lowest integer is no value */
    int64_t high_price; /* scale 1000; the lowest integer is no value */
    int64_t low_price; /* scale 1000; the lowest integer is no value */
    int64_t total_volume;
    int64_t total_value; /* scale 1000; the lowest integer is no value */
    int64_t open_interest;
    int32_t unit;
    uint32_t trad_day; /* YYYYMMDD */
    uint32_t action_day; /* YYYYMMDD */
} ff_mdl_13_62;
#define FFP_SCALE_mdl_13_62_open_price 1000
#define FFP_SCALE_mdl_13_62_close_price 1000
#define FFP_SCALE_mdl_13_62_high_price 1000
#define FFP_SCALE_mdl_13_62_low_price 1000
#define FFP_SCALE_mdl_13_62_total_value 1000

typedef struct ff_mdl_13_67 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char theme_id[32];
    char theme_name[128];
    uint32_t data_date; /* YYYYMMDD */
    uint32_t data_time; /* HHMMSSsss */
    int64_t inflow_s; /* scale 1000; the lowest integer is no value */
    int64_t inflow_m; /* scale 1000; the lowest integer is no value */
    int64_t inflow_l; /* scale 1000; the lowest integer is no value */
    int64_t inflow_xl; /* scale 1000; the lowest integer is no value */
    int64_t outflow_s; /* scale 1000; the lowest integer is no value */
    int64_t outflow_m; /* scale 1000; the lowest integer is no value */
    int64_t outflow_l; /* scale 1000; the lowest integer is no value */
    int64_t outflow_xl; /* scale 1000; the lowest integer is no value */
    int64_t netflow_s; /* scale 1000; the lowest integer is no value */
    int64_t netflow_s_pct; /* scale 1000; the lowest integer is no value */
    int64_t netflow_m; /* scale 1000; the lowest integer is no value */
    int64_t netflow_m_pct; /* scale 1000; the lowest integer is no value */
    int64_t netflow_l; /* scale 1000; the lowest integer is no value */
    int64_t netflow_l_pct; /* scale 1000; the lowest integer is no value */
    int64_t netflow_xl; /* scale 1000; the lowest integer is no value */
    int64_t netflow_xl_pct; /* scale 1000; the lowest integer is no value */
    int64_t netflow_t; /* scale 1000; the lowest integer is no value */
    int64_t netflow_t_pct; /* scale 1000; the lowest integer is no value */
    int64_t netflow_ns; /* scale 1000; the lowest integer is no value */
    int64_t netflow_ns_pct; /* scale 1000; the lowest integer is no value */
} ff_mdl_13_67;
#define FFP_SCALE_mdl_13_67_inflow_s 1000
#define FFP_SCALE_mdl_13_67_inflow_m 1000
#define FFP_SCALE_mdl_13_67_inflow_l 1000
#define FFP_SCALE_mdl_13_67_inflow_xl 1000
#define FFP_SCALE_mdl_13_67_outflow_s 1000
#define FFP_SCALE_mdl_13_67_outflow_m 1000
#define FFP_SCALE_mdl_13_67_outflow_l 1000
#define FFP_SCALE_mdl_13_67_outflow_xl 1000
#define FFP_SCALE_mdl_13_67_netflow_s 1000
#define FFP_SCALE_mdl_13_67_netflow_s_pct 1000
#define FFP_SCALE_mdl_13_67_netflow_m 1000
#define FFP_SCALE_mdl_13_67_netflow_m_pct 1000
#define FFP_SCALE_mdl_13_67_netflow_l 1000
#define FFP_SCALE_mdl_13_67_netflow_l_pct 1000
#define FFP_SCALE_mdl_13_67_netflow_xl 1000
#define FFP_SCALE_mdl_13_67_netflow_xl_pct 1000
#define FFP_SCALE_mdl_13_67_netflow_t 1000
#define FFP_SCALE_mdl_13_67_netflow_t_pct 1000
#define FFP_SCALE_mdl_13_67_netflow_ns 1000
#define FFP_SCALE_mdl_13_67_netflow_ns_pct 1000

typedef struct __attribute__((packed)) ff_mdl_13_69 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    uint32_t data_date; /* YYYYMMDD */
    uint32_t data_time; /* HHMMSSsss */
    char ticker[16];
    uint32_t exchange;
    char short_nm[64];
    int64_t delta_volume;
    int64_t last_price; /* scale 1000; the lowest integer is no value */
    int64_t delta_price; /* scale 1000; the lowest integer is no value */
    char side[8];
} ff_mdl_13_69;
#define FFP_SCALE_mdl_13_69_last_price 1000
#define FFP_SCALE_mdl_13_69_delta_price 1000

typedef struct __attribute__((packed)) ff_mdl_13_71 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    uint32_t data_date; /* YYYYMMDD */
    uint32_t data_time; /* HHMMSSsss */
    char ticker[16];
    char exchange_cd[8];
    int64_t inflow_s; /* scale 1000; the lowest integer is no value */
    int64_t inflow_m; /* scale 1000; the lowest integer is no value */
    int64_t inflow_l; /* scale 1000; the lowest integer is no value */
    int64_t inflow_xl; /* scale 1000; the lowest integer is no value */
    int64_t outflow_s; /* scale 1000; the lowest integer is no value */
    int64_t outflow_m; /* scale 1000; the lowest integer is no value */
    int64_t outflow_l; /* scale 1000; the lowest integer is no value */
    int64_t outflow_xl; /* scale 1000; the lowest integer is no value */
    int64_t netflow_s; /* scale 1000; the lowest integer is no value */
    int32_t netflow_s_pct; /* scale 1000; the lowest integer is no value */
    int64_t netflow_m; /* scale 1000; the lowest integer is no value */
    int32_t netflow_m_pct; /* scale 1000; the lowest integer is no value */
    int64_t netflow_l; /* scale 1000; the lowest integer is no value */
    int32_t netflow_l_pct; /* scale 1000; the lowest integer is no value */
    int64_t netflow_xl; /* scale 1000; the lowest integer is no value */
    int32_t netflow_xl_pct; /* scale 1000; the lowest integer is no value */
    int64_t netflow_t; /* scale 1000; the lowest integer is no value */
    int32_t netflow_t_pct; /* scale 1000; the lowest integer is no value */
} ff_mdl_13_71;
#define FFP_SCALE_mdl_13_71_inflow_s 1000
#define FFP_SCALE_mdl_13_71_inflow_m 1000
#define FFP_SCALE_mdl_13_71_inflow_l 1000
#define FFP_SCALE_mdl_13_71_inflow_xl 1000
#define FFP_SCALE_mdl_13_71_outflow_s 1000
#define FFP_SCALE_mdl_13_71_outflow_m 1000
#define FFP_SCALE_mdl_13_71_outflow_l 1000
#define FFP_SCALE_mdl_13_71_outflow_xl 1000
#define FFP_SCALE_mdl_13_71_netflow_s 1000
#define FFP_SCALE_mdl_13_71_netflow_s_pct 1000
#define FFP_SCALE_mdl_13_71_netflow_m 1000
#define FFP_SCALE_mdl_13_71_netflow_m_pct 1000
#define FFP_SCALE_mdl_13_71_netflow_l 1000
#define FFP_SCALE_mdl_13_71_netflow_l_pct 1000
#define FFP_SCALE_mdl_13_71_netflow_xl 1000
#define FFP_SCALE_mdl_13_71_netflow_xl_pct 1000
#define FFP_SCALE_mdl_13_71_netflow_t 1000
#define FFP_SCALE_mdl_13_71_netflow_t_pct 1000

typedef struct __attribute__((packed)) ff_mdl_13_75 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    uint32_t data_date; /* YYYYMMDD */
    uint32_t data_time; /* HHMMSSsss */
    char market[8];
    int32_t sector;
    char sector_name[64];
    int64_t inflow_s; /* scale 1000; the lowest integer is no value */
    int64_t inflow_m; /* scale 1000; the lowest integer is no value */
    int64_t inflow_l; /* scale 1000; the lowest integer is no value */
    int64_t inflow_xl; /* scale 1000; the lowest integer is no value */
    int64_t outflow_s; /* scale 1000; the lowest integer is no value */
    int64_t outflow_m; /* scale 1000; the lowest integer is no value */
    int64_t outflow_l; /* scale 1000; the lowest integer is no value */
    int64_t outflow_xl; /* scale 1000; the lowest integer is no value */
    int64_t netflow_s; /* scale 1000; the lowest integer is no value */
    int32_t netflow_s_pct; /* scale 10000; the lowest integer is no value */
    int64_t netflow_m; /* scale 1000; the lowest integer is no value */
    int32_t netflow_m_pct; /* scale 10000; the lowest integer is no value */
    int64_t netflow_l; /* scale 1000; the lowest integer is no value */
    int32_t netflow_l_pct; /* scale 10000; the lowest integer is no value */
    int64_t netflow_xl; /* scale 1000; the lowest integer is no value */
    int32_t netflow_xl_pct; /* scale 10000; the lowest integer is no value */
    int64_t netflow_t; /* scale 1000; the lowest integer is no value */
    int32_t netflow_t_pct; /* scale 10000; the lowest integer is no value */
} ff_mdl_13_75;
#define FFP_SCALE_mdl_13_75_inflow_s 1000
#define FFP_SCALE_mdl_13_75_inflow_m 1000
#define FFP_SCALE_mdl_13_75_inflow_l 1000
#define FFP_SCALE_mdl_13_75_inflow_xl 1000
#define FFP_SCALE_mdl_13_75_outflow_s 1000
#define FFP_SCALE_mdl_13_75_outflow_m 1000
#define FFP_SCALE_mdl_13_75_outflow_l 1000
#define FFP_SCALE_mdl_13_75_outflow_xl 1000
#define FFP_SCALE_mdl_13_75_netflow_s 1000
#define FFP_SCALE_mdl_13_75_netflow_s_pct 10000
#define FFP_SCALE_mdl_13_75_netflow_m 1000
#define FFP_SCALE_mdl_13_75_netflow_m_pct 10000
#define FFP_SCALE_mdl_13_75_netflow_l 1000
#define FFP_SCALE_mdl_13_75_netflow_l_pct 10000
#define FFP_SCALE_mdl_13_75_netflow_xl 1000
#define FFP_SCALE_mdl_13_75_netflow_xl_pct 10000
#define FFP_SCALE_mdl_13_75_netflow_t 1000
#define FFP_SCALE_mdl_13_75_netflow_t_pct 10000

typedef struct __attribute__((packed)) ff_mdl_13_78 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char security_id[32];
    uint32_t bar_time; /* HHMMSSsss */
    int64_t open_price; /* scale 1000; the lowest integer is no value */
    int64_t close_price; /* scale 1000; the lowest integer is no value */
    int64_t high_price; /* scale 1000; the lowest integer is no value */
    int64_t low_price; /* scale 1000; the lowest integer is no value */
    int64_t total_volume;
    int64_t total_value; /* scale 1000; the lowest integer is no value */
    int64_t open_interest;
    int32_t unit;
    uint32_t trad_day; /* YYYYMMDD */
    uint32_t action_day; /* YYYYMMDD */
} ff_mdl_13_78;
#define FFP_SCALE_mdl_13_78_open_price 1000
#define FFP_SCALE_mdl_13_78_close_price 1000
#define FFP_SCALE_mdl_13_78_high_price 1000
#define FFP_SCALE_mdl_13_78_low_price 1000
#define FFP_SCALE_mdl_13_78_total_value 1000

typedef struct __attribute__((packed)) ff_mdl_13_79 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char security_id[16];
    uint32_t bar_time; /* HHMMSSsss */
    int64_t open_price; /* scale 1000; the lowest integer is no value */
    int64_t close_price; /* scale 1000; the lowest integer is no value */
    int64_t high_price; /* scale 1000; the lowest integer is no value */
    int64_t low_price; /* scale 1000; the lowest integer is no value */
    int64_t total_volume;
    int64_t total_value; /* scale 1000; the lowest integer is no value */
    int64_t open_interest;
    int32_t unit;
} ff_mdl_13_79;
#define FFP_SCALE_mdl_13_79_open_price 1000
#define FFP_SCALE_mdl_13_79_close_price 1000
#define FFP_SCALE_mdl_13_79_high_price 1000
#define FFP_SCALE_mdl_13_79_low_price 1000
#define FFP_SCALE_mdl_13_79_total_value 1000

typedef struct ff_mdl_13_81 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    uint32_t data_date; /* YYYYMMDD */
    uint32_t data_time; /* HHMMSSsss */
    char ticker[16];
    char exchange_cd[8];
    int64_t netflow_auction; /* scale 1000; the lowest integer is no value */
    int64_t ddx; /* scale 1000; the lowest integer is no value */
    int64_t ddy; /* scale 1000; the lowest integer is no value */
    int64_t ddz; /* scale 1000; the lowest integer is no value */
} ff_mdl_13_81;
#define FFP_SCALE_mdl_13_81_netflow_auction 1000
#define FFP_SCALE_mdl_13_81_ddx 1000
#define FFP_SCALE_mdl_13_81_ddy 1000
#define FFP_SCALE_mdl_13_81_ddz 1000

typedef struct ff_mdl_13_82 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    uint32_t data_time; /* HHMMSSsss */
    char ticker[16];
    char exchange_cd[8];
    int32_t price; /* scale 100; the lowest integer is no value */
    int64_t inflow; /* scale 1000; the lowest integer is no value */
    int64_t outflow; /* scale 1000; the lowest integer is no value */
    int64_t volume_b;
    int64_t volume_s;
} ff_mdl_13_82;
#define FFP_SCALE_mdl_13_82_price 100
#define FFP_SCALE_mdl_13_82_inflow 1000
#define FFP_SCALE_mdl_13_82_outflow 1000

typedef struct __attribute__((packed)) ff_mdl_13_84 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    uint32_t data_time; /* HHMMSSsss */
    char region[16];
    char region_name[64];
    int64_t inflow_s; /* scale 1000; the lowest integer is no value */
    int64_t inflow_m; /* scale 1000; the lowest integer is no value */
    int64_t inflow_l; /* scale 1000; the lowest integer is no value */
    int64_t inflow_xl; /* scale 1000; the lowest integer is no value */
    int64_t outflow_s; /* scale 1000; the lowest integer is no value */
    int64_t outflow_m; /* scale 1000; the lowest integer is no value */
    int64_t outflow_l; /* scale 1000; the lowest integer is no value */
    int64_t outflow_xl; /* scale 1000; the lowest integer is no value */
    int64_t netflow_s; /* scale 1000; the lowest integer is no value */
    int32_t netflow_s_pct; /* scale 10000; the lowest integer is no value */
    int64_t netflow_m; /* scale 1000; the lowest integer is no value */
    int32_t netflow_m_pct; /* scale 10000; the lowest integer is no value */
    int64_t netflow_l; /* scale 1000; the lowest integer is no value */
    int32_t netflow_l_pct; /* scale 10000; the lowest integer is no value */
    int64_t netflow_xl; /* scale 1000; the lowest integer is no value */
    int32_t netflow_xl_pct; /* scale 10000; the lowest integer is no value */
    int64_t netflow_t; /* scale 1000; the lowest integer is no value */
    int32_t netflow_t_pct; /* scale 10000; the lowest integer is no value */
    int64_t netflow_main; /* scale 1000; the lowest integer is no value */
    int32_t netflow_main_pct; /* scale 10000; the lowest integer is no value */
} ff_mdl_13_84;
#define FFP_SCALE_mdl_13_84_inflow_s 1000
#define FFP_SCALE_mdl_13_84_inflow_m 1000
#define FFP_SCALE_mdl_13_84_inflow_l 1000
#define FFP_SCALE_mdl_13_84_inflow_xl 1000
#define FFP_SCALE_mdl_13_84_outflow_s 1000
#define FFP_SCALE_mdl_13_84_outflow_m 1000
#define FFP_SCALE_mdl_13_84_outflow_l 1000
#define FFP_SCALE_mdl_13_84_outflow_xl 1000
#define FFP_SCALE_mdl_13_84_netflow_s 1000
#define FFP_SCALE_mdl_13_84_netflow_s_pct 10000
#define FFP_SCALE_mdl_13_84_netflow_m 1000
#define FFP_SCALE_mdl_13_84_netflow_m_pct 10000
#define FFP_SCALE_mdl_13_84_netflow_l 1000
#define FFP_SCALE_mdl_13_84_netflow_l_pct 10000
#define FFP_SCALE_mdl_13_84_netflow_xl 1000
#define FFP_SCALE_mdl_13_84_netflow_xl_pct 10000
#define FFP_SCALE_mdl_13_84_netflow_t 1000
#define FFP_SCALE_mdl_13_84_netflow_t_pct 10000
#define FFP_SCALE_mdl_13_84_netflow_main 1000
#define FFP_SCALE_mdl_13_84_netflow_main_pct 10000

typedef struct __attribute__((packed)) ff_mdl_13_93 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char ticker[16];
    char symbol_name[128];
    uint32_t data_time; /* HHMMSSsss */
    int32_t ai_return; /* scale 100000; the lowest integer is no value */
    int32_t nav; /* scale 10000; the lowest integer is no value */
    int32_t chg_flag;
    uint32_t create_time; /* HHMMSSsss */
} ff_mdl_13_93;
#define FFP_SCALE_mdl_13_93_ai_return 100000
#define FFP_SCALE_mdl_13_93_nav 10000

typedef struct __attribute__((packed)) ff_mdl_13_94 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char security_id[32];
    uint32_t bar_time; /* HHMMSSsss */
    int64_t open_price; /* scale 1000; the lowest integer is no value */
    int64_t close_price; /* scale 1000; the lowest integer is no value */
    int64_t high_price; /* scale 1000; the lowest integer is no value */
    int64_t low_price; /* scale 1000; the lowest integer is no value */
    int64_t total_volume;
    int64_t total_value; /* scale 1000; the lowest integer is no value */
    int64_t open_interest;
    int32_t unit;
    uint32_t trad_day; /* YYYYMMDD */
    uint32_t action_day; /* YYYYMMDD */
} ff_mdl_13_94;
#define FFP_SCALE_mdl_13_94_open_price 1000
#define FFP_SCALE_mdl_13_94_close_price 1000
#define FFP_SCALE_mdl_13_94_high_price 1000
#define FFP_SCALE_mdl_13_94_low_price 1000
#define FFP_SCALE_mdl_13_94_total_value 1000

typedef struct __attribute__((packed)) ff_mdl_13_96 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char security_id[8];
    uint32_t bar_time; /* HHMMSSsss */
    int64_t open_price; /* scale 10000; the lowest integer is no value */
    int64_t close_price; /* scale 10000; the lowest integer is no value */
    int64_t high_price; /* scale 10000; the lowest integer is no value */
    int64_t low_price; /* scale 10000; the lowest integer is no value */
    int64_t total_volume;
    int64_t total_value; /* scale 10000; the lowest integer is no value */
    int32_t unit;
} ff_mdl_13_96;
#define FFP_SCALE_mdl_13_96_open_price 10000
#define FFP_SCALE_mdl_13_96_close_price 10000
#define FFP_SCALE_mdl_13_96_high_price 10000
#define FFP_SCALE_mdl_13_96_low_price 10000
#define FFP_SCALE_mdl_13_96_total_value 10000

typedef struct __attribute__((packed)) ff_mdl_13_97 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char security_id[8];
    uint32_t bar_time; /* HHMMSSsss */
    int64_t open_price; /* scale 10000; the lowest integer is no value */
    int64_t close_price; /* scale 10000; the lowest integer is no value */
    int64_t high_price; /* scale 10000; the lowest integer is no value */
    int64_t low_price; /* scale 10000; the lowest integer is no value */
    int64_t total_volume;
    int64_t total_value; /* scale 10000; the lowest integer is no value */
    int32_t unit;
} ff_mdl_13_97;
#define FFP_SCALE_mdl_13_97_open_price 10000
#define FFP_SCALE_mdl_13_97_close_price 10000
#define FFP_SCALE_mdl_13_97_high_price 10000
#define FFP_SCALE_mdl_13_97_low_price 10000
#define FFP_SCALE_mdl_13_97_total_value 10000

typedef struct __attribute__((packed)) ff_mdl_13_99 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char security_id[32];
    uint32_t bar_time; /* HHMMSSsss */
    int64_t open_price; /* scale 1000; the lowest integer is no value */
    int64_t close_price; /* scale 1000; the lowest integer is no value */
    int64_t high_price; /* scale 1000; the lowest integer is no value */
    int64_t low_price; /* scale 1000; the lowest integer is no value */
    int64_t total_volume;
    int64_t total_value; /* scale 1000; the lowest integer is no value */
    int64_t open_interest;
    int32_t unit;
    uint32_t trad_day; /* YYYYMMDD */
    uint32_t action_day; /* YYYYMMDD */
} ff_mdl_13_99;
#define FFP_SCALE_mdl_13_99_open_price 1000
#define FFP_SCALE_mdl_13_99_close_price 1000
#define FFP_SCALE_mdl_13_99_high_price 1000
#define FFP_SCALE_mdl_13_99_low_price 1000
#define FFP_SCALE_mdl_13_99_total_value 1000

typedef struct __attribute__((packed)) ff_mdl_13_100 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char security_id[32];
    uint32_t bar_time; /* HHMMSSsss */
    int64_t open_price; /* scale 1000; the lowest integer is no value */
    int64_t close_price; /* scale 1000; the lowest integer is no value */
    int64_t high_price; /* scale 1000; the lowest integer is no value */
    int64_t low_price; /* scale 1000; the lowest integer is no value */
    int64_t total_volume;
    int64_t total_value; /* scale 1000; the lowest integer is no value */
    int64_t open_interest;
    int32_t unit;
    uint32_t trad_day; /* YYYYMMDD */
    uint32_t action_day; /* YYYYMMDD */
} ff_mdl_13_100;
#define FFP_SCALE_mdl_13_100_open_price 1000
#define FFP_SCALE_mdl_13_100_close_price 1000
#define FFP_SCALE_mdl_13_100_high_price 1000
#define FFP_SCALE_mdl_13_100_low_price 1000
#define FFP_SCALE_mdl_13_100_total_value 1000

typedef struct __attribute__((packed)) ff_mdl_14_1 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char index_id[8];
    char index_name[64];
    int32_t pre_clo_index; /* scale 1000; the lowest integer is no value */
    int32_t open_index; /* scale 1000; the lowest integer is no value */
    int32_t last_index; /* scale 1000; the lowest integer is no value */
    uint64_t volume;
    int64_t turnover; /* scale 1000; the lowest integer is no value */
    int32_t high_index; /* scale 1000; the lowest integer is no value */
    int32_t low_index; /* scale 1000; the lowest integer is no value */
    uint32_t statu_code;
    uint32_t update_time; /* HHMMSSsss */
} ff_mdl_14_1;
#define FFP_SCALE_mdl_14_1_pre_clo_index 1000
#define FFP_SCALE_mdl_14_1_open_index 1000
#define FFP_SCALE_mdl_14_1_last_index 1000
#define FFP_SCALE_mdl_14_1_turnover 1000
#define FFP_SCALE_mdl_14_1_high_index 1000
#define FFP_SCALE_mdl_14_1_low_index 1000

typedef struct __attribute__((packed)) ff_mdl_14_2_bid_price_level {
    uint64_t volume;
    int32_t price; /* scale 1000; the lowest integer is no value */
} ff_mdl_14_2_bid_price_level;
#define FFP_SCALE_mdl_14_2_bid_price_level_price 1000

typedef struct __attribute__((packed)) ff_mdl_14_2_ask_price_level {
    uint64_t volume;
    int32_t price; /* scale 1000; the lowest integer is no value */
} ff_mdl_14_2_ask_price_level;
#define FFP_SCALE_mdl_14_2_ask_price_level_price 1000

typedef struct __attribute__((packed)) ff_mdl_14_2 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char security_id[8];
    char security_name[64];
    int32_t pre_clo_price; /* scale 1000; the lowest integer is no value */
    int32_t open_price; /* scale 1000; the lowest integer is no value */
    int32_t last_price; /* scale 1000; the lowest integer is no value */
    uint64_t volume;
    int64_t turnover; /* scale 1000; the lowest integer is no value */
    uint32_t turn_num;
    int32_t high_price; /* scale 1000; the lowest integer is no value */
    int32_t low_price; /* scale 1000; the lowest integer is no value */
    int32_t pe1; /* scale 1000; the lowest integer is no value */
    int32_t pe2; /* scale 1000; the lowest integer is no value */
    int32_t dif_price1; /* scale 1000; the lowest integer is no value */
    int32_t dif_price2; /* scale 1000; the lowest integer is no value */
    uint64_t open_int;
    uint32_t statu_code;
    uint32_t update_time; /* HHMMSSsss */
    uint16_t bid_price_level_count; /* how many are in use */
    ff_mdl_14_2_bid_price_level bid_price_level[10]; /* `bid_price_level_count` are in use */
    uint16_t ask_price_level_count; /* how many are in use */
    ff_mdl_14_2_ask_price_level ask_price_level[10]; /* `ask_price_level_count` are in use */
} ff_mdl_14_2;
#define FFP_SCALE_mdl_14_2_pre_clo_price 1000
#define FFP_SCALE_mdl_14_2_open_price 1000
#define FFP_SCALE_mdl_14_2_last_price 1000
#define FFP_SCALE_mdl_14_2_turnover 1000
#define FFP_SCALE_mdl_14_2_high_price 1000
#define FFP_SCALE_mdl_14_2_low_price 1000
#define FFP_SCALE_mdl_14_2_pe1 1000
#define FFP_SCALE_mdl_14_2_pe2 1000
#define FFP_SCALE_mdl_14_2_dif_price1 1000
#define FFP_SCALE_mdl_14_2_dif_price2 1000

typedef struct __attribute__((packed)) ff_mdl_14_8_bid_price_level {
    uint64_t volume;
    int32_t price; /* scale 1000; the lowest integer is no value */
} ff_mdl_14_8_bid_price_level;
#define FFP_SCALE_mdl_14_8_bid_price_level_price 1000

typedef struct __attribute__((packed)) ff_mdl_14_8_ask_price_level {
    uint64_t volume;
    int32_t price; /* scale 1000; the lowest integer is no value */
} ff_mdl_14_8_ask_price_level;
#define FFP_SCALE_mdl_14_8_ask_price_level_price 1000

typedef struct __attribute__((packed)) ff_mdl_14_8 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char security_id[8];
    char security_name[64];
    int32_t pre_clo_price; /* scale 1000; the lowest integer is no value */
    int32_t open_price; /* scale 1000; the lowest integer is no value */
    int32_t last_price; /* scale 1000; the lowest integer is no value */
    uint64_t volume;
    int64_t turnover; /* scale 1000; the lowest integer is no value */
    uint32_t turn_num;
    int32_t high_price; /* scale 1000; the lowest integer is no value */
    int32_t low_price; /* scale 1000; the lowest integer is no value */
    int32_t pe1; /* scale 1000; the lowest integer is no value */
    int32_t pe2; /* scale 1000; the lowest integer is no value */
    int32_t dif_price1; /* scale 1000; the lowest integer is no value */
    int32_t dif_price2; /* scale 1000; the lowest integer is no value */
    uint64_t open_int;
    uint32_t statu_code;
    uint32_t update_time; /* HHMMSSsss */
    uint16_t bid_price_level_count; /* how many are in use */
    ff_mdl_14_8_bid_price_level bid_price_level[10]; /* `bid_price_level_count` are in use */
    uint16_t ask_price_level_count; /* how many are in use */
    ff_mdl_14_8_ask_price_level ask_price_level[10]; /* `ask_price_level_count` are in use */
} ff_mdl_14_8;
#define FFP_SCALE_mdl_14_8_pre_clo_price 1000
#define FFP_SCALE_mdl_14_8_open_price 1000
#define FFP_SCALE_mdl_14_8_last_price 1000
#define FFP_SCALE_mdl_14_8_turnover 1000
#define FFP_SCALE_mdl_14_8_high_price 1000
#define FFP_SCALE_mdl_14_8_low_price 1000
#define FFP_SCALE_mdl_14_8_pe1 1000
#define FFP_SCALE_mdl_14_8_pe2 1000
#define FFP_SCALE_mdl_14_8_dif_price1 1000
#define FFP_SCALE_mdl_14_8_dif_price2 1000

typedef struct ff_mdl_16_1_bid_price_level {
    uint64_t volume;
    int64_t price; /* scale 1000; the lowest integer is no value */
} ff_mdl_16_1_bid_price_level;
#define FFP_SCALE_mdl_16_1_bid_price_level_price 1000

typedef struct ff_mdl_16_1_ask_price_level {
    uint64_t volume;
    int64_t price; /* scale 1000; the lowest integer is no value */
} ff_mdl_16_1_ask_price_level;
#define FFP_SCALE_mdl_16_1_ask_price_level_price 1000

typedef struct __attribute__((packed)) ff_mdl_16_1 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char security_id[32];
    uint32_t update_date; /* YYYYMMDD */
    uint32_t clearing_date; /* YYYYMMDD */
    uint32_t update_time; /* HHMMSSsss */
    uint64_t volume;
    int64_t turnover; /* scale 1000; the lowest integer is no value */
    int64_t last_price; /* scale 1000; the lowest integer is no value */
    int64_t high_price; /* scale 1000; the lowest integer is no value */
    int64_t low_price; /* scale 1000; the lowest integer is no value */
    int64_t average_price; /* scale 1000; the lowest integer is no value */
    int64_t open_price; /* scale 1000; the lowest integer is no value */
    int64_t pre_close_price; /* scale 1000; the lowest integer is no value */
    int64_t close_price; /* scale 1000; the lowest integer is no value */
    int64_t pre_open_int; /* scale 1000; the lowest integer is no value */
    int64_t open_int; /* scale 1000; the lowest integer is no value */
    int64_t pre_delta; /* scale 1000; the lowest integer is no value */
    int64_t curr_delta; /* scale 1000; the lowest integer is no value */
    int64_t pre_set_price; /* scale 1000; the lowest integer is no value */
    int64_t set_price; /* scale 1000; the lowest integer is no value */
    int64_t u_limit_price; /* scale 1000; the lowest integer is no value */
    int64_t l_limit_price; /* scale 1000; the lowest integer is no value */
    uint16_t bid_price_level_count; /* how many are in use */
    ff_mdl_16_1_bid_price_level bid_price_level[10]; /* `bid_price_level_count` are in use */
    uint16_t ask_price_level_count; /* how many are in use */
    ff_mdl_16_1_ask_price_level ask_price_level[10]; /* `ask_price_level_count` are in use */
    uint16_t extend_fields_count; /* how many are in use */
} ff_mdl_16_1;
#define FFP_SCALE_mdl_16_1_turnover 1000
#define FFP_SCALE_mdl_16_1_last_price 1000
#define FFP_SCALE_mdl_16_1_high_price 1000
#define FFP_SCALE_mdl_16_1_low_price 1000
#define FFP_SCALE_mdl_16_1_average_price 1000
#define FFP_SCALE_mdl_16_1_open_price 1000
#define FFP_SCALE_mdl_16_1_pre_close_price 1000
#define FFP_SCALE_mdl_16_1_close_price 1000
#define FFP_SCALE_mdl_16_1_pre_open_int 1000
#define FFP_SCALE_mdl_16_1_open_int 1000
#define FFP_SCALE_mdl_16_1_pre_delta 1000
#define FFP_SCALE_mdl_16_1_curr_delta 1000
#define FFP_SCALE_mdl_16_1_pre_set_price 1000
#define FFP_SCALE_mdl_16_1_set_price 1000
#define FFP_SCALE_mdl_16_1_u_limit_price 1000
#define FFP_SCALE_mdl_16_1_l_limit_price 1000

typedef struct ff_mdl_16_3_bid_price_level {
    uint64_t volume;
    int64_t price; /* scale 1000; the lowest integer is no value */
} ff_mdl_16_3_bid_price_level;
#define FFP_SCALE_mdl_16_3_bid_price_level_price 1000

typedef struct ff_mdl_16_3_ask_price_level {
    uint64_t volume;
    int64_t price; /* scale 1000; the lowest integer is no value */
} ff_mdl_16_3_ask_price_level;
#define FFP_SCALE_mdl_16_3_ask_price_level_price 1000

typedef struct __attribute__((packed)) ff_mdl_16_3 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char security_id[32];
    uint32_t update_date; /* YYYYMMDD */
    uint32_t clearing_date; /* YYYYMMDD */
    uint32_t update_time; /* HHMMSSsss */
    uint64_t volume;
    int64_t turnover; /* scale 1000; the lowest integer is no value */
    int64_t last_price; /* scale 1000; the lowest integer is no value */
    int64_t high_price; /* scale 1000; the lowest integer is no value */
    int64_t low_price; /* scale 1000; the lowest integer is no value */
    int64_t average_price; /* scale 1000; the lowest integer is no value */
    int64_t open_price; /* scale 1000; the lowest integer is no value */
    int64_t pre_close_price; /* scale 1000; the lowest integer is no value */
    int64_t close_price; /* scale 1000; the lowest integer is no value */
    int64_t pre_open_int; /* scale 1000; the lowest integer is no value */
    int64_t open_int; /* scale 1000; the lowest integer is no value */
    int64_t pre_delta; /* scale 1000; the lowest integer is no value */
    int64_t curr_delta; /* scale 1000; the lowest integer is no value */
    int64_t pre_set_price; /* scale 1000; the lowest integer is no value */
    int64_t set_price; /* scale 1000; the lowest integer is no value */
    int64_t u_limit_price; /* scale 1000; the lowest integer is no value */
    int64_t l_limit_price; /* scale 1000; the lowest integer is no value */
    uint16_t bid_price_level_count; /* how many are in use */
    ff_mdl_16_3_bid_price_level bid_price_level[10]; /* `bid_price_level_count` are in use */
    uint16_t ask_price_level_count; /* how many are in use */
    ff_mdl_16_3_ask_price_level ask_price_level[10]; /* `ask_price_level_count` are in use */
    uint16_t extend_fields_count; /* how many are in use */
} ff_mdl_16_3;
#define FFP_SCALE_mdl_16_3_turnover 1000
#define FFP_SCALE_mdl_16_3_last_price 1000
#define FFP_SCALE_mdl_16_3_high_price 1000
#define FFP_SCALE_mdl_16_3_low_price 1000
#define FFP_SCALE_mdl_16_3_average_price 1000
#define FFP_SCALE_mdl_16_3_open_price 1000
#define FFP_SCALE_mdl_16_3_pre_close_price 1000
#define FFP_SCALE_mdl_16_3_close_price 1000
#define FFP_SCALE_mdl_16_3_pre_open_int 1000
#define FFP_SCALE_mdl_16_3_open_int 1000
#define FFP_SCALE_mdl_16_3_pre_delta 1000
#define FFP_SCALE_mdl_16_3_curr_delta 1000
#define FFP_SCALE_mdl_16_3_pre_set_price 1000
#define FFP_SCALE_mdl_16_3_set_price 1000
#define FFP_SCALE_mdl_16_3_u_limit_price 1000
#define FFP_SCALE_mdl_16_3_l_limit_price 1000

typedef struct __attribute__((packed)) ff_mdl_19_1 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char index_code[16];
    char index_name[64];
    uint32_t trade_date; /* YYYYMMDD */
    uint32_t local_date; /* YYYYMMDD */
    uint32_t data_time; /* HHMMSSsss */
    uint32_t market_code;
    int64_t last_price; /* scale 10000; the lowest integer is no value */
    int64_t high_price; /* scale 10000; the lowest integer is no value */
    int64_t low_price; /* scale 10000; the lowest integer is no value */
    int64_t open_price; /* scale 10000; the lowest integer is no value */
    int64_t pre_close_price; /* scale 10000; the lowest integer is no value */
    int64_t close_price; /* scale 10000; the lowest integer is no value */
    int64_t change; /* scale 10000; the lowest integer is no value */
    int64_t chg_pct; /* scale 10000; the lowest integer is no value */
    int64_t volume;
    int64_t turnover; /* scale 100000; the lowest integer is no value */
    int64_t exchange_rate; /* scale 100000000; the lowest integer is no value */
    uint32_t currency_type;
    int64_t close_price2; /* scale 10000; the lowest integer is no value */
    int64_t close_price3; /* scale 10000; the lowest integer is no value */
} ff_mdl_19_1;
#define FFP_SCALE_mdl_19_1_last_price 10000
#define FFP_SCALE_mdl_19_1_high_price 10000
#define FFP_SCALE_mdl_19_1_low_price 10000
#define FFP_SCALE_mdl_19_1_open_price 10000
#define FFP_SCALE_mdl_19_1_pre_close_price 10000
#define FFP_SCALE_mdl_19_1_close_price 10000
#define FFP_SCALE_mdl_19_1_change 10000
#define FFP_SCALE_mdl_19_1_chg_pct 10000
#define FFP_SCALE_mdl_19_1_turnover 100000
#define FFP_SCALE_mdl_19_1_exchange_rate 100000000
#define FFP_SCALE_mdl_19_1_close_price2 10000
#define FFP_SCALE_mdl_19_1_close_price3 10000

typedef struct __attribute__((packed)) ff_mdl_19_2 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char security_code[16];
    char security_name[64];
    uint32_t market_code;
    uint32_t data_date; /* YYYYMMDD */
    uint32_t data_time; /* HHMMSSsss */
    int64_t iopv; /* scale 10000; the lowest integer is no value */
} ff_mdl_19_2;
#define FFP_SCALE_mdl_19_2_iopv 10000

typedef struct __attribute__((packed)) ff_mdl_20_1 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    uint32_t update_time; /* HHMMSSsss */
    char index_type[8];
    char security_id[16];
    char symbol_name[128];
    int64_t total_volume_trade; /* scale 100; the lowest integer is no value */
    int64_t total_value_trade; /* scale 100; the lowest integer is no value */
    char currency[8];
    char trading_phase_code[8];
    int64_t last_price; /* scale 100000; the lowest integer is no value */
    int64_t pre_close_price; /* scale 100000; the lowest integer is no value */
    int64_t open_price; /* scale 100000; the lowest integer is no value */
    int64_t high_price; /* scale 100000; the lowest integer is no value */
    int64_t low_price; /* scale 100000; the lowest integer is no value */
    int64_t close_price; /* scale 100000; the lowest integer is no value */
    int64_t asia_clo_price; /* scale 100000; the lowest integer is no value */
    int64_t global_clo_price; /* scale 100000; the lowest integer is no value */
} ff_mdl_20_1;
#define FFP_SCALE_mdl_20_1_total_volume_trade 100
#define FFP_SCALE_mdl_20_1_total_value_trade 100
#define FFP_SCALE_mdl_20_1_last_price 100000
#define FFP_SCALE_mdl_20_1_pre_close_price 100000
#define FFP_SCALE_mdl_20_1_open_price 100000
#define FFP_SCALE_mdl_20_1_high_price 100000
#define FFP_SCALE_mdl_20_1_low_price 100000
#define FFP_SCALE_mdl_20_1_close_price 100000
#define FFP_SCALE_mdl_20_1_asia_clo_price 100000
#define FFP_SCALE_mdl_20_1_global_clo_price 100000

typedef struct __attribute__((packed)) ff_mdl_21_1 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    uint32_t action_day; /* YYYYMMDD */
    uint32_t trad_day; /* YYYYMMDD */
    uint32_t update_time; /* HHMMSSsss */
    char instru_id[32];
    int64_t last_price; /* scale 1000; the lowest integer is no value */
    int64_t high_price; /* scale 1000; the lowest integer is no value */
    int64_t low_price; /* scale 1000; the lowest integer is no value */
    int64_t open_price; /* scale 1000; the lowest integer is no value */
    int32_t volume;
    int64_t turnover; /* scale 1000; the lowest integer is no value */
    int64_t open_int; /* scale 1000; the lowest integer is no value */
    int64_t pre_open_int; /* scale 1000; the lowest integer is no value */
    int64_t average_price; /* scale 1000; the lowest integer is no value */
    int64_t close_price; /* scale 1000; the lowest integer is no value */
    int64_t set_price; /* scale 1000; the lowest integer is no value */
    int64_t pre_clo_price; /* scale 1000; the lowest integer is no value */
    int64_t pre_set_price; /* scale 1000; the lowest integer is no value */
    int64_t curr_delta; /* scale 1000; the lowest integer is no value */
    int64_t pre_delta; /* scale 1000; the lowest integer is no value */
    int64_t bid_price1; /* scale 1000; the lowest integer is no value */
    int32_t bid_volume1;
    int64_t ask_price1; /* scale 1000; the lowest integer is no value */
    int32_t ask_volume1;
    int64_t bid_price2; /* scale 1000; the lowest integer is no value */
    int32_t bid_volume2;
    int64_t ask_price2; /* scale 1000; the lowest integer is no value */
    int32_t ask_volume2;
    int64_t bid_price3; /* scale 1000; the lowest integer is no value */
    int32_t bid_volume3;
    int64_t ask_price3; /* scale 1000; the lowest integer is no value */
    int32_t ask_volume3;
    int64_t bid_price4; /* scale 1000; the lowest integer is no value */
    int32_t bid_volume4;
    int64_t ask_price4; /* scale 1000; the lowest integer is no value */
    int32_t ask_volume4;
    int64_t bid_price5; /* scale 1000; the lowest integer is no value */
    int32_t bid_volume5;
    int64_t ask_price5; /* scale 1000; the lowest integer is no value */
    int32_t ask_volume5;
    int64_t u_limit_price; /* scale 1000; the lowest integer is no value */
    int64_t l_limit_price; /* scale 1000; the lowest integer is no value */
} ff_mdl_21_1;
#define FFP_SCALE_mdl_21_1_last_price 1000
#define FFP_SCALE_mdl_21_1_high_price 1000
#define FFP_SCALE_mdl_21_1_low_price 1000
#define FFP_SCALE_mdl_21_1_open_price 1000
#define FFP_SCALE_mdl_21_1_turnover 1000
#define FFP_SCALE_mdl_21_1_open_int 1000
#define FFP_SCALE_mdl_21_1_pre_open_int 1000
#define FFP_SCALE_mdl_21_1_average_price 1000
#define FFP_SCALE_mdl_21_1_close_price 1000
#define FFP_SCALE_mdl_21_1_set_price 1000
#define FFP_SCALE_mdl_21_1_pre_clo_price 1000
#define FFP_SCALE_mdl_21_1_pre_set_price 1000
#define FFP_SCALE_mdl_21_1_curr_delta 1000
#define FFP_SCALE_mdl_21_1_pre_delta 1000
#define FFP_SCALE_mdl_21_1_bid_price1 1000
#define FFP_SCALE_mdl_21_1_ask_price1 1000
#define FFP_SCALE_mdl_21_1_bid_price2 1000
#define FFP_SCALE_mdl_21_1_ask_price2 1000
#define FFP_SCALE_mdl_21_1_bid_price3 1000
#define FFP_SCALE_mdl_21_1_ask_price3 1000
#define FFP_SCALE_mdl_21_1_bid_price4 1000
#define FFP_SCALE_mdl_21_1_ask_price4 1000
#define FFP_SCALE_mdl_21_1_bid_price5 1000
#define FFP_SCALE_mdl_21_1_ask_price5 1000
#define FFP_SCALE_mdl_21_1_u_limit_price 1000
#define FFP_SCALE_mdl_21_1_l_limit_price 1000

typedef struct __attribute__((packed)) ff_mdl_21_2 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    uint32_t action_day; /* YYYYMMDD */
    uint32_t trad_day; /* YYYYMMDD */
    uint32_t update_time; /* HHMMSSsss */
    char instru_id[32];
    int64_t last_price; /* scale 1000; the lowest integer is no value */
    int64_t high_price; /* scale 1000; the lowest integer is no value */
    int64_t low_price; /* scale 1000; the lowest integer is no value */
    int64_t open_price; /* scale 1000; the lowest integer is no value */
    int32_t volume;
    int64_t turnover; /* scale 1000; the lowest integer is no value */
    int64_t open_int; /* scale 1000; the lowest integer is no value */
    int64_t pre_open_int; /* scale 1000; the lowest integer is no value */
    int64_t average_price; /* scale 1000; the lowest integer is no value */
    int64_t close_price; /* scale 1000; the lowest integer is no value */
    int64_t set_price; /* scale 1000; the lowest integer is no value */
    int64_t pre_clo_price; /* scale 1000; the lowest integer is no value */
    int64_t pre_set_price; /* scale 1000; the lowest integer is no value */
    int64_t curr_delta; /* scale 1000; the lowest integer is no value */
    int64_t pre_delta; /* scale 1000; the lowest integer is no value */
    int64_t bid_price1; /* scale 1000; the lowest integer is no value */
    int32_t bid_volume1;
    int64_t ask_price1; /* scale 1000; the lowest integer is no value */
    int32_t ask_volume1;
    int64_t bid_price2; /* scale 1000; the lowest integer is no value */
    int32_t bid_volume2;
    int64_t ask_price2; /* scale 1000; the lowest integer is no value */
    int32_t ask_volume2;
    int64_t bid_price3; /* scale 1000; the lowest integer is no value */
    int32_t bid_volume3;
    int64_t ask_price3; /* scale 1000; the lowest integer is no value */
    int32_t ask_volume3;
    int64_t bid_price4; /* scale 1000; the lowest integer is no value */
    int32_t bid_volume4;
    int64_t ask_price4; /* scale 1000; the lowest integer is no value */
    int32_t ask_volume4;
    int64_t bid_price5; /* scale 1000; the lowest integer is no value */
    int32_t bid_volume5;
    int64_t ask_price5; /* scale 1000; the lowest integer is no value */
    int32_t ask_volume5;
    int64_t u_limit_price; /* scale 1000; the lowest integer is no value */
    int64_t l_limit_price; /* scale 1000; the lowest integer is no value */
} ff_mdl_21_2;
#define FFP_SCALE_mdl_21_2_last_price 1000
#define FFP_SCALE_mdl_21_2_high_price 1000
#define FFP_SCALE_mdl_21_2_low_price 1000
#define FFP_SCALE_mdl_21_2_open_price 1000
#define FFP_SCALE_mdl_21_2_turnover 1000
#define FFP_SCALE_mdl_21_2_open_int 1000
#define FFP_SCALE_mdl_21_2_pre_open_int 1000
#define FFP_SCALE_mdl_21_2_average_price 1000
#define FFP_SCALE_mdl_21_2_close_price 1000
#define FFP_SCALE_mdl_21_2_set_price 1000
#define FFP_SCALE_mdl_21_2_pre_clo_price 1000
#define FFP_SCALE_mdl_21_2_pre_set_price 1000
#define FFP_SCALE_mdl_21_2_curr_delta 1000
#define FFP_SCALE_mdl_21_2_pre_delta 1000
#define FFP_SCALE_mdl_21_2_bid_price1 1000
#define FFP_SCALE_mdl_21_2_ask_price1 1000
#define FFP_SCALE_mdl_21_2_bid_price2 1000
#define FFP_SCALE_mdl_21_2_ask_price2 1000
#define FFP_SCALE_mdl_21_2_bid_price3 1000
#define FFP_SCALE_mdl_21_2_ask_price3 1000
#define FFP_SCALE_mdl_21_2_bid_price4 1000
#define FFP_SCALE_mdl_21_2_ask_price4 1000
#define FFP_SCALE_mdl_21_2_bid_price5 1000
#define FFP_SCALE_mdl_21_2_ask_price5 1000
#define FFP_SCALE_mdl_21_2_u_limit_price 1000
#define FFP_SCALE_mdl_21_2_l_limit_price 1000

typedef struct __attribute__((packed)) ff_mdl_22_1_bid_book {
    int32_t volume;
    int64_t price; /* scale 1000; the lowest integer is no value */
} ff_mdl_22_1_bid_book;
#define FFP_SCALE_mdl_22_1_bid_book_price 1000

typedef struct __attribute__((packed)) ff_mdl_22_1_ask_book {
    int32_t volume;
    int64_t price; /* scale 1000; the lowest integer is no value */
} ff_mdl_22_1_ask_book;
#define FFP_SCALE_mdl_22_1_ask_book_price 1000

typedef struct __attribute__((packed)) ff_mdl_22_1 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char instru_id[32];
    int64_t last_price; /* scale 1000; the lowest integer is no value */
    int64_t pre_set_price; /* scale 1000; the lowest integer is no value */
    int64_t open_price; /* scale 1000; the lowest integer is no value */
    int64_t high_price; /* scale 1000; the lowest integer is no value */
    int64_t low_price; /* scale 1000; the lowest integer is no value */
    int64_t turnover; /* scale 1000; the lowest integer is no value */
    int64_t open_int; /* scale 1000; the lowest integer is no value */
    int64_t set_price; /* scale 1000; the lowest integer is no value */
    int64_t u_limit_price; /* scale 1000; the lowest integer is no value */
    int64_t l_limit_price; /* scale 1000; the lowest integer is no value */
    uint32_t trad_day; /* YYYYMMDD */
    int64_t pre_clo_price; /* scale 1000; the lowest integer is no value */
    int32_t volume;
    int64_t close_price; /* scale 1000; the lowest integer is no value */
    int64_t pre_delta; /* scale 1000; the lowest integer is no value */
    int64_t curr_delta; /* scale 1000; the lowest integer is no value */
    uint32_t update_time; /* HHMMSSsss */
    int64_t pre_open_int; /* scale 1000; the lowest integer is no value */
    int64_t average_price; /* scale 1000; the lowest integer is no value */
    uint32_t action_day; /* YYYYMMDD */
    uint16_t bid_book_count; /* how many are in use */
    ff_mdl_22_1_bid_book bid_book[10]; /* `bid_book_count` are in use */
    uint16_t ask_book_count; /* how many are in use */
    ff_mdl_22_1_ask_book ask_book[10]; /* `ask_book_count` are in use */
} ff_mdl_22_1;
#define FFP_SCALE_mdl_22_1_last_price 1000
#define FFP_SCALE_mdl_22_1_pre_set_price 1000
#define FFP_SCALE_mdl_22_1_open_price 1000
#define FFP_SCALE_mdl_22_1_high_price 1000
#define FFP_SCALE_mdl_22_1_low_price 1000
#define FFP_SCALE_mdl_22_1_turnover 1000
#define FFP_SCALE_mdl_22_1_open_int 1000
#define FFP_SCALE_mdl_22_1_set_price 1000
#define FFP_SCALE_mdl_22_1_u_limit_price 1000
#define FFP_SCALE_mdl_22_1_l_limit_price 1000
#define FFP_SCALE_mdl_22_1_pre_clo_price 1000
#define FFP_SCALE_mdl_22_1_close_price 1000
#define FFP_SCALE_mdl_22_1_pre_delta 1000
#define FFP_SCALE_mdl_22_1_curr_delta 1000
#define FFP_SCALE_mdl_22_1_pre_open_int 1000
#define FFP_SCALE_mdl_22_1_average_price 1000

typedef struct __attribute__((packed)) ff_mdl_22_2_bid_book {
    int32_t volume;
    int64_t price; /* scale 1000; the lowest integer is no value */
} ff_mdl_22_2_bid_book;
#define FFP_SCALE_mdl_22_2_bid_book_price 1000

typedef struct __attribute__((packed)) ff_mdl_22_2_ask_book {
    int32_t volume;
    int64_t price; /* scale 1000; the lowest integer is no value */
} ff_mdl_22_2_ask_book;
#define FFP_SCALE_mdl_22_2_ask_book_price 1000

typedef struct __attribute__((packed)) ff_mdl_22_2 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char instru_id[32];
    int64_t last_price; /* scale 1000; the lowest integer is no value */
    int64_t pre_set_price; /* scale 1000; the lowest integer is no value */
    int64_t open_price; /* scale 1000; the lowest integer is no value */
    int64_t high_price; /* scale 1000; the lowest integer is no value */
    int64_t low_price; /* scale 1000; the lowest integer is no value */
    int64_t turnover; /* scale 1000; the lowest integer is no value */
    int64_t open_int; /* scale 1000; the lowest integer is no value */
    int64_t set_price; /* scale 1000; the lowest integer is no value */
    int64_t u_limit_price; /* scale 1000; the lowest integer is no value */
    int64_t l_limit_price; /* scale 1000; the lowest integer is no value */
    uint32_t trad_day; /* YYYYMMDD */
    int64_t pre_clo_price; /* scale 1000; the lowest integer is no value */
    int32_t volume;
    int64_t close_price; /* scale 1000; the lowest integer is no value */
    int64_t pre_delta; /* scale 1000; the lowest integer is no value */
    int64_t curr_delta; /* scale 1000; the lowest integer is no value */
    uint32_t update_time; /* HHMMSSsss */
    int64_t pre_open_int; /* scale 1000; the lowest integer is no value */
    int64_t average_price; /* scale 1000; the lowest integer is no value */
    uint32_t action_day; /* YYYYMMDD */
    uint16_t bid_book_count; /* how many are in use */
    ff_mdl_22_2_bid_book bid_book[10]; /* `bid_book_count` are in use */
    uint16_t ask_book_count; /* how many are in use */
    ff_mdl_22_2_ask_book ask_book[10]; /* `ask_book_count` are in use */
} ff_mdl_22_2;
#define FFP_SCALE_mdl_22_2_last_price 1000
#define FFP_SCALE_mdl_22_2_pre_set_price 1000
#define FFP_SCALE_mdl_22_2_open_price 1000
#define FFP_SCALE_mdl_22_2_high_price 1000
#define FFP_SCALE_mdl_22_2_low_price 1000
#define FFP_SCALE_mdl_22_2_turnover 1000
#define FFP_SCALE_mdl_22_2_open_int 1000
#define FFP_SCALE_mdl_22_2_set_price 1000
#define FFP_SCALE_mdl_22_2_u_limit_price 1000
#define FFP_SCALE_mdl_22_2_l_limit_price 1000
#define FFP_SCALE_mdl_22_2_pre_clo_price 1000
#define FFP_SCALE_mdl_22_2_close_price 1000
#define FFP_SCALE_mdl_22_2_pre_delta 1000
#define FFP_SCALE_mdl_22_2_curr_delta 1000
#define FFP_SCALE_mdl_22_2_pre_open_int 1000
#define FFP_SCALE_mdl_22_2_average_price 1000

typedef struct __attribute__((packed)) ff_mdl_22_3_bid_book {
    int32_t volume;
    int64_t price; /* scale 1000; the lowest integer is no value */
} ff_mdl_22_3_bid_book;
#define FFP_SCALE_mdl_22_3_bid_book_price 1000

typedef struct __attribute__((packed)) ff_mdl_22_3_ask_book {
    int32_t volume;
    int64_t price; /* scale 1000; the lowest integer is no value */
} ff_mdl_22_3_ask_book;
#define FFP_SCALE_mdl_22_3_ask_book_price 1000

typedef struct __attribute__((packed)) ff_mdl_22_3 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char instru_id[32];
    int64_t last_price; /* scale 1000; the lowest integer is no value */
    int64_t pre_set_price; /* scale 1000; the lowest integer is no value */
    int64_t open_price; /* scale 1000; the lowest integer is no value */
    int64_t high_price; /* scale 1000; the lowest integer is no value */
    int64_t low_price; /* scale 1000; the lowest integer is no value */
    int64_t turnover; /* scale 1000; the lowest integer is no value */
    int64_t open_int; /* scale 1000; the lowest integer is no value */
    int64_t set_price; /* scale 1000; the lowest integer is no value */
    int64_t u_limit_price; /* scale 1000; the lowest integer is no value */
    int64_t l_limit_price; /* scale 1000; the lowest integer is no value */
    uint32_t trad_day; /* YYYYMMDD */
    int64_t pre_clo_price; /* scale 1000; the lowest integer is no value */
    int32_t volume;
    int64_t close_price; /* scale 1000; the lowest integer is no value */
    int64_t pre_delta; /* scale 1000; the lowest integer is no value */
    int64_t curr_delta; /* scale 1000; the lowest integer is no value */
    uint32_t update_time; /* HHMMSSsss */
    int64_t pre_open_int; /* scale 1000; the lowest integer is no value */
    int64_t average_price; /* scale 1000; the lowest integer is no value */
    uint32_t action_day; /* YYYYMMDD */
    uint16_t bid_book_count; /* how many are in use */
    ff_mdl_22_3_bid_book bid_book[10]; /* `bid_book_count` are in use */
    uint16_t ask_book_count; /* how many are in use */
    ff_mdl_22_3_ask_book ask_book[10]; /* `ask_book_count` are in use */
} ff_mdl_22_3;
#define FFP_SCALE_mdl_22_3_last_price 1000
#define FFP_SCALE_mdl_22_3_pre_set_price 1000
#define FFP_SCALE_mdl_22_3_open_price 1000
#define FFP_SCALE_mdl_22_3_high_price 1000
#define FFP_SCALE_mdl_22_3_low_price 1000
#define FFP_SCALE_mdl_22_3_turnover 1000
#define FFP_SCALE_mdl_22_3_open_int 1000
#define FFP_SCALE_mdl_22_3_set_price 1000
#define FFP_SCALE_mdl_22_3_u_limit_price 1000
#define FFP_SCALE_mdl_22_3_l_limit_price 1000
#define FFP_SCALE_mdl_22_3_pre_clo_price 1000
#define FFP_SCALE_mdl_22_3_close_price 1000
#define FFP_SCALE_mdl_22_3_pre_delta 1000
#define FFP_SCALE_mdl_22_3_curr_delta 1000
#define FFP_SCALE_mdl_22_3_pre_open_int 1000
#define FFP_SCALE_mdl_22_3_average_price 1000

typedef struct __attribute__((packed)) ff_mdl_22_4_bid_book {
    int32_t volume;
    int64_t price; /* scale 1000; the lowest integer is no value */
} ff_mdl_22_4_bid_book;
#define FFP_SCALE_mdl_22_4_bid_book_price 1000

typedef struct __attribute__((packed)) ff_mdl_22_4_ask_book {
    int32_t volume;
    int64_t price; /* scale 1000; the lowest integer is no value */
} ff_mdl_22_4_ask_book;
#define FFP_SCALE_mdl_22_4_ask_book_price 1000

typedef struct __attribute__((packed)) ff_mdl_22_4 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    char instru_id[32];
    int64_t last_price; /* scale 1000; the lowest integer is no value */
    int64_t pre_set_price; /* scale 1000; the lowest integer is no value */
    int64_t open_price; /* scale 1000; the lowest integer is no value */
    int64_t high_price; /* scale 1000; the lowest integer is no value */
    int64_t low_price; /* scale 1000; the lowest integer is no value */
    int64_t turnover; /* scale 1000; the lowest integer is no value */
    int64_t open_int; /* scale 1000; the lowest integer is no value */
    int64_t set_price; /* scale 1000; the lowest integer is no value */
    int64_t u_limit_price; /* scale 1000; the lowest integer is no value */
    int64_t l_limit_price; /* scale 1000; the lowest integer is no value */
    uint32_t trad_day; /* YYYYMMDD */
    int64_t pre_clo_price; /* scale 1000; the lowest integer is no value */
    int32_t volume;
    int64_t close_price; /* scale 1000; the lowest integer is no value */
    int64_t pre_delta; /* scale 1000; the lowest integer is no value */
    int64_t curr_delta; /* scale 1000; the lowest integer is no value */
    uint32_t update_time; /* HHMMSSsss */
    int64_t pre_open_int; /* scale 1000; the lowest integer is no value */
    int64_t average_price; /* scale 1000; the lowest integer is no value */
    uint32_t action_day; /* YYYYMMDD */
    uint16_t bid_book_count; /* how many are in use */
    ff_mdl_22_4_bid_book bid_book[10]; /* `bid_book_count` are in use */
    uint16_t ask_book_count; /* how many are in use */
    ff_mdl_22_4_ask_book ask_book[10]; /* `ask_book_count` are in use */
} ff_mdl_22_4;
#define FFP_SCALE_mdl_22_4_last_price 1000
#define FFP_SCALE_mdl_22_4_pre_set_price 1000
#define FFP_SCALE_mdl_22_4_open_price 1000
#define FFP_SCALE_mdl_22_4_high_price 1000
#define FFP_SCALE_mdl_22_4_low_price 1000
#define FFP_SCALE_mdl_22_4_turnover 1000
#define FFP_SCALE_mdl_22_4_open_int 1000
#define FFP_SCALE_mdl_22_4_set_price 1000
#define FFP_SCALE_mdl_22_4_u_limit_price 1000
#define FFP_SCALE_mdl_22_4_l_limit_price 1000
#define FFP_SCALE_mdl_22_4_pre_clo_price 1000
#define FFP_SCALE_mdl_22_4_close_price 1000
#define FFP_SCALE_mdl_22_4_pre_delta 1000
#define FFP_SCALE_mdl_22_4_curr_delta 1000
#define FFP_SCALE_mdl_22_4_pre_open_int 1000
#define FFP_SCALE_mdl_22_4_average_price 1000

typedef struct __attribute__((packed)) ff_mdl_23_1_bid_book {
    int64_t volume;
    int64_t price; /* scale 1000; the lowest integer is no value */
    int32_t num;
} ff_mdl_23_1_bid_book;
#define FFP_SCALE_mdl_23_1_bid_book_price 1000

typedef struct __attribute__((packed)) ff_mdl_23_1_ask_book {
    int64_t volume;
    int64_t price; /* scale 1000; the lowest integer is no value */
    int32_t num;
} ff_mdl_23_1_ask_book;
#define FFP_SCALE_mdl_23_1_ask_book_price 1000

typedef struct __attribute__((packed)) ff_mdl_23_1 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    uint32_t action_day; /* YYYYMMDD */
    uint32_t trad_day; /* YYYYMMDD */
    uint32_t update_time; /* HHMMSSsss */
    char instru_id[32];
    int64_t last_price; /* scale 1000; the lowest integer is no value */
    int64_t high_price; /* scale 1000; the lowest integer is no value */
    int64_t low_price; /* scale 1000; the lowest integer is no value */
    int64_t open_price; /* scale 1000; the lowest integer is no value */
    int64_t volume;
    int64_t turnover; /* scale 1000; the lowest integer is no value */
    int64_t open_int;
    int64_t average_price; /* scale 1000; the lowest integer is no value */
    int64_t close_price; /* scale 1000; the lowest integer is no value */
    int64_t set_price; /* scale 1000; the lowest integer is no value */
    int64_t pre_open_int;
    int64_t pre_clo_price; /* scale 1000; the lowest integer is no value */
    int64_t pre_set_price; /* scale 1000; the lowest integer is no value */
    int64_t buy_volume;
    int64_t sell_volume;
    int64_t avg_buy_price; /* scale 1000; the lowest integer is no value */
    int64_t avg_sell_price; /* scale 1000; the lowest integer is no value */
    int64_t der_buy_volume;
    int64_t der_sell_volume;
    uint16_t bid_book_count; /* how many are in use */
    ff_mdl_23_1_bid_book bid_book[10]; /* `bid_book_count` are in use */
    uint16_t ask_book_count; /* how many are in use */
    ff_mdl_23_1_ask_book ask_book[10]; /* `ask_book_count` are in use */
    int64_t u_limit_price; /* scale 1000; the lowest integer is no value */
    int64_t l_limit_price; /* scale 1000; the lowest integer is no value */
    int64_t life_high_price; /* scale 1000; the lowest integer is no value */
    int64_t life_low_price; /* scale 1000; the lowest integer is no value */
} ff_mdl_23_1;
#define FFP_SCALE_mdl_23_1_last_price 1000
#define FFP_SCALE_mdl_23_1_high_price 1000
#define FFP_SCALE_mdl_23_1_low_price 1000
#define FFP_SCALE_mdl_23_1_open_price 1000
#define FFP_SCALE_mdl_23_1_turnover 1000
#define FFP_SCALE_mdl_23_1_average_price 1000
#define FFP_SCALE_mdl_23_1_close_price 1000
#define FFP_SCALE_mdl_23_1_set_price 1000
#define FFP_SCALE_mdl_23_1_pre_clo_price 1000
#define FFP_SCALE_mdl_23_1_pre_set_price 1000
#define FFP_SCALE_mdl_23_1_avg_buy_price 1000
#define FFP_SCALE_mdl_23_1_avg_sell_price 1000
#define FFP_SCALE_mdl_23_1_u_limit_price 1000
#define FFP_SCALE_mdl_23_1_l_limit_price 1000
#define FFP_SCALE_mdl_23_1_life_high_price 1000
#define FFP_SCALE_mdl_23_1_life_low_price 1000

typedef struct __attribute__((packed)) ff_mdl_23_2_bid_book {
    int64_t volume;
    int64_t price; /* scale 1000; the lowest integer is no value */
    int32_t num;
} ff_mdl_23_2_bid_book;
#define FFP_SCALE_mdl_23_2_bid_book_price 1000

typedef struct __attribute__((packed)) ff_mdl_23_2_ask_book {
    int64_t volume;
    int64_t price; /* scale 1000; the lowest integer is no value */
    int32_t num;
} ff_mdl_23_2_ask_book;
#define FFP_SCALE_mdl_23_2_ask_book_price 1000

typedef struct __attribute__((packed)) ff_mdl_23_2 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    uint32_t action_day; /* YYYYMMDD */
    uint32_t trad_day; /* YYYYMMDD */
    uint32_t update_time; /* HHMMSSsss */
    char instru_id[32];
    int64_t last_price; /* scale 1000; the lowest integer is no value */
    int64_t high_price; /* scale 1000; the lowest integer is no value */
    int64_t low_price; /* scale 1000; the lowest integer is no value */
    int64_t open_price; /* scale 1000; the lowest integer is no value */
    int64_t volume;
    int64_t turnover; /* scale 1000; the lowest integer is no value */
    int64_t open_int;
    int64_t average_price; /* scale 1000; the lowest integer is no value */
    int64_t close_price; /* scale 1000; the lowest integer is no value */
    int64_t set_price; /* scale 1000; the lowest integer is no value */
    int64_t pre_open_int;
    int64_t pre_clo_price; /* scale 1000; the lowest integer is no value */
    int64_t pre_set_price; /* scale 1000; the lowest integer is no value */
    int64_t buy_volume;
    int64_t sell_volume;
    int64_t avg_buy_price; /* scale 1000; the lowest integer is no value */
    int64_t avg_sell_price; /* scale 1000; the lowest integer is no value */
    int64_t der_buy_volume;
    int64_t der_sell_volume;
    uint16_t bid_book_count; /* how many are in use */
    ff_mdl_23_2_bid_book bid_book[10]; /* `bid_book_count` are in use */
    uint16_t ask_book_count; /* how many are in use */
    ff_mdl_23_2_ask_book ask_book[10]; /* `ask_book_count` are in use */
    int64_t u_limit_price; /* scale 1000; the lowest integer is no value */
    int64_t l_limit_price; /* scale 1000; the lowest integer is no value */
    int64_t life_high_price; /* scale 1000; the lowest integer is no value */
    int64_t life_low_price; /* scale 1000; the lowest integer is no value */
} ff_mdl_23_2;
#define FFP_SCALE_mdl_23_2_last_price 1000
#define FFP_SCALE_mdl_23_2_high_price 1000
#define FFP_SCALE_mdl_23_2_low_price 1000
#define FFP_SCALE_mdl_23_2_open_price 1000
#define FFP_SCALE_mdl_23_2_turnover 1000
#define FFP_SCALE_mdl_23_2_average_price 1000
#define FFP_SCALE_mdl_23_2_close_price 1000
#define FFP_SCALE_mdl_23_2_set_price 1000
#define FFP_SCALE_mdl_23_2_pre_clo_price 1000
#define FFP_SCALE_mdl_23_2_pre_set_price 1000
#define FFP_SCALE_mdl_23_2_avg_buy_price 1000
#define FFP_SCALE_mdl_23_2_avg_sell_price 1000
#define FFP_SCALE_mdl_23_2_u_limit_price 1000
#define FFP_SCALE_mdl_23_2_l_limit_price 1000
#define FFP_SCALE_mdl_23_2_life_high_price 1000
#define FFP_SCALE_mdl_23_2_life_low_price 1000

typedef struct __attribute__((packed)) ff_mdl_23_5_bid_book {
    int64_t volume;
    int64_t price; /* scale 1000; the lowest integer is no value */
    int32_t num;
} ff_mdl_23_5_bid_book;
#define FFP_SCALE_mdl_23_5_bid_book_price 1000

typedef struct __attribute__((packed)) ff_mdl_23_5_ask_book {
    int64_t volume;
    int64_t price; /* scale 1000; the lowest integer is no value */
    int32_t num;
} ff_mdl_23_5_ask_book;
#define FFP_SCALE_mdl_23_5_ask_book_price 1000

typedef struct __attribute__((packed)) ff_mdl_23_5 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    uint32_t action_day; /* YYYYMMDD */
    uint32_t trad_day; /* YYYYMMDD */
    uint32_t update_time; /* HHMMSSsss */
    int32_t cmbtyp;
    char cmbtype_id[64];
    char cmbtype_name[128];
    char first_instru_id[32];
    char second_instru_id[32];
    int64_t u_limit_price; /* scale 1000; the lowest integer is no value */
    int64_t l_limit_price; /* scale 1000; the lowest integer is no value */
    int64_t buy_volume;
    int64_t sell_volume;
    int64_t avg_buy_price; /* scale 1000; the lowest integer is no value */
    int64_t avg_sell_price; /* scale 1000; the lowest integer is no value */
    int64_t der_buy_volume;
    int64_t der_sell_volume;
    uint16_t bid_book_count; /* how many are in use */
    ff_mdl_23_5_bid_book bid_book[10]; /* `bid_book_count` are in use */
    uint16_t ask_book_count; /* how many are in use */
    ff_mdl_23_5_ask_book ask_book[10]; /* `ask_book_count` are in use */
} ff_mdl_23_5;
#define FFP_SCALE_mdl_23_5_u_limit_price 1000
#define FFP_SCALE_mdl_23_5_l_limit_price 1000
#define FFP_SCALE_mdl_23_5_avg_buy_price 1000
#define FFP_SCALE_mdl_23_5_avg_sell_price 1000

typedef struct __attribute__((packed)) ff_mdl_24_1_bid_book {
    int64_t price; /* scale 1000; the lowest integer is no value */
    int64_t volume;
    int32_t der_volume;
} ff_mdl_24_1_bid_book;
#define FFP_SCALE_mdl_24_1_bid_book_price 1000

typedef struct __attribute__((packed)) ff_mdl_24_1_ask_book {
    int64_t price; /* scale 1000; the lowest integer is no value */
    int64_t volume;
    int32_t der_volume;
} ff_mdl_24_1_ask_book;
#define FFP_SCALE_mdl_24_1_ask_book_price 1000

typedef struct __attribute__((packed)) ff_mdl_24_1 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    uint32_t action_day; /* YYYYMMDD */
    uint32_t trad_day; /* YYYYMMDD */
    uint32_t update_time; /* HHMMSSsss */
    char instru_id[32];
    int64_t last_price; /* scale 1000; the lowest integer is no value */
    int64_t high_price; /* scale 1000; the lowest integer is no value */
    int64_t low_price; /* scale 1000; the lowest integer is no value */
    int64_t open_price; /* scale 1000; the lowest integer is no value */
    int64_t last_volume;
    int64_t volume;
    int64_t turnover; /* scale 1000; the lowest integer is no value */
    int64_t open_int;
    int64_t pre_open_int;
    int64_t open_int_chg;
    int64_t average_price; /* scale 1000; the lowest integer is no value */
    int64_t close_price; /* scale 1000; the lowest integer is no value */
    int64_t set_price; /* scale 1000; the lowest integer is no value */
    int64_t pre_set_price; /* scale 1000; the lowest integer is no value */
    int64_t pre_clo_price; /* scale 1000; the lowest integer is no value */
    int64_t buy_volume;
    int64_t sell_volume;
    int64_t avg_buy_price; /* scale 1000; the lowest integer is no value */
    int64_t avg_sell_price; /* scale 1000; the lowest integer is no value */
    uint16_t bid_book_count; /* how many are in use */
    ff_mdl_24_1_bid_book bid_book[10]; /* `bid_book_count` are in use */
    uint16_t ask_book_count; /* how many are in use */
    ff_mdl_24_1_ask_book ask_book[10]; /* `ask_book_count` are in use */
    int64_t u_limit_price; /* scale 1000; the lowest integer is no value */
    int64_t l_limit_price; /* scale 1000; the lowest integer is no value */
    int64_t life_high_price; /* scale 1000; the lowest integer is no value */
    int64_t life_low_price; /* scale 1000; the lowest integer is no value */
} ff_mdl_24_1;
#define FFP_SCALE_mdl_24_1_last_price 1000
#define FFP_SCALE_mdl_24_1_high_price 1000
#define FFP_SCALE_mdl_24_1_low_price 1000
#define FFP_SCALE_mdl_24_1_open_price 1000
#define FFP_SCALE_mdl_24_1_turnover 1000
#define FFP_SCALE_mdl_24_1_average_price 1000
#define FFP_SCALE_mdl_24_1_close_price 1000
#define FFP_SCALE_mdl_24_1_set_price 1000
#define FFP_SCALE_mdl_24_1_pre_set_price 1000
#define FFP_SCALE_mdl_24_1_pre_clo_price 1000
#define FFP_SCALE_mdl_24_1_avg_buy_price 1000
#define FFP_SCALE_mdl_24_1_avg_sell_price 1000
#define FFP_SCALE_mdl_24_1_u_limit_price 1000
#define FFP_SCALE_mdl_24_1_l_limit_price 1000
#define FFP_SCALE_mdl_24_1_life_high_price 1000
#define FFP_SCALE_mdl_24_1_life_low_price 1000

typedef struct __attribute__((packed)) ff_mdl_24_2_bid_book {
    int64_t price; /* scale 1000; the lowest integer is no value */
    int64_t volume;
    int32_t der_volume;
} ff_mdl_24_2_bid_book;
#define FFP_SCALE_mdl_24_2_bid_book_price 1000

typedef struct __attribute__((packed)) ff_mdl_24_2_ask_book {
    int64_t price; /* scale 1000; the lowest integer is no value */
    int64_t volume;
    int32_t der_volume;
} ff_mdl_24_2_ask_book;
#define FFP_SCALE_mdl_24_2_ask_book_price 1000

typedef struct __attribute__((packed)) ff_mdl_24_2 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    uint32_t action_day; /* YYYYMMDD */
    uint32_t trad_day; /* YYYYMMDD */
    uint32_t update_time; /* HHMMSSsss */
    char instru_id[32];
    int64_t last_price; /* scale 1000; the lowest integer is no value */
    int64_t high_price; /* scale 1000; the lowest integer is no value */
    int64_t low_price; /* scale 1000; the lowest integer is no value */
    int64_t open_price; /* scale 1000; the lowest integer is no value */
    int64_t last_volume;
    int64_t volume;
    int64_t turnover; /* scale 1000; the lowest integer is no value */
    int64_t open_int;
    int64_t pre_open_int;
    int64_t open_int_chg;
    int64_t average_price; /* scale 1000; the lowest integer is no value */
    int64_t close_price; /* scale 1000; the lowest integer is no value */
    int64_t set_price; /* scale 1000; the lowest integer is no value */
    int64_t pre_set_price; /* scale 1000; the lowest integer is no value */
    int64_t pre_clo_price; /* scale 1000; the lowest integer is no value */
    int64_t buy_volume;
    int64_t sell_volume;
    int64_t avg_buy_price; /* scale 1000; the lowest integer is no value */
    int64_t avg_sell_price; /* scale 1000; the lowest integer is no value */
    uint16_t bid_book_count; /* how many are in use */
    ff_mdl_24_2_bid_book bid_book[10]; /* `bid_book_count` are in use */
    uint16_t ask_book_count; /* how many are in use */
    ff_mdl_24_2_ask_book ask_book[10]; /* `ask_book_count` are in use */
    int64_t u_limit_price; /* scale 1000; the lowest integer is no value */
    int64_t l_limit_price; /* scale 1000; the lowest integer is no value */
    int64_t life_high_price; /* scale 1000; the lowest integer is no value */
    int64_t life_low_price; /* scale 1000; the lowest integer is no value */
} ff_mdl_24_2;
#define FFP_SCALE_mdl_24_2_last_price 1000
#define FFP_SCALE_mdl_24_2_high_price 1000
#define FFP_SCALE_mdl_24_2_low_price 1000
#define FFP_SCALE_mdl_24_2_open_price 1000
#define FFP_SCALE_mdl_24_2_turnover 1000
#define FFP_SCALE_mdl_24_2_average_price 1000
#define FFP_SCALE_mdl_24_2_close_price 1000
#define FFP_SCALE_mdl_24_2_set_price 1000
#define FFP_SCALE_mdl_24_2_pre_set_price 1000
#define FFP_SCALE_mdl_24_2_pre_clo_price 1000
#define FFP_SCALE_mdl_24_2_avg_buy_price 1000
#define FFP_SCALE_mdl_24_2_avg_sell_price 1000
#define FFP_SCALE_mdl_24_2_u_limit_price 1000
#define FFP_SCALE_mdl_24_2_l_limit_price 1000
#define FFP_SCALE_mdl_24_2_life_high_price 1000
#define FFP_SCALE_mdl_24_2_life_low_price 1000

typedef struct ff_mdl_24_3_status_field {
    int64_t price; /* scale 1000; the lowest integer is no value */
    int64_t buy_open_vol;
    int64_t buy_cls_vol;
    int64_t sell_open_vol;
    int64_t sell_cls_vol;
} ff_mdl_24_3_status_field;
#define FFP_SCALE_mdl_24_3_status_field_price 1000

typedef struct __attribute__((packed)) ff_mdl_24_3 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    uint32_t action_day; /* YYYYMMDD */
    uint32_t trad_day; /* YYYYMMDD */
    uint32_t update_time; /* HHMMSSsss */
    char instru_id[32];
    uint16_t status_field_count; /* how many are in use */
    ff_mdl_24_3_status_field status_field[32]; /* `status_field_count` are in use */
} ff_mdl_24_3;

typedef struct ff_mdl_24_4_status_field {
    int64_t price; /* scale 1000; the lowest integer is no value */
    int64_t buy_open_vol;
    int64_t buy_cls_vol;
    int64_t sell_open_vol;
    int64_t sell_cls_vol;
} ff_mdl_24_4_status_field;
#define FFP_SCALE_mdl_24_4_status_field_price 1000

typedef struct __attribute__((packed)) ff_mdl_24_4 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    uint32_t action_day; /* YYYYMMDD */
    uint32_t trad_day; /* YYYYMMDD */
    uint32_t update_time; /* HHMMSSsss */
    char instru_id[32];
    uint16_t status_field_count; /* how many are in use */
    ff_mdl_24_4_status_field status_field[32]; /* `status_field_count` are in use */
} ff_mdl_24_4;

typedef struct ff_mdl_24_5_bid_book {
    int64_t price; /* scale 1000; the lowest integer is no value */
    int64_t volume;
} ff_mdl_24_5_bid_book;
#define FFP_SCALE_mdl_24_5_bid_book_price 1000

typedef struct ff_mdl_24_5_ask_book {
    int64_t price; /* scale 1000; the lowest integer is no value */
    int64_t volume;
} ff_mdl_24_5_ask_book;
#define FFP_SCALE_mdl_24_5_ask_book_price 1000

typedef struct __attribute__((packed)) ff_mdl_24_5 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    uint32_t action_day; /* YYYYMMDD */
    uint32_t trad_day; /* YYYYMMDD */
    uint32_t update_time; /* HHMMSSsss */
    char cmbtype_id[64];
    int64_t last_price; /* scale 1000; the lowest integer is no value */
    int64_t last_trade_volume; /* scale 1000; the lowest integer is no value */
    int64_t low_price; /* scale 1000; the lowest integer is no value */
    int64_t high_price; /* scale 1000; the lowest integer is no value */
    int64_t life_low_price; /* scale 1000; the lowest integer is no value */
    int64_t life_high_price; /* scale 1000; the lowest integer is no value */
    int64_t u_limit_price; /* scale 1000; the lowest integer is no value */
    int64_t l_limit_price; /* scale 1000; the lowest integer is no value */
    uint16_t bid_book_count; /* how many are in use */
    ff_mdl_24_5_bid_book bid_book[10]; /* `bid_book_count` are in use */
    uint16_t ask_book_count; /* how many are in use */
    ff_mdl_24_5_ask_book ask_book[10]; /* `ask_book_count` are in use */
} ff_mdl_24_5;
#define FFP_SCALE_mdl_24_5_last_price 1000
#define FFP_SCALE_mdl_24_5_last_trade_volume 1000
#define FFP_SCALE_mdl_24_5_low_price 1000
#define FFP_SCALE_mdl_24_5_high_price 1000
#define FFP_SCALE_mdl_24_5_life_low_price 1000
#define FFP_SCALE_mdl_24_5_life_high_price 1000
#define FFP_SCALE_mdl_24_5_u_limit_price 1000
#define FFP_SCALE_mdl_24_5_l_limit_price 1000

typedef struct __attribute__((packed)) ff_mdl_24_7 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    uint32_t action_day; /* YYYYMMDD */
    uint32_t trad_day; /* YYYYMMDD */
    uint32_t update_time; /* HHMMSSsss */
    char instru_id[32];
    int64_t bid_price; /* scale 1000; the lowest integer is no value */
    uint16_t bid_orders_count; /* how many are in use */
    int64_t bid_orders[16]; /* `bid_orders_count` are in use */
    int64_t ask_price; /* scale 1000; the lowest integer is no value */
    uint16_t ask_orders_count; /* how many are in use */
    int64_t ask_orders[16]; /* `ask_orders_count` are in use */
} ff_mdl_24_7;
#define FFP_SCALE_mdl_24_7_bid_price 1000
#define FFP_SCALE_mdl_24_7_ask_price 1000

typedef struct __attribute__((packed)) ff_mdl_24_8 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    uint32_t action_day; /* YYYYMMDD */
    uint32_t trad_day; /* YYYYMMDD */
    uint32_t update_time; /* HHMMSSsss */
    char instru_id[32];
    int64_t bid_price; /* scale 1000; the lowest integer is no value */
    uint16_t bid_orders_count; /* how many are in use */
    int64_t bid_orders[16]; /* `bid_orders_count` are in use */
    int64_t ask_price; /* scale 1000; the lowest integer is no value */
    uint16_t ask_orders_count; /* how many are in use */
    int64_t ask_orders[16]; /* `ask_orders_count` are in use */
} ff_mdl_24_8;
#define FFP_SCALE_mdl_24_8_bid_price 1000
#define FFP_SCALE_mdl_24_8_ask_price 1000

typedef struct __attribute__((packed)) ff_mdl_25_1_bid_book {
    int64_t price; /* scale 1000; the lowest integer is no value */
    int64_t volume;
    int32_t der_volume;
} ff_mdl_25_1_bid_book;
#define FFP_SCALE_mdl_25_1_bid_book_price 1000

typedef struct __attribute__((packed)) ff_mdl_25_1_ask_book {
    int64_t price; /* scale 1000; the lowest integer is no value */
    int64_t volume;
    int32_t der_volume;
} ff_mdl_25_1_ask_book;
#define FFP_SCALE_mdl_25_1_ask_book_price 1000

typedef struct __attribute__((packed)) ff_mdl_25_1 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    uint32_t action_day; /* YYYYMMDD */
    uint32_t trad_day; /* YYYYMMDD */
    uint32_t update_time; /* HHMMSSsss */
    char instru_id[32];
    int64_t last_price; /* scale 1000; the lowest integer is no value */
    int64_t high_price; /* scale 1000; the lowest integer is no value */
    int64_t low_price; /* scale 1000; the lowest integer is no value */
    int64_t open_price; /* scale 1000; the lowest integer is no value */
    int64_t last_volume;
    int64_t volume;
    int64_t turnover; /* scale 1000; the lowest integer is no value */
    int64_t open_int;
    int64_t pre_open_int;
    int64_t open_int_chg;
    int64_t average_price; /* scale 1000; the lowest integer is no value */
    int64_t close_price; /* scale 1000; the lowest integer is no value */
    int64_t set_price; /* scale 1000; the lowest integer is no value */
    int64_t pre_set_price; /* scale 1000; the lowest integer is no value */
    int64_t pre_clo_price; /* scale 1000; the lowest integer is no value */
    int64_t buy_volume;
    int64_t sell_volume;
    int64_t avg_buy_price; /* scale 1000; the lowest integer is no value */
    int64_t avg_sell_price; /* scale 1000; the lowest integer is no value */
    uint16_t bid_book_count; /* how many are in use */
    ff_mdl_25_1_bid_book bid_book[10]; /* `bid_book_count` are in use */
    uint16_t ask_book_count; /* how many are in use */
    ff_mdl_25_1_ask_book ask_book[10]; /* `ask_book_count` are in use */
    int64_t u_limit_price; /* scale 1000; the lowest integer is no value */
    int64_t l_limit_price; /* scale 1000; the lowest integer is no value */
    int64_t life_high_price; /* scale 1000; the lowest integer is no value */
    int64_t life_low_price; /* scale 1000; the lowest integer is no value */
} ff_mdl_25_1;
#define FFP_SCALE_mdl_25_1_last_price 1000
#define FFP_SCALE_mdl_25_1_high_price 1000
#define FFP_SCALE_mdl_25_1_low_price 1000
#define FFP_SCALE_mdl_25_1_open_price 1000
#define FFP_SCALE_mdl_25_1_turnover 1000
#define FFP_SCALE_mdl_25_1_average_price 1000
#define FFP_SCALE_mdl_25_1_close_price 1000
#define FFP_SCALE_mdl_25_1_set_price 1000
#define FFP_SCALE_mdl_25_1_pre_set_price 1000
#define FFP_SCALE_mdl_25_1_pre_clo_price 1000
#define FFP_SCALE_mdl_25_1_avg_buy_price 1000
#define FFP_SCALE_mdl_25_1_avg_sell_price 1000
#define FFP_SCALE_mdl_25_1_u_limit_price 1000
#define FFP_SCALE_mdl_25_1_l_limit_price 1000
#define FFP_SCALE_mdl_25_1_life_high_price 1000
#define FFP_SCALE_mdl_25_1_life_low_price 1000

typedef struct __attribute__((packed)) ff_mdl_25_2_bid_book {
    int64_t price; /* scale 1000; the lowest integer is no value */
    int64_t volume;
    int32_t der_volume;
} ff_mdl_25_2_bid_book;
#define FFP_SCALE_mdl_25_2_bid_book_price 1000

typedef struct __attribute__((packed)) ff_mdl_25_2_ask_book {
    int64_t price; /* scale 1000; the lowest integer is no value */
    int64_t volume;
    int32_t der_volume;
} ff_mdl_25_2_ask_book;
#define FFP_SCALE_mdl_25_2_ask_book_price 1000

typedef struct __attribute__((packed)) ff_mdl_25_2 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    uint32_t action_day; /* YYYYMMDD */
    uint32_t trad_day; /* YYYYMMDD */
    uint32_t update_time; /* HHMMSSsss */
    char instru_id[32];
    int64_t last_price; /* scale 1000; the lowest integer is no value */
    int64_t high_price; /* scale 1000; the lowest integer is no value */
    int64_t low_price; /* scale 1000; the lowest integer is no value */
    int64_t open_price; /* scale 1000; the lowest integer is no value */
    int64_t last_volume;
    int64_t volume;
    int64_t turnover; /* scale 1000; the lowest integer is no value */
    int64_t open_int;
    int64_t pre_open_int;
    int64_t open_int_chg;
    int64_t average_price; /* scale 1000; the lowest integer is no value */
    int64_t close_price; /* scale 1000; the lowest integer is no value */
    int64_t set_price; /* scale 1000; the lowest integer is no value */
    int64_t pre_set_price; /* scale 1000; the lowest integer is no value */
    int64_t pre_clo_price; /* scale 1000; the lowest integer is no value */
    int64_t buy_volume;
    int64_t sell_volume;
    int64_t avg_buy_price; /* scale 1000; the lowest integer is no value */
    int64_t avg_sell_price; /* scale 1000; the lowest integer is no value */
    uint16_t bid_book_count; /* how many are in use */
    ff_mdl_25_2_bid_book bid_book[10]; /* `bid_book_count` are in use */
    uint16_t ask_book_count; /* how many are in use */
    ff_mdl_25_2_ask_book ask_book[10]; /* `ask_book_count` are in use */
    int64_t u_limit_price; /* scale 1000; the lowest integer is no value */
    int64_t l_limit_price; /* scale 1000; the lowest integer is no value */
    int64_t life_high_price; /* scale 1000; the lowest integer is no value */
    int64_t life_low_price; /* scale 1000; the lowest integer is no value */
} ff_mdl_25_2;
#define FFP_SCALE_mdl_25_2_last_price 1000
#define FFP_SCALE_mdl_25_2_high_price 1000
#define FFP_SCALE_mdl_25_2_low_price 1000
#define FFP_SCALE_mdl_25_2_open_price 1000
#define FFP_SCALE_mdl_25_2_turnover 1000
#define FFP_SCALE_mdl_25_2_average_price 1000
#define FFP_SCALE_mdl_25_2_close_price 1000
#define FFP_SCALE_mdl_25_2_set_price 1000
#define FFP_SCALE_mdl_25_2_pre_set_price 1000
#define FFP_SCALE_mdl_25_2_pre_clo_price 1000
#define FFP_SCALE_mdl_25_2_avg_buy_price 1000
#define FFP_SCALE_mdl_25_2_avg_sell_price 1000
#define FFP_SCALE_mdl_25_2_u_limit_price 1000
#define FFP_SCALE_mdl_25_2_l_limit_price 1000
#define FFP_SCALE_mdl_25_2_life_high_price 1000
#define FFP_SCALE_mdl_25_2_life_low_price 1000

typedef struct __attribute__((packed)) ff_mdl_26_1_bid_book {
    int64_t price; /* scale 1000; the lowest integer is no value */
    int64_t volume;
    int32_t der_volume;
} ff_mdl_26_1_bid_book;
#define FFP_SCALE_mdl_26_1_bid_book_price 1000

typedef struct __attribute__((packed)) ff_mdl_26_1_ask_book {
    int64_t price; /* scale 1000; the lowest integer is no value */
    int64_t volume;
    int32_t der_volume;
} ff_mdl_26_1_ask_book;
#define FFP_SCALE_mdl_26_1_ask_book_price 1000

typedef struct __attribute__((packed)) ff_mdl_26_1 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    uint32_t action_day; /* YYYYMMDD */
    uint32_t trad_day; /* YYYYMMDD */
    uint32_t update_time; /* HHMMSSsss */
    char instru_id[32];
    int64_t last_price; /* scale 1000; the lowest integer is no value */
    int64_t high_price; /* scale 1000; the lowest integer is no value */
    int64_t low_price; /* scale 1000; the lowest integer is no value */
    int64_t open_price; /* scale 1000; the lowest integer is no value */
    int64_t last_volume;
    int64_t volume;
    int64_t turnover; /* scale 1000; the lowest integer is no value */
    int64_t open_int;
    int64_t pre_open_int;
    int64_t open_int_chg;
    int64_t average_price; /* scale 1000; the lowest integer is no value */
    int64_t close_price; /* scale 1000; the lowest integer is no value */
    int64_t set_price; /* scale 1000; the lowest integer is no value */
    int64_t pre_set_price; /* scale 1000; the lowest integer is no value */
    int64_t pre_clo_price; /* scale 1000; the lowest integer is no value */
    int64_t buy_volume;
    int64_t sell_volume;
    int64_t avg_buy_price; /* scale 1000; the lowest integer is no value */
    int64_t avg_sell_price; /* scale 1000; the lowest integer is no value */
    uint16_t bid_book_count; /* how many are in use */
    ff_mdl_26_1_bid_book bid_book[10]; /* `bid_book_count` are in use */
    uint16_t ask_book_count; /* how many are in use */
    ff_mdl_26_1_ask_book ask_book[10]; /* `ask_book_count` are in use */
    int64_t u_limit_price; /* scale 1000; the lowest integer is no value */
    int64_t l_limit_price; /* scale 1000; the lowest integer is no value */
    int64_t life_high_price; /* scale 1000; the lowest integer is no value */
    int64_t life_low_price; /* scale 1000; the lowest integer is no value */
} ff_mdl_26_1;
#define FFP_SCALE_mdl_26_1_last_price 1000
#define FFP_SCALE_mdl_26_1_high_price 1000
#define FFP_SCALE_mdl_26_1_low_price 1000
#define FFP_SCALE_mdl_26_1_open_price 1000
#define FFP_SCALE_mdl_26_1_turnover 1000
#define FFP_SCALE_mdl_26_1_average_price 1000
#define FFP_SCALE_mdl_26_1_close_price 1000
#define FFP_SCALE_mdl_26_1_set_price 1000
#define FFP_SCALE_mdl_26_1_pre_set_price 1000
#define FFP_SCALE_mdl_26_1_pre_clo_price 1000
#define FFP_SCALE_mdl_26_1_avg_buy_price 1000
#define FFP_SCALE_mdl_26_1_avg_sell_price 1000
#define FFP_SCALE_mdl_26_1_u_limit_price 1000
#define FFP_SCALE_mdl_26_1_l_limit_price 1000
#define FFP_SCALE_mdl_26_1_life_high_price 1000
#define FFP_SCALE_mdl_26_1_life_low_price 1000

typedef struct __attribute__((packed)) ff_mdl_26_2_bid_book {
    int64_t price; /* scale 1000; the lowest integer is no value */
    int64_t volume;
    int32_t der_volume;
} ff_mdl_26_2_bid_book;
#define FFP_SCALE_mdl_26_2_bid_book_price 1000

typedef struct __attribute__((packed)) ff_mdl_26_2_ask_book {
    int64_t price; /* scale 1000; the lowest integer is no value */
    int64_t volume;
    int32_t der_volume;
} ff_mdl_26_2_ask_book;
#define FFP_SCALE_mdl_26_2_ask_book_price 1000

typedef struct __attribute__((packed)) ff_mdl_26_2 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    uint32_t action_day; /* YYYYMMDD */
    uint32_t trad_day; /* YYYYMMDD */
    uint32_t update_time; /* HHMMSSsss */
    char instru_id[32];
    int64_t last_price; /* scale 1000; the lowest integer is no value */
    int64_t high_price; /* scale 1000; the lowest integer is no value */
    int64_t low_price; /* scale 1000; the lowest integer is no value */
    int64_t open_price; /* scale 1000; the lowest integer is no value */
    int64_t last_volume;
    int64_t volume;
    int64_t turnover; /* scale 1000; the lowest integer is no value */
    int64_t open_int;
    int64_t pre_open_int;
    int64_t open_int_chg;
    int64_t average_price; /* scale 1000; the lowest integer is no value */
    int64_t close_price; /* scale 1000; the lowest integer is no value */
    int64_t set_price; /* scale 1000; the lowest integer is no value */
    int64_t pre_set_price; /* scale 1000; the lowest integer is no value */
    int64_t pre_clo_price; /* scale 1000; the lowest integer is no value */
    int64_t buy_volume;
    int64_t sell_volume;
    int64_t avg_buy_price; /* scale 1000; the lowest integer is no value */
    int64_t avg_sell_price; /* scale 1000; the lowest integer is no value */
    uint16_t bid_book_count; /* how many are in use */
    ff_mdl_26_2_bid_book bid_book[10]; /* `bid_book_count` are in use */
    uint16_t ask_book_count; /* how many are in use */
    ff_mdl_26_2_ask_book ask_book[10]; /* `ask_book_count` are in use */
    int64_t u_limit_price; /* scale 1000; the lowest integer is no value */
    int64_t l_limit_price; /* scale 1000; the lowest integer is no value */
    int64_t life_high_price; /* scale 1000; the lowest integer is no value */
    int64_t life_low_price; /* scale 1000; the lowest integer is no value */
} ff_mdl_26_2;
#define FFP_SCALE_mdl_26_2_last_price 1000
#define FFP_SCALE_mdl_26_2_high_price 1000
#define FFP_SCALE_mdl_26_2_low_price 1000
#define FFP_SCALE_mdl_26_2_open_price 1000
#define FFP_SCALE_mdl_26_2_turnover 1000
#define FFP_SCALE_mdl_26_2_average_price 1000
#define FFP_SCALE_mdl_26_2_close_price 1000
#define FFP_SCALE_mdl_26_2_set_price 1000
#define FFP_SCALE_mdl_26_2_pre_set_price 1000
#define FFP_SCALE_mdl_26_2_pre_clo_price 1000
#define FFP_SCALE_mdl_26_2_avg_buy_price 1000
#define FFP_SCALE_mdl_26_2_avg_sell_price 1000
#define FFP_SCALE_mdl_26_2_u_limit_price 1000
#define FFP_SCALE_mdl_26_2_l_limit_price 1000
#define FFP_SCALE_mdl_26_2_life_high_price 1000
#define FFP_SCALE_mdl_26_2_life_low_price 1000

typedef struct ff_mdl_26_3_status_field {
    int64_t price; /* scale 1000; the lowest integer is no value */
    int64_t buy_open_vol;
    int64_t buy_cls_vol;
    int64_t sell_open_vol;
    int64_t sell_cls_vol;
} ff_mdl_26_3_status_field;
#define FFP_SCALE_mdl_26_3_status_field_price 1000

typedef struct __attribute__((packed)) ff_mdl_26_3 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    uint32_t action_day; /* YYYYMMDD */
    uint32_t trad_day; /* YYYYMMDD */
    uint32_t update_time; /* HHMMSSsss */
    char instru_id[32];
    uint16_t status_field_count; /* how many are in use */
    ff_mdl_26_3_status_field status_field[32]; /* `status_field_count` are in use */
} ff_mdl_26_3;

typedef struct ff_mdl_26_4_status_field {
    int64_t price; /* scale 1000; the lowest integer is no value */
    int64_t buy_open_vol;
    int64_t buy_cls_vol;
    int64_t sell_open_vol;
    int64_t sell_cls_vol;
} ff_mdl_26_4_status_field;
#define FFP_SCALE_mdl_26_4_status_field_price 1000

typedef struct __attribute__((packed)) ff_mdl_26_4 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    uint32_t action_day; /* YYYYMMDD */
    uint32_t trad_day; /* YYYYMMDD */
    uint32_t update_time; /* HHMMSSsss */
    char instru_id[32];
    uint16_t status_field_count; /* how many are in use */
    ff_mdl_26_4_status_field status_field[32]; /* `status_field_count` are in use */
} ff_mdl_26_4;

typedef struct ff_mdl_26_5_bid_book {
    int64_t price; /* scale 1000; the lowest integer is no value */
    int64_t volume;
} ff_mdl_26_5_bid_book;
#define FFP_SCALE_mdl_26_5_bid_book_price 1000

typedef struct ff_mdl_26_5_ask_book {
    int64_t price; /* scale 1000; the lowest integer is no value */
    int64_t volume;
} ff_mdl_26_5_ask_book;
#define FFP_SCALE_mdl_26_5_ask_book_price 1000

typedef struct __attribute__((packed)) ff_mdl_26_5 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    uint32_t action_day; /* YYYYMMDD */
    uint32_t trad_day; /* YYYYMMDD */
    uint32_t update_time; /* HHMMSSsss */
    char cmbtype_id[64];
    int64_t last_price; /* scale 1000; the lowest integer is no value */
    int64_t last_trade_volume; /* scale 1000; the lowest integer is no value */
    int64_t low_price; /* scale 1000; the lowest integer is no value */
    int64_t high_price; /* scale 1000; the lowest integer is no value */
    int64_t life_low_price; /* scale 1000; the lowest integer is no value */
    int64_t life_high_price; /* scale 1000; the lowest integer is no value */
    int64_t u_limit_price; /* scale 1000; the lowest integer is no value */
    int64_t l_limit_price; /* scale 1000; the lowest integer is no value */
    uint16_t bid_book_count; /* how many are in use */
    ff_mdl_26_5_bid_book bid_book[10]; /* `bid_book_count` are in use */
    uint16_t ask_book_count; /* how many are in use */
    ff_mdl_26_5_ask_book ask_book[10]; /* `ask_book_count` are in use */
} ff_mdl_26_5;
#define FFP_SCALE_mdl_26_5_last_price 1000
#define FFP_SCALE_mdl_26_5_last_trade_volume 1000
#define FFP_SCALE_mdl_26_5_low_price 1000
#define FFP_SCALE_mdl_26_5_high_price 1000
#define FFP_SCALE_mdl_26_5_life_low_price 1000
#define FFP_SCALE_mdl_26_5_life_high_price 1000
#define FFP_SCALE_mdl_26_5_u_limit_price 1000
#define FFP_SCALE_mdl_26_5_l_limit_price 1000

typedef struct __attribute__((packed)) ff_mdl_26_7 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    uint32_t action_day; /* YYYYMMDD */
    uint32_t trad_day; /* YYYYMMDD */
    uint32_t update_time; /* HHMMSSsss */
    char instru_id[32];
    int64_t bid_price; /* scale 1000; the lowest integer is no value */
    uint16_t bid_orders_count; /* how many are in use */
    int64_t bid_orders[16]; /* `bid_orders_count` are in use */
    int64_t ask_price; /* scale 1000; the lowest integer is no value */
    uint16_t ask_orders_count; /* how many are in use */
    int64_t ask_orders[16]; /* `ask_orders_count` are in use */
} ff_mdl_26_7;
#define FFP_SCALE_mdl_26_7_bid_price 1000
#define FFP_SCALE_mdl_26_7_ask_price 1000

typedef struct __attribute__((packed)) ff_mdl_26_8 {
    int64_t ts_recv; /* receive time; in a file, its date and `local_time`; ns UTC */
    int64_t index; /* position in the stream across all wire types, from 0 */
    int64_t seq_no; /* the SequenceID, which counts for each type */
    uint32_t local_time; /* the vendor's LocalTime; HHMMSSsss */
    uint32_t flags; /* data quality; see `Flag` */
    char symbol[16]; /* code and exchange, such as 000001.SZ */
    uint32_t action_day; /* YYYYMMDD */
    uint32_t trad_day; /* YYYYMMDD */
    uint32_t update_time; /* HHMMSSsss */
    char instru_id[32];
    int64_t bid_price; /* scale 1000; the lowest integer is no value */
    uint16_t bid_orders_count; /* how many are in use */
    int64_t bid_orders[16]; /* `bid_orders_count` are in use */
    int64_t ask_price; /* scale 1000; the lowest integer is no value */
    uint16_t ask_orders_count; /* how many are in use */
    int64_t ask_orders[16]; /* `ask_orders_count` are in use */
} ff_mdl_26_8;
#define FFP_SCALE_mdl_26_8_bid_price 1000
#define FFP_SCALE_mdl_26_8_ask_price 1000

typedef struct ffp_layout {
    char name[32];
    uint32_t size, first_size; /* now, and before any field was appended */
} ffp_layout;

static inline const ffp_layout *ffp_layout_of(int type) {
    static const ffp_layout layouts[FFP_TYPES] = {
        {"", 0, 0},
        {"event", sizeof(ff_event), 272},
        {"sse.index", sizeof(ff_sse_index), 112},
        {"sse.stock", sizeof(ff_sse_stock), 448},
        {"sse.bond", sizeof(ff_sse_bond), 448},
        {"sse.fund", sizeof(ff_sse_fund), 448},
        {"sse.option", sizeof(ff_sse_option), 312},
        {"sse.trade", sizeof(ff_sse_trade), 112},
        {"sse.order", sizeof(ff_sse_order), 104},
        {"sse.l1_stock", sizeof(ff_sse_l1_stock), 272},
        {"sse.l1_index", sizeof(ff_sse_l1_index), 112},
        {"sse.l1_option", sizeof(ff_sse_l1_option), 304},
        {"sse.new_bond", sizeof(ff_sse_new_bond), 456},
        {"sse.new_bond_tick", sizeof(ff_sse_new_bond_tick), 104},
        {"szse.repo", sizeof(ff_szse_repo), 504},
        {"szse.bond_distribution", sizeof(ff_szse_bond_distribution), 504},
        {"szse.index", sizeof(ff_szse_index), 136},
        {"szse.stock", sizeof(ff_szse_stock), 504},
        {"szse.option", sizeof(ff_szse_option), 504},
        {"szse.trade", sizeof(ff_szse_trade), 96},
        {"szse.order", sizeof(ff_szse_order), 80},
        {"tick", sizeof(ff_tick), 88},
        {"depth", sizeof(ff_depth), 456},
        {"book", sizeof(ff_book), 456},
        {"quote", sizeof(ff_quote), 96},
        {"order_flow", sizeof(ff_order_flow), 120},
        {"auction", sizeof(ff_auction), 80},
        {"bar", sizeof(ff_bar), 104},
        {"money_flow", sizeof(ff_money_flow), 128},
        {"group_flow", sizeof(ff_group_flow), 208},
        {"price_volume", sizeof(ff_price_volume), 96},
        {"order_queue", sizeof(ff_order_queue), 464},
        {"resting", sizeof(ff_resting), 96},
        {"mdl.3.3", sizeof(ff_mdl_3_3), 196},
        {"mdl.3.8", sizeof(ff_mdl_3_8), 528},
        {"mdl.3.9", sizeof(ff_mdl_3_9), 528},
        {"mdl.3.10", sizeof(ff_mdl_3_10), 544},
        {"mdl.3.13", sizeof(ff_mdl_3_13), 176},
        {"mdl.4.4", sizeof(ff_mdl_4_4), 2780},
        {"mdl.4.6", sizeof(ff_mdl_4_6), 132},
        {"mdl.4.9", sizeof(ff_mdl_4_9), 500},
        {"mdl.4.15", sizeof(ff_mdl_4_15), 84},
        {"mdl.4.16", sizeof(ff_mdl_4_16), 1308},
        {"mdl.4.17", sizeof(ff_mdl_4_17), 116},
        {"mdl.4.18", sizeof(ff_mdl_4_18), 124},
        {"mdl.4.19", sizeof(ff_mdl_4_19), 116},
        {"mdl.4.20", sizeof(ff_mdl_4_20), 536},
        {"mdl.4.21", sizeof(ff_mdl_4_21), 120},
        {"mdl.4.22", sizeof(ff_mdl_4_22), 598},
        {"mdl.4.23", sizeof(ff_mdl_4_23), 864},
        {"mdl.4.24", sizeof(ff_mdl_4_24), 124},
        {"mdl.5.2", sizeof(ff_mdl_5_2), 304},
        {"mdl.5.5", sizeof(ff_mdl_5_5), 404},
        {"mdl.5.6", sizeof(ff_mdl_5_6), 670},
        {"mdl.5.7", sizeof(ff_mdl_5_7), 644},
        {"mdl.5.8", sizeof(ff_mdl_5_8), 132},
        {"mdl.5.10", sizeof(ff_mdl_5_10), 124},
        {"mdl.5.11", sizeof(ff_mdl_5_11), 180},
        {"mdl.6.28", sizeof(ff_mdl_6_28), 1736},
        {"mdl.6.29", sizeof(ff_mdl_6_29), 152},
        {"mdl.6.30", sizeof(ff_mdl_6_30), 124},
        {"mdl.6.31", sizeof(ff_mdl_6_31), 444},
        {"mdl.6.33", sizeof(ff_mdl_6_33), 112},
        {"mdl.6.36", sizeof(ff_mdl_6_36), 124},
        {"mdl.6.40", sizeof(ff_mdl_6_40), 84},
        {"mdl.6.42", sizeof(ff_mdl_6_42), 730},
        {"mdl.6.43", sizeof(ff_mdl_6_43), 112},
        {"mdl.6.44", sizeof(ff_mdl_6_44), 124},
        {"mdl.6.45", sizeof(ff_mdl_6_45), 712},
        {"mdl.6.46", sizeof(ff_mdl_6_46), 176},
        {"mdl.6.47", sizeof(ff_mdl_6_47), 594},
        {"mdl.6.50", sizeof(ff_mdl_6_50), 84},
        {"mdl.6.51", sizeof(ff_mdl_6_51), 662},
        {"mdl.7.1", sizeof(ff_mdl_7_1), 344},
        {"mdl.7.6", sizeof(ff_mdl_7_6), 344},
        {"mdl.8.1", sizeof(ff_mdl_8_1), 344},
        {"mdl.8.6", sizeof(ff_mdl_8_6), 344},
        {"mdl.9.1", sizeof(ff_mdl_9_1), 344},
        {"mdl.9.6", sizeof(ff_mdl_9_6), 344},
        {"mdl.10.1", sizeof(ff_mdl_10_1), 344},
        {"mdl.10.6", sizeof(ff_mdl_10_6), 344},
        {"mdl.10.7", sizeof(ff_mdl_10_7), 344},
        {"mdl.11.2", sizeof(ff_mdl_11_2), 404},
        {"mdl.11.3", sizeof(ff_mdl_11_3), 136},
        {"mdl.11.5", sizeof(ff_mdl_11_5), 76},
        {"mdl.11.6", sizeof(ff_mdl_11_6), 60},
        {"mdl.11.7", sizeof(ff_mdl_11_7), 184},
        {"mdl.11.8", sizeof(ff_mdl_11_8), 746},
        {"mdl.11.9", sizeof(ff_mdl_11_9), 88},
        {"mdl.12.1", sizeof(ff_mdl_12_1), 236},
        {"mdl.13.1", sizeof(ff_mdl_13_1), 116},
        {"mdl.13.2", sizeof(ff_mdl_13_2), 116},
        {"mdl.13.3", sizeof(ff_mdl_13_3), 116},
        {"mdl.13.4", sizeof(ff_mdl_13_4), 148},
        {"mdl.13.5", sizeof(ff_mdl_13_5), 148},
        {"mdl.13.6", sizeof(ff_mdl_13_6), 148},
        {"mdl.13.7", sizeof(ff_mdl_13_7), 148},
        {"mdl.13.8", sizeof(ff_mdl_13_8), 124},
        {"mdl.13.9", sizeof(ff_mdl_13_9), 116},
        {"mdl.13.10", sizeof(ff_mdl_13_10), 116},
        {"mdl.13.16", sizeof(ff_mdl_13_16), 120},
        {"mdl.13.17", sizeof(ff_mdl_13_17), 120},
        {"mdl.13.18", sizeof(ff_mdl_13_18), 120},
        {"mdl.13.19", sizeof(ff_mdl_13_19), 152},
        {"mdl.13.20", sizeof(ff_mdl_13_20), 152},
        {"mdl.13.21", sizeof(ff_mdl_13_21), 152},
        {"mdl.13.22", sizeof(ff_mdl_13_22), 152},
        {"mdl.13.23", sizeof(ff_mdl_13_23), 128},
        {"mdl.13.24", sizeof(ff_mdl_13_24), 120},
        {"mdl.13.25", sizeof(ff_mdl_13_25), 120},
        {"mdl.13.26", sizeof(ff_mdl_13_26), 404},
        {"mdl.13.27", sizeof(ff_mdl_13_27), 128},
        {"mdl.13.30", sizeof(ff_mdl_13_30), 116},
        {"mdl.13.31", sizeof(ff_mdl_13_31), 120},
        {"mdl.13.40", sizeof(ff_mdl_13_40), 148},
        {"mdl.13.41", sizeof(ff_mdl_13_41), 152},
        {"mdl.13.42", sizeof(ff_mdl_13_42), 148},
        {"mdl.13.43", sizeof(ff_mdl_13_43), 152},
        {"mdl.13.57", sizeof(ff_mdl_13_57), 152},
        {"mdl.13.61", sizeof(ff_mdl_13_61), 148},
        {"mdl.13.62", sizeof(ff_mdl_13_62), 152},
        {"mdl.13.67", sizeof(ff_mdl_13_67), 360},
        {"mdl.13.69", sizeof(ff_mdl_13_69), 172},
        {"mdl.13.71", sizeof(ff_mdl_13_71), 204},
        {"mdl.13.75", sizeof(ff_mdl_13_75), 240},
        {"mdl.13.78", sizeof(ff_mdl_13_78), 152},
        {"mdl.13.79", sizeof(ff_mdl_13_79), 128},
        {"mdl.13.81", sizeof(ff_mdl_13_81), 112},
        {"mdl.13.82", sizeof(ff_mdl_13_82), 112},
        {"mdl.13.84", sizeof(ff_mdl_13_84), 252},
        {"mdl.13.93", sizeof(ff_mdl_13_93), 212},
        {"mdl.13.94", sizeof(ff_mdl_13_94), 152},
        {"mdl.13.96", sizeof(ff_mdl_13_96), 112},
        {"mdl.13.97", sizeof(ff_mdl_13_97), 112},
        {"mdl.13.99", sizeof(ff_mdl_13_99), 152},
        {"mdl.13.100", sizeof(ff_mdl_13_100), 152},
        {"mdl.14.1", sizeof(ff_mdl_14_1), 164},
        {"mdl.14.2", sizeof(ff_mdl_14_2), 436},
        {"mdl.14.8", sizeof(ff_mdl_14_8), 436},
        {"mdl.16.1", sizeof(ff_mdl_16_1), 554},
        {"mdl.16.3", sizeof(ff_mdl_16_3), 554},
        {"mdl.19.1", sizeof(ff_mdl_19_1), 252},
        {"mdl.19.2", sizeof(ff_mdl_19_2), 148},
        {"mdl.20.1", sizeof(ff_mdl_20_1), 300},
        {"mdl.21.1", sizeof(ff_mdl_21_1), 344},
        {"mdl.21.2", sizeof(ff_mdl_21_2), 344},
        {"mdl.22.1", sizeof(ff_mdl_22_1), 468},
        {"mdl.22.2", sizeof(ff_mdl_22_2), 468},
        {"mdl.22.3", sizeof(ff_mdl_22_3), 468},
        {"mdl.22.4", sizeof(ff_mdl_22_4), 468},
        {"mdl.23.1", sizeof(ff_mdl_23_1), 680},
        {"mdl.23.2", sizeof(ff_mdl_23_2), 680},
        {"mdl.23.5", sizeof(ff_mdl_23_5), 772},
        {"mdl.24.1", sizeof(ff_mdl_24_1), 680},
        {"mdl.24.2", sizeof(ff_mdl_24_2), 680},
        {"mdl.24.3", sizeof(ff_mdl_24_3), 1374},
        {"mdl.24.4", sizeof(ff_mdl_24_4), 1374},
        {"mdl.24.5", sizeof(ff_mdl_24_5), 496},
        {"mdl.24.7", sizeof(ff_mdl_24_7), 368},
        {"mdl.24.8", sizeof(ff_mdl_24_8), 368},
        {"mdl.25.1", sizeof(ff_mdl_25_1), 680},
        {"mdl.25.2", sizeof(ff_mdl_25_2), 680},
        {"mdl.26.1", sizeof(ff_mdl_26_1), 680},
        {"mdl.26.2", sizeof(ff_mdl_26_2), 680},
        {"mdl.26.3", sizeof(ff_mdl_26_3), 1374},
        {"mdl.26.4", sizeof(ff_mdl_26_4), 1374},
        {"mdl.26.5", sizeof(ff_mdl_26_5), 496},
        {"mdl.26.7", sizeof(ff_mdl_26_7), 368},
        {"mdl.26.8", sizeof(ff_mdl_26_8), 368},
    };
    return &layouts[type];
}

/* A record in which the appended fields are absent. */
static inline void ffp_blank(int type, void *record) {
    memset(record, 0, ffp_layout_of(type)->size);
    if (type == FF_TYPE_TICK) ((ff_tick *)record)->index = -1;
    if (type == FF_TYPE_DEPTH) ((ff_depth *)record)->index = -1;
    if (type == FF_TYPE_BOOK) ((ff_book *)record)->index = -1;
    if (type == FF_TYPE_AUCTION) ((ff_auction *)record)->index = -1;
    if (type == FF_TYPE_BAR) ((ff_bar *)record)->index = -1;
    if (type == FF_TYPE_MONEY_FLOW) ((ff_money_flow *)record)->index = -1;
    if (type == FF_TYPE_GROUP_FLOW) ((ff_group_flow *)record)->index = -1;
    if (type == FF_TYPE_PRICE_VOLUME) ((ff_price_volume *)record)->index = -1;
}

#endif
