"""Local workers: forked processes, which start in milliseconds. The death of one costs only its task."""

import multiprocessing
import signal
from collections import Counter, deque
from collections.abc import Generator
from contextlib import suppress
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess

from fpgafeed.tools.history.tasks import perform

_ATTEMPTS = 3
_STOPS = {signal.SIGINT, signal.SIGTERM}


def run_locally(tasks: list[str], count: int) -> Generator[tuple[int, str | None], None, None]:
    """An `Engine`, given its `count` of processes."""
    waiting = deque(range(len(tasks)))
    workers: dict[Connection, BaseProcess] = {}
    busy: dict[Connection, int] = {}
    deaths: Counter[int] = Counter()

    def hand_out() -> None:
        while waiting and len(busy) < count:
            link = next((link for link in workers if link not in busy), None) or _start(workers)
            busy[link] = waiting.popleft()
            with suppress(OSError):  # it has died, which reading will show
                link.send_bytes(tasks[busy[link]].encode())

    try:
        hand_out()
        while busy:
            ready = wait(list(busy))
            link = next(link for link in busy if link in ready)
            position = busy.pop(link)
            try:
                answer = link.recv_bytes().decode()
            except (EOFError, OSError):
                answer = None
                deaths[position] += 1
                _stop(link, workers.pop(link))
            if is_retried := answer is None and deaths[position] < _ATTEMPTS:
                waiting.appendleft(position)
            hand_out()
            if not is_retried:
                yield position, answer
    finally:
        for link, process in workers.items():
            _stop(link, process)


def _start(workers: dict[Connection, BaseProcess]) -> Connection:
    context = multiprocessing.get_context("fork")
    ours, theirs = context.Pipe()
    process = context.Process(target=_work, args=(theirs, [ours, *workers]))
    # An interrupt must not fall between starting a process and knowing of it.
    signal.pthread_sigmask(signal.SIG_BLOCK, _STOPS)
    try:
        with theirs:
            process.start()
        workers[ours] = process
    finally:
        signal.pthread_sigmask(signal.SIG_UNBLOCK, _STOPS)
    return ours


def _stop(link: Connection, process: BaseProcess) -> None:
    process.kill()
    process.join()
    link.close()


def _work(link: Connection, inherited: list[Connection]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the command too, which ends its workers
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    signal.pthread_sigmask(signal.SIG_UNBLOCK, _STOPS)
    for other in inherited:
        other.close()
    with suppress(EOFError, ConnectionError):  # the command was killed
        while True:
            link.send_bytes(perform(link.recv_bytes().decode()).encode())
