"""The MDL client against a scripted server, over real TCP."""

import asyncio
import json
import socket
import struct
import threading
import time
import urllib.request
from contextlib import ExitStack

import pytest

import fpgafeed as ff
from _fpgafeed.deliver import Collector
from _fpgafeed.receive import SocketReceiver
from fpgafeed.catalog.types import DTYPES
from fpgafeed.pipeline.assembly import Selection, build_pipeline
from fpgafeed.pipeline.settings import Settings
from fpgafeed.protocols.mdl.client import feed as mdl_feed
from fpgafeed.protocols.mdl.client import logon as mdl_logon
from fpgafeed.protocols.mdl.client.system import RETURN_CODES
from fpgafeed.protocols.mdl.client.url import MdlFeed
from support import wire
from support.live import handler, local_feed, send
from support.mdl_server import HEARTBEAT, ScriptedServer, auth_response, framed, order
from support.process import fpgafeed, free_port, wait_until

TOKEN = "0123456789ABCDEFSECRET"


@pytest.fixture(autouse=True)
def token(monkeypatch):
    monkeypatch.setenv("FPGAFEED_MDL_TOKEN", TOKEN)
    monkeypatch.setattr(mdl_feed, "FIRST_RETRY_S", 0.01)


def sending(*messages, stay=True, refused=None):
    def script(peer):
        peer.accept(refused)
        peer.send(b"".join(messages))
        if stay:
            peer.stall()

    return script


def gather(source, ticks, kind="tick"):
    """Until there are that many records of the kind. Returns them, and the events."""
    got = {kind: [], "event": []}

    def enough():
        while batch := source.poll(0):
            got.setdefault(batch.type, []).extend(batch.records)
        return len(got[kind]) >= ticks

    wait_until(enough)
    return got[kind], got["event"]


def kinds(events, layer=b"feed"):
    return [event["kind"].decode() for event in events if event["layer"] == layer]


def seqs(ticks):
    return [tick["seq"] for tick in ticks]


def test_messages_split_at_every_byte_arrive_whole():
    def dribble(peer):
        def slowly(data):
            for at in range(len(data)):
                peer.send(data[at : at + 1])
                time.sleep(0.0002)

        slowly(HEARTBEAT + peer.response())
        peer.mac = peer.read_mac()
        slowly(auth_response(1) + order(1) + HEARTBEAT + order(2) + order(3))
        peer.stall()

    with ScriptedServer(dribble) as server, ff.listen(server.url, types=["tick"]) as source:
        ticks, events = gather(source, 3)
        (feed,) = source.stats()["feeds"]
    assert [(t["symbol"], t["seq"], t["price"], t["qty"]) for t in ticks] == [
        (b"000001.SZ", seq, 10_000_000, 100) for seq in (1, 2, 3)
    ]
    assert not events
    assert (feed["feed"], feed["messages"], feed["lost"], feed["connected"]) == (server.url, 3, 0, True)
    (peer,) = server.peers
    assert (peer.token, peer.encoding, peer.heartbeat_s, peer.mac) == (
        TOKEN.encode(),
        1,
        10,
        "00:00:00:00:00:00",
    )


def test_a_flood_that_begins_with_the_answer_to_the_logon_is_whole():
    def flood(peer):
        peer.send(order(1) + peer.response() + b"".join(map(order, range(2, 20_001))))
        peer.stall()

    with ScriptedServer(flood) as server, ff.listen(server.url, types=["tick"]) as source:
        assert seqs(gather(source, 20_000)[0]) == list(range(1, 20_001))


@pytest.mark.parametrize(
    ("query", "types", "needed", "needless"),
    [
        ("", ["mdl.6.33", "mdl.7.1"], {(6, 33), (7, 1)}, {(6, 36)}),
        ("", ["tick"], {(4, 24), (4, 21), (6, 33), (6, 36)}, {(4, 4), (6, 28)}),
        ("", ["depth"], {(4, 4), (6, 28)}, {(6, 33)}),
        ("", ["book"], {(4, 4), (4, 24), (6, 28), (6, 33), (6, 36)}, {(7, 1)}),
        ("", ["quote"], {(4, 4), (4, 24), (6, 28), (6, 33), (6, 36)}, {(7, 1)}),
        ("", None, {(4, 4), (4, 24), (6, 28), (6, 33), (6, 36)}, {(7, 1)}),
        ("?messages=6.33,6.36", ["tick"], {(6, 33), (6, 36)}, {(4, 24)}),
    ],
)
def test_subscriptions_follow_from_the_types(query, types, needed, needless):
    with ScriptedServer(sending()) as server, ff.listen(server.url + query, types=types):
        asked = set(server.peers[0].messages)
    assert needed <= asked and not needless & asked


def test_without_types_the_messages_come_as_they_are():
    with ScriptedServer(sending(order(1))) as server, ff.listen(server.url) as source:
        (record,), _ = gather(source, 1, "mdl.6.33")
    assert (record["appl_seq_num"], record["security_id"]) == (1, b"000001")


@pytest.mark.parametrize("code", [*range(1, 15), 99])
def test_each_return_code_is_explained(code):
    with (
        ScriptedServer(lambda peer: peer.send(peer.response(code))) as server,
        pytest.raises(ff.FeedError, match=rf"logon refused: .*\(code {code}\); \w") as caught,
    ):
        ff.listen(server.url, types=["mdl.6.33"])
    assert ("does not list" if code == 99 else RETURN_CODES[code][0]) in str(caught.value)
    assert TOKEN not in str(caught.value)


def test_a_named_message_that_is_refused_is_an_error():
    with (
        ScriptedServer(lambda peer: peer.send(peer.response(0, {(7, 1): 5}))) as server,
        pytest.raises(ff.FeedError, match=r"mdl.7.1 was refused: not authorised"),
    ):
        ff.listen(server.url, types=["tick", "mdl.7.1"])


@pytest.mark.parametrize("fails_the_logon", [False, True])
def test_a_server_without_shanghai_still_gives_shenzhen(fails_the_logon):
    refused = {(4, message): 1 for message in range(30)}
    scripts = [lambda peer: peer.send(peer.response(1, refused))] * fails_the_logon
    with ScriptedServer(*scripts, sending(order(1), refused=refused)) as server:
        with pytest.warns(ff.FeedWarning, match="without mdl.4.24"):
            source = ff.listen(server.url, types=["tick"])
        with source:
            _, events = gather(source, 1)
    assert {event["counter"] for event in events if event["kind"] == b"refused"} == {b"mdl.4.24", b"mdl.4.21"}


def test_books_are_never_built_from_orders_without_their_trades():
    with pytest.raises(ff.FeedError, match=r"6\.36"):
        ff.listen("mdl://127.0.0.1:1?messages=6.33", types=["book"])
    with ScriptedServer(lambda peer: peer.send(peer.response(0, {(6, 36): 5})), sending()) as server:
        with pytest.warns(ff.FeedWarning, match="without mdl.6.36"):
            ff.listen(server.url, types=["book"]).close()
        assert (6, 33) not in server.peers[1].messages and (4, 24) in server.peers[1].messages


def test_a_failed_mac_check_is_an_error_without_the_token():
    def refuse(peer):
        peer.send(peer.response())
        peer.send(auth_response(0, f"{peer.read_mac()} is not \x1b{TOKEN}'s".encode()))

    with ScriptedServer(refuse) as server, pytest.raises(ff.FeedError, match="MAC check") as caught:
        ff.listen(server.url + "?mac=02:42:A5:6D:F3:C4")
    assert str(caught.value).endswith("02:42:a5:6d:f3:c4 is not \\x1b...'s")


def test_a_late_refusal_of_the_mac_is_an_event():
    with (
        ScriptedServer(sending(order(1), auth_response(0)), sending(order(2))) as server,
        ff.listen(server.url, types=["tick"]) as source,
    ):
        _, events = gather(source, 2)
    assert b"MAC" in events[0]["detail"]


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (b"", "ended during the logon"),
        (b"HTTP/1.1 400 Bad Request\r\n\r\n", "not MDL"),
        (framed(2, 2, b"", size=2**31), "claims 2,147,483,648 bytes"),
        (framed(2, 2, struct.pack("<12xIII", 2**30, 12, 0)), "outside its body"),
        (None, "no answer"),
    ],
)
def test_a_bad_answer_to_the_logon_is_an_error(answer, words, monkeypatch):
    if answer is None:
        monkeypatch.setattr(mdl_logon, "LOGON_TIMEOUT_S", 0.2)
    with (
        ScriptedServer(lambda peer: peer.stall() if answer is None else peer.send(answer)) as server,
        pytest.raises(ff.FeedError, match=words),
    ):
        ff.listen(server.url)


def test_a_dropped_connection_is_made_again_and_its_gap_is_named():
    scripts = [
        sending(order(1), order(2), order(3)[:40], stay=False),
        *[lambda peer: peer.send(peer.response(14))] * 2,
        sending(order(6), order(7)),
    ]
    with ScriptedServer(*scripts) as server, ff.listen(server.url, types=["tick"]) as source:
        ticks, events = gather(source, 4)
        (feed,) = source.stats()["feeds"]
    assert seqs(ticks) == [1, 2, 6, 7]
    assert kinds(events) == ["disconnected", "disconnected", "connected", "gap"]
    events = [event for event in events if event["layer"] == b"feed"]
    assert b"server busy" in events[1]["detail"]
    assert events[3][["first", "last", "counter"]].item() == (3, 5, b"mdl.6.33")
    assert (feed["lost"], feed["disconnections"]) == (3, 1)


def test_a_feed_can_start_before_its_server():
    port, collector = free_port(socket.SOCK_STREAM), Collector(DTYPES, ["tick"])
    pipeline = build_pipeline(collector, Selection(), Settings())
    receiver = SocketReceiver(pipeline, {}, False)
    with ExitStack() as cleanup:
        with pytest.warns(ff.FeedWarning, match="cannot connect"):
            feed = MdlFeed("127.0.0.1", port)
            inflow = mdl_feed.open_feed(feed, pipeline, ["tick"], None, cleanup, must_connect=False)
        receiver.add_inflow(inflow)
        cleanup.enter_context(ScriptedServer(sending(order(1)), port=port))
        wait_until(lambda: receiver.receive(0) or inflow.summary()["messages"])
    assert [total["kind"] for total in pipeline.summary()["events"]] == ["disconnected", "connected"]


def test_retries_back_off(monkeypatch):
    monkeypatch.setattr(mdl_feed, "FIRST_RETRY_S", 0.02)
    times = []

    def busy(peer):
        times.append(time.monotonic())
        peer.send(peer.response(14))

    with (
        ScriptedServer(sending(stay=False), *[busy] * 4, sending(order(1))) as server,
        ff.listen(server.url, types=["tick"]) as source,
    ):
        gather(source, 1)
    assert times[3] - times[2] >= 0.75 * 8 * 0.02


def test_heartbeats_keep_a_quiet_line_and_a_stall_ends_it(monkeypatch):
    monkeypatch.setattr(mdl_feed, "MISSED_HEARTBEATS", 0.6)

    def quiet_then_dead(peer):
        peer.accept()
        for _ in range(45):
            peer.send(HEARTBEAT)
            time.sleep(0.02)
        peer.send(order(1) + order(2)[:30])
        peer.stall()

    with (
        ScriptedServer(quiet_then_dead, sending(order(2))) as server,
        ff.listen(server.url + "?heartbeat_s=1", types=["tick"]) as source,
    ):
        ticks, events = gather(source, 2)
    assert seqs(ticks) == [1, 2]
    assert kinds(events) == ["disconnected", "connected"] and b"heartbeat" in events[0]["detail"]


def test_an_oversize_message_ends_the_connection_at_once():
    with (
        ScriptedServer(sending(order(1), framed(6, 33, b"", 2, size=2**31)), sending(order(2))) as server,
        ff.listen(server.url, types=["tick"]) as source,
    ):
        ticks, events = gather(source, 2)
    assert seqs(ticks) == [1, 2] and kinds(events)[-2:] == ["disconnected", "connected"]


def test_a_bad_offset_costs_only_its_message():
    with (
        ScriptedServer(sending(order(1), order(2, symbol_at=2**32 - 4), order(3))) as server,
        ff.listen(server.url, types=["tick"]) as source,
    ):
        ticks, events = gather(source, 2)
    assert seqs(ticks) == [1, 3] and "malformed" in kinds(events) and "disconnected" not in kinds(events)


def test_async_for_follows_a_reconnection_beside_a_udp_feed():
    async def read(source):
        got = set()
        async for batch in source:
            if batch.type == "tick":
                got |= set(batch.records[["channel", "seq"]].tolist())
            if len(got) == 3:
                return got

    udp = local_feed()
    with (
        ScriptedServer(sending(order(1), stay=False), sending(order(2))) as server,
        ff.listen([server.url, udp], types=["tick"], buffer_mib=0.1) as source,
    ):
        send(udp, [wire.order(1, 1, channel=2012)])
        assert asyncio.run(asyncio.wait_for(read(source), 20)) == {(2011, 1), (2011, 2), (2012, 1)}
        assert [feed["feed"] for feed in source.stats()["feeds"]] == [udp, server.url]
    wait_until(lambda: "fpgafeed-mdl" not in [thread.name for thread in threading.enumerate()])


@pytest.mark.parametrize(
    "text",
    [
        f"mdl://{TOKEN}@127.0.0.1:1",
        f"mdl://127.0.0.1:1?token={TOKEN}",
        f"mdl://127.0.0.1:1?mac={TOKEN}",
        f"mdl://127.0.0.1:1/{TOKEN}",
        f"127.0.0.1:1,mdl://a:{TOKEN}@127.0.0.1:1",
    ],
)
def test_a_token_in_the_url_is_refused_and_not_repeated(text):
    with pytest.raises(ff.FeedError, match="bad MDL feed") as caught:
        ff.listen(text)
    assert TOKEN.lower() not in str(caught.value).lower()


def test_check_and_record_need_no_server(tmp_path, shm_url):
    config = tmp_path / "f.toml"
    config.write_text(f'publish = ["{shm_url}"]\nmdl_token_file = "t"\n[feeds]\nv = "mdl://127.0.0.1:1"\n')
    check = ["run", "--config", config, "--check"]
    assert "token file" in fpgafeed(*check, status=2).stderr
    (tmp_path / "t").write_text(TOKEN + "\n")
    assert "datagrams only" in fpgafeed(*check, "--record", tmp_path, status=2).stderr
    assert (
        "datagrams only"
        in fpgafeed(
            *check, "--record", tmp_path, "--listen", local_feed(), "--listen", "mdl://127.0.0.1:1"
        ).stderr
    )


def test_doctor_tries_a_logon():
    closed = f"mdl://127.0.0.1:{free_port(socket.SOCK_STREAM)}"
    with ScriptedServer(sending()) as server:
        done = fpgafeed(
            "doctor", "--listen", server.url, "--listen", closed, "--seconds", 0.1, "--json", status=1
        )
    good, bad = (finding for finding in json.loads(done.stdout)["findings"] if finding["check"] == "mdl")
    assert "accepts mdl." in good["detail"] and "cannot connect" in bad["detail"]


def test_a_handler_shows_the_feed_and_alarms_when_it_is_lost(tmp_path, shm_url):
    (tmp_path / "token").write_text(f"{TOKEN}FILE\n")
    address, cut = f"127.0.0.1:{free_port(socket.SOCK_STREAM)}", threading.Event()

    def script(peer):
        peer.accept()
        peer.send(order(1))
        cut.wait(30)

    def page(path):
        with urllib.request.urlopen(f"http://{address}/{path}") as answer:
            return answer.read().decode()

    options = ["--metrics", address, "--mdl-token-file", tmp_path / "token"]
    with ScriptedServer(script) as server, handler(f"vendor={server.url}", shm_url, *options) as running:
        ff.subscribe(shm_url, timeout=25).close()
        wait_until(lambda: 'fpgafeed_feed_messages_total{feed="vendor"} 1' in page("metrics"))
        assert 'fpgafeed_feed_connected{feed="vendor"} 1' in page("metrics")
        cut.set()
        wait_until(lambda: 'alarm="disconnected",severity="critical"} 1' in page("metrics"))
        shown = page("status") + page("metrics") + fpgafeed("top", address, "--once").stdout
        summary = running.stop()
    assert "DOWN" in shown and summary["feeds"][0]["disconnections"] == 1
    assert server.peers[0].token == f"{TOKEN}FILE".encode()
    assert TOKEN not in shown + running.log + json.dumps(summary)
