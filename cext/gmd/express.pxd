# The usual datagram in one tight loop: one plain message, next in turn on its feed.
#
# It does what framing, sequencer and decoder would do for it, in a third of the instructions. Anything
# else ends the run untouched and takes the general path, which a test holds to the same results.


cdef enum:
    HEADERS_SIZE = 16   # the message's and its one field's


cdef inline const Datagram* run_express(
    Sequencer sequencer, Decoder decoder, int side, const Datagram* datagram, const Datagram* end,
    int64_t* size_total
) noexcept nogil:
    # Returns the first datagram that it did not take.
    cdef const Datagram* first = datagram
    cdef Fingerprints* prints = sequencer.counting.prints
    cdef LineCounts* counts = &sequencer.counting.counts.lines[side]
    cdef const uint8_t* data
    cdef const uint8_t* body
    cdef Shape* shape
    cdef Counter* counter
    cdef Lane* lane
    cdef Head* head
    cdef Message message
    cdef uint64_t digest, spaces
    message.line = side
    while datagram != end and datagram.size >= HEADERS_SIZE:
        data = datagram.payload
        shape = decoder.shape_of_id[data[4]]
        if unlikely(
            shape == NULL or load64(data) >> 8 != shape.header or datagram.size != HEADERS_SIZE + shape.size
            or (<const uint32_t*>data)[3] != shape.field_header
            or not decoder.clock.now_ns <= datagram.ts_ns < decoder.clock.deadline_ns
        ):
            break
        message.kind, message.exchange = shape.kind, shape.exchange
        counter = sequencer.counter_of_kind[shape.kind]
        if unlikely(counter == NULL):
            break
        message.seq_no = (<const MessageHeader*>data).seq_no + counter.numbering_of[side].offset
        lane = shape.lane
        if unlikely(
            message.seq_no != <uint32_t>counter.window.next
            or counter.window.count | counter.waiting | <int>counter.state
            | counter.run_of[side] ^ counter.run
            or (lane.cursor == lane.limit and lane.wanted)
        ):
            break
        head = <Head*>(lane.cursor if lane.wanted else <char*>decoder.scratch)
        # Records go to memory that has left the cache, and stores that miss soon stall the loop.
        prefetch(<char*>head + 384)
        prefetch(<char*>head + 448)
        prefetch(entry_of(prints, &message, counter.run) + 32)
        head[0] = Head(datagram.ts_ns, decoder.clock.next_index, message.seq_no, 0)
        decoder.clock.next_index += 1
        decoder.clock.now_ns = datagram.ts_ns
        counter.last_of[side] = counter.window.next
        counter.window.next += 1
        shape.decoded += 1
        size_total[0] += datagram.size
        if not sequencer.settled:
            note_fit(&sequencer.fit, &message, scopes_fitted(&sequencer.fit, &message))
        body = data + HEADERS_SIZE
        digest = copy_blocks(<uint8_t*>(head + 1), body, shape.size, shape.text_bytes, &spaces)
        add_numbered(prints, &message, finish_print(digest, &message), counter.run)
        if unlikely(spaces):
            body = <uint8_t*>(head + 1)
            decoder.tidy(shape, <uint8_t*>body, False)
        if lane.wanted and is_chosen(decoder, shape, body):
            lane.cursor += lane.record_size
            note_written(decoder.sink, FIRST_WIRE_TYPE + shape.kind)
        hand_to_channels(decoder, shape, head, body, sequencer.counting.feed)
        datagram += 1
    counts.wins += datagram - first
    return datagram
