"""The example strategy gives the same answer on every kind of source."""

import subprocess
import sys

from support.live import handler, local_feed, started
from support.process import fpgafeed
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
