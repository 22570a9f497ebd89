"""Each kind of fault that SeqNo or a channel's numbers hide, in a small simulated day."""

import numpy as np
import pytest

import fpgafeed as ff
from support.completeness import DERIVED
from support.completeness.days import SNAPSHOT, TRADE, simulated
from support.completeness.losses import cost, flagged, from_one, read
from support.wire import OPEN_NS, Rig, marked, order

SECOND, MINUTE = 10**9, 60 * 10**9


@pytest.fixture(scope="module")
def day():
    return simulated(12, 1, 2)


@pytest.fixture(scope="module")
def clean(day):
    return read(day, day.messages, ["tick", *DERIVED])


def wrong_types(got, clean):
    return [name for name in DERIVED if cost(got[name], clean[name])[0]]


@pytest.mark.parametrize("exchange_seq", ["auto", "sparse"])
@pytest.mark.parametrize("minutes", [-10, 70.5], ids=["in_the_auction", "at_midday"])
def test_a_start_with_the_card_is_no_evidence(day, clean, minutes, exchange_seq):
    late = from_one(day.messages[day.messages["ts"] >= OPEN_NS + minutes * MINUTE])
    got = read(day, late, exchange_seq=exchange_seq)
    assert not wrong_types(got, clean) and flagged(got["book"]).any()


def test_a_filtered_feed_with_orders_and_trades_apart_gives_whole_books(day, clean):
    messages = day.messages[day.messages["symbol"] == 2]
    messages["group"] = messages["sort"] == TRADE
    messages["ts"] += 1_000_000 * messages["group"].astype(int)
    got = read(day, from_one(messages), exchange_seq="sparse")
    for name in "book", "money_flow":
        assert cost(got[name], clean[name]) == (0, 0, (clean[name]["symbol"] == b"000002.SZ").sum())


def test_the_loss_of_a_channels_last_trade_is_flagged(day, clean):
    last = np.flatnonzero((day.messages["sort"] == TRADE) & (day.messages["symbol"] > 0))[-1]
    got = read(day, np.delete(day.messages, last))
    assert not wrong_types(got, clean) and flagged(got["bar"]).any()


def test_a_bar_that_ends_in_an_outage_is_flagged(day, clean):
    end_ns = OPEN_NS + 31 * MINUTE
    got = read(day, day.messages[abs(day.messages["ts"] - end_ns) > 20 * SECOND])
    cut = got["bar"][got["bar"]["ts_event"] == end_ns]
    assert not wrong_types(got, clean) and len(cut) and flagged(cut).all()


def test_a_bar_that_end_cuts_short_is_flagged(day, clean):
    bars = read(day, day.messages, ["bar"], end="10:00:30")["bar"]
    is_cut = bars["ts_event"] == OPEN_NS + 31 * MINUTE
    assert is_cut.any() and (flagged(bars) == is_cut).all()


def test_a_card_that_restarts_and_resends_repeats_no_tick(day, clean):
    at = len(day.messages) // 2
    again = day.messages[at - 1000 :].copy()
    again["ts"][:1000] = day.messages["ts"][at]
    got = read(day, np.concatenate([day.messages[:at], from_one(again)]), ["tick", *DERIVED])
    assert len(got["tick"]) == len(clean["tick"]) and b"resent" in got["event"]["kind"]
    # A channel of one symbol never shows that it is dense, so a restart rightly puts it in doubt.
    on_dense_channels = np.isin(got["book"]["symbol"], [b"000001.SZ", b"000002.SZ", b"600001.SH"])
    assert not wrong_types(got, clean) and not flagged(got["book"][on_dense_channels]).any()


def test_a_filtered_feed_is_trusted_on_its_second_day(day):
    both = day.followed_by(simulated(12, 11, 3))
    parts = [part[part["symbol"] == 2] for part in np.split(both.messages, [len(day.messages)])]
    for part in parts:
        part["group"] = part["sort"] == SNAPSHOT
    books = read(both, np.concatenate([from_one(part) for part in parts]), ["book"], exchange_seq="sparse")
    assert np.ptp(books["book"]["ts_event"]) > 24 * 60 * MINUTE and not flagged(books["book"]).any()


@pytest.mark.parametrize("seed", range(3))
def test_no_book_of_a_lossless_filter_ends_the_day_flagged(seed):
    day = simulated(240, 1, 2)
    kept = np.random.default_rng(seed).choice(np.unique(day.messages["symbol"]), 36, replace=False)
    books = read(day, from_one(day.messages[np.isin(day.messages["symbol"], kept)]), ["book"])["book"][::-1]
    last = books[np.unique(books["symbol"], return_index=True)[1]]
    assert len(last) > 30 and not flagged(last).any()


def test_a_loss_on_one_feed_is_not_held_against_another():
    rig = Rig(("A", "B"), types=["book"])
    rig.send(*(order(seq, symbol=b"00000%d" % (seq % 4 + 1)) for seq in range(1, 81)))
    rig.send(marked(1), marked(2), marked(4), line=1).wait(100)
    rig.send(order(81, 82), order(82, 81), order(83)).finish()
    assert rig.lost("feed") == [3] and rig.lost("exchange") == []
    assert len(rig["book"]) == 83 and not flagged(rig["book"]).any()


def test_books_begin_again_with_their_channel():
    rig, books = Rig(types=["tick", "book"]), ff.Books()
    for before, price in (0, 100_000), (80, 90_000):
        symbols = (b"00000%d" % ((number + before // 80) % 4 + 1) for number in range(80))
        rig.send(*(order(before + n, n, symbol=symbol, price=price) for n, symbol in enumerate(symbols, 1)))
        for name in "event", "tick":
            books.update(rig[name])
            rig.parts[name].clear()
    assert books.book("000001.SZ").bids.tolist() == [(9_000_000, 2000, 20)]
    assert rig["book"][-1]["bid_qty"][:2].tolist() == [2000, 0]


def test_the_rows_of_an_interval_come_before_those_of_the_next_on_each_exchange():
    day = simulated(40, 3, 2)
    books = read(day, day.messages, ["book"], book_interval_ms=100)["book"]
    for suffix in b".SH", b".SZ":
        rows = books[np.char.endswith(books["symbol"], suffix)]
        assert len(rows) > 1000 and (np.diff(rows["ts_event"]) >= 0).all()
