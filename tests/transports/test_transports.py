"""One suite over every transport: joining, loss, restarts, and the latest rows."""

import threading
from collections import defaultdict
from contextlib import ExitStack

import numpy as np
import pytest

import fpgafeed as ff
from support.live import handler, local_feed, send, started
from support.process import fpgafeed
from support.wire import SSE, Received, field, marked, message, order


def test_nothing_sent_after_subscribing_is_missed(url):
    feed = local_feed()
    with handler(feed, url):
        for seq in range(1, 16):
            with ff.subscribe(url, types=["szse.index"]) as source:
                send(feed, [marked(seq)])
                got = Received().take(source, lambda got: got.record_count)
                assert (got.marks, got.events()) == ([seq], [])


def test_a_stalled_consumer_learns_exactly_what_it_lost_and_harms_nobody(url):
    feed, total = local_feed(), 0
    with handler(feed, url, "--shm-mib", 1), ff.subscribe(url) as stalled, ff.subscribe(url) as prompt:
        # One frame for each message, until the queues at both ends and between them have overflowed.
        for total in range(1, {"shm": 4_001, "ipc": 22_001, "tcp": 40_001}[url[:3]]):
            send(feed, [marked(total, name="szse.stock")])
            assert prompt.poll(10).records["last"].tolist() == [total]
        got = Received().take(stalled, lambda got: got.parts["event"])
        got.take(stalled, lambda got: got.record_count + got.total("gap", "consumer") >= total)
    assert sorted([*got.marks, *(n + 1 for n in got.lost("consumer"))]) == list(range(1, total + 1))
    assert set(got["event"][["kind", "counter"]].tolist()) == {(b"gap", b"szse.stock")}


def test_a_consumer_survives_a_restart_and_is_told(url):
    feed = local_feed()
    with ExitStack() as cleanup:
        with handler(feed, url):
            source = cleanup.enter_context(ff.subscribe(url, types=["szse.index", "szse.order"]))
            send(feed, [marked(1)])
            got = Received().take(source, lambda got: got.record_count)
        with handler(feed, url, "--types", "szse.index") as second:
            got.take(source, lambda got: got.total("unpublished"))
            send(feed, [marked(500)])
            got.take(source, lambda got: got.record_count == 2)
            second.stop()
            got.take(source, lambda got: got.total("stopped"))
    assert got.marks == [1, 500]
    kinds = [kind for kind, *_ in got.events() if kind != "silence"]
    assert kinds == ["reset", "unpublished", "late_join", "stopped"]


def test_a_killed_handler_is_noticed(url):
    with handler(local_feed(), url) as running, ff.subscribe(url) as source:
        running.process.kill()
        assert source.poll(20).records[["kind", "layer"]].tolist() == [(b"silence", b"consumer")]


def test_topics_do_not_match_by_prefix(url):
    feed = local_feed()
    with handler(feed, url), ff.subscribe(url, types=["sse.new_bond"]) as source:
        send(feed, [message(SSE, 0x0D32, 1, field(0xBC32, bytes(80)))])
        send(feed, [message(SSE, 0x0D31, 2, field(0xBC31, bytes(432)))])
        assert source.poll(10).type == "sse.new_bond" and source.poll(0) is None


def test_a_consumer_survives_a_killed_handler_and_asks_the_next_for_its_types(url):
    feed = local_feed()
    with ExitStack() as cleanup:
        with handler(feed, url):
            source = cleanup.enter_context(ff.subscribe(url, types=["depth"]))
            send(feed, [marked(1)])
            got = Received().take(source, lambda got: got.record_count)
        with handler(feed, url):
            got.take(source, lambda got: got.total("reset", "consumer"))
            # The handler answers requests in order, so ours is in force once a later consumer is welcomed.
            ff.subscribe(url).close()
            send(feed, [marked(1, 2)])
            got.take(source, lambda got: got.record_count == 2)
    assert got["depth"]["last"][1] == 2 * got["depth"]["last"][0]


def test_a_killed_consumer_harms_nobody(url):
    feed = local_feed()
    with handler(feed, url), ff.subscribe(url) as source:
        with started("tail", url) as doomed:
            assert "subscribed" in doomed.stderr.readline()
        send(feed, map(marked, range(1, 301)))
        got = Received().take(source, lambda got: got.record_count == 300)
    assert (got.marks, got.events()) == (list(range(1, 301)), [])


def by_symbol(rows):
    found = defaultdict(list)
    for row in rows:
        found[row["symbol"]].append(row.tobytes())
    return found


def test_late_joiners_get_the_latest_rows_and_carry_on_with_no_hole_and_no_repeat(url, tmp_path):
    fpgafeed("simulate", tmp_path / "day.pcap", "--symbols", 700, "--ticks", 12_000)
    payloads = [datagram.payload for datagram in ff.datagrams(tmp_path / "day.pcap")]
    feed, types, joiners = local_feed(), ["depth", "book"], []
    expected = ff.read(tmp_path / "day.pcap", types=types)
    total = sum(len(expected[name]) for name in types)

    def join():
        joiners.append(ff.subscribe(url, types=types, latest=True))

    with handler(feed, url, "--types", "depth,book") as running, ff.subscribe(url) as early:
        whole, threads = Received(), []
        for at in range(0, len(payloads), 100):
            if at and at % (len(payloads) // 400 * 100) == 0:  # these join while the feed runs
                threads.append(threading.Thread(target=join))
                threads[-1].start()
            send(feed, payloads[at : at + 100])
            while batch := early.poll(0.002):
                whole.add(batch)
        whole.take(early, lambda got: got.record_count == total)
        for thread in threads:
            thread.join()
        join()
        running.stop()
    assert len(joiners) == len(threads) + 1 >= 4
    for source in joiners:
        with source:
            got = Received().take(source, lambda got: got.total("stopped"))
        assert not got.total("gap") and got.record_count < total
        for name in types:
            all_rows, rows = by_symbol(whole[name]), by_symbol(got[name])
            assert rows.keys() == all_rows.keys()
            assert all(rows[symbol] == all_rows[symbol][-len(rows[symbol]) :] for symbol in rows)
    assert len(got["book"]) == len(np.unique(whole["book"]["symbol"])) > 544


def test_the_latest_book_is_flagged_if_trust_was_lost_after_its_row(url):
    feed = local_feed()
    arguments = ["--types", "book", "--exchange-seq", "dense"]
    with handler(feed, url, *arguments), ff.subscribe(url) as early:
        send(feed, [order(1), order(2, symbol=b"000002"), order(3, 1, channel=2012, symbol=b"000003")])
        send(feed, [order(4, 9, symbol=b"000002")])
        got = Received().take(early, lambda got: got.record_count == 4)
        assert got["book"]["flags"].tolist() == [0, 0, 0, ff.Flag.UNTRUSTED]
        with ff.subscribe(url, latest=True, symbols=["000001.SZ", "000003.SZ"]) as late:
            rows = late.poll(0).records[["symbol", "flags"]].tolist()
    assert rows == [(b"000001.SZ", ff.Flag.UNTRUSTED), (b"000003.SZ", 0)]


def test_depth_is_kept_before_anyone_asks_for_it(url):
    feed = local_feed()
    with handler(feed, url), ff.subscribe(url) as early:
        send(feed, [marked(1), marked(2), marked(3, symbol=b"399006")])
        Received().take(early, lambda got: got.record_count == 3)
        lines = fpgafeed("tail", url, "--types", "depth", "--latest", "--count", 2).stdout.splitlines()
        assert [line.split()[2] for line in lines] == ["399001.SZ", "399006.SZ"]
        with pytest.raises(ff.FeedError, match="name one of them in types"):
            ff.subscribe(url, latest=True)
