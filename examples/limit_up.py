"""Watches for stocks that are sealed at their upper limit, and counts the shares that pass through the queue.

python limit_up.py 603122-20251031.zip limits.csv    # any file; the limits are symbol,upper_limit
python limit_up.py 239.1.1.1:31001@eth1 limits.csv   # a feed
"""

import os
import sys

import numba
import numpy as np

import fpgafeed as ff

COUNTS = ["joined", "cancelled", "filled"]
STOCK = np.dtype([("symbol", "S16"), ("sealed_at", "i8"), ("ts", "i8"), *((name, "i8") for name in COUNTS)])
MARKET = np.dtype([("latest", "i8"), ("stocks", STOCK, 32768)])


@numba.njit
def on_order(order, market):
    market[0].latest = order.symbol_id
    stock = market[0].stocks[order.symbol_id]
    stock.symbol = order.symbol
    if stock.sealed_at and order.price == stock.sealed_at and order.side == b"B":
        if order.action == b"A":
            stock.joined += order.qty
        elif order.action == b"C":
            stock.cancelled += order.qty
        else:
            stock.filled += order.qty


@numba.njit
def on_book(book, market):
    """A book follows the orders that changed it. Returns True when a seal is made or broken."""
    stock = market[0].stocks[market[0].latest]
    sealed_at = book.upper_limit if book.bid_px[0] == book.upper_limit else 0
    if sealed_at == stock.sealed_at or book.phase != b"T" or book.symbol != stock.symbol:
        return False
    if book.flags & ff.Flag.UNTRUSTED:
        return False
    stock.sealed_at, stock.ts = sealed_at, book.ts_event
    return True


def watch(where, limits):
    market = np.zeros(1, MARKET)
    stocks = market["stocks"][0]
    open_source = ff.scan if os.path.exists(where) else ff.listen
    with open_source(where, types=["order_flow", "book"], reference=limits) as source:
        while source.run({"order_flow": on_order, "book": on_book}, market):
            stock = stocks[market["latest"][0]]
            beijing = np.datetime64(int(stock["ts"]) // 10**6, "ms") + np.timedelta64(8, "h")
            print(str(beijing)[11:], stock["symbol"].decode(), "sealed" if stock["sealed_at"] else "opened")
    for stock in stocks[stocks["ts"] > 0]:
        print(stock["symbol"].decode(), *(f"{name} {stock[name]}" for name in COUNTS))


if __name__ == "__main__":
    watch(*sys.argv[1:])
