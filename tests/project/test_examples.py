"""The example strategy and the README's first steps give what they promise."""

import shlex
import socket
import subprocess
import sys

from support.live import handler, local_feed, started
from support.manual.pages import examples
from support.process import fpgafeed, free_port
from support.shared import ROOT, shared_path

STRATEGY = [sys.executable, ROOT / "examples/strategy.py"]


def test_one_strategy_on_a_wind_folder_a_capture_and_a_subscription(ipc_url):
    capture, feed = shared_path("data/gmd/szse-000001-20170103.pcap.gz"), local_feed()
    from_wind = subprocess.check_output([*STRATEGY, shared_path("data/wind/20170103/000001.SZ")], text=True)
    assert from_wind.startswith("000001.SZ sell at 9.1")
    assert subprocess.check_output([*STRATEGY, capture], text=True) == from_wind
    with handler(feed, ipc_url, "--types", "book") as running, started(ipc_url, program=STRATEGY) as strategy:
        assert strategy.stderr.readline().startswith("reading")
        fpgafeed("replay", capture, "--to", feed, "--rate", 15_000)
        running.stop()
        assert strategy.communicate(timeout=20)[0] == from_wind


def test_the_readmes_consumer_gets_the_readmes_replay(ipc_url):
    feed = local_feed()

    def ours(text):
        return text.replace("ipc:///tmp/fpgafeed", ipc_url).replace("127.0.0.1:31001", feed)

    lines = [
        ours(example.text).replace(":9464", f":{free_port(socket.SOCK_STREAM)}")
        for example in examples("README.md")
    ]
    run, replay = (
        shlex.split(next(line for line in lines if line.startswith(f"fpgafeed {name}")), comments=True)[1:]
        for name in ("run", "replay")
    )
    consumer = next(line for line in lines if "ff.subscribe" in line).replace(
        "as source:\n", "as source:\n    print()\n"
    )
    with started(*run), started("-u", "-c", consumer, program=[sys.executable]) as reader:
        reader.stdout.readline()
        fpgafeed(*replay, cwd=ROOT)
        output = ""
        while not ("gap" in output and ".SZ" in output):
            line = reader.stdout.readline()
            assert line, reader.stderr.read()
            output += line
