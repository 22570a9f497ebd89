# With a backup, nothing need wait behind a hole on its feed: only a tick's own channel matters.

from libc.stdint cimport int64_t, uint8_t, uint64_t

from _fpgafeed.derive cimport EARLY
from _fpgafeed.records cimport Head


cdef inline void preview(Decoder decoder, const Message* message) noexcept nogil:
    cdef int64_t record[(MAX_BODY >> 3) + 3]
    cdef Head* head = <Head*>record
    cdef uint8_t* body = <uint8_t*>(head + 1)
    cdef Shape* shape
    cdef uint64_t spaces
    if decoder.channels.deriver.gate is None or not message.plain:
        return
    shape = &decoder.shapes[message.kind]
    head[0] = Head(message.ts_ns, 0, message.seq_no, EARLY)
    copy_blocks(body, message.fields + sizeof(FieldHeader), shape.size, shape.text_bytes, &spaces)
    if spaces or message.swapped:
        decoder.tidy(shape, body, message.swapped)
    if shape.is_tick:
        decoder.channels.normaliser.take_tick(message.kind, head, EARLY)
    else:
        decoder.channels.normaliser.take_snapshot(message.kind, head)
