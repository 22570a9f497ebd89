"""The account of losses, from events that are made by hand."""

import tracemalloc

import numpy as np
import pytest

from fpgafeed.catalog.types import DTYPES
from fpgafeed.handler.losses.account import FIRST_KEPT, LATEST_KEPT, Account
from fpgafeed.handler.losses.report import MOST_NAMED, report
from fpgafeed.handler.losses.standing import Doubt, Standing
from fpgafeed.tools.losses.page import loss_lines
from support.wire import OPEN_NS

SECOND, CHANNEL = 10**9, "szse.2011"


class Day:
    def __init__(self):
        self.account, self.now_ns = Account(), OPEN_NS

    def tell(self, what, first=0, last=0, counter=CHANNEL, detail="", after_s=0):
        layer, kind = what.split()
        self.now_ns += round(after_s * SECOND)
        row = (self.now_ns, 0, first, last, last - first + 1, kind, layer, "card", counter, detail)
        self.account.add_events(np.array([row], DTYPES["event"]))

    def report(self, *untrusted, books=True, doubts=(), feeds=()):
        doubts = [*doubts, *[Doubt(CHANNEL, "card", list(untrusted))] * bool(untrusted)]
        return report(self.account, Standing(doubts, books, self.now_ns), feeds)

    def states(self, *untrusted, **options):
        return [loss["state"] for loss in self.report(*untrusted, **options)["losses"]]


@pytest.fixture
def day():
    return Day()


def test_a_feed_gap_is_as_grave_as_the_channel_gaps_that_it_caused(day):
    day.tell("feed gap", 7, 7, "szse")  # a snapshot
    day.tell("feed gap", 50, 52, "sse", after_s=5)
    day.tell("socket gap", 1, 3, "")
    day.tell("feed gap", 90, 92, "szse")
    day.tell("exchange gap", 20, 22, after_s=0.05)
    assert day.states("000001.SZ") == ["harmless", "harmless", "open", "open", "open"]
    cause = day.report("000001.SZ")["losses"][3]
    assert (cause["channels"], cause["symbols"]) == ([CHANNEL], ["000001.SZ"])
    assert set(day.states()) == {"harmless"} and not day.report()["open"]


def test_a_feed_gap_is_open_until_a_quiet_channel_has_shown_what_it_lost(day):
    day.tell("feed gap", 7, 7, "szse")
    assert day.states(doubts=[Doubt(CHANNEL, is_in_question=True, last_tick_ns=OPEN_NS - 1)]) == ["open"]
    assert day.states(doubts=[Doubt(CHANNEL, is_in_question=True, last_tick_ns=OPEN_NS + 1)]) == ["harmless"]
    assert day.states(feeds=[{"feed": "card", "late": 1, "lost": 0}]) == ["repaired"]
    day.tell("exchange gap", 3, 3, after_s=20)
    assert day.states("000001.SZ") == ["open", "open"]


def test_a_range_is_repaired_only_once_all_of_it_is(day):
    day.tell("feed gap", 1, 9, "szse")
    day.tell("exchange gap", 10, 14)
    day.tell("exchange gap", 20, 21)
    day.tell("exchange repaired", 11, 12)
    day.tell("exchange repaired", 20, 21)
    assert day.states("000001.SZ") == ["open", "open", "repaired"]
    assert "2 repaired; " in "".join(loss_lines(day.report("000001.SZ")))
    day.tell("exchange repaired", 10, 10)
    day.tell("exchange repaired", 13, 14)
    day.tell("exchange repaired", 30, 31)  # within the wait, so that there was no gap
    assert day.states(books=False) == ["repaired"] * 4
    assert [loss["repaired"] for loss in day.report()["losses"]] == [0, 5, 2, 2]


def test_a_book_that_was_proved_after_a_loss_is_not_affected_by_it(day):
    day.tell("exchange gap", 10, 10)
    day.tell("book trusted", counter="000002.SZ")
    day.tell("exchange gap", 20, 20)
    first, second = day.report("000001.SZ", "000002.SZ")["losses"]
    assert (first["symbols"], second["symbols"]) == (["000001.SZ"], ["000001.SZ", "000002.SZ"])
    assert day.states("000002.SZ") == ["harmless", "open"]


def test_without_books_a_gap_is_open_unless_it_is_withdrawn(day):
    for channel in ("sse.order.1", "szse.1", "szse.2", "szse.2", "szse.3"):
        day.tell("exchange gap", 5, 6, channel)
    day.tell("exchange cleared", counter="sse.tick.1", detail="sparse")
    day.tell("exchange reset", counter="szse.2", detail="the last gap came from one corrupt number")
    day.tell("exchange reset", counter="szse.3", detail="the channel's numbers began again")
    assert day.states(books=False) == ["harmless", "open", "open", "harmless", "past"]
    assert day.report(books=False)["losses"][1]["symbols"] is None


def test_what_the_recorder_and_consumers_lost_touches_no_book(day):
    day.tell("recorder unrecorded", 4, 9, "")
    for lost in (5, 5, 8):
        day.account.add_consumers(day.now_ns, [{"id": "slow", "lost": lost}], lost)
    losses = day.report("000001.SZ")["losses"]
    assert [(one["count"], one["state"], one["symbols"]) for one in losses] == [
        (count, "open", []) for count in (6, 5, 3)
    ]
    day.account.add_consumers(day.now_ns, [], 10)
    assert day.states() == ["open", "past", "past", "past"] and day.report()["totals"][0]["count"] == 10


def test_a_new_day_begins_afresh(day):
    day.tell("exchange gap", 5, 6)
    day.account.add_totals([{"layer": "exchange", "kind": "gap", "events": 3, "count": 9}])
    day.tell("exchange gap", 1, 4, after_s=86_400)
    today = day.report()
    assert [loss["last"] for loss in today["losses"]] == [4] and today["earlier_days"]
    assert [(one["events"], one["count"], one["unlisted"]) for one in today["totals"]] == [(1, 4, 0)]


def test_a_flood_takes_bounded_memory_and_leaves_exact_totals(day):
    events = np.zeros(5000, DTYPES["event"])
    events[:] = (OPEN_NS, 0, 1, 2, 2, "gap", "exchange", "card", CHANNEL, "")
    events["layer"][::2] = "feed"
    tracemalloc.start()
    for _ in range(4):
        day.account.add_events(events)
    held = tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    day.account.add_totals([{"layer": "exchange", "kind": "gap", "events": 10**6, "count": 3 * 10**6}])
    symbols = [f"{number:06}.SZ" for number in range(5000)]
    result, kept = day.report(*symbols), FIRST_KEPT + LATEST_KEPT
    assert held < 1 << 20 and result["affected"] == {CHANNEL: symbols}
    totals = [(one["events"], one["count"], one["unlisted"]) for one in result["totals"]]
    assert totals == [(10**6, 3 * 10**6, 10**6 - kept), (10_000, 20_000, 10_000 - kept)]
    assert {loss["affected"] for loss in result["losses"]} == {5000}
    assert sum(len(loss["symbols"] or ()) for loss in result["losses"]) == MOST_NAMED


def test_the_books_are_the_truth_where_events_went_unheard(day):
    day.tell("feed gap", 7, 7, "szse")
    day.account.add_totals([{"layer": "exchange", "kind": "gap", "events": 1, "count": 1}])
    result = day.report("000001.SZ")
    assert result["open"] and day.states("000001.SZ") == ["open"]
    assert "exchange gap: 1 of 1 are not listed" in "".join(loss_lines(result))
    assert not day.report()["open"]
