"""The open periods in a checkpoint. Each kind of stage adds its own sums."""


cdef keep_periods(PeriodStage self, archive):
    cdef Stream* stream = self.streams
    cdef Security* security = self.securities
    cdef bytes symbol
    completeness = completeness_addresses(self.table)
    streams = archive.rows("streams", self.stream_count, MAX_STREAMS, sizeof(Stream))
    self.stream_count = streams.count
    streams.keep(
        member(stream.day), member(stream.minute), member(stream.awaits_auction), member(stream.close),
        member(stream.overrun_ns), member(stream.time_ns), member(stream.heard_ns), member(stream.elapsed_ns),
    )
    streams.keep_within(member(stream.channel), -256, self.table.count)
    streams.keep_within(member(stream.exchange), 0, 2)
    streams.keep_link(member(stream.known), completeness)

    symbols = [self.securities[i].symbol[:sizeof(security.symbol)] for i in range(self.index.count)]
    symbols = archive.note("symbols", [symbol.rstrip(b"\0").decode("latin-1") for symbol in symbols])
    for text in symbols:
        symbol = text.encode("latin-1").ljust(sizeof(security.symbol), b"\0")
        self.number_for(symbol)
    if self.index.count != len(symbols):
        raise ValueError("it has a symbol twice")
    securities = archive.part("securities", self.index.count, sizeof(Security))
    securities.keep(
        member(security.day), member(security.totals), member(security.trust), member(security.snapshot_time),
        member(security.snapshot_trades), member(security.is_resting),
    )
    securities.keep_link(member(security.known), completeness)
    archive.keep_memory("stream_of", <size_t>self.stream_of, self.index.count)
    period_count = self.index.count * self.length_count
    archive.keep_memory("periods", <size_t>self.periods, period_count * sizeof(Period))
    archive.keep(member(self.clocks), member(self.poll_ns))
    keep_trail(self.trail, archive)
