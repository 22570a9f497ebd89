# Makes the `symbol` of an MDL record from its code and its market.


cdef enum:
    SYMBOL_SIZE = 16
    LONGEST_CODE = 32


cdef struct Naming:
    uint16_t code           # its offset in the record, or 0 if the type has no symbol
    uint16_t code_size      # 0 for a number, as Hong Kong's trades have
    uint16_t exchange_code  # the offset of XSHG or XSHE, or 0
    char market[4]          # the suffix, or * if it varies


cdef inline const char* market_of(const Naming* naming, const char* record) noexcept nogil:
    cdef const char* code = record + naming.code
    if naming.market[0] != b"*":
        return naming.market
    if naming.exchange_code and memcmp(record + naming.exchange_code, b"XSH", 3) == 0:
        if record[naming.exchange_code + 3] == b"G":
            return "SH"
        return "SZ"
    if code[0] in b"48" or memcmp(code, b"92", 2) == 0:
        return "BJ"
    if code[0] in b"569":
        return "SH"
    return "SZ"


cdef inline bint make_symbol(char* symbol, const Naming* naming, const uint8_t* record) noexcept nogil:
    # False, and an empty symbol, if it cannot be made to fit.
    cdef const char* code = <const char*>record + naming.code
    cdef const char* market = market_of(naming, <const char*>record)
    cdef int i, size = 0, room = SYMBOL_SIZE - 1 - strlen(market)
    cdef char text[LONGEST_CODE]
    memset(symbol, 0, SYMBOL_SIZE)
    if naming.code_size == 0:
        size = snprintf(text, sizeof(text), "%05u", (<const uint32_t*>code)[0])
    for i in range(min(<int>naming.code_size, <int>LONGEST_CODE)):
        if code[i] == 0:
            break
        if code[i] != b"-":
            text[size] = code[i] - 32 if b"a" <= code[i] <= b"z" else code[i]
            size += 1
    if size > room and memcmp(&text[size - 3], b"000", 3) == 0:     # a strike of six digits
        size -= 2
        text[size - 1] = b"K"
    if size > room:
        return False
    memcpy(symbol, text, size)
    symbol[size] = b"."
    memcpy(symbol + size + 1, market, strlen(market))
    return True
