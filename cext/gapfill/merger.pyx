"""Gap fill: merges our own feed's ticks with a backup's, by channel and exchange sequence.

The tick with the next number goes on at once, from whichever source has it first. Numbers may be skipped
only on the word of a source that has come past them and knows of no loss, which is how a feed filtered by
symbol works. Otherwise the channel waits, and what neither source brings in time is a gap.

Offline nothing waits: the caller gives the backup's ticks first, and they are used only to fill.

Whether a channel's backup is used:

    state       on                                              next
    IN_USE      a tick that differs from ours of that number    DIFFERENT
    any         our own feed begins the channel again           STALE
    any         the backup begins a later day                   IN_USE
    STALE       the backup's numbers come near ours             IN_USE
"""

cdef enum:
    MOST_QUEUED = 4_000_000
    HOLES_TO_CALL_FILTERED = 3
    RESTART_REACH = 4096
    # Flags of a backup's tick, where symbols were named. They go with it, as a later reader may name others.
    NAMED = 1 << 26
    UNNAMED = 1 << 27

cdef int64_t REPAIRS_TOLD_EVERY_NS = SECOND


cdef class Merger(Downstream):
    """Stands between the channel layer and the stages."""

    def __init__(self, Deriver deriver not None, str name=None, int64_t wait_ns=0, bint offline=False):
        """With no `name`, it lets everything through until `begin`."""
        self.deriver, self.events = deriver, deriver.events
        self.clock, self.table = deriver.clock, deriver.table
        self.carrier = self.table.add_feed("backup")    # for checkpoints, whichever backup a run has
        self.carrier.is_stored = self.offline = offline
        self.carrier.name = self.feed = &self.name[0]
        self.failover.origin, self.failover.offline = Origin("backup", self.feed, ""), offline
        self.index = <SymbolIndex*>zeroed(sizeof(SymbolIndex))
        deriver.gap_fill = self
        if name is not None:
            self.begin(name, wait_ns, is_read=True)

    def begin(self, str name not None, int64_t wait_ns, bint is_read=False):
        """A run with this backup begins. With no name it has none, but must not repeat what was filled."""
        cdef bytes encoded = name.encode("utf-8", "backslashreplace")[:NAME_BYTES]
        if encoded:
            memcpy(self.name, <const char*>encoded, len(encoded) + 1)
        self.is_on = self.deriver.demand.fills_gaps = True
        self.wait_ns, self.serial = wait_ns, 0
        self.reading_since_ns = NOT_YET if name and not is_read else 0
        if self.queued:
            wake_at(self.clock, self.clock.now_ns)
        for stage in self.deriver.stages:
            if isinstance(stage, Bookkeeper):
                stage.let_ticks_lag()

    def write_to(self, Notebook notebook not None, str name not None, int64_t wait_ns):
        """Before a run's first datagram: note how it will `begin`, and then what its backup does."""
        cdef bytes encoded = name.encode("utf-8", "backslashreplace")[:NAME_BYTES]
        self.notebook = notebook
        write_note(self, BEGIN_NOTE, wall_ns(), wait_ns, <const char*>encoded, len(encoded))

    def keep_in(self, archive):
        keep_merger(self, archive)

    def __dealloc__(self):
        for track in self.tracks:
            if track != NULL:
                free(track.own.items)
                free(track.backup.items)
                free(track)
        free(self.index)

    def push_backup(self, cnp.ndarray ticks not None):
        cdef const Tick* tick = <Tick*>contents(ticks, sizeof(Tick))
        for i in range(len(ticks)):
            self.take_backup_tick(tick + <Py_ssize_t>i, self.clock.now_ns)
        self.deriver.run_queued()

    cdef void take_tick(self, Channel* channel, const Tick* given) noexcept nogil:
        if not self.is_on:
            self.deriver.pass_tick(channel, given)
            return
        cdef Tick tick = given[0]
        cdef Track* track = self._track(channel)
        cdef Seen* seen = self._seen(tick.symbol)
        cdef uint32_t flags = tick.flags
        cdef Skip skip = skip_of(given)
        tick.flags &= ~<uint32_t>(EARLY | ON_SPARSE | MAYBE_SPARSE)
        hear_own(&self.failover, self.events, channel.exchange, tick.ts_event)
        if track == NULL or tick.seq <= 0 or flags & STRAY:
            if not flags & EARLY:
                self.deriver.pass_tick(channel, &tick)
            if flags & STRAY and track != NULL and tick.seq > max(track.next, track.own_last):
                self.queued -= drop_from(&track.own, tick.seq)
            return
        if seen.skipped:
            seen.skipped = False
            self._lose(track, False, 0, 0, False)
        seen.by_us = True
        if flags & EARLY:
            if tick.seq >= track.next and channel.known.carrier != NULL:    # or else it waits for its turn
                self._wait(track, &track.own, &tick, UNCHECKED, self.clock.now_ns)
            return
        if not flags & LATE:
            if tick.seq <= track.own_last and self.offline:
                self._begin_again(track)
            elif tick.seq < track.own_last:     # the last number was corrupt
                self.queued -= drop_from(&track.own, tick.seq + 1)
                track.next = tick.seq if track.next > track.own_last else track.next
            if not self.offline:
                track.dense = not flags & (ON_SPARSE | MAYBE_SPARSE)
            if skip == UNEXPLAINED and tick.seq > track.own_last + 1 and (self.offline or not track.dense):
                track.dense = False
                track.own_holes += 1
            track.own_last, track.began_by_backup = tick.seq, False
        if tick.seq >= track.suspected_from > 0:
            skip, track.suspected_from = LOST, 0
        if skip == UNEXPLAINED and flags & ON_SPARSE:
            skip, track.own_holes = FILTERED, HOLES_TO_CALL_FILTERED
        # If the backup had the same numbers, or there are none between, nothing is missing after all.
        tick.flags &= ~<uint32_t>(AFTER_GAP | LATE)
        if tick.seq < track.next:
            self._take_old(track, &tick)
        else:
            self._wait(track, &track.own, &tick, skip, self.clock.now_ns)

    cdef void take_backup_tick(self, const Tick* given, int64_t read_ns) noexcept nogil:
        cdef Tick tick = given[0]
        cdef uint64_t key = key_of_symbol(tick.symbol)
        tick.ts_event = on_own_day(&self.failover, exchange_of_key(key), tick.ts_event, self.clock.now_ns)
        if self.deriver.symbols is not None:
            tick.flags |= NAMED if has_symbol(self.deriver.symbols, key) else UNNAMED
        cdef Tick noted = tick
        if self.use_backup_tick(&tick, read_ns):
            write_note(self, TICK_NOTE, self.clock.now_ns, read_ns, &noted, sizeof(Tick))

    cdef bint use_backup_tick(self, Tick* tick, int64_t read_ns) noexcept nogil:
        """Whether it has changed anything that later records depend on."""
        if tick.seq <= 0 or tick.flags & STRAY:
            return False
        cdef Track* track = self._track(channel_of(self.table, tick))
        if track == NULL:
            return False
        cdef Skip skip = skip_of(tick)
        cdef BackupState state = track.state
        cdef Seen* seen = self._seen(tick.symbol)
        cdef int64_t filled = self.filled_ticks, skipped = seen.skipped
        tick.flags = FILLED | tick.flags & (NAMED | UNNAMED)
        if tick.seq < track.next and midnight_before(tick.ts_event) > track.ts_event > 0:
            self._begin_again(track)
            track.began_by_backup, track.state, state = True, IN_USE, STALE
        if track.state == STALE and tick.seq <= track.next + RESTART_REACH:
            track.state = IN_USE
        if track.state != IN_USE or tick.seq <= track.before_merging:
            pass
        elif tick.seq < track.next:
            self._take_old(track, tick)
        # Another symbol's tick matters only for what it says of a hole.
        elif self.offline or skip == LOST or first_in(&track.own) != NULL or self._carries(track, tick):
            hear(self.carrier, track.channel.exchange, tick.ts_event, tick, True)
            self._wait(track, &track.backup, tick, skip, read_ns)
            return True
        return track.state != state or self.filled_ticks != filled or seen.skipped != skipped

    cdef void take_depth(self, const Depth* given) noexcept nogil:
        if not self.is_on:
            self.deriver.pass_depth(given)
            return
        cdef Seen* seen = self._seen(given.symbol)
        cdef Depth depth
        cdef int exchange = exchange_of_key(key_of_symbol(given.symbol))
        hear_own(&self.failover, self.events, exchange, given.ts_event)
        seen.by_us = True
        if given.flags & EARLY and given.category != b"S" and self.table.snapshots[exchange].carrier == NULL:
            return
        if choose_own(&seen.snapshot, given, &depth):
            self.deriver.pass_depth(&depth)

    cdef void take_backup_depth(self, const Depth* given) noexcept nogil:
        cdef Depth depth = given[0]
        cdef int exchange = exchange_of_key(key_of_symbol(depth.symbol))
        depth.ts_event = on_own_day(&self.failover, exchange, depth.ts_event, self.clock.now_ns)
        if self.use_backup_depth(&depth):
            write_note(self, DEPTH_NOTE, self.clock.now_ns, 0, &depth, sizeof(Depth))

    cdef bint use_backup_depth(self, const Depth* given) noexcept nogil:
        """As `use_backup_tick`."""
        cdef Seen* seen = self._seen(given.symbol)
        cdef Failover before = self.failover
        cdef Depth depth
        if not choose_backup(&seen.snapshot, seen.by_us, &self.failover, self.events, given, &depth):
            return (
                self.failover.alone_count != before.alone_count
                or self.failover.failed_over != before.failed_over
            )
        cdef int exchange = exchange_of_key(key_of_symbol(depth.symbol))
        if self.table.snapshots[exchange].carrier in (NULL, self.carrier):  # an index's bars need one
            hear_depth(self.table, self.carrier, exchange, &depth)
        self.filled_snapshots += 1
        self.deriver.pass_depth(&depth)
        return True

    cdef void report_gap(self, Channel* channel, bint joined, int64_t first, int64_t last) noexcept nogil:
        cdef Track* track = self._track(channel)
        if track != NULL:
            track.dense = True
            self.check_passed(channel, joined, first, last)

    cdef void check_passed(self, Channel* channel, bint joined, int64_t first, int64_t last) noexcept nogil:
        """A source now says that these were lost. Those that we skipped on its word are a gap after all."""
        cdef Track* track = self.tracks[channel.id]
        cdef Range* passed
        cdef int i
        for i in range(0 if track == NULL else min(track.passed_count, <int>PASSED_RANGES)):
            passed = &track.passed[i]
            if passed.first <= last and first <= passed.last:
                self._lose(track, joined, max(first, passed.first), min(last, passed.last), True)
                passed.first = min(last, passed.last) + 1
                passed.last = passed.last if passed.first <= passed.last else 0

    cdef void take_discontinuity(self, Channel* channel, Discontinuity what) noexcept nogil:
        # A loss also flags the channel's next tick, and is judged when that has its turn.
        cdef Track* track = self._track(channel) if self.is_on else NULL
        if track == NULL:
            self.deriver.pass_discontinuity(channel, what)
        elif what == RESET and not track.began_by_backup:
            self._begin_again(track)
        elif what == CLEARED and track.state != DIFFERENT:
            self.deriver.pass_discontinuity(channel, what)

    cdef void on_timer(self, int64_t until_ns) noexcept nogil:
        cdef Track* track
        cdef int64_t queued = self.queued
        for track in self.tracks[:self.table.count]:
            if track == NULL:
                continue
            self._settle(track, until_ns)
            if track.repaired and track.repair_due_ns <= until_ns:
                self._tell_repair(track)
            elif track.repaired:
                wake_at(self.clock, track.repair_due_ns)
        # No later packet may show that this time had come, and a restart would then publish them again.
        if self.is_live and (self.queued != queued or until_ns == NEVER):
            write_note(self, TIMER_NOTE, self.clock.now_ns, until_ns, NULL, 0)

    cdef inline Track* _track(self, Channel* channel) noexcept nogil:
        """Made on first use; NULL past the limit on channels, or if memory is short."""
        if self.tracks[channel.id] == NULL and channel.id < MAX_CHANNELS:
            self._make_track(channel)
        return self.tracks[channel.id]

    cdef void _make_track(self, Channel* channel) noexcept nogil:
        cdef Track* track = <Track*>calloc(1, sizeof(Track))
        self.tracks[channel.id] = track
        if track == NULL:
            return
        # An earlier run with no backup may have begun the channel.
        track.before_merging = track.own_last = max(channel.known.seq, 0)
        track.channel, track.next = channel, track.own_last + 1
        if track.own_last:
            track.ts_event, track.dense = channel.known.ts_event, channel.check.density == DENSE

    cdef inline Seen* _seen(self, const char* symbol) noexcept nogil:
        # Past the limit, symbols share the last place.
        cdef uint64_t key = key_of_symbol(symbol)
        cdef Seen* seen = &self.seen[number_of(self.index, key) & (MAX_SYMBOLS - 1)]
        seen.key = seen.key or key
        return seen

    cdef void _wait(
        self, Track* track, TickQueue* queue, const Tick* tick, Skip skip, int64_t since_ns
    ) noexcept nogil:
        cdef int added = enqueue(queue, tick, skip, since_ns)
        cdef Origin origin = Origin("exchange", self.feed, &track.channel.name[0])
        cdef bint is_full = added < 0 or self.queued >= MOST_QUEUED
        self.queued += max(added, 0)
        if is_full:
            self.events.report_noisy(&origin, "limit", 0, 0, 1, "too many ticks wait for the backup's merge")
        if is_full and self.offline and queue == &track.backup and first_in(queue) != NULL:
            self.queued -= 1
            give_up_first(queue)
        self._settle(track, NEVER if is_full or self.offline else self.clock.now_ns)
        if added < 0:
            self._lose(track, False, tick.seq, tick.seq, True)

    cdef void _settle(self, Track* track, int64_t until_ns) noexcept nogil:
        """Hand on what has its turn, and give up on holes that have been waited for until `until_ns`."""
        cdef Queued* own
        cdef Queued* backup
        cdef Queued* first
        cdef Skip skip
        cdef Tick tick
        cdef int64_t due_ns
        while True:
            own, backup = first_in(&track.own), first_in(&track.backup)
            first = backup if own == NULL or (backup != NULL and backup.tick.seq < own.tick.seq) else own
            if first == NULL or (own == NULL and self.offline and first.tick.seq >= track.next
                                 and first.tick.ts_event > self.until_event_ns):
                return
            # The backup leads only once our own feed has been read as far, or a busy loop would favour it.
            if own == NULL and first.tick.seq >= track.next and first.since_ns > until_ns:
                wake_at(self.clock, first.since_ns)
                return
            if first.tick.seq > track.next:
                skip = UNCHECKED if own == NULL else own.skip
                if track.dense or not (skip == FILTERED or (backup != NULL and backup.skip == UNEXPLAINED)):
                    due_ns = max(min(since(own), since(backup)), self.reading_since_ns)
                    if skip == UNCHECKED and backup == NULL:
                        return  # its number may be corrupt; the sequence checks will tell
                    if due_ns + self.wait_ns > until_ns:
                        wake_at(self.clock, due_ns + self.wait_ns)
                        return
                    if track.dense or skip != UNEXPLAINED:
                        self._lose(track, track.next == 1, track.next, first.tick.seq - 1, track.dense)
                if not track.dense and skip != FILTERED:
                    track.passed[track.passed_count % PASSED_RANGES] = Range(track.next, first.tick.seq - 1)
                    track.passed_count += 1
                track.next = first.tick.seq
            tick = first.tick
            if first == backup and self.offline:
                tick.ts_recv = likely_arrival(track, &tick, NULL if own == NULL else &own.tick)
            self.queued -= 1
            drop_first(&track.own if first == own else &track.backup)
            if tick.seq < track.next:
                self._take_old(track, &tick)
            else:
                track.next += 1
                self._hand_on(track, &tick)

    cdef void _take_old(self, Track* track, Tick* tick) noexcept nogil:
        """Its turn has passed: usually it is the second copy, which shows whether the sources agree."""
        cdef Fingerprint* known = &track.recent[tick.seq % RECENT_TICKS]
        cdef Origin origin = Origin("exchange", self.feed, &track.channel.name[0])
        if known.seq < tick.seq or is_owed(&track.channel.known.owed, tick.seq) or (
            known.seq > tick.seq and not track.dense and not tick.flags & FILLED and not track.has_filled
        ):
            tick.flags |= LATE
            self._hand_on(track, tick)
        elif known.seq == tick.seq and known.digest == digest_of(tick):
            self.compared += tick.flags & FILLED != 0
        elif known.seq == tick.seq and track.state != DIFFERENT:
            track.state = DIFFERENT
            self.queued -= drop_from(&track.backup, 0)
            self.events.report(
                &origin, "mismatch", tick.seq, tick.seq, 1,
                "the backup has another tick with this number, so it is not used: check its day and feed"
            )
            if track.has_filled:
                self._lose(track, False, 0, 0, False)

    cdef bint _carries(self, Track* track, const Tick* tick) noexcept nogil:
        """Whether our own feed would have had the backup's tick: a filtered one has only some symbols."""
        cdef Seen* seen
        if track.dense or track.own_holes < HOLES_TO_CALL_FILTERED:
            return True
        if tick.flags & (NAMED | UNNAMED):
            return tick.flags & NAMED != 0
        seen = self._seen(tick.symbol)
        seen.skipped |= not seen.by_us
        return seen.by_us

    cdef void _hand_on(self, Track* track, Tick* tick) noexcept nogil:
        if tick.flags & FILLED and not self._carries(track, tick):
            return
        tick.flags &= ~<uint32_t>(NAMED | UNNAMED)
        if track.recent[tick.seq % RECENT_TICKS].seq < tick.seq:
            track.recent[tick.seq % RECENT_TICKS] = Fingerprint(tick.seq, digest_of(tick))
        if not tick.flags & LATE:
            tick.flags |= track.next_flags
            track.next_flags = 0
            track.ts_recv, track.ts_event = tick.ts_recv, tick.ts_event or track.ts_event
        if tick.flags & FILLED:
            self._note_fill(track, -1 if tick.flags & LATE else tick.seq)
        elif track.repaired:
            self._tell_repair(track)
        if track.channel.known.carrier == NULL:     # the sequence check has yet to see the channel
            track.channel.known.carrier = self.carrier
        self.deriver.pass_tick(track.channel, tick)

    cdef void _note_fill(self, Track* track, int64_t seq) noexcept nogil:
        self.filled_ticks += 1
        track.has_filled = True
        note_alone(&self.failover, self.events)
        if seq < 0:
            return
        if not track.repaired:
            track.repair.first, track.repair_due_ns = seq, self.clock.now_ns + REPAIRS_TOLD_EVERY_NS
            if not self.offline:
                wake_at(self.clock, track.repair_due_ns)
        track.repair.last = seq
        track.repaired += 1

    cdef void _tell_repair(self, Track* track) noexcept nogil:
        cdef Origin origin = Origin("exchange", self.feed, &track.channel.name[0])
        if track.repaired:
            self.events.report(
                &origin, "repaired", track.repair.first, track.repair.last, track.repaired,
                "these ticks came from the backup"
            )
            track.repaired = 0

    cdef void _lose(self, Track* track, bint joined, int64_t first, int64_t last, bint exact) noexcept nogil:
        """`exact`: every one of these numbers was a tick."""
        cdef Origin origin = Origin("exchange", self.feed, &track.channel.name[0])
        self._tell_repair(track)
        if exact:
            self.events.report(
                &origin, "late_join" if joined else "gap", first, last, last - first + 1,
                "the backup did not bring them in time"
            )
        else:
            self.events.report(&origin, "unrepaired", first, last, 1, "ticks of this channel may be missing")
        track.next_flags = AFTER_GAP
        self.deriver.ledger.owe(track.channel, first, last)
        self.deriver.pass_discontinuity(track.channel, LATE_JOIN if joined else GAP)

    cdef void _begin_again(self, Track* track) noexcept nogil:
        cdef int i
        if not self.offline:
            self._settle(track, NEVER)
        self._tell_repair(track)
        self.queued -= drop_from(&track.own, 0) + drop_from(&track.backup, 0)
        for i in range(RECENT_TICKS):
            track.recent[i].seq = 0
        track.next, track.state = 1, STALE
        track.before_merging = track.own_last = track.ts_event = track.next_flags = track.passed_count = 0
        track.has_filled = False
        self.deriver.pass_discontinuity(track.channel, RESET)


cdef inline Skip skip_of(const Tick* tick) noexcept nogil:
    return LOST if tick.flags & (AFTER_GAP | LATE) else UNEXPLAINED


cdef inline int64_t since(const Queued* queued) noexcept nogil:
    return NEVER if queued == NULL else queued.since_ns


cdef inline void give_up_first(TickQueue* queue) noexcept nogil:
    drop_first(queue)
    if first_in(queue) != NULL:
        first_in(queue).skip = LOST
