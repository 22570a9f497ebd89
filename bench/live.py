"""What the latency and rate benchmarks share: a network for each contender, and the paths to a consumer."""

import ctypes
import os
import socket
import subprocess
import sys
import sysconfig
from contextlib import ExitStack
from pathlib import Path

import numpy as np

import fpgafeed as ff
from bench.harness import check, compile_c

GROUP, PORT = "239.255.3.1", 31001
FEED = f"{GROUP}:{PORT}@lo"
CLONE_NEWNET = 0x40000000


def compile_paced(folder: Path) -> str:
    includes = (f"-I{path}" for path in (sysconfig.get_path("include"), np.get_include()))
    return str(compile_c("paced", folder, "-shared", "-fPIC", *includes))


def new_network(cleanup: ExitStack) -> socket.socket:
    """Move to a fresh namespace, where no other contender's ring sees the packets. Returns a sender."""
    check(ctypes.CDLL(None).unshare(CLONE_NEWNET) == 0, "no private network namespace")
    # With one segment at most, a batched send is cut into datagrams before anyone sees it, as on a wire.
    subprocess.run(["ip", "link", "set", "lo", "up", "multicast", "on", "gso_max_segs", "1"], check=True)
    sender = cleanup.enter_context(socket.socket(socket.AF_INET, socket.SOCK_DGRAM))
    sender.setsockopt(socket.IPPROTO_IP, socket.IP_MULTICAST_IF, socket.inet_aton("127.0.0.1"))
    sender.connect((GROUP, PORT))
    return sender


def open_path(
    backend: str, transport: str, folder: Path, cleanup: ExitStack, *, spin: bool, cpu: int | None = None
) -> tuple[ff.Source, int | None]:
    """A source of `FEED`, and the process id of the handler behind it, which runs on `cpu`."""
    if transport == "listen":
        return cleanup.enter_context(ff.listen(FEED, backend=backend, spin=spin, silence_s=0)), None
    name = f"bench-{os.urandom(4).hex()}"
    url = {"shm": f"shm://{name}", "ipc": f"ipc://{folder}/{name}", "tcp": "tcp://127.0.0.1:31002"}[transport]
    flags = ["--listen", FEED, "--publish", url, "--backend", backend, "--silence-s", "0"]
    flags += ["--spin"] * spin + ["--cpu", str(cpu)] * (cpu is not None)
    command = [sys.executable, "-m", "fpgafeed", "run", *flags]
    handler = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    cleanup.callback(handler.wait)
    cleanup.callback(handler.terminate)
    return cleanup.enter_context(ff.subscribe(url, spin=spin)), handler.pid
