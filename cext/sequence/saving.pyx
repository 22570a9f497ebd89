"""The channel layer in a checkpoint."""


cdef list channel_addresses(ChannelTable table):
    return [<size_t>&table.rows[i] for i in range(table.count)]


cdef list completeness_addresses(ChannelTable table):
    return [
        <size_t>&table.snapshots[0], <size_t>&table.snapshots[1],
        *[<size_t>&table.rows[i].known for i in range(table.count)],
    ]


cdef keep_table(ChannelTable table, archive):
    """Its feeds go by their names, since the table that is loaded may have more."""
    cdef Channel* channel = table.rows
    cdef Feed* feed
    cdef uint64_t key
    names = [name.decode() for name in table.feed_names]
    feeds = []
    for place, name in enumerate(archive.note("feeds", names)):
        feed = &table.feeds[<int>names.index(name)]
        feeds.append(<size_t>feed)
        archive.part(f"feeds/{place}").keep(
            member(feed.has_lost_ns), member(feed.counts_apart), member(feed.streams), member(feed.hearing)
        )
    keys = archive.numbers("keys", [table.rows[i].key for i in range(table.count)], 1 << 34)
    for key in keys if archive.is_loading else ():
        table.find(key)
    if table.count != len(keys):
        raise ValueError("it has a channel twice")
    rows = archive.part("channels", table.count, sizeof(Channel))
    rows.keep(member(channel.name))
    rows.keep_link(member(channel.check.feed), feeds)
    for i in range(table.count):
        table.rows[i].name[sizeof(channel.name) - 1] = 0
    keep_completeness(&channel.known, rows.part("known", table.count, sizeof(Channel)), feeds)
    owing = [i for i in range(table.count) if table.rows[i].known.owed.count]
    for i in archive.numbers("owing", owing, table.count):
        keep_owed(&table.rows[i].known.owed, archive.part(f"owed/{i}"))
    keep_completeness(table.snapshots, archive.part("snapshots", 2, sizeof(Completeness)), feeds)


cdef keep_completeness(Completeness* known, rows, list feeds):
    cdef Completeness* each
    cdef size_t feed
    cdef uint64_t bits
    rows.keep(
        member(known.missing_until), member(known.seq), member(known.ts_event), member(known.carrier_at),
        member(known.day_ends), member(known.is_unsettled), member(known.day), member(known.carriers),
        member(known.began_late), member(known.told_hole), member(known.told_hole_ns),
        member(known.told_reset_ns), member(known.cleared_through), member(known.lost_until),
        member(known.was_filled), member(known.told_of_more), member(known.owed.told_ns),
        member(known.hole_ended_ns), member(known.told_first_ns),
    )
    rows.keep_text(member(known.cause))
    rows.keep_link(member(known.carrier), feeds)
    hearings = [<size_t>&(<Feed*>feed).hearing[exchange] for feed in feeds for exchange in range(2)]
    rows.keep_link(member(known.interrupted_by), hearings)
    for row in range(rows.count if rows.is_loading else 0):
        each = <Completeness*>(<char*>known + <size_t>(row * rows.stride))
        bits, each.carriers = each.carriers, 0
        for place, feed in enumerate(feeds):
            each.carriers |= (<Feed*>feed).bit * (bits >> <int>(place % 64) & 1)


cdef keep_checks(Checker self, archive):
    """After the table."""
    cdef Channel* channel = self.table.rows
    cdef Check* check = &channel.check
    cdef Held* held
    rows = archive.part("channels", self.table.count, sizeof(Channel))
    rows.keep(
        member(check.started), member(check.day_ends_ns), member(check.next_flags),
        member(check.backward_run), member(check.last_of), member(check.evidence),
        member(check.join_reported), member(check.has_many_feeds), member(check.first_number),
        member(check.has_lost), member(check.excusable), member(check.open_holes),
    )
    rows.keep_within(member(check.density), 0, SPARSE + 1)
    rows.keep_within(member(check.open_hole_count), 0, MAX_OPEN_HOLES + 1)
    archive.keep(member(self.told_of_twins))
    windows = []
    for i in range(self.table.count):
        channel = &self.table.rows[i]
        if channel.check.feed != NULL:
            if archive.is_loading and not self.buffer.open(&channel.check.window, self, channel):
                raise MemoryError()
            windows.append(<size_t>&channel.check.window)
    keep_windows(self.buffer, archive, windows)
    held = self.buffer.oldest
    while held != NULL:
        if held.size != sizeof(Arrival) or <unsigned>(<Arrival*>held.data).stream >= TICK_STREAMS:
            raise ValueError("a waiting tick is impossible")
        held = held.newer


cdef keep_windows(ReorderBuffer buffer, archive, list windows):
    """All the buffer's open windows, and the messages that wait in them."""
    cdef Window* window
    cdef Held* held = buffer.oldest
    cdef uint8_t* space
    states, waiting, contents = [], [], []
    for address in windows:
        window = <Window*><size_t>address
        lost = [(window.lost[i].first, window.lost[i].last) for i in range(window.lost_count)]
        states.append((
            lost, window.next, window.after_gap, window.is_sparse, window.skipped, window.stray,
            window.late_run,
        ))
    place_of_window = {address: place for place, address in enumerate(windows)}
    while held != NULL:
        place = place_of_window[<size_t>held.window]
        waiting.append((place, held.position, held.deadline_ns, held.rank, held.size))
        contents.append(held.data[:held.size])
        held = held.newer
    states, waiting = archive.note("windows", states), archive.note("waiting", waiting)
    if not archive.is_loading:
        archive.store.put(archive.name + "waiting", b"".join(contents))
        return
    for address, (lost, *state) in zip(windows, states, strict=True):
        window = <Window*><size_t>address
        window.next, window.after_gap, window.is_sparse, window.skipped, window.stray, window.late_run = state
        for first, last in lost:
            buffer.note_missing(window, first, last)
    cdef bytes content = archive.store.get(archive.name + "waiting", sum([entry[4] for entry in waiting]))
    cdef size_t size, at = 0
    for place, position, deadline_ns, rank, size in waiting:
        window = <Window*><size_t>windows[place]
        has_room = window.count < buffer.limit and buffer.count + 1 < buffer.slot_count
        space = buffer.hold(window, position, size) if has_room else NULL
        if space == NULL:
            raise ValueError("a waiting message has no place")
        memcpy(space, <const char*>content + at, size)
        buffer.newest.deadline_ns, buffer.newest.rank, at = deadline_ns, rank, at + size


cdef keep_trail(Trail* trail, archive):
    archive.part("trail").keep_within(member(trail.count), 0, NEVER)
    used = min(trail.count + 1, <int>MARKS_KEPT)
    archive.keep_memory("trail/ring", <size_t>trail.ring, used * sizeof(Mark))
