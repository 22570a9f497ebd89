"""The fields that follow from the others, where a caller leaves them empty. Tables get the same."""


cdef inline void complete_tick(Tick* tick, uint64_t key) noexcept nogil:
    if tick.action == b"A":
        tick.order_type = tick.order_type or <char>b"L"
        # In Shenzhen an order goes by the number of the tick that added it.
        if unlikely(tick.bid_id | tick.ask_id == 0) and exchange_of_key(key) == SHENZHEN:
            name_order(tick, tick.side, tick.seq)
    if likely(tick.side != 0):
        return
    if tick.action in b"AC":
        if (tick.bid_id == 0) != (tick.ask_id == 0):
            tick.side = shenzhen_side(tick)
    elif tick.action == b"T" and tick.bid_id != tick.ask_id and is_time(tick.ts_event):
        tick.side = shenzhen_side(tick)     # Shanghai's orders too are numbered as they come
    else:
        tick.side = b"N"


cdef inline char category_of(const Depth* depth, uint64_t key) noexcept nogil:
    if is_foreign(key):
        return 0
    if depth.symbol[8] == b".":
        return b"O"
    return <char>b"I" if kind_of(depth.symbol).is_index else <char>b"S"
