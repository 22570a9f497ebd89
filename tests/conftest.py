"""Runs tests marked `netns` in a private network namespace, and forbids skips in CI."""

import compileall
import os
import shutil
import socket
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

from support.process import free_port
from support.shared import ROOT

os.environ.pop("NOTIFY_SOCKET", None)  # or a handler under test would report to whatever runs the tests
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # or its idle threads spin in every process that we start

INSIDE = "FPGAFEED_TEST_OUTER_NETNS"
NEW_NAMESPACE = ["unshare", "-rn", "sh", "-c", 'ip link set lo up multicast on && exec "$@"', "sh"]
# Other plugins would take longer to load than most tests take to run.
CHILD_PYTEST = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", "-p", "pytest_timeout"]


def pytest_configure():
    # Hundreds of processes need the bytecode, and one under a limit on file sizes would write it cut short.
    sys.dont_write_bytecode = False
    if INSIDE in os.environ:
        return
    if "PYTEST_XDIST_WORKER" not in os.environ:
        for folder in ("fpgafeed", "tests/support"):
            compileall.compile_dir(ROOT / folder, quiet=2)
    from hypothesis import settings

    settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
    settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_pyfunc_call(pyfuncitem):
    """Run a `netns` test in a child pytest inside a new namespace. Its fixtures must not send."""
    if not pyfuncitem.get_closest_marker("netns"):
        return None
    here = os.readlink("/proc/self/ns/net")
    if INSIDE in os.environ:
        assert os.environ[INSIDE] != here and "lo" in dict(socket.if_nameindex()).values()
        return None
    if (
        not shutil.which("unshare")
        or subprocess.run([*NEW_NAMESPACE, "true"], capture_output=True).returncode
    ):
        pytest.skip("multicast tests need `unshare -rn` and `ip`")
    child = subprocess.run(
        [*NEW_NAMESPACE, *CHILD_PYTEST, pyfuncitem.nodeid],
        cwd=pyfuncitem.config.rootpath,
        env={**os.environ, INSIDE: here, "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"},
        capture_output=True,
        text=True,
    )
    if child.returncode:
        pytest.fail(child.stdout + child.stderr, pytrace=False)
    if "1 passed" not in child.stdout:
        pytest.skip(child.stdout)
    return True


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
