"""Parses one Wind CSV file into `tick` or `depth`, a chunk at a time."""

cdef enum:
    ORDERS, TRADES, SNAPSHOTS

cdef enum:
    # Why parsing stopped.
    DONE, FULL, BAD_CELL, SHORT_ROW, LONG_ROW, CUT_ROW

cdef enum:
    # What the reader must be told of, in the order of QUIRKS.
    UNSORTED, IN_SECONDS, EXPONENT, LEFT_AT_ZERO, ODD_SIDE, UNNUMBERED, REPEATED, QUIRK_COUNT

cdef enum:
    MAX_COLUMNS = 256
    MAX_LINE_BYTES = 65536
    EARLIEST_HHMMSS = 60000
    MIDNIGHT_HHMMSS = 240000
    DOS_END_OF_FILE = 0x1A

KINDS = {"orders": ORDERS, "trades": TRADES, "snapshots": SNAPSHOTS}
QUIRKS = ("unsorted", "in seconds", "exponent", "left at zero", "odd side", "unnumbered", "repeated")
PROBLEMS = {BAD_CELL: "cell", SHORT_ROW: "short", LONG_ROW: "long", CUT_ROW: "cut"}


@cython.final
cdef class Table:
    """The parsed rows of a `WindFile` that are not yet merged. Nothing is held open between chunks.

    Its records are those of `symbol`. Quirks and failures go to `report`.
    """

    # Records from `first` up to `count` are parsed and not yet taken.
    cdef char* records
    cdef Py_ssize_t record_size, first, count, capacity, low_water
    cdef int64_t known_until_ns     # every record before this time has been parsed
    cdef Security security
    cdef int64_t midnight_ns, date

    cdef object file, report, failure
    cdef int kind, column_count
    cdef char name[16]              # the symbol as the cells spell it
    cdef signed char cell_of[MAX_COLUMNS]
    cdef uint8_t form_of[MAX_COLUMNS]
    cdef uint8_t delimiter
    cdef Py_ssize_t chunk_size
    cdef bint has_traded, had_trailing_delimiter
    cdef int bad_column
    cdef int64_t line
    cdef int64_t quirk_lines[<int>QUIRK_COUNT]  # where each was first met; -1 once it is reported
    cdef int64_t highest_number, merged_seq     # of a Shenzhen symbol's trades, and of its last merged tick
    cdef readonly int64_t offset, padding_rows

    def __init__(self, file, str symbol, report, Py_ssize_t chunk_size):
        cdef bytes ours = symbol.encode(), theirs = file.symbol.encode()
        cdef int cell
        header = file.header
        if header.width > MAX_COLUMNS or <size_t>max(len(ours), len(theirs)) >= sizeof(self.name):
            raise ValueError("too many columns, or too long a symbol")
        self.file, self.chunk_size, self.kind = file, chunk_size, KINDS[header.kind.name]
        self.record_size = sizeof(Depth) if self.kind == SNAPSHOTS else sizeof(Tick)
        self.report = report
        memcpy(self.security.symbol, <char*>ours, len(ours))
        memcpy(self.name, <char*>theirs, len(theirs))
        self.date, self.midnight_ns = file.date, midnight_of(file.date)
        self.security.in_shanghai = not symbol.endswith(".SZ")
        self.security.kind, self.security.midnight_ns = kind_of(self.security.symbol), self.midnight_ns
        self.offset, self.line, self.delimiter = header.end, header.line + 1, ord(header.delimiter)
        self.column_count = header.width
        for column in range(self.column_count):
            self.cell_of[column], self.form_of[column] = CELLS, IGNORED
        for cell, column in enumerate(header.positions):
            if column >= 0:
                self.cell_of[column], self.form_of[column] = cell, form_of(self.kind, cell)

    def __dealloc__(self):
        free(self.records)

    cdef int top_up(self, int64_t needed_ns) except -1:
        """Parse past `needed_ns`, and further if little is left. An error waits until it is in the way."""
        if self.count - self.first < self.low_water and self.known_until_ns != NEVER and self.failure is None:
            self._parse_chunk()
        while self.known_until_ns <= needed_ns:
            if self.failure is None:
                self._parse_chunk()
            else:
                self.report.give_up(self.file, self.failure, self.known_until_ns - 1)
                self.known_until_ns = NEVER
        return 0

    cdef Py_ssize_t count_before(self, int64_t ts_ns) noexcept nogil:
        cdef Py_ssize_t i = self.count if self.known_until_ns < ts_ns else self.first
        while i < self.count and (<int64_t*>(self.records + i * self.record_size))[0] < ts_ns:
            i += 1
        return i - self.first

    cdef int _parse_chunk(self) except -1:
        cdef Py_ssize_t size = self.chunk_size, whole, held = self.count - self.first
        cdef bint is_last, unterminated = False
        cdef bytes text
        cdef int outcome, quirk
        while True:
            try:
                text = self.file.read(self.offset, size)
            except FeedError as error:
                self.failure = error
                return 0
            is_last = len(text) < size
            if is_last:
                unterminated = not text.endswith((b"\n", b"\r"))
                text += b"\n"
            # A final CR may be half of a CRLF, so its line waits for the next chunk.
            whole = max(text.rfind(b"\n"), text.rfind(b"\r", max(len(text) - MAX_LINE_BYTES, 0), -1)) + 1
            if whole:
                break
            if size > MAX_LINE_BYTES:
                self.failure = self.file.error(self.line, f"the line is over {MAX_LINE_BYTES:,} bytes long")
                return 0
            size *= 2
        cdef const uint8_t* start = text
        cdef const uint8_t* position = start
        if self.first:
            memmove(self.records, self.records + self.first * self.record_size, held * self.record_size)
        self.first, self.count = 0, held
        while True:
            with nogil:
                outcome = self._parse(&position, start + whole, unterminated)
            if outcome != FULL:
                break
            grow(self, start + whole - position)
        self.offset += position - start
        self.low_water = (self.count - held) // 2
        for quirk in range(QUIRK_COUNT):
            if self.quirk_lines[quirk] > 0:
                self.report.note(QUIRKS[quirk], self.file, self.quirk_lines[quirk])
                self.quirk_lines[quirk] = -1
        if outcome != DONE:
            row = text[position - start:].splitlines()[0]
            self.failure = self.file.row_error(self.line, row, self.bad_column, PROBLEMS[outcome])
            self.known_until_ns += 1
        elif is_last:
            self.known_until_ns = NEVER
        return 0

    cdef int _parse(self, const uint8_t** position, const uint8_t* end, bint unterminated) noexcept nogil:
        # The text ends with a line end, which stops every scan. `position` stays at the start of a bad row.
        cdef int64_t cells[CELLS + 1]
        cdef const uint8_t* p = position[0]
        cdef const uint8_t* start
        cdef uint8_t delimiter = self.delimiter, digit, form
        cdef uint64_t value
        cdef int column, verdict, last_column = self.column_count - 1
        cdef const uint8_t* forms = self.form_of
        cdef const signed char* places = self.cell_of
        cdef const uint8_t* prefix = p
        cdef Py_ssize_t prefix_size = 0
        cdef int time_column = 0
        cdef bint trailing, is_plain
        memset(cells, 0, sizeof(cells))     # for the columns that the file lacks
        while places[time_column] != TIME:
            time_column += 1
        while p < end:
            if self.count == self.capacity:
                return FULL
            while is_blank(p[0]) or p[0] == delimiter or p[0] == DOS_END_OF_FILE:
                p += 1
            if not ends_line(p[0]):
                p, column = position[0], 0
                # The cells before the time seldom change, and `cells` still holds them.
                if 0 < prefix_size < end - p and memcmp(p, prefix, prefix_size) == 0:
                    p, column = p + prefix_size, time_column
                while True:
                    if column == time_column:
                        prefix, prefix_size = position[0], p - position[0]
                    start, form = p, forms[column]
                    digit = p[0] - c"0"
                    if digit < 10 and form <= IGNORED:
                        p = read_digits(p, end, &value)
                        is_plain = p - start <= MAX_DIGITS
                    else:
                        value = p[0] if c"A" <= p[0] <= c"Z" or digit < 10 else 0
                        is_plain = form == LETTER or form == IGNORED
                        p += value != 0 or p[0] == 0
                    if likely(is_plain):
                        cells[places[column]] = value
                        if column == last_column:
                            if p[0] == delimiter or ends_line(p[0]):
                                break
                        elif likely(p[0] == delimiter):
                            p += 1
                            column += 1
                            continue
                    self.bad_column = column
                    p = end_of_cell(start, delimiter)
                    if p[0] != delimiter and column != last_column:
                        self.bad_column += 1
                        return SHORT_ROW
                    verdict = read_cell(start, p, form, &cells[places[column]], self.name)
                    if verdict == IMPLIED_ZEROS:
                        self._note(EXPONENT)
                    elif verdict == UNREADABLE:
                        if form != OPTIONAL:
                            return BAD_CELL
                        self._note(LEFT_AT_ZERO)
                        cells[places[column]] = 0
                    if column == last_column:
                        break
                    p += 1
                    column += 1
                trailing = p[0] == delimiter
                while p[0] == delimiter or is_blank(p[0]):
                    p += 1
                self.bad_column = last_column
                if not ends_line(p[0]):
                    return LONG_ROW
                if unterminated and p + 1 == end and self.had_trailing_delimiter and not trailing:
                    return CUT_ROW
                self.had_trailing_delimiter = trailing
                verdict = self._store(cells)
                if verdict != KEEP:
                    while self.cell_of[self.bad_column] != verdict:
                        self.bad_column -= 1
                    return BAD_CELL
            p += 2 if p[0] == c"\r" and p + 1 < end and p[1] == c"\n" else 1
            position[0] = p
            self.line += 1
        return DONE

    cdef inline void _note(self, int quirk) noexcept nogil:
        self.quirk_lines[quirk] = self.quirk_lines[quirk] or self.line

    cdef int _store(self, const int64_t* cells) noexcept nogil:
        cdef int64_t time = cells[<int>TIME]
        cdef bint in_seconds = self.kind == SNAPSHOTS and EARLIEST_HHMMSS <= time < MIDNIGHT_HHMMSS
        cdef char* record = self.records + self.count * self.record_size
        cdef int64_t ts_ns = at_clock(self.midnight_ns, time * 1000 if in_seconds else time)
        cdef int64_t clock = ts_ns - self.midnight_ns if time else -1
        cdef int verdict
        if ts_ns == 0:
            return TIME
        if self.kind == ORDERS:
            verdict = read_order(<Tick*>record, &self.security, cells)
        elif self.kind == TRADES:
            verdict = read_trade(<Tick*>record, &self.security, cells, clock)
        else:
            verdict = read_snapshot(<Depth*>record, &self.security, cells, clock, self.has_traded)
            self.has_traded |= time != 0 and (<Depth*>record).volume != 0
        if verdict == PADDING:
            self.padding_rows += 1
            return KEEP
        if verdict != KEEP:
            return verdict
        if cells[<int>DATE] != self.date:
            return DATE
        if in_seconds:
            self._note(IN_SECONDS)
        elif 0 < time < MIDNIGHT_HHMMSS:
            return TIME     # HHMMSS, which would pass for the first minutes after midnight
        if ts_ns < self.known_until_ns - MINUTE:
            self._note(UNSORTED)
        (<Tick*>record).ts_recv = (<Tick*>record).ts_event = ts_ns  # a `Depth` starts the same way
        if self.kind == TRADES:
            if not is_side_code(cells[<int>SIDE]) and (<Tick*>record).action == c"T":
                self._note(ODD_SIDE)
            if not self.security.in_shanghai and not self._check_number(<Tick*>record):
                self._note(REPEATED)
                return KEEP
        self.known_until_ns = max(self.known_until_ns, ts_ns)
        self.count += 1
        return KEEP

    cdef inline bint _check_number(self, Tick* trade) noexcept nogil:
        """Clear a Shenzhen number that cannot be the trade's own. False if the whole row has come before."""
        cdef Tick* other = NULL
        cdef bint follows_its_orders = trade.seq > max(trade.bid_id, trade.ask_id)
        if likely(follows_its_orders and trade.seq > self.highest_number):
            self.highest_number = trade.seq
            return True
        if follows_its_orders and trade.ts_event <= self.known_until_ns:
            other = find_namesake(trade, self.count - self.first)
            if other == NULL:
                return True     # the rows are only shuffled
            if other.bid_id == trade.bid_id and other.ask_id == trade.ask_id and other.qty == trade.qty:
                return False
            other.seq = 0
        trade.seq = 0
        self._note(UNNUMBERED)
        return True


cdef Tick* find_namesake(Tick* trade, Py_ssize_t count) noexcept nogil:
    """One with the same number among the `count` before it, back to its own time."""
    cdef Tick* other = trade
    cdef Tick* first = trade - min(count, <Py_ssize_t>MAX_SEARCH)
    while other != first and (other - 1).ts_event >= trade.ts_event:
        other -= 1
        if other.seq == trade.seq:
            return other
    return NULL


cdef int form_of(int kind, int cell) noexcept:
    if cell == SYMBOL:
        return NAME
    if cell == DATE or cell == TIME:
        return REQUIRED
    if kind == SNAPSHOTS:
        return OPTIONAL if cell >= AVG_ASK_PX else WHOLE
    if cell == CODE or cell == SIDE:
        return LETTER
    if cell == BID_ID or cell == ASK_ID:
        return ORDER_ID
    if cell == PRICE:
        return SIGNED   # that of a market order or a cancel is noise
    return WHOLE if cell == NUMBER and kind == TRADES else REQUIRED


cdef int grow(Table table, Py_ssize_t text_left) except -1:
    cdef Py_ssize_t capacity = table.count + table.count // 4 + text_left // (6 * table.column_count) + 2
    cdef char* records = <char*>realloc(table.records, capacity * table.record_size)
    if records == NULL:
        raise MemoryError
    table.records, table.capacity = records, capacity
    return 0
