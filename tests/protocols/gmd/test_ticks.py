"""`tick` and `depth`, against the wire records that they come from."""

import datetime
import json
import random

import numpy as np
import pytest

import fpgafeed as ff
from fpgafeed import Flag
from fpgafeed.formats.capture.writer import write_capture
from fpgafeed.protocols.gmd.layouts import MESSAGES
from fpgafeed.tools.simulate import simulate
from support.shared import shared_path
from support.wire import OPEN_NS, SSE, Rig, field, marked, message, order, trade


def beijing_ns(text):
    moment = datetime.datetime.strptime(f"{text}+0800", "%Y%m%d%H%M%S%f%z")
    return int(moment.timestamp()) * 10**9 + moment.microsecond * 1000


def expected_tick(name, r, date):
    """(symbol, ts_event, channel, seq, action, price, qty, bid_id, ask_id), by the specification."""
    if name == "szse.order":
        ids = (r["appl_seq_num"], 0) if r["side"] == b"1" else (0, r["appl_seq_num"])
        rest = (b"A", r["price"] * 100, r["order_qty"] // 100, *ids)
    elif name == "szse.trade":
        action = b"T" if r["exec_type"] == b"F" else b"C"
        rest = (
            action,
            r["last_px"] * 100,
            r["last_qty"] // 100,
            r["bid_appl_seq_num"],
            r["offer_appl_seq_num"],
        )
    if name.startswith("szse"):
        return (
            r["security_id"] + b".SZ",
            beijing_ns(r["transact_time"]),
            r["channel_no"],
            r["appl_seq_num"],
            *rest,
        )
    actions = {b"A": b"A", b"D": b"C", b"T": b"T", b"S": b"S"}
    if name == "sse.new_bond_tick":
        start = (beijing_ns(f"{date}{r['tick_time']:09d}"), r["channel"], r["tick_index"], actions[r["type"]])
        rest = (r["price"] * 1000, r["qty"] // 1000, r["buy_order_no"], r["sell_order_no"])
    elif name == "sse.order":
        start = (beijing_ns(f"{date}{r['update_time']:08d}"), r["order_channel"], r["biz_index"])
        ids = (r["order_no"], 0) if r["order_bs_flag"] == b"B" else (0, r["order_no"])
        rest = (actions[r["order_type"]], r["order_price"] * 1000, r["balance"] // 1000, *ids)
    else:
        start = (beijing_ns(f"{date}{r['update_time']:08d}"), r["trade_channel"], r["biz_index"], b"T")
        rest = (r["price"] * 1000, r["trade_volume"] // 1000, r["trade_buy_no"], r["trade_sell_no"])
    return (r["security_id"] + b".SH", *start, *rest)


@pytest.mark.parametrize("day", ["szse-000001-20170103", "sse-600519-20230201", "simulated-20240102"])
def test_ticks_equal_their_wire_records_in_order(day, tmp_path):
    if day.startswith("simulated"):
        write_capture(simulate(ticks=10_000), path := tmp_path / "day.pcap")
    else:
        path = shared_path(f"data/gmd/{day}.pcap.gz")
    names = [message.name for message in MESSAGES if message.sequence]
    read = ff.read(path, types=["tick", *names])
    wire = [
        (name, dict(zip(read[name].dtype.names, row, strict=True)))
        for name in names
        for row in read[name].tolist()
    ]
    wire.sort(key=lambda pair: pair[1]["index"])
    fields = ["symbol", "ts_event", "channel", "seq", "action", "price", "qty", "bid_id", "ask_id"]
    assert read["tick"][fields].tolist() == [expected_tick(name, row, day[-8:]) for name, row in wire]
    assert wire and not read["tick"]["flags"].any()


@pytest.mark.parametrize(
    ("day", "trades", "shares"),
    [("szse-000001-20170103", 13_730, 45_984_049), ("sse-600519-20230201", 27_135, 3_397_389)],
)
def test_the_last_depth_sums_up_the_ticks(day, trades, shares):
    read = ff.read(shared_path(f"data/gmd/{day}.pcap.gz"), types=["tick", "depth"])
    done, last = read["tick"][read["tick"]["action"] == b"T"], read["depth"][-1]
    assert (len(done), done["qty"].sum()) == (last["num_trades"], last["volume"]) == (trades, shares)
    assert abs((done["qty"] * done["price"]).sum() - last["turnover"]) <= 10**6
    assert last["last"] == done["price"][-1] and set(read["depth"]["phase"]) >= {b"O", b"T", b"C"}


def test_every_snapshot_type_becomes_depth():
    answers = json.loads(shared_path("data/gmd/every-type.json").read_text())
    depth = ff.read(shared_path("data/gmd/every-type.pcap"), types=["depth"])["depth"]
    snapshots = [message for message in MESSAGES if not message.sequence]
    assert len(depth) == len(snapshots) == 14
    for kind in snapshots:
        wire = answers[kind.name]
        (row,) = depth[
            depth["symbol"] == f"{wire['security_id']}.{'SH' if kind.topic_id == SSE else 'SZ'}".encode()
        ]
        assert row["last"] == round(wire["last"] * (10**6 // kind.body["last"].scale))
        levels = wire.get("asks", [])
        assert row["levels"] == len(levels) and not row["ask_px"][len(levels) :].any()
        for rank, level in enumerate(levels):
            layout = kind.body["asks"].format
            assert row["ask_px"][rank] == round(level["price"] * (10**6 // layout["price"].scale))
            assert row["ask_qty"][rank] == level["volume"] // layout["volume"].scale


def test_an_options_eight_digit_code_and_milliseconds():
    body = np.zeros(1, MESSAGES[4].body.dtype)
    body[["security_id", "update_time", "update_msec", "last", "high"]] = (
        b"10004567",
        93001,
        250,
        0.1234,
        np.nan,
    )
    rig = Rig(types=["depth"], symbols=["10004567.SH"]).send(
        message(SSE, 0x0D05, 1, field(0xBC15, body.tobytes()))
    )
    assert rig["depth"][["symbol", "ts_event", "last", "high", "category"]].tolist() == [
        (b"10004567.SH", OPEN_NS + 1_250_000_000, 123_400, 0, b"O")
    ]


def test_ticks_from_two_groups_come_in_exchange_order():
    rng, rig = random.Random(2), Rig(["O", "T"], types=["tick"])
    groups = [[], []]
    for number in range(1, 2001):
        line = rng.randrange(2)
        groups[line].append(
            (trade if line else order)(len(groups[line]) + 1, number, symbol=b"%06d" % (number % 9))
        )
    for at in range(0, 1100, 50):
        rig.send(*groups[1][at : at + 50], line=1).send(*groups[0][at : at + 50])
    assert (rig["tick"]["seq"].tolist(), rig.events()) == (list(range(1, 2001)), [])


def test_a_hole_delays_its_own_channel_only_and_flags_what_follows():
    rig = Rig(types=["tick"]).send(order(1, 1), order(2, 2), order(3, 4), order(4, 1, channel=2012))
    assert rig["tick"][["channel", "seq"]].tolist() == [(2011, 1), (2011, 2), (2012, 1)]
    rig.wait(60).send(order(5, 3), order(6, 4), order(7, 5))
    assert rig["tick"][["seq", "flags"]].tolist()[3:] == [(4, Flag.AFTER_GAP), (3, Flag.LATE), (5, 0)]


def test_nothing_waits_on_a_sparse_feed_and_a_loss_there_is_flagged():
    rig = Rig(types=["tick"], exchange_seq="sparse").send(order(1, 100), order(2, 900))
    assert rig["tick"]["seq"].tolist() == [100, 900]
    rig.send(marked(4), order(5, 2000), order(6, 3000)).wait(30)
    assert rig["tick"]["flags"].tolist() == [0, 0, Flag.AFTER_GAP, 0]


@pytest.mark.parametrize("step", [1, 500])
def test_a_tick_that_comes_on_two_feeds_is_delivered_once(step):
    rig = Rig(["A", "B"], types=["tick"])
    for seq in range(1, 200):
        rig.send(order(seq, seq * step)).send(order(seq, seq * step), line=1).wait(1)
    assert rig.finish()["tick"]["seq"].tolist() == list(range(step, 200 * step, step))
    assert rig.total("unpaired") == 1
