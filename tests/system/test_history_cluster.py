"""A real Dask scheduler and two workers on 127.0.0.1, one of which is killed."""

import json
import os
import signal
import socket
import subprocess
import sys
from contextlib import ExitStack

import pytest

import fpgafeed as ff
from fpgafeed.tools.history.tasks import perform, task_text
from support.history import contents, day_by_day, files_of, report, write_days
from support.process import FPGAFEED, free_port, wait_until

# Without the command-line tools, which also serve HTTP and load much more.
SCHEDULER = """
import asyncio, sys, distributed
async def main():
    async with distributed.Scheduler(
        host="127.0.0.1", port=int(sys.argv[1]), dashboard=False, dashboard_address="127.0.0.1:0"
    ) as scheduler:
        await scheduler.finished()
asyncio.run(main())
"""
# A worker that is told to stall stops itself with a part half written, and so is killed at a known point.
WORKER = """
import asyncio, os, signal, sys, distributed
from fpgafeed.formats.parquet.writer import PartWriter
if sys.argv[2] == "stall":
    PartWriter.close = lambda self: os.kill(os.getpid(), signal.SIGSTOP)
async def main():
    async with distributed.Worker(
        sys.argv[1], host="127.0.0.1", nthreads=1, dashboard=False, dashboard_address="127.0.0.1:0"
    ) as worker:
        print(flush=True)
        await worker.finished()
asyncio.run(main())
"""


def start(cleanup, folder, *command):
    environment = {**os.environ, "DASK_TEMPORARY_DIRECTORY": str(folder)}
    process = subprocess.Popen(list(map(str, command)), stdout=subprocess.PIPE, env=environment, cwd=folder)
    cleanup.enter_context(process)
    cleanup.callback(process.kill)
    return process


def is_stopped(process):
    with open(f"/proc/{process.pid}/stat") as status:
        return status.read().rpartition(")")[2].split()[0] == "T"


def test_a_cluster_that_loses_a_worker_writes_what_one_process_does(tmp_path):
    port = free_port(socket.SOCK_STREAM)
    address = f"tcp://127.0.0.1:{port}"
    options = ("--types", "tick,book", "--parts", 2)
    with ExitStack() as cleanup:
        start(cleanup, tmp_path, sys.executable, "-c", SCHEDULER, port)
        victim, survivor = (
            start(cleanup, tmp_path, sys.executable, "-c", WORKER, address, how) for how in ("stall", "work")
        )
        days = write_days(tmp_path / "in", 3, symbols=4, ticks=1000)
        report("convert", days, tmp_path / "serial", *options, "--workers", 1)
        assert victim.stdout.readline() and survivor.stdout.readline()

        command = start(
            cleanup, tmp_path, *FPGAFEED, "convert", "in", "out", *options, "--scheduler", address, "--json"
        )
        wait_until(lambda: is_stopped(victim), 60)
        assert list(tmp_path.glob("out/_fpgafeed/staging/*/*"))
        os.kill(victim.pid, signal.SIGKILL)
        done = json.loads(command.communicate(timeout=60)[0])
        assert command.returncode == 0 and [day["state"] for day in done["days"]] == ["written"] * 3
        assert files_of(tmp_path / "out") == files_of(tmp_path / "serial")
        assert contents(tmp_path / "out") == day_by_day(sorted(days.iterdir()), types=["tick", "book"])
        assert report("verify", days, "--scheduler", address)["days"] == report("verify", days)["days"]


@pytest.mark.parametrize("address", ["", "127.0.0.1:x", "http://127.0.0.1:8786"])
def test_a_malformed_address_is_refused_at_once(tmp_path, address):
    with pytest.raises(ff.FeedError, match="bad scheduler address"):
        report("verify", tmp_path, "--scheduler", address)


@pytest.mark.parametrize(
    ("change", "message"), [({"release": "0.0.1"}, "install 0.0.1"), ({"needs": "/no/such"}, "same paths")]
)
def test_a_worker_refuses_another_release_and_paths_that_it_lacks(tmp_path, change, message):
    task = json.loads(task_text({"do": "survey", "kind": "capture", "groups": [], "needs": str(tmp_path)}))
    assert json.loads(perform(json.dumps(task)))["result"] == []
    assert message in json.loads(perform(json.dumps(task | change)))["refusal"]
