"""What a handler knows of its consumers."""

import signal
import struct
from contextlib import closing

import pytest
import zmq

import fpgafeed as ff
from support.live import handler_here, local_feed, send, started
from support.process import wait_until
from support.wire import Received, marked


def listed(running):
    return {consumer["id"]: consumer for consumer in running.stats()["consumers"]}


@pytest.mark.parametrize("transport", ["shm", "zeromq"])
def test_a_stopped_consumer_falls_behind_and_a_dead_or_closed_one_goes(transport, shm_url, tcp_url):
    feed, url = local_feed(), shm_url if transport == "shm" else tcp_url
    with closing(handler_here(feed, url)) as running, started("tail", url, "--types", "szse.index") as tail:
        (stopped,) = wait_until(lambda: listed(running))
        tail.send_signal(signal.SIGSTOP)
        with ff.subscribe(url) as prompt, ff.subscribe(url, types=["szse.order"]) as unconcerned:
            send(feed, map(marked, range(1, 101)))
            Received().take(prompt, lambda got: got.record_count == 100)
            expected = {stopped: 100, prompt.stats()["id"]: 0, unconcerned.stats()["id"]: 0}
            wait_until(
                lambda: prompt.poll(0) or {key: c["behind"] for key, c in listed(running).items()} == expected
            )
            assert listed(running)[stopped]["quiet_s"] >= 2 > listed(running)[prompt.stats()["id"]]["quiet_s"]
        wait_until(lambda: list(listed(running)) == [stopped])
        assert listed(running)[stopped]["transport"] == transport
        tail.kill()
        wait_until(lambda: not listed(running))


def test_a_loss_is_reported_and_outlives_the_consumer(shm_url):
    feed = local_feed()
    with closing(handler_here(feed, shm_url, shm_mib=1)) as running:
        with ff.subscribe(shm_url) as stalled, ff.subscribe(shm_url) as prompt:
            for seq in range(1, 4001):
                send(feed, [marked(seq, name="szse.stock")])
                prompt.poll(10)
            got = Received().take(stalled, lambda got: got.record_count + got.total("gap") == 4000)
            wait_until(lambda: running.stats()["consumer_lost"])
            assert listed(running)[stalled.stats()["id"]]["lost"] == got.total("gap")
        wait_until(lambda: not listed(running))
        assert running.stats()["consumer_lost"] == got.total("gap") > 0


def test_false_reports_are_capped_and_the_list_is_bounded(ipc_url):
    feed = local_feed()
    with (
        closing(handler_here(feed, ipc_url)) as running,
        zmq.Context() as context,
        context.socket(zmq.XSUB) as peer,
    ):
        send(feed, map(marked, range(1, 11)))
        wait_until(lambda: running.stats()["delivered"].get("szse.index") == 10)
        peer.rcvtimeo, peer.linger = 10_000, 0
        peer.connect(ipc_url)
        peer.send(b"\x01~status\0")
        (publisher,) = struct.unpack_from("<Q", peer.recv(), 40)

        def report(identity, read, lost, publisher=publisher):
            peer.send(b"\x01~consumer.%016x\0" % identity)
            peer.send(struct.pack("<B7xQQqq", 2, identity, publisher, read, lost) + b"\xff" * 32)

        report(0, -(2**63), 2**63 - 1)
        report(0, -(2**63), -5)
        report(1, 2**63 - 1, -1)
        report(2, 0, 3, publisher ^ 1)
        for identity in range(3, 280):
            report(identity, 10, 0)
            if identity % 32 == 0:  # all at once would be cut off as a flood
                peer.send(b"\x01~hello.%d" % identity)
                while not peer.recv().startswith(b"~hello."):
                    pass
        report(1, 2**63 - 1, 1)
        wait_until(lambda: running.stats()["consumer_lost"] == 11)
        consumers = running.stats()["consumers"]
    assert [(c["behind"], c["lost"]) for c in consumers] == [(10, 10), (0, 1), *[(0, 0)] * 253]
