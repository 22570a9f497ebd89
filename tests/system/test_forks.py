"""A source that a forked child inherits either works there or says why not. The parent's goes on."""

import sys
import threading
from contextlib import contextmanager

from support.jetstream import NatsServer, relay
from support.live import handler, local_feed, send, started
from support.mdl_server import ScriptedServer
from support.mdl_server import order as mdl_order
from support.wire import order

# Another thread is inside `poll` at the fork. The child leaves by the interpreter's whole shutdown.
FORKING = """
import os, signal, sys, threading
import fpgafeed as ff
source = getattr(ff, sys.argv[1])(sys.argv[2], types=["tick"])
def first_tick():
    print(next(batch for batch in source if batch.type == "tick").records["seq"][0], flush=True)
reader = threading.Thread(target=first_tick)
reader.start()
reader.join(0.05)
if os.fork() == 0:
    signal.alarm(10)
    try:
        source.poll(0)
        print("works", flush=True)
    except ff.FeedError as error:
        print(error, flush=True)
    source.close()
    sys.exit()
print(os.wait()[1], flush=True)
reader.join()
source.close()
"""
REFUSAL = "opened before a fork"


@contextmanager
def forking(function, place, child_says):
    """The block sends a tick, once the child has come and gone."""
    with started(function, place, program=[sys.executable, "-c", FORKING]) as process:
        assert child_says in process.stdout.readline()
        assert process.stdout.readline() == "0\n"
        yield
        output, log = process.communicate(timeout=20)
    assert (output, process.returncode) == ("1\n", 0), log
    assert "Traceback" not in log


def test_a_subscription_to_a_handler(url):
    feed = local_feed()
    with handler(feed, url), forking("subscribe", url, "works" if url.startswith("shm") else REFUSAL):
        send(feed, [order(1)])


def test_a_subscription_to_nats(tmp_path, shm_url):
    feed = local_feed()
    with (
        NatsServer(tmp_path) as server,
        handler(feed, shm_url),
        relay(shm_url, server.url("feed")),
        forking("subscribe", server.url("feed"), REFUSAL),
    ):
        send(feed, [order(1)])


def test_listening_to_datagrams():
    with forking("listen", feed := local_feed(), "works"):
        send(feed, [order(1)])


def test_listening_to_an_mdl_server(monkeypatch):
    monkeypatch.setenv("FPGAFEED_MDL_TOKEN", "token")
    child_has_gone = threading.Event()

    def script(peer):
        peer.accept()
        child_has_gone.wait(20)
        peer.send(mdl_order(1))
        peer.stall()

    with ScriptedServer(script) as server, forking("listen", server.url, REFUSAL):
        child_has_gone.set()
