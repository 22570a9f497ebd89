"""`order_flow`: its rows alone rebuild the book, in plain Python, and read alike on both exchanges."""

from collections import Counter, defaultdict

import numpy as np
import pytest

import fpgafeed as ff
from fpgafeed.formats.capture.writer import write_capture
from fpgafeed.tools.simulate import simulate
from support.live import handler, local_feed, send
from support.process import fpgafeed
from support.shared import REAL_DAYS, shared_path
from support.ticks import AUCTION_NS, YUAN, add, cancel, derive, fill, ticks
from support.wire import MS, OPEN_NS, Received, order

INFERRED, UNTRUSTED = ff.Flag.INFERRED, ff.Flag.UNTRUSTED
SHANGHAI = "600000.SH"


class Rebuilt:
    """One symbol's orders and levels, by the rule in docs/reference/books.md."""

    def __init__(self):
        self.orders, self.entered = {}, Counter()
        self.levels = {b"B": Counter(), b"S": Counter()}

    def apply(self, action, order_id, side, price, qty):
        at, left = self.orders.pop(order_id, (price, 0))
        self.move(side, at, -left)
        if action == b"A":
            at, left = price, left + qty
            self.entered[order_id] += qty
        else:
            assert order_id in self.entered, "an order's first row is its A"
            assert action == b"F" or price == at
            at, left = (max if side == b"B" else min)(at, price), left - qty
        if left:
            self.orders[order_id] = at, left
        self.move(side, at, left)
        return left

    def move(self, side, price, qty):
        self.levels[side][price] += qty * (price > 0)
        if not self.levels[side][price]:
            del self.levels[side][price]

    def side(self, side):
        return sorted(self.levels[side].items(), reverse=side == b"B")


def check_day(path, stride=23):
    got = ff.read(path, types=["tick", "order_flow", "book"], exchange_seq="sparse")
    flow, books, trades = got["order_flow"], got["book"], got["tick"][got["tick"]["action"] == b"T"]
    shown = {int(row["index"]): row for row in books[::stride]}
    rebuilt, compared = defaultdict(Rebuilt), 0
    names = ["symbol", "action", "order_id", "side", "price", "qty", "left", "order_qty", "level_qty"]
    for symbol, *change, left, order_qty, level_qty, settled, index in flow[
        [*names, "settled", "index"]
    ].tolist():
        book, (_, order_id, side, price, _) = rebuilt[symbol], change
        assert book.apply(*change) == left
        assert (book.entered[order_id], book.levels[side][price]) == (order_qty, level_qty)
        if settled and (row := shown.get(index)) is not None:
            compared += 1
            for side, name in ((b"B", "bid"), (b"S", "ask")):
                levels = zip(row[f"{name}_px"].tolist(), row[f"{name}_qty"].tolist(), strict=True)
                assert book.side(side)[:10] == [level for level in levels if level[1]]
    assert compared > 0.9 * len(shown) and not (flow["flags"] & UNTRUSTED).any()

    ours = ff.Books()
    ours.update(got["tick"])
    for symbol, book in rebuilt.items():
        whole = ours.book(symbol)
        assert book.side(b"B") == whole.bids[["price", "qty"]].tolist()
        assert book.side(b"S") == whole.asks[["price", "qty"]].tolist()
    fills = flow[flow["action"] == b"F"]
    assert (fills["index"] == trades["index"].repeat(2)).all()
    assert fills["took"].sum() == np.isin(trades["side"], [b"B", b"S"]).sum() > 0
    assert len(set(flow[["symbol", "symbol_id"]].tolist())) == len(rebuilt) == flow["symbol_id"].max() + 1


@pytest.fixture(scope="module")
def day(tmp_path_factory):
    path = tmp_path_factory.mktemp("flow") / "day.pcap"
    write_capture(simulate(symbols=6, ticks=8000), path)
    return path


def test_the_rows_rebuild_a_simulated_day(day):
    check_day(day, stride=1)


@pytest.mark.parametrize("name", REAL_DAYS)
def test_the_rows_rebuild_each_real_day(name):
    check_day(shared_path(f"data/{name}"))


def told(*rows, names="action order_id price qty left order_qty took settled", **options):
    flow = derive(ticks(*rows, **options), types=["order_flow"])["order_flow"].copy()
    flow["price"] //= YUAN
    return [
        " ".join(str(v, "ascii") if isinstance(v, bytes) else str(v) for v in row)
        for row in flow[names.split()].tolist()
    ]


def took(side, *trade):
    return fill(*trade) | {"side": side}


ASKS = add(1, "S", 10, 100), add(2, "S", 11, 200)


def test_shenzhen_publishes_a_taking_order_whole():
    rows = told(
        *ASKS, add(3, "B", 11, 500), took("B", 3, 1, 10, 100), took("B", 3, 2, 11, 200), cancel(3, "B", 200)
    )
    assert rows[2:] == [
        "A 3 11 500 500 500 1 0",
        "F 3 10 100 400 500 1 0",
        "F 1 10 100 0 100 0 0",
        "F 3 11 200 200 500 1 0",
        "F 2 11 200 0 200 0 1",
        "C 3 11 200 0 500 0 1",
    ]


def test_a_taking_order_in_shanghai_is_entered_as_it_shows_itself():
    day = *ASKS, took("B", 3, 1, 10, 100), took("B", 3, 2, 11, 200), add(3, "B", 11, 200), cancel(3, "B", 200)
    assert told(*day, symbol=SHANGHAI)[2:] == [
        "A 3 10 100 100 100 1 0",
        "F 3 10 100 0 100 1 0",
        "F 1 10 100 0 100 0 1",
        "A 3 11 200 200 300 1 0",
        "F 3 11 200 0 300 1 0",
        "F 2 11 200 0 200 0 1",
        "A 3 11 200 200 500 1 1",
        "C 3 11 200 0 500 0 1",
    ]
    assert told(*day, symbol=SHANGHAI, names="flags") == [str(INFERRED * (at in (2, 5))) for at in range(10)]


def test_a_market_order_is_priced_where_it_will_trade_and_then_where_it_did():
    day = (
        *ASKS,
        add(3, "B", 99, 400, "M"),
        took("B", 3, 1, 10, 100),
        took("B", 3, 2, 11, 200),
        cancel(3, "B", 100),
    )
    assert told(*day, names="action order_id price level_qty settled")[2:] == [
        "A 3 10 400 0",
        "F 3 10 300 0",
        "F 1 10 0 1",
        "F 3 11 100 0",
        "F 2 11 0 0",
        "C 3 11 0 1",
    ]


def test_an_order_with_no_price_to_take_has_none():
    day = (
        *ASKS,
        add(3, "S", 0, 5, "U"),
        add(4, "B", 0, 5, "U"),
        cancel(4, "B", 5),
        add(5, "S", 7, 5, "M"),
        cancel(5, "S", 5),
    )
    assert told(*day, names="action price level_qty took settled")[2:] == [
        "A 10 105 0 1",
        "A 0 0 0 0",
        "C 0 0 0 1",
        "A 0 0 0 0",
        "C 0 0 0 1",
    ]


def test_nobody_takes_in_an_auction():
    rows = told(
        *ASKS, add(3, "B", 10, 100), took("N", 3, 1, 10, 100), start_ns=AUCTION_NS, names="took settled"
    )
    assert rows[2:] == ["0 0", "0 0", "0 1"]


def test_an_auction_in_shanghai_has_no_order_to_infer():
    rows = told(*ASKS, took("N", 3, 1, 10, 100), symbol=SHANGHAI, start_ns=AUCTION_NS, names="flags")
    assert rows[2:] == [str(INFERRED | UNTRUSTED), str(UNTRUSTED.value), str(UNTRUSTED.value)]


def test_a_takers_size_counts_its_fills_against_orders_that_were_lost():
    day = *ASKS, took("B", 9, 1, 10, 100), took("B", 9, 5, 10, 30), add(9, "B", 10, 50)
    assert told(*day, symbol=SHANGHAI, names="action order_id order_qty")[-1] == "A 9 180"


def test_a_row_has_its_orders_age():
    flow = derive(ticks(*ASKS, cancel(1, "S", 40), cancel(1, "S", 0)), types=["order_flow"])["order_flow"]
    assert flow[["order_ts", "ts_event", "qty", "left"]].tolist()[2:] == [
        (OPEN_NS, OPEN_NS + 2 * MS, 40, 60),
        (OPEN_NS, OPEN_NS + 3 * MS, 60, 0),
    ]


def test_what_the_book_never_held_is_inferred_and_flagged_from_that_tick_on():
    assert told(*ASKS, cancel(9, "B", 30), cancel(1, "S", 130), names="action order_id qty left flags")[
        1:
    ] == [
        "A 2 200 200 0",
        f"A 9 30 30 {INFERRED | UNTRUSTED}",
        f"C 9 30 0 {UNTRUSTED}",
        f"A 1 30 130 {INFERRED | UNTRUSTED}",
        f"C 1 130 0 {UNTRUSTED}",
    ]


def test_it_is_exported_and_read_back_in_order(day, tmp_path):
    types = ["tick", "order_flow", "auction", "book"]
    assert fpgafeed("convert", day, tmp_path / "out", "--types", ",".join(types)).returncode == 0
    original, stored = (
        [
            (batch.type, row.tobytes())
            for batch in ff.scan(path, types=types)
            if batch.type in types
            for row in batch.records
        ]
        for path in (day, tmp_path / "out")
    )
    assert stored == original


def test_a_handler_publishes_it(ipc_url):
    feed = local_feed()
    with (
        handler(feed, ipc_url, "--types", "order_flow"),
        ff.subscribe(ipc_url, types=["order_flow"]) as source,
    ):
        send(feed, [order(1), order(2)])
        got = Received().take(source, lambda got: len(got["order_flow"]) == 2)
    assert got["order_flow"][["action", "order_id"]].tolist() == [(b"A", 1), (b"A", 2)]
