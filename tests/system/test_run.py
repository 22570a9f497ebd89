"""`Source.run` on every kind of source, against what iterating over an ordered source gives."""

import ctypes
import os
import signal
import subprocess
import sys
import threading
import time
import warnings
from contextlib import ExitStack
from pathlib import Path

import numpy as np
import pytest

import fpgafeed as ff
from fpgafeed.catalog.types import DTYPES
from fpgafeed.formats.capture.writer import write_capture
from fpgafeed.tools.simulate import simulate
from support.jetstream import NatsServer, relay
from support.live import handler, local_feed, send
from support.process import fpgafeed
from support.shared import ROOT, shared_path
from support.wire import order, write_pcap

BOOKS = ["tick", "depth", "book"]
CALLBACK = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p, ctypes.c_void_p)
STOPPED = -7
CALLS, USED, STOP_AT, SLEEP_US, SIZES, HOLDS_GIL, CALLS_WITH_GIL, BYTES = 0, 1, 2, 3, 4, 8, 9, 10


@pytest.fixture(scope="module")
def library(tmp_path_factory):
    path = tmp_path_factory.mktemp("callbacks") / "callbacks.so"
    subprocess.run(
        ["cc", "-shared", "-fPIC", "-o", path, Path(__file__).with_name("callbacks.c")], check=True
    )
    return ctypes.CDLL(path)


@pytest.fixture(scope="module")
def day(tmp_path_factory):
    path = tmp_path_factory.mktemp("run") / "day.pcap"
    write_capture(simulate(symbols=2, ticks=3000), path)
    return path


class Log:
    """The `struct log` of callbacks.c."""

    def __init__(self, library, types):
        self.types, self.state = types, np.zeros(1 << 21, np.int64)
        self.callbacks = {name: library[f"note_{which}"] for which, name in enumerate(types)}
        self.state[SIZES : SIZES + len(types)] = [DTYPES[name].itemsize for name in types]
        self.state[HOLDS_GIL] = ctypes.cast(ctypes.pythonapi.PyGILState_Check, ctypes.c_void_p).value

    def run(self, source, calls=None):
        self.state[STOP_AT] = 0 if calls is None else self.state[CALLS] + calls
        return source.run(self.callbacks, self.state)

    def take(self):
        assert self.state[CALLS_WITH_GIL] == 0
        data, records, at = self.state[BYTES:].view(np.uint8)[: self.state[USED]].tobytes(), [], 0
        while at < len(data):
            name = self.types[data[at]]
            records.append((name, data[at + 1 : (at := at + 1 + DTYPES[name].itemsize)]))
        self.state[USED] = 0
        return records


def joined(batches, types=BOOKS):
    return [(b.type, record.tobytes()) for b in batches if b.type in types for record in b.records]


def timeless(records):
    """Without the two times, which are today's when live."""
    return [(name, record[16:]) for name, record in records]


@pytest.fixture(params=["capture", "wind", "export", "export of ticks", "repaired", "mdl"])
def stored(request, day, tmp_path):
    """The arguments of a scan."""
    if request.param == "mdl":
        return {"paths": shared_path("data/mdl/600519-20230201.zip"), "end": "09:31"}
    if request.param in ("capture", "repaired"):
        return {"paths": day, "backup": day if request.param == "repaired" else None}
    flags = {"wind": "--format wind", "export": "--types tick,depth,book"}.get(
        request.param, "--types tick,depth"
    )
    fpgafeed("convert", day, tmp_path / "out", *flags.split())
    return {"paths": tmp_path / "out"}


def test_a_file_comes_in_order_however_it_was_opened_and_wherever_a_run_stops(library, stored):
    types = [*BOOKS, "event"]
    expected = joined(ff.scan(**stored, types=BOOKS, ordered=True), types)
    source, log, got = ff.scan(**stored, types=BOOKS, ordered=False), Log(library, types), []
    for calls in (1, 1, 2, 31, 32, 33, 1500):
        assert log.run(source, calls) == STOPPED
        taken = log.take()
        assert len(taken) == calls
        got += taken + joined([source.poll()], types)
    assert log.run(source) == 0 and source.done and log.run(source) == 0
    assert got + log.take() == expected
    assert sum(source.stats()["delivered"].values()) == len(expected)


def test_a_type_without_a_callback_is_passed_over(library, day):
    log = Log(library, ["depth"])
    assert log.run(ff.scan(day, types=BOOKS)) == 0
    assert log.take() == joined(ff.scan(day, types=["depth"]))


def test_a_whole_run_over_many_buffers(library, day):
    log = Log(library, BOOKS)
    assert log.run(ff.scan(day, types=BOOKS)) == 0
    assert log.take() == joined(ff.scan(day, types=BOOKS))


def test_batches_from_before_a_run_never_change(library, day):
    source, log = ff.scan(day, types=["tick"]), Log(library, ["tick"])
    kept = [source.poll(), source.poll()]
    log.run(source)
    assert joined(kept) + log.take() == joined(ff.scan(day, types=["tick"]))


def test_files_that_were_read_in_bulk_are_refused_unless_they_give_one_type(library, day, tmp_path):
    fpgafeed("convert", day, tmp_path / "wind", "--format", "wind")
    source = ff.scan(tmp_path / "wind", ordered=False)
    source.poll()
    with pytest.raises(ff.FeedError, match="open it with ordered=True"):
        Log(library, ["tick"]).run(source)
    source, log = ff.scan(tmp_path / "wind", types="tick"), Log(library, ["tick"])
    first = joined([source.poll()])
    log.run(source)
    assert first + log.take() == joined(ff.scan(tmp_path / "wind", types="tick"))


@pytest.fixture(params=["listen", "shm", "ipc", "nats"])
def live(request, tmp_path):
    """A feed, and a source of it that is not ordered."""
    feed = local_feed()
    with ExitStack() as cleanup:
        if request.param == "listen":
            yield feed, cleanup.enter_context(ff.listen(feed, types=BOOKS, silence_s=0))
            return
        url = request.getfixturevalue("ipc_url" if request.param == "ipc" else "shm_url")
        cleanup.enter_context(handler(feed, url, "--types", ",".join(BOOKS)))
        if request.param == "nats":
            origin, url = url, cleanup.enter_context(NatsServer(tmp_path / "nats")).url("day")
            cleanup.enter_context(relay(origin, url))
        yield feed, cleanup.enter_context(ff.subscribe(url, types=BOOKS))


def test_a_live_source_gives_what_a_capture_does_until_it_is_closed(library, live, day, tmp_path):
    (feed, source), log, got = live, Log(library, BOOKS), []
    payloads = [datagram.payload for datagram in ff.datagrams(day, end="09:45")]
    for end in range(100, len(payloads), 100):  # the first hundred are sent before anyone asks for order
        send(feed, payloads[end - 100 : end])
        expected = joined(ff.scan(write_pcap(tmp_path / "sent.pcap", payloads[:end]), types=BOOKS))
        assert log.run(source, 7) == STOPPED
        got += log.take() + joined([source.poll(20)])
        assert log.run(source, len(expected) - len(got)) == STOPPED
        got += log.take()
    assert timeless(got) == timeless(expected) and len(got) > 300
    threading.Timer(0.05, source.close).start()
    assert log.run(source) == 0 and source.done


def test_a_burst_larger_than_a_buffer_loses_nothing_where_a_run_stops(library, tmp_path):
    feed, log = local_feed(), Log(library, BOOKS)
    payloads = [b"".join(map(order, range(first, first + 50))) for first in range(1, 2001, 50)]
    with ff.listen(feed, types=BOOKS) as source:
        send(feed, payloads)
        assert [log.run(source, calls) for calls in (2500, 1, 1499)] == [STOPPED] * 3
    expected = joined(ff.scan(write_pcap(tmp_path / "sent.pcap", payloads), types=BOOKS))
    assert timeless(log.take()) == timeless(expected)


def test_a_named_consumer_that_stops_within_a_batch_gets_it_again(library, shm_url, tmp_path):
    feed, log = local_feed(), Log(library, ["tick"])
    with NatsServer(tmp_path / "nats") as server, handler(feed, shm_url, "--types", "tick"):
        with (
            relay(shm_url, url := server.url("day")),
            ff.subscribe(url, types="tick", consumer="a") as source,
        ):
            send(feed, [b"".join(map(order, range(1, 11)))])
            assert log.run(source, 3) == STOPPED
        with ff.subscribe(url, types="tick", consumer="a") as source:
            assert next(b for b in source if b.type == "tick").records["seq"].tolist() == [*range(1, 11)]


@pytest.mark.parametrize("spin", [False, True])
def test_ctrl_c_ends_a_run_on_a_silent_feed(library, spin):
    feed, log = local_feed(), Log(library, ["tick"])
    with ff.listen(feed, types="tick", spin=spin) as source:
        threading.Timer(0.05, os.kill, (os.getpid(), signal.SIGINT)).start()
        with pytest.raises(KeyboardInterrupt):
            log.run(source)
        send(feed, [order(1)])
        assert log.run(source, 1) == STOPPED


def test_ctrl_c_ends_slow_callbacks_and_loses_nothing(library, day):
    source, log = ff.scan(day, types=BOOKS), Log(library, BOOKS)
    log.state[SLEEP_US] = 2000
    threading.Timer(0.05, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        log.run(source)
    assert log.state[CALLS] < 500
    assert log.take() + joined(source) == joined(ff.scan(day, types=BOOKS))


@pytest.mark.parametrize("is_live", [False, True])
def test_no_callback_follows_a_close_from_another_thread(library, day, is_live):
    feed, log = local_feed(), Log(library, ["tick"])
    source = ff.listen(feed, types="tick", spin=True) if is_live else ff.scan(day, types="tick")
    send(feed, [order(1)] * is_live)
    log.state[SLEEP_US] = 2000
    (thread := threading.Thread(target=log.run, args=(source,))).start()
    while not log.state[CALLS]:
        time.sleep(0.001)
    with pytest.raises(ff.FeedError, match="inside `run`"):
        source.poll(0)
    source.close()
    calls = log.state[CALLS]
    thread.join()
    assert log.state[CALLS] == calls < 500


def test_a_callback_may_close_its_source():
    feed, calls = local_feed(), []
    source = ff.listen(feed, types="tick")
    send(feed, map(order, range(1, 6)))
    callback = CALLBACK(lambda *_: calls.append(source.close()) or 0)
    assert source.run({"tick": callback}, np.zeros(1)) == 0 and len(calls) == 1 and source.done


def test_a_loss_is_a_warning_unless_events_have_a_callback(library):
    lossy = ROOT / "pcaps/lossy.pcap"
    with pytest.warns(ff.FeedWarning) as caught:
        Log(library, ["tick"]).run(ff.scan(lossy, types="tick"))
    gaps = (ff.read(lossy, types="tick")["event"]["kind"] == b"gap").sum()
    assert "gap on the feed layer" in str(caught[0].message) and caught[0].filename == __file__
    assert str(caught[1].message).startswith(f"{gaps} events")
    with warnings.catch_warnings(action="error"):
        Log(library, ["tick", "event"]).run(ff.scan(lossy, types="tick"))
        Log(library, ["tick"]).run(ff.scan(ROOT / "pcaps/clean.pcap", types="tick"))


@pytest.mark.parametrize(("body", "error"), [(lambda: 1 // 0, ZeroDivisionError), (lambda: None, TypeError)])
def test_what_a_ctypes_callback_raises_ends_the_run(day, body, error):
    source, hook = ff.scan(day, types="tick"), sys.unraisablehook
    with pytest.raises(error):
        source.run({"tick": CALLBACK(lambda *_: body())}, np.zeros(1))
    assert sys.unraisablehook is hook
    assert joined(source) == joined(ff.scan(day, types="tick"))[1:]


def test_a_finalizers_exception_is_not_taken_for_a_callbacks(day, monkeypatch):
    class Faulty:
        def __del__(self):
            raise OSError

    monkeypatch.setattr(sys, "unraisablehook", (heard := []).append)
    assert ff.scan(day, types="tick").run({"tick": CALLBACK(lambda *_: bool(Faulty()))}, np.zeros(1)) == 1
    assert [unraisable.exc_type for unraisable in heard] == [OSError]


class Oversized(ctypes.Structure):
    _fields_ = (("bytes", ctypes.c_char * 4096),)


def of_signature(*kinds, make=ctypes.CFUNCTYPE):
    return {"tick": make(*kinds)(lambda *_: 0)}


FINE, POINTERS = CALLBACK(lambda *_: 0), (ctypes.c_void_p, ctypes.c_void_p)


@pytest.mark.parametrize(
    ("callbacks", "state", "complaint"),
    [
        (FINE, np.zeros(1), "must be a dict"),
        ({}, np.zeros(1), "must be a dict"),
        ({"tik": FINE}, np.zeros(1), "did you mean 'tick'"),
        ({"book": FINE}, np.zeros(1), "does not deliver book, only event, tick"),
        ({"tick": lambda record, state: 0}, np.zeros(1), "plain Python function"),
        ({"tick": 1234}, np.zeros(1), "of type int"),
        ({"tick": CALLBACK()}, np.zeros(1), "null pointer"),
        (of_signature(None, *POINTERS), np.zeros(1), r"is void\(c_void_p, c_void_p\)"),
        (of_signature(ctypes.c_int, ctypes.c_void_p), np.zeros(1), r"is c_int\(c_void_p\)"),
        (of_signature(ctypes.c_int, ctypes.c_void_p, ctypes.c_double), np.zeros(1), "c_double"),
        (of_signature(ctypes.c_int, ctypes.POINTER(Oversized), ctypes.c_void_p), np.zeros(1), "4096 bytes"),
        (of_signature(ctypes.c_int, *POINTERS, make=ctypes.PYFUNCTYPE), np.zeros(1), "needs the GIL"),
        ({"tick": FINE}, [0], "give a numpy array"),
        ({"tick": FINE}, np.zeros(1, object), "Python objects"),
        ({"tick": FINE}, np.zeros(4)[::2], "not contiguous"),
        ({"tick": FINE}, np.frombuffer(bytes(8)), "read-only"),
    ],
)
def test_a_mistake_is_refused_before_anything_is_read(day, callbacks, state, complaint):
    source = ff.scan(day, types="tick")
    with pytest.raises(ff.FeedError, match=complaint):
        source.run(callbacks, state)
    assert not source.stats()["delivered"]


def test_numba_is_not_imported_for_a_ctypes_callback(day):
    program = f"""
import ctypes, sys, numpy, fpgafeed
callback = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p, ctypes.c_void_p)(lambda *_: 3)
print(fpgafeed.scan("{day}", types="tick").run({{"tick": callback}}, numpy.zeros(1)), "numba" in sys.modules)
"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "3 False\n"
