"""Bars and flows over whole days, real and simulated, offline and live."""

import datetime
from collections import Counter

import numpy as np
import pytest

import fpgafeed as ff
from fpgafeed.cli.render import record_line
from fpgafeed.formats.capture.writer import write_capture
from fpgafeed.tools.simulate import simulate
from support.live import handler, local_feed, send
from support.process import fpgafeed
from support.reference_summaries import (
    BAR_VALUES,
    DAY,
    LENGTHS,
    MIDNIGHT,
    YUAN,
    flows_by,
    reference_bars,
    reference_flows,
    timeless,
    trades_of,
)
from support.shared import shared_path
from support.wire import Received

SUMMARIES = ["bar", "money_flow", "group_flow", "price_volume"]
GROUPS = {"银行": ["000001.SZ", "600000.SH"], "all": ["000001.SZ", "000002.SZ", "600001.SH", "600519.SH"]}
THRESHOLDS = (10_000, 50_000, 300_000)
OPTIONS = {"bar_minutes": LENGTHS, "groups": GROUPS, "flow_thresholds": THRESHOLDS}


def simulated(path, **options):
    write_capture(simulate(**{"symbols": 10, "ticks": 30_000, **options}), path)
    return path


@pytest.fixture(scope="module", params=["szse-000001-20170103", "sse-600519-20230201", "simulated"])
def day(request, tmp_path_factory):
    if request.param == "simulated":
        path = simulated(tmp_path_factory.mktemp("day") / "day.pcap")
    else:
        path = shared_path(f"data/gmd/{request.param}.pcap.gz")
    return ff.read(path, types=["tick", "depth", *SUMMARIES], **OPTIONS)


@pytest.mark.parametrize("minutes", LENGTHS)
def test_bars_match_the_trades_and_add_up_to_the_last_snapshot(day, minutes):
    bars = day["bar"][day["bar"]["minutes"] == minutes]
    stocks = bars[np.isin(bars["symbol"], day["tick"]["symbol"])]
    assert sorted(stocks[["symbol", "ts_event", *BAR_VALUES]].tolist()) == reference_bars(
        day["tick"], minutes
    )
    assert len(stocks) and not bars["flags"].any()
    for symbol in set(day["depth"]["symbol"].tolist()):
        own, last = bars[bars["symbol"] == symbol], day["depth"][day["depth"]["symbol"] == symbol][-1]
        assert (own["volume"].sum(), own["close"][-1]) == (last["volume"], last["last"])
        # The snapshots of the real Shenzhen day give whole yuan.
        assert abs(own["turnover"].sum() - last["turnover"]) <= YUAN // 2 * (last["turnover"] % YUAN == 0)


def test_money_flow_matches_whole_orders(day):
    assert flows_by(day["money_flow"]) == reference_flows(day["tick"], THRESHOLDS)
    assert day["money_flow"]["inflow"].any(axis=0).sum() > 1


def test_a_group_is_the_sum_of_its_members(day):
    flows, expected = flows_by(day["money_flow"]), {}
    for name, members in GROUPS.items():
        latest = {}
        for symbol, end in sorted(flows, key=lambda key: key[1]):
            if symbol.decode() in members:
                latest[symbol] = flows[symbol, end]
                expected[name.encode(), end] = np.sum(list(latest.values()), axis=0).tolist()
    assert flows_by(day["group_flow"], "group") == expected != {}


def test_the_last_row_of_each_price_is_the_days_total(day):
    expected = Counter()
    for symbol, price, side, qty in trades_of(day["tick"])[["symbol", "price", "side", "qty"]].tolist():
        expected[symbol, price, side] += qty
    got, rows = Counter(), day["price_volume"]
    for side, name in ((b"B", "buy"), (b"S", "sell"), (b"N", "neutral")):
        assert (rows[f"{name}_turnover"] == rows[f"{name}_volume"] * rows["price"]).all()
        for symbol, price, volume in rows[["symbol", "price", f"{name}_volume"]].tolist():
            got[symbol, price, side] = volume
    assert got == expected


def test_each_type_has_a_readable_line(day):
    for name, words in zip(SUMMARIES, ("1 min  open ", "(S ", "net_inflow ", "buy_volume "), strict=True):
        assert words in (line := record_line(name, day[name][0]))
        assert " to 09:31 " in line


def test_days_in_a_row_equal_the_days_apart(tmp_path):
    paths = [simulated(tmp_path / f"{n}.pcap", seed=n, date=datetime.date(2024, 1, n)) for n in (2, 3)]
    both, *apart = (ff.read(given, types=SUMMARIES, **OPTIONS) for given in (paths, *paths))
    for name in SUMMARIES:
        assert timeless(both[name]) == timeless(np.concatenate([one[name] for one in apart]))
        assert all(len(one[name]) for one in apart), name


def undated(rows):
    """Shanghai's records carry no date, so live they take today's."""
    rows = rows.copy()
    rows["ts_event"] = (rows["ts_event"] - MIDNIGHT) % DAY
    return timeless(rows)


def assert_live_equals_offline(source, feed, path):
    offline = ff.read(path, types=SUMMARIES, **OPTIONS)
    payloads, got = [bytes(datagram.payload) for datagram in ff.datagrams(path)], Received()
    for start in range(0, len(payloads), 100):
        send(feed, payloads[start : start + 100])
        while batch := source.poll(0.005):
            got.add(batch)
    got.take(source, lambda got: all(len(got[name]) >= len(offline[name]) for name in SUMMARIES), 8)
    for name in SUMMARIES:
        assert len(got[name]) and undated(got[name]) == undated(offline[name]), name


def test_listen_gives_the_rows_of_a_scan(tmp_path):
    feed = local_feed()
    with ff.listen(feed, types=SUMMARIES, **OPTIONS) as source:
        assert_live_equals_offline(source, feed, simulated(tmp_path / "day.pcap", ticks=2000))


def test_a_handler_publishes_the_rows_of_a_scan(tmp_path, ipc_url):
    rows = "".join(f"{name},{symbol}\n" for name, symbols in GROUPS.items() for symbol in symbols)
    (groups := tmp_path / "groups.csv").write_text(f"group,symbol\n{rows}", "gbk")
    flags = ["--bar-minutes", "1,3,5,15", "--bar-minutes", "30,60,120", "--groups", groups]
    flags += ["--flow-thresholds", "1e4,50000,300000", "--types", ",".join(SUMMARIES)]
    feed = local_feed()
    with handler(feed, ipc_url, *flags), ff.subscribe(ipc_url, types=SUMMARIES) as source:
        assert_live_equals_offline(source, feed, simulated(tmp_path / "day.pcap", ticks=2000))


def test_convert_takes_the_options(tmp_path):
    path, out = simulated(tmp_path / "day.pcap", ticks=2000), tmp_path / "bars.parquet"
    fpgafeed("convert", path, out, "--types", "bar", "--bar-minutes", "5,60")
    assert timeless(ff.read(out)["bar"]) == timeless(ff.read(path, types="bar", bar_minutes=[5, 60])["bar"])
    failed = fpgafeed("convert", path, tmp_path / "flows", "--types", "group_flow", status=2)
    assert "--groups FILE" in failed.stderr
