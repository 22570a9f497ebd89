"""The merger in a checkpoint."""


cdef keep_merger(Merger self, archive):
    """After the table. One that has not begun has nothing to keep."""
    cdef Failover* failover = &self.failover
    cdef Seen* seen = self.seen
    if not (archive.name + "name" in archive.store.notes if archive.is_loading else self.is_on):
        return
    name = archive.note("name", self.feed.decode(errors="replace"))
    if archive.is_loading:
        self.begin(name, 0)
    archive.keep_within(member(self.wait_ns), 0, DAY + 1)
    archive.keep_within(member(self.reading_since_ns), 0, NOT_YET + 1)
    archive.keep(member(self.serial))
    archive.part("failover").keep(
        member(failover.failed_over), member(failover.alone_count), member(failover.alone_since_ns),
        member(failover.own_midnight), member(failover.own_heard_ns),
    )
    symbols = archive.rows("symbols", self.index.count, MAX_SYMBOLS, sizeof(Seen))
    symbols.keep(member(seen.key), member(seen.by_us), member(seen.skipped), member(seen.snapshot))
    for i in range(symbols.count if archive.is_loading else 0):
        number_of(self.index, self.seen[i].key)
    tracked = [i for i in range(self.table.count) if self.tracks[i] != NULL]
    for i in archive.numbers("tracks", tracked, min(self.table.count, <int>MAX_CHANNELS)):
        if self._track(&self.table.rows[i]) == NULL:
            raise MemoryError()
        keep_track(self, self.tracks[i], archive.part(f"tracks/{i}"))


cdef keep_track(Merger self, Track* track, archive):
    # In one piece, as a market has dozens of channels, and each entry of a checkpoint takes time.
    cdef size_t plain = <size_t>&track.next
    archive.keep_memory("state", plain, <size_t>(track + 1) - plain)
    if track.passed_count < 0:
        raise ValueError("a channel's merge is impossible")
    keep_queue(self, &track.own, archive, "own")
    keep_queue(self, &track.backup, archive, "backup")


cdef keep_queue(Merger self, TickQueue* queue, archive, str name):
    cdef int count = archive.rows(name, queue.end - queue.start, 2 * MOST_QUEUED, 0).count
    if archive.is_loading and count:
        free(queue.items)
        queue[0] = TickQueue(NULL, 0, 0, 0)
        queue[0] = TickQueue(<Queued*>zeroed(count * sizeof(Queued)), 0, count, count)
        self.queued += count
    archive.keep_memory(name, <size_t>(queue.items + queue.start), count * sizeof(Queued))
    for i in range(queue.start, queue.end):
        if queue.items[i].tick.seq <= 0:
            raise ValueError("a waiting tick is impossible")
