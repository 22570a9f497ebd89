"""The drain of `run` with metrics, alarms and a scraper, against a handler that nothing watches.

Each is a process of its own. It is stopped while its socket fills, and timed from SIGCONT until a subscriber
has every record. Looks and scrapes that fell due meanwhile land in the timed part, so this errs high.
"""

import ctypes
import multiprocessing
import os
import signal
import statistics
import subprocess
import sys
import tempfile
import time
import warnings
from contextlib import ExitStack
from http.client import HTTPConnection
from multiprocessing.sharedctypes import Synchronized
from pathlib import Path

import numpy as np

import fpgafeed as ff
from bench.drain import DATAGRAMS, SETTINGS, market_rounds
from bench.harness import Result, at_most, check, compile_c
from bench.live import PORT, new_network
from fpgafeed.handler.process import Handler
from fpgafeed.live.reception import Reception
from fpgafeed.network.feeds import parse_feeds
from fpgafeed.pipeline.assembly import Selection
from fpgafeed.transports.links import Publishing

METRICS_PORT = 9464
SCRAPE_EVERY_S = 1
GROUPS = ("239.255.4.1", "239.255.4.2")


def unwatched(feed: str, url: str) -> None:
    warnings.simplefilter("ignore", ff.FeedWarning)
    signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGTERM})
    handler = Handler(parse_feeds(feed), Publishing((url,)), Selection(), SETTINGS, Reception())
    signal.sigwait({signal.SIGTERM})
    handler.close()


def fetch(route: str) -> bytes:
    connection = HTTPConnection("127.0.0.1", METRICS_PORT, timeout=10)
    connection.request("GET", route)
    with connection.getresponse() as reply:
        return reply.read()


def scrape(scrapes: Synchronized) -> None:
    for _ in range(600):
        scrapes.value += b"fpgafeed_lost_total" in fetch("/metrics")
        time.sleep(SCRAPE_EVERY_S)


def freeze(process: subprocess.Popen[bytes]) -> None:
    process.send_signal(signal.SIGSTOP)
    os.waitid(os.P_PID, process.pid, os.WSTOPPED)


def run() -> list[Result]:
    rounds = list(market_rounds())
    with ExitStack() as cleanup:
        folder = Path(cleanup.enter_context(tempfile.TemporaryDirectory()))
        library = ctypes.CDLL(str(compile_c("sockets", folder, "-shared", "-fPIC")))
        sender = new_network(cleanup)
        feeds = [f"{group}:{PORT}@lo" for group in GROUPS]
        urls = [f"shm://bench-{os.urandom(4).hex()}" for _ in GROUPS]
        flags = ["--metrics", f":{METRICS_PORT}", "--alarm-log", f"{folder}/alarms", "--silence-s", "0"]
        commands = [
            ["-c", f"from bench.watching import unwatched; unwatched({feeds[0]!r}, {urls[0]!r})"],
            ["-m", "fpgafeed", "run", "--listen", feeds[1], "--publish", urls[1], *flags],
        ]
        handlers, sources = [], []
        for command, url in zip(commands, urls, strict=True):
            process = subprocess.Popen(
                [sys.executable, *command], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
            )
            cleanup.callback(process.wait)
            cleanup.callback(process.terminate)
            cleanup.callback(process.send_signal, signal.SIGCONT)
            handlers.append(process)
            sources.append(cleanup.enter_context(ff.subscribe(url, timeout=30)))
        scrapes = multiprocessing.Value("i")
        scraper = multiprocessing.Process(target=scrape, args=(scrapes,))
        scraper.start()
        cleanup.callback(scraper.kill)
        times: list[list[float]] = [[], []]
        for payloads in rounds:
            joined, sizes = b"".join(payloads), np.array(list(map(len, payloads)), np.int32).tobytes()
            for group, process, source, taken in zip(GROUPS, handlers, sources, times, strict=True):
                freeze(process)
                sender.connect((group, PORT))
                check(library.fill(sender.fileno(), joined, sizes, DATAGRAMS) == DATAGRAMS, "a send failed")
                count, started = 0, time.perf_counter_ns()
                process.send_signal(signal.SIGCONT)
                while count < DATAGRAMS and (batch := source.poll(10)):
                    count += len(batch) * (batch.type != "event")
                taken.append((time.perf_counter_ns() - started) / DATAGRAMS)
                check(count == DATAGRAMS, f"the handler on {group} lost or invented something")
        sampled = -(-len(rounds) * DATAGRAMS // 17)
        check(
            f"publish_latency_seconds_count {sampled}.0".encode() in fetch("/metrics"),
            "latency was not sampled",
        )
        check(scrapes.value >= 2, "the scraper did not run")
    name, unit = "The drain with metrics, alarms and scrapes, against none", "ns a datagram"
    return [
        at_most(f"{name}: {average.__name__}", average(times[1]), average(times[0]), unit, 1.05)
        for average in (statistics.median, statistics.mean)
    ]
