"""`money_flow`, `group_flow` and `price_volume` on made-up ticks, and the file of groups."""

import pytest

import fpgafeed as ff
from fpgafeed import Flag
from fpgafeed.pipeline.groups import read_groups
from support.reference_summaries import YUAN, Bench, at


def test_the_whole_taking_order_sets_the_class():
    bench = Bench("money_flow")
    bench.trade("09:25", qty=700, side="N")
    bench.trade("09:30", qty=100_000, action="A", bid_id=5).trade("09:30", qty=100, bid_id=5, ask_id=1)
    bench.trade("09:30", qty=3999, side="S", bid_id=5, ask_id=6)
    shanghai = {"symbol": "600000.SH", "side": "S"}
    bench.trade("09:30", qty=2000, ask_id=7, **shanghai).trade("09:30", qty=2000, ask_id=7, **shanghai)
    bench.trade("09:30", qty=100, ask_id=8, **shanghai)
    bench.trade("09:30", qty=19_900, ask_id=8, action="A", **shanghai)
    rows = bench.finish()["money_flow"]
    assert (rows["inflow"] // YUAN).tolist() == [[0, 0, 0, 1000], [0, 0, 0, 0]]
    assert (rows["outflow"] // YUAN).tolist() == [[39_990, 0, 0, 0], [0, 40_000, 1000, 0]]
    assert rows[["neutral", "net_inflow", "turnover"]][0].tolist() == (7000e6, -38_990e6, 47_990e6)


def test_a_group_waits_for_a_lagging_channel_and_starts_over_each_day():
    bench = Bench("group_flow", groups={"银行": ["000001.SZ", "600000.sh"]})
    for second in range(0, 120, 10):
        now = f"09:30:{second + 30}"
        bench.trade(now).trade(f"09:30:{second}", symbol="600000.SH", received=now)
    bench.trade("09:30", day=1).go_on("09:30", symbol="600000.SH", day=1)
    rows = bench.go_on("09:31:01", day=1).go_on("09:31:01", symbol="600000.SH", day=1).finish()["group_flow"]
    assert set(rows["group"].tolist()) == {"银行".encode()}
    assert rows[["ts_event", "num_trades", "flags"]].tolist() == [
        (at("09:31"), 9, 0),
        (at("09:32"), 21, 0),
        (at("09:33"), 24, 0),
        (at("09:31", day=1), 1, 0),
    ]


def test_a_loss_taints_the_groups_of_its_exchange():
    bench = Bench("group_flow", groups={"sz": "000001.SZ", "sh": "600000.SH"})
    bench.trade("09:30", symbol="600000.SH").trade("09:30", flags=Flag.AFTER_GAP).wait_until("09:31:06")
    assert bench["group_flow"][["group", "flags"]].tolist() == [(b"sz", Flag.UNTRUSTED), (b"sh", 0)]


def test_a_price_is_repeated_only_when_it_trades_again():
    bench = Bench("price_volume").trade("09:25", 10, 1, side="N").trade("09:30", 11, 2)
    bench.trade("09:31", 10, 4, side="S").trade("09:30", 10, 8, day=1).finish()
    rows = bench["price_volume"][["ts_event", "price", "buy_volume", "sell_volume", "neutral_volume"]]
    assert sorted(rows.tolist()) == [
        (at("09:31"), 10 * YUAN, 0, 0, 1),
        (at("09:31"), 11 * YUAN, 2, 0, 0),
        (at("09:32"), 10 * YUAN, 0, 4, 1),
        (at("09:31", day=1), 10 * YUAN, 8, 0, 0),
    ]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({}, "group_flow needs groups"),
        ({"groups": "groups.csv"}, "must map names to symbols"),
        ({"groups": {"a": ["1"]}}, "group 'a' has a bad symbol"),
        ({"groups": {"a": 1}}, "give a list of symbols"),
        ({"groups": {"": []}}, "bad group name"),
        ({"groups": {"银" * 33: []}}, "over 96 bytes"),
        ({"groups": {str(n): [] for n in range(5001)}}, "at most 5,000"),
        ({"flow_thresholds": [1, 2]}, "three rising amounts"),
        ({"flow_thresholds": [3, 2, 1]}, "three rising amounts"),
        ({"flow_thresholds": [1, 2, float("inf")]}, "three rising amounts"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(ff.FeedError, match=message):
        Bench("group_flow", **options)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "gbk", "utf-16"])
@pytest.mark.parametrize(
    "text",
    [
        "group,symbol\n银行,000001.SZ\n银行,600000.SH\n深圳,000001.SZ\n",
        "标题\r\n证券代码;名称;板块\r\n000001.sz ;平安; 银行\r\n;;\r\n600000.SH;;银行\r\n000001.SZ;;深圳",
    ],
)
def test_a_file_of_groups(tmp_path, text, encoding):
    (path := tmp_path / "groups.csv").write_bytes(text.encode(encoding))
    assert read_groups(path) == {"银行": ["000001.SZ", "600000.SH"], "深圳": ["000001.SZ"]}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "no header"),
        (b"banks,000001.SZ\n", "no header"),
        (b"group,symbol\n", "no rows"),
        (b"group,symbol\na,000001.SZ\na,1\n", "line 3: .*bad symbol '1'"),
        (b"group,symbol\n,000001.SZ\n", "line 2: bad group name"),
        (b"group,symbol\na,000001.SZ,000002.SZ\n", "line 2: more cells"),
        (b"\xff\xff\xff", "not text"),
    ],
)
def test_a_bad_file_of_groups(tmp_path, content, message):
    (path := tmp_path / "groups.csv").write_bytes(content)
    with pytest.raises(ff.FeedError, match=message):
        read_groups(path)
