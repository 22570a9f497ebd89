"""Reads the text of one cell, in any spelling."""

cdef enum:
    # How a column is read. An empty cell is 0, but BLANK_ID for an ORDER_ID and an error if REQUIRED.
    # An OPTIONAL cell is 0 too if it cannot be read, since the row is of use without it.
    WHOLE, REQUIRED, OPTIONAL, SIGNED, ORDER_ID, IGNORED, LETTER, NAME

cdef enum:
    # What a cell turned out to be. With IMPLIED_ZEROS, an exponent stands for its last digits.
    UNREADABLE, IN_FULL, IMPLIED_ZEROS

cdef enum:
    MAX_DIGITS = 15
    UNSIGNED_DIGITS = 20
    SPREADSHEET_DIGITS = 11     # it writes a longer number with an exponent


def whole_number(bytes cell):
    """The number in a cell as a `Table` would read it, or None."""
    cdef const uint8_t* text = cell
    cdef int64_t value
    return value if read_cell(text, text + <Py_ssize_t>len(cell), WHOLE, &value) else None


cdef inline bint ends_line(uint8_t byte) noexcept nogil:
    return byte == c"\n" or byte == c"\r"


cdef inline bint is_blank(uint8_t byte) noexcept nogil:
    return byte == 0 or byte == c" " or byte == c"\t" or byte == c'"'


cdef inline const uint8_t* read_digits(const uint8_t* p, const uint8_t* end, uint64_t* value) noexcept nogil:
    # `p` is at a digit. Up to eight are read at once, so that no branch depends on a number's length.
    cdef uint64_t word, others
    cdef int count
    value[0] = 0
    if likely(end - p >= 8):
        word = load64(p) ^ 0x3030303030303030ULL
        others = (word | (word + 0x7676767676767676ULL)) & 0x8080808080808080ULL
        count = trailing_zeros(others) >> 3 if others else 8
        word <<= 64 - 8 * count
        word = (word * 2561 >> 8) & 0x00FF00FF00FF00FFULL
        word = (word * 6553601 >> 16) & 0x0000FFFF0000FFFFULL
        value[0] = word * 42949672960001ULL >> 32
        p += count
        if others:
            return p
    while c"0" <= p[0] <= c"9":
        value[0] = value[0] * 10 + (p[0] - c"0")
        p += 1
    return p


cdef inline const uint8_t* end_of_cell(const uint8_t* p, uint8_t delimiter) noexcept nogil:
    cdef bint quoted = False
    while (quoted or p[0] != delimiter) and not ends_line(p[0]):
        quoted ^= p[0] == c'"'
        p += 1
    return p


cdef inline int read_cell(
    const uint8_t* p, const uint8_t* end, int form, int64_t* value, const char* name=NULL
) noexcept nogil:
    # Any cell that is not plain: padded, quoted, empty, signed, or with a fraction of zeros or an exponent.
    cdef int outcome
    value[0] = 0
    while p < end and is_blank(p[0]):
        p += 1
    while p < end and is_blank((end - 1)[0]):
        end -= 1
    if form == NAME:
        return <size_t>(end - p) == strlen(name) and strncasecmp(<char*>p, name, end - p) == 0
    if form == IGNORED or p == end:
        value[0] = BLANK_ID if form == ORDER_ID else 0
        return form != REQUIRED
    if form == LETTER:
        value[0] = p[0] - 32 if c"a" <= p[0] <= c"z" else p[0]
        return is_zero_fraction(p + 1, end)
    if form == SIGNED and p[0] == c"-":
        outcome = read_number(p + 1, end, value)
        value[0] = -value[0]
        return outcome
    return read_number(p, end, value) or (form == SIGNED and read_wrapped(p, end, value))


cdef inline int read_number(const uint8_t* start, const uint8_t* end, int64_t* value) noexcept nogil:
    cdef const uint8_t* p = start
    while p < end and c"0" <= p[0] <= c"9" and p - start < MAX_DIGITS:
        value[0] = value[0] * 10 + (p[0] - c"0")
        p += 1
    if p > start and is_zero_fraction(p, end):
        return IN_FULL
    return read_exponent(start, end, value) if p - start == 1 else UNREADABLE


cdef int read_exponent(const uint8_t* start, const uint8_t* end, int64_t* value) noexcept nogil:
    """As 1e+05 or 1.25E7, whose first digit is already in `value`."""
    cdef const uint8_t* fraction = start + 1 + (start[1] == c".")
    cdef const uint8_t* letter = fraction
    cdef const uint8_t* p
    cdef int i, places, exponent = 0
    while letter < end and c"0" <= letter[0] <= c"9":
        letter += 1
    places = letter - fraction
    p = letter + 1 + (end - letter > 1 and letter[1] == c"+")
    if p >= end or letter[0] | 32 != c"e":
        return UNREADABLE
    while p < end and c"0" <= p[0] <= c"9" and exponent < MAX_DIGITS:
        exponent = exponent * 10 + (p[0] - c"0")
        p += 1
    if p != end or exponent >= MAX_DIGITS:
        return UNREADABLE
    for i in range(max(exponent, places)):
        if i < exponent:
            value[0] = value[0] * 10 + (fraction[i] - c"0" if i < places else 0)
        elif fraction[i] != c"0":
            return UNREADABLE
    if places >= exponent:
        return IN_FULL
    # Those who round leave their mark: printf writes 1.23457e+06, and a spreadsheet 1.23E+05 or 1.2E+11.
    if places == 5 or (letter[0] == c"E" and (places == 2 or exponent >= SPREADSHEET_DIGITS)):
        return UNREADABLE
    return IMPLIED_ZEROS


cdef bint read_wrapped(const uint8_t* start, const uint8_t* end, int64_t* value) noexcept nogil:
    """A negative number that was printed as an unsigned one of 64 bits."""
    cdef uint64_t wrapped = 0
    cdef int i
    if end - start < UNSIGNED_DIGITS or memcmp(start, b"1844", 4):
        return False
    for i in range(UNSIGNED_DIGITS):
        if not c"0" <= start[i] <= c"9":
            return False
        wrapped = wrapped * 10 + (start[i] - c"0")
    value[0] = <int64_t>wrapped
    return -1e15 < value[0] < 0 and is_zero_fraction(start + <int>UNSIGNED_DIGITS, end)


cdef inline bint is_zero_fraction(const uint8_t* p, const uint8_t* end) noexcept nogil:
    if p == end:
        return True
    if p[0] != c"." or end - p == 4:    # 12.000 may be twelve thousand
        return False
    p += 1
    while p < end and p[0] == c"0":
        p += 1
    return p == end
