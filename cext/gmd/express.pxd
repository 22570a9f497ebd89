# The usual message in one step: a plain one, next in turn on its feed.
#
# It does what framing, sequencer and decoder would do for it, in a third of the instructions. Anything
# else is left untouched for the general path, which a test holds to the same results.


cdef enum:
    HEADERS_SIZE = 16   # the message's and its one field's


cdef inline uint32_t take_express(
    Sequencer sequencer, Counting counting, Decoder decoder, Clock clock, size_t side, const uint8_t* data,
    uint32_t size, int64_t ts_ns
) noexcept nogil:
    # Takes the first message of these bytes and returns its length, or else 0. No timer may be due.
    cdef const uint8_t* body = data + HEADERS_SIZE
    cdef Shape* shape
    cdef Counter* counter
    cdef Lane* lane
    cdef Head* head
    cdef Message message
    cdef uint64_t digest, spaces
    cdef uint32_t* entry
    cdef uint32_t run
    cdef bint wanted
    if unlikely(size < HEADERS_SIZE):
        return 0
    shape = decoder.shape_of_id[data[4]]
    if unlikely(
        shape == NULL or load64(data) >> 8 != shape.header or size < HEADERS_SIZE + shape.size
        or (<const uint32_t*>data)[3] != shape.field_header
    ):
        return 0
    message.kind, message.exchange, message.line = shape.kind, shape.exchange, side
    counter = sequencer.counter_of_kind[shape.kind]
    if unlikely(counter == NULL):
        return 0
    message.seq_no = (<const MessageHeader*>data).seq_no + counter.numbering_of[side].offset
    lane, wanted = shape.lane, shape.lane.wanted
    if unlikely(
        message.seq_no != <uint32_t>counter.window.next
        or counter.window.count | counter.waiting | <int>counter.state | counter.run_of[side] ^ counter.run
        or (wanted and lane.cursor == lane.limit)
    ):
        return 0
    run = counter.run
    entry = entry_of(counting.prints, &message, run)
    prefetch(entry + 32)
    counter.last_of[side] = counter.window.next
    counter.window.next += 1
    shape.decoded += 1
    counting.counts.lines[side].wins += 1
    if unlikely(not sequencer.settled):
        note_fit(&sequencer.fit, &message, scopes_fitted(&sequencer.fit, &message))
        if message.seq_no % DECISIVE_LEAD == 0:
            sequencer.settled = is_settled(&sequencer.fit, sequencer.scope)
    head = <Head*>(lane.cursor if wanted else <char*>decoder.scratch)
    head[0] = Head(ts_ns, clock.next_index, message.seq_no, 0)
    clock.next_index, clock.now_ns = clock.next_index + 1, ts_ns
    if wanted or not shape.is_tick:
        # Records go to memory that has left the cache, and stores that miss soon stall the loop.
        prefetch(<char*>head + 384)
        prefetch(<char*>head + 448)
        digest = copy_blocks(<uint8_t*>(head + 1), body, shape.size, shape.text_bytes, &spaces)
        if unlikely(spaces):
            decoder.tidy(shape, <uint8_t*>(head + 1), False)
    else:
        digest = hash_blocks(body, shape.size)
    entry[0] = first_entry(&message, finish_print(digest, &message), run)
    if wanted and is_chosen(decoder, shape, <uint8_t*>(head + 1)):
        lane.cursor += lane.record_size
        note_written(decoder.sink, FIRST_WIRE_TYPE + shape.kind)
    hand_to_channels(decoder, shape, head, body, counting.feed)
    return HEADERS_SIZE + shape.size
