"""The reader of fpgafeed.h, against real handlers and beside the Python subscriber."""

import os
import signal
import struct
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from pathlib import Path

import numpy as np
import pytest

import fpgafeed as ff
from _fpgafeed.deliver import Publisher
from fpgafeed.catalog.types import DTYPES, LAYOUTS
from fpgafeed.market.load import Automatic
from fpgafeed.transports import room
from fpgafeed.transports.ring_layout import read_layout
from fpgafeed.transports.shared_memory import SharedMemory, create_rings, paths_of
from support.compiler import LANGUAGES, compiled
from support.live import handler, local_feed, send, started
from support.process import fpgafeed, wait_until
from support.shared import ROOT
from support.wire import Received, marked

SOURCES = sorted(Path(__file__).parent.glob("*.c"))
SIZES = {1: ["--shm-mib", 8], 2: []}  # by ring version
TICK = DTYPES["tick"]


@pytest.fixture(scope="module")
def programs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dump")
    return {language: compiled(language, folder / language, "-O2", *SOURCES) for language in LANGUAGES}


class Dump:
    """A running dump.c, which `Received` can poll."""

    def __init__(self, process):
        self.process = process

    def welcomed(self):
        assert self.process.stderr.readline() == b"welcomed\n"
        return self

    def poll(self, timeout=None):
        name = self.process.stdout.read(32).rstrip(b"\0").decode()
        if not name:
            return None
        return ff.Batch(name, np.frombuffer(self.process.stdout.read(DTYPES[name].itemsize), DTYPES[name]))

    def rest(self):
        got = Received(iter(self.poll, None))
        assert self.process.wait() == 0, self.process.stderr.read()
        return got

    def error(self):
        assert self.process.wait(20) == 1
        return self.process.stderr.read().decode()

    @contextmanager
    def paused(self):
        self.process.send_signal(signal.SIGSTOP)
        os.waitpid(self.process.pid, os.WUNTRACED)
        yield
        self.process.send_signal(signal.SIGCONT)


@pytest.fixture
def dump(programs):
    with ExitStack() as cleanup:

        def start(url, types, language="c99", welcome_ms=20_000, next_ms=-1):
            command = [programs[language], url, types, str(welcome_ms), str(next_ms)]
            process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE)
            cleanup.enter_context(process)
            cleanup.callback(process.kill)
            return Dump(process)

        yield start


@pytest.fixture
def publish(shm_url, monkeypatch):
    """A publisher in this process, whose ring of ticks has about 1 MiB."""
    monkeypatch.setattr(room, "OPENING_TICKS", 6000)
    with ExitStack() as cleanup:

        def start(version=2, tick=TICK):
            size = SharedMemory(1 if version == 1 else Automatic(1))
            link = create_rings(shm_url, size, ["tick"], [], cleanup)
            return Publisher({**DTYPES, "tick": tick}, ["event", "tick"], [], [link], 7)

        yield start


def serve(publisher, until):
    wait_until(lambda: publisher.tend() or until())


def numbered(first, count, dtype=TICK):
    """Every word of a record holds its number."""
    return np.arange(first, first + count, dtype="u4").repeat(dtype.itemsize // 4).view(dtype)


def until_stopped(source):
    return Received().take(source, lambda got: got.total("stopped"))


def news(got):
    """The events, but for when the reader noticed them."""
    return got["event"][list(DTYPES["event"].names[1:])].tolist()


def kinds(got):
    return [kind for kind, _, _ in got.events("consumer")]


@pytest.mark.parametrize(
    ("language", "version", "next_ms"), [("c99", 2, -1), ("c++17", 1, 5), ("c++17", 2, 0)]
)
def test_it_gets_what_python_gets(dump, shm_url, language, version, next_ms):
    feed, types = local_feed(), ["tick", "depth", "szse.order", "book"]
    with handler(feed, shm_url, "--types", ",".join([*types, "szse.trade"]), *SIZES[version]) as running:
        reader = dump(shm_url, ", ".join(types), language, next_ms=next_ms).welcomed()
        with ff.subscribe(shm_url, types=types) as source:
            fpgafeed("replay", ROOT / "pcaps/lossy.pcap", "--to", feed, "--rate", 20_000)
            running.stop()
            ours, pythons = reader.rest(), until_stopped(source)
    assert set(ours.parts) == {"event", *types}
    assert all(ours[name].tobytes() == pythons[name].tobytes() for name in types)
    assert news(ours) == news(pythons) and ours.lost()


def test_it_waits_for_a_handler_asks_for_ticks_and_is_listed(dump, shm_url):
    feed, reader = local_feed(), dump(shm_url, "tick")
    with handler(feed, shm_url, *SIZES[1]) as running:
        reader.welcomed()
        fpgafeed("replay", ROOT / "pcaps/clean.pcap", "--to", feed, "--rate", 20_000)
        with reader.paused():
            (listed,) = running.stop()["consumers"]
    assert (listed["transport"], listed["lost"]) == ("shm", 0)
    expected = ff.read(ROOT / "pcaps/clean.pcap", types=["tick"])["tick"]
    fields = ["symbol", "seq", "price", "qty"]
    assert reader.rest()["tick"][fields].tolist() == expected[fields].tolist()


@pytest.mark.parametrize("version", [1, 2])
def test_a_lap_costs_it_what_it_costs_python(dump, publish, shm_url, version):
    publisher, reader = publish(version), dump(shm_url, "tick")
    with ThreadPoolExecutor() as pool:
        joining = pool.submit(ff.subscribe, shm_url, types=["tick"])
        serve(publisher, lambda: joining.done() and len(publisher.consumers()) == 2)
    with joining.result() as source:
        with reader.paused():
            publisher.forward("tick", numbered(0, 50_000))
            publisher.say_goodbye()
        ours, pythons = reader.rest(), until_stopped(source)
    lost = ours.total("gap")
    assert lost > 0 and ours["tick"].tobytes() == numbered(lost, 50_000 - lost).tobytes()
    assert news(ours) == news(pythons)


@pytest.mark.parametrize("version", [1, 2])
def test_lapped_again_and_again_it_sees_no_torn_record_and_counts_exactly(dump, publish, shm_url, version):
    publisher, reader, total = publish(version), dump(shm_url, "tick"), 0
    serve(publisher, publisher.consumers)
    got = Received()
    with ThreadPoolExecutor() as pool:
        reading = pool.submit(lambda: [got.add(batch) for batch in iter(reader.poll, None)])
        while len(got.parts["event"]) < 20 and not reading.done():
            publisher.forward("tick", numbered(total, 20_000))
            total += 20_000
        serve(publisher, lambda: publisher.consumer_lost)
        publisher.say_goodbye()
        reading.result()
    words = got["tick"].view("u4").reshape(len(got["tick"]), -1)
    assert (words == words[:, :1]).all()
    delivered = np.ones(total, bool)
    for kind, first, last in got.events()[:-1]:
        assert kind == "gap"
        delivered[first : last + 1] = False
    assert np.array_equal(words[:, 0], np.flatnonzero(delivered))
    assert len(words) + got.total("gap") == total


def test_asleep_it_has_the_handler_wake_it(dump, publish, shm_url):
    publisher, reader = publish(), dump(shm_url, "tick")
    with paths_of(shm_url)[0].open("rb") as file:
        serve(publisher, lambda: publisher.consumers() and os.pread(file.fileno(), 1, 264) == b"\1")
    wait_until(lambda: Path(f"/proc/{reader.process.pid}/stat").read_text().split()[2] == "S")
    publisher.forward("tick", numbered(5, 1))
    assert reader.poll().records.tobytes() == numbered(5, 1).tobytes()
    reader.process.kill()
    serve(publisher, lambda: not publisher.consumers())


def test_it_follows_a_killed_handlers_successors(dump, shm_url):
    feed, got = local_feed(), Received()
    reader = dump(shm_url, "szse.index")
    with handler(feed, shm_url, "--types", "szse.index"):
        reader.welcomed()
        send(feed, [marked(1), marked(2)])
        got.take(reader, lambda got: got.record_count == 2)
    assert "no handler answered" in dump(shm_url, "szse.index", welcome_ms=50).error()
    with handler(feed, shm_url, "--types", "szse.index", *SIZES[1]):
        # What the new handler publishes before the reader has found it is not lost.
        with reader.paused(), ff.subscribe(shm_url) as source:
            send(feed, [marked(3)])
            Received().take(source, lambda got: got.record_count)
        got.take(reader, lambda got: got.record_count == 3)
    with handler(feed, shm_url, "--types", "depth") as running:
        got.take(reader, lambda got: got.total("unpublished"))
        running.stop()
    got.take(reader, lambda got: got.total("stopped"))
    assert got["szse.index"]["last"].tolist() == [1, 2, 3]
    assert [kind for kind in kinds(got) if kind != "silence"] == ["reset", "reset", "unpublished", "stopped"]


def test_a_silent_handler_and_a_late_join_are_told(dump, publish, shm_url):
    publisher = publish()
    publisher.forward("tick", numbered(0, 3))
    reader = dump(shm_url, "tick")
    serve(publisher, publisher.consumers)
    began = time.monotonic()
    got = Received([reader.poll()])
    assert kinds(got) == ["silence"] and time.monotonic() - began > 1
    publisher.forward("tick", numbered(3, 1))
    publisher.say_goodbye()
    got = reader.rest()
    assert kinds(got) == ["resumed", "late_join", "stopped"] and got.record_count == 1


@pytest.mark.parametrize("size", [LAYOUTS["tick"].first_size, TICK.itemsize + 12])
def test_records_of_another_release_are_filled_out_or_cut(dump, publish, shm_url, size):
    records = numbered(1, 500, np.dtype(f"V{size}"))
    publisher, reader = publish(tick=records.dtype), dump(shm_url, "tick")
    serve(publisher, publisher.consumers)
    publisher.forward("tick", records)
    publisher.say_goodbye()
    assert reader.rest()["tick"].tobytes() == LAYOUTS["tick"].read(records.tobytes(), size).tobytes()


def test_shorter_records_and_unpublished_types_are_refused_by_name(dump, publish, shm_url):
    publisher = publish(tick=np.dtype("V80"))
    shorter, lacking = dump(shm_url, "tick"), dump(shm_url, "book")
    serve(publisher, lambda: shorter.process.poll() and lacking.process.poll())
    assert "sends tick in 80 bytes" in shorter.error()
    assert "does not publish book" in lacking.error()


@pytest.mark.parametrize(("at", "value"), [(8 + 56, 2**31), (8 + 32, 0), (8 + 36, 2)])
def test_a_damaged_frame_is_counted_and_a_newer_one_refused(dump, publish, shm_url, at, value):
    publisher, reader = publish(), dump(shm_url, "tick")
    serve(publisher, publisher.consumers)
    with reader.paused(), paths_of(shm_url)[0].open("r+b") as file:
        publisher.forward("tick", numbered(0, 3))
        (ring,) = (ring for ring in read_layout(file.fileno(), "") if ring.topic == b"tick")
        os.pwrite(file.fileno(), struct.pack("<I", value), ring.offset + at)
        publisher.say_goodbye()
    if value == 2:
        assert "frames of version 2, newer than ours" in reader.error()
    else:
        assert reader.rest().events() == [("malformed", 0, 0), ("gap", 0, 2), ("stopped", 0, 0)]


@pytest.mark.parametrize(
    ("at", "value", "message"),
    [
        (4, 3, "ring of version 3, newer than ours"),
        *((at, 2**30, "damaged") for at in (0, 8, 12, 4096 + 32, 4096 + 40, 4096 + 44)),
    ],
)
def test_a_newer_or_damaged_file_is_refused(dump, publish, shm_url, at, value, message):
    publish()
    with paths_of(shm_url)[0].open("r+b") as file:
        os.pwrite(file.fileno(), struct.pack("<I", value), at)
    assert message in dump(shm_url, "tick").error()


@pytest.mark.parametrize(
    ("url", "types", "message"),
    [
        ("ipc:///tmp/feed", "tick", "write shm://NAME"),
        ("shm://a/b", "tick", "write shm://NAME"),
        ("shm://" + "a" * 65, "tick", "up to 64"),
        (None, "tick,szse_order", "unknown type 'szse_order'"),
        (None, "", "unknown type ''"),
        (None, "tick", "fpgafeed run --listen"),
    ],
)
def test_mistakes_are_refused_with_the_fix(dump, shm_url, url, types, message):
    assert message in dump(url or shm_url, types, welcome_ms=0).error()


def test_the_cpp_example_gives_each_symbols_volume_and_mean_price(shm_url, tmp_path):
    program = compiled("c++17", tmp_path / "consumer", ROOT / "examples/consumer.cpp")
    capture, feed = ROOT / "pcaps/clean.pcap", local_feed()
    with handler(feed, shm_url, *SIZES[1]) as running, started(shm_url, program=[program]) as consumer:
        assert consumer.stderr.readline() == "reading\n"
        fpgafeed("replay", capture, "--to", feed, "--rate", 20_000)
        running.stop()
        rows = [line.split() for line in consumer.communicate(timeout=20)[0].splitlines()]
    ticks = ff.read(capture, types=["tick"])["tick"]
    trades = ticks[ticks["action"] == b"T"]
    assert rows and [row[0].encode() for row in rows] == sorted(set(trades["symbol"]))
    for symbol, volume, price in rows:
        its = trades[trades["symbol"] == symbol.encode()]
        assert int(volume) == its["qty"].sum()
        assert float(price) == pytest.approx(np.average(its["price"], weights=its["qty"]) / 1e6, abs=1e-4)
