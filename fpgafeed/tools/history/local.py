"""Local workers: a forked process for each task. It starts in milliseconds, and its death costs one task."""

import multiprocessing
import signal
from collections import Counter, deque
from collections.abc import Generator
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess

from fpgafeed.tools.history.tasks import perform

_ATTEMPTS = 3
_STOPS = {signal.SIGINT, signal.SIGTERM}


def run_locally(tasks: list[str], count: int) -> Generator[tuple[int, str | None], None, None]:
    context = multiprocessing.get_context("fork")
    waiting = deque(range(len(tasks)))
    running: dict[Connection, tuple[int, BaseProcess]] = {}
    deaths: Counter[int] = Counter()

    def start_more() -> None:
        while waiting and len(running) < count:
            position = waiting.popleft()
            answers, answerer = context.Pipe(duplex=False)
            process = context.Process(target=_work, args=(tasks[position], answerer, [answers, *running]))
            # An interrupt must not fall between starting a process and knowing of it.
            signal.pthread_sigmask(signal.SIG_BLOCK, _STOPS)
            try:
                with answerer:
                    process.start()
                running[answers] = position, process
            finally:
                signal.pthread_sigmask(signal.SIG_UNBLOCK, _STOPS)

    try:
        start_more()
        while running:
            ready = wait(list(running))
            answers = next(answers for answers in running if answers in ready)
            try:
                answer = answers.recv_bytes().decode()
            except (EOFError, OSError):
                answer = None
            position, process = running.pop(answers)
            answers.close()
            deaths[position] += answer is None
            if is_retried := answer is None and deaths[position] < _ATTEMPTS:
                waiting.appendleft(position)
            start_more()
            process.join()
            if not is_retried:
                yield position, answer
    finally:
        for answers, (_, process) in running.items():
            process.kill()
            process.join()
            answers.close()


def _work(task: str, answerer: Connection, inherited: list[Connection]) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches the command too, which ends its workers
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # the command was killed, and nobody wants the answer
    signal.pthread_sigmask(signal.SIG_UNBLOCK, _STOPS)
    for connection in inherited:
        connection.close()
    answerer.send_bytes(perform(task).encode())
