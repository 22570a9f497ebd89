"""A sender, two lines over veth pairs, a handler, and a consumer that witnesses it all."""

import json
import os
import signal
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import fpgafeed as ff
from support.links import Veth, shell
from support.live import Running
from support.outages.ledger import TYPE, Ledger
from support.process import FPGAFEED
from support.wire import marked

GROUPS = {"a": "239.255.0.1", "b": "239.255.0.2"}
PORT = 31001
BURST = 50  # fits the smallest default receive buffer


class Site:
    def __init__(self, cleanup):
        self.cleanup = cleanup
        self.folder = Path(cleanup.enter_context(tempfile.TemporaryDirectory()))
        shell("ip link set lo up; mount -t tmpfs tmpfs /dev/shm")
        self.senders = {line: Veth(f"card_{line}", f"wire_{line}").sender() for line in GROUPS}
        self.ipc, self.shm = f"ipc://{self.folder}/feed", "shm://feed"
        self.sent, self.restarts, self.ledger, self.source = 0, [], Ledger(), None
        self.wait_for_links()

    def wait_for_links(self):
        self.wait(lambda: subprocess.check_output(["ip", "link"]).count(b"state UP") == 2 * len(GROUPS))

    def start_handler(self, *flags, lines="ab"):
        self.lines = lines
        feed = ",".join(f"{GROUPS[line]}:{PORT}@card_{line}" for line in lines)
        urls = ["--publish", self.ipc, "--publish", self.shm, "--shm-mib", "1"]
        # Its log goes to ours, as a pipe that nobody read would fill.
        self.handler = subprocess.Popen(
            [*FPGAFEED, "run", "--listen", feed, *urls, "--json", *map(str, flags)], stdout=subprocess.PIPE
        )
        if self.source:
            self.wait(lambda: self.ledger.total("consumer", "reset"))
        else:
            self.source = self.cleanup.enter_context(ff.subscribe(self.ipc, types=[TYPE], timeout=30))

    def start_consumer(self, url, last_mark):
        command = [sys.executable, "-m", "support.outages.ledger", url, str(last_mark)]
        consumer = subprocess.Popen(command, stdout=subprocess.PIPE)
        assert consumer.stdout.readline() == b"subscribed\n"
        return consumer

    def ledger_of(self, consumer):
        ledger, printed = Ledger(), json.loads(consumer.communicate(timeout=60)[0])
        ledger.marks, ledger.events = printed["marks"], list(map(tuple, printed["events"]))
        return ledger

    def freeze(self, process):
        process.send_signal(signal.SIGSTOP)
        os.waitpid(process.pid, os.WUNTRACED)

    def send(self, count, *, paced=True, before=lambda payload: ()):
        """Returns the marks. `paced` lets the handler keep up; `before` gives datagrams to put between."""
        marks = range(self.sent + 1, self.sent + count + 1)
        for self.sent in marks:
            payload = marked(self.sent - max(self.restarts, default=0), self.sent, TYPE)
            for line in self.lines:
                for datagram in (*before(payload), payload):
                    with suppress(OSError):  # a link is down
                        self.senders[line].sendto(datagram, (GROUPS[line], PORT))
            if paced and (self.sent % BURST == 0 or self.sent == marks[-1]):
                self.wait_for_sockets()
        return marks

    def wait_for_sockets(self):
        def empty():
            rows = Path("/proc/net/udp").read_text().splitlines()[1:]
            return all(row.split()[4].endswith(":00000000") for row in rows)

        self.wait(empty)

    def wait(self, condition):
        deadline = time.monotonic() + 30
        while True:
            while self.source and (batch := self.source.poll(0)):
                self.ledger.add(batch)
            if condition():
                return
            assert time.monotonic() < deadline, f"waited in vain, after {self.ledger.events[-20:]}"
            time.sleep(0.0002)

    def settle(self):
        self.wait(lambda: self.ledger.marks[-1:] == [self.sent])

    def close_accounts(self, *, lost=None, may_name_delivered=False):
        """Stops the handler. `lost` is what the fault must have cost, where that is known."""
        self.settle()
        self.summary = Running(self.handler).stop()
        self.wait(lambda: self.ledger.total("consumer", "stopped"))
        everything = range(1, self.sent + 1)
        accounts = self.ledger.balance(everything, self.restarts, may_name_delivered)
        if lost is not None:
            assert set(everything) - set(self.ledger.marks) == set(lost), self.ledger.events[-20:]
        return accounts
