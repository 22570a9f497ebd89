"""Receiving from real sockets."""

import os
import subprocess
import time

import pytest

import fpgafeed as ff
from support.live import local_feed, send
from support.wire import Received, marked


def until_count(count):
    return lambda got: got.record_count >= count


def test_the_time_is_the_kernels_not_the_readers():
    feed = local_feed()
    with ff.listen(feed) as source:
        source.poll(0.05)  # the kernel turns timestamps on a moment after it is asked
        before = time.time_ns()
        send(feed, [marked(1)])
        after = time.time_ns()
        assert before <= source.poll(5).records["ts_recv"][0] <= after


def test_kernel_drops_at_the_tail_are_counted_without_a_further_packet():
    feed = local_feed()
    with ff.listen(feed, buffer_mib=0.05) as source:
        send(feed, map(marked, range(1, 2001)))
        got = Received().take(source, lambda got: got.record_count + got.total("gap", "socket") >= 2000)
        dropped = 2000 - got.record_count
        assert got.total("gap", "socket") == dropped > 0
        send(feed, [marked(2001)])
        got.take(source, lambda got: got.marks[-1] == 2001)
        assert got.total("gap", "socket") == got.total("gap", "feed") == dropped


def test_a_reader_that_falls_behind_still_merges_a_and_b_by_arrival():
    a, b = local_feed(), local_feed()
    with ff.listen(f"{a},{b}", reorder_count=8) as source:
        source.poll(0.05)
        for seq in range(1, 1001):
            send(a, [marked(seq)] if seq % 5 == 0 else [])
            send(b, [marked(seq)] if seq % 50 else [])
        got = Received().take(source, until_count(1000))
    assert (got.marks, got.events()) == (list(range(1, 1001)), [])


def test_a_busy_socket_does_not_starve_a_quiet_one():
    feeds = [local_feed() for _ in range(3)]
    with ff.listen(feeds) as source:
        source.poll(0.05)
        send(feeds[0], map(marked, range(1, 101)))
        send(feeds[2], [marked(1, -1)])
        send(feeds[0], map(marked, range(101, 1001)))
        assert Received().take(source, until_count(1001)).marks.index(-1) == 100


def test_the_largest_datagrams_cost_no_good_message():
    feed = local_feed()
    with ff.listen(feed) as source:
        send(feed, [b"".join(map(marked, range(1, 501))), b"\xee" * 65_507, marked(501)])
        got = Received().take(source, until_count(501))
    assert (got.marks, got.total("malformed")) == (list(range(1, 502)), 1)


def test_silence_from_the_start_is_reported():
    with ff.listen(local_feed(), silence_s=0.05) as source:
        assert source.poll(5).records["kind"].tolist() == [b"silence"]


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
def test_many_groups_on_one_port_do_not_hear_each_other():
    feeds = [f"239.255.0.{n}:31001@lo" for n in range(1, 41)]
    with ff.listen(feeds[1:]) as others, ff.listen(feeds[0]) as first:
        for n, feed in enumerate(feeds):
            send(feed, [marked(1, n)])
        assert sorted(Received().take(others, until_count(39)).marks) == list(range(1, 40))
        assert Received().take(first, until_count(1)).marks == [0]
        assert first.poll(0) is None and others.poll(0) is None


@pytest.mark.netns
def test_source_specific_multicast_hears_one_sender():
    group = "232.1.1.1:31001@lo"
    with ff.listen(f"127.0.0.2@{group}") as source:
        send(group, [marked(1, -1)], source="127.0.0.3")
        send(group, [marked(1, 7)], source="127.0.0.2")
        assert Received().take(source, until_count(1)).marks == [7]


@pytest.mark.netns
def test_the_interface_is_part_of_the_feed():
    subprocess.run("ip link add card type veth peer name wire && ip link set card up", shell=True, check=True)
    with (
        ff.listen("239.255.0.1:31001@card", silence_s=0.1) as wrong,
        ff.listen("239.255.0.1:31001@lo") as right,
    ):
        send("239.255.0.1:31001@lo", [marked(1)])
        assert right.poll(5).type == "szse.index"
        assert wrong.poll(5).records["kind"].tolist() == [b"silence"]
    with pytest.raises(ff.FeedError, match="name the interface"):
        ff.listen("239.255.0.1:31001")


@pytest.mark.netns
def test_a_capped_buffer_is_reported_with_the_sysctl():
    with pytest.warns(ff.FeedWarning, match=r"asked for 1000 MiB, the kernel granted .*rmem_max=1048576000"):
        ff.listen(local_feed(), buffer_mib=1000).close()
