"""Framing and decoding: every point that the protocol leaves open, and bad datagrams."""

import json
import random
import struct

import numpy as np
import pytest

import fpgafeed as ff
from _fpgafeed.capture import read_tuples
from fpgafeed.catalog.types import DTYPES
from fpgafeed.cli.render import record_json
from fpgafeed.protocols.gmd.layouts import MESSAGES
from fpgafeed.tools.impairment import Impairment, impaired
from fpgafeed.tools.simulate import simulate
from support.shared import shared_path
from support.wire import MS, OPEN_NS, SZSE, Rig, field, marked, message, order, order_body


def test_every_type_capture_equals_its_answers():
    expected = json.loads(shared_path("data/gmd/every-type.json").read_text())
    day = ff.read(shared_path("data/gmd/every-type.pcap"))
    assert len(expected) == 19 and day.keys() - {"event"} == expected.keys()
    for name, fields in expected.items():
        (record,) = day[name]
        decoded = record_json(name, record)
        assert list(decoded)[1:5] == ["ts_recv", "index", "seq_no", "flags"]
        assert dict(list(decoded.items())[5:]) == fields
    assert sorted(day[name]["index"][0] for name in expected) == list(range(19))
    assert len(day["event"]) == 0


@pytest.mark.parametrize("kind", MESSAGES, ids=lambda kind: kind.name)
def test_big_endian_gives_the_same_record(kind):
    letters = bytes(random.Random(kind.msg_id).choices(range(48, 64), k=kind.body.dtype.itemsize))
    body = np.frombuffer(letters, kind.body.dtype)
    swapped = body.astype(body.dtype.newbyteorder(">")).tobytes()
    rig = Rig().send(message(kind.topic_id, kind.msg_id, 1, field(kind.field_id, swapped, ">"), ">"))
    assert rig[kind.name].tobytes()[24:] == letters
    assert rig[kind.name]["seq_no"].tolist() == [1]


def orders(seq, *fields, **framing):
    return message(SZSE, 0x0D15, seq, b"".join(fields), **framing)


def order_field(number, extra=b""):
    return field(0xBD15, order_body(number) + extra)


@pytest.mark.parametrize(
    "datagrams",
    [
        pytest.param([order(1) + order(2) + order(3)], id="several messages"),
        pytest.param([orders(1, order_field(1), order_field(2)), order(2, 3)], id="several fields"),
        pytest.param([orders(1, field(0x7777, b"new"), order_field(1)), order(2), order(3)], id="new field"),
        pytest.param([order(1), orders(2, order_field(2, b"newer")), order(3)], id="longer field"),
        pytest.param([order(1), orders(3, order_field(3, bytes(9000))), order(2)], id="long and held"),
        pytest.param([b"\xff" + order(n)[1:] for n in (1, 2, 3)], id="any version"),
        pytest.param([order(1), orders(2), order(3, 2), order(4, 3)], id="empty body"),
        *(
            pytest.param(
                [
                    b"".join(
                        orders(n, order_field(n), extension=extension, counts_extension=counts)
                        for n in (1, 2, 3)
                    )
                ],
                id=f"extension of {len(extension)}, counted: {counts}",
            )
            for extension in (b"x", bytes(4), b"\xff" * 60, bytes(255))
            for counts in (True, False)
        ),
    ],
)
def test_forms_that_the_protocol_allows(datagrams):
    rig = Rig().send(*datagrams).finish()
    assert rig["szse.order"]["appl_seq_num"].tolist() == [1, 2, 3]
    assert set(rig["szse.order"]["price"]) == {100_000}
    assert rig.events() == []


def test_the_largest_datagram_is_decoded_whole():
    rig = Rig().send(b"".join(order(n) for n in range(1, 910)))
    assert rig["szse.order"]["seq_no"].tolist() == list(range(1, 910))


def test_an_unknown_type_is_named_and_advances_the_sequence():
    unknown = [message(SZSE, 0x4000 + n, 2 + n, field(1, b"data")) for n in range(100)]
    rig = Rig().send(1, *unknown, 102).finish()
    assert rig.marks == [1, 102]
    assert {kind for kind, *_ in rig.events()} == {"unknown_type"}
    assert rig.total("unknown_type") == rig.pipeline.summary()["unknown_messages"] == 100
    assert rig["event"]["counter"][0] == b"szse.0x4000"


def test_space_padding_compares_equal():
    rig = Rig(symbols=["000001.SZ"]).send(
        order(1, symbol=b"000001  "), order(2), order(3, symbol=b"000002  ")
    )
    assert rig["szse.order"]["security_id"].tolist() == [b"000001", b"000001"]


def test_symbols_tell_the_exchanges_apart():
    rig = Rig(symbols=["000001.sh"]).send(order(1), marked(1, 7, "sse.index", b"000001"))
    assert (rig.marks, len(rig["szse.order"])) == ([7], 0)


BAD = {
    "empty": b"",
    "short": order(2)[:11],
    "header only": order(2)[:12],
    "cut": order(2)[:-1],
    "foreign topic": message(0x0999, 0x0D15, 2, order_field(2)),
    "short field": orders(2, field(0xBD15, order_body(2)[:-8])),
    "field past the body": orders(2, struct.pack("<HH", 0xBD15, 999) + order_body(2)),
    "another type's field": orders(2, field(0xBD14, bytes(72))),
    "extension past the end": b"\x01\xff" + order(2)[2:],
    "far number": order(2**31)[:-1],
    "noise": random.Random(1).randbytes(65_000),
}


@pytest.mark.parametrize("bad", BAD.values(), ids=BAD)
def test_a_bad_datagram_is_reported_and_disturbs_nothing(bad):
    rig = Rig().send(order(1), bad, order(2), order(3)).finish()
    assert rig["szse.order"]["seq_no"].tolist() == [1, 2, 3]
    assert [kind for kind, *_ in rig.events()] == ["malformed"]
    assert rig.feed["lines"][0]["malformed"] == 1


def test_good_messages_beside_a_bad_one_are_kept():
    rig = Rig().send(order(1) + BAD["short field"] + order(2) + b"junk", order(3)).finish()
    assert rig["szse.order"]["seq_no"].tolist() == [1, 2, 3]
    assert rig.total("malformed") == 1


def test_a_storm_is_coalesced_with_exact_counts():
    rig = Rig().send(*[b"junk"] * 50_000, step_ns=10_000).wait(100)
    assert rig.total("malformed") == 50_000
    assert rig["event"]["count"][0] == 1 and len(rig["event"]) <= 7


def test_seeded_mutations_never_crash_or_cost_a_good_message():
    rng = random.Random(5)
    rig = Rig()
    for seq in range(1, 5001):
        damaged = bytearray(order(seq) + order(seq))
        for _ in range(rng.randint(1, 4)):
            damaged[rng.randrange(rng.choice([16, 100]))] = rng.randrange(256)
        rig.send(bytes(damaged[: rng.randint(0, 150)]), marked(seq, name="sse.index"))
    assert sorted(rig.finish()["sse.index"]["last"]) == list(range(1, 5001))


@pytest.mark.parametrize(
    "choices", [{}, {"types": ["sse.trade"]}, {"symbols": ["000001.SZ"]}, {"types": ["tick", "book"]}]
)
def test_the_express_loop_and_the_general_path_agree(choices):
    reader, payloads = impaired(simulate(symbols=8, ticks=6000), Impairment(0.002, 0.002, 0.002)), []
    while datagrams := read_tuples(reader):
        payloads += [datagram[-1] for datagram in datagrams]
    # An extension keeps a message out of the express loop, and changes nothing else.
    extended = [payload[:1] + b"\x01" + payload[2:12] + b"x" + payload[12:] for payload in payloads]
    express, general = (Rig(reorder_ms=0.01, **choices).send(*form).finish() for form in (payloads, extended))
    assert express.record_count > 100 and express.total("gap") > 0
    assert all(express[name].tobytes() == general[name].tobytes() for name in DTYPES)
    assert express.feed["lines"][0] | {"bytes": 0} == general.feed["lines"][0] | {"bytes": 0}
    express, general = (
        Rig(reorder_ms=0.01, **choices).send(*map(b"".join, packed(form))).finish()
        for form in (payloads, extended)
    )
    assert express.record_count > 100 and express.total("gap") > 0
    assert all(express[name].tobytes() == general[name].tobytes() for name in DTYPES)


def packed(payloads):
    return [payloads[at : at + 7] for at in range(0, len(payloads), 7)]


@pytest.mark.parametrize("types", [["tick"], ["tick", "szse.order"]])
def test_a_tick_is_the_same_whether_or_not_its_wire_record_is_made(types):
    codes = [b"000001", b"000002  ", b"1234567 ", b"12345678", b"12 4    ", b"1"] * 20
    rig = Rig(types=types, exchange_seq="dense")
    ticks = rig.send(*(order(seq, symbol=code) for seq, code in enumerate(codes, 1))).finish()["tick"]
    assert ticks["symbol"].tolist() == [code.rstrip() + b".SZ" for code in codes]


def test_stamps_are_right_across_minutes_and_impossible_ones_are_zero():
    clocks = {93000000: 0, 93059999: 59_999, 93060000: None, 93100000: 60_000, 93000001: 1, 96000000: None}
    usual = struct.pack("<q", 20240102093000000)
    stamps = [struct.pack("<q", 20240102 * 10**9 + clock) for clock in clocks]
    rig = Rig(types=["tick"]).send(*(order(seq).replace(usual, stamp) for seq, stamp in enumerate(stamps, 1)))
    expected = [0 if ms is None else OPEN_NS + ms * MS for ms in clocks.values()]
    assert rig.finish()["tick"]["ts_event"].tolist() == expected


def test_a_hole_among_one_symbols_ticks_is_judged_alike_whether_or_not_ticks_are_wanted():
    payloads = [order(seq, seq + 40 * (seq > 500)) for seq in range(1, 1000)]
    wire, ticks = (Rig(types=[name]).send(*payloads).finish() for name in ("szse.order", "tick"))
    assert wire.lost("exchange") == ticks.lost("exchange") == list(range(501, 541))
