"""Running the command line, and waiting on conditions."""

import socket
import subprocess
import sys
import time

FPGAFEED = [sys.executable, "-m", "fpgafeed"]


def fpgafeed(*arguments, status=0, **options):
    """Run a command to its end, check its exit status, and return the completed process."""
    options.setdefault("text", True)
    done = subprocess.run([*FPGAFEED, *map(str, arguments)], capture_output=True, timeout=90, **options)
    assert done.returncode == status, done.stderr
    assert "Traceback" not in str(done.stderr), done.stderr
    return done


def free_port(kind=socket.SOCK_DGRAM):
    with socket.socket(socket.AF_INET, kind) as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_until(condition, timeout=20):
    deadline = time.monotonic() + timeout
    while not (result := condition()):
        assert time.monotonic() < deadline, "the condition did not come true in time"
        time.sleep(0.005)
    return result
