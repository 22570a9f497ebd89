"""Where each tick message has the values of a `tick`."""

# The stream; its time, and the milliseconds in a unit of that; price, quantity, the two orders, kind and
# side. A message with one order names it twice. Where it lacks a code, the other stands in, to no effect.
TICK_FIELDS = {
    "szse.order": (
        SZSE_ORDERS, "transact_time", 1, "price order_qty appl_seq_num appl_seq_num ord_type side"
    ),
    "szse.trade": (
        SZSE_TRADES, "transact_time", 1,
        "last_px last_qty bid_appl_seq_num offer_appl_seq_num exec_type exec_type"
    ),
    "sse.order": (
        SSE_ORDERS, "update_time", 10, "order_price balance order_no order_no order_type order_bs_flag"
    ),
    "sse.trade": (
        SSE_TRADES, "update_time", 10,
        "price trade_volume trade_buy_no trade_sell_no trade_bs_flag trade_bs_flag"
    ),
    "sse.new_bond_tick": (
        SSE_MERGED, "tick_time", 1, "price qty buy_order_no sell_order_no type tick_bs_flag"
    ),
}


cdef describe_tick(TickForm* form, message, int exchange):
    body, sequence = message.body, message.sequence
    form.stream, time, form.to_milliseconds, names = TICK_FIELDS[message.name]
    form.price, form.qty, form.bid_id, form.ask_id, form.kind_code, form.side_code = [
        body.offset(name) for name in names.split()
    ]
    form.security_id, form.channel = body.offset("security_id"), body.offset(sequence.channel)
    form.number, form.number_excess = body.offset(sequence.number), excess_of(body[sequence.number])
    form.time, form.time_excess = body.offset(time), excess_of(body[time])
    form.exchange, form.price_multiplier = exchange, 100 if exchange == SHENZHEN else 1000
    form.last_letter = ord("Z" if exchange == SHENZHEN else "H")
    form.platforms = platforms_of(form.stream)
    tabulate_codes(&form.codes, form.stream)


cdef int excess_of(field) except -1:
    return 64 - 8 * field.dtype.itemsize
