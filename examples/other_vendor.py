"""Books from another vendor's Shenzhen ticks: python other_vendor.py orders.csv trades.csv

The vendor's columns are illustrative, and taken from no vendor's document. Put in those of yours.
"""

import sys

import pandas as pd

import fpgafeed as ff

orders, trades = (pd.read_csv(path, dtype={"Code": str, "Type": str}) for path in sys.argv[1:])
orders["action"] = "A"
orders["side"] = orders["Side"].map({1: "B", 2: "S"})
orders["order_type"] = orders["Type"].map({"1": "M", "2": "L", "U": "U"})
trades["action"] = trades["Type"].map({"F": "T", "4": "C"})  # their sides follow from the orders' numbers

rows = pd.concat([orders, trades]).drop(columns="Side")  # in any order
ticks = rows.rename(
    columns={"Channel": "channel", "Seq": "seq", "Volume": "qty", "BuyNo": "bid_id", "SellNo": "ask_id"}
).assign(
    symbol=rows["Code"] + ".SZ",
    ts_event=pd.to_datetime(rows["Time"].astype(str), format="%Y%m%d%H%M%S%f"),  # with no zone: Beijing
    price=rows["Px"] / 10_000,  # floats are yuan
)

books = ff.to_pandas(ff.read(ticks, types=["book"])["book"])
print(books.groupby("symbol")[["bid_px_1", "bid_qty_1", "ask_px_1", "ask_qty_1", "flags"]].last().to_csv())
