# Remembers messages by content, so that only a true copy is ever dropped as a duplicate.


cdef enum:
    HISTORY = 32768
    # How far back an entry can be relied on: messages held ahead overwrite entries too.
    VERIFIABLE = 16384
    LOOSE_SETS = 16384
    LOOSE_WAYS = 4
    LINE_BITS = 3   # the low bits of an entry say which lines brought the message


cdef struct Fingerprints:
    uint32_t numbered[MAX_KINDS][HISTORY]       # by kind, not by counter, so a change of scope keeps them
    uint32_t loose[LOOSE_SETS][LOOSE_WAYS]      # messages delivered outside any numbering, newest first


cdef inline uint32_t print_at(uint64_t digest, uint64_t kind, uint32_t seq_no) noexcept nogil:
    digest += kind << 32 | seq_no
    return (digest ^ digest >> 32) * 0xD6E8FEB86659FD93ULL >> 32


cdef inline uint32_t finish_print(uint64_t digest, Message* message) noexcept nogil:
    return print_at(digest, message.kind, message.seq_no)


cdef inline uint64_t digest_of(Message* message) noexcept nogil:
    # Of the content alone.
    cdef uint64_t digest = message.size
    cdef uint32_t i
    if message.size >= sizeof(FieldHeader) + SHORTEST_BODY:
        digest = hash_blocks(message.fields + sizeof(FieldHeader), message.size - sizeof(FieldHeader))
    else:
        for i in range(message.size):
            digest = digest * 0x100000001B3ULL + message.fields[i]
    return digest


cdef inline uint32_t stamp(uint32_t print_, uint32_t run) noexcept nogil:
    # The same bytes in another run of the sender are another message.
    return (print_ + run * 0x9E3779B8U) & ~(<uint32_t>LINE_BITS)


cdef inline uint32_t first_entry(Message* message, uint32_t print_, uint32_t run) noexcept nogil:
    # For a message that only its own line has brought.
    return stamp(print_, run) | 1U << message.line


cdef inline uint32_t* entry_of(Fingerprints* prints, Message* message, uint32_t run) noexcept nogil:
    return &prints.numbered[message.kind][(message.seq_no + run * VERIFIABLE) % HISTORY]


cdef inline bint matches(uint32_t entry, uint32_t stamped) noexcept nogil:
    return 0 < (entry ^ stamped) <= LINE_BITS


cdef inline uint32_t* find_numbered(
    Fingerprints* prints, Message* message, uint32_t print_, uint32_t run
) noexcept nogil:
    cdef uint32_t* entry = entry_of(prints, message, run)
    return entry if matches(entry[0], stamp(print_, run)) else NULL


cdef inline void add_numbered(
    Fingerprints* prints, Message* message, uint32_t print_, uint32_t run
) noexcept nogil:
    entry_of(prints, message, run)[0] = first_entry(message, print_, run)


cdef inline void add_if_free(
    Fingerprints* prints, Message* message, uint32_t print_, uint32_t run
) noexcept nogil:
    # For a number in doubt, which must not make us forget the message that had it first.
    if entry_of(prints, message, run)[0] == 0:
        add_numbered(prints, message, print_, run)


cdef inline uint32_t* find_loose(Fingerprints* prints, Message* message, uint32_t print_) noexcept nogil:
    # Only a copy from the other line counts: without a number, a repeat on one line may be a new message.
    cdef uint32_t* ways = prints.loose[(print_ >> 2) % LOOSE_SETS]
    cdef int way
    for way in range(LOOSE_WAYS):
        if matches(ways[way], stamp(print_, 0)) and not ways[way] >> message.line & 1:
            return &ways[way]
    return NULL


cdef inline void add_loose(Fingerprints* prints, Message* message, uint32_t print_) noexcept nogil:
    cdef uint32_t* ways = prints.loose[(print_ >> 2) % LOOSE_SETS]
    cdef int way, evicted = LOOSE_WAYS - 1
    for way in range(LOOSE_WAYS):
        if ways[way] & LINE_BITS == LINE_BITS:
            evicted = way
    for way in range(evicted, 0, -1):
        ways[way] = ways[way - 1]
    ways[0] = first_entry(message, print_, 0)
