"""What a handler filled from its backup is in its recording, for a scan, a checkpoint and a restart."""

import json
import signal
import socket
import subprocess
from contextlib import suppress

import numpy as np
import pytest

import fpgafeed as ff
from fpgafeed.handler.checkpointing import save_checkpoint
from fpgafeed.network.feeds import parse_feeds
from fpgafeed.pipeline.assembly import Selection
from fpgafeed.pipeline.settings import Settings
from support.live import handler, local_feed, send
from support.process import fpgafeed, free_port, wait_until
from support.replaying import write_pcap
from support.shared import ROOT
from support.wire import Received, order

SAMPLE = ROOT / "tests/samples/recording-v2.pcapng"
TYPES = ("tick", "depth", "book", "bar")
FILLED, LATE = int(ff.Flag.FILLED), int(ff.Flag.LATE)


@pytest.fixture(scope="module")
def day(tmp_path_factory):
    path = tmp_path_factory.mktemp("day") / "day.pcap"
    fpgafeed("simulate", path, "--symbols", 10, "--ticks", 3000)
    return path


class Site:
    """A folder, a feed and a backup, for handlers that come and go."""

    def __init__(self, folder, url):
        self.folder, self.url, self.feed = folder / "today", url, local_feed()
        self.backup = f"mdl://127.0.0.1:{free_port(socket.SOCK_STREAM)}"

    def handler(self, *options):
        return handler(self.feed, self.url, "--types", ",".join(TYPES), "--record", self.folder, *options)

    def scan(self):
        return Received(ff.scan(self.folder, types=TYPES))

    def has_recorded(self, number):
        with suppress(ff.FeedError):  # until its first packet
            return number in self.scan()["tick"]["seq"]

    def save(self):
        return save_checkpoint(self.folder, parse_feeds(self.feed), Selection(TYPES), Settings())


@pytest.fixture
def site(tmp_path, shm_url):
    return Site(tmp_path, shm_url)


def end(running, source, got, how):
    running.process.send_signal(how)
    running.process.communicate()
    while batch := source.poll(0.05):
        got.add(batch)
    return got


def repairs(got):
    events = got["event"]
    return events[np.isin(events["kind"], (b"repaired", b"failover"))].tolist()


@pytest.mark.parametrize("case", ["in time", "late", "dead card"])
def test_a_scan_gives_the_records_of_the_live_run(site, day, case):
    options = ["--rate", 2000 if case == "dead card" else 10_000, "--loss", 0.02, "--mdl-lag-ms", 60]
    card, count = local_feed() if case == "dead card" else site.feed, len(ff.read(day, types="tick")["tick"])
    with (
        site.handler("--backup", site.backup, "--backup-ms", 0 if case == "late" else 20_000) as running,
        ff.subscribe(site.url, timeout=30) as source,
    ):
        fpgafeed("replay", day, "--to", card, "--to", site.backup, *options)
        live = Received().take(source, lambda got: len(got["tick"]) == count, timeout=5)
        end(running, source, live, signal.SIGTERM)
    flags, scanned = live["tick"]["flags"], site.scan()
    assert (flags & FILLED != 0).sum() > 20 and (flags & LATE).any() == (case == "late")
    assert (flags & FILLED).all() == (live["depth"]["flags"] & FILLED).all() == (case == "dead card")
    for name in TYPES:
        assert len(live[name]) and scanned[name].tobytes() == live[name].tobytes(), name
    assert repairs(scanned) == repairs(live) and (repairs(live) or case == "late")
    if case != "dead card":
        (path,) = site.folder.glob("*.pcapng")
        notes = subprocess.run(
            ["tshark", "-r", path, "-Y", 'frame.interface_name == "repairs"'], capture_output=True, check=True
        )
        assert (flags & FILLED != 0).sum() < len(notes.stdout.splitlines()) < len(flags) / 3


def run_of(site, sent, backed, last, how=signal.SIGKILL, wait_ms=30_000):
    """The card brings the orders that are numbered `sent`, and then a backup, if any, those `backed`.

    Returns what was published, up to the order `last`.
    """
    options = ["--backup", site.backup, "--backup-ms", wait_ms] if backed is not None else []
    with site.handler(*options) as running, ff.subscribe(site.url, timeout=30) as source:
        send(site.feed, map(order, sent))
        if backed:
            write_pcap(copy := site.folder.with_name("copy.pcap"), [order(number) for number in backed])
            fpgafeed("replay", copy, "--to", site.backup, "--speed", "max")
        got = Received().take(source, lambda got: last in got["book"]["seq"])
        wait_until(lambda: site.has_recorded(max(sent)) and site.has_recorded(last))
        return end(running, source, got, how)


def check_whole(site, runs, count):
    """Each order was published and applied once, and the recording says the same."""
    ticks, books = (np.concatenate([run[name] for run in runs]) for name in ("tick", "book"))
    assert ticks["seq"].tolist() == list(range(1, count + 1))
    assert books["bid_qty"][-1, 0] == 100 * count and not books["flags"].any()
    scanned = site.scan()
    assert scanned["tick"].tobytes() == ticks.tobytes() and scanned["book"].tobytes() == books.tobytes()
    return ticks["seq"][ticks["flags"] & FILLED != 0].tolist()


@pytest.mark.parametrize("saves", [False, True])
def test_repairs_outlive_a_kill_and_the_backup_fills_the_downtime(site, saves):
    first = run_of(site, [*range(1, 40), *range(41, 101)], range(1, 101), 100)
    assert not saves or site.save()
    second = run_of(site, range(151, 201), range(1, 201), 200)
    assert check_whole(site, [first, second], 200) == [40, *range(101, 151)]
    assert (second.total("recovered") == 0) == saves


def test_a_backup_that_joins_after_a_hole_does_not_vouch_for_it(site):
    """One symbol alone never shows that its channel is dense, so the backup's word counts."""
    got = run_of(site, [*range(1, 140), *range(141, 201)], range(181, 202), 201, wait_ms=5000)
    assert got.total("unrepaired") + got.total("gap", "exchange") == 1
    assert (got["book"]["flags"] != 0).tolist() == [False] * 139 + [True] * 61


def test_a_backup_may_come_and_go_between_runs(site):
    runs = [run_of(site, range(1, 101), None, 100)]
    assert site.save()
    runs.append(run_of(site, range(111, 121), range(1, 151), 150))
    assert site.save()
    runs.append(run_of(site, range(141, 161), None, 160))  # the card is behind what was filled
    assert check_whole(site, runs, 160) == [*range(101, 111), *range(121, 151)]


def test_ticks_that_wait_are_saved_and_are_published_once(site):
    first = run_of(site, [*range(1, 40), *range(41, 101)], (), 39)
    assert site.save()
    second = run_of(site, [101, 103], range(1, 102), 101, signal.SIGTERM)
    third = run_of(site, [104], (), 104)
    ticks = np.concatenate([run["tick"] for run in (first, second, third)])
    assert ticks["seq"].tolist() == [*range(1, 102), 103, 104]
    assert site.scan()["tick"].tobytes() == ticks.tobytes()


def test_version_2_is_read_and_its_repairs_are_no_datagrams():
    got = Received(ff.scan(SAMPLE, types=TYPES))
    assert got["tick"]["seq"].tolist() == list(range(1, 101)) and got.total("repaired") == 1
    assert got["tick"]["seq"][got["tick"]["flags"] != 0].tolist() == [40]
    assert len(list(ff.datagrams(SAMPLE))) == 99
    report = json.loads(fpgafeed("inspect", SAMPLE, "--json", status=1).stdout)  # it tells of the card's gap
    assert (report["packets"], report["skipped"]) == (99, {})
