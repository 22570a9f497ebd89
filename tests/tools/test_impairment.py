from collections import Counter

import dpkt
import pytest

from fpgafeed.errors import FeedError
from fpgafeed.formats.capture import open_capture
from fpgafeed.formats.capture.writer import write_capture
from fpgafeed.network.feeds import parse_feed
from fpgafeed.tools.impairment import Impairment, impaired
from support.replaying import message, write_pcap

COUNT = 3000


@pytest.fixture
def inject(tmp_path):
    # Long enough that the reader reuses its buffer while a datagram is held back.
    messages = [message(n, body=bytes([n % 251]) * 900) for n in range(1, COUNT + 1)]
    numbers = {payload: n for n, payload in enumerate(messages, 1)}
    clean = write_pcap(tmp_path / "clean.pcap", messages, times_ms=range(COUNT))

    def run(faults, lines=None):
        with open_capture(clean) as reader:
            injector = impaired(reader, faults, lines)
            write_capture(injector, tmp_path / "faulty.pcap", force=True)
        with open(tmp_path / "faulty.pcap", "rb") as file:
            packets = [(ts, dpkt.ethernet.Ethernet(frame).ip.udp) for ts, frame in dpkt.pcap.Reader(file)]
        assert [ts for ts, _ in packets] == sorted(ts for ts, _ in packets)
        by_port = {}
        for _, udp in packets:
            by_port.setdefault(udp.dport, []).append(numbers[udp.data])
        return injector, by_port

    return run


def test_no_faults_change_nothing(inject):
    assert inject(Impairment())[1] == {31001: list(range(1, COUNT + 1))}


@pytest.mark.parametrize("reorder", [0.05, 1])
def test_the_counts_are_what_happened_on_each_line(inject, reorder):
    injector, lines = inject(Impairment(0.1, 0.05, reorder, seed=7), parse_feed("127.0.0.1:1,127.0.0.1:2"))
    seen = Counter()
    for index, numbers in enumerate([lines[1], lines[2]]):
        missing = sorted(set(range(1, COUNT + 1)) - set(numbers))
        assert injector.drops(index) == [(n - 1, n) for n in missing]
        assert 0.08 < len(missing) / COUNT < 0.12
        unique = list(dict.fromkeys(numbers))
        overtaken_by = [sum(m > n for m in unique[max(0, at - 9) : at]) for at, n in enumerate(unique)]
        assert max(overtaken_by) == 3
        seen.update(lost=len(missing), twice=len(numbers) - len(unique), late=sum(map(bool, overtaken_by)))
    assert (injector.dropped, injector.duplicated, injector.reordered) == tuple(seen.values())
    assert injector.drops(0) != injector.drops(1)


def test_a_seed_fixes_the_losses_whatever_the_other_faults(inject):
    drops = inject(Impairment(loss=0.05, seed=1))[0].drops()
    assert drops[:3] != inject(Impairment(loss=0.05, seed=2))[0].drops()[:3]
    assert drops == inject(Impairment(0.05, 0.3, 0.3, seed=1))[0].drops()


def test_the_losses_follow_splitmix64(inject):
    def output(state):
        bits = (state + 0x9E3779B97F4A7C15) % 2**64
        bits = (bits ^ bits >> 30) * 0xBF58476D1CE4E5B9 % 2**64
        bits = (bits ^ bits >> 27) * 0x94D049BB133111EB % 2**64
        return bits ^ bits >> 31

    start = output(output(42))
    lost = [n for n in range(COUNT) if output(start + 4 * n * 0x9E3779B97F4A7C15) < 2**62]
    assert [position for position, _ in inject(Impairment(loss=0.25, seed=42))[0].drops()] == lost


@pytest.mark.parametrize("bad", [{"loss": 5}, {"duplicate": -1}, {"reorder": float("nan")}, {"seed": -1}])
def test_bad_settings_are_refused_by_name(bad):
    with pytest.raises(FeedError, match=next(iter(bad))):
        Impairment(**bad)
