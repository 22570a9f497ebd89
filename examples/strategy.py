"""A strategy that runs unchanged on history and live: it reports when a book leans heavily to one side.

python strategy.py 20170103/000001.SZ      # a Wind folder
python strategy.py day.pcap                # a capture
python strategy.py ipc:///tmp/fpgafeed     # a handler run with --types book
"""

import sys

import fpgafeed as ff

LEAN = 0.6

where = sys.argv[1]
open_source = ff.subscribe if "://" in where else ff.scan
leaning = {}

with open_source(where, types=["book"]) as source:
    print("reading", where, file=sys.stderr, flush=True)
    for batch in source:
        if batch.type == "event":
            if b"stopped" in batch.records["kind"]:
                break
            continue
        books = batch.records[
            (batch.records["flags"] & ff.Flag.UNTRUSTED == 0) & (batch.records["phase"] == b"T")
        ]
        bids, asks = books["bid_qty"][:, :5].sum(axis=1), books["ask_qty"][:, :5].sum(axis=1)
        lean = (bids - asks) / (bids + asks).clip(1)
        for book, side in zip(books[abs(lean) > LEAN], lean[abs(lean) > LEAN] > 0, strict=True):
            if leaning.get(book["symbol"]) != side:
                leaning[book["symbol"]] = side
                print(
                    book["symbol"].decode(), "buy" if side else "sell", "at", book["last"] / 1e6, flush=True
                )
