"""What a handler knows of the consumers on one link. They report it all, so every number is clamped."""

cdef enum:
    MOST_CONSUMERS = 256
    MOST_ROWS = 256


cdef enum:
    # A request's first byte. The first two are ZeroMQ's own.
    UNSUBSCRIBE, SUBSCRIBE, REPORT


cdef packed struct Report:
    uint8_t kind
    uint8_t ordered
    uint8_t unused[6]
    uint64_t consumer
    uint64_t publisher
    int64_t read
    int64_t lost
    uint8_t rows[MOST_ROWS >> 3]    # a bit for each row of the status whose type it takes


cdef struct Consumer:
    Report report
    int64_t reported_ns     # 0 until it has
    int64_t behind          # when it reported
    bint present


cdef struct Consumers:
    Consumer all[MOST_CONSUMERS]
    int count
    int next_checked
    int64_t lost


cdef inline Consumer* find_consumer(Consumers* consumers, uint64_t identity) noexcept nogil:
    """The consumer with this identity, or NULL."""
    cdef int i
    for i in range(consumers.count):
        if consumers.all[i].report.consumer == identity:
            return &consumers.all[i]
    return NULL


cdef inline void note_presence(Consumers* consumers, uint64_t identity, bint present) noexcept nogil:
    """One that left keeps its place until that is needed, so a reconnection does not count its loss twice."""
    cdef Consumer* consumer = find_consumer(consumers, identity)
    cdef int i
    if consumer == NULL and present:
        if consumers.count < MOST_CONSUMERS:
            consumer = &consumers.all[consumers.count]
            consumers.count += 1
        else:
            for i in range(MOST_CONSUMERS):
                if not consumers.all[i].present and (
                    consumer == NULL or consumers.all[i].reported_ns < consumer.reported_ns
                ):
                    consumer = &consumers.all[i]
        if consumer != NULL:
            consumer.report.consumer = identity
            consumer.report.lost = consumer.reported_ns = 0
    if consumer != NULL:
        consumer.present = present


cdef inline bint may_want_order(const Consumers* consumers) noexcept nogil:
    """Whether one that is there has asked for it, or has not reported yet."""
    cdef int i
    for i in range(consumers.count):
        if consumers.all[i].present and (consumers.all[i].report.ordered or not consumers.all[i].reported_ns):
            return True
    return False


cdef inline void note_report(
    Consumers* consumers, const Report* report, int64_t published, int64_t now_ns
) noexcept nogil:
    """Take in a report. `published` counts the records of the types that it takes."""
    cdef Consumer* consumer = find_consumer(consumers, report.consumer)
    cdef int64_t lost
    if consumer == NULL or not consumer.present:
        return
    lost = max(consumer.report.lost, min(report.lost, published))
    consumers.lost += min(lost - consumer.report.lost, NEVER - consumers.lost)
    consumer.report = report[0]
    consumer.report.lost = lost
    consumer.report.read = max(0, min(report.read, published))
    consumer.behind = published - consumer.report.read
    consumer.reported_ns = now_ns
