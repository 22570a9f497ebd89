"""`scan` and `read` on captures."""

import gc
import subprocess
import sys
import weakref

import numpy as np
import pytest

import fpgafeed as ff
from support.wire import MARKED_TYPES, Received, marked, numbered_by, order, write_pcap


def test_read_always_has_events_and_the_named_types(tmp_path):
    path = write_pcap(tmp_path / "a.pcap", [order(1)])
    assert {name: len(records) for name, records in ff.read(path).items()} == {"event": 0, "szse.order": 1}
    day = ff.read(path, types=["sse.trade"])
    assert day.keys() == {"event", "sse.trade"} and "biz_index" in day["sse.trade"].dtype.names


def test_a_buffer_is_reused_only_when_nothing_refers_to_it(tmp_path):
    path = write_pcap(tmp_path / "a.pcap", [order(n) for n in range(1, 50_001)])
    slabs = {batch.records.base.ctypes.data for batch in ff.scan(path)}
    assert len(slabs) <= 4
    columns = [batch.records["seq_no"] for batch in ff.scan(path)]
    assert np.concatenate(columns).tolist() == list(range(1, 50_001))


@pytest.mark.parametrize("scope", ["topic", "group", "message", "none"])
def test_a_file_picks_the_scope_that_fits(tmp_path, scope):
    datagrams = list(numbered_by(scope, [MARKED_TYPES[n * n % 7 % 4] for n in range(500)]))
    del datagrams[6]
    with ff.scan(write_pcap(tmp_path / "a.pcap", datagrams)) as source:
        got = Received(source)
        assert source.stats()["feeds"][0]["seq_scope"] == scope
    assert got.record_count == 499
    assert [kind for kind, *_ in got.events()] == ["gap"] * (scope != "none")


def test_each_destination_is_a_feed_unless_paired(tmp_path):
    a, b = "239.255.0.1:31001", "239.255.0.2:31001"
    packets = [(marked(n), to) for n in range(1, 6) for to in (a, b) if (n, to) != (3, a)]
    path = write_pcap(tmp_path / "ab.pcap", packets)
    assert Received(ff.scan(path)).record_count == 9
    assert Received(ff.scan(path, feeds=a)).lost() == [3]
    paired = Received(ff.scan(path, feeds=f"{a},{b}"))
    assert (paired.marks, paired.events()) == ([1, 2, 3, 4, 5], [])


def test_unrelated_udp_is_counted_but_junk_on_a_feed_is_an_alarm(tmp_path):
    packets = [b"junk", (b"a name lookup", "10.0.0.53:53"), marked(1)]
    with ff.scan(write_pcap(tmp_path / "a.pcap", packets)) as source:
        assert Received(source).total("malformed") == 1
        assert source.stats()["skipped"] == {"unrelated_udp": 1}


def test_no_gmd_is_an_error_that_says_what_was_found(tmp_path):
    with pytest.raises(ff.FeedError, match=r"no GMD in .*a\.pcap: found 2 unrelated udp"):
        ff.read(write_pcap(tmp_path / "a.pcap", [b"one", b"two"]))


def test_damage_is_raised_after_all_that_came_before_it(tmp_path):
    path = write_pcap(tmp_path / "a.pcap", [marked(1), marked(3)])
    path.write_bytes(path.read_bytes() + b"\xff" * 64)
    got = Received()
    with pytest.raises(ff.FeedError, match="damaged"):
        for batch in ff.scan(path):
            got.add(batch)
    assert (got.marks, got.lost()) == ([1, 3], [2])


def test_a_mistyped_option_is_refused():
    with pytest.raises(ff.FeedError, match="did you mean 'reorder_ms'"):
        ff.scan("any.pcap", reorder=5)


def test_importing_loads_nothing_heavy():
    code = "import sys, fpgafeed; print(*sys.modules)"
    loaded = set(subprocess.check_output([sys.executable, "-c", code], text=True).split())
    assert "numpy" in loaded and not loaded & {
        "zmq",
        "pyarrow",
        "pandas",
        "click",
        "rich",
        "asyncio",
        "zstandard",
    }


def test_a_source_in_a_reference_cycle_is_collected_safely(tmp_path):
    source = ff.scan(write_pcap(tmp_path / "a.pcap", [order(1), order(3), order(4)]), types=["book"])
    source.cycle = source
    assert sum(len(batch) for batch in source if batch.type == "book") == 3
    gone = weakref.ref(source)
    del source
    gc.collect()
    assert gone() is None
