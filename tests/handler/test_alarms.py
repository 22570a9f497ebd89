"""The alarms' state machine, with the clock moved by hand."""

import random
from datetime import datetime

import numpy as np
import pytest

import fpgafeed as ff
from fpgafeed.catalog.types import DTYPES
from fpgafeed.handler.losses.standing import Standing
from fpgafeed.handler.monitoring.alarms import Alarms
from fpgafeed.handler.monitoring.hours import TradingHours
from fpgafeed.handler.monitoring.kinds import KINDS

MONDAY = "2026-09-28"


class Scene:
    """A handler's counters, and the notices that they have drawn."""

    def __init__(self, start=f"{MONDAY} 20:00", holidays=()):
        self.alarms = Alarms(TradingHours.without(holidays), 5)
        self.start_s, self.now_s = datetime.fromisoformat(f"{start}+08:00").timestamp(), 0
        self.lines = [{"line": f"127.0.0.1:{port}", "datagrams": 0, "missed": 0} for port in (1, 2)]
        self.feed = {"name": "szse", "feed": "both", "messages": 0, "lost": 0, "lines": self.lines}
        self.stats = {"state": "live", "heartbeats": 0, "books": None, "feeds": [self.feed], "events": []}
        self.stats |= {"consumers": [], "consumer_lost": 0, "doubts": {"in_question": 0, "lacking": 1}}
        self.stats["standing"] = Standing([], False, 0)
        self.journal, self.notices = [], []

    def event(self, layer, kind, count=1, counter="", journaled=True):
        same = [total for total in self.stats["events"] if (total["layer"], total["kind"]) == (layer, kind)]
        if not same:
            self.stats["events"] += (same := [{"layer": layer, "kind": kind, "count": 0}])
        same[0]["count"] += count
        self.journal += [(0, 0, 0, 0, count, kind, layer, "both", counter, "")] * journaled

    def run(self, seconds, a=0, b=0, turning=True):
        """Look twice a second, while each line brings so many messages. Returns the new notices."""
        before = len(self.notices)
        for _ in range(round(seconds * 2)):
            self.now_s += 0.5
            self.stats["heartbeats"] += turning
            self.feed["messages"] += max(a, b)
            for line, count in zip(self.lines, (a, b), strict=True):
                line["datagrams"] += count
                line["missed"] += max(a, b) - count
            events, self.journal = np.array(self.journal, DTYPES["event"]), []
            self.notices += self.alarms.look(self.now_s, self.start_s + self.now_s, self.stats, events)
        return [(notice["alarm"], notice["state"]) for notice in self.notices[before:]]


@pytest.mark.parametrize(("name", "event"), [(name, one) for name in KINDS for one in KINDS[name].events])
def test_the_first_goes_at_once_and_recovery_is_announced(name, event):
    scene = Scene()
    scene.event(*event.split(), count=3, counter="topic 7")
    assert scene.run(0.5) == [(name, "raised")]
    assert (scene.notices[0]["where"], scene.notices[0]["count"]) == (["szse topic 7"], 3)
    assert scene.run(31) == [(name, "cleared")] and not scene.alarms.active(scene.stats)


@pytest.mark.parametrize("seed", range(3))
def test_a_storm_is_a_few_notices_with_exact_counts_though_the_journal_overflows(seed):
    scene, rng, lost = Scene(), random.Random(seed), 0
    for _ in range(600):
        lost += (count := rng.randrange(1, 1000))
        scene.event("feed", "gap", count, journaled=rng.random() < 0.1)
        scene.run(0.5)
    scene.event("feed", "gap", 5)
    notices = scene.notices + scene.alarms.finish(scene.now_s, scene.stats)
    assert [notice["state"] for notice in notices] == ["raised"] + ["ongoing"] * 5
    assert sum(notice["count"] for notice in notices) == notices[-1]["total"] == lost + 5


def test_many_untrusted_books_are_one_alarm_that_stands_until_they_are_trusted():
    scene = Scene()
    for number in range(5000):
        scene.event("book", "untrusted", counter=f"{number:06}.SZ", journaled=number < 4096)
    scene.stats["books"] = {"kept": 6000, "untrusted": 5000}
    assert scene.run(100) == [("untrusted_books", "raised")]
    assert "5,000 of 6,000" in scene.notices[0]["text"] and len(scene.notices[0]["where"]) == 8
    scene.stats["books"]["untrusted"] = 0
    assert scene.run(1) == [("untrusted_books", "cleared")]


@pytest.mark.parametrize(
    ("has", "layers", "doubts", "cleared"),
    [
        ("books", "feed exchange", (0, 0), {"feed_gap", "exchange_gap"}),
        ("books", "feed exchange", (0, 1), set()),
        ("backup", "feed", (0, 0), {"feed_gap"}),
        ("backup", "feed", (0, 1), {"feed_gap"}),  # it joined late
        ("backup", "feed", (1, 1), set()),
        ("backup", "feed exchange", (0, 1), set()),
        ("neither", "feed", (0, 0), set()),
        ("neither", "exchange", (0, 0), {"exchange_gap"}),  # the channel proved sparse
    ],
)
def test_a_gap_that_is_made_good_is_told_and_soon_cleared(has, layers, doubts, cleared):
    scene = Scene()
    scene.stats["books"] = {"kept": 5, "untrusted": 0} if has == "books" else None
    scene.feed |= {"failed_over": False} if has == "backup" else {}
    scene.stats["doubts"] = dict(zip(("in_question", "lacking"), doubts, strict=True))
    for layer in layers.split():
        scene.event(layer, "gap")
    assert scene.run(0.5) == [(f"{layer}_gap", "raised") for layer in layers.split()]
    assert set(scene.run(1)) == {(name, "cleared") for name in cleared}
    assert scene.run(25) == []


@pytest.mark.parametrize(
    ("start", "alarms"),
    [
        (f"{MONDAY} 09:14", False),
        (f"{MONDAY} 09:16", True),
        (f"{MONDAY} 09:26", False),
        (f"{MONDAY} 11:29:57", False),
        (f"{MONDAY} 14:59", True),
        (f"{MONDAY} 15:00", False),
        ("2026-09-26 10:00", False),
        ("2026-09-27 10:00", False),
        ("2026-10-07 10:00", False),
        ("2026-10-08 10:00", True),
    ],
)
def test_silence_counts_only_in_trading_hours(start, alarms):
    assert Scene(start, ["2026-01-01,2026-10-01..2026-10-07"]).run(20) == [("silence", "raised")] * alarms


def test_a_silence_that_began_at_lunch_is_an_alarm_after_one_and_only_data_ends_it():
    scene = Scene(f"{MONDAY} 12:59")
    assert scene.run(1, 9, 9) + scene.run(63) == []
    assert scene.run(2) == [("silence", "raised")]
    scene.start_s += 3 * 3600
    assert scene.run(10) == []
    assert scene.run(2, 9, 9) == [("silence", "cleared")]


@pytest.mark.parametrize(("b", "words"), [(0, "is silent while"), (70, "is missing 30% of")])
def test_a_line_is_judged_against_its_twin(b, words):
    scene = Scene()
    assert scene.run(10, 100, 98) + scene.run(60) == []
    assert scene.run(8, 100, b) == [("line_down", "raised")]
    assert scene.notices[0]["where"] == ["szse B"] and words in scene.notices[0]["text"]
    assert scene.run(60) == []
    assert scene.run(12, 100, 100) == [("line_down", "cleared")]


def test_a_line_that_is_only_a_moment_behind_is_well():
    scene = Scene()
    scene.run(3, 100, 100)
    scene.run(0.5, 500, 0)
    scene.lines[1].update(datagrams=scene.lines[0]["datagrams"], missed=0)
    assert scene.run(60) + scene.run(10, 100, 100) == []


def test_the_recorder_consumers_recovery_and_a_stuck_loop():
    scene = Scene()
    scene.stats["state"] = "recovering"
    assert scene.run(9, turning=False) == [("recovering", "raised")]
    scene.stats["state"] = "live"
    assert scene.run(1) == [("recovering", "cleared")]
    assert scene.run(3, turning=False) + scene.run(2) == [("stuck", "raised"), ("stuck", "cleared")]
    scene.event("recorder", "stalled")
    assert scene.run(60) == [("recorder", "raised")]
    scene.event("recorder", "resumed")
    assert scene.run(6) == [("recorder", "cleared")]
    slow, idle = ({"id": name, "lost": 0, "behind": 0, "quiet_s": 11} for name in ("slow", "idle"))
    scene.stats["consumers"], slow["behind"] = [slow, idle], 50
    assert scene.run(60) == [("slow_consumer", "raised")] and "1, such as slow" in scene.notices[-1]["text"]
    slow["quiet_s"] = 0
    assert scene.run(31) == [("slow_consumer", "cleared")]
    scene.stats["consumer_lost"] = slow["lost"] = 9
    assert scene.run(0.5) == [("slow_consumer", "raised")] and scene.notices[-1]["where"] == ["slow"]


@pytest.mark.parametrize("text", ["tomorrow", "2026-02-30", "2026-10-07..2026-10-01", "2026-10-01.."])
def test_bad_holidays_are_refused(text):
    with pytest.raises(ff.FeedError, match="holidays has"):
        TradingHours.without([text])
