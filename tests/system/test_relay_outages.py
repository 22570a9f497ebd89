"""Servers that fail under a running relay and its consumers."""

import signal
from contextlib import ExitStack

import fpgafeed as ff
from support.jetstream import NatsServer, cluster, relay
from support.live import handler, local_feed, send
from support.wire import Received, marked


def test_a_cluster_loses_its_leader_and_nothing_is_lost_or_repeated(tmp_path, shm_url):
    servers, feed, index = cluster(tmp_path), local_feed(), {"types": ["szse.index"]}
    url = f"nats://{','.join(server.address for server in servers.values())}/feed"
    with ExitStack() as cleanup:
        for server in servers.values():
            cleanup.enter_context(server)
        cleanup.enter_context(handler(feed, shm_url))
        relaying = cleanup.enter_context(relay(shm_url, url, "--replicas", 3, "--timeout", 60))
        direct = cleanup.enter_context(ff.subscribe(shm_url, **index))
        source = cleanup.enter_context(ff.subscribe(url, consumer="desk", timeout=60, **index))
        leader, sent, got = servers["a"].info("feed").cluster.leader, Received(), Received()
        for step in range(100):
            send(feed, map(marked, range(step * 100 + 1, step * 100 + 101)))
            sent.take(direct, lambda sent, step=step: sent.record_count == step * 100 + 100)
            if step == 40:  # with messages on their way in and out
                got.take(source, lambda got: got.record_count)
                servers.pop(leader).process.kill()
        got.take(source, lambda got: got.record_count >= 10_000, timeout=60)
        summary = relaying.stop()
        got.take(source, lambda got: got.total("stopped"))
        info = next(iter(servers.values())).info("feed")
    assert got["szse.index"].tobytes() == sent["szse.index"].tobytes()
    assert {kind for kind, *_ in got.events("consumer")} - {"silence", "resumed"} == {"stopped"}
    # The consumer would hide a message that was stored twice, so ask the server too.
    assert info.state.messages == summary["stream"]["messages"] and summary["stream"]["retries"]
    assert info.cluster.leader in servers


def test_lost_acknowledgements_and_a_restart_cause_no_duplicates(tmp_path, ipc_url):
    server, feed = NatsServer(tmp_path), local_feed()
    url = server.url("feed")
    with server, handler(feed, ipc_url), relay(ipc_url, url) as relaying, ff.subscribe(url) as source:
        # Frozen, it stores the message only after the relay has given up on it.
        server.process.send_signal(signal.SIGSTOP)
        send(feed, map(marked, range(1, 101)))
        assert "trying again" in relaying.process.stderr.readline()
        server.process.send_signal(signal.SIGCONT)
        got = Received().take(source, lambda got: got.record_count >= 100)
        server.process.terminate()
        server.process.wait()
        send(feed, map(marked, range(101, 201)))
        with server:
            got.take(source, lambda got: got.record_count >= 200)
            summary = relaying.stop()
            assert server.info("feed").state.messages == summary["stream"]["messages"]
    assert got.marks == list(range(1, 201)) and not got.total("gap") and not got.total("reset")


def test_a_relay_that_cannot_store_its_last_records_says_so(tmp_path, ipc_url):
    with NatsServer(tmp_path) as server, handler(local_feed(), ipc_url):
        ff.subscribe(ipc_url).close()
        with relay(ipc_url, server.url("feed"), "--timeout", 2) as relaying:
            server.process.kill()
            server.process.wait()
            relaying.process.terminate()
            _, log = relaying.process.communicate(timeout=20)
    assert (
        relaying.process.returncode == 2 and "did not acknowledge the last" in log and "Traceback" not in log
    )
