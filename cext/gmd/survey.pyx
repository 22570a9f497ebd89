"""Passes datagrams on unchanged, noting what the decoder hides: the form that GMD takes on the wire."""

cdef enum:
    SIGHTING_BITS = 18
    SIGHTINGS = 1 << SIGHTING_BITS
    MAX_OVERLAPS = 256
    MSG_IDS = 65536


cdef struct Watched:
    uint32_t address    # 0 matches any, here and in `source`
    uint32_t source
    uint16_t port
    uint32_t first_seq_no
    int64_t messages    # without repeats
    ScopeFit fit


cdef struct Sighting:
    uint64_t digest
    int64_t ts_ns
    int16_t line
    int16_t copy_line    # the same as `line` until a copy comes on another


cdef struct Forms:
    int64_t messages
    int64_t big_endian
    int64_t packed_datagrams
    int64_t most_messages
    int64_t several_fields
    int64_t foreign_fields
    int64_t nul_padded
    int64_t space_padded


@cython.final
cdef class Survey(DatagramReader):
    cdef DatagramReader reader
    cdef Framing framing
    cdef bint discovers
    cdef Watched watched[MAX_LINES]
    cdef int line_count
    cdef Sighting sightings[SIGHTINGS]
    cdef dict leads
    cdef Forms counts
    cdef int64_t versions[256]
    cdef int64_t ex_lens[256]
    cdef int64_t unknown[2][MSG_IDS]
    cdef uint32_t longest[WIRE_TYPES]
    cdef uint32_t symbol_end[WIRE_TYPES]

    def __init__(self, DatagramReader reader, messages, lines, *, bint discovers):
        """`lines` are (address, port, source); if it `discovers`, each destination of GMD becomes one."""
        self.reader = reader
        self.framing = Framing(messages)
        self.discovers = discovers
        self.leads = {}
        for kind, message in enumerate(messages):
            body = message.body
            self.symbol_end[kind] = body.offset("security_id") + body["security_id"].dtype.itemsize - 1
        for address, port, source in lines:
            self._watch(address, port, source)

    def lines(self):
        """`fits` counts messages by the set of scopes that predicted their SeqNo, a bit for each scope."""
        return [
            {
                "key": (self.watched[i].address, self.watched[i].port, self.watched[i].source),
                "messages": self.watched[i].messages,
                "first_seq_no": self.watched[i].first_seq_no,
                "fits": self.watched[i].fit.tallies,
            }
            for i in range(self.line_count)
        ]

    def overlaps(self):
        """For each two lines that carried the same message: by how many ns the first was ahead."""
        return {divmod(pair, MAX_LINES): lead for pair, lead in self.leads.items()}

    def forms(self):
        cdef dict counts = self.counts
        cdef int i, exchange
        unknown = {}
        for exchange in range(2):
            for i in range(MSG_IDS):
                if self.unknown[exchange][i]:
                    unknown[f"{'szse' if exchange else 'sse'}.0x{i:04X}"] = self.unknown[exchange][i]
        return counts | {
            "versions": {i: self.versions[i] for i in range(256) if self.versions[i]},
            "ex_lens": {i: self.ex_lens[i] for i in range(256) if self.ex_lens[i]},
            "unknown_ids": unknown,
            "extra_bytes": {
                self.framing.names[i].decode(): self.longest[i] - self.framing.field_sizes[i]
                for i in range(WIRE_TYPES) if self.longest[i] > self.framing.field_sizes[i]
            },
        }

    cdef Py_ssize_t read(self, Datagram* out, Py_ssize_t capacity) except -1:
        cdef Py_ssize_t i, count = self.reader.read(out, capacity)
        cdef int line
        for i in range(count):
            line = self._line_of(&out[i])
            if line >= 0:
                self._note_datagram(&out[i], line)
        return count

    cdef int _watch(self, uint32_t address, uint16_t port, uint32_t source) noexcept:
        if self.line_count == MAX_LINES:
            return -1
        cdef Watched* line = &self.watched[self.line_count]
        line.address, line.port, line.source = address, port, source
        self.line_count += 1
        return self.line_count - 1

    cdef int _line_of(self, Datagram* datagram) noexcept:
        cdef Watched* line
        cdef Message message
        cdef const char* fault
        cdef int i
        for i in range(self.line_count):
            line = &self.watched[i]
            if line.port == datagram.destination_port and line.address in (datagram.destination_ip, 0):
                if line.source in (0, datagram.source_ip):
                    return i
        if not (self.discovers and self.framing.has_known_id(datagram.payload, datagram.size)):
            return -1
        self.framing.split_any(datagram.payload, datagram.size, &message, &fault)
        return -1 if fault != NULL else self._watch(datagram.destination_ip, datagram.destination_port, 0)

    cdef int _note_datagram(self, Datagram* datagram, int line) except -1:
        cdef const uint8_t* data = datagram.payload
        cdef uint32_t length, size = datagram.size
        cdef const char* fault
        cdef Message message
        cdef int64_t messages = 0
        message.ts_ns = datagram.ts_ns
        while size:
            length = split_plain(self.framing, data, size, &message)
            if length == 0:
                length = self.framing.split_any(data, size, &message, &fault)
            if length == 0:
                break
            if message.fields != NULL:
                messages += 1
                self._note_form(<const MessageHeader*>data, &message)
                # Repeats would pass for a SeqNo that counts nothing.
                if message.size < SHORTEST_BODY or self._note_sighting(&message, line):
                    self._note_number(&message, &self.watched[line])
            data += length
            size -= length
        self.counts.packed_datagrams += messages > 1
        self.counts.most_messages = max(self.counts.most_messages, messages)
        return 0

    cdef void _note_number(self, Message* message, Watched* line) noexcept:
        if line.messages == 0:
            line.first_seq_no = message.seq_no
        line.messages += 1
        note_any_fit(&line.fit, message)

    cdef void _note_form(self, const MessageHeader* header, Message* message) noexcept:
        cdef const uint8_t* body
        cdef uint32_t start, offset = 0
        cdef int kind, fields = 0
        self.counts.messages += 1
        self.counts.big_endian += message.swapped
        self.versions[header.version] += 1
        self.ex_lens[header.ex_len] += 1
        if message.kind >= WIRE_TYPES:
            self.unknown[message.exchange][message.msg_id] += message.size != 0
            return
        while True:
            start = offset
            kind = self.framing.next_field(message, &offset, &body)
            if kind == END_OF_FIELDS:
                break
            fields += 1
            self.counts.foreign_fields += kind == FOREIGN_FIELD
            if kind >= 0:
                self.longest[kind] = max(self.longest[kind], offset - start - sizeof(FieldHeader))
                self.counts.nul_padded += body[self.symbol_end[kind]] == 0
                self.counts.space_padded += body[self.symbol_end[kind]] == 0x20
        self.counts.several_fields += fields > 1

    cdef int _note_sighting(self, Message* message, int line) except -1:
        """Match a message with its copy on another line, and say whether it is new to its own.

        A newer message may have taken its slot.
        """
        cdef uint64_t digest = (
            hash_blocks(message.fields, message.size) + message.seq_no
        ) * 0xD6E8FEB86659FD93ULL
        cdef Sighting* seen = &self.sightings[digest >> (64 - SIGHTING_BITS)]
        cdef int64_t lead_ns = message.ts_ns - seen.ts_ns
        if seen.digest != digest:
            seen[0] = Sighting(digest, message.ts_ns, line, line)
        elif line == seen.line or line == seen.copy_line:
            return False
        else:
            seen.copy_line = line
            pair = min(seen.line, line) * MAX_LINES + max(seen.line, line)
            lead = self.leads.get(pair)
            if lead is None:
                if len(self.leads) == MAX_OVERLAPS:
                    return True
                lead = self.leads[pair] = Histogram()
            (<Histogram>lead).record(lead_ns if seen.line < line else -lead_ns)
        return True
