"""Real days, replayed over multicast into `fpgafeed run`, and checked by a consumer in another process."""

import struct

import pytest

import fpgafeed as ff
from _fpgafeed.capture import read_tuples
from fpgafeed.formats.capture import open_capture
from fpgafeed.network.feeds import parse_feed
from fpgafeed.tools.impairment import Impairment, impaired
from support.live import handler, started
from support.shared import shared_path
from support.wire import Received

A, B = "239.255.0.1:31001@lo", "239.255.0.2:31001@lo"
SZSE, SSE = "szse-000001-20170103.pcap.gz", "sse-600519-20230201.pcap.gz"
COUNTS = {
    SZSE: {"szse.order": 23_831, "szse.trade": 18_202, "szse.stock": 4_687},
    SSE: {"sse.order": 54_735, "sse.trade": 27_135, "sse.stock": 5_109},
}

pytestmark = [pytest.mark.netns, pytest.mark.parametrize("day", [SZSE, SSE])]


def replayed(day, feed, url, *faults):
    # The long wait keeps a sender that is descheduled between A and B from looking like a loss.
    with handler(feed, url, "--reorder-ms", 500) as running, ff.subscribe(url) as source:
        got = Received()
        with started(
            "replay", shared_path(f"data/gmd/{day}"), "--to", feed, "--rate", 40_000, *faults
        ) as sender:
            while sender.poll() is None:
                if batch := source.poll(0.05):
                    got.add(batch)
            assert sender.returncode == 0, sender.stderr.read()
        summary = running.stop()
        return got.take(source, lambda got: got.total("stopped")), summary["feeds"][0]


def sent_numbers(day, feed, faults):
    """The SeqNos that survive on each line, read from the datagrams themselves."""
    lines = parse_feed(feed)
    sent = {int(line.address): set() for line in lines}
    with open_capture(shared_path(f"data/gmd/{day}")) as capture:
        reader = impaired(capture, faults, lines)
        while datagrams := read_tuples(reader):
            for *_, address, _, payload in datagrams:
                sent[address].add(struct.unpack_from("<I", payload, 8)[0])
    return list(sent.values())


def check_whole(day, got):
    assert {name: len(got[name]) for name in COUNTS[day]} == COUNTS[day]
    if day == SZSE:
        trades = got["szse.trade"][got["szse.trade"]["exec_type"] == b"F"]
        assert (len(trades), trades["last_qty"].sum()) == (13_730, 45_984_049 * 100)
    else:
        assert got["sse.trade"]["trade_volume"].sum() == 3_397_389 * 1000
    for name, offline in ff.read(shared_path(f"data/gmd/{day}"), types=COUNTS[day]).items():
        if name != "event":
            fields = list(offline.dtype.names[1:])
            assert (got[name][fields] == offline[fields]).all()
    assert [kind for kind, *_ in got.events()] == ["sparse", "stopped"]


def test_every_record_arrives_with_no_false_gap(day, ipc_url):
    check_whole(day, replayed(day, A, ipc_url)[0])


def test_seeded_loss_is_reported_exactly(day, ipc_url):
    got, _ = replayed(day, A, ipc_url, "--loss", 0.01, "--seed", 7)
    (sent,) = sent_numbers(day, A, Impairment(loss=0.01, seed=7))
    assert sorted(n for name in COUNTS[day] for n in got[name]["seq_no"].tolist()) == sorted(sent)
    assert got.lost("feed") == sorted(set(range(1, max(sent))) - sent) != []
    assert got.total("gap", "consumer") == got.total("gap", "socket") == 0


def test_different_losses_on_a_and_b_are_no_gap(day, ipc_url):
    total = sum(COUNTS[day].values())
    on_a, on_b = sent_numbers(day, f"{A},{B}", Impairment(loss=0.001, seed=7))
    assert len(on_a | on_b) == total, "choose a seed that drops no message on both lines"
    got, feed = replayed(day, f"{A},{B}", ipc_url, "--loss", 0.001, "--seed", 7)
    check_whole(day, got)
    assert [line["missed"] for line in feed["lines"]] == [total - len(on_a), total - len(on_b)] != [0, 0]
    assert sum(line["wins"] for line in feed["lines"]) == total
