"""The handler's peak memory with default settings, a consumer, and a little loss."""

import json
import re
import subprocess
import sys
import tempfile
from contextlib import nullcontext
from pathlib import Path

from bench.harness import Result, at_most, check
from fpgafeed.network.feeds import parse_feed
from fpgafeed.tools.impairment import Impairment
from fpgafeed.tools.replay import Pace, replay
from fpgafeed.tools.simulate import simulate

FEED = "239.255.2.1:31001@lo"
TICKS = 300_000
CONSUMER = (
    "import sys, fpgafeed\nsource = fpgafeed.subscribe(sys.argv[1])\nprint(flush=True)\nfor _ in source: pass"
)


def peak_mb(ticks: int) -> float:
    with tempfile.TemporaryDirectory() as folder:
        url = f"ipc://{folder}/feed"
        command = [sys.executable, "-m", "fpgafeed", "run", "--listen", FEED, "--publish", url, "--json"]
        handler = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
        consumer = subprocess.Popen([sys.executable, "-c", CONSUMER, url], stdout=subprocess.PIPE)
        try:
            consumer.stdout.readline()
            replay(
                lambda: nullcontext(simulate(symbols=500, ticks=ticks)),
                parse_feed(FEED),
                pace=Pace(rate=150_000),
                impairment=Impairment(loss=0.0001),
            )
            status = Path(f"/proc/{handler.pid}/status").read_text()
        finally:
            consumer.kill()
            consumer.wait()
            handler.terminate()
        check(
            json.loads(handler.communicate()[0])["feeds"][0]["messages"] > 0.95 * ticks,
            "messages are missing",
        )
    return int(re.search(r"VmHWM:\s+(\d+)", status)[1]) * 1024 / 1e6


def run() -> list[Result]:
    short, long = peak_mb(TICKS), peak_mb(10 * TICKS)
    return [
        at_most(f"Handler's peak memory over {10 * TICKS:,} ticks, against the limit", long, 200, "MB", 1),
        at_most("The same, against a tenth of the ticks", long, short, "MB", 1.1),
    ]
