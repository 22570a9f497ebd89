"""What every test shares: the `netns` mark, seeded properties, URLs, and no skips in CI."""

import compileall
import os
import signal
import socket
import sys
import tempfile
from pathlib import Path

import pytest

from support.namespaces import IS_INSIDE, Inside, Outside
from support.process import free_port
from support.shared import ROOT

os.environ.pop("NOTIFY_SOCKET", None)  # or a handler under test would report to whatever runs the tests
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # or its idle threads spin in every process that we start
signal.signal(signal.SIGINT, signal.default_int_handler)  # a run in the background starts with it ignored


def pytest_configure(config):
    config.pluginmanager.register(Inside() if IS_INSIDE else Outside())
    # Hundreds of processes need the bytecode, and one under a limit on file sizes would write it cut short.
    sys.dont_write_bytecode = False
    if IS_INSIDE:
        return
    if "PYTEST_XDIST_WORKER" not in os.environ:
        for folder in ("fpgafeed", "tests/support"):
            compileall.compile_dir(ROOT / folder, quiet=2)
    from hypothesis import settings

    settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
    settings.load_profile("seeded")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI"):
        report.outcome = "failed"
        report.longrepr = f"nothing may be skipped in CI: {report.longrepr}"
    return report


@pytest.fixture
def ipc_url():
    # Not tmp_path, which can be too long for a socket's name.
    with tempfile.TemporaryDirectory() as folder:
        yield f"ipc://{folder}/feed"


@pytest.fixture
def shm_url():
    name = f"test-{os.urandom(6).hex()}"
    yield f"shm://{name}"
    for left_by_a_killed_handler in Path("/dev/shm").glob(f"fpgafeed.{name}*"):
        left_by_a_killed_handler.unlink()


@pytest.fixture
def tcp_url():
    return f"tcp://127.0.0.1:{free_port(socket.SOCK_STREAM)}"


@pytest.fixture(params=["shm", "ipc", "tcp"])
def url(request):
    return request.getfixturevalue(f"{request.param}_url")
