"""Receiving from real sockets and packet rings."""

import asyncio
import os
import socket
import time
from functools import partial

import pytest

import fpgafeed as ff
from _fpgafeed.receive import card_time_in_utc
from support.links import Loopback, Veth, shell
from support.live import local_feed, send
from support.wire import Received, marked

BACKENDS = ("socket", "ring")
LOOPBACK = "loopback-socket"
OTHER_LINKS = {
    "loopback-ring": partial(Loopback, backend="ring"),
    "veth-ring": partial(Veth, backend="ring"),
    "veth-gro": partial(Veth, gro=True),
}


@pytest.fixture(params=[LOOPBACK, *(pytest.param(name, marks=pytest.mark.netns) for name in OTHER_LINKS)])
def link(request):
    return OTHER_LINKS.get(request.param, Loopback)()


@pytest.fixture(params=BACKENDS)
def listen(request):
    return Loopback(backend=request.param).listen


@pytest.fixture
def veth():
    return Veth()


def until_count(count):
    return lambda got: got.record_count >= count


def test_the_time_is_the_kernels_not_the_readers(link):
    feed = link.feed()
    with link.listen(feed) as source:
        source.poll(0.05)  # the kernel turns timestamps on a moment after it is asked
        before = time.time_ns()
        link.send(feed, [marked(1)])
        after = time.time_ns()
        assert before <= source.poll(5).records["ts_recv"][0] <= after


def test_kernel_drops_at_the_tail_are_counted_without_a_further_packet(link):
    feed = link.feed()
    with link.listen(feed, buffer_mib=0.05) as source:
        link.send(feed, map(marked, range(1, 2001)))
        got = Received().take(source, lambda got: got.record_count + got.total("gap", "socket") >= 2000)
        dropped = 2000 - got.record_count
        assert got.total("gap", "socket") == dropped > 0
        link.send(feed, [marked(2001)])
        got.take(source, lambda got: got.marks[-1] == 2001)
        assert got.total("gap", "socket") == got.total("gap", "feed") == dropped


def test_a_reader_that_falls_behind_still_merges_a_and_b_by_arrival(link):
    a, b = link.feed(), link.feed()
    with link.listen(f"{a},{b}", reorder_count=8) as source:
        source.poll(0.05)
        for seq in range(1, 1001):
            link.send(a, [marked(seq)] if seq % 5 == 0 else [])
            link.send(b, [marked(seq)] if seq % 50 else [])
        got = Received().take(source, until_count(1000))
    assert (got.marks, got.events()) == (list(range(1, 1001)), [])


def test_a_busy_socket_does_not_starve_a_quiet_one(link):
    feeds = [link.feed() for _ in range(3)]
    with link.listen(feeds) as source:
        source.poll(0.05)
        link.send(feeds[0], map(marked, range(1, 101)))
        link.send(feeds[2], [marked(1, -1)])
        link.send(feeds[0], map(marked, range(101, 1001)))
        assert Received().take(source, until_count(1001)).marks.index(-1) == 100


def test_the_largest_datagrams_cost_no_good_message(link):
    feed = link.feed()
    with link.listen(feed) as source:
        link.send(feed, [b"".join(map(marked, range(1, 501))), b"\xee" * 65_507, marked(501)])
        got = Received().take(source, until_count(501))
    assert (got.marks, got.total("malformed")) == (list(range(1, 502)), 1)


def test_silence_from_the_start_is_reported(link):
    with link.listen(link.feed(), silence_s=0.05) as source:
        assert source.poll(5).records["kind"].tolist() == [b"silence"]


def test_datagrams_sent_as_one_are_told_apart(link):
    feed, size = link.feed(), len(marked(1))
    with link.listen(feed) as source:
        # Two fit a ring's frame, and sixty do not. Each cut end spoils only its own datagram.
        runs = [range(1, 3), range(3, 63), range(63, 64)]
        link.send(feed, [b"".join(map(marked, run)) + b"\xee" * 9 for run in runs], segment_size=size)
        link.send(feed, [marked(64)])
        got = Received().take(source, until_count(64))
        (line,) = source.stats()["feeds"][0]["lines"]
    assert (got.marks, line["datagrams"], line["malformed"]) == (list(range(1, 65)), 67, 3)


def test_a_small_buffer_is_used_again_and_again(link):
    feed, got = link.feed(), Received()
    with link.listen(feed, buffer_mib=0.05) as source:
        for first in range(1, 301, 30):
            link.send(feed, map(marked, range(first, first + 30)))
            got.take(source, until_count(first + 29))
    assert (got.marks, got.events()) == (list(range(1, 301)), [])


def test_a_datagram_wakes_an_async_reader(link):
    async def first_batch(source):
        asyncio.get_running_loop().call_soon(link.send, feed, [marked(1, 7)])
        return await anext(source)

    feed = link.feed()
    with link.listen(feed) as source:
        assert Received([asyncio.run(first_batch(source))]).marks == [7]


def test_gro_takes_joined_datagrams_in_one_read():
    link, joined = Loopback(), b"".join(map(marked, range(1, 61)))
    feed = link.feed()
    # The buffer holds these as one packet, but not one by one.
    with link.listen(feed, gro=True, buffer_mib=0.01) as source:
        link.send(feed, [joined], segment_size=len(marked(1)))
        got = Received().take(source, lambda got: got.record_count == 60 or got.events())
    assert (got.marks, got.events()) == (list(range(1, 61)), [])


@pytest.mark.parametrize(
    ("address", "message"), [("127.0.0.1", "lo has no hardware timestamps"), ("0.0.0.0", "name one")]
)
def test_hardware_timestamps_fall_back_with_the_cause(address, message):
    feed = local_feed()
    with pytest.warns(ff.FeedWarning, match=message):
        source = ff.listen(feed.replace("127.0.0.1", address), hardware_timestamps=True, buffer_mib=0.1)
    with source:
        before = time.time_ns()
        send(feed, [marked(1)])
        assert before <= source.poll(5).records["ts_recv"][0] <= time.time_ns()


@pytest.mark.parametrize("seconds", [0, 37, -1_700_000_000])
def test_a_cards_time_is_used_only_while_it_is_in_step(seconds):
    now = 1_800_000_000_999_999_000
    for ahead_ns in (0, -20_000, 20_000, -1_000_000, 1_000_000):
        assert card_time_in_utc(now + seconds * 10**9 + ahead_ns, now) == now + ahead_ns
    for ahead_ns in (-1_000_001, 1_000_001, 500_000_000, -700_000_000):
        assert card_time_in_utc(now + seconds * 10**9 + ahead_ns, now) == 0


def test_busy_polling_is_set_or_refused_with_the_fix(monkeypatch):
    class Refusing(socket.socket):
        def setsockopt(self, level, name, value):
            if (level, name) == (socket.SOL_SOCKET, 46):
                asked.append(value)
                raise PermissionError
            super().setsockopt(level, name, value)

    asked, feed = [], local_feed()
    monkeypatch.setattr(socket, "socket", Refusing)
    with pytest.warns(ff.FeedWarning, match="net.core.busy_read=50"):
        source = ff.listen(feed, busy_poll_us=50, buffer_mib=0.1)
    with source:
        send(feed, [marked(1, 7)])
        assert (Received().take(source, until_count(1)).marks, asked) == ([7], [50])


def test_cpu_pins_the_calling_thread():
    allowed = os.sched_getaffinity(0)
    try:
        with ff.listen(local_feed(), cpu=max(allowed)):
            assert os.sched_getaffinity(0) == {max(allowed)}
    finally:
        os.sched_setaffinity(0, allowed)


@pytest.mark.parametrize(
    ("feed", "options", "message"),
    [
        ("127.0.0.1", {}, "ADDRESS:PORT"),
        ("127.0.0.1:70000", {}, "from 1 to 65535"),
        ("127.0.0.1:5000@nope0", {}, "no interface 'nope0'; this host has lo"),
        ("127.0.0.1:5000,127.0.0.1:5000", {}, "named twice"),
        (None, {"cpu": 9999}, "cannot pin to CPU 9999"),
        (None, {"backend": "sokcet"}, "did you mean 'socket'"),
        (None, {"busy_poll_us": -1}, "from 0 to 1000000"),
        (None, {"reorder_ms": -1}, "from 0 to 60000"),
    ],
)
def test_a_bad_argument_names_the_fix(feed, options, message):
    with pytest.raises(ff.FeedError, match=message):
        ff.listen(feed or local_feed(), **options)


def test_a_unicast_port_is_not_shared():
    feed = local_feed()
    with ff.listen(feed), pytest.raises(ff.FeedError, match="another program has that port"):
        ff.listen(feed)


@pytest.mark.netns
def test_many_groups_on_one_port_do_not_hear_each_other(listen):
    feeds = [f"239.255.0.{n}:31001@lo" for n in range(1, 41)]
    with listen(feeds[1:]) as others, listen(feeds[0]) as first:
        for n, feed in enumerate(feeds):
            send(feed, [marked(1, n)])
        assert sorted(Received().take(others, until_count(39)).marks) == list(range(1, 40))
        assert Received().take(first, until_count(1)).marks == [0]
        assert first.poll(0) is None and others.poll(0) is None


@pytest.mark.netns
def test_source_specific_multicast_hears_one_sender(listen):
    group = "232.1.1.1:31001@lo"
    with listen([f"127.0.0.2@{group}", f"127.0.0.4@{group}"]) as source:
        for host in (3, 2, 4):
            send(group, [marked(1, host)], source=f"127.0.0.{host}")
        assert Received().take(source, until_count(2)).marks == [2, 4]
        assert datagram_counts(source) == [1, 1]
    with listen([f"127.0.0.2@{group}", group]) as source:
        for seq, host in enumerate((2, 3), 1):
            send(group, [marked(seq)], source=f"127.0.0.{host}")
        Received().take(source, until_count(3))
        assert datagram_counts(source) == [1, 2]


@pytest.mark.netns
def test_the_interface_is_part_of_the_feed(listen, veth):
    with listen("239.255.0.1:31001@card", silence_s=0.1) as wrong, listen("239.255.0.1:31001@lo") as right:
        send("239.255.0.1:31001@lo", [marked(1)])
        assert right.poll(5).type == "szse.index"
        assert wrong.poll(5).records["kind"].tolist() == [b"silence"]
    with pytest.raises(ff.FeedError, match="name the interface"):
        listen("239.255.0.1:31001")
    shell("ip route add 239.255.0.1 dev card")
    with listen("239.255.0.1:31001", silence_s=0.1) as routed_elsewhere:
        send("239.255.0.1:31001@lo", [marked(1)])
        assert routed_elsewhere.poll(5).records["kind"].tolist() == [b"silence"]


@pytest.mark.netns
def test_one_group_on_two_interfaces_is_two_lines_merged_by_arrival(listen, veth):
    a, b = "239.255.0.1:31001@lo", "239.255.0.1:31001@card"
    with listen(f"{a},{b}", reorder_count=8) as source:
        source.poll(0.05)
        for seq in range(1, 601):
            send(a, [marked(seq)] if seq % 5 == 0 else [])
            veth.send(b, [marked(seq)] if seq % 50 else [])
        got = Received().take(source, until_count(600))
        assert (got.marks, got.events(), datagram_counts(source)) == (list(range(1, 601)), [], [120, 588])


@pytest.mark.netns
def test_the_wildcard_hears_every_local_address_and_no_group(listen):
    with listen(["0.0.0.0:31002", "239.255.0.1:31001@lo"]) as source:
        send("239.255.0.1:31002@lo", [marked(1, -1)])
        send("127.0.0.1:31003", [marked(1, -2)])
        send("127.0.0.1:31002", [marked(1)])
        send("127.0.0.9:31002", [marked(2)])
        assert Received().take(source, until_count(2)).marks == [1, 2]
        with pytest.raises(ff.FeedError, match="another program has that port"):
            listen("127.0.0.1:31002")


def datagram_counts(source):
    return [line["datagrams"] for feed in source.stats()["feeds"] for line in feed["lines"]]


@pytest.mark.netns
def test_a_capped_buffer_is_reported_with_the_sysctl():
    with pytest.warns(ff.FeedWarning, match=r"asked for 1000 MiB, the kernel granted .*rmem_max=1048576000"):
        ff.listen(local_feed(), buffer_mib=1000).close()
