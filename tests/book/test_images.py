"""A book that ticks change between the slices of its copy is copied as it stood after the last."""

import os

import numpy as np
import pytest

import fpgafeed as ff
from _fpgafeed.book import BookCopier, spell_image
from fpgafeed.records.images import IMAGE_HEAD, IMAGE_ORDER, RESTING
from fpgafeed.transports.images.server import with_changes
from support.books import content
from support.ticks import OPEN_NS, add, cancel, fill, ticks

SYMBOL = "000001.SZ"


def image_of(books, between_slices):
    """The records, and how many changes were noted."""
    heads, orders, changes = np.zeros(4097, IMAGE_HEAD), *np.zeros((2, 200_000), IMAGE_ORDER)
    copier = BookCopier(books._deriver, books._deriver.stages[0], bell := os.eventfd(0))
    parts = []
    for numbers in [], [0]:
        copier.ask(np.array(numbers, np.uint32), heads, orders, changes)
        while not copier.tend():
            if not copier.done:  # or the book has been copied, and only the job is not over
                between_slices()
        done, noted = heads[: copier.head_count], heads["changes"][0]
        parts.append(
            spell_image(done, with_changes(done, orders[: copier.order_count], changes), RESTING.dtype)
        )
    os.close(bell)
    return np.concatenate(parts), noted


def bids(count):
    records = np.repeat(ticks(add(1, "B", 10, 300)), count)
    records["seq"] = records["bid_id"] = np.arange(count) + 1
    return records


class Churn:
    """Ticks at random, which need not make sense: a copy must be exact whatever the book has become."""

    def __init__(self, seed, count):
        self.rng, self.seq, self.books = np.random.default_rng(seed), count, ff.Books()
        records = bids(count)
        records["price"] -= self.rng.choice([0, 0, 0, *range(12)], count) * 10_000
        records["order_type"][::997] = b"M"
        self.books.update(records)

    def rows(self):
        rng = self.rng
        for _ in range(8):
            old, price = int(rng.integers(1, self.seq)), 10 - rng.integers(14) / 100
            yield add(self.seq + 1, rng.choice(["B", "S"]), price, 300, rng.choice(list("LLMU")))
            yield fill(old, self.seq, price, int(rng.choice([100, 300])))
            yield fill(self.seq - 1, int(rng.integers(1, self.seq)), price, 100)
        for order_id in self.books.queue(SYMBOL, "B", 10_000_000 - int(rng.integers(12)) * 10_000)["id"][
            -50:
        ]:
            yield cancel(int(order_id), "B", 0)

    def go_on(self):
        rows = []
        for row in self.rows():
            self.seq += 1
            rows.append(row)
        records = ticks(*rows, start_ns=OPEN_NS, step_ns=0)
        records["seq"] = np.arange(self.seq - len(rows), self.seq) + 1
        self.books.update(records)


@pytest.mark.parametrize("seed", range(4))
def test_a_changing_book_is_copied_exactly(seed):
    churn, copy = Churn(seed, 80_000), ff.Books()
    image, noted = image_of(churn.books, churn.go_on)
    assert noted
    copy.update(image)
    assert content(copy, SYMBOL) == content(churn.books, SYMBOL)
    assert copy.rows().tobytes() == churn.books.rows().tobytes()
    assert (image["action"] == b"A").sum() == churn.books._deriver.stages[0].resting_orders
