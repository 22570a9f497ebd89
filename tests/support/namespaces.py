"""Runs each test marked `netns`, with its fixtures, in a new private network namespace.

A second pytest, started under `unshare -rn`, runs such tests as it is asked to. One serves a whole file,
since starting it takes longer than most tests do.
"""

import ctypes
import json
import os
import socket
import subprocess
import sys
import tempfile

import pytest

_LINE = "FPGAFEED_TEST_NETNS_FD"
IS_INSIDE = _LINE in os.environ
CLONE_NEWNET = 0x40000000
# Other plugins would take longer to load than most tests take to run.
_PYTEST = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", "-p", "pytest_timeout"]


def need_unshare(flags):
    if subprocess.run(f"unshare {flags} true", shell=True, capture_output=True).returncode:
        pytest.skip(f"needs `unshare {flags}`")


class Outside:
    """The plugin of the pytest that was started by hand."""

    def __init__(self):
        self._file = self._child = None

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_setup(self, item):
        if item.get_closest_marker("netns"):
            item.fixturenames = []  # they are made inside

    @pytest.hookimpl(tryfirst=True)
    def pytest_pyfunc_call(self, pyfuncitem):
        if not pyfuncitem.get_closest_marker("netns"):
            return None
        if self._file != pyfuncitem.path:
            self._start(pyfuncitem)
        try:
            outcome, text = self._ask(pyfuncitem.nodeid)
        except BaseException:  # such as a timeout, whose late answer must not pass for the next test's
            self._stop()
            raise
        if outcome != "passed":
            self._stop()  # it may have left threads behind
            pytest.skip(text) if outcome == "skipped" else pytest.fail(text, pytrace=False)
        return True

    def pytest_sessionfinish(self):
        self._stop()

    def _start(self, item):
        self._stop()
        need_unshare("-rn")
        ours, theirs = socket.socketpair()
        self._log = tempfile.TemporaryFile("w+")  # noqa: SIM115
        with ours, theirs:
            self._line = ours.makefile("rw")
            self._child = subprocess.Popen(
                ["unshare", "-rn", *_PYTEST, item.path],
                cwd=item.config.rootpath,
                env={**os.environ, _LINE: str(theirs.fileno()), "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"},
                pass_fds=[theirs.fileno()],
                stdout=self._log,
                stderr=self._log,
            )
        self._file = item.path

    def _ask(self, test):
        try:
            print(test, file=self._line, flush=True)
            return json.loads(self._line.readline())
        except (OSError, ValueError):
            self._log.seek(0)
            return "failed", f"the pytest in the namespace died:\n{self._log.read()}"

    def _stop(self):
        child, self._file, self._child = self._child, None, None
        if child:
            with self._log:
                try:
                    self._line.close()
                    child.wait(5)
                except (OSError, subprocess.TimeoutExpired):
                    child.kill()
                    child.wait()


class Inside:
    """The plugin of the pytest in the namespace."""

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtestloop(self, session):
        items = {item.nodeid: item for item in session.items}
        with socket.socket(fileno=int(os.environ.pop(_LINE))) as link, link.makefile("rw") as line:
            while test := line.readline().strip():
                assert ctypes.CDLL(None).unshare(CLONE_NEWNET) == 0
                subprocess.run(["ip", "link", "set", "lo", "up", "multicast", "on"], check=True)
                self._reports = []
                session.config.hook.pytest_runtest_protocol(item=items[test], nextitem=None)
                worst = max(self._reports, key=lambda report: (report.failed, report.skipped))
                text = worst.longreprtext + worst.capstdout + worst.capstderr
                print(json.dumps([worst.outcome, text]), file=line, flush=True)
        return True

    def pytest_runtest_logreport(self, report):
        self._reports.append(report)
