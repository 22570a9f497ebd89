"""The one table of the kinds of instrument. docs/internals/exchange-rules.md gives each rule's source."""

cdef enum:
    MAX_KINDS = 32
    CODE_SIZE = 6
    SERIES = 1000       # a code's first three digits settle its kind

ALWAYS, NONE = 19710101, 0
FEN, MILL, HUNDRED_YUAN = 10_000, 1_000, 100_000_000    # in millionths of a yuan

Rules = namedtuple(
    "Rules", "name exchange series close closing_auction_since after_hours_since price_step lot face_value",
    defaults=(1, 0)
)
# `series` are the starts of codes. A later row overrides an earlier, and an exchange's first row is also for
# the codes that no row names.
KINDS = (
    Rules("share", "SH", "6", DAY_CLOSE, 20180820, 20260706, FEN),
    Rules("STAR share", "SH", "688 689", DAY_CLOSE, 20180820, 20190722, FEN),
    Rules("fund", "SH", "5", DAY_CLOSE, 20260706, 20260706, MILL),
    Rules("bond", "SH", "0 1 2", LATE_CLOSE, NONE, NONE, MILL, lot=10),
    Rules("convertible bond", "SH", "110 111 113 118", DAY_CLOSE, NONE, NONE, MILL, lot=10),
    Rules("repo", "SH", "20", LATE_CLOSE, NONE, NONE, 5 * MILL, lot=10, face_value=HUNDRED_YUAN),
    Rules("index", "SH", "000 93 95 99 H", DAY_CLOSE, NONE, NONE, FEN),
    Rules("B share", "SH", "900", DAY_CLOSE, 20180820, NONE, MILL),

    Rules("share", "SZ", "00", DAY_CLOSE, ALWAYS, 20260706, FEN),
    Rules("ChiNext share", "SZ", "30", DAY_CLOSE, ALWAYS, 20200824, FEN),
    Rules("B share", "SZ", "20", DAY_CLOSE, ALWAYS, NONE, FEN),
    Rules("bond", "SZ", "1 5", LATE_CLOSE, NONE, NONE, MILL),
    Rules("fund", "SZ", "15 16 18", DAY_CLOSE, ALWAYS, 20260706, MILL),
    Rules("convertible bond", "SZ", "12", DAY_CLOSE, ALWAYS, NONE, MILL),
    Rules("repo", "SZ", "131", LATE_CLOSE, ALWAYS, NONE, MILL, face_value=HUNDRED_YUAN),
    Rules("index", "SZ", "39 97 98", DAY_CLOSE, NONE, NONE, FEN),
)

# When every kind trades, and when some trade at the closing price; as minutes since midnight.
SESSIONS = ((OPENING_AUCTION, OPENING_MATCH), (MORNING_OPEN, MORNING_CLOSE), (AFTERNOON_OPEN, DAY_CLOSE))
AFTER_HOURS = (AFTER_HOURS_OPEN, LATE_CLOSE)

cdef Kind kinds[MAX_KINDS]
cdef uint8_t first_row[2]
cdef uint8_t row_of_letter[2][256]
cdef uint8_t row_of_series[2][SERIES]


def rules_of(str symbol):
    """The row of `KINDS` for a symbol such as 000001.SZ."""
    padded = symbol.encode().ljust(16, b"\0")
    return KINDS[kind_of(padded) - &kinds[0]]


cdef const Kind* kind_of(const char* symbol) noexcept nogil:
    cdef const uint8_t* code = <const uint8_t*>symbol
    cdef int i, series = 0, exchange = exchange_of_key(key_of_symbol(symbol))
    if code[<int>CODE_SIZE] != c".":
        return &kinds[first_row[exchange]]
    for i in range(3):
        if not c"0" <= code[i] <= c"9":
            return &kinds[row_of_letter[exchange][code[0]]]
        series = 10 * series + code[i] - c"0"
    return &kinds[row_of_series[exchange][series]]


cdef load_kinds():
    cdef int row, exchange, series
    for row, rules in enumerate(KINDS):
        exchange = SHENZHEN if rules.exchange == "SZ" else SHANGHAI
        kinds[row] = Kind(
            rules.lot, rules.face_value, rules.price_step, midnight_of(rules.closing_auction_since) or NEVER,
            midnight_of(rules.after_hours_since) or NEVER, rules.close, rules.name == "index"
        )
        if row == 0 or rules.exchange != KINDS[row - 1].exchange:
            first_row[exchange] = row
            memset(row_of_letter[exchange], row, sizeof(row_of_letter[exchange]))
            memset(row_of_series[exchange], row, sizeof(row_of_series[exchange]))
        for start in rules.series.split():
            if start.isdigit():
                for series in range(int(start.ljust(3, "0")), int(start.ljust(3, "9")) + 1):
                    row_of_series[exchange][series] = row
            else:
                row_of_letter[exchange][ord(start)] = row


load_kinds()
