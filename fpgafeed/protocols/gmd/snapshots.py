"""Tests on GMD snapshots of what the protocol leaves open: level order, and Shanghai's scales and date."""

from collections import Counter

import numpy as np

from fpgafeed.catalog.types import LAYOUTS, WIRE_TYPES
from fpgafeed.market.clocks import from_epoch_ns
from fpgafeed.records.layout import Records

SNAPSHOT_TYPES = {name for name in WIRE_TYPES if "bids" in (LAYOUTS[name].dtype.names or ())}


def check_snapshots(name: str, records: Records) -> Counter[str]:
    """How many snapshots could be judged on each point, and how many of them bear the assumption out."""
    bids, asks = (records[side]["price"].astype(np.float64) for side in ("bids", "asks"))
    # Auctions fill one level only, and an empty level has no price.
    judged = (bids[:, 1] > 0) & (asks[:, 1] > 0)
    ordered = (
        (bids[:, 0] <= asks[:, 0])
        & (bids[:, 1:] <= bids[:, :-1]).all(axis=1)
        & ((asks[:, 1:] >= asks[:, :-1]) | (asks[:, 1:] == 0)).all(axis=1)
    )
    found = Counter(levels_judged=int(judged.sum()), levels_in_order=int((judged & ordered).sum()))
    if name == "sse.stock":
        turnover, volume, low, high = (
            records[field].astype(np.float64) / LAYOUTS[name][field].scale
            for field in ("turnover", "trade_volume", "low", "high")
        )
        # A wrong scale is off by ten at least, so a wide margin keeps rounding out of it.
        traded = (volume > 0) & (low > 0)
        plausible = (low * volume <= 2 * turnover) & (turnover <= 2 * high * volume)
        found.update(scales_judged=int(traded.sum()), scales_plausible=int((traded & plausible).sum()))
        dated = records[records["trading_day"].astype("S8") != b""]
        days = from_epoch_ns(dated["ts_recv"].astype(np.int64), "YYYYMMDDHHMMSS") // 10**6
        same = days.astype("S8") == dated["trading_day"]
        found.update(dates_judged=len(dated), dates_equal=int(same.sum()))
    return found
