"""Gap fill from a stored backup, where the caller brings each source's ticks and events by turns."""


@cython.final
cdef class StoredBackup:
    """Feeds a merger that never waits."""

    cdef readonly Merger merger

    def __init__(self, Deriver deriver not None, str name):
        self.merger = Merger(deriver, name, 0, offline=True)

    def note_symbols(self, cnp.ndarray depths not None):
        """Our own feed has these snapshots, and so carries their symbols."""
        cdef const Depth* depth = <Depth*>contents(depths, sizeof(Depth))
        for i in range(len(depths)):
            self.merger._seen(depth[<Py_ssize_t>i].symbol).by_us = True

    def note_gap(self, bytes channel, bint joined, int64_t first, int64_t last):
        """Our own feed reported this gap, on the channel of that name."""
        cdef Channel* found[2]
        for i in range(self.merger.table.find_named(channel, found)):
            self.merger.report_gap(found[i], joined, first, last)

    def note_suspicion(self, bytes channel, int64_t seq):
        """Our own feed may lack ticks before this number, on the channel of that name."""
        cdef Channel* found[2]
        for i in range(self.merger.table.find_named(channel, found)):
            track = self.merger._track(found[i])
            if track != NULL and seq > track.own_last:
                track.suspected_from = track.suspected_from or seq

    def forget_backup_before(self, int64_t ts_event):
        """Drop the backup's old ticks of channels that our own feed does not have."""
        for track in self.merger.tracks[:self.merger.table.count]:
            while track != NULL and not track.own_last and first_in(&track.backup) != NULL:
                if first_in(&track.backup).tick.ts_event >= ts_event:
                    break
                self.merger.queued -= 1
                give_up_first(&track.backup)

    def fill_to(self, int64_t ts_event):
        """Our own feed ends at that time, so what the backup has up to it was lost."""
        self.merger.until_event_ns = ts_event
        for track in self.merger.tracks[:self.merger.table.count]:
            if track != NULL and track.own_last:
                self.merger._settle(track, NEVER)
            if track != NULL:
                self.merger._tell_repair(track)
