# The ticks since a hole, chained by book, each with what it takes to undo it. Start from zeroed memory.


cdef enum:
    PAGE_BITS = 15
    JOURNAL_PAGES = 1024    # 33 million ticks


cdef struct Was:
    # An order that a tick names, before that tick.
    int64_t qty             # 0 if the book did not hold it
    int64_t key
    int64_t behind_id       # its own, if it was last in its queue or in none
    Entered entered


cdef struct Step:
    int64_t before          # the same book's previous step
    # The tick.
    int64_t seq
    int64_t ts_event
    int64_t price
    int64_t qty
    int64_t ids[2]
    char action
    char side
    char order_type
    char phase
    # The book before it.
    uint8_t sides[2]        # of `orders`
    uint8_t is_sweeping
    uint8_t is_crossed      # as `crossed_since` has it
    Was orders[2]
    int64_t book_seq
    int64_t taker_id
    int64_t taken_qty
    int64_t last
    int64_t high
    int64_t low
    int64_t doubted_until


cdef struct Chain:
    # One book's.
    int64_t last            # its latest step; 0 for none
    int64_t mend_from       # the lowest number that it has taken out of order; 0 if none


cdef struct Turn:
    int64_t seq
    int64_t step


cdef struct Journal:
    int64_t first           # steps are numbered from 1, and those after this are kept
    int64_t count
    int64_t due_ns          # when there is a book to mend or a page to free; 0 if there is neither
    Step* pages[JOURNAL_PAGES]
    int64_t page_times[JOURNAL_PAGES]   # of each one's latest step
    Turn* turns             # room to sort one book's steps in
    int64_t turn_room
    Chain chains[MAX_SYMBOLS]
