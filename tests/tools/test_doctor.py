"""`fpgafeed doctor`. Its fixes are run only inside namespaces that the tests make."""

import json
import os
import shlex
import socket
import subprocess
import threading
from contextlib import contextmanager
from pathlib import Path

import pytest
from scapy.layers.inet import IP, UDP
from scapy.layers.l2 import Ether

import fpgafeed as ff
from fpgafeed.live.protocols import parse_named_feeds
from fpgafeed.live.reception import Reception
from fpgafeed.pipeline.assembly import Selection
from fpgafeed.tools.doctor import examine
from fpgafeed.tools.doctor.diagnosis import read_setting
from fpgafeed.tools.doctor.host import check_cpus
from fpgafeed.transports.links import Publishing
from support.links import shell
from support.live import local_feed, send
from support.process import FPGAFEED, fpgafeed
from support.wire import marked

SMALL = 0.1  # MiB, under any default limit


def report(*feeds, seconds=0, **options):
    return examine(
        parse_named_feeds(feeds),
        Publishing(),
        Reception(**{"buffer_mib": SMALL, **options}),
        seconds,
        Selection(),
    )


def amiss(found, *checks):
    return [each for each in found["findings"] if each["level"] != "ok" and each["check"] in checks]


@contextmanager
def repeating(action):
    done = threading.Event()

    def repeat():
        for _ in range(5000):
            action()
            if done.wait(0.005):
                return

    thread = threading.Thread(target=repeat)
    thread.start()
    try:
        yield
    finally:
        done.set()
        thread.join()


@pytest.mark.netns
def test_the_printed_commands_bring_a_dead_feed_to_life(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    card = "a.1;>b"  # a legal name, which both sysctl and a shell would misread
    shell(f"ip link add '{card}' type veth peer name wire; ip link set '{card}' multicast off")
    shell("ip link set wire up")
    for name in ("conf/all/rp_filter", f"conf/{card}/rp_filter"):
        Path("/proc/sys/net/ipv4", name).write_text("1")
    for name in ("igmp_max_memberships", "igmp_max_msf"):
        Path("/proc/sys/net/ipv4", name).write_text("0")
    feeds = [f"239.255.0.1:31001@{card}", f"10.9.0.7@232.1.1.1:31002@{card}", f"10.9.0.2:31003@{card}"]
    checks = ("interface", "rp_filter", "memberships")
    found = amiss(report(*feeds), *checks)
    assert [(each["check"], each["level"]) for each in found] == [
        ("interface", "fault"),
        ("interface", "fault"),
        ("interface", "warning"),
        ("rp_filter", "fault"),
        ("memberships", "fault"),
    ]
    for finding in found:
        if finding["check"] != "rp_filter":
            shell(finding["fix"])
    frame = Ether(src="02:00:00:00:00:01", dst="01:00:5e:7f:00:01") / IP(src="10.9.0.7", dst="239.255.0.1")
    frame = bytes(frame / UDP(dport=31001) / marked(1))
    with (
        socket.socket(socket.AF_PACKET, socket.SOCK_RAW) as raw,
        repeating(lambda: raw.sendto(frame, ("wire", 0))),
    ):
        assert not amiss(report(feeds[0], seconds=0.4, backend="ring"), "rp_filter", "arrivals")
        filtered, silent = amiss(report(feeds[0], seconds=0.2), "rp_filter", "arrivals")
        assert ": 0 datagrams" in silent["detail"]
        shell(filtered["fix"])
        assert report(feeds[0], seconds=0.4)["records"] == {"szse.index": 1}
    assert not amiss(report(*feeds), *checks) and not os.listdir()

    [unrouted] = amiss(report("239.255.0.9:31001"), "interface")
    shell(unrouted["fix"])
    assert not amiss(report("239.255.0.9:31001"), "interface")
    shell("sysctl -w net.ipv4.conf.all.rp_filter=1")
    assert amiss(report(feeds[1]), "rp_filter")[0]["fix"] == "sysctl -w net.ipv4.conf.all.rp_filter=0"
    shell(f"ip route add 10.9.0.7 dev '{card}'")
    assert not amiss(report(feeds[1]), "rp_filter")
    shell("ip link set wire down")
    assert "did you mean 'wire'" in amiss(report("239.255.0.1:1@wir"), "interface")[0]["detail"]


@pytest.mark.netns
def test_a_buffer_that_the_host_caps_is_a_fault():
    # Root of a user namespace cannot force a buffer. The limit is the host's, so this fix is not run.
    if (read_setting("net/core/rmem_max") or 0) >= 1023 * 2**20:
        pytest.skip("this host allows the largest buffer")
    [capped] = amiss(report("127.0.0.1:31001", buffer_mib=1023), "buffer")
    assert (capped["level"], capped["fix"]) == ("fault", f"sysctl -w net.core.rmem_max={1023 * 2**20}")


def test_shared_memory_limits_and_capabilities_from_a_config(tmp_path):
    path = tmp_path / "f.toml"
    path.write_text(
        f'publish = ["shm://a", "shm://b"]\nshm_mib = 4\nbuffer_mib = {SMALL}\njson = true\n'
        'backend = "ring"\nlock_memory = true\n[feeds]\na = "127.0.0.1:31001"'
    )
    doctor = shlex.join([*FPGAFEED, "doctor", "--config", str(path)])
    # A private /dev/shm, and no say over the network, so no CAP_NET_RAW.
    script = f"""mount -t tmpfs -o size=6M tmpfs /dev/shm || exit 9
        ulimit -Sn 40; ulimit -l 64
        {doctor} > before; echo $?
        eval "$(sed -n 's/^ *\\$ \\(mount\\|prlimit --nofile\\)/\\1/p' before)"
        {doctor} --json --backend socket --no-lock-memory > after; echo $?"""
    environment = {**os.environ, "PYTHONPATH": str(Path(ff.__file__).parents[1])}
    done = subprocess.run(
        ["unshare", "-rm", "sh", "-c", script], cwd=tmp_path, env=environment, capture_output=True
    )
    if done.returncode:
        pytest.skip("needs `unshare -rm`")
    assert done.stdout.split() == [b"1", b"0"], done.stderr
    before = (tmp_path / "before").read_text()
    for words in (
        "FAULT   shared_memory",
        "FAULT   open_files",
        "$ setcap cap_net_raw+ep",
        "--memlock=unlimited",
    ):
        assert words in before
    assert json.loads((tmp_path / "after").read_text())["faults"] == 0


def test_it_says_what_arrives_and_leaves_a_held_port_alone():
    held, good, junk, silent = (local_feed() for _ in range(4))
    sent = []

    def send_round():
        sent.append(marked(len(sent) + 1))
        for feed, payload in ((held, sent[-1]), (good, sent[-1]), (junk, b"junk")):
            send(feed, [payload])

    with ff.listen(held, buffer_mib=4) as handler:
        with repeating(send_round):
            found = report(f"x={held},{good}", junk, silent, seconds=0.5)
        while handler.poll(0) is not None:
            pass
        assert handler.stats()["feeds"][0]["lines"][0]["datagrams"] == len(sent)
    left, garbled, nothing = amiss(found, "arrivals")
    assert left["level"] == "warning" and "left alone" in left["detail"]
    assert "malformed" in garbled["detail"] and nothing["detail"].startswith(f"{silent}: 0 datagrams")
    assert found["lines"][0]["feed"] == "x" and found["lines"][0]["line"] == good
    assert found["records"]["szse.index"] > 0


def test_the_governor_of_the_pinned_cpu(tmp_path):
    cpu = max(os.sched_getaffinity(0))
    governor = tmp_path / f"cpu{cpu}/cpufreq/scaling_governor"
    governor.parent.mkdir(parents=True)
    for name, fix in (
        ("powersave", f"cpupower -c {cpu} frequency-set -g performance"),
        ("performance", None),
    ):
        governor.write_text(name + "\n")
        assert [finding.fix for finding in check_cpus(Reception(cpu=cpu), tmp_path)] == [fix]
    assert [finding.level for finding in check_cpus(Reception(cpu=99999))] == ["fault"]


def test_mistakes_are_refused():
    assert "name a feed" in fpgafeed("doctor", status=2).stderr
    with pytest.raises(ff.FeedError, match="from 0 to 3600"):
        report(local_feed(), seconds=float("nan"))
