"""The MDL decoder against a plain one, and on damaged and broken streams."""

import itertools
import random
import struct

import pytest

from _fpgafeed.mdl import MESSAGE_LIMIT
from fpgafeed import Flag
from fpgafeed.protocols.mdl.layouts import MESSAGES, TYPES
from fpgafeed.protocols.mdl.layouts.codes import CODES
from support.mdl import (
    DATE,
    HEAD,
    MIDNIGHT_NS,
    Rig,
    decode,
    encode,
    fixed_size,
    frame,
    random_values,
    values_of,
)


def told(day, layer=b"feed"):
    events = day["event"][day["event"]["layer"] == layer]
    return [(e["kind"].decode(), e["counter"].decode(), e["first"], e["last"]) for e in events]


def quota(seq_no, **values):
    return encode("mdl.11.6", seq_no, **{"market": b"SH"} | values)


def random_message(name, rng):
    """A tick has known codes and a price, since any other is a fault."""
    values = random_values(MESSAGES[name].members, rng)
    if codes := CODES.get(MESSAGES[name].ids):
        for field, choices in ((codes.kind_field, codes.kinds), (codes.side_field, codes.sides)):
            if field:
                code = rng.choice(choices)
                values[field] = code.encode() if isinstance(values[field], bytes) else ord(code)
        values |= {field: rng.randrange(2**31) for field in values if field.endswith(("price", "last_px"))}
    return values


def random_stream(rounds, seed):
    rng = random.Random(seed)
    sent = [
        (name, seq_no, 93000000 + seq_no, random_message(name, rng))
        for seq_no in range(1, rounds + 1)
        for name in TYPES
    ]
    return sent, b"".join(encode(name, seq_no, time, **values) for name, seq_no, time, values in sent)


def test_every_message_comes_through_whole_however_the_stream_is_cut():
    sent, stream = random_stream(8, seed=1)
    assert list(decode(stream)) == sent
    rig, rng, start, end = Rig(), random.Random(2), 0, 0
    while start < len(stream):
        end += rng.choice([1, 5, 22, 300, 5000])
        start += rig.decoder.push_bytes(stream[start:end], date=DATE)
    day = rig.finish()
    for index, (name, seq_no, local_time, values) in enumerate(sent):
        record = day[name][seq_no - 1]
        assert values_of(name, record) == values, name
        head = record[["ts_recv", "index", "seq_no", "local_time", "flags"]].item()
        assert head == (MIDNIGHT_NS + (34_200_000 + seq_no) * 10**6, index, seq_no, local_time, 0), name
    assert told(day) == []
    assert rig.decoder.summary()["decoded"] == dict.fromkeys(TYPES, 8)


def test_an_order_packed_by_hand():
    body = struct.pack("<IqHIHIHIqqiIi", 2011, 5, 3, 58, 6, 40, 4, 41, 93900, 300, 49, 93000120, 50)
    rig = Rig(["mdl.6.33"])
    assert rig.decoder.push_bytes(frame("mdl.6.33", body + b"000001\x00102 \x00011"), ts_ns=77) == 96
    assert rig.finish()["mdl.6.33"].tolist() == [
        (
            77,
            0,
            1,
            93000000,
            0,
            b"000001.SZ",
            2011,
            5,
            b"011",
            b"000001",
            b"102",
            93900,
            300,
            49,
            93000120,
            50,
        )
    ]


@pytest.mark.parametrize(
    ("values", "field", "kept"),
    [
        ({"bid_price_level": [{}] * 11}, "bid_price_level_count", 10),
        ({"ask_price_level": [{"orders": [{}] * 40}] * 2}, "ask_price_level_orders_count", 64),
        ({"md_stream_id": "平安银行"}, "md_stream_id", "平安".encode()),
    ],
)
def test_what_does_not_fit_is_flagged_and_told(values, field, kept):
    day = Rig().push(encode("mdl.6.28", 1, **values), encode("mdl.6.28", 2)).finish()
    assert day["mdl.6.28"][field][0] == kept
    assert day["mdl.6.28"]["flags"].tolist() == [Flag.TRUNCATED, 0]
    assert told(day) == [("truncated", "mdl.6.28", 1, 1)]


def patched(message, at, code, *values):
    damaged = bytearray(message)
    struct.pack_into(code, damaged, HEAD.size + at, *values)
    return bytes(damaged)


SNAPSHOT = encode("mdl.6.28", 2, bid_price_level=[{"orders": [{"order_qty": 1}]}])
FIXED = fixed_size(MESSAGES["mdl.6.28"].members)


@pytest.mark.parametrize(
    "bad",
    [
        patched(SNAPSHOT, 8, "<HI", 1, len(SNAPSHOT) - HEAD.size - 8),
        patched(SNAPSHOT, 8, "<HI", 1, 2**32 - 1),
        patched(SNAPSHOT, 8, "<HI", 1, 6),
        patched(SNAPSHOT, FIXED - 16, "<I", 2**32 - 1),
        patched(SNAPSHOT, FIXED + 20, "<I", 2),
        frame("mdl.6.28", bytes(FIXED - 1), 2),
    ],
    ids=["text past the end", "huge offset", "text in the fixed part", "huge list", "inner list", "short"],
)
def test_a_bad_offset_costs_only_its_message(bad):
    day = Rig().push(encode("mdl.6.28", 1), bad, encode("mdl.6.28", 3)).finish()
    assert day["mdl.6.28"][["seq_no", "flags"]].tolist() == [(1, 0), (3, Flag.AFTER_GAP)]
    assert told(day) == [("malformed", "mdl.6.28", 2, 2)]


@pytest.mark.parametrize(
    ("start", "words"),
    [
        (b"G", "not an MDL message"),
        (struct.pack("<BIB", 23, MESSAGE_LIMIT + 1, 1), "1 MiB"),
        (struct.pack("<BIB", 23, 22, 1), "shorter"),
        *[
            (struct.pack("<BIB", 23, 99, code), name)
            for code, name in {2: "FAST", 3: "JSON", 4: "protobuf", 5: "CSV", 130: "compressed"}.items()
        ],
    ],
)
def test_a_broken_stream_is_refused_on_its_first_bytes(start, words):
    rig = Rig()
    assert rig.decoder.push_bytes(quota(1) + start, date=DATE) == len(quota(1))
    assert words in rig.decoder.fault
    assert rig.decoder.push_bytes(quota(2), date=DATE) == 0
    rig.decoder.reconnected()
    day = rig.push(quota(2)).finish()
    assert len(day["mdl.11.6"]) == 2 and told(day) == [("malformed", "", 0, 0)]


def test_sequence_ids_count_for_each_type_and_across_connections():
    rig = Rig().push(quota(4), encode("mdl.11.5", 1), quota(5))
    rig.decoder.reconnected()
    day = rig.push(quota(9), encode("mdl.11.5", 2), quota(1), quota(2)).finish()
    assert told(day) == [
        ("late_join", "mdl.11.6", 1, 3),
        ("gap", "mdl.11.6", 6, 8),
        ("reset", "mdl.11.6", 1, 1),
    ]
    assert day["mdl.11.6"]["flags"].tolist() == [0, 0, Flag.AFTER_GAP, 0, 0]
    assert rig.decoder.summary().items() >= {"messages": 7, "lost": 3, "restarts": 1}.items()


def test_sequence_checks_can_be_turned_off():
    rig = Rig()
    rig.decoder.checks_sequence = False
    assert told(rig.push(quota(4), quota(9), quota(2)).finish()) == []


def test_system_messages_go_to_the_caller_and_unknown_ones_are_told():
    answer = {"service_id": 6, "service_version": 101, "messages": [{"message_id": 33, "message_status": 5}]}
    rig = Rig().push(
        encode("mdl.2.2", 0, services=[answer], return_code=4),
        encode("mdl.2.4", 0),
        frame("mdl.6.999", b"", 7),
        frame("mdl.11.6", bytes(99), 8, version=102),
    )
    ((name, record),) = rig.decoder.system
    assert values_of(name, record) == {
        "user_name": b"",
        "password": b"",
        "services": [answer],
        "return_code": 4,
    }
    day = rig.finish()
    assert rig.decoder.heartbeats == 1 and [name for name in day if len(day[name])] == ["event"]
    assert told(day) == [("unknown_type", "mdl.6.999", 7, 7), ("unknown_type", "mdl.11.6", 8, 8)]


def test_only_the_padding_at_the_end_of_a_short_text_goes():
    texts = [bytes(text) for size in range(1, 7) for text in itertools.product(b" \0!\xa0", repeat=size)]
    texts += [b"ABCDEFGH", b"       A", b"A       ", b"ABCDEFG     ", b" " * 8]
    day = Rig(["mdl.6.33"]).push(*(encode("mdl.6.33", 0, md_stream_id=text) for text in texts)).finish()
    assert day["mdl.6.33"]["md_stream_id"].tolist() == [text.rstrip(b" \0") for text in texts]
