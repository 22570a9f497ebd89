"""When bars close and what they hold, on made-up ticks."""

import pytest

import fpgafeed as ff
from fpgafeed import Flag
from support.reference_summaries import YUAN, Bench, at
from support.wire import Rig, order, trade


@pytest.mark.parametrize(
    ("clock", "minutes", "end"),
    [
        ("09:25:00", 1, "09:31"),
        ("09:30:59.999", 1, "09:31"),
        ("09:31:00", 1, "09:32"),
        ("11:30:00", 1, "11:30"),
        ("11:30:09", 120, "11:30"),
        ("12:00:00", 1, "13:01"),
        ("13:00:00", 60, "14:00"),
        ("10:30:00", 60, "11:30"),
        ("15:00:02", 5, "15:00"),
        ("15:00:10", 1, "15:01"),
        ("15:05:00", 120, "15:30"),
        ("15:30:00", 3, "15:30"),
        ("15:31:00", 1, "15:32"),
    ],
)
def test_a_bar_is_labelled_by_its_end(clock, minutes, end):
    assert Bench(bar_minutes=minutes).trade(clock).finish()["bar"]["ts_event"].tolist() == [at(end)]


def test_other_symbols_close_a_quiet_one_and_an_empty_minute_has_no_bar():
    bench = Bench().trade("09:30:10").trade("09:31:00.4", symbol="000002.SZ", action="A")
    assert bench.bars() == []
    assert bench.trade("09:31:00.5", symbol="000002.SZ", action="A").bars() == [("09:31",)]
    assert bench.trade("09:35:10").finish().bars() == [("09:31",), ("09:36",)]


@pytest.mark.parametrize(
    ("clock", "early", "due"), [("09:30:10", "09:31:04", "09:31:06"), ("11:29:59", "11:30:14", "11:30:16")]
)
def test_a_quiet_feed_closes_by_the_pipelines_clock(clock, early, due):
    bench = Bench().trade(clock)
    assert len(bench.wait_until(early)["bar"]) == 0
    assert len(bench.wait_until(due)["bar"]) == 1


def test_a_slow_replay_is_waited_for():
    bench = Bench().trade("09:30:00", received="10:00:00").trade("09:30:03", received="10:00:30")
    assert bench.trade("09:30:55", received="10:09:10").wait_until("10:10:40").bars() == []
    assert bench.wait_until("10:11:00").bars("volume", "flags") == [("09:31", 300, 0)]


@pytest.mark.timeout(20, method="thread")  # a signal would not stop a native loop
def test_leaps_of_the_clock_in_a_slow_replay_do_not_stall_it():
    bench = Bench()
    for day in range(0, 9000, 150):
        bench.trade("09:30:00", day=day).trade("09:30:00.1", received="09:30:20", day=day)
    assert bench.finish().bars("volume") == [("09:31", 200)] * 60


def test_a_fast_replay_may_pause_but_its_last_bar_comes_soon():
    bench = Bench().trade("14:50:00", received="20:00:00").trade("14:55:50", received="20:00:00.1")
    bench.trade("14:55:55", received="20:00:10").trade("15:00:00", received="20:00:10.1")
    assert bench.bars("volume", "flags") == [("14:51", 100, 0), ("14:56", 200, 0)]
    assert bench.wait_until("20:00:13").bars()[-1] == ("15:00",)


def test_snapshots_close_a_quiet_channel_in_a_fast_replay():
    bench = Bench().trade("09:30:10", received="20:00:00").snapshot("09:31:06", received="20:00:00.1")
    assert bench.wait_until("20:00:00.6").bars() == [("09:31",)]


def test_a_lagging_channel_and_early_snapshots_do_not_cut_a_bar_short():
    bench = Bench()
    for second in range(0, 60, 7):
        now = f"09:30:{second + 40}"
        bench.snapshot(f"09:30:{second + 43}", received=now).trade(now, symbol="000002.SZ", channel=2)
        bench.trade(f"09:30:{second}", received=now, channel=1, seq=1 + second // 7)
    bars = (
        bench.go_on("09:31:03", received="09:31:43", channel=1, seq=10)
        .finish()
        .bars("symbol", "volume", "flags")
    )
    assert [bar for bar in bars if bar[1] == b"000001.SZ"] == [("09:31", b"000001.SZ", 900, 0)]


def test_the_old_stamps_of_shanghais_auction_orders_do_not_delay_the_last_bar():
    bench = (
        Bench(bar_minutes=5).trade("14:56:59", symbol="600000.SH").snapshot("15:00:00", symbol="600000.SH")
    )
    bench.trade("14:57:10", symbol="600000.SH", action="A", received="15:00:01")
    assert bench.wait_until("15:01:02").bars() == [("15:00",)]


def test_shanghais_closing_trades_are_waited_for():
    bench = Bench(bar_minutes=5).trade("14:56:59", symbol="600000.SH")
    bench.trade("15:00:01", symbol="600000.SH", received="15:00:40").wait_until("15:01:00")
    assert bench.bars("volume", "flags") == [("15:00", 200, 0)]


def test_a_late_trade_counts_in_the_next_bar_of_each_length_that_it_missed():
    bench = Bench(bar_minutes=[1, 5]).trade("09:30:10").trade("09:31:10", price=11)
    bench.trade("09:30:50", price=9, received="09:31:11", flags=Flag.LATE).go_on("09:35:01").finish()
    assert bench.bars("minutes", "volume", "flags") == [
        ("09:31", 1, 100, 0),
        ("09:32", 1, 200, Flag.LATE | Flag.UNTRUSTED),
        ("09:35", 5, 300, Flag.UNTRUSTED),
    ]
    assert bench["bar"][["low", "close"]][1].tolist() == (9 * YUAN, 11 * YUAN)


def test_a_trade_after_the_last_bar_is_kept():
    bench = Bench().trade("14:59:59").trade("15:00:00", received="15:02:00")
    bench.go_on("15:01:01", received="15:02:01").finish()
    assert bench.bars("volume", "flags") == [("15:00", 100, 0), ("15:01", 100, Flag.LATE | Flag.UNTRUSTED)]


def test_a_loss_taints_the_bars_that_it_touches_and_totals_for_the_day():
    bench = Bench(["bar", "money_flow", "price_volume"]).trade("09:30:10").trade("09:31:58")
    bench.trade("09:32:01", flags=Flag.AFTER_GAP).trade("09:33:01").trade("09:30:00", day=1)
    bench.go_on("09:31:01", day=1).finish()
    assert bench["bar"]["flags"].tolist() == [0, Flag.UNTRUSTED, Flag.UNTRUSTED, 0, 0]
    for name in ("money_flow", "price_volume"):
        assert bench[name]["flags"].tolist() == [0, *[Flag.UNTRUSTED] * 3, 0]


@pytest.mark.parametrize(
    ("numbers", "flags"), [((1, 2, 3), 0), ((1, 2, 4), Flag.UNTRUSTED), ((900, 901), Flag.UNTRUSTED)]
)
def test_a_gap_or_a_late_join_on_the_wire(numbers, flags):
    rig = Rig(types=["bar"], exchange_seq="dense")
    rig.send(*(trade(seq, number) for seq, number in enumerate(numbers, 1))).wait(70_000)
    rig.send(order(len(numbers) + 1, numbers[-1] + 1, time=93110000))
    assert rig["bar"][["volume", "flags"]].tolist() == [(100 * len(numbers), flags)]


def test_a_channel_that_begins_again_starts_its_day_over():
    rig = Rig(types=["money_flow"], exchange_seq="dense")
    rig.send(order(1), trade(2, 2), trade(3, 3), order(4, time=93101000))
    rig.send(order(5, 1), trade(6, 2), order(7, 3, time=93101000)).finish()
    assert rig["money_flow"][["num_trades", "flags"]].tolist() == [(2, 0), (1, 0)]


def test_an_index_comes_from_the_differences_of_its_snapshots():
    bench = Bench()
    for clock, last, volume, day in [
        ("09:15:00", 99, 0, 0),
        ("09:25:03", 100, 10, 0),
        ("09:30:57", 102, 25, 0),
        ("09:30:54", 1, 20, 0),
        ("09:31:00", 101, 30, 0),
        ("11:30:20", 103, 50, 0),
        ("12:00:00", 103, 50, 0),
        ("10:00:00", 104, 7, 1),
    ]:
        bench.snapshot(clock, last, "399001.SZ", "I", volume=volume, turnover=3 * volume, day=day)
    assert bench.finish().bars("open", "close", "volume", "turnover", "flags") == [
        ("09:31", 100 * YUAN, 102 * YUAN, 25, 75, 0),
        ("09:32", 101 * YUAN, 101 * YUAN, 5, 15, 0),
        ("11:30", 103 * YUAN, 103 * YUAN, 20, 60, 0),
        ("10:01", 104 * YUAN, 104 * YUAN, 7, 21, Flag.UNTRUSTED),
    ]


def test_an_option_has_a_bar_only_where_it_traded():
    bench = Bench()
    for clock, volume in [("09:20:00", 0), ("09:30:05", 0), ("09:40:05", 3), ("09:41:05", 3)]:
        bench.snapshot(clock, 0.05, "10004567.SH", "O", volume=volume, open_interest=40 + volume)
    assert bench.bars("close", "volume", "open_interest", "flags") == [("09:41", 50_000, 3, 43, 0)]


@pytest.mark.parametrize(
    ("symbol", "price", "yuan"),
    [("113050.SH", 120, 12_000), ("123001.SZ", 120, 1200), ("204001.SH", 2, 10_000), ("131810.SZ", 2, 1000)],
)
def test_the_turnover_of_bonds_and_repo(symbol, price, yuan):
    assert Bench().trade("10:00", price, 10, symbol).finish().bars("turnover") == [("10:01", yuan * YUAN)]


@pytest.mark.parametrize("minutes", [2, [], [1, 7], "five", None, 1.5, float("nan")])
def test_other_lengths_are_refused(minutes):
    with pytest.raises(ff.FeedError, match="one or more of 1, 3, 5"):
        Bench(bar_minutes=minutes)
