"""A consumer that joins with `sync=True` has the handler's books, whenever it joins or loses ticks."""

import ctypes
import struct
import threading
import time
from contextlib import ExitStack, closing
from functools import cache

import numpy as np
import pytest

import fpgafeed as ff
from fpgafeed.handler.process import Handler
from fpgafeed.live.reception import Reception
from fpgafeed.network.feeds import parse_feeds
from fpgafeed.pipeline.assembly import Selection
from fpgafeed.pipeline.settings import Settings
from fpgafeed.transports.curve import write_keys
from fpgafeed.transports.links import Publishing
from fpgafeed.transports.shared_memory import SharedMemory
from support import wire
from support.books import contents
from support.captures import payloads
from support.live import local_feed, send
from support.recorded_day import simulate_today

SYMBOL = "000001.SZ"


class Rig:
    """A handler in this process, with a feed of its own."""

    def __init__(self, url, types, shm_mib=SharedMemory.mib, **keys):
        self.feed, self.url, self.sent = local_feed(), url, 0
        publishing = Publishing((url,), SharedMemory(shm_mib), **keys)
        self.handler = Handler(parse_feeds(self.feed), publishing, Selection(types), Settings(), Reception())

    def send(self, datagrams):
        for first in range(0, len(datagrams), 100):
            send(self.feed, some := datagrams[first : first + 100])
            self.sent += len(some)
            until(lambda: self.handler.stats()["feeds"][0]["lines"][0]["datagrams"] == self.sent)

    def close(self):
        self.handler.close()


def until(condition, act=lambda: time.sleep(0.0005)):
    ends = time.monotonic() + 20
    while not condition():
        assert time.monotonic() < ends
        act()


class Consumer:
    def __init__(self, url, types=("tick",), **options):
        self.source = ff.subscribe(url, types=types, sync=True, **options)
        self.books, self.batches = ff.Books(), []

    def read(self):
        batch = self.source.poll(0.02)
        while batch is not None:
            self.books.update(batch)
            self.batches.append(batch)
            batch = self.source.poll(0.02)

    def reaches(self, expected):
        until(lambda: contents(self.books) == expected, self.read)

    def records(self, name):
        return np.concatenate([batch.records for batch in self.batches if batch.type == name])

    def close(self):
        self.source.close()


@pytest.fixture
def keep():
    with ExitStack() as cleanup:
        yield lambda thing: cleanup.enter_context(closing(thing))


@pytest.fixture(scope="module")
def day(tmp_path_factory):
    return payloads(
        simulate_today(tmp_path_factory.mktemp("day") / "day.pcap", symbols=8, ticks=6000, seed=3)
    )


@pytest.fixture
def books_of(tmp_path):
    def scanned(datagrams, **options):
        wire.write_pcap(tmp_path / "sent.pcap", datagrams)
        books = ff.Books()
        for batch in ff.scan(tmp_path / "sent.pcap", types=["tick"], **options):
            books.update(batch)
        return books

    return scanned


def cancel(seq, order_id):
    values = (seq, 2011, b"011", order_id, 0, b"000001", 0, 10_000, b"102", b"4", 20240102093000000)
    return wire.message(wire.SZSE, 0x0D14, seq, wire.field(0xBD14, struct.pack("<qI4sqq8sqq4s4sq", *values)))


def packed(messages):
    return [b"".join(messages[first : first + 16]) for first in range(0, len(messages), 16)]


@cache
def bids(count):
    return packed([wire.order(seq) for seq in range(1, count + 1)])


def test_books_equal_those_of_a_consumer_that_had_the_whole_day(url, day, keep):
    rig = keep(Rig(url, ("tick", "depth", "resting")))
    whole, source = ff.Books(), keep(ff.subscribe(url, types=["tick", "depth"], ordered=True))
    joined = []
    for part in np.array_split(np.arange(len(day)), 4):
        joined.append(keep(Consumer(url, ("tick", "depth"))))
        rig.send(day[part[0] : part[-1] + 1])
        while batch := source.poll(0.05):
            whole.update(batch)
        for consumer in joined:
            consumer.reaches(contents(whole))
            ours, expected = (books.rows(whole.symbols) for books in (consumer.books, whole))
            assert ours.tobytes() == expected.tobytes()
    assert all(trusted for trusted, _ in contents(whole).values())
    orders = joined[-1].records("resting")
    orders = [(o["symbol"], int(o["order_id"])) for o in orders[orders["action"] == b"A"]]
    assert any(whole.order(*order) for order in orders)
    assert all(joined[-1].books.order(*order) == whole.order(*order) for order in orders)


def test_a_long_queue_that_changes_while_it_is_copied_meets_its_ticks_exactly(shm_url, keep):
    count, rng = 60_000, np.random.default_rng(1)
    rig = keep(Rig(shm_url, ("resting",)))
    rig.send(bids(count))
    gone, queue, later = iter(rng.permutation(count) + 1), dict.fromkeys(range(1, count + 1)), []
    for seq in range(count + 1, count + 40_001):
        if seq % 3:
            later.append(cancel(seq, order_id := int(next(gone))))
            del queue[order_id]
        else:
            later.append(wire.order(seq))
            queue[seq] = None

    def trickle():
        for datagram in packed(later):
            send(rig.feed, [datagram])
            time.sleep(0.0001)

    sender = threading.Thread(target=trickle)
    sender.start()
    consumers = [keep(Consumer(shm_url)) for _ in range(3)]
    sender.join()
    for consumer in consumers:
        books = consumer.books
        until(lambda books=books: SYMBOL in books and books.book(SYMBOL).seq == count + 40_000, consumer.read)
        assert books.book(SYMBOL).trusted
        assert books.queue(SYMBOL, "B", 10_000_000)["id"].tolist() == list(queue)
        plain = {}
        for batch in consumer.batches:
            records = batch.records
            if batch.type == "resting":
                plain.update(dict.fromkeys(records["order_id"][records["action"] == b"A"].tolist()))
            for action, order_id in records[["action", "bid_id"]].tolist() if batch.type == "tick" else ():
                assert (order_id in plain) == (action == b"C")
                plain.pop(order_id) if action == b"C" else plain.setdefault(order_id)
        assert list(plain) == list(queue)


def test_only_the_chosen_symbols_come_and_one_that_begins_later_is_trusted(ipc_url, keep):
    rig = keep(Rig(ipc_url, ("quote",)))
    rig.send([wire.order(1), wire.order(2, symbol=b"000002"), wire.order(3, symbol=b"000003", channel=2011)])
    consumer = keep(Consumer(ipc_url, symbols=["000002.SZ", "000004.SZ"]))
    rig.send([wire.order(4), wire.order(5, symbol=b"000004")])
    until(lambda: len(consumer.books.symbols) == 2, consumer.read)
    assert [(symbol, trusted) for symbol, (trusted, _) in contents(consumer.books).items()] == [
        ("000002.SZ", True),
        ("000004.SZ", True),
    ]


def test_a_lapped_consumer_heals(shm_url, keep, books_of):
    rig = keep(Rig(shm_url, ("tick", "resting"), shm_mib=1))
    rig.send(bids(30_000)[:10])
    consumer = keep(Consumer(shm_url))
    consumer.read()
    rig.send(bids(30_000)[10:])
    consumer.reaches(contents(books_of(bids(30_000))))
    assert b"gap" in consumer.records("event")["kind"]
    assert consumer.books.book(SYMBOL).trusted


def test_a_restart_brings_the_new_handlers_books_and_an_empty_one_is_reset(url, keep):
    with closing(Rig(url, ("resting",))) as rig:
        rig.send([wire.order(1), wire.order(2, symbol=b"000002")])
        consumer = keep(Consumer(url))
        consumer.read()
    keep(Rig(url, ("resting",))).send([wire.order(1), cancel(2, 1)])
    until(lambda: len(consumer.books.book(SYMBOL).bids) == 0, consumer.read)
    assert [consumer.books.book(symbol).trusted for symbol in (SYMBOL, "000002.SZ")] == [True, False]


@pytest.mark.parametrize("types", [("tick",), ("tick", "depth")])
def test_an_untrusted_book_stays_so_until_a_snapshot_proves_it(ipc_url, day, keep, types):
    rig = keep(Rig(ipc_url, ("depth", "resting")))
    half = len(day) // 2
    lost = max(at for at in range(half) if day[at][4:6] == struct.pack("<H", 0x0D15))
    after = [at for at in range(lost + 1, len(day)) if day[at][4:6] == struct.pack("<H", 0x0D15)][3]
    rig.send(day[:lost] + day[lost + 1 : after])
    until(lambda: rig.handler.books()["untrusted"])
    consumer = keep(Consumer(ipc_url, types))
    consumer.read()

    def flagged():
        return sum(not trusted for trusted, _ in contents(consumer.books).values())

    at_first = flagged()
    assert at_first >= rig.handler.books()["untrusted"]
    rig.send(day[after:])
    assert rig.handler.books()["untrusted"] < at_first
    until(lambda: flagged() == rig.handler.books()["untrusted"], consumer.read)


def test_a_tick_from_before_the_image_that_comes_late_heals_the_book(ipc_url, keep):
    rig = keep(Rig(ipc_url, ("resting",)))
    numbers = [number for number in range(1, 3001) if number != 2950]
    rig.send([wire.order(seq, number) for seq, number in enumerate(numbers, 1)])
    until(lambda: rig.handler.books()["untrusted"])
    consumer = keep(Consumer(ipc_url))
    consumer.read()
    assert not consumer.books.book(SYMBOL).trusted
    rig.send([wire.order(3000, 2950)])
    until(lambda: consumer.books.book(SYMBOL).trusted, consumer.read)
    assert consumer.books.queue(SYMBOL, "B", 10_000_000)["id"].tolist() == list(range(1, 3001))


def test_an_image_that_is_not_whole_is_never_trusted(ipc_url, keep):
    keep(Rig(ipc_url, ("resting",))).send(bids(32))
    consumer = keep(Consumer(ipc_url))
    consumer.read()
    image = consumer.records("resting")
    for part in image[:-1], np.delete(image, -5), np.delete(image, -40):
        consumer.books.update(part)
        assert not consumer.books.book(SYMBOL).trusted
    for record in image:
        consumer.books.update(record)
    assert consumer.books.book(SYMBOL).trusted


def test_run_and_grid_start_from_the_image(shm_url, keep):
    rig = keep(Rig(shm_url, ("resting",)))
    rig.send([wire.order(1)])
    for_run, for_grid, calls = keep(Consumer(shm_url)).source, keep(Consumer(shm_url)).source, []
    rig.send([wire.order(2)])
    callback = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p, ctypes.c_void_p)
    callbacks = {
        "resting": callback(lambda *_: calls.append("resting") or 0),
        "tick": callback(lambda *_: calls.append("tick") or 7),
    }
    assert for_run.run(callbacks, np.zeros(1)) == 7
    assert set(calls[:-1]) == {"resting"}
    points = ff.grid(for_grid, every_ms=1, symbols=[SYMBOL])
    while (row := next(points)[1][0])["bid_qty"][0] != 200:
        assert (row["bid_qty"][0], row["flags"]) == (100, 0)
    assert row["flags"] == 0


def test_keys_guard_the_images_too(tcp_url, keep, tmp_path):
    (server, server_secret), (client, client_secret) = (
        write_keys(str(tmp_path / name), force=False) for name in "sc"
    )
    rig = keep(Rig(tcp_url, ("resting",), curve_key=str(server_secret), curve_clients=str(client)))
    rig.send([wire.order(seq, symbol=b"%06d" % seq) for seq in range(1, 201)])
    consumer = keep(Consumer(tcp_url, server_key=server, client_key=client_secret))
    consumer.read()
    assert len(consumer.books.symbols) == 200


@pytest.mark.parametrize(
    ("options", "fix"),
    [
        ({"types": ["tick"], "sync": True}, "add resting to its --types"),
        ({"types": ["depth"], "sync": True}, 'add "tick"'),
        ({"sync": True, "latest": True}, "leave out latest"),
        ({"types": ["resting"]}, "sync=True"),
    ],
)
def test_what_cannot_be_synced_is_refused_with_the_fix(ipc_url, keep, options, fix):
    keep(Rig(ipc_url, ("tick",)))
    with pytest.raises(ff.FeedError, match=fix):
        ff.subscribe(ipc_url, **options)
