/* The least that a `book` row after each tick can cost. Loaded with ctypes.
 *
 * It checks nothing. Symbols are numbered beforehand, an order is found by indexing its channel's array, prices
 * and quantities have 32 bits, each ladder has a fixed place, and no queue is kept.
 */
#include <stdint.h>
#include <string.h>

enum { SHOWN = 10, FAR = 16, NEAR = 8, LINE = 64 };

typedef struct {
    int64_t ts_recv, ts_event;
    char symbol[16];
    int64_t seq, price, qty, ids[2];
    uint32_t channel, flags;
    char action, side, order_type, status[5];
    int64_t index;
} Tick;

/* What a row repeats from its book. */
typedef struct {
    char symbol[16];
    int64_t seq, last, trades, volume, turnover, pre_close, open, high, low, upper_limit, lower_limit;
} Totals;

typedef struct {
    int64_t ts_recv, ts_event;
    Totals totals;
    int64_t open_interest;
    struct { int64_t px[SHOWN], qty[SHOWN]; } sides[2];
    uint32_t flags;
    uint16_t levels;
    char phase, category;
    int64_t index, side_qty[2], side_mean[2];
} Row;

typedef struct { int32_t price; uint32_t qty; } Level;
typedef struct { int32_t price, side; int64_t qty; } Order;

/* Worst level first, above SHOWN empty ones, so that a row copies ten without counting. */
typedef struct { Level *best; int64_t qty, value, mean; } Ladder;

typedef struct {
    Totals totals;
    Ladder sides[2];
    int64_t roaming_id; /* the latest market order, which rests where it last traded */
} __attribute__((aligned(LINE))) Book;

typedef struct {
    const Tick *ticks;       /* readable for FAR ticks past the last, as is `numbers` */
    const uint16_t *numbers; /* each tick's book */
    Book *books;
    Order **orders;          /* by channel, then by id */
    int64_t opening_ns, next;
} Floor;

const int64_t sizes[] = {sizeof(Tick), sizeof(Row), sizeof(Book), sizeof(Order), sizeof(Level)};

void list_book(Book *book, const Row *snapshot, Level *bids, Level *asks) {
    *book = (Book){.sides = {{bids + SHOWN - 1}, {asks + SHOWN - 1}}};
    memcpy(book->totals.symbol, snapshot->totals.symbol, sizeof book->totals.symbol);
    book->totals.pre_close = snapshot->totals.pre_close;
    book->totals.upper_limit = snapshot->totals.upper_limit;
    book->totals.lower_limit = snapshot->totals.lower_limit;
}

static inline void change(Book *book, int side, int32_t price, int64_t qty) {
    Ladder *ladder = &book->sides[side];
    Level *level = ladder->best;
    /* Ranks rise towards the best price on both sides, and an empty level has the lowest. */
    uint32_t flip = -side, rank = (price - 1 + !side) ^ flip;
#define RANK(level) (((level)->price - 1 + !side) ^ flip)
    while (RANK(level - 8) > rank) level -= 8;
    int better = 0;
    for (int i = 0; i < 8; i++) better += RANK(level - i) > rank;
    level -= better;
    if (level->price != price) {
        level++;
        memmove(level + 1, level, (++ladder->best - level) * sizeof(Level));
        *level = (Level){price, qty};
    } else if (!(level->qty += qty)) {
        memmove(level, level + 1, (ladder->best-- - level) * sizeof(Level));
    }
    ladder->qty += qty;
    ladder->value += qty * price;
    ladder->mean = ladder->qty ? (uint64_t)ladder->value / ladder->qty : 0;
}

static inline void apply(Book *book, Order *orders, const Tick *tick) {
    if (tick->action == 'A') {
        int side = tick->side == 'S';
        int32_t price = tick->price;
        if (tick->order_type != 'L') price = tick->order_type == 'U' ? book->sides[side].best->price : 0;
        book->roaming_id = tick->order_type == 'M' ? tick->ids[side] : 0;
        orders[tick->ids[side]] = (Order){price, side, tick->qty};
        if (price) change(book, side, price, tick->qty);
    } else if (tick->action == 'T') {
        Totals *totals = &book->totals;
        if (!totals->trades++) totals->open = totals->low = tick->price;
        totals->high = tick->price > totals->high ? tick->price : totals->high;
        totals->low = tick->price < totals->low ? tick->price : totals->low;
        totals->last = tick->price;
        totals->volume += tick->qty;
        totals->turnover += tick->qty * tick->price;
        for (int side = 0; side < 2; side++) {
            Order *order = &orders[tick->ids[side]];
            if (tick->ids[side] == book->roaming_id) {
                if (order->price) change(book, side, order->price, -order->qty);
                order->price = tick->price;
                if (order->qty -= tick->qty) change(book, side, order->price, order->qty);
            } else if (order->qty) { /* Shanghai has not published an order that trades on arrival */
                order->qty -= tick->qty;
                change(book, side, order->price, -tick->qty);
            }
        }
    } else if (tick->action == 'C') {
        Order *order = &orders[tick->ids[0] | tick->ids[1]];
        if (order->price) change(book, order->side, order->price, -order->qty);
        order->qty = 0;
    }
}

static inline void write_row(Row *restrict row, const Book *book, const Tick *tick, char phase) {
    row->ts_recv = tick->ts_recv, row->ts_event = tick->ts_event, row->index = tick->index;
    row->totals = book->totals;
    row->totals.seq = tick->seq;
    row->open_interest = row->flags = 0, row->levels = SHOWN, row->phase = phase, row->category = 'S';
    for (int side = 0; side < 2; side++) {
        const Ladder *ladder = &book->sides[side];
        /* Four levels at a time, reversed and split into prices and quantities. The last four overlap. */
        typedef uint64_t Four __attribute__((vector_size(32), aligned(8), may_alias));
#pragma GCC unroll 3
        for (int part = 0; part < 3; part++) {
            int rank = part < 2 ? 4 * part : SHOWN - 4;
            Four four = *(const Four *)(ladder->best - rank - 3), levels = {four[3], four[2], four[1], four[0]};
            *(Four *)&row->sides[side].px[rank] = levels & UINT32_MAX;
            *(Four *)&row->sides[side].qty[rank] = levels >> 32;
        }
        row->side_qty[side] = ladder->qty, row->side_mean[side] = ladder->mean;
    }
}

/* Applies ticks up to `end`, or until `room` rows are written. Returns the count of rows. */
int64_t fill_rows(Floor *floor, int64_t end, Row *rows, int64_t room) {
    const Floor in = *floor;
    int64_t at = in.next, count = 0;
    for (; at < end && count < room; at++) {
        const Tick *tick = &in.ticks[at], *far = tick + FAR;
        Book *book = &in.books[in.numbers[at]];
        __builtin_prefetch(far + 2 * FAR);
        __builtin_prefetch((char *)(far + 2 * FAR) + LINE);
        for (unsigned byte = 0; byte < sizeof(Book); byte += LINE)
            __builtin_prefetch((char *)&in.books[in.numbers[at + FAR]] + byte);
        for (int side = 0; side < 2; side++) {
            __builtin_prefetch(&in.orders[far->channel][far->ids[side]]);
            for (int line = 0; line < 3; line++)
                __builtin_prefetch((char *)in.books[in.numbers[at + NEAR]].sides[side].best - line * LINE);
        }
        apply(book, in.orders[tick->channel], tick);
        if ((uint32_t)book->sides[0].best->price <= book->sides[1].best->price - 1u)
            write_row(&rows[count++], book, tick, tick->ts_event < in.opening_ns ? 'O' : 'T');
    }
    floor->next = at;
    return count;
}

/* Applies ticks up to `end`, and writes `rows` over and over. Returns the count of rows. */
int64_t reuse_rows(Floor *floor, int64_t end, Row *rows, int64_t room) {
    int64_t count = 0;
    while (floor->next < end) count += fill_rows(floor, end, rows, room);
    return count;
}
