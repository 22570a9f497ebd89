"""Whatever libzmq is made to do, the feed's thread does not do it or wait for it."""

import random
import threading
import time
from contextlib import ExitStack, closing

import zmq

import fpgafeed as ff
from _fpgafeed.deliver import ZmqSocket
from support.live import handler_here, local_feed, send
from support.process import wait_until
from support.wire import Received, marked


class Held:
    """A socket whose sends wait while `free` is clear."""

    def __init__(self, socket, free):
        self._socket, self._free = socket, free

    def __getattr__(self, name):
        return getattr(self._socket, name)

    def send(self, *arguments):
        self._free.wait(30)
        self._socket.send(*arguments)


def test_the_feed_goes_on_while_libzmq_is_stuck_and_the_loss_is_counted(ipc_url, shm_url, monkeypatch):
    def wrap(socket):
        return ZmqSocket(Held(socket, free), native=False) if socket.type == zmq.XPUB else ZmqSocket(socket)

    feed, free, total = local_feed(), threading.Event(), 1500
    monkeypatch.setattr("fpgafeed.transports.zeromq.ZmqSocket", wrap)
    monkeypatch.setattr("fpgafeed.transports.zeromq.COURIER_BYTES", 1 << 19)
    free.set()
    with (
        closing(handler_here(feed, ipc_url, shm_url)),
        ff.subscribe(ipc_url) as behind,
        ff.subscribe(shm_url) as prompt,
    ):
        got = Received()
        for first in (1, total + 1):  # the second time, the queue wraps
            free.clear()
            for seq in range(first, first + total):
                send(feed, [marked(seq, name="szse.stock")])
                assert prompt.poll(10).records["last"].tolist() == [seq]
            free.set()
            got.take(behind, lambda got, seq=seq: got.record_count + got.total("gap", "consumer") >= seq)
    lost = [number + 1 for number in got.lost("consumer")]
    assert got.marks[0] == 1 and {total, 2 * total} <= set(lost)
    assert sorted([*got.marks, *lost]) == list(range(1, 2 * total + 1))


def cpu_s(name):
    (thread,) = (thread for thread in threading.enumerate() if thread.name == name)
    return time.clock_gettime(time.pthread_getcpuclockid(thread.ident))


def test_a_flood_of_subscriptions_is_filed_by_another_thread(ipc_url, shm_url, recwarn):
    feed, rng, got = local_feed(), random.Random(1), Received()
    with ExitStack() as cleanup:
        cleanup.callback(handler_here(feed, ipc_url, shm_url).close)
        source = cleanup.enter_context(ff.subscribe(shm_url))
        context = cleanup.enter_context(zmq.Context())
        sent, before_s = 0, cpu_s("fpgafeed-loop")

        def flood():
            nonlocal sent
            with context.socket(zmq.XSUB) as peer:
                peer.linger = 0
                peer.connect(ipc_url)
                for _ in range(2000):
                    peer.send(b"\x01" + rng.randbytes(120))
                send(feed, [marked(sent := sent + 1)])
                got.take(source, lambda got: got.record_count == sent)
                peer.poll(20)
            return cpu_s("fpgafeed-courier") > 0.3

        wait_until(flood)
        assert cpu_s("fpgafeed-loop") - before_s < cpu_s("fpgafeed-courier") / 4
    assert (got.marks, got.total("gap")) == (list(range(1, sent + 1)), 0)
