"""A handler saves checkpoints beside its recording, and restarts from the last good one."""

import gzip
import itertools
import shutil
import warnings
from datetime import UTC, datetime, timedelta

import pytest

import fpgafeed as ff
from fpgafeed.formats.capture.checkpoints import MOST_KEPT, thin_out
from fpgafeed.handler.checkpointing import save_checkpoint
from fpgafeed.handler.process import Handler
from fpgafeed.handler.recording import Recording
from fpgafeed.live.reception import Reception
from fpgafeed.network.feeds import parse_feeds
from fpgafeed.pipeline.assembly import Selection
from fpgafeed.pipeline.settings import Settings
from fpgafeed.transports.links import Publishing
from support.live import handler, local_feed, send
from support.process import wait_until
from support.shared import ROOT
from support.wire import Received, order

BOOKS = Selection(("book",))


class Day:
    """One bid that grows by 100 with each datagram, through handlers that come and go."""

    def __init__(self, folder, url):
        self.feed, self.folder, self.url, self.sent = local_feed(), folder, url, 0

    def run(self, count, selection=BOOKS):
        """Returns how many datagrams the handler read back, and the bid that it ended with."""
        recording = Recording(self.folder, rotate_mib=0.01)
        running = Handler(
            parse_feeds(self.feed), Publishing((self.url,)), selection, Settings(), Reception(), recording
        )
        try:
            wait_until(lambda: running.stats()["state"] == "live")
            with ff.subscribe(self.url, types=["book"]) as source:
                send(self.feed, map(order, range(self.sent + 1, self.sent + count + 1)))
                self.sent += count
                rows = Received().take(source, lambda got: len(got["book"]) == count)["book"]
            events = running.take_events()
        finally:
            running.close()
        assert not rows["flags"].any() and rows["bid_qty"][-1, 0] == 100 * self.sent
        return events["count"][events["kind"] == b"recovered"].sum()

    def save(self, selection=BOOKS):
        assert save_checkpoint(self.folder, parse_feeds(self.feed), selection, Settings())
        return self.checkpoints()[-1]

    def checkpoints(self):
        return sorted(self.folder.glob("checkpoints/*.checkpoint"))


@pytest.fixture
def day(tmp_path, ipc_url):
    day = Day(tmp_path / "today", ipc_url)
    day.run(100)
    day.save()
    assert day.run(30) == 0
    day.save()
    assert day.run(20) == 0
    return day


@pytest.mark.filterwarnings("error::fpgafeed.FeedWarning", "ignore:receive buffer")
def test_only_what_came_after_the_checkpoint_is_read(day):
    assert day.run(1) == 20
    assert len(ff.read(day.folder, types=["book"])["book"]) == 151


def test_a_compressed_recording_is_resumed_too(day):
    for path in day.folder.glob("*.pcapng"):
        path.with_suffix(".pcapng.gz").write_bytes(gzip.compress(path.read_bytes()))
        path.unlink()
    assert day.run(1) == 20


def cut(path, _):
    path.write_bytes(path.read_bytes()[:-100])


def corrupt(path, _):
    data = bytearray(path.read_bytes())
    data[data.index(b"bookkeeper/orders/0") + 30] ^= 1
    path.write_bytes(data)


def of_books(path, _):
    shutil.copy(ROOT / "tests/samples/books-v1.checkpoint", path)


def of_another_recording(path, day):
    other = Day(day.folder.with_name("other"), day.url)
    other.feed = day.feed
    other.run(7)
    shutil.copy(other.save(), path)


@pytest.mark.parametrize(
    ("harm", "cause"),
    [
        (cut, "cut short"),
        (corrupt, "CRC"),
        (of_books, "no recording"),
        (of_another_recording, "another recording"),
    ],
)
def test_a_bad_checkpoint_is_passed_over_for_the_one_before(day, harm, cause):
    harm(day.checkpoints()[-1], day)
    with pytest.warns(ff.FeedWarning, match=f"passed over.*{cause}"):
        assert day.run(1) == 50


def test_one_without_the_types_that_are_now_wanted_is_passed_over(day):
    with pytest.warns(ff.FeedWarning, match="made with other types"):
        assert day.run(1, Selection(("book", "bar"))) == 150
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        day.save(Selection(("book", "bar")))
    assert day.run(1) == 0


def test_the_latest_rows_survive_with_nothing_after_the_checkpoint(day):
    day.save()
    with handler(day.feed, day.url, "--record", day.folder, "--types", "book"):
        with ff.subscribe(day.url, types=["book"], latest=True, timeout=30) as source:
            (row,) = Received().take(source, lambda got: len(got["book"]))["book"]
        assert (row["bid_qty"][0], row["flags"]) == (15_000, ff.Flag.UNTRUSTED)


def test_a_running_handler_saves_them_and_says_when_it_cannot(tmp_path, ipc_url):
    day = Day(tmp_path, ipc_url)
    flags = "--record", day.folder, "--types", "book", "--checkpoint-s", 0.1
    (tmp_path / "checkpoints").touch()
    with handler(day.feed, day.url, *flags) as running:
        ff.subscribe(day.url, timeout=30).close()
        send(day.feed, map(order, range(1, 41)))
        assert any("no checkpoint was saved" in line for line in running.process.stderr)
        (tmp_path / "checkpoints").unlink()
        wait_until(day.checkpoints)
    day.sent = 40
    assert day.run(1) == 0


def test_a_bounded_number_is_kept_over_the_whole_day(tmp_path):
    (folder := tmp_path / "checkpoints").mkdir()
    times = [
        datetime(2024, 1, day, 1, 15, tzinfo=UTC) + timedelta(minutes=m) for day in (2, 3) for m in range(345)
    ]
    for time in times:
        (folder / f"{time:%Y%m%dT%H%M%S.%fZ}-run.checkpoint").touch()
        thin_out(tmp_path)
    kept = sorted(datetime.strptime(path.name[:13] + "Z", "%Y%m%dT%H%M%z") for path in folder.iterdir())
    assert len(kept) == MOST_KEPT and kept[-2:] == times[-2:] and kept[0].day == 3
    assert max(later - earlier for earlier, later in itertools.pairwise(kept)) < timedelta(hours=1)
