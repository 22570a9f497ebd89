"""An ETF's fair value each second, from the mid prices of its basket.

python etf_fair_value.py day.pcap basket.csv UNITS CASH
python etf_fair_value.py ipc:///tmp/fpgafeed basket.csv UNITS CASH

basket.csv has the columns symbol and shares. Those shares and CASH yuan create UNITS of the fund.
"""

import csv
import sys
import time

import numpy as np

import fpgafeed as ff

where, basket_file, units, cash = sys.argv[1:]
with open(basket_file, newline="") as file:
    basket = {row["symbol"]: int(row["shares"]) for row in csv.DictReader(file)}
shares = np.array(list(basket.values()))
open_source = ff.subscribe if "://" in where else ff.scan

with open_source(where, types=["tick", "depth"], symbols=basket) as source:
    for ts_ns, rows in ff.grid(source, every_ms=1000, symbols=basket):
        bid, ask = rows["bid_px"][:, 0], rows["ask_px"][:, 0]
        price = np.where((bid > 0) & (ask > 0), (bid + ask) / 2, bid + ask)  # at a limit, one side is empty
        is_good = (rows["flags"] & ff.Flag.UNTRUSTED == 0) & (price > 0)
        is_suspended = (rows["phase"] == b"H") & (rows["ts_event"] == 0) & (rows["pre_close"] > 0)
        price = np.where(is_suspended, rows["pre_close"], price)
        if (is_good | is_suspended).all():
            clock = time.strftime("%H:%M:%S", time.gmtime(ts_ns // 10**9 + 8 * 3600))
            print(clock, f"{(price @ shares / 1e6 + float(cash)) / float(units):.4f}", flush=True)
