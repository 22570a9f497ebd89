"""Follows one page's examples in order, each in a process. Use it only in a private network namespace."""

import ast
import doctest
import multiprocessing
import os
import re
import runpy
import shlex
import sys
from contextlib import suppress
from pathlib import Path

import click

import fpgafeed as ff
from fpgafeed.cli import cli, main
from support.manual.samples import LOSSY, provide
from support.process import wait_until

# What a command that goes on running says once it is ready.
READY = {
    "fpgafeed run": "listening on",
    "fpgafeed tail": "subscribed to",
    "fpgafeed relay": "relaying",
    "fpgafeed replay": "waiting for a client",
    "nats-server": "Server is ready",
    "dask scheduler": "Scheduler at",
    "dask worker": "Registered to",
}
HELPERS = ("cp", "mkdir")
INTERRUPTED = 130
# Forking spares each example the imports. This process runs none itself, so it has no threads to lose.
_FORK = multiprocessing.get_context("fork")


def parse(words):
    """The arguments of `fpgafeed ...`, as the real command line reads them."""
    with click.Context(cli) as group:
        name, command, arguments = cli.resolve_command(group, words[1:])
        return command.make_context(name, arguments, group).params


class _Process:
    def __init__(self, example, log, work, *arguments):
        self.example, self._log = example, log
        log.write_text("")
        self._process = _FORK.Process(target=self._start, args=(work, *arguments))
        self._process.start()

    def _start(self, work, *arguments):
        os.dup2(os.open(self._log, os.O_WRONLY | os.O_APPEND), 1)
        os.dup2(1, 2)
        sys.stdout = sys.stderr = open(1, "w", buffering=1)  # noqa: SIM115
        work(*arguments)

    @property
    def running(self):
        return self._process.is_alive()

    @property
    def output(self):
        return self._log.read_text(errors="replace")

    def wait(self, ready=lambda: False):
        with suppress(AssertionError):
            return wait_until(lambda: not self.running or ready())
        self._process.kill()
        self._fail("it did not end or get ready")

    def check(self, *statuses):
        if self._process.exitcode not in statuses or "Traceback" in self.output:
            self._fail(f"its exit status is {self._process.exitcode}")

    def expect(self, shown):
        """Wait until the output is what the page shows, in which `...` stands for any text."""

        def matches():
            given = re.sub(r" +$", "", self.output, flags=re.M)
            return doctest.OutputChecker().check_output(shown.text, given, doctest.ELLIPSIS)

        with suppress(AssertionError):
            wait_until(lambda: not self.running or matches())
        assert matches(), f"{shown.place} shows\n{shown.text}\nbut the output is\n{self.output[-3000:]}"

    def stop(self):
        self._process.terminate()
        self.wait()

    def _fail(self, why):
        raise AssertionError(f"{self.example.place}: {why}\n{self.example.text}\n{self.output[-1500:]}")


class Reader:
    """Works in the current folder, which also stands in for /, for ~ and for the names of shm://."""

    def __init__(self, logs):
        self._logs = logs
        self._started = []
        self._servers = {}
        self._variables = {"HOME": os.getcwd(), "TMPDIR": os.getcwd()}
        self._handlers_feed = None

    def follow(self, examples):
        try:
            for example in examples:
                if example.runs:
                    getattr(self, f"_{example.language}")(example, self._localised(example.text))
            for name in reversed(list(self._servers)):
                self._stop(name)
        finally:
            while self._started:
                self._started.pop().stop()

    @staticmethod
    def _localised(text):
        text = re.sub(r"(?<![\w.:/])~?/(?=[\w.]+/)", "", text.replace("ipc:///", "ipc://"))
        return text.replace("shm://", f"shm://docs-{os.getpid()}-")

    def _spawn(self, example, work, *arguments):
        def in_environment():
            os.environ.update(self._variables)
            work(*arguments)

        self._started.append(_Process(example, self._logs / f"{len(self._started)}.log", in_environment))
        return self._started[-1]

    def _stop(self, name):
        if server := self._servers.pop(name, None):
            server.stop()
            if name.startswith("fpgafeed"):
                server.check(0, INTERRUPTED)

    def _sh(self, example, text):
        words = shlex.split(text, comments=True)
        if words[-1] == "&":
            words.pop()
        name = next((name for name in READY if words[: len(name.split())] == name.split()), None)
        if words[0] == "export":
            self._variables.update(word.split("=", 1) for word in words[1:])
        elif words[0] == "fpgafeed":
            self._fpgafeed(example, words, name)
        elif name or words[0] in HELPERS:
            self._settle(self._spawn(example, os.execvp, words[0], words), name, 0)

    def _fpgafeed(self, example, words, name):
        given = parse(words)
        self._stop(name)  # the one before may hold the same port
        if name == "fpgafeed run" and given["feeds"]:
            self._handlers_feed = given["feeds"][0].split("=")[-1]
        inputs = self._samples(os.path.dirname(word) if word == given.get("out") else word for word in words)
        # What doctor finds depends on the host.
        statuses = (0, 1) if words[1] == "doctor" else (int("exits with 1" in example.text),)
        sent = _datagrams_sent()
        process = self._spawn(example, _command, words, inputs)
        if name == "fpgafeed replay" and self._is_slow(given):
            process.wait(lambda: _datagrams_sent() > sent or READY[name] in process.output)
            self._servers[name] = process
        else:
            self._settle(process, None if name == "fpgafeed replay" else name, *statuses)

    def _settle(self, process, name, *statuses):
        process.wait(lambda: name and READY[name] in process.output)
        if process.running:
            self._servers[name] = process
        else:
            process.check(*statuses)

    def _python(self, example, code):
        self._settle(self._spawn(example, _python, code, self._handlers_feed), None, 0)

    def _toml(self, example, text):
        Path("fpgafeed.toml").write_text(text)
        self._sh(example, "fpgafeed run --config fpgafeed.toml --check")

    def _interrupt(self, example, name):
        assert name in self._servers, f"{example.place}: {name} is not running"
        self._stop(name)

    def _file(self, example, text):
        Path(example.name).write_text(text)

    def _output(self, shown, _):
        command = "" if shown.name == "the above" else shown.name
        next(each for each in reversed(self._started) if each.example.text.startswith(command)).expect(shown)

    def _samples(self, names):
        return list(names)

    def _is_slow(self, replay):
        """Such a replay is left running once it has begun. Any other is waited for."""
        return replay["speed"] != "max" and (replay["rate"] or 0) < 10_000


class Newcomer(Reader):
    """Has only the installed package: no sample is provided, nothing is imported, and no source is fed."""

    def _sh(self, example, text):
        words = shlex.split(text, comments=True)
        if words[0] == "python" and words[1].endswith(".py"):
            process = self._spawn(example, _script, words[1:])
        elif words[0] in ("python", "cc") or words[0].startswith("./"):
            self._variables["PATH"] = f"{Path(sys.executable).parent}:{os.environ['PATH']}"
            process = self._spawn(example, os.execvp, "sh", ["sh", "-c", f"exec {text}"])
        else:
            return super()._sh(example, text)
        # A consumer goes on running, and says so once it has subscribed.
        process.wait(lambda: ("://" in text or text.startswith("./")) and process.output.startswith("ready"))
        if process.running:
            self._servers[text] = process
        else:
            process.check(0)

    def _python(self, example, code):
        self._settle(self._spawn(example, exec, code, {"__name__": "__main__"}), None, 0)

    def _samples(self, names):
        return []

    def _is_slow(self, replay):
        return False


def _script(arguments):
    sys.argv = arguments
    runpy.run_path(arguments[0], run_name="__main__")


def _datagrams_sent():
    names, values = (
        line.split() for line in Path("/proc/net/snmp").read_text().splitlines() if line.startswith("Udp:")
    )
    return int(values[names.index("OutDatagrams")])


def _command(words, inputs):
    provide(inputs)
    sys.argv = words
    try:
        main()
    except KeyboardInterrupt:  # stopped just as it ended
        sys.exit(INTERRUPTED)


def _python(code, handlers_feed):
    """A loop over a live source is sent a lossy day, and ends after its first records."""

    def fed(open_source, feed_of):
        def opened(place, **choices):
            def batches(source):
                replay = ["replay", str(LOSSY), "--to", feed_of(place), "--speed", "max"]
                cli.main(replay, standalone_mode=False)
                while (batch := next(source)).type == "event":
                    yield batch
                yield batch

            source = open_source(place, **choices)
            type(source).__iter__ = batches
            return source

        return opened

    ff.listen, ff.subscribe = fed(ff.listen, str), fed(ff.subscribe, lambda _: handlers_feed)
    constants = (node.value for node in ast.walk(ast.parse(code)) if isinstance(node, ast.Constant))
    provide(value for value in constants if isinstance(value, str))
    exec(code, {"ff": ff, "__name__": "__main__"})
