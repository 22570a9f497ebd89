"""The simulated market, judged by a plain book that is itself judged by the real days."""

import datetime
import hashlib
import json
from collections import Counter, defaultdict
from itertools import pairwise

import pytest

from fpgafeed.formats.capture.writer import write_capture
from fpgafeed.tools.simulate import simulate
from support.process import fpgafeed
from support.reference_book import (
    BUY,
    DEPTH,
    SELL,
    ReferenceMarket,
    snapshot_auction,
    snapshot_levels,
    symbol_of,
)
from support.reference_gmd import read_messages
from support.shared import shared_path

SYMBOLS, TICKS = 16, 40_000
MIDNIGHT_NS = int(datetime.datetime.fromisoformat("2024-01-02T00:00+08:00").timestamp()) * 10**9
SNAPSHOTS = ("sse.stock", "szse.stock")
# Each type's time field, and what brings it to HHMMSSsss.
CLOCKS = {
    "sse.stock": ("update_time", 1000),
    "sse.index": ("update_time", 1000),
    "sse.order": ("update_time", 10),
    "sse.trade": ("update_time", 10),
    "sse.new_bond_tick": ("tick_time", 1),
    "szse.stock": ("orig_time", 1),
    "szse.index": ("orig_time", 1),
    "szse.order": ("transact_time", 1),
    "szse.trade": ("transact_time", 1),
}


def clock(message):
    name, factor = CLOCKS[message.kind]
    return message.fields[name] * factor % 10**9


def milliseconds(message):
    digits = clock(message)
    return digits // 10**7 * 3_600_000 + digits // 10**5 % 100 * 60_000 + digits % 10**5


def phase(message):
    return message.fields["trading_phase_code"][:1].decode()


def in_auction(snapshot):
    return phase(snapshot) in ("CU" if snapshot.kind == "sse.stock" else "OC")


def is_tick(message):
    return not message.kind.endswith(("stock", "index")) and message.fields.get("type") != b"S"


def simulated(folder, **options):
    write_capture(simulate(**options), folder / "day.pcap", force=True)
    return list(read_messages(folder / "day.pcap"))


@pytest.fixture(scope="module")
def day(tmp_path_factory):
    return simulated(tmp_path_factory.mktemp("simulate"), symbols=SYMBOLS, ticks=TICKS, seed=1)


def check_snapshots(messages):
    """Hold each snapshot to a book rebuilt from the ticks before it. Returns how many of each form."""
    market, checked = ReferenceMarket(), Counter()
    for message in messages:
        kind, fields = message.kind, message.fields
        market.apply(kind, fields)
        if kind not in SNAPSHOTS:
            continue
        book = market.books[symbol_of(kind, fields)]
        if kind == "sse.stock":
            fen, share = 10, 1000
            totals = fields["trade_number"], fields["trade_volume"] / share, fields["turnover"] / 1000
            resting = fields["total_bid_qty"], fields["total_offer_qty"]
        else:
            fen, share = 10_000, 100
            totals = (
                fields["num_trades"],
                fields["total_volume_trade"] / share,
                fields["total_value_trade"] / 100,
            )
            resting = fields["bid_total_qty"], fields["ask_total_qty"]
        assert totals == (book.trades, book.volume, book.turnover)
        for name in ("open", "high", "low", "last"):
            assert fields[name] == getattr(book, name) * fen
        if not in_auction(message):
            for side in (BUY, SELL):
                assert snapshot_levels(kind, fields, side) == book.levels(side, DEPTH)
                assert resting[side] == sum(qty for _, qty in book.levels(side)) * share
            assert not book.best(SELL) or book.best(BUY) < book.best(SELL)
            checked["book"] += 1
            checked["full"] += len(book.levels(BUY)) >= DEPTH
        elif kind == "szse.stock":  # Shanghai has not published the auction's orders yet
            assert snapshot_auction(kind, fields) == book.auction(False, fields["prev_close_px"] // 100)
            checked["auction"] += 1
    return checked


@pytest.mark.parametrize(
    ("name", "previous_close", "indicative", "volume"),
    [("szse-000001-20170103", 910, 62, 45_984_049), ("sse-600519-20230201", 184_576, 191, 3_397_389)],
)
def test_the_reference_book_agrees_with_a_real_day(name, previous_close, indicative, volume):
    market, states, quoted = ReferenceMarket(), set(), []
    for message in read_messages(shared_path(f"data/gmd/{name}.pcap.gz")):
        kind, fields = message.kind, message.fields
        market.apply(kind, fields)
        book = market.books[symbol_of(kind, fields)]
        if kind in SNAPSHOTS:
            if in_auction(message):
                quoted.append(snapshot_auction(kind, fields))
            closing = [snapshot_levels(kind, fields, side) for side in (BUY, SELL)]
        elif clock(message) < 9_25_00_000 or 14_57_00_000 <= clock(message) < 15_00_00_000:
            states.add(book.auction(name.startswith("sse"), previous_close))
    assert len(quoted) == indicative
    assert set(quoted) <= states
    assert book.volume == volume
    assert closing == [book.levels(side, DEPTH) for side in (BUY, SELL)]


def test_every_snapshot_is_the_book_that_the_ticks_build(day):
    checked = check_snapshots(day)
    assert checked["book"] > 1500
    assert checked["full"] > checked["book"] / 2
    assert checked["auction"] > 20


def test_the_check_notices_a_missing_tick(day):
    lost = next(i for i, message in enumerate(day) if message.kind == "sse.trade")
    with pytest.raises(AssertionError):
        check_snapshots(day[:lost] + day[lost + 1 :])


@pytest.mark.parametrize(("symbols", "ticks"), [(1, 1), (1, 5000), (2, 5000), (300, 50), (300, 8000)])
def test_markets_of_other_shapes(tmp_path, symbols, ticks):
    messages = simulated(tmp_path, symbols=symbols, ticks=ticks, seed=ticks)
    assert check_snapshots(messages)["book"] >= 3 * symbols


def test_trades_go_by_price_then_time_and_auctions_by_their_rule(day):
    market, previous_closes, opened = ReferenceMarket(), {}, set()
    for message in day:
        kind, fields = message.kind, message.fields
        symbol = symbol_of(kind, fields)
        book = market.books[symbol]
        if kind == "sse.stock":
            previous_closes[symbol] = fields["pre_close"] // 10
        elif kind == "sse.trade":
            for side, order_id in enumerate((fields["trade_buy_no"], fields["trade_sell_no"])):
                resting = fields["trade_bs_flag"] != (b"B", b"S")[side]
                assert (order_id == book.first_in_line(side)) if resting else (order_id not in book.orders)
            if fields["trade_bs_flag"] == b"N" and (symbol, clock(message)) not in opened:
                opened.add((symbol, clock(message)))
                assert fields["price"] == book.auction(True, previous_closes[symbol])[0] * 10
        elif kind == "szse.trade" and fields["exec_type"] == b"F":
            ids = fields["bid_appl_seq_num"], fields["offer_appl_seq_num"]
            assert min(ids) == book.first_in_line(ids.index(min(ids)))
        market.apply(kind, fields)
    assert len(opened) >= 8


def test_sequences_are_gapless_from_one(day):
    runs = defaultdict(list)
    for message in day:
        fields = message.fields
        runs["SeqNo", message.topic_id].append(message.seq_no)
        if "appl_seq_num" in fields:
            runs["ApplSeqNum", fields["channel_no"]].append(fields["appl_seq_num"])
        elif "tick_index" in fields:
            runs["tick", fields["channel"]].append(fields["tick_index"])
        elif "biz_index" in fields:
            what = message.kind.removeprefix("sse.")
            runs["BizIndex", fields[f"{what}_channel"]].append(fields["biz_index"])
            runs[what, fields[f"{what}_channel"]].append(fields[f"{what}_index"])
    assert Counter(name for name, _ in runs) == {
        "SeqNo": 2,
        "ApplSeqNum": 4,
        "tick": 1,
        "BizIndex": 3,
        "order": 3,
        "trade": 3,
    }
    for numbers in runs.values():
        assert numbers == list(range(1, len(numbers) + 1))


def test_ticks_keep_trading_hours_and_arrive_soon_after(day):
    assert all(earlier.ts_ns < later.ts_ns for earlier, later in pairwise(day))
    held = 0
    for message in day:
        time, received = clock(message), (message.ts_ns - MIDNIGHT_NS) / 10**6
        auction = 9_15_00_000 <= time < 9_25_00_000 or 14_57_00_000 <= time < 15_00_00_000
        if is_tick(message):
            assert (
                auction
                or time in (9_25_00_000, 15_00_00_000)
                or (9_30_00_000 <= time < 11_30_00_000 or 13_00_00_000 <= time < 14_57_00_000)
            )
        if is_tick(message) and auction and message.kind.startswith("sse."):
            assert received // 60_000 in (9 * 60 + 25, 15 * 60)
            held += 1
        else:
            assert 0 < received - milliseconds(message) < (50 if is_tick(message) else 1050)
    assert held > 400


def test_each_symbol_passes_through_the_phases(day):
    snapshots, statuses = defaultdict(list), defaultdict(list)
    for message in day:
        if not is_tick(message):
            found = statuses if message.kind == "sse.new_bond_tick" else snapshots
            found[symbol_of(message.kind, message.fields)].append(message)
    assert len(snapshots) == SYMBOLS + 2
    for series in snapshots.values():
        assert all(milliseconds(b) - milliseconds(a) >= 3000 for a, b in pairwise(series))
        assert clock(series[-1]) > 15_00_00_000
    assert set(map(phase, snapshots["000001.SZ"])) == set("SOBTCE")
    assert set(map(phase, snapshots["600000.SH"])) >= set("SCTUE")
    flags = b" ".join(message.fields["tick_bs_flag"] for message in statuses["600001.SH"])
    assert flags == b"START OCALL TRADE CCALL CLOSE ENDTR"
    traded = sum(
        series[-1].fields["total_volume_trade"] for s, series in snapshots.items() if s.endswith("SZ")
    )
    assert traded == 2 * snapshots["399001.SZ"][-1].fields["total_volume_trade"] > 0


def test_the_mix_of_messages(day):
    ticks = [message for message in day if is_tick(message)]
    assert len(ticks) == pytest.approx(TICKS, rel=0.01)
    assert len(ticks) > 0.9 * len(day)
    activity = Counter(symbol_of(message.kind, message.fields) for message in ticks)
    assert max(activity.values()) > 3 * min(activity.values())


def test_shenzhen_market_and_own_side_orders_end_in_every_way(day):
    market, endings = ReferenceMarket(), Counter()
    ticks = [m for m in day if m.kind in ("szse.order", "szse.trade")]
    latest = None
    for message in ticks:
        fields = message.fields
        own = latest and latest[0] in (fields.get("bid_appl_seq_num"), fields.get("offer_appl_seq_num"))
        if latest and (not own or fields["exec_type"] == b"4"):
            order_id, ord_type, book = latest
            endings[ord_type, "cancelled" if own else "rests" if order_id in book.orders else "filled"] += 1
            latest = None
        market.apply(message.kind, fields)
        if fields.get("ord_type") in (b"1", b"U"):
            latest = fields["appl_seq_num"], fields["ord_type"], market.books[symbol_of(message.kind, fields)]
    assert set(endings) >= {(b"1", "filled"), (b"1", "rests"), (b"1", "cancelled"), (b"U", "rests")}


def test_a_seed_gives_the_same_bytes_everywhere(tmp_path):
    def digest(seed):
        write_capture(simulate(symbols=8, ticks=5000, seed=seed), tmp_path / "day.pcap", force=True)
        return hashlib.sha256((tmp_path / "day.pcap").read_bytes()).hexdigest()[:16]

    assert digest(7) == digest(7) == "9c6961ed971bdda9" != digest(8)


def test_the_command_writes_two_lines_with_their_own_losses(tmp_path):
    out = tmp_path / "ab.pcap"
    options = "--ticks", 2000, "--date", "2025-03-04", "--to", "239.255.0.1:1,239.255.0.2:2", "--loss", 0.05
    report = json.loads(fpgafeed("simulate", out, *options, "--json").stdout)
    messages = list(read_messages(out))
    whole = simulated(tmp_path, ticks=2000)
    assert report["datagrams"] == len(messages) == 2 * len(whole) - report["dropped"]
    a, b = ({(m.topic_id, m.seq_no) for m in messages if m.port == port} for port in (1, 2))
    assert a - b and b - a
    assert {m.fields["transact_time"] // 10**9 for m in messages if m.kind == "szse.order"} == {20250304}
    assert "--force" in fpgafeed("simulate", out, status=2).stderr


@pytest.mark.parametrize(
    "option", ["--symbols=0", "--symbols=10001", "--ticks=1000000001", "--date=1900-01-01"]
)
def test_the_command_refuses_what_is_past_its_limits(tmp_path, option):
    assert (
        option[2:].partition("=")[0] + " is"
        in fpgafeed("simulate", tmp_path / "x.pcap", option, status=2).stderr
    )
    assert not list(tmp_path.iterdir())
