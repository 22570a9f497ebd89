"""Reads the books of a Bookkeeper from Python."""

cdef extern from "numpy/arrayobject.h":
    PyTypeObject PyArray_Type
    object PyArray_NewFromDescr(PyTypeObject*, cnp.dtype, int, cnp.npy_intp*, void*, void*, int, void*)

cdef extern from "Python.h":
    object PyType_GenericAlloc(type, Py_ssize_t)
    dict PyObject_GenericGetDict(object, void*)

cdef enum:
    ROWS_AHEAD = 4      # how far ahead `rows` fetches a book's levels; its entry is fetched twice as far


cdef struct ShownLevel:
    int64_t price
    int64_t qty
    int64_t orders


@cython.final
@cython.no_gc
cdef class Name:
    """A symbol that has been asked for, so that it is checked and looked up only once."""

    cdef Entry* entry   # NULL until the keeper has one. An entry never moves
    cdef str text
    cdef char symbol[16]


@cython.final
cdef class BookView:
    """Answers for `Books`. It calls `spell` to check a symbol, and gives None for one that has no book."""

    cdef Bookkeeper keeper
    cdef object spell
    cdef type book_class
    cdef cnp.dtype level_dtype, queued_dtype, row_dtype
    cdef dict names         # by the caller's spelling
    cdef list last_asked    # of `rows`
    cdef list last_names

    def __init__(self, Bookkeeper keeper not None, spell, book_class, level_dtype, queued_dtype, row_dtype):
        self.keeper, self.spell, self.names = keeper, spell, {}
        self.book_class = book_class
        self.level_dtype, self.queued_dtype, self.row_dtype = level_dtype, queued_dtype, row_dtype
        self.last_asked, self.last_names = [], []

    def symbols(self):
        cdef Entry* entries = self.keeper.entries
        return [
            <bytes>entries[i].book.symbol for i in range(self.keeper.index.count) if is_of_today(&entries[i])
        ]

    def has(self, symbol):
        return self._today(self._name(symbol)) != NULL

    def book(self, symbol, levels):
        cdef Name name = self._name(symbol)
        cdef Entry* entry = self._today(name)
        cdef int depth = MAX_LEVELS if levels is None or levels > MAX_LEVELS else levels
        if entry == NULL:
            return None
        cdef Book* book = &entry.book
        # A frozen dataclass's own __init__ would cost several times all the rest. The object's own
        # dict is filled, since Python 3.13.0 finds no attribute in one that was set from outside.
        copy = PyType_GenericAlloc(self.book_class, 0)
        cdef dict fields = PyObject_GenericGetDict(copy, NULL)
        fields["symbol"] = name.text
        fields["bids"], fields["asks"] = self._side(book, BUY, depth), self._side(book, SELL, depth)
        fields["trusted"], fields["seq"], fields["ts_event"] = is_current(entry), book.seq, book.ts_event
        fields["last"], fields["num_trades"], fields["volume"] = book.last, book.num_trades, book.volume
        fields["turnover"], fields["settled"] = book.turnover, is_settled(book)
        fields["phase"], fields["pre_close"] = letter(self._phase(entry)), book.pre_close
        fields["upper_limit"], fields["lower_limit"] = book.upper_limit, book.lower_limit
        return copy

    def queue(self, symbol, int side, int64_t price):
        cdef Entry* entry = self._today(self._name(symbol))
        if entry == NULL:
            return None
        cdef Level* level = level_at(&entry.book, key_of(side, price)) if price > 0 else NULL
        cdef cnp.ndarray queue = new_array(self.queued_dtype, level.orders if level != NULL else 0)
        if level != NULL:
            copy_queue(<Queued*>cnp.PyArray_DATA(queue), &entry.book, self.keeper.orders, level)
        return queue

    def order(self, symbol, int64_t order_id):
        """The fields of a `RestingOrder`; none if it is in no queue."""
        cdef Entry* entry = self._today(self._name(symbol))
        cdef Orders* orders = self.keeper.orders
        if entry == NULL:
            return None
        cdef uint32_t number = find_order(&entry.book.ids, orders, order_id)[0]
        cdef Order* order = order_at(orders, number)
        cdef Entered* entered = entered_at(orders, number)
        if number == 0 or order.key == 0:
            return ()
        return (
            "S" if order.key < 0 else "B", llabs(order.key), order.qty, entered.qty, entered.ts_event,
            qty_ahead(&entry.book, orders, level_at(&entry.book, order.key), order),
        )

    def auction(self, symbol):
        cdef Entry* entry = self._today(self._name(symbol))
        cdef Auction auction
        if entry == NULL:
            return None
        clear(entry, &auction)
        return auction.price, auction.matched_qty, auction.bid_surplus, auction.ask_surplus

    def rows(self, list symbols, int64_t now_ns=0):
        """For None, those of `symbols()`. `now_ns` is for a caller who knows that time has gone on."""
        cdef list names = None if symbols is None else self._names(symbols)
        cdef Py_ssize_t i, count = 0
        cdef int64_t midnight = midnight_before(max(now_ns, self.keeper.clock.now_ns))
        cdef Entry** entries = <Entry**>zeroed(
            ((self.keeper.index.count if names is None else len(names)) + 2 * ROWS_AHEAD) * sizeof(Entry*)
        )
        cdef cnp.ndarray rows
        cdef Depth* row
        try:
            if names is None:
                for i in range(self.keeper.index.count):
                    if is_of_today(&self.keeper.entries[i]):
                        entries[count] = &self.keeper.entries[i]
                        count += 1
            else:
                count = len(names)
                for i in range(count):
                    entries[i] = self._entry(<Name>names[i])
            rows = new_array(self.row_dtype, count)
            row = <Depth*>contents(rows, sizeof(Depth))
            for i in range(count):
                fetch_for_rows(entries[i + 2 * ROWS_AHEAD], entries[i + ROWS_AHEAD])
                if entries[i] == NULL:
                    fill_empty_row(&row[i], (<Name>names[i]).symbol)
                else:
                    self._fill(&row[i], entries[i], midnight)
            return rows
        finally:
            free(entries)

    cdef inline void _fill(self, Depth* row, Entry* entry, int64_t midnight) noexcept:
        cdef Book* book = &entry.book
        cdef int64_t ts_recv = self.keeper.shelves[entry.channel.id].ts_recv if is_of_today(entry) else 0
        cdef bint is_good
        # A channel's books last until its first tick of the next day, but the other channels may be first.
        if is_of_today(entry) and ts_recv >= midnight:
            is_good = is_current(entry) and is_settled(book)
            fill_row(row, entry, ts_recv, book.ts_event, self._phase(entry), is_good, -1)
            return
        fill_empty_row(row, book.symbol)
        if midnight_before(entry.snapshot_time) > book.ts_event:
            row.pre_close, row.phase = book.pre_close, entry.told.phase
            row.upper_limit, row.lower_limit = book.upper_limit, book.lower_limit

    cdef inline char _phase(self, Entry* entry) noexcept:
        """As of the latest news, which for a quiet symbol is not its own last tick."""
        cdef int64_t ticks_until = self.keeper.shelves[entry.channel.id].ts_event
        if entry.told.at >= ticks_until and entry.told.phase in b"BE":
            return entry.told.phase
        return phase_of(entry, max(ticks_until, entry.told.at))

    cdef cnp.ndarray _side(self, Book* book, int side, int depth):
        cdef Level* best = best_of(&book.sides[side])
        cdef int rank, count = min(depth, book.sides[side].count)
        cdef cnp.ndarray levels = new_array(self.level_dtype, count)
        cdef ShownLevel* shown = <ShownLevel*>cnp.PyArray_DATA(levels)
        for rank in range(count):
            shown[rank] = ShownLevel(key_of(side, best[-rank].key), best[-rank].qty, best[-rank].orders)
        return levels

    cdef Name _name(self, symbol):
        cdef Name name = self.names.get(symbol) if isinstance(symbol, (str, bytes)) else None
        cdef bytes spelled
        if name is None:
            name = Name.__new__(Name)
            name.text = self.spell(symbol)
            spelled = name.text.encode()
            memcpy(name.symbol, <char*>spelled, min(len(spelled), 16))
            if len(self.names) > 2 * MAX_SYMBOLS:
                self.names.clear()
            self.names[symbol] = name
        return name

    cdef list _names(self, list symbols):
        if symbols != self.last_asked:
            self.last_names = [self._name(symbol) for symbol in symbols]
            self.last_asked = symbols[:]
        return self.last_names

    cdef inline Entry* _entry(self, Name name) noexcept:
        cdef IndexSlot* slot
        if name.entry == NULL:
            slot = slot_for(self.keeper.index, key_of_symbol(name.symbol))
            name.entry = &self.keeper.entries[slot.number] if slot.key else NULL
        return name.entry

    cdef inline Entry* _today(self, Name name) noexcept:
        cdef Entry* entry = self._entry(name)
        return entry if entry != NULL and is_of_today(entry) else NULL


cdef inline cnp.ndarray new_array(cnp.dtype dtype, cnp.npy_intp count):
    Py_INCREF(dtype)    # the new array steals a reference
    return <cnp.ndarray>PyArray_NewFromDescr(&PyArray_Type, dtype, 1, &count, NULL, NULL, 0, NULL)


cdef inline str letter(char code):
    return chr(<uint8_t>code) if code else ""


cdef inline Level* level_at(Book* book, int64_t key) noexcept nogil:
    cdef Ladder* ladder = &book.sides[<int>(key < 0)]
    cdef Level* level = &ladder.levels[place_of(ladder, key) - 1]
    return level if level.key == key else NULL


cdef inline void fill_empty_row(Depth* row, const char* symbol) noexcept nogil:
    """It is flagged: without a tick its channel is not known, so nothing shows that none was lost."""
    memset(row, 0, sizeof(Depth))
    memcpy(row.symbol, symbol, sizeof(row.symbol))
    row.flags, row.levels, row.category, row.index = UNTRUSTED, SHOWN, b"S", -1


cdef inline void fetch_for_rows(Entry* later, Entry* sooner) noexcept nogil:
    cdef int side, line
    if later != NULL:
        fetch_five_lines(<char*>later)
        prefetch(&later.told)
        prefetch(&later.trust)
    if sooner != NULL:
        for side in range(2):
            for line in range(4):
                prefetch(<char*>best_of(&sooner.book.sides[side]) - line * CACHE_LINE)
