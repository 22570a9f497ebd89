"""The fault suite. Each case runs a real handler in network and mount namespaces of its own."""

import json
import os
import subprocess
import sys
from pathlib import Path

from support.outages.cases import CASES

__all__ = ["CASES", "run_case"]


def run_case(name, size):
    """Returns the accounts, or raises if they do not balance. Each phase of a case sends `size` messages."""
    search = os.pathsep.join([str(Path(__file__).parents[2]), *filter(None, [os.environ.get("PYTHONPATH")])])
    # As the first process of a PID namespace, a case takes all its children with it.
    private = ["unshare", "--map-root-user", "--net", "--mount", "--pid", "--kill-child"]
    done = subprocess.run(
        [*private, sys.executable, "-m", __name__, name, str(size)],
        env={**os.environ, "PYTHONPATH": search, "PATH": f"{os.environ['PATH']}:/usr/sbin:/sbin"},
        capture_output=True,
        text=True,
        timeout=100 + size / 1000,
    )
    assert done.returncode == 0, f"{name}: {done.stderr}"
    return json.loads(done.stdout)
