"""Default sizes hold an opening, one type cannot lap the readers of another, and a small host says so."""

import json
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import numpy as np
import pytest

import fpgafeed as ff
from _fpgafeed.deliver import Publisher
from fpgafeed.catalog.types import DTYPES
from fpgafeed.market.load import OPENING_TICKS, Automatic, of_an_opening
from fpgafeed.transports.links import Publishing, open_links
from fpgafeed.transports.shared_memory import SharedMemory, paths_of
from support.live import local_feed, started
from support.process import FPGAFEED
from support.wire import Received


class Site:
    """A publisher on this thread, so that the test decides who runs when."""

    def __init__(self, url, types, cleanup, shared_memory=None):
        links = open_links(Publishing((url,), shared_memory or SharedMemory()), cleanup, types)
        self.publisher, self.url, self.cleanup = Publisher(DTYPES, types, (), links, 1), url, cleanup
        self.sent = dict.fromkeys(types, 0)

    def join(self, *types, **choices):
        with ThreadPoolExecutor(1) as joiner:
            joining = joiner.submit(ff.subscribe, self.url, types=types, **choices)
            while not joining.done():
                self.publisher.tend()
        return self.cleanup.enter_context(joining.result())

    def publish(self, name, count, in_frame=None):
        records = np.zeros(count, DTYPES[name])
        records["seq"] = self.sent[name] + np.arange(count)
        self.sent[name] += count
        for at in range(0, count, in_frame or count):
            self.publisher.forward(name, records[at : at + (in_frame or count)])


@pytest.fixture
def cleanup():
    with ExitStack() as stack:
        yield stack


def test_book_rows_lap_their_own_readers_alone(shm_url, cleanup, monkeypatch):
    monkeypatch.setattr("fpgafeed.transports.room.OPENING_TICKS", 4000)
    site = Site(shm_url, ("tick", "book"), cleanup, SharedMemory(Automatic(1)))
    of_ticks, of_both = site.join("tick"), site.join("tick", "book", ordered=True)
    for _ in range(100):
        site.publish("tick", 10)
        site.publish("book", 200)
    got = Received().take(of_ticks, lambda got: got.record_count == 1000)
    assert (got["tick"]["seq"].tolist(), got.events()) == (list(range(1000)), [])
    got = Received().take(of_both, lambda got: got.record_count + got.total("gap") == 21_000)
    assert len(got["tick"]) == 1000 and got.total("gap") > 10_000
    assert sorted([*got["book"]["seq"], *got.lost("consumer")]) == list(range(20_000))


def test_a_reader_meets_the_frames_of_its_rings_in_the_order_written(shm_url, cleanup, monkeypatch):
    monkeypatch.setattr("fpgafeed.transports.room.OPENING_TICKS", 4000)
    names = ("tick", "depth", "book")
    site = Site(shm_url, names, cleanup)
    source = site.join("tick", "book", ordered=True)
    turns = np.random.default_rng(0).choice(names, 600).tolist()
    for name in turns:
        site.publish(name, 1)
    expected, got = [name for name in turns if name != "depth"], []
    while len(got) < len(expected):
        batch = source.poll(20)
        got += [batch.type] * len(batch)
    assert got == expected


def test_the_default_ring_holds_an_opening_second_unread(shm_url, cleanup):
    site = Site(shm_url, ("tick",), cleanup)
    source = site.join("tick")
    site.publish("tick", OPENING_TICKS, in_frame=8)
    count = 0
    while batch := source.poll(0):
        assert batch.type == "tick" and batch.records["seq"][0] == count
        count += len(batch)
    assert count == OPENING_TICKS


def test_a_slow_consumer_on_zeromq_may_be_behind_by_more_frames_than_the_queues_hold(ipc_url, cleanup):
    site = Site(ipc_url, ("tick",), cleanup)
    source, prompt, got = site.join("tick"), site.join("tick"), Received()
    for _ in range(60):
        site.publish("tick", 1000, in_frame=1)
        Received().take(prompt, lambda got: got.record_count == 1000)  # so libzmq's threads have had a turn
        got.add(source.poll(20))
    assert site.sent["tick"] - got.record_count > 40_000
    got.take(source, lambda got: got.record_count + got.total("gap") == 60_000)
    assert (got["tick"]["seq"].tolist(), got.events()) == (list(range(60_000)), [])


@pytest.mark.parametrize(
    ("arguments", "least_mib", "most_mib"),
    [
        (["--types", "bar"], 31, 32),
        (["--types", "tick"], 74, 200),
        (["--types", "tick", "--shm-mib", 32], 32, 33),
    ],
)
def test_the_file_follows_what_is_published_unless_its_size_is_given(shm_url, arguments, least_mib, most_mib):
    with started("run", "--listen", local_feed(), "--publish", shm_url, *arguments):
        ff.subscribe(shm_url, types=["event"]).close()
        assert least_mib <= paths_of(shm_url)[0].stat().st_size / 2**20 <= most_mib


def test_a_containers_dev_shm_gives_a_warning_whose_fix_works(tmp_path):
    places = f"--listen {local_feed()} --publish shm://feed --types tick --buffer-mib 0.1"
    script = f"""mount -t tmpfs -o size=64M none /dev/shm
        "$@" doctor {places} --json > before
        "$@" run {places} 2> log &
        {sys.executable} -c 'import fpgafeed; fpgafeed.subscribe("shm://feed").close()'
        kill $!; wait $! || exit 9
        eval "$(sed -n 's/.*"\\(mount [^"]*\\)".*/\\1/p' log)"
        "$@" doctor {places} --json > after"""
    subprocess.run(
        ["unshare", "-rm", "sh", "-c", script, "sh", *FPGAFEED], cwd=tmp_path, timeout=60, check=True
    )
    log, *reports = ((tmp_path / name).read_text() for name in ("log", "before", "after"))
    before, after = (finding(report, "shared_memory") for report in reports)
    holds = re.search(r"can spare 32, which holds (\d+ ms of an opening)", log)[1]
    assert before["level"] == "warning" and holds in before["detail"]
    assert after["level"] == "ok" and "a whole opening second" in after["detail"]


def finding(report, check):
    (found,) = (found for found in json.loads(report)["findings"] if found["check"] == check)
    return found


def test_the_default_packet_ring_holds_the_peak_and_a_given_size_is_kept():
    def holds(*arguments):
        command = [*FPGAFEED, "doctor", "--listen", local_feed(), "--backend", "ring", "--json", *arguments]
        return finding(subprocess.run(command, capture_output=True, timeout=60).stdout, "buffer")["detail"]

    assert "holds 100 ms" in holds()
    assert int(re.search(r"holds (\d+) ms", holds("--buffer-mib", "64"))[1]) < 100


def test_room_is_spent_at_the_peak_rate_first():
    assert [of_an_opening(ticks) for ticks in (4000, 80_000, 480_000, 800_000)] == [
        "2.5 ms of an opening",
        "50 ms of an opening",
        "550 ms of an opening",
        "a whole opening second",
    ]
