# Works out what SeqNo counts, by noting for each message which scopes would have predicted its number.


cdef enum Scope:
    TOPIC
    GROUP
    MESSAGE
    UNUSED


cdef enum:
    EVERY_SCOPE = 15
    CLEAR_LEAD = 8
    DECISIVE_LEAD = 1024


cdef struct ScopeFit:
    uint32_t last
    uint32_t last_of_topic[2]
    uint32_t last_of_kind[MAX_KINDS]
    uint8_t seen_kind[MAX_KINDS]
    uint8_t seen_topic[2]
    int64_t tallies[EVERY_SCOPE + 1]    # messages, by the set of scopes that they fitted


cdef inline int scopes_fitted(ScopeFit* fit, Message* message) noexcept nogil:
    cdef uint32_t previous = message.seq_no - 1
    return (
        (previous == fit.last_of_topic[message.exchange]) << TOPIC
        | (previous == fit.last) << GROUP
        | (previous == fit.last_of_kind[message.kind]) << MESSAGE
        | (message.seq_no == fit.last) << UNUSED
    )


cdef inline void note_fit(ScopeFit* fit, Message* message, int fitted) noexcept nogil:
    fit.tallies[fitted] += 1
    fit.last = fit.last_of_topic[message.exchange] = fit.last_of_kind[message.kind] = message.seq_no


cdef inline void note_any_fit(ScopeFit* fit, Message* message) noexcept nogil:
    # Also right for the first message of a kind, which may stand anywhere in a count of its own.
    cdef int fitted = scopes_fitted(fit, message)
    cdef int64_t distance = <int32_t>(message.seq_no - fit.last)
    if not (fit.seen_topic[0] or fit.seen_topic[1]):
        fitted = EVERY_SCOPE
    elif not -NEAR <= distance <= NEAR:
        fitted |= (not fit.seen_topic[message.exchange]) << TOPIC
        fitted |= (not fit.seen_kind[message.kind]) << MESSAGE
        if fitted == 0 and not -HUGE_JUMP <= distance <= HUGE_JUMP:
            distance = <int32_t>(message.seq_no - fit.last_of_kind[message.kind])
            fitted = (not -HUGE_JUMP <= distance <= HUGE_JUMP) << UNUSED
    fit.seen_topic[message.exchange] = fit.seen_kind[message.kind] = True
    note_fit(fit, message, fitted)


cdef inline Scope better_scope(ScopeFit* fit, Scope current, int wins_if_flawless) noexcept nogil:
    # Another scope takes over with a clear lead, or sooner if it has predicted every number so far.
    cdef int64_t wins, losses, misses, best_lead = 0
    cdef int scope, fitted
    cdef Scope best = current
    for scope in range(UNUSED + 1):
        wins = losses = misses = 0
        for fitted in range(EVERY_SCOPE + 1):
            if fitted >> scope & 1:
                wins += fit.tallies[fitted] * (~fitted >> current & 1)
            else:
                misses += fit.tallies[fitted]
                losses += fit.tallies[fitted] * (fitted >> current & 1)
        if (misses == 0 and wins >= wins_if_flawless) or wins >= CLEAR_LEAD + 2 * losses:
            if wins - losses > best_lead:
                best, best_lead = <Scope>scope, wins - losses
    return best


cdef inline bint is_settled(ScopeFit* fit, Scope current) noexcept nogil:
    # Whether every other scope is so far behind that there is no more need to watch.
    cdef int64_t lead
    cdef int scope, fitted
    for scope in range(UNUSED + 1):
        lead = 0
        for fitted in range(EVERY_SCOPE + 1):
            lead += fit.tallies[fitted] * ((fitted >> current & 1) - (fitted >> scope & 1))
        if scope != <int>current and lead < DECISIVE_LEAD:
            return False
    return True
