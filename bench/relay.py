"""`relay` into a real NATS server, against bare nats-py publishing messages of the same size.

The baseline's bytes are ready beforehand. The stream is read back and compared. A higher ratio is better.
"""

import asyncio
import hashlib
import os
import statistics
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path

import nats
import numpy as np

import fpgafeed as ff
from bench.harness import Result, check, use_test_support
from fpgafeed.api.subscribe import join
from fpgafeed.handler.process import open_publisher
from fpgafeed.pipeline.assembly import Selection
from fpgafeed.records.layout import Records
from fpgafeed.tools.relay.job import Job
from fpgafeed.tools.relay.to_nats import relay_to_nats
from fpgafeed.transports.links import Publishing
from fpgafeed.transports.nats.retention import Retention
from fpgafeed.transports.nats.url import parse_stream_url
from fpgafeed.transports.nats.writer import IN_FLIGHT
from fpgafeed.transports.shared_memory import SharedMemory
from fpgafeed.transports.subscription import Joining

ROUNDS = 15
RECORDS = 2_000_000
RING_MIB = 256
TICKS = Selection.of(["tick"], None)


def relayed(url: str, ticks: Records) -> tuple[float, dict[str, int]]:
    """The ring is filled first and its drain is timed, so that the handler takes no core."""

    ring, started = f"shm://bench-relay-{os.getpid()}", []
    with ExitStack() as cleanup:
        publisher = open_publisher(Publishing((ring,), SharedMemory(RING_MIB)), TICKS, cleanup)
        with ThreadPoolExecutor(1) as pool:
            joining = pool.submit(join, ring, TICKS, Joining())
            while not joining.done():
                publisher.tend()
        source = cleanup.enter_context(joining.result())
        publisher.forward("tick", ticks)
        job = Job(
            source,
            TICKS.types,
            stopping=lambda: source.stats()["delivered"].get("tick") == len(ticks),
            say=print,
            on_ready=lambda: started.append(time.perf_counter()),
            on_events=print,
        )
        stored = relay_to_nats(job, parse_stream_url(url), Retention(), 30)
        return time.perf_counter() - started[0], stored


def read_back(url: str, ticks: Records) -> float:
    started, parts = time.perf_counter(), []
    with ff.subscribe(url, start="first") as source:
        while (batch := source.poll(30)).type != "event":
            parts.append(batch.records)
        seconds = time.perf_counter() - started
    check(batch.records["kind"].tolist() == [b"stopped"], "the stream has no loss")
    digest = hashlib.sha1()
    for part in parts:
        digest.update(part.view(np.uint8))
    check(digest.digest() == hashlib.sha1(ticks.view(np.uint8)).digest(), "the stream holds every tick")
    return seconds


async def bare(address: str, name: str, payload: bytes, count: int, in_flight: int) -> float:
    async with await nats.connect(f"nats://{address}") as client:
        streams = client.jetstream(publish_async_max_pending=in_flight)
        await streams.add_stream(name=name, subjects=[name])
        started = time.perf_counter()
        for _ in range(count):
            await (streams.publish if in_flight == 1 else streams.publish_async)(name, payload)
        await streams.publish_async_completed()
        seconds = time.perf_counter() - started
        check((await streams.stream_info(name)).state.messages == count, "the bare publisher stored all")
        await streams.delete_stream(name)
        return seconds


def run() -> Iterator[Result]:
    use_test_support()
    from support.jetstream import NatsServer

    sample = ff.read(Path(__file__).parents[1] / "pcaps/clean.pcap", types=["tick"])["tick"]
    ticks = np.resize(sample, RECORDS)
    ticks["seq"] = np.arange(RECORDS)
    rates: dict[str, list[float]] = {"relay": [], "read": [], "1": [], str(IN_FLIGHT): []}
    with tempfile.TemporaryDirectory() as folder, NatsServer(Path(folder)) as server:
        for number in range(ROUNDS):
            name = f"ours{number}"
            seconds, stored = relayed(server.url(name), ticks)
            rates["relay"].append(ticks.nbytes / seconds / 1e6)
            rates["read"].append(ticks.nbytes / read_back(server.url(name), ticks) / 1e6)
            server.do(lambda streams, name=name: streams.delete_stream(name))
            count = stored["messages"] - 2  # without the first and last, which hold a status alone
            payload = ticks.tobytes()[: stored["bytes"] // count]
            for in_flight in (1, IN_FLIGHT):
                seconds = asyncio.run(bare(server.address, f"bare{number}", payload, count, in_flight))
                rates[str(in_flight)].append(len(payload) * count / seconds / 1e6)
    ours, read, one, many = map(statistics.median, rates.values())
    for label, baseline in (("one at a time", one), (f"{IN_FLIGHT} in flight", many)):
        yield Result(
            f"relay, against nats-py with {label}",
            ours,
            baseline,
            "MB/s",
            "at least 0.8x",
            ours >= 0.8 * baseline,
        )
    yield Result("subscribe from the first, against the relay", read, ours, "MB/s")
