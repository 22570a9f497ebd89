"""What keeps the live path quick: no page faults, no Python on the handler's thread, no idle spinning."""

import ctypes
import gc
import os
import re
import resource
import signal
import subprocess
import sys
import threading
import weakref
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import fpgafeed as ff
from fpgafeed.handler.process import Handler
from fpgafeed.live.protocols import parse_live_feeds
from fpgafeed.live.reception import Reception
from fpgafeed.network.feeds import parse_feeds
from fpgafeed.pipeline.assembly import Selection
from fpgafeed.pipeline.settings import Settings
from fpgafeed.transports.links import Publishing
from support.live import Running, local_feed, send, started
from support.mdl_server import ScriptedServer, framed
from support.mdl_server import order as mdl_order
from support.process import FPGAFEED, wait_until
from support.shared import ROOT
from support.wire import Received, order

UNKNOWN = {"layer": "feed", "kind": "unknown_type", "events": 2, "count": 2}
CONSUMER = """
import os, signal, sys
sys.path.insert(0, sys.argv[3])
import fpgafeed as ff
from support.live import send
from support.process import wait_until
from support.wire import Received, order

signal.alarm(60)
with ff.subscribe(sys.argv[2], types=["tick"]) as source:
    os.read(int(sys.argv[4]), 1)
    send(sys.argv[1], [order(n) for n in range(1, 201) if n != 50])
    got = Received().take(source, lambda got: got.record_count == 199)
    print(got.lost(), flush=True)
"""


def test_the_handler_publishes_while_another_thread_holds_the_gil(ipc_url):
    feed = local_feed()
    (go_in, go_out), (done_in, done_out) = os.pipe(), os.pipe()
    publishing = Publishing((ipc_url, f"shm://test-{os.urandom(8).hex()}"))
    running = Handler(parse_feeds(feed), publishing, Selection(), Settings(), Reception())
    command = [sys.executable, "-c", CONSUMER, feed, ipc_url, str(ROOT / "tests"), str(go_in)]
    interval = sys.getswitchinterval()
    try:
        ff.subscribe(ipc_url).close()  # the loop has begun
        with subprocess.Popen(command, pass_fds=(go_in, done_out), stdout=subprocess.PIPE) as consumer:
            os.close(done_out)
            libc = ctypes.PyDLL(None)  # its calls keep the GIL
            byte = ctypes.create_string_buffer(1)
            sys.setswitchinterval(100)
            libc.write(go_out, byte, 1)
            libc.read(done_in, byte, 1)  # until the consumer has ended
            assert (consumer.stdout.read(), consumer.wait()) == (b"[50]\n", 0)
    finally:
        sys.setswitchinterval(interval)
        running.close()
        for fd in (go_in, go_out, done_in):
            os.close(fd)


def test_an_unknown_mdl_message_is_reported_while_another_thread_holds_the_gil(shm_url, monkeypatch):
    monkeypatch.setenv("FPGAFEED_MDL_TOKEN", "token")
    interval, libc = sys.getswitchinterval(), ctypes.PyDLL(None)
    with ScriptedServer(lambda peer: (peer.accept(), peer.stall())) as server:
        feeds = parse_live_feeds(server.url)
        running = Handler(feeds, Publishing((shm_url,)), Selection(("tick",)), Settings(), Reception())
        try:
            with ff.subscribe(shm_url) as source:
                server.peers[0].send(mdl_order(1))
                got = Received().take(source, lambda got: got.record_count)
                unknown = framed(6, 999, b"", 1) + framed(200, 7, b"", 1)
                sys.setswitchinterval(100)
                libc.write(server.peers[0].socket.fileno(), unknown, len(unknown))
                for _ in range(500):  # nothing in this loop gives up the GIL
                    if running._pipeline.events.summary()[-1:] == [UNKNOWN]:
                        break
                    libc.usleep(10_000)
                else:
                    pytest.fail("the feed's thread waited for the GIL")
                sys.setswitchinterval(interval)
                got.take(source, lambda got: got.total("unknown_type") == 2)
        finally:
            sys.setswitchinterval(interval)
            running.close()
    assert got["event"]["counter"].tolist()[-2:] == [b"mdl.6.999", b"mdl.200.7"]


def faults_in_the_first_messages():
    feed, faults = local_feed(), 0
    with ff.listen(feed) as source:
        for first in range(1, 10_001, 50):
            send(feed, map(order, range(first, first + 50)))
            before, left = resource.getrusage(resource.RUSAGE_THREAD).ru_minflt, 50
            while left:
                batch = source.poll(10)
                left -= len(batch)
            faults += resource.getrusage(resource.RUSAGE_THREAD).ru_minflt - before
    return faults


def test_the_first_messages_cause_few_page_faults():
    # In a new interpreter: once a process has forked, its first write to any page is a fault.
    code = "from system import test_hot_path; print(test_hot_path.faults_in_the_first_messages())"
    faults = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT / "tests")
    assert int(faults) < 40  # the records alone cover 128 pages


def test_a_signal_interrupts_a_wait_and_the_source_goes_on():
    feed = local_feed()
    previous = signal.signal(signal.SIGUSR1, signal.default_int_handler)
    try:
        with ff.listen(feed, spin=True, silence_s=0) as source:
            with pytest.raises(KeyboardInterrupt):
                threading.Timer(0.05, os.kill, (os.getpid(), signal.SIGUSR1)).start()
                next(source)
            send(feed, [order(1)])
            assert source.poll(timeout=10).records["seq_no"].tolist() == [1]
    finally:
        signal.signal(signal.SIGUSR1, previous)


def test_a_dropped_source_frees_its_port_without_the_garbage_collector():
    feed = local_feed()
    gc.disable()
    try:
        for _ in range(2):
            assert ff.listen(feed, silence_s=0).poll(0) is None
    finally:
        gc.enable()


LOCKER = """
import resource, sys, numpy, fpgafeed
resource.setrlimit(resource.RLIMIT_MEMLOCK, (65536, 65536))
with fpgafeed.listen(sys.argv[1], lock_memory=True):
    print(numpy.ones(20_000_000, "u1").sum())
"""


def test_a_low_limit_on_locked_memory_warns_and_fails_no_allocation():
    # Root in a user namespace has no right to pass the limit.
    command = ["unshare", "-r", sys.executable, "-c", LOCKER, local_feed()]
    done = subprocess.run(command, capture_output=True, text=True, timeout=60)
    assert done.stdout == "20000000\n"
    assert "nothing is locked: the limit is 0.0625 MiB" in done.stderr and "ulimit -l" in done.stderr


def run_locking(url, *wrapper):
    """The resident and the locked KiB of a handler that is told to lock its memory, and its log."""
    arguments = ["run", "--listen", local_feed(), "--publish", url, "--json", "--lock-memory"]
    with started(*arguments, program=[*wrapper, *FPGAFEED]) as process, ff.subscribe(url):
        memory = Path(f"/proc/{process.pid}/smaps_rollup").read_text()
        (running := Running(process)).stop()
    resident, locked = (int(re.search(rf"^{name}:\s+(\d+)", memory, re.M)[1]) for name in ("Pss", "Locked"))
    return resident, locked, running.log


def test_the_handler_locks_its_memory_without_filling_what_it_reserves(ipc_url):
    probe = "import ctypes, mmap; room = mmap.mmap(-1, 2**32); exit(ctypes.CDLL(None).mlockall(1 | 4))"
    if subprocess.run([sys.executable, "-c", probe]).returncode:
        pytest.skip("needs CAP_IPC_LOCK or `ulimit -l unlimited`")
    resident, locked, log = run_locking(ipc_url)
    assert 0.9 * resident < locked and resident < 200_000
    assert "lock memory" not in log


def test_a_handler_that_may_not_lock_its_memory_says_why(ipc_url):
    _, locked, log = run_locking(ipc_url, "unshare", "-r", "prlimit", "--memlock=65536")
    assert locked == 0 and "nothing is locked: the limit is 0.0625 MiB" in log


@pytest.mark.parametrize(
    ("arguments", "setting"),
    [
        (["-m", "fpgafeed", "--version"], "1"),
        ([Path(sys.executable).with_name("fpgafeed"), "--version"], "1"),
        (["-c", "import fpgafeed"], "None"),
    ],
)
def test_only_our_commands_turn_off_blas_threads(arguments, setting, tmp_path):
    (tmp_path / "sitecustomize.py").write_text(
        "import os, sys\n"
        "sys.addaudithook(lambda event, details: event == 'import' and details[0] == 'numpy'"
        " and print('as numpy loads:', os.environ.get('OPENBLAS_NUM_THREADS')))"
    )
    output = subprocess.check_output([sys.executable, *arguments], env={"PYTHONPATH": tmp_path}, text=True)
    assert output.startswith(f"as numpy loads: {setting}\n")


@pytest.mark.parametrize(
    "keep",
    [
        lambda batch: batch,
        lambda batch: batch.records,
        lambda batch: batch.records[:],
        lambda batch: batch.records[0],
        lambda batch: memoryview(batch.records),
    ],
)
def test_whatever_is_kept_of_a_batch_never_changes(keep):
    feed, kept = local_feed(), {}
    with ff.listen(feed) as source:
        for seq in range(1, 40):
            send(feed, [order(seq)])
            batch = source.poll(10)
            if seq % 5 == 0:
                kept[seq] = keep(batch)
    for seq, held in kept.items():
        assert np.asarray(getattr(held, "records", held))["seq_no"].ravel().tolist() == [seq]


@pytest.mark.parametrize(
    "tamper",
    [
        lambda records: records.setflags(write=False),
        lambda records: records.resize((1, 1), refcheck=False),
        weakref.ref,
    ],
)
def test_what_a_caller_did_to_one_batch_never_shows_in_another(tamper):
    feed, results = local_feed(), []
    with ff.listen(feed) as source:
        for seq in range(1, 10):
            send(feed, [order(seq)])
            records = source.poll(10).records
            assert records["seq_no"].tolist() == [seq]
            assert records.flags.writeable and not weakref.getweakrefcount(records)
            results.append(tamper(records))


def test_threads_that_share_a_source_get_each_record_once():
    feed, got = local_feed(), []
    with ThreadPoolExecutor(3) as pool, ff.listen(feed) as source:
        for _ in range(3):
            pool.submit(got.extend, (batch.records["seq_no"] for batch in source))
        for seq in range(1, 301):
            send(feed, [order(seq)])
        wait_until(lambda: sum(map(len, got)) >= 300)
    assert sorted(np.concatenate(got)) == list(range(1, 301))
