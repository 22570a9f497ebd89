# What the marks in an exchange's snapshots mean. Every vendor passes these on as they are.


cdef inline bint is_indicative(const Depth* depth) noexcept nogil:
    # In an auction, both first levels hold the price at which it would clear.
    return depth.bid_px[0] != 0 and depth.bid_px[0] == depth.ask_px[0]


cdef inline bint has_levels(const Depth* depth) noexcept nogil:
    # Whether its levels are those of a book.
    return (depth.bid_qty[0] != 0 or depth.ask_qty[0] != 0) and not is_indicative(depth)


cdef inline bint shows_book(const Depth* depth) noexcept nogil:
    # Whether a book can be held to it. Its phase alone will not do, since that can trail its content.
    return depth.phase == b"T" and has_levels(depth)


cdef inline void apply_shenzhen_marks(Depth* depth, const char* phase_code) noexcept nogil:
    # Finishes a snapshot whose values are set. `phase_code` is NULL if its message has none.
    cdef int64_t no_limit = 999_999_999_999_900, yuan = 1_000_000
    if no_limit - yuan <= depth.upper_limit <= no_limit + yuan:     # a vendor may have rounded it
        depth.upper_limit = 0
    if depth.lower_limit < 0 or (
        depth.category == b"S" and depth.lower_limit == kind_of(depth.symbol).price_step
    ):
        depth.lower_limit = 0
    if phase_code != NULL and phase_code[1] == b"1":    # suspended all day
        depth.phase = b"H"
