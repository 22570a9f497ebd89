"""`subscribe(start=)` on a handler that records gives what a consumer that was always there has."""

import asyncio
import ctypes
import errno
import shutil
import socket
import threading
import time
from contextlib import ExitStack, closing

import numpy as np
import pytest

import fpgafeed as ff
from fpgafeed.api import day_subscription
from fpgafeed.formats.capture import following, place, rereading
from fpgafeed.handler import recording
from fpgafeed.handler.checkpointing import save_checkpoint
from fpgafeed.handler.process import Handler
from fpgafeed.handler.recording import Recording
from fpgafeed.live.protocols import parse_live_feeds
from fpgafeed.live.reception import Reception
from fpgafeed.pipeline.assembly import Selection
from fpgafeed.pipeline.settings import Settings
from fpgafeed.transports.links import Publishing
from fpgafeed.transports.shared_memory import SharedMemory
from support.live import handler, handler_here, local_feed, send, started
from support.process import fpgafeed, free_port, wait_until
from support.wire import Received, order

TYPES = ("szse.order", "tick", "depth", "book", "order_flow", "bar")


@pytest.fixture(scope="module")
def day(tmp_path_factory):
    path = tmp_path_factory.mktemp("day") / "day.pcap"
    fpgafeed("simulate", path, "--symbols", 30, "--ticks", 6000)
    return path


@pytest.fixture(scope="module")
def payloads(day):
    return [datagram.payload for datagram in ff.datagrams(day)]


class Desk:
    """Handlers on one feed and folder, one after another."""

    def __init__(self, folder, url, cleanup):
        self.feed, self.folder, self.url, self.cleanup = local_feed(), folder, url, cleanup

    def start(self, types=TYPES, shm_mib=SharedMemory.mib, **options):
        self.selection, self.settings = Selection(types), Settings(bar_minutes=(1, 5), reorder_ms=5)
        self.handler = Handler(
            parse_live_feeds(self.feed),
            Publishing((self.url,), SharedMemory(shm_mib)),
            self.selection,
            self.settings,
            Reception(),
            Recording(self.folder, rotate_mib=0.05, **options),
        )
        self.cleanup.enter_context(closing(self.handler))
        wait_until(lambda: self.handler.stats()["state"] == "live")

    def send(self, payloads):
        for at in range(0, len(payloads), 200):
            due = self._taken() + len(some := payloads[at : at + 200])
            send(self.feed, some)
            wait_until(lambda: self._taken() == due)  # noqa: B023

    def _taken(self):
        return self.handler.stats()["feeds"][0]["lines"][0]["datagrams"]

    def subscribe(self, **options):
        return self.cleanup.enter_context(ff.subscribe(self.url, **options))


@pytest.fixture
def desk(request, tmp_path):
    with ExitStack() as cleanup:
        yield Desk(tmp_path, request.getfixturevalue(f"{getattr(request, 'param', 'shm')}_url"), cleanup)


def orders(first, last):
    return [order(number) for number in range(first, last + 1)]


def until_live(source, got=None):
    got = got or Received()

    def is_live():
        while batch := source.poll(0):
            got.add(batch)
        return source.stats()["state"] == "live"

    wait_until(is_live)
    return got


def to_the_end(source, got=None):
    return (got or Received()).take(source, lambda got: got.total("stopped"))


def kinds(got, layer="consumer"):
    return [kind for kind, *_ in got.events(layer)]


@pytest.mark.parametrize("desk", ["shm", "ipc", "tcp"], indirect=True)
def test_it_meets_a_running_feed_with_nothing_missing_or_twice(desk, payloads):
    desk.start()
    witness = desk.subscribe()
    desk.send(payloads[:1000] + payloads[1003:2000])
    has_met, sent = threading.Event(), []

    def trickle():
        for payload in payloads[2000:5000]:
            send(desk.feed, [payload])
            sent.append(payload)
            if has_met.wait(0.002):
                return

    (sender := threading.Thread(target=trickle)).start()
    source = desk.subscribe(start="first")
    got = until_live(source)
    has_met.set()
    sender.join()
    assert len(sent) < 3000
    time.sleep(0.01)
    desk.send(payloads[2000 + len(sent) :])
    desk.handler.close()
    got, expected = to_the_end(source, got), to_the_end(witness)
    for name in TYPES:
        assert len(got[name]) and got[name].tobytes() == expected[name].tobytes(), name
    assert got.total("gap", "feed") == 3 and got.events() == expected.events()
    assert source.stats()["delivered"] == witness.stats()["delivered"]


def test_order_and_symbols_hold_across_the_seam_and_books_end_trusted(desk, payloads):
    desk.start()
    symbols = ["000001.SZ", "600000.SH"]
    asked = {"types": ["tick", "book"], "symbols": symbols, "ordered": True}
    witness = desk.subscribe(**asked)
    desk.send(payloads[:3000])
    source, batches = desk.subscribe(start="first", **asked), []
    while source.stats()["state"] != "live":
        batches += filter(None, [source.poll(0.01)])
    desk.send(payloads[3000:])
    desk.handler.close()

    def rows(source, batches):
        while not batches or batches[-1].type != "event" or batches[-1].records["kind"][-1] != b"stopped":
            batches.append(source.poll(20))
        return [(one.type, row.tobytes()) for one in batches if one.type != "event" for row in one.records]

    assert rows(source, batches) == rows(witness, [])
    books, published = ff.Books(), Received(batches)["book"]
    for batch in batches:
        if batch.type != "book":
            books.update(batch)
    for symbol, row in zip(symbols, books.rows(symbols), strict=True):
        last = published[published["symbol"] == symbol.encode()][-1]
        assert not row["flags"] & ff.Flag.UNTRUSTED
        assert all((row[field] == last[field]).all() for field in ("bid_px", "bid_qty", "ask_px", "ask_qty"))


def test_a_subscription_that_is_lapped_on_the_way_gives_way_to_the_recording(desk, monkeypatch):
    desk.start(("tick", "book"), shm_mib=1)
    desk.send(orders(1, 1000))
    aim, bursts = following.Follower.aim, [orders(5001, 9000), orders(1001, 5000)]

    def then_a_burst(self, place):
        aim(self, place)
        if place and bursts:
            desk.send(bursts.pop())

    monkeypatch.setattr(following.Follower, "aim", then_a_burst)
    monkeypatch.setattr(day_subscription, "FRESH_S", 20)
    source = desk.subscribe(types="book", start="first")
    got = until_live(source)
    desk.send(orders(9001, 9010))
    got.take(source, lambda got: got.record_count >= 9010)
    assert got["book"]["seq"].tolist() == list(range(1, 9011)) and not got.events()


def test_it_spans_handlers_that_were_killed_before_and_while_it_reads(tmp_path, shm_url):
    feed, arguments = local_feed(), ["--record", tmp_path]
    source = None
    for first in (1, 101, 201):
        with handler(feed, shm_url, *arguments), ff.subscribe(shm_url, types="tick", timeout=30) as witness:
            send(feed, orders(first, first + 99))
            Received().take(witness, lambda got: got.record_count == 100)
            if first == 101:
                source = ff.subscribe(shm_url, types="tick", start="first")
            if first == 201:
                with source:
                    got = until_live(source)
                    send(feed, orders(301, 310))
                    got.take(source, lambda got: got.record_count >= 310)
            with ff.subscribe(shm_url, start="first") as other:
                until_live(other)  # so all is recorded
    assert got["tick"]["index"].tolist() == list(range(310)) and not got.events("consumer")


@pytest.mark.parametrize("has_checkpoint", [False, True])
def test_a_time_leaves_out_what_came_before_and_says_so(desk, has_checkpoint, monkeypatch):
    monkeypatch.setattr(following, "SECOND_NS", 1)
    desk.start(("tick", "book"))
    desk.send(orders(1, 1000))
    if has_checkpoint:
        wait_until(lambda: desk.handler.stats()["recorder"]["recorded"] == 1000)
        save_checkpoint(desk.folder, parse_live_feeds(desk.feed), desk.selection, desk.settings)
        min(desk.folder.glob("*.pcapng")).unlink()
    start = time.time_ns()
    desk.send(orders(1001, 1100))
    got = until_live(desk.subscribe(start=start))
    assert got["tick"]["seq"].tolist() == list(range(1001, 1101)) and kinds(got, None) == ["late_join"]
    assert got["book"][["flags", "index"]][-1].tolist() == (0, 1099)
    assert got["book"]["bid_qty"][-1, 0] == got["tick"]["qty"][0] * 1100


def test_a_time_to_come_is_waited_for(desk):
    desk.start()
    source = desk.subscribe(types="szse.order", start=time.time_ns() + 500_000_000)
    desk.send(orders(1, 5))
    got = until_live(source)
    desk.send(orders(6, 7))
    assert got.take(source, lambda got: got.record_count >= 2)["szse.order"]["seq_no"].tolist() == [6, 7]


def test_run_and_async_go_from_the_recording_to_the_live_stream(desk):
    desk.start()
    desk.send(orders(1, 500))
    called, awaited = (desk.subscribe(types=["tick", "book"], start="first") for _ in range(2))
    seen, got = [called.poll(20).type], Received()

    def callback(name):
        @ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p, ctypes.c_void_p)
        def note(record, state):
            seen.append(name)
            return len(seen) > 1 and seen[-2:] == ["tick", "book"] and called.stats()["state"] == "live"

        return note

    async def gather():
        async for batch in awaited:
            got.add(batch)
            if got.record_count >= 1002:
                return

    def send_once_both_are_live():
        wait_until(lambda: called.stats()["state"] == awaited.stats()["state"] == "live")
        desk.send(orders(501, 501))

    threads = [threading.Thread(target=f) for f in (send_once_both_are_live, lambda: asyncio.run(gather()))]
    for thread in threads:
        thread.start()
    assert called.run({"tick": callback("tick"), "book": callback("book")}, np.zeros(1)) == 1
    for thread in threads:
        thread.join()
    assert seen.count("book") == 501 and got["tick"]["seq"].tolist() == list(range(1, 502))


def test_without_recovery_the_earlier_runs_are_named_as_missing(desk):
    desk.start()
    desk.send(orders(1, 10))
    desk.handler.close()
    desk.start(recover=False)
    desk.send(orders(11, 20))
    got = until_live(desk.subscribe(types="tick", start="first"))
    assert got["tick"]["seq"].tolist() == list(range(11, 21)) and kinds(got) == ["late_join"]


def test_a_handler_that_ran_overnight_gives_today_alone(desk, monkeypatch):
    desk.start()
    desk.send(orders(1, 1000))
    midnight_ns = time.time_ns()
    for module in (following, rereading):
        monkeypatch.setattr(module, "midnight_before", lambda _: midnight_ns)
    before_the_open = desk.subscribe(types="szse.order", start="first")
    early = until_live(before_the_open)
    desk.send(orders(1001, 1010))
    later = until_live(source := desk.subscribe(types="szse.order", start="first"))
    desk.send(orders(1011, 1012))
    desk.handler.close()
    for got in (to_the_end(before_the_open, early), to_the_end(source, later)):
        assert got["szse.order"]["seq_no"].tolist() == list(range(1001, 1013)) and kinds(got) == ["stopped"]


def test_a_recording_that_lacks_a_part_is_a_gap(desk):
    desk.start()
    desk.send(orders(1, 2000))
    wait_until(lambda: desk.handler.stats()["recorder"]["recorded"] == 2000)
    sorted(desk.folder.glob("*.pcapng"))[1].unlink()
    got = until_live(desk.subscribe(types="tick", start="first"))
    assert got.total("gap", "consumer") == got.total("gap", "feed") == 2000 - got.record_count > 0


def test_a_full_disk_is_a_gap_and_not_a_wait_for_ever(desk, monkeypatch):
    desk.start()
    desk.send(orders(1, 10))
    wait_until(lambda: desk.handler.stats()["recorder"]["recorded"] == 10)

    def fail(*_):
        raise OSError(errno.ENOSPC, "full")

    monkeypatch.setattr(recording._File, "append", fail)
    monkeypatch.setattr(day_subscription, "FRESH_S", 0.05)
    desk.send(orders(11, 15))
    source = desk.subscribe(types="tick", start="first")
    got = until_live(source)
    desk.send(orders(16, 16))
    got.take(source, lambda got: got.record_count >= 11)
    assert got["tick"]["seq"].tolist() == [*range(1, 11), 16] and got.total("gap", "consumer") == 5


def test_what_cannot_work_is_refused(desk, ipc_url, monkeypatch):
    with closing(handler_here(local_feed(), ipc_url)), pytest.raises(ff.FeedError, match="--record FOLDER"):
        ff.subscribe(ipc_url, start="first")
    desk.start()
    for options, message in (
        ({"latest": True}, "only one"),
        ({"sync": True}, "leave out"),
        ({"start": "noon"}, 'or "first"'),
    ):
        with pytest.raises(ff.FeedError, match=message):
            desk.subscribe(**{"start": "first", **options})
    with pytest.raises(ff.FeedError, match="from another host"):
        day_subscription._check("tcp://feedhost:5555", day_subscription.Joining("first"))
    source = desk.subscribe(start="first")
    with monkeypatch.context() as newer:
        newer.setattr(place, "VERSION", 0)
        with pytest.raises(ff.FeedError, match="upgrade"):
            desk.subscribe(start="first")
    shutil.rmtree(desk.folder / "checkpoints")
    with pytest.raises(ff.FeedError, match=r"cannot read the handler's .*--record folder"):
        desk.subscribe(start="first")
    desk.handler.close()
    desk.start(("tick", "book"))
    with pytest.raises(ff.FeedError, match="other feeds, types or settings"):
        until_live(source)


@pytest.mark.parametrize("wait_ms", [0, 20_000])
def test_ticks_that_a_backup_filled_are_in_the_day(tmp_path, shm_url, day, wait_ms):
    feed, backup = local_feed(), f"mdl://127.0.0.1:{free_port(socket.SOCK_STREAM)}"
    options = ["--record", tmp_path, "--types", "tick,book", "--backup", backup, "--backup-ms", wait_ms]
    faults = ["--rate", 5000, "--loss", 0.02, "--mdl-lag-ms", 60]
    with (
        handler(feed, shm_url, *options) as running,
        ff.subscribe(shm_url, timeout=30) as witness,
        started("replay", day, "--to", feed, "--to", backup, *faults) as sender,
    ):
        expected = Received().take(witness, lambda got: len(got["tick"]) > 500)
        with ff.subscribe(shm_url, start="first") as source:
            got = until_live(source)
            sender.wait(20)
            running.stop()
            to_the_end(source, got), to_the_end(witness, expected)
    assert (got["tick"]["flags"] & int(ff.Flag.FILLED)).any() and kinds(got) == ["stopped"]
    for name in ("tick", "book"):
        assert got[name].tobytes() == expected[name].tobytes(), name


def test_an_mdl_feed_is_refused_as_it_is_not_recorded(tmp_path, shm_url, day):
    server = f"mdl://127.0.0.1:{free_port(socket.SOCK_STREAM)}"
    with (
        started("replay", day, "--to", server, "--rate", 100),
        handler(local_feed(), shm_url, "--listen", server, "--record", tmp_path),
        pytest.raises(ff.FeedError, match="has an MDL feed"),
    ):
        ff.subscribe(shm_url, start="first", timeout=30)
