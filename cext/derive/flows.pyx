"""`money_flow` and `group_flow`: turnover by the side and the size of the order that took."""

cdef enum:
    # Places in a `Sums`. The four size classes follow each of the first two.
    INFLOW = 0
    OUTFLOW = 4
    NEUTRAL = 8
    TRADES = 9
    PLACES = 10


cdef struct Sums:
    int64_t of[PLACES]


cdef struct Taker:
    # The order whose fills are coming in. Its size is known only once they end.
    int64_t order_id
    int64_t filled_value
    int64_t unfilled_qty
    int64_t last_price
    char side               # 0 if there is none


cdef struct Account:
    Sums day
    Sums minute
    Taker taker
    int64_t added_id        # the latest order that was published ahead of any fill
    int64_t added_qty
    int64_t filled_at       # when its last tick was a fill that a remainder may follow; else 0


cdef struct Group:
    char name[96]
    Sums day
    bint is_doubted
    uint32_t flags


cdef struct Members:
    # A symbol's groups, as a range of `memberships`.
    uint64_t key
    int start
    int end


ctypedef fused FlowRow:
    MoneyFlow
    GroupFlow


cdef class Flows(PeriodStage):
    cdef int flow_type
    cdef int group_type
    cdef int64_t thresholds[3]
    cdef Account* accounts
    cdef Group* groups
    cdef int group_count
    cdef SymbolIndex* member_index
    cdef Members* members
    cdef int* memberships
    cdef Sums* waiting      # for each minute and group, until every channel has closed that minute
    cdef int day_of_waiting[MINUTES_A_DAY]
    cdef int written_minute

    def __init__(self, Deriver deriver, thresholds, groups):
        """`thresholds` are millionths of a yuan, and `groups` maps names to symbols."""
        PeriodStage.__init__(self, deriver, [1])
        self.flow_type = self.sink.names.index("money_flow")
        self.group_type = self.sink.names.index("group_flow")
        self.thresholds = list(thresholds)
        self.accounts = <Account*>zeroed(MAX_SYMBOLS * sizeof(Account))
        self._learn(groups if self.sink.lanes[self.group_type].wanted else {})

    def __dealloc__(self):
        free(self.accounts)
        free(self.groups)
        free(self.member_index)
        free(self.members)
        free(self.memberships)
        free(self.waiting)

    def keep_in(self, archive):
        cdef Group* group = self.groups
        PeriodStage.keep_in(self, archive)
        archive.keep_memory("accounts", <size_t>self.accounts, self.index.count * sizeof(Account))
        if self.group_count:
            groups = archive.part("groups", self.group_count, sizeof(Group))
            groups.keep(member(group.day), member(group.is_doubted), member(group.flags))
            size = MINUTES_A_DAY * self.group_count * sizeof(Sums)
            archive.keep_memory("waiting", <size_t>self.waiting, size)
            archive.keep(member(self.day_of_waiting))
            archive.keep_within(member(self.written_minute), 0, MINUTES_A_DAY)

    cdef _learn(self, groups):
        cdef int number, used = 0
        cdef uint64_t key
        self.group_count = len(groups)
        self.groups = <Group*>zeroed(self.group_count * sizeof(Group))
        self.waiting = <Sums*>zeroed(MINUTES_A_DAY * self.group_count * sizeof(Sums))
        self.member_index = <SymbolIndex*>zeroed(sizeof(SymbolIndex))
        self.members = <Members*>zeroed(MAX_SYMBOLS * sizeof(Members))
        self.memberships = <int*>zeroed(sum(map(len, groups.values())) * sizeof(int))
        groups_of = {}
        for group_id, (name, symbols) in enumerate(groups.items()):
            padded = name.encode().ljust(sizeof(self.groups.name), b"\0")
            memcpy(self.groups[group_id].name, <const char*>padded, sizeof(self.groups.name))
            for symbol in symbols:
                groups_of.setdefault(symbol, []).append(group_id)
        for symbol, group_ids in groups_of.items():
            padded = symbol.encode().ljust(16, b"\0")
            key = key_of_symbol(padded)
            number = number_of(self.member_index, key)
            if number < 0:
                raise ValueError("the groups hold too many symbols")
            self.members[number] = Members(key, used, used + len(group_ids))
            for group_id in group_ids:
                self.memberships[used] = group_id
                used += 1

    cdef void add_trade(self, int number, const Tick* tick, int minute) noexcept nogil:
        cdef Account* account = &self.accounts[number]
        cdef Security* security = &self.securities[number]
        cdef Taker* taker = &account.taker
        cdef int64_t value = value_of(self.securities[number].kind, tick.price, tick.qty)
        cdef int64_t order_id = tick.bid_id if tick.side == b"B" else tick.ask_id
        self.enter(number, 0, minute, tick.flags)
        self._note_order_of(number, tick)
        account.minute.of[<int>TRADES] += 1
        if tick.side != taker.side or order_id != taker.order_id or order_id == 0:
            self._settle(number)
        if tick.side != b"B" and tick.side != b"S":
            account.minute.of[<int>NEUTRAL] = plus(account.minute.of[<int>NEUTRAL], value)
            return
        if taker.side == 0:
            taker[0] = Taker(order_id, 0, account.added_qty * (order_id == account.added_id), 0, tick.side)
            if security.exchange == SHENZHEN and order_id != account.added_id and not has_whole_day(security):
                security.trust.doubted_until = NEVER    # its order was lost, and with it its size
        account.filled_at = tick.ts_event if security.exchange == SHANGHAI else 0
        taker.filled_value = plus(taker.filled_value, value)
        taker.unfilled_qty = max(0, plus(taker.unfilled_qty, -tick.qty))
        taker.last_price = tick.price

    cdef void note_order(self, int number, const Tick* tick) noexcept nogil:
        cdef Account* account = &self.accounts[number]
        cdef int64_t order_id = tick.bid_id if tick.side == b"B" else tick.ask_id
        account.filled_at = 0
        self._note_order_of(number, tick)
        if tick.action != b"A" or order_id == 0:
            return
        if tick.side == account.taker.side and order_id == account.taker.order_id:
            account.taker.unfilled_qty = tick.qty       # Shanghai's remainder, which follows the fills
        else:
            account.added_id, account.added_qty = order_id, tick.qty

    cdef void on_completeness(self, Channel* channel) noexcept nogil:
        """A snapshot's totals cannot show a lost remainder, which would have changed its order's class."""
        cdef int number
        PeriodStage.on_completeness(self, channel)
        for number in range(self.index.count if 0 < channel.known.missing_until < NEVER else 0):
            if self.securities[number].known == &channel.known:
                if self.accounts[number].filled_at >= channel.known.ts_event > 0:
                    self.securities[number].trust.doubted_until = NEVER

    cdef void write(self, int number, int length_id, int minute, uint32_t flags) noexcept nogil:
        cdef Account* account = &self.accounts[number]
        cdef MoneyFlow* row
        self._settle(number)
        add(&account.day, &account.minute, 1)
        if self.sink.lanes[self.flow_type].wanted:
            row = <MoneyFlow*>claim(self.sink, self.flow_type)
            memcpy(row.symbol, self.securities[number].symbol, sizeof(row.symbol))
            flags |= UNTRUSTED * (not has_whole_day(&self.securities[number]))
            fill(row, &account.day, self.clock, minute, flags)
            commit(self.sink, self.flow_type)
        self._add_to_groups(number, minute, flags & (LATE | UNTRUSTED))
        memset(&account.minute, 0, sizeof(Sums))

    cdef void forget(self, int number) noexcept nogil:
        cdef Members members = self._members(number)
        cdef int i
        if self.accounts[number].day.of[<int>TRADES]:
            self.on_closed(True)
            for i in range(members.start, members.end):
                add(&self.groups[self.memberships[i]].day, &self.accounts[number].day, -1)
        memset(&self.accounts[number], 0, sizeof(Account))

    cdef void on_closed(self, bint is_final) noexcept nogil:
        cdef int i, minute, open_minute = MINUTES_A_DAY
        cdef Stream* stream
        if self.group_count == 0:
            return
        for i in range(self.stream_count):
            stream = &self.streams[i]
            if stream.time_ns and not is_final:
                open_minute = min(open_minute, stream.minute - stream.day)
        for minute in range(self.written_minute + 1, open_minute):
            if self.day_of_waiting[minute]:
                self._write_groups(minute)
                self.written_minute = minute
        if is_final:
            self.written_minute = 0

    cdef inline void _note_order_of(self, int number, const Tick* tick) noexcept nogil:
        """A taker's size is read from the order of its ticks, which the totals of a snapshot cannot prove."""
        if unlikely(tick.flags & (LATE | STRAY)):
            self.securities[number].trust.doubted_until = NEVER

    cdef void _settle(self, int number) noexcept nogil:
        cdef Account* account = &self.accounts[number]
        cdef Taker* taker = &account.taker
        if taker.side == 0:
            return
        cdef int64_t size = plus(
            taker.filled_value, value_of(self.securities[number].kind, taker.last_price, taker.unfilled_qty)
        )
        cdef int place = INFLOW if taker.side == b"B" else OUTFLOW
        place += (size >= self.thresholds[0]) + (size >= self.thresholds[1]) + (size >= self.thresholds[2])
        account.minute.of[place] = plus(account.minute.of[place], taker.filled_value)
        taker.side = 0

    cdef Members _members(self, int number) noexcept nogil:
        cdef uint64_t key = key_of_symbol(self.securities[number].symbol)
        if slot_for(self.member_index, key).key == 0:
            return Members(0, 0, 0)
        return self.members[slot_for(self.member_index, key).number]

    cdef void _add_to_groups(self, int number, int minute, uint32_t flags) noexcept nogil:
        cdef Members members = self._members(number)
        cdef int i, group_id, slot = minute % <int>MINUTES_A_DAY
        cdef int day = minute - slot
        if slot <= self.written_minute:
            slot, flags = min(self.written_minute + 1, MINUTES_A_DAY - 1), LATE | UNTRUSTED
        for i in range(members.start, members.end):
            group_id = self.memberships[i]
            add(&self.waiting[slot * self.group_count + group_id], &self.accounts[number].minute, 1)
            self.groups[group_id].flags |= flags
            self.day_of_waiting[slot] = day

    cdef void _flag_groups(self, int minute) noexcept nogil:
        """A group is as good as its worst member. One that has had no tick may have lost them all."""
        cdef bint has_holes[2]
        cdef bint is_doubted
        cdef Security* security
        cdef Members* members
        cdef int i, member
        has_holes[0] = has_holes[1] = False
        for i in range(self.table.count):
            has_holes[self.table.rows[i].exchange] |= doubted_until(&self.table.rows[i].known) != 0
        for i in range(self.group_count):
            self.groups[i].is_doubted = False
        for member in range(self.member_index.count):
            members = &self.members[member]
            security = &self.securities[slot_for(self.index, members.key).number]
            if slot_for(self.index, members.key).key and security.day == minute - minute % <int>MINUTES_A_DAY:
                is_doubted = not has_whole_day(security) or not self.has_heard_past(security, minute)
            else:
                is_doubted = has_holes[exchange_of_key(members.key)]
            for i in range(members.start, members.end):
                self.groups[self.memberships[i]].is_doubted |= is_doubted

    cdef void _write_groups(self, int minute) noexcept nogil:
        cdef Group* group
        cdef GroupFlow* row
        cdef Sums* change
        cdef int i
        self._flag_groups(self.day_of_waiting[minute] + minute)
        for i in range(self.group_count):
            group, change = &self.groups[i], &self.waiting[minute * self.group_count + i]
            if change.of[<int>TRADES] == 0:
                continue
            add(&group.day, change, 1)
            memset(change, 0, sizeof(Sums))
            row = <GroupFlow*>claim(self.sink, self.group_type)
            memcpy(row.group, group.name, sizeof(row.group))
            group.flags |= UNTRUSTED * group.is_doubted
            fill(row, &group.day, self.clock, self.day_of_waiting[minute] + minute, group.flags)
            commit(self.sink, self.group_type)
            group.flags = 0
        self.day_of_waiting[minute] = 0


cdef inline void add(Sums* total, const Sums* change, int64_t sign) noexcept nogil:
    cdef int i
    for i in range(PLACES):
        total.of[i] = plus(total.of[i], sign * change.of[i])


cdef void fill(FlowRow* row, const Sums* sums, Clock clock, int minute, uint32_t flags) noexcept nogil:
    cdef int64_t bought = 0, sold = 0
    cdef int i
    for i in range(4):
        row.inflow[i], row.outflow[i] = sums.of[INFLOW + i], sums.of[OUTFLOW + i]
        bought, sold = plus(bought, row.inflow[i]), plus(sold, row.outflow[i])
    row.ts_recv, row.ts_event, row.flags = clock.now_ns, end_of_minute(minute), flags
    row.index = cause_index(clock)
    row.neutral, row.num_trades = sums.of[<int>NEUTRAL], sums.of[<int>TRADES]
    row.net_inflow = plus(bought, -sold)
    row.turnover = plus(plus(bought, sold), row.neutral)
