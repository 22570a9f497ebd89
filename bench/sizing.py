"""What a tick costs in bytes and in CPU, with its share of snapshots, and what that comes to for a market."""

import json
import os
import resource
import subprocess
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Iterator
from contextlib import ExitStack, nullcontext
from http.client import HTTPConnection
from pathlib import Path

import numpy as np

import fpgafeed as ff
from bench.burst import PacedOpening
from bench.harness import Result, check
from bench.live import FEED, new_network
from fpgafeed.catalog.types import DTYPES, WIRE_TYPES
from fpgafeed.formats.capture.writer import write_capture
from fpgafeed.network.feeds import parse_feed
from fpgafeed.tools.replay import Pace, replay
from fpgafeed.tools.simulate import simulate

TICKS_A_DAY = 240_000_000  # docs/performance.md says where this comes from
SYMBOLS, TICKS = 5000, 2_000_000
TYPES = {"wire records": WIRE_TYPES, "`tick` and `depth`": ("tick", "depth"), "`book`": ("book",)}
MEAN_RATE = 17_000  # datagrams a second: the day's ticks over four hours
METRICS = "127.0.0.1:9464"
SETTLE_S = 0.5
AUCTION_PAUSE_S = 0.012  # between fills, so that the busiest 100 ms is in the burst
LIVE_S, LIVE_SYMBOLS = 2, 500
FPGAFEED = [sys.executable, "-m", "fpgafeed"]
SCAN = """
import sys, fpgafeed
print(sum(len(b) for b in fpgafeed.scan(sys.argv[1], types=["tick", "depth"]) if b.type == "tick"))
"""
CONSUMER = """
import sys, fpgafeed
count = 0
with fpgafeed.subscribe(sys.argv[1], types=["tick", "depth"]) as source:
    print(flush=True)
    for batch in source:
        if batch.type != "event":
            count += len(batch)
        elif b"stopped" in batch.records["kind"]:
            break
print(count)
"""


def size_of(folder: Path) -> int:
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file())


def stored(name: str, bytes_a_tick: float, capture: float) -> Result:
    return Result(
        f"{name}: {bytes_a_tick * TICKS_A_DAY / 1e9:,.0f} GB a day", bytes_a_tick, capture, "bytes a tick"
    )


def spent(*arguments: object) -> tuple[str, float]:
    """A command's output, and the CPU seconds of it and its workers."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    output = subprocess.check_output(
        [sys.executable, *map(str, arguments)], stderr=subprocess.DEVNULL, text=True
    )
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return output, after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def worked(*arguments: object) -> tuple[dict, float]:
    output, seconds = spent("-m", "fpgafeed", *arguments, "--workers", 1, "--json")
    return json.loads(output), seconds


def history(folder: Path) -> Iterator[Result]:
    day = folder / "day.pcap"
    write_capture(simulate(symbols=SYMBOLS, ticks=TICKS), day)
    counts: Counter[str] = Counter()
    for batch in ff.scan(day, types=[*WIRE_TYPES, "tick", "depth", "book"]):
        counts[batch.type] += len(batch)
    ticks, seconds = counts["tick"], {}
    yield Result("Snapshots, against ticks", counts["depth"], ticks, "records")
    spent("-m", "fpgafeed", "convert", day, folder / "day.pcap.zst")
    sizes = {"Capture, with zstd": (folder / "day.pcap.zst").stat().st_size}
    for name, types in TYPES.items():
        out = folder / types[0]
        report, seconds[f"`convert` a capture to {name}"] = worked(
            "convert", day, out, "--types", ",".join(types)
        )
        check(all(report["days"][0]["rows"][kind] == counts[kind] for kind in types), f"the count of {name}")
        sizes[f"Parquet, {name}"] = size_of(out)
        sizes[f"Published or relayed, {name}"] = sum(counts[kind] * DTYPES[kind].itemsize for kind in types)
    report, seconds["`verify` a capture"] = worked("verify", day)
    check(report["passed"] and len(report["days"]) == SYMBOLS, "a symbol was not verified")
    scans = [spent("-c", SCAN, path) for path in (day, folder / "tick")]
    check([int(output) for output, _ in scans] == [ticks] * 2, "the count of ticks")
    seconds["`scan` a data set of `tick` and `depth`"] = scans[1][1]
    for name, size in sorted(sizes.items()):
        yield stored(name, size / ticks, day.stat().st_size / ticks)
    costs = {name: cpu_s / ticks for name, cpu_s in seconds.items()} | wind_costs(folder)
    for name, cpu_s in costs.items():
        title = f"{name}: {cpu_s * TICKS_A_DAY / 60:,.0f} core-minutes a day"
        yield Result(title, cpu_s * 1e9, scans[0][1] / ticks * 1e9, "ns a tick")


def wind_costs(folder: Path) -> dict[str, float]:
    """With as many ticks in a symbol's files as the market has, since each file has a cost of its own."""
    symbols = TICKS * SYMBOLS // TICKS_A_DAY
    write_capture(simulate(symbols=symbols, ticks=TICKS), folder / "few.pcap")
    spent("-m", "fpgafeed", "convert", folder / "few.pcap", folder / "wind", "--format", "wind")
    converted, convert_s = worked("convert", folder / "wind", folder / "from-wind")
    verified, verify_s = worked("verify", folder / "wind")
    ticks = converted["days"][0]["rows"]["tick"]
    check(ticks == sum(day["ticks"] for day in verified["days"]) > 0.9 * TICKS, "the count of Wind's ticks")
    return {"`convert` Wind files": convert_s / ticks, "`verify` Wind files": verify_s / ticks}


def cpu_seconds(pid: int) -> float:
    return time.clock_gettime(~pid << 3 | 2)  # as clock_getcpuclockid makes it: all the process's threads


def start(cleanup: ExitStack, *command: object) -> subprocess.Popen:
    process = subprocess.Popen(list(map(str, command)), stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
    cleanup.enter_context(process)
    cleanup.callback(process.kill)
    return process


def start_handler(cleanup: ExitStack, url: str, types: str, *flags: object) -> subprocess.Popen:
    return start(
        cleanup, *FPGAFEED, "run", "--listen", FEED, "--publish", url, "--types", types, "--json", *flags
    )


def stop(handler: subprocess.Popen) -> dict:
    handler.terminate()
    return json.loads(handler.communicate()[0])


def at_mean_rate(url: str, *flags: object) -> tuple[float, float, int]:
    """The percentage of a core that the handler and its consumer take, and the ticks that they got."""
    with ExitStack() as cleanup:
        handler = start_handler(cleanup, url, "tick,depth", *flags)
        reader = start(cleanup, sys.executable, "-c", CONSUMER, url)
        check(reader.stdout.readline(), "the consumer did not start")
        began, before = time.perf_counter(), [cpu_seconds(process.pid) for process in (handler, reader)]
        market = simulate(symbols=LIVE_SYMBOLS, ticks=MEAN_RATE * LIVE_S)
        replay(lambda: nullcontext(market), parse_feed(FEED), pace=Pace(rate=MEAN_RATE))
        used = [cpu_seconds(p.pid) - earlier for p, earlier in zip((handler, reader), before, strict=True)]
        elapsed_s = time.perf_counter() - began
        summary, got = stop(handler), int(reader.communicate(timeout=30)[0])
    delivered, (feed,) = summary["delivered"], summary["feeds"]
    check(got == delivered["tick"] + delivered["depth"] and not feed["lost"], "records were lost")
    check(feed["messages"] > 0.9 * MEAN_RATE * elapsed_s, "the sender fell behind")
    return 100 * used[0] / elapsed_s, 100 * used[1] / elapsed_s, delivered["tick"]


def mean_day(folder: Path, shm: str) -> Iterator[Result]:
    recording = ("--record", folder / "recording")
    for name, url, flags in (("shm", shm, ()), ("ipc", f"ipc://{folder}/feed", ()), ("shm", shm, recording)):
        handler, consumer, ticks = at_mean_rate(url, *flags)
        title = (
            f"{name}{', recording' * bool(flags)} at {MEAN_RATE:,} a second: handler, against its consumer"
        )
        yield Result(title, handler, consumer, "% of a core")
    write_capture(simulate(symbols=LIVE_SYMBOLS, ticks=MEAN_RATE * LIVE_S), folder / "live.pcap")
    capture = (folder / "live.pcap").stat().st_size
    yield stored("Recording of one line", size_of(folder / "recording") / ticks, capture / ticks)


def status() -> dict:
    (server := HTTPConnection(METRICS)).request("GET", "/status")
    return json.load(server.getresponse())


def at_the_open(paced: PacedOpening, url: str, types: str, backend: str) -> Iterator[Result]:
    """What a spinning handler says of itself after the opening."""
    with ExitStack() as cleanup:
        sender = new_network(cleanup)
        flags = ("--backend", backend, "--spin", "--cpu", paced.receiver_cpu, "--metrics", METRICS)
        handler = start_handler(cleanup, url, types, *flags)
        ff.subscribe(url).close()
        for sent in paced.send_auction(sender):
            give_up = time.monotonic() + 10
            time.sleep(AUCTION_PAUSE_S)
            while (before := status())["feeds"][0]["messages"] < sent:
                check(time.monotonic() < give_up, "the handler lost some of the auction")
        with paced.sending_burst(sender):
            pass
        time.sleep(SETTLE_S)
        after = status()
        memory = Path(f"/proc/{handler.pid}/status").read_text().split("VmHWM:")[1].split()[0]
        (feed,) = stop(handler)["feeds"]
    name, sent = f"The opening, {types}, {backend}", len(paced.sizes)
    yield Result(f"{name}: messages handled", feed["messages"], sent, "", "all", feed["messages"] == sent)
    counts = np.cumsum(np.subtract(*(one["latency"]["publish"]["counts"] for one in (after, before))))
    bounds_ns = [*after["latency"]["bounds_ns"], np.inf]
    for label, share in (("p50", 0.5), ("p99", 0.99), ("worst", 1)):
        bound_ns = bounds_ns[np.searchsorted(counts, share * counts[-1])]
        yield Result(f"{name}: receive to publish, {label} at most", bound_ns / 1000, 0, "µs")
    yield Result(f"{name}: busy in its busiest 100 ms", after["load"]["peak_busy"] * 100, 0, "%")
    yield Result(f"{name}: most memory", int(memory) / 1024, 0, "MiB")


def opening(folder: Path, shm: str) -> Iterator[Result]:
    paced = PacedOpening(folder)
    for types in ("tick,depth", "tick,depth,book"):
        for backend in ("socket", "ring"):
            yield from at_the_open(paced, shm, types, backend)


def run() -> Iterator[Result]:
    shm = f"shm://bench-{os.urandom(4).hex()}"
    with tempfile.TemporaryDirectory() as folder:
        yield from history(Path(folder))
        yield from mean_day(Path(folder), shm)
        yield from opening(Path(folder), shm)
