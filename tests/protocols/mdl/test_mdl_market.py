"""`tick`, `depth` and symbols from MDL messages."""

import numpy as np
import pytest

import fpgafeed as ff
from _fpgafeed.capture import read_tuples
from fpgafeed import Flag
from fpgafeed.protocols.mdl.layouts import MESSAGES
from fpgafeed.tools.simulate import simulate
from support import wire
from support.mdl import MIDNIGHT_NS, Rig, encode

NULL = -(2**63)


def order(seq_no, number, code=b"000001", time=93000000):
    values = {
        "channel_no": 2011,
        "appl_seq_num": number,
        "security_id": code,
        "price": 100_000,
        "order_qty": 100,
    }
    return encode("mdl.6.33", seq_no, side=49, ord_type=50, transact_time=time, **values)


def as_mdl(name, row):
    """A GMD tick as the vendor would send it."""

    def same(names):
        return {field: row[field] for field in f"security_id {names}".split()}

    if name == "szse.order":
        values = {
            "order_qty": row["order_qty"] // 100,
            "side": ord(row["side"]),
            "ord_type": ord(row["ord_type"]),
        }
        values["transact_time"] = row["transact_time"] % 10**9
        return "mdl.6.33", values | same("channel_no appl_seq_num price")
    if name == "szse.trade":
        values = {"last_qty": row["last_qty"] // 100, "exec_type": ord(row["exec_type"])}
        values["transact_time"] = row["transact_time"] % 10**9
        return "mdl.6.36", values | same(
            "channel_no appl_seq_num bid_appl_seq_num offer_appl_seq_num last_px"
        )
    if name == "sse.order":
        values = same("order_channel order_type order_no order_price balance order_bs_flag biz_index")
        return "mdl.4.19", values | {"order_time": row["update_time"] * 10}
    if name == "sse.trade":
        values = {
            "trade_chan": row["trade_channel"],
            "trad_price": row["price"],
            "trad_volume": row["trade_volume"],
        }
        values["trad_time"] = row["update_time"] * 10
        return "mdl.4.18", values | same("trade_buy_no trade_sell_no trade_bs_flag biz_index")
    values = same("channel tick_time type buy_order_no sell_order_no price tick_bs_flag")
    return "mdl.4.24", values | {"biz_index": row["tick_index"], "qty": row["qty"] // 1000}


def test_ticks_are_those_of_the_fpga_feed():
    kinds = ["szse.order", "szse.trade", "sse.order", "sse.trade", "sse.new_bond_tick"]
    gmd, market = wire.Rig(types=[*kinds, "tick"]), simulate(symbols=12, ticks=3000)
    while rows := read_tuples(market):
        for row in rows:
            gmd.pipeline.push_datagram(0, row[-1], row[0])
    gmd.finish()
    rows = [
        (name, dict(zip(gmd[name].dtype.names, r, strict=True))) for name in kinds for r in gmd[name].tolist()
    ]
    assert {name for name, _ in rows} == set(kinds)
    rig, counts = Rig(["tick"]), dict.fromkeys(kinds, 0)
    for name, row in sorted(rows, key=lambda pair: pair[1]["index"]):
        counts[name] += 1
        mdl_name, values = as_mdl(name, row)
        rig.decoder.push_bytes(encode(mdl_name, counts[name], **values), ts_ns=row["ts_recv"])
    day = rig.finish()
    expected = gmd["tick"].copy()
    expected["index"] = range(len(expected))  # no snapshot comes between them here
    assert day["tick"].tolist() == expected.tolist() and len(day["event"]) == 0


def test_orders_and_trades_are_put_in_exchange_order_and_holes_are_told():
    trade = encode("mdl.6.36", 1, channel_no=2011, appl_seq_num=2, security_id=b"000001", exec_type=70)
    day = Rig(["tick"], exchange_seq="dense").push(order(1, 1), order(2, 3), trade, order(3, 6)).finish()
    assert day["tick"][["seq", "flags"]].tolist() == [(1, 0), (2, 0), (3, 0), (6, Flag.AFTER_GAP)]
    assert day["event"][["kind", "layer", "first", "last"]].tolist() == [(b"gap", b"exchange", 4, 5)]


@pytest.mark.parametrize("loss", ["none", "gap", "reconnection"])
def test_a_loss_reaches_a_sparse_channel(loss):
    rig = Rig(["tick", "book"], exchange_seq="sparse").push(order(1, 10, time=91500000))
    if loss == "reconnection":
        rig.decoder.reconnected()
    day = rig.push(order(3 if loss == "gap" else 2, 20)).finish()
    assert day["tick"]["flags"].tolist() == [0, 0 if loss == "none" else Flag.AFTER_GAP]
    assert (b"untrusted" in day["event"]["kind"]) == (loss != "none")


def test_depth_of_shanghai_and_shenzhen():
    shanghai = {
        "security_id": b"600519",
        "instru_status": b"TRADE",
        "last_price": 1_854_980,
        "trad_number": 7,
    }
    shanghai |= {"trad_volume": 300_000, "turnover": 55_649_400_000, "pre_clo_price": -(2**31)}
    shanghai["sell_levels"] = [{"order_price": 1_855_000 + i, "order_vol": 200_000} for i in range(10)]
    shenzhen = {
        "security_id": b"000001",
        "trading_phase_code": b"C0 ",
        "last_price": 9_390_000,
        "turn_num": 7,
    }
    shenzhen |= {"volume": 300, "turnover": 28_170_000, "pre_clo_price": 93_000, "high_limit_price": NULL}
    shenzhen["bid_price_level"] = [{"price": 9_380_000, "volume": 500}]
    messages = encode("mdl.4.4", update_time=93003000, **shanghai), encode("mdl.6.28", **shenzhen)
    depth = Rig(["depth"]).push(*messages).finish()["depth"]
    fields = ["symbol", "phase", "last", "num_trades", "volume", "turnover", "pre_close", "upper_limit"]
    assert depth[fields].tolist() == [
        (b"600519.SH", b"T", 1_854_980_000, 7, 300, 556_494_000_000, 0, 0),
        (b"000001.SZ", b"C", 9_390_000, 7, 300, 2_817_000_000, 9_300_000, 0),
    ]
    assert depth["ts_event"][0] == wire.OPEN_NS + 3 * 10**9
    assert (depth["ask_px"][0, 9], depth["ask_qty"][0, 9]) == (1_855_009_000, 200)
    assert depth["bid_px"][1].tolist() == [9_380_000] + [0] * 9 and depth["bid_qty"][1, 0] == 500


def all_sevens(members):
    """Every price and quantity is 7, whatever its scale."""
    return {
        m.name: [all_sevens(m.items)] * min(m.capacity, 5)
        if m.kind == "list"
        else b"7" if m.is_text else 93000000 if m.kind == "time" else 7 * m.field.scale
        for m in members
    }  # fmt: skip


def test_every_snapshot_becomes_depth_in_common_units():
    snapshots = [message for message in MESSAGES.values() if message.category]
    rig = Rig(["depth"]).push(*(encode(m.name, **all_sevens(m.members)) for m in snapshots))
    for message, row in zip(snapshots, rig.finish()["depth"], strict=True):
        assert row["symbol"] == f"7.{message.market}".encode() and row["ts_event"] == wire.OPEN_NS
        assert row[["last", "high", "low"]].item() == (7_000_000,) * 3, message.name
        assert row["turnover"] == 7_000_000 * (10_000 if message.ids == "19.1" else 1), message.name
        assert row["pre_close"] == (0 if message.ids in ("4.9", "11.3") else 7_000_000), message.name
        if message.ids != "11.3":
            assert row[["open", "volume"]].item() == (7_000_000, 7), message.name
        shown = np.arange(10) < (0 if message.category == "I" else 5)
        assert (np.array([row["bid_px"], row["ask_px"]]) == shown * 7_000_000).all(), message.name
        assert (np.array([row["bid_qty"], row["ask_qty"]]) == shown * 7).all(), message.name


NAMED = {
    "IF2401.CFE": ("mdl.7.1", {"instru_id": b"IF2401"}),
    "IO2401C3500.CFE": ("mdl.7.6", {"instru_id": b"IO2401-C-3500"}),
    "IO2401C3550.CFE": ("mdl.21.2", {"instru_id": b"IO2401-C-3550"}),
    "LC2401C100K.GFE": ("mdl.26.2", {"instru_id": b"lc2401-C-100000"}),
    "00700.HK": ("mdl.11.9", {"security_code": 700}),
    "830799.BJ": ("mdl.14.8", {"security_id": b"830799"}),
    "830799.NQ": ("mdl.14.2", {"security_id": b"830799"}),
    "000001.CSI": ("mdl.19.1", {"index_code": b"000001"}),
    "000001.SH": ("mdl.13.71", {"ticker": b"000001", "exchange_cd": b"XSHG"}),
    "000001.SZ": ("mdl.13.69", {"ticker": b"000001"}),
    "10006001.SH": ("mdl.4.9", {"security_id": b"10006001"}),
}


@pytest.mark.parametrize("symbol", [*NAMED, "lc2401-C-100000.GFE"])
def test_a_symbol_selects_its_own_records_alone(symbol):
    rig = Rig([*(name for name, _ in NAMED.values()), "depth"], symbol)
    day = rig.push(*(encode(name, **values) for name, values in NAMED.values())).finish()
    expected = symbol if symbol in NAMED else "LC2401C100K.GFE"
    found = [(name, s.decode()) for name in day if len(day[name]) for s in day[name]["symbol"]]
    name = NAMED[expected][0]
    assert found == [("depth", expected)] * bool(MESSAGES[name].category) + [(name, expected)]


def test_a_code_too_long_for_a_symbol_is_flagged_and_makes_no_depth():
    day = Rig(["mdl.7.1", "depth"]).push(encode("mdl.7.1", instru_id=b"A" * 13)).finish()
    assert day["mdl.7.1"][["symbol", "instru_id", "flags"]].tolist() == [(b"", b"A" * 13, Flag.TRUNCATED)]
    assert len(day["depth"]) == 0
    with pytest.raises(ff.FeedError, match="bad symbol"):
        Rig(symbols="A" * 13 + ".CFE")


def test_a_night_stamp_received_after_midnight_keeps_its_day():
    message = encode("mdl.9.1", local_time=100, instru_id=b"cu2401", update_time=235959500)
    assert Rig(["depth"]).push(message).finish()["depth"]["ts_event"] == [MIDNIGHT_NS - 500 * wire.MS]


def test_other_markets_leave_books_and_bars_alone():
    level = [{"price": 1000, "volume": 1}]
    others = [
        encode("mdl.11.2", ticker_symbol=b"000001", trad_time=155900000, bid_book=level),
        encode("mdl.19.1", index_code=b"000001", data_time=93000000, last_price=1, volume=5),
    ]
    alone = Rig(["book", "bar"]).push(order(1, 1), order(2, 2)).finish()
    mixed = Rig(["book", "bar"]).push(order(1, 1), *others, order(2, 2)).finish()
    assert len(alone["book"]) == 2
    assert mixed["book"]["index"].tolist() == [0, 3]  # the others are snapshots, and so are counted
    books = mixed["book"].copy()
    books["index"] = [0, 1]
    assert books.tobytes() == alone["book"].tobytes()
    assert [name for name in alone if alone[name].tobytes() != mixed[name].tobytes()] == ["book"]
