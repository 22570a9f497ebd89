"""The handler's lag, its busiest 100 ms, and the core that it keeps for the feed."""

import os
import random
import time
from contextlib import ExitStack

import pytest

import fpgafeed as ff
from _fpgafeed.receive import LoadMeter
from fpgafeed.handler.process import open_publisher
from fpgafeed.live.receiving import open_receiver
from fpgafeed.live.reception import Reception
from fpgafeed.network.feeds import parse_feeds
from fpgafeed.pipeline.assembly import Selection, build_pipeline
from fpgafeed.pipeline.settings import Settings
from fpgafeed.transports.links import Publishing
from support.live import handler, local_feed, send
from support.process import wait_until
from support.wire import marked

MS = 1_000_000
OPENING_NS = 1_704_159_000_000 * MS


@pytest.mark.parametrize("seed", range(5))
def test_the_meter_agrees_with_a_plain_search(seed):
    rng, meter, turns = random.Random(seed), LoadMeter(), []
    now, total = OPENING_NS, 50_000  # as after a recovery
    for _ in range(400):
        step, busy, waited = now // (10 * MS), rng.randrange(3 * MS), rng.randrange(50 * MS)
        meter.add_turn(total, now - waited, now, now + busy)
        turns.append((step, messages := rng.randrange(10**6), busy, waited + busy))
        assert meter.summary()["lag_s"] == max(turn[3] for turn in turns if turn[0] > step - 10) / 1e9
        now, total = now + busy + rng.choice([0, 0, 1, 4, 25, 130]) * MS, total + messages
    meter.add_turn(total, now := now + 200 * MS, now, now)
    windows = [[turn for turn in turns if end - 10 < turn[0] <= end] for end, *_ in turns]
    busiest = max(windows, key=lambda window: sum(turn[1] for turn in window))
    assert meter.summary() == {
        "lag_s": 0,
        "peak_lag_s": max(turn[3] for turn in turns) / 1e9,
        "peak_messages": sum(turn[1] for turn in busiest),
        "peak_busy": sum(turn[2] for turn in busiest) / (100 * MS),
    }
    meter.add_turn(total, now := now + 15 * 3_600_000 * MS, now, now)
    assert not any(meter.summary().values())


@pytest.mark.netns
@pytest.mark.parametrize("backend", ["socket", "ring"])
def test_lag_counts_the_wait_in_the_kernel_and_busy_time_does_not(backend):
    feed, settings = local_feed(), Settings()
    with ExitStack() as cleanup:
        publisher = open_publisher(Publishing(()), Selection(), cleanup)
        pipeline = build_pipeline(publisher, Selection(), settings)
        receiver, _ = open_receiver(pipeline, parse_feeds(feed), settings, Reception(backend), cleanup)
        time.sleep(0.02)  # the kernel turns its stamps on a little after it is asked to
        before = time.time()
        send(feed, [marked(1) + marked(2), marked(2), marked(3)])
        time.sleep(0.15)
        read = time.time()
        receiver.catch_up()
        after, lag_s = time.time(), receiver.load.summary()["lag_s"]
        wait_until(lambda: receiver.catch_up() or not receiver.load.summary()["lag_s"])
    load = receiver.load.summary()
    assert 0.15 <= lag_s == load["peak_lag_s"] <= after - before
    assert load["peak_messages"] == 3 and 0 < load["peak_busy"] * 0.1 <= after - read


def test_only_the_feeds_thread_runs_on_the_chosen_cpu(ipc_url):
    allowed = os.sched_getaffinity(0)
    cpu = max(allowed)
    with handler(local_feed(), ipc_url, "--cpu", cpu) as running, ff.subscribe(ipc_url):
        places = [os.sched_getaffinity(int(task)) for task in os.listdir(f"/proc/{running.process.pid}/task")]
    places.remove({cpu})
    assert len(places) >= 4 and all(place == (allowed - {cpu} or allowed) for place in places)
