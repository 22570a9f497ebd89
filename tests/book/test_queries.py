"""What `Books` answers, against the plain Python book."""

import copy
import dataclasses
import random

import numpy as np
import pytest

import fpgafeed as ff
from fpgafeed.api.books import Book
from fpgafeed.catalog.types import DTYPES
from support.reference_book import BUY, ReferenceBook
from support.shared import ROOT
from support.ticks import AUCTION_NS, YUAN, add, cancel, fill, levels, ticks
from support.wire import MS, OPEN_NS

CLEAN = ROOT / "pcaps/clean.pcap"
ONE, OTHER = "000001.SZ", "000002.SZ"
DAY_NS = 86_400_000 * MS


def fed(*parts):
    books = ff.Books()
    for part in parts:
        books.update(part)
    return books


def snapshot(symbol, ts_ns, **fields):
    row = np.zeros(1, DTYPES["depth"])
    given = {"symbol": symbol, "ts_recv": ts_ns, "ts_event": ts_ns, "levels": 10, "category": "S"}
    for name, value in (given | fields).items():
        row[name] = value
    return row


def is_flagged(rows):
    return (rows["flags"] & ff.Flag.UNTRUSTED != 0).tolist()


def test_a_book_is_the_frozen_dataclass_that_it_was():
    book = fed(ticks(add(1, "B", 10, 100))).book(ONE, 1)
    values = [getattr(book, field.name) for field in dataclasses.fields(Book)]
    assert type(book) is Book
    assert repr(book) == repr(Book(*values)) == repr(copy.deepcopy(book))
    assert list(vars(book)) == list(vars(Book(*values[:10])))
    assert (book.trusted, book.settled, dataclasses.replace(book, seq=7).seq) == (True, True, 7)
    with pytest.raises(dataclasses.FrozenInstanceError):
        book.seq = 2


def test_a_sweep_is_unsettled_and_its_row_flagged():
    sweep = ticks(add(1, "S", 10, 100), add(2, "B", 10.01, 300), fill(2, 1, 10, 100))
    books, seen = ff.Books(), []
    for tick in sweep:
        books.update(tick)
        seen.append((books.book(ONE).trusted, books.book(ONE).settled, *is_flagged(books.rows())))
    assert seen == [(True, True, False), (True, False, True), (True, True, False)]
    assert books.order(ONE, 2) == ("B", 10_010_000, 200, 300, OPEN_NS + MS, 0)
    assert books.order(ONE, 1) is None


def test_a_market_order_without_a_price_is_not_resting():
    assert fed(ticks(add(1, "S", 10, 100), add(2, "B", 0, 300, "M"))).order(ONE, 2) is None


def test_the_phase_and_the_limits_follow_the_latest_news():
    books = fed(ticks(add(1, "B", 10, 100), start_ns=AUCTION_NS))
    assert (books.book(ONE).phase, books.book(ONE).upper_limit) == ("O", 0)
    books.update(ticks(add(2, "B", 5, 100) | {"seq": 2}, symbol=OTHER))
    assert books.book(ONE).phase == "T"
    prices = {"pre_close": 10 * YUAN, "upper_limit": 11 * YUAN, "lower_limit": 9 * YUAN}
    for seconds, phase in ((60, "H"), (7300, "B")):
        books.update(snapshot(ONE, OPEN_NS + seconds * 1000 * MS, phase=phase, **prices))
        assert vars(books.book(ONE)).items() >= {"phase": phase, **prices}.items()


@pytest.mark.parametrize("count", [1, 40, 2047, 2600, 12_000])
def test_queues_and_places_in_line(count):
    rng, plain, rows = random.Random(count), ReferenceBook(), []
    ids = rng.sample(range(1, 10**9), 2 * count)
    for order_id in ids:
        price, qty = rng.choice([11, 11, 11, 10]), rng.randrange(1, 50) * 100
        plain.add(order_id, BUY, price, qty)
        rows.append(add(order_id, "B", price, qty))
    for order_id in rng.sample(ids, 2 * count // 3):
        rows.append(cancel(order_id, "B", plain.remaining(order_id)))
        plain.reduce(order_id, plain.remaining(order_id))
    books = fed(ticks(*rows, step_ns=1))
    for price, queue in plain.queues[BUY].items():
        assert books.queue(ONE, "B", price * YUAN).tolist() == list(queue.items())
        ahead = 0
        for order_id, qty in queue.items():
            order = books.order(ONE, order_id)
            assert (order.price, order.left, order.ahead) == (price * YUAN, qty, ahead)
            ahead += qty
    assert all(books.order(ONE, order_id) is None for order_id in ids if order_id not in plain.orders)


def test_a_queue_whose_ids_all_hash_low():
    ids = np.arange(1, 10**6, dtype=np.uint64)
    ids = ids[ids * np.uint64(0x9E3779B97F4A7C15) < 2**56][:2500].tolist()
    books = fed(ticks(*(add(order_id, "S", 10, 100) for order_id in ids)))
    assert books.queue(ONE, "S", 10 * YUAN)["id"].tolist() == ids
    assert books.order(ONE, ids[1250]).ahead == 125_000


def test_rows_are_the_latest_book_rows():
    books = fed(*ff.scan(CLEAN, types=["tick", "depth"]))
    made = ff.read(CLEAN, types=["book"])["book"]
    rows = books.rows()
    assert rows["symbol"].astype(str).tolist() == books.symbols
    assert not any(is_flagged(rows))
    same = [name for name in made.dtype.names if name not in ("ts_recv", "index", "phase")]
    for row in rows:
        assert str(row[same]) == str(made[made["symbol"] == row["symbol"]][-1][same])
    assert books.rows(rows["symbol"][::-1]).tobytes() == rows[::-1].tobytes()


def test_rows_follow_the_list_as_it_and_the_books_change():
    books, names = fed(ticks(add(1, "B", 10, 100))), [OTHER, " 000001.sz", b"000001.SZ"]
    books.update(snapshot("600000.SH", OPEN_NS, pre_close=7 * YUAN, phase="H"))
    before = books.rows(names)
    books.update(ticks(add(2, "S", 5, 100) | {"seq": 2}, symbol=OTHER))
    assert before["symbol"].astype(str).tolist() == [OTHER, ONE, ONE]
    assert (is_flagged(before), levels(before[0])) == ([True, False, False], ([], []))
    assert levels(books.rows(names)[0]) == ([], [(5, 100)])
    names[0] = "600000.SH"
    assert books.rows(names)[["symbol", "pre_close", "flags"]][0].item() == (b"600000.SH", 7 * YUAN, 8)
    assert (len(books.rows([])), len(books.rows(ONE))) == (0, 1)


def test_rows_flag_a_loss_and_do_not_show_yesterday():
    books = fed(ticks(add(1, "B", 10, 100), cancel(9, "B", 100)))
    books.update(ticks(add(1, "B", 7, 100), symbol="600000.SH"))
    assert is_flagged(books.rows()) == [True, False]
    books.update(ticks(add(1, "B", 9, 100), start_ns=OPEN_NS + DAY_NS))
    assert is_flagged(books.rows()) == [False, True]
    assert [levels(row)[0] for row in books.rows()] == [[(9, 100)], []]


def test_mistakes_are_named():
    books = fed(ticks(add(1, "B", 10, 100)))
    for call, words in (
        (lambda: books.rows([ONE, "000002"]), "bad symbol '000002'"),
        (lambda: books.order(OTHER, 1), "no book for"),
        (lambda: books.order(ONE, "1"), "order_id is '1'"),
    ):
        with pytest.raises(ff.FeedError, match=words):
            call()


def test_a_side_and_a_queue_as_tables():
    books = fed(ticks(add(1, "B", 10.5, 100), add(2, "B", 10.5, 200)))
    assert ff.to_pandas(books.book(ONE).bids).to_dict("records") == [{"price": 10.5, "qty": 300, "orders": 2}]
    assert list(ff.to_pandas(books.book(ONE).asks)) == ["price", "qty", "orders"]
    assert ff.to_pandas(books.queue(ONE, "B", 10_500_000)).to_dict("list") == {
        "id": [1, 2],
        "qty": [100, 200],
    }


def test_an_absent_price_is_nan_only_on_request():
    rows = fed(ticks(add(1, "B", 10.5, 100))).rows()
    assert not ff.to_pandas(rows).isna().any(axis=None)
    row = ff.to_pandas(rows, absent_as_nan=True).iloc[0]
    assert row[["bid_px_1", "ask_qty_1", "turnover", "open_interest"]].tolist() == [10.5, 0, 0, 0]
    assert row[["bid_px_2", "ask_px_1", "last", "open", "upper_limit", "avg_ask_px"]].isna().all()
    wire = ff.to_pandas(np.zeros(1, DTYPES["szse.stock"]), absent_as_nan=True).iloc[0]
    assert wire[["bid_price_1", "last", "total_value_trade"]].isna().tolist() == [True, True, False]
