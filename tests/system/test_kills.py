"""kill -9 of the handler and its consumers at seeded moments, under loss. No trusted book may end wrong."""

import datetime
import os
import signal
import subprocess
import sys
import time
from contextlib import ExitStack, suppress

import numpy as np
import pytest

import fpgafeed as ff
from fpgafeed.formats.capture.writer import write_capture
from fpgafeed.text import BEIJING
from fpgafeed.tools.simulate import simulate
from support.books import content
from support.live import local_feed, send
from support.process import FPGAFEED, wait_until
from support.shared import ROOT

SYMBOLS, TICKS, LOST, BURST, AT_RISK = 40, 9000, 6, 100, 5


class Desk:
    def __init__(self, folder, urls, cleanup):
        self.folder, self.urls, self.cleanup, self.feed = folder, urls, cleanup, local_feed()
        self.recording, self.consumers = folder / "today", {}
        self.start_handler()
        for url in urls:
            self.start_consumer(url)

    def start(self, *command, **options):
        process = self.cleanup.enter_context(subprocess.Popen(list(map(str, command)), text=True, **options))
        self.cleanup.callback(process.kill)
        return process

    def start_handler(self):
        flags = (
            "--record",
            self.recording,
            "--checkpoint-s",
            0.2,
            "--types",
            "tick,depth,book",
            "--shm-mib",
            4,
        )
        urls = [part for url in self.urls for part in ("--publish", url)]
        self.handler = self.start(*FPGAFEED, "run", "--listen", self.feed, *urls, *flags)
        ff.subscribe(self.urls[-1], timeout=60).close()

    def start_consumer(self, url, *how):
        command = sys.executable, "-m", "support.synced_consumer", url, self.saved_by(url), *how
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
        self.consumers[url] = self.start(*command, cwd=ROOT / "tests", **pipes)
        assert self.consumers[url].stdout.readline() == "subscribed\n"

    def saved_by(self, url):
        return self.folder / url[:3]

    def send(self, payloads):
        for at in range(0, len(payloads), BURST):
            send(self.feed, payloads[at : at + BURST])
            time.sleep(0.002)  # the feed's pace

    def has_recorded(self, payload):
        with suppress(ff.FeedError):  # until its first packet
            return any(datagram.payload == payload for datagram in ff.datagrams(self.recording))

    def kill_handler(self, _url):
        self.handler.kill()
        self.handler.wait()
        self.start_handler()

    def kill_handler_in_a_checkpoint(self, url):
        """Its file is written within milliseconds, so the moment is that of its process being at work."""
        children = f"/proc/{self.handler.pid}/task/{self.handler.pid}/children"

        def is_writing():
            with open(children) as file:
                return file.read() and any(self.recording.glob("checkpoints/.*.partial"))

        self.keep_sending_until(is_writing)
        self.kill_handler(url)

    def keep_sending_until(self, condition):
        """A checkpoint is made only if there is something new."""
        deadline, sent_at = time.monotonic() + 60, 0
        while not condition():
            assert time.monotonic() < deadline
            if time.monotonic() > sent_at + 0.2:
                send(self.feed, [self.last_sent])
                sent_at = time.monotonic()
            time.sleep(0.0005)

    def kill_consumer(self, url, *how):
        self.consumers[url].kill()
        self.consumers[url].wait()
        self.start_consumer(url, *how)

    def stop_in_an_image(self, url):
        self.kill_consumer(url, "pause")
        os.waitpid(self.consumers[url].pid, os.WUNTRACED)

    def kill_consumer_in_an_image(self, url):
        self.stop_in_an_image(url)
        self.kill_consumer(url)

    def kill_handler_in_an_image(self, url):
        self.stop_in_an_image(url)
        self.kill_handler(url)
        self.consumers[url].send_signal(signal.SIGCONT)

    def final_books(self, last_index):
        for url, consumer in self.consumers.items():
            consumer.communicate(f"{last_index}\n", timeout=60)
            assert consumer.returncode == 0
            yield ff.Books.load(self.saved_by(url))


MISHAPS = [
    Desk.kill_handler,
    Desk.kill_handler_in_a_checkpoint,
    Desk.kill_handler_in_an_image,
    Desk.kill_consumer,
    Desk.kill_consumer_in_an_image,
]


def recorded(folder):
    return ff.read(folder, types=["tick", "depth"])


@pytest.mark.timeout(240)
@pytest.mark.filterwarnings("ignore::fpgafeed.FeedWarning")
@pytest.mark.parametrize("seed", range(int(os.environ.get("FPGAFEED_KILL_SEEDS", 2))))
def test_every_trusted_book_ends_as_the_uninterrupted_runs(seed, tmp_path, shm_url, ipc_url):
    rng, today = np.random.default_rng(seed), datetime.datetime.now(BEIJING).date()
    write_capture(simulate(symbols=SYMBOLS, ticks=TICKS, seed=seed, date=today), tmp_path / "day.pcap")
    payloads = [datagram.payload for datagram in ff.datagrams(tmp_path / "day.pcap")]
    for at in sorted(rng.choice(len(payloads) * 3 // 4, LOST, replace=False), reverse=True):
        del payloads[at]
    truth = ff.Books()
    truth.update((whole := recorded(tmp_path / "day.pcap"))["tick"])
    moments = np.sort(
        rng.choice(range(500, len(payloads) * 3 // 4, 50), len(MISHAPS), replace=False)
    ).tolist()
    with ExitStack() as cleanup:
        desk, sent = Desk(tmp_path, [shm_url, ipc_url], cleanup), 0
        for moment, mishap in zip(moments, rng.permutation(MISHAPS), strict=True):
            # A kill may lose the last few. On a busy host it could lose so many that no book stays whole.
            desk.send(payloads[sent : moment - AT_RISK])
            wait_until(lambda: desk.has_recorded(payloads[moment - AT_RISK - 1]), 60)  # noqa: B023
            desk.send(payloads[moment - AT_RISK : moment])
            sent, desk.last_sent = moment, payloads[moment - 1]
            mishap(desk, rng.choice(desk.urls).item())
        desk.send(payloads[sent:])
        last = whole["depth"][["symbol", "ts_event"]][-1]
        wait_until(lambda: recorded(desk.recording)["depth"][["symbol", "ts_event"]][-1] == last, 60)
        got = recorded(desk.recording)
        handlers = ff.Books()
        for batch in ff.scan(desk.recording, types=["tick", "depth"]):
            handlers.update(batch)
        for books in desk.final_books(got["tick"]["index"][-1]):
            assert books.symbols and sorted(books.symbols) == sorted(handlers.symbols)
            for symbol in books.symbols:
                assert content(books, symbol) == content(handlers, symbol), symbol
            trusted = [symbol for symbol in books.symbols if books.book(symbol).trusted]
            print(len(trusted), "trusted;", len(whole["tick"]) - len(got["tick"]), "ticks lost")
            assert trusted and all(content(books, symbol) == content(truth, symbol) for symbol in trusted)
