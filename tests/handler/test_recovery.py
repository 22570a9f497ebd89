"""A handler restarted with `--record` goes on from today's recording."""

import os
import struct
import threading
import time
from contextlib import ExitStack

import numpy as np
import pytest

import fpgafeed as ff
from fpgafeed.formats.capture import rereading
from fpgafeed.handler import recovery
from fpgafeed.handler.process import Handler
from fpgafeed.handler.recording import Recording
from fpgafeed.live.reception import Reception
from fpgafeed.network.feeds import parse_feeds
from fpgafeed.pipeline.assembly import Selection
from fpgafeed.pipeline.settings import Settings
from fpgafeed.transports.links import Publishing
from support.live import handler, local_feed, send
from support.process import fpgafeed, wait_until
from support.wire import Received, marked, order, trade

BOOKS = ["--types", "tick,book"]


def recorded(folder):
    try:
        return sum(1 for _ in ff.datagrams(folder))
    except ff.FeedError:
        return 0


def paced(feed, payloads, source, got):
    for at in range(0, len(payloads), 200):
        send(feed, payloads[at : at + 200])
        while batch := source.poll(0.002):
            got.add(batch)


def without_receive_times(rows):
    rows = rows.copy()
    rows["ts_recv"] = 0
    rows["ts_event"] %= 86_400 * 10**9  # Shanghai's date is the receive time's
    return rows.tobytes()


def test_after_kill_9_the_books_go_on_as_if_nothing_had_happened(tmp_path, shm_url):
    fpgafeed("simulate", tmp_path / "day.pcap", "--symbols", 30, "--ticks", 6000)
    payloads = [datagram.payload for datagram in ff.datagrams(tmp_path / "day.pcap")]
    expected = ff.read(tmp_path / "day.pcap", types=["tick", "book"])
    feed, folder, got = local_feed(), tmp_path / "today", Received()
    with ExitStack() as cleanup:
        source = None
        for start, end in ((0, 2000), (2000, 4000), (4000, len(payloads))):
            with handler(feed, shm_url, "--record", folder, *BOOKS) as running:
                ff.subscribe(shm_url, timeout=30).close()
                source = source or cleanup.enter_context(ff.subscribe(shm_url))
                paced(feed, payloads[start:end], source, got)
                wait_until(lambda: recorded(folder) == end)  # noqa: B023
                got.take(source, lambda got: got.total("recovered") >= {0: 0, 2000: 2000, 4000: 6000}[start])  # noqa: B023
                if start == 4000:
                    summary = running.stop()
        got.take(source, lambda got: got.total("stopped"))
    kinds = {kind for kind, *_ in got.events()}
    assert kinds - {"silence"} == {
        "reset",
        "recovering",
        "recovered",
        "stopped",
    }
    assert summary["feeds"][0]["messages"] == len(payloads) - 4000
    for name in ("tick", "book"):
        assert without_receive_times(got[name]) == without_receive_times(expected[name])
    assert ff.read(folder, types=["book"])["book"].tobytes() == got["book"].tobytes()


class Day:
    """Orders for two symbols on two channels of one feed, and handlers that come and go."""

    def __init__(self, folder, url):
        self.feed, self.folder, self.url = local_feed(), folder, url
        self.seq, self.numbers = 0, {2011: 0, 2012: 0}

    def orders(self, channel, count):
        for _ in range(count):
            self.seq += 1
            self.numbers[channel] += 1
            yield order(self.seq, self.numbers[channel], channel=channel, symbol=b"00%d" % channel)

    def start(self, **options):
        return Handler(
            parse_feeds(self.feed),
            Publishing((self.url,)),
            Selection(("book", "bar")),
            Settings(exchange_seq="dense"),
            Reception(),
            Recording(self.folder, **options),
        )

    def run_through(self, payloads):
        running = self.start()
        wait_until(lambda: running.stats()["state"] == "live")
        send(self.feed, payloads)
        running.close()
        return running


@pytest.fixture
def day(tmp_path, shm_url):
    return Day(tmp_path, shm_url)


def latest_books(day):
    with ff.subscribe(day.url, latest=True) as source:
        rows = source.poll(0).records
    return {row["symbol"].decode(): (int(row["bid_qty"][0]), int(row["flags"])) for row in rows}


def test_rows_from_the_recording_are_flagged_until_live_ones_replace_them(tmp_path, shm_url):
    def latest_flags():
        with ff.subscribe(shm_url, types=["book", "depth"], latest=True, timeout=30) as source:
            got = Received([source.poll(0), source.poll(0)])
        return got["book"]["flags"].tolist(), got["depth"]["flags"].tolist()

    feed, arguments = local_feed(), ["--record", tmp_path, "--types", "book,depth"]
    with handler(feed, shm_url, *arguments) as running, ff.subscribe(shm_url, timeout=30) as source:
        send(feed, [order(1), marked(2), marked(3, symbol=b"399006")])
        Received().take(source, lambda got: got.record_count == 3)
        assert latest_flags() == ([0], [0, 0])
        running.stop()
    with handler(feed, shm_url, *arguments), ff.subscribe(shm_url, timeout=30) as source:
        assert latest_flags() == ([ff.Flag.UNTRUSTED], [ff.Flag.UNTRUSTED] * 2)
        send(feed, [marked(4)])
        Received().take(source, lambda got: len(got["depth"]))
        assert latest_flags() == ([ff.Flag.UNTRUSTED], [ff.Flag.UNTRUSTED, 0])


def test_what_was_missed_is_a_gap_and_only_its_channel_is_flagged(day):
    day.run_through([*day.orders(2011, 50), *day.orders(2012, 50)])
    list(day.orders(2012, 1000))  # nobody is listening
    running = day.start()
    try:
        send(day.feed, [*day.orders(2011, 5), *day.orders(2012, 5)])
        wait_until(lambda: running.stats()["delivered"].get("book") == 10)
        assert latest_books(day) == {"002011.SZ": (5500, 0), "002012.SZ": (5500, ff.Flag.UNTRUSTED)}
        send(day.feed, day.orders(2011, 1))  # so that the recording shows that the hole was given up on
    finally:
        running.close()
    events = running.take_events()
    gaps = events[events["kind"] == b"gap"][["layer", "first", "last"]].tolist()
    assert gaps == [(b"feed", 101, 1100), (b"exchange", 51, 1050)]
    assert running.stats()["feeds"][0]["lost"] == 1000

    # The next restart reports nothing twice, but says again which books are flagged.
    again = day.run_through(day.orders(2011, 1))
    said = again.take_events()[["kind", "counter"]].tolist()
    assert said == [(b"recovering", b""), (b"untrusted", b"002012.SZ"), (b"recovered", b"")]
    assert (again.stats()["feeds"][0]["lost"], again.stats()["delivered"]["book"]) == (0, 1)


def test_a_bar_that_closes_before_its_channel_is_heard_again_is_flagged(day):
    def stamped(payload, clock):
        return payload[:-8] + struct.pack("<q", 20240102_000000_000 + clock * 1000)

    day.run_through([stamped(trade(1, 1, 2011, b"002011"), 93059), stamped(trade(2, 1, 2012), 93059)])
    running = day.start()
    try:
        with ff.subscribe(day.url, types=["bar"]) as source:
            # Number 3, a trade of the first bar, was missed. The other channel moves the time on.
            send(day.feed, [stamped(trade(n + 2, n, 2012), 93100 + n) for n in range(2, 10)])
            bars = Received().take(source, lambda got: b"002011.SZ" in got["bar"]["symbol"])["bar"]
    finally:
        running.close()
    assert bars[["symbol", "flags"]].tolist() == [(b"000001.SZ", 0), (b"002011.SZ", ff.Flag.UNTRUSTED)]


def test_a_late_joiner_waits_for_the_recovery_or_is_told_why_it_got_nothing(day, monkeypatch):
    day.run_through(day.orders(2011, 10))
    steps, may_end = rereading.Rereading.steps, threading.Event()

    def slowly(self, pipeline):
        yield from steps(self, pipeline)
        while not may_end.wait(0.005):
            yield 0

    monkeypatch.setattr(rereading.Rereading, "steps", slowly)
    running = day.start()
    try:
        with pytest.raises(ff.FeedError, match="once it has recovered"):
            ff.subscribe(day.url, latest=True, timeout=1.5)
        threading.Timer(0.1, may_end.set).start()
        assert latest_books(day) == {"002011.SZ": (1000, ff.Flag.UNTRUSTED)}
    finally:
        running.close()


@pytest.mark.parametrize("room", [2**31, 2**20])
def test_the_live_feed_waits_in_memory_and_an_overflow_is_reported(day, monkeypatch, room):
    day.run_through(day.orders(2011, 2000))
    steps, states, started = rereading.Rereading.steps, [], []

    def with_traffic(self, pipeline):
        for count in steps(self, pipeline):
            states.append(wait_until(lambda: started)[0].stats()["state"])
            send(day.feed, day.orders(2011, 500))
            yield count

    monkeypatch.setattr(rereading.Rereading, "steps", with_traffic)
    monkeypatch.setattr(rereading, "DATAGRAMS_AT_ONCE", 1)
    monkeypatch.setattr(recovery, "MOST_HELD_BYTES", room)
    started.append(running := day.start())
    wait_until(lambda: running.stats()["state"] == "live")
    send(day.feed, day.orders(2011, 2))
    running.close()
    stats, events = running.stats(), running.take_events()
    lost = stats["feeds"][0]["lost"]
    assert set(states) == {"recovering"} and (lost > 0) == (room < 2**31)
    assert stats["delivered"]["book"] + lost == 500 * len(states) + 2
    assert events[events["layer"] == b"socket"]["count"].sum() == lost


def test_other_days_and_no_recover_start_from_nothing(day):
    day.run_through(day.orders(2011, 300))
    running = day.start(recover=False)
    send(day.feed, day.orders(2011, 1))
    running.close()
    assert b"late_join" in running.take_events()["kind"]
    for path in day.folder.iterdir():
        os.utime(path, (time.time() - 86_400,) * 2)
    kinds = day.run_through(day.orders(2011, 1)).take_events()["kind"]
    assert b"late_join" in kinds and b"recovering" not in kinds


def test_a_damaged_recording_gives_flagged_books_and_a_warning(day):
    day.run_through(day.orders(2011, 300))
    (path,) = day.folder.iterdir()
    data = path.read_bytes()
    path.write_bytes(data[: len(data) // 2] + np.full(len(data) // 2, 0xFF, np.uint8).tobytes())
    (day.folder / "notes.pcapng").write_text("no capture")
    with pytest.warns(ff.FeedWarning, match="recovery goes on without"):
        running = day.start()
        send(day.feed, day.orders(2011, 2))
        wait_until(lambda: running.stats()["delivered"].get("book") == 2)
        running.close()
    assert {b"gap", b"untrusted", b"recovered"} <= set(running.take_events()["kind"])


@pytest.mark.parametrize("transport", ["shm", "ipc"])
def test_the_backlog_is_paced(tmp_path, request, transport):
    url, feed = request.getfixturevalue(f"{transport}_url"), local_feed()
    arguments = ["--record", tmp_path, "--types", "book", "--shm-mib", 2]
    with handler(feed, url, *arguments) as running:
        source, stalled = (ff.subscribe(url, timeout=30) for _ in range(2))
        send(feed, [order(1)])
        running.stop()
    with source, stalled, handler(feed, url, *arguments):
        got, count = Received().take(source, lambda got: got.total("recovering")), 1
        began = time.monotonic()
        while not got.total("recovered"):  # 20,000 a second, so the backlog is several rings
            assert time.monotonic() < began + 10
            due = min(1 + int((time.monotonic() - began) * 20_000), count + 200)
            send(feed, map(order, range(count + 1, due + 1)))
            count = due
            if batch := source.poll(0.001):
                got.add(batch)
                time.sleep(len(batch) / 200_000)
        got.take(source, lambda got: got["book"]["seq"][-1] == count)
    assert count > 5000 and not got.total("gap") and got.record_count == count
