"""A long run through a handler with books, to a consumer. FPGAFEED_SOAK_MESSAGES sets another length.

FPGAFEED_SOAK_RATE sets another rate. The peak of the last quarter is set against that of the second. The
handler's memory takes a million or two messages to level off, so a very short run shows growth.
"""

import json
import os
import re
import subprocess
import sys
import tempfile
import time
from collections import Counter
from contextlib import ExitStack
from pathlib import Path

import fpgafeed as ff
from bench.harness import Result, at_most, check, use_test_support

MESSAGES = int(os.environ.get("FPGAFEED_SOAK_MESSAGES", 100_000_000))
RATE = int(os.environ.get("FPGAFEED_SOAK_RATE", 400_000))
TICKS = min(1_000_000, MESSAGES // 8)
FEED = "239.255.4.1:31001@lo"
FPGAFEED = [sys.executable, "-m", "fpgafeed"]


def footprint(pid: int) -> tuple[float, int]:
    """Resident MB and open descriptors."""
    resident = re.search(r"VmRSS:\s+(\d+)", Path(f"/proc/{pid}/status").read_text())[1]
    return int(resident) * 1024 / 1e6, len(os.listdir(f"/proc/{pid}/fd"))


def start(cleanup: ExitStack, *arguments: object) -> subprocess.Popen:
    command = [*FPGAFEED, *map(str, arguments), "--json"]
    process = cleanup.enter_context(
        subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
    )
    cleanup.callback(process.terminate)
    return process


def survey(day: Path) -> tuple[Counter[str], dict[str, int]]:
    """The messages of each type, and each exchange's last SeqNo."""
    counts, last = Counter(), {}
    for batch in ff.scan(day):
        if batch.type != "event":
            counts[batch.type] += len(batch)
            exchange = batch.type.partition(".")[0]
            last[exchange] = max(last.get(exchange, 0), int(batch.records["seq_no"].max()))
    return counts, last


def count(batch: ff.Batch, got: Counter[str]) -> None:
    if batch.type != "event":
        got[batch.type] += len(batch)
        return
    for layer, kind, counter, number in batch.records[["layer", "kind", "counter", "count"]].tolist():
        got[
            counter.decode()
            if (layer, kind) == (b"consumer", b"gap")
            else f"{layer.decode()} {kind.decode()}"
        ] += number


def run() -> list[Result]:
    use_test_support()
    from support.live import send
    from support.wire import marked

    with ExitStack() as cleanup:
        day = Path(cleanup.enter_context(tempfile.TemporaryDirectory())) / "day.pcap"
        check(start(cleanup, "simulate", day, "--symbols", 500, "--ticks", TICKS).wait() == 0, "no day")
        counts, last = survey(day)
        loops = -(-MESSAGES // counts.total())
        wire = sorted({*counts, *(f"{exchange}.index" for exchange in last)})
        url = f"shm://soak-{os.urandom(4).hex()}"
        types = ",".join([*wire, "book"])
        handler = start(cleanup, "run", "--listen", FEED, "--publish", url, "--types", types, "--gro")
        source = cleanup.enter_context(ff.subscribe(url))
        sender = start(cleanup, "replay", day, "--to", FEED, "--rate", RATE, "--loop", loops)
        got, samples = Counter(), []
        while sender.poll() is None:
            until = time.monotonic() + 0.25
            while time.monotonic() < until:
                if batch := source.poll(0):
                    count(batch, got)
                else:
                    time.sleep(0.001)  # waking for each batch would take a core from the others
            if got["book"]:
                samples.append((*footprint(handler.pid), *footprint(os.getpid())))
        check(sender.returncode == 0, "the replay failed")
        while batch := source.poll(0.5):
            count(batch, got)
        # One more message for each exchange reveals any loss at the tail.
        send(FEED, [marked(seq * loops + 1, name=f"{exchange}.index") for exchange, seq in last.items()])
        handler.terminate()
        while not got["consumer stopped"]:
            count(source.poll(30), got)
        summary = json.loads(handler.communicate()[0])
    sent = counts.total() * loops + len(last)
    delivered = sum(source.stats()["delivered"].get(name, 0) for name in wire)
    named = sum(got[name] for name in wire) - delivered + got["feed gap"] + got["feed late_join"]
    check(got["book"] == summary["delivered"]["book"], "the consumer's count of book rows")
    check(got["book"] > delivered / 2, f"the books were idle: {got}")
    quarter = len(samples) // 4
    early, late = (
        [max(column) for column in zip(*part, strict=True)]
        for part in (samples[quarter : 2 * quarter], samples[-quarter:])
    )
    title = f"{delivered:,} delivered and {named:,} named, with {got['book']:,} book rows"
    return [
        Result(title, delivered + named, sent, "messages", "all sent", delivered + named == sent),
        at_most("Handler's memory in the last quarter, against the second", late[0], early[0], "MB", 1.05),
        at_most("Handler's descriptors, likewise", late[1], early[1], "open", 1),
        at_most("Consumer's memory, likewise", late[2], early[2], "MB", 1.05),
        at_most("Consumer's descriptors, likewise", late[3], early[3], "open", 1),
    ]
