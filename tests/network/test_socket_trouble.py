"""What the kernel drops for a bad checksum, and a socket that is taken from under `listen`."""

import os
import socket
import struct

import pytest

import fpgafeed as ff
from support.live import local_feed, send
from support.wire import Received, marked


def send_damaged(feed, payloads):
    port = int(feed.rpartition(":")[2])
    with socket.socket(socket.AF_INET, socket.SOCK_RAW, socket.IPPROTO_UDP) as raw:
        for payload in payloads:
            raw.sendto(struct.pack("!4H", 9, port, 8 + len(payload), 1) + payload, ("127.0.0.1", 0))


@pytest.mark.netns
@pytest.mark.parametrize("lines", [1, 3])
def test_a_bad_checksum_is_not_a_full_buffer(lines):
    feeds = [f"127.0.0.1:{31001 + line}" for line in range(lines)]
    with ff.listen(feeds, buffer_mib=0.05) as source:
        send_damaged(feeds[-1], [marked(1)] * 3)  # and nothing good comes to reveal them
        got = Received().take(source, lambda got: got.total("malformed") == 3)
        assert set(got["event"]["detail"].tolist()) == {b"its UDP checksum is wrong"}
        assert source.stats()["feeds"][-1]["lines"][0]["kernel_drops"] == 0

        send(feeds[-1], map(marked, range(1, 1001)))
        got.take(source, lambda got: got.record_count + got.total("gap", "socket") == 1000)
        events = got["event"]
        assert b"enlarge the receive buffer" in events[events["layer"] == b"socket"]["detail"][0]
        assert got.total("malformed") == 3


@pytest.mark.netns
def test_drops_of_both_kinds_at_once_blame_neither_alone():
    feed = local_feed()
    with ff.listen(feed, buffer_mib=0.05) as source:
        send_damaged(feed, [marked(1)])
        send(feed, map(marked, range(1, 1001)))
        got = Received().take(source, lambda got: got.record_count + got.total("gap", "socket") == 1001)
    assert b"for want of room or for bad checksums" in got["event"]["detail"][0]


def test_listen_raises_once_its_socket_is_gone():
    feed = local_feed()
    with ff.listen(feed, buffer_mib=0.1) as source, open(os.devnull) as other:
        os.dup2(other.fileno(), source._fds[0])
        assert Received([source.poll(5)]).events("socket") == [("error", 0, 0)]
        with pytest.raises(ff.FeedError, match=f"cannot receive on {feed}: recvmmsg fails"):
            source.poll(5)
