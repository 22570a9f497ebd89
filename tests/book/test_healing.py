"""A snapshot's proof lifts the flags of the symbols that a loss did not touch, and of no other."""

import numpy as np
import pytest

import fpgafeed as ff
from _fpgafeed.analysis import count_doubts
from support.completeness.days import SNAPSHOT, TRADE, simulated
from support.completeness.losses import cost, cost_of_five_ticks, flagged, read
from support.process import fpgafeed
from support.ticks import add, derive, fill, ticks
from support.wire import OPEN_NS, Received, Rig, order

SECOND = 10**9
TYPES = ["book", "money_flow"]


@pytest.fixture(scope="module")
def lossy(tmp_path_factory):
    """A capture that lacks one trade of 000002.SZ, its export, and what it and the whole day give."""
    day, export = simulated(24, 2, 2), tmp_path_factory.mktemp("healing") / "export"
    trades = np.flatnonzero((day.messages["sort"] == TRADE) & (day.messages["symbol"] == 2))
    with day.capture(np.delete(day.messages, trades[len(trades) // 2])) as path:
        fpgafeed("convert", path, export, "--types", "tick,depth")
        yield path, export, ff.read(path, types=TYPES), read(day, day.messages, TYPES)


def named(events, kind):
    return set(events["counter"][events["kind"] == kind].tolist())


def distrusted(rows):
    """The symbols whose last row is flagged."""
    last = rows[::-1][np.unique(rows["symbol"][::-1], return_index=True)[1]]
    return set(last["symbol"][flagged(last)].tolist())


def test_only_the_symbol_that_lost_a_trade_stays_flagged(lossy):
    _, _, got, clean = lossy
    doubted = named(got["event"], b"untrusted")
    assert len(doubted) > 1 and named(got["event"], b"trusted") == doubted - {b"000002.SZ"}
    for name in TYPES:
        assert cost(got[name], clean[name])[0] == 0
    assert distrusted(got["book"]) | distrusted(got["money_flow"]) == {b"000002.SZ"}


@pytest.mark.parametrize("ordered", [False, True])
@pytest.mark.parametrize("is_chosen", [False, True])
@pytest.mark.parametrize("is_export", [False, True])
def test_books_and_exports_give_the_pipelines_answer(lossy, is_export, is_chosen, ordered):
    path, export, got, clean = lossy
    healed = named(got["event"], b"trusted")
    healed = {min(healed)} if is_chosen else healed
    options = {"symbols": ["000002.SZ", min(healed).decode()] if is_chosen else None, "ordered": ordered}
    source, books = export if is_export else path, ff.Books()
    events = np.concatenate([books.update(b) for b in ff.scan(source, types=["tick", "depth"], **options)])
    assert [symbol for symbol in books.symbols if not books.book(symbol).trusted] == ["000002.SZ"]
    rows = Received(ff.scan(source, types=TYPES, **options))
    assert named(events, b"trusted") == named(rows["event"], b"trusted") == healed
    for name in TYPES:
        same = got[name][np.isin(got[name]["symbol"], rows[name]["symbol"])]
        assert distrusted(rows[name]) == distrusted(same) and cost(rows[name], clean[name])[0] == 0


def after_a_loss(*rows):
    """Eleven bids, a hole, and the rows; a tick every 10 s."""
    bids = [add(1 + level, "B", 10 - level / 100, 100) for level in range(11)]
    records = ticks(*bids, *rows, step_ns=10 * SECOND)
    records["seq"][11:] += 1
    records["flags"][11] = ff.Flag.AFTER_GAP
    return records


def snapshot_of(records, at_s):
    """Of the book as those ticks leave it."""
    records = records.copy()
    records["flags"] = 0
    depth = derive(records)["book"][-1:].copy()
    depth["ts_event"] = depth["ts_recv"] = OPEN_NS + at_s * SECOND
    return depth


@pytest.mark.parametrize(
    ("at_s", "change", "proves"),
    [
        (115, None, True),
        (109, None, False),
        *((115, name, False) for name in ("total_bid_qty", "avg_bid_px", "volume", "num_trades")),
    ],
)
def test_a_proof_is_from_after_the_loss_and_agrees_on_the_totals(at_s, change, proves):
    records = after_a_loss(add(13, "B", 10, 100), add(14, "B", 10, 100))
    depth = snapshot_of(records[: at_s // 10 + 1], at_s)
    if change:
        depth[change] += 50_000
    got = derive(records, depth)
    assert flagged(got["book"]).tolist() == [False] * 11 + [True, not proves]
    assert got.total("trusted") == proves


@pytest.mark.parametrize("taker_came", [True, False])
def test_agreeing_totals_prove_money_flow_unless_a_takers_order_was_lost(taker_came):
    trade = fill(1, 13, 10, 100) | {"side": "S"}
    whole = after_a_loss(add(13, "S", 10, 100), trade, *(add(15 + n, "B", 9, 100) for n in range(7)))
    records = whole if taker_came else np.delete(whole, 11)
    records["flags"][11] = ff.Flag.AFTER_GAP
    got = derive(records, snapshot_of(whole[:13], 125), ["money_flow", "price_volume"])
    assert flagged(got["price_volume"]).tolist() == [False]
    assert flagged(got["money_flow"]).tolist() == [not taker_came]


def test_five_lost_ticks_flag_every_wrong_row_and_few_right_ones():
    costs = cost_of_five_ticks(seed=0, ticks=100_000)
    assert costs["book"][1] > 0
    assert all(wrong == 0 and needless < 0.05 * right for wrong, needless, right in costs.values()), costs


def test_the_alarms_pass_over_a_channel_without_a_chosen_symbol():
    rig = Rig(types=["book"], symbols=["000002.SZ"], exchange_seq="dense")
    rig.send(order(1, 1), order(2, 3)).wait(100)
    assert rig.lost("exchange") == [2] and count_doubts(rig.pipeline)["lacking"] == 0


def test_the_alarms_see_a_channel_lack_ticks_only_until_the_rule_clears_it():
    day, rig, lacking = simulated(24, 2, 2), Rig(types=["book"]), []
    messages = day.messages[:8000]
    snapshot = np.flatnonzero((messages["sort"] == SNAPSHOT) & (messages["symbol"] > 0))[-100]
    with day.capture(np.delete(messages, snapshot)) as path:
        for datagram in ff.datagrams(path):
            rig.pipeline.push_datagram(0, datagram.payload, datagram.ts_ns)
            lacking.append(count_doubts(rig.pipeline)["lacking"])
    assert max(lacking[snapshot:]) > 0 == lacking[snapshot - 1] == lacking[-1]
