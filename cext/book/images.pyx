"""What an image of the books holds beside their orders, and how it is spelled out as `resting` records."""

cdef enum:
    FIGURE_NAME_SIZE = 14
    BOOK_WORDS = 22         # the figures that are kept as 64 bits; the rest follow them
    DOUBTED_FIGURE = 20
    CHANNEL_WORDS = 7

BOOK_FIGURES = (
    "seq ts_event last num_trades volume turnover pre_close open high low upper_limit lower_limit taker_id "
    "taken_qty crossed_since told_at halt_began halt_ended depth_trades depth_ts doubted_until proved_until "
    "sweeping told_phase halt_phase phase missing_until"
).split()
CHANNEL_FIGURES = (
    "seq ts_event day_ends missing_until cleared_to books_ts books_ts_recv began_late in_question"
).split()


cdef packed struct Resting:
    int64_t ts_recv
    char symbol[16]
    int64_t index
    int64_t order_id
    int64_t price
    int64_t qty
    int64_t order_qty
    int64_t order_ts
    uint32_t channel
    uint32_t flags
    char action
    char side
    char figure[FIGURE_NAME_SIZE]


cdef inline void swap_words(int64_t** places, int64_t* figures, int count, bint is_loading) noexcept nogil:
    cdef int i
    for i in range(count):
        if is_loading:
            places[i][0] = figures[i]
        else:
            figures[i] = places[i][0]


cdef void keep_book_figures(Entry* entry, int64_t* figures, bint is_loading) noexcept nogil:
    """Copy them out or in, in the order of `BOOK_FIGURES`. The last two only go out."""
    cdef Book* book = &entry.book
    cdef int64_t* rest = figures + <int>BOOK_WORDS
    cdef int64_t* places[BOOK_WORDS]
    places[:] = [
        &book.seq, &book.ts_event, &book.last, &book.num_trades, &book.volume, &book.turnover,
        &book.pre_close, &book.open, &book.high, &book.low, &book.upper_limit, &book.lower_limit,
        &book.taker_id, &book.taken_qty, &entry.crossed_since, &entry.told.at, &entry.told.halt.began,
        &entry.told.halt.ended, &entry.snapshot_trades, &entry.snapshot_time, &entry.trust.doubted_until,
        &entry.trust.proved_until,
    ]
    swap_words(places, figures, BOOK_WORDS, is_loading)
    if is_loading:
        book.is_sweeping, entry.told.phase, entry.told.halt_phase = rest[0] != 0, rest[1], rest[2]
    else:
        rest[0], rest[1], rest[2] = book.is_sweeping, entry.told.phase, entry.told.halt_phase
        rest[3], rest[4] = phase_of(entry, book.ts_event), entry.channel.known.missing_until


cdef void keep_channel_figures(Channel* channel, Shelf* shelf, int64_t* figures, bint loads) noexcept nogil:
    """Likewise, in the order of `CHANNEL_FIGURES`. The last only goes out."""
    cdef Completeness* known = &channel.known
    cdef int64_t* rest = figures + <int>CHANNEL_WORDS
    cdef int64_t* places[CHANNEL_WORDS]
    places[:] = [
        &known.seq, &known.ts_event, &known.day_ends, &known.missing_until, &known.cleared_through,
        &shelf.ts_event, &shelf.ts_recv,
    ]
    swap_words(places, figures, CHANNEL_WORDS, loads)
    if loads:
        known.began_late = rest[0] != 0
    else:
        rest[0], rest[1] = known.began_late, is_in_question(known)


cdef bytes packed_names(list names):
    return b"".join([name.encode().ljust(FIGURE_NAME_SIZE, b"\0") for name in names])


cdef bytes BOOK_NAMES = packed_names(BOOK_FIGURES), CHANNEL_NAMES = packed_names(CHANNEL_FIGURES)


def spell_image(cnp.ndarray heads not None, cnp.ndarray orders not None, cnp.dtype dtype not None):
    """The `resting` records of these heads, whose orders lie book after book, last in line first."""
    cdef const ImageHead* head = <ImageHead*>contents(heads, sizeof(ImageHead))
    cdef const ImageOrder* order = <ImageOrder*>contents(orders, sizeof(ImageOrder))
    cdef Py_ssize_t i, left = len(orders), count = len(orders)
    for i in range(len(heads)):
        if not 0 <= head[i].orders <= left:
            raise ValueError("the heads do not match the orders")
        left -= head[i].orders
        count += 2 + len(BOOK_FIGURES if head[i].symbol[0] else CHANNEL_FIGURES)
    cdef cnp.ndarray records = new_array(dtype, count - left)
    cdef Resting* row = <Resting*>contents(records, sizeof(Resting))
    for i in range(len(heads)):
        row = spell_one(row, &head[i], order, BOOK_NAMES if head[i].symbol[0] else CHANNEL_NAMES)
        order += head[i].orders
    return records


cdef Resting* spell_one(Resting* row, const ImageHead* head, const ImageOrder* orders, bytes names) noexcept:
    cdef const ImageOrder* order = orders + head.orders
    cdef Resting* first = row
    cdef Resting blank
    cdef Py_ssize_t i
    memset(&blank, 0, sizeof(blank))
    memcpy(blank.symbol, head.symbol, sizeof(blank.symbol))
    blank.ts_recv, blank.index = head.ts_recv, head.index
    blank.channel, blank.flags = <uint32_t>head.channel_key, head.flags
    row[0] = blank
    row.action, row.order_id = b"R", head.channel_key >> 32
    for i in range(len(names) // FIGURE_NAME_SIZE):
        row += 1
        row[0] = blank
        row.action, row.qty = b"V", head.figures[i]
        memcpy(row.figure, <char*>names + i * FIGURE_NAME_SIZE, FIGURE_NAME_SIZE)
    while order != orders:
        row, order = row + 1, order - 1
        row[0] = blank
        row.action, row.side = b"A", b"S" if order.side else b"B"
        row.order_id, row.price, row.qty = order.id, order.price, order.left
        row.order_qty, row.order_ts = order.entered.qty, order.entered.ts_event
    row += 1
    row[0] = blank
    row.action, row.qty = b"E", row - first
    return row + 1
