"""Checks what this process is allowed, and what it runs on."""

import os
import re
import resource
import socket
import sys
import warnings
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from pathlib import Path

from fpgafeed.errors import FeedError
from fpgafeed.handler.preflight import check_cpu
from fpgafeed.live.memory import lock_memory
from fpgafeed.live.reception import Reception
from fpgafeed.network.line import Line
from fpgafeed.network.socket_options import ask_for_busy_poll
from fpgafeed.tools.doctor.diagnosis import Finding, command, read_setting, write_settings
from fpgafeed.transports.links import Publishing, is_shared_memory
from fpgafeed.transports.room import MIB
from fpgafeed.transports.shared_memory import FOLDER, Plan, paths_of

CPUS = Path("/sys/devices/system/cpu")
CAP_NET_BIND_SERVICE = 10
SPARE_DESCRIPTORS = 64


def check_shared_memory(
    publishing: Publishing, types: Collection[str], on_request: Collection[str]
) -> Iterator[Finding]:
    """Whether /dev/shm has room for the rings of these types, and how much of an opening they hold."""
    rings = {paths_of(url)[0] for url in publishing.urls if is_shared_memory(url)}
    if not os.access(FOLDER, os.W_OK):
        fix = command("mount", "-t", "tmpfs", "-o", "mode=1777", "tmpfs", FOLDER)
        yield Finding("shared_memory", "fault" if rings else "warning", f"{FOLDER} cannot be written", fix)
        return
    freed, files = 0, max(len(rings), 1)
    for ring in rings:  # a handler's earlier file gives way to its new one
        with suppress(OSError):
            freed += ring.stat().st_blocks * 512
    plans: list[Plan] = []
    for _ in range(files):
        taken = sum(plan.size for plan in plans)
        plans.append(Plan.of(publishing.shared_memory, types, on_request, freed - taken))
    first, last = plans[0], plans[-1]
    who = "the rings need" if rings else "shm:// would need"
    detail = (
        f"{who} {files * first.wanted / MIB:,.0f} MiB, and {FOLDER} has room for {first.free / MIB:,.0f} MiB"
    )
    fix = command(*first.remedy(files))
    if last.total and last.size > last.free:
        yield Finding("shared_memory", "fault" if rings else "warning", detail, fix)
    elif last.size < last.wanted:
        detail += f"; a handler would take {last.size / MIB:,.0f} MiB, which holds {last.holds()}"
        yield Finding("shared_memory", "warning", detail, fix)
    else:
        yield Finding("shared_memory", "ok", f"{detail}; a consumer may be behind by {last.holds()}")


def can_open_rings() -> bool:
    """Whether this process may have an AF_PACKET socket."""
    try:
        socket.socket(socket.AF_PACKET, socket.SOCK_RAW, 0).close()  # protocol 0 receives nothing
    except OSError:
        return False
    return True


def check_capabilities(lines: list[Line], reception: Reception) -> Iterator[Finding]:
    """Whether this process has the privileges that the settings need."""
    if found := list(_capabilities(lines, reception)):
        yield from found
    else:
        yield Finding("capabilities", "ok", "these settings need none")


def _capabilities(lines: list[Line], reception: Reception) -> Iterator[Finding]:
    if reception.backend == "ring" and can_open_rings():
        yield Finding("capabilities", "ok", "a packet ring can be opened")
    elif reception.backend == "ring":
        detail = "the ring needs CAP_NET_RAW; under systemd, set AmbientCapabilities=CAP_NET_RAW"
        fix = command("setcap", "cap_net_raw+ep", os.path.realpath(sys.executable))
        yield Finding("capabilities", "fault", detail, fix)
    port, setting = min(line.port for line in lines), "net/ipv4/ip_unprivileged_port_start"
    if port < (read_setting(setting) or 0) and not _has_capability(CAP_NET_BIND_SERVICE):
        detail = f"port {port} needs CAP_NET_BIND_SERVICE"
        yield Finding("capabilities", "fault", detail, write_settings({setting: port}))
    if reception.busy_poll_us and reception.backend == "socket":
        with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
            fix = write_settings({"net/core/busy_read": reception.busy_poll_us})
            yield _attempt(lambda: ask_for_busy_poll([probe], reception.busy_poll_us), "busy polling", fix)
    if reception.lock_memory:
        yield _attempt(lock_memory, "locking memory", "prlimit --memlock=unlimited --pid $$")


def _attempt(action: Callable[[], None], what: str, fix: str) -> Finding:
    """Do as the handler would, which warns and goes on."""
    with warnings.catch_warnings(record=True, action="always") as complaints:
        action()
    if complaints:
        return Finding("capabilities", "warning", str(complaints[0].message), fix)
    return Finding("capabilities", "ok", f"{what} is allowed")


def _has_capability(number: int) -> bool:
    held = re.search(r"CapEff:\s*(\w+)", Path("/proc/self/status").read_text())
    return bool(held and int(held[1], 16) >> number & 1)


def check_descriptors(lines: list[Line]) -> Iterator[Finding]:
    """Whether the limit on open files allows a socket for each line."""
    limit, needed = resource.getrlimit(resource.RLIMIT_NOFILE)[0], len(lines) + SPARE_DESCRIPTORS
    detail = f"about {needed} are needed, and {limit:,} allowed"
    if limit < needed:
        yield Finding("open_files", "fault", detail, f"prlimit --nofile={needed + 1024} --pid $$")
    else:
        yield Finding("open_files", "ok", detail)


def check_cpus(reception: Reception, folder: Path = CPUS) -> Iterator[Finding]:
    """Whether the CPU can be had, and runs at full speed."""
    try:
        check_cpu(reception)
    except FeedError as error:
        yield Finding("cpu", "fault", f"{error}; give --cpu one of those", "lscpu --extended")
        return
    governors = {}
    for cpu in sorted(os.sched_getaffinity(0)) if reception.cpu is None else [reception.cpu]:
        with suppress(OSError):
            governors[cpu] = (folder / f"cpu{cpu}/cpufreq/scaling_governor").read_text().strip()
    if slow := {cpu: name for cpu, name in governors.items() if name != "performance"}:
        cpus = ",".join(map(str, slow))
        detail = f"it is {' or '.join(sorted(set(slow.values())))} on CPU {cpus}, which adds latency"
        fix = command("cpupower", "-c", cpus, "frequency-set", "-g", "performance")
        yield Finding("governor", "warning", detail, fix)
    else:
        yield Finding("governor", "ok", "it is performance" if governors else "this host has none to set")
