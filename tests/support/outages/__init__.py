"""Runs a scenario against a real handler, in network and mount namespaces of its own."""

import json
import os
import subprocess
import sys
from pathlib import Path

from support.namespaces import need_unshare

QUICK_SIZE = 2500  # enough to lap a ring of 1 MiB


def outage(scenario):
    """Makes a test of `scenario(site, size)`, which sends `size` messages in each of its phases."""

    def test():
        need_unshare("-rnm")
        assert run_scenario(scenario, QUICK_SIZE)["sent"] >= 2 * QUICK_SIZE

    test.scenario = scenario
    return test


def run_scenario(scenario, size):
    """Returns the accounts, or raises if they do not balance."""
    file, name = scenario.__code__.co_filename, scenario.__name__
    search = os.pathsep.join([str(Path(__file__).parents[2]), *filter(None, [os.environ.get("PYTHONPATH")])])
    # As the first process of a PID namespace, a scenario takes all its children with it.
    private = ["unshare", "--map-root-user", "--net", "--mount", "--pid", "--kill-child"]
    done = subprocess.run(
        [*private, sys.executable, "-m", __name__, file, name, str(size)],
        env={**os.environ, "PYTHONPATH": search, "PATH": f"{os.environ['PATH']}:/usr/sbin:/sbin"},
        capture_output=True,
        text=True,
        timeout=100 + size / 1000,
    )
    assert done.returncode == 0, f"{name}: {done.stderr}"
    return json.loads(done.stdout)
