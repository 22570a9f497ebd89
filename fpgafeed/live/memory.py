"""Keeps this process's pages in RAM."""

import ctypes
import resource

from fpgafeed.errors import warn

MCL_CURRENT, MCL_FUTURE = 1, 2
# Pages are locked as they are first used, or the room reserved for a whole market would be paid for.
MCL_ONFAULT = 4
STACK_ROOM = 8 * 2**20

_FIX = 'raise it with "ulimit -l unlimited", or LimitMEMLOCK=infinity under systemd'


def lock_memory() -> None:
    """Lock what the limit allows, and warn of the rest. It never makes a later allocation fail."""
    limit = resource.getrlimit(resource.RLIMIT_MEMLOCK)[1]
    unlimited = limit == resource.RLIM_INFINITY
    # Under a limit, MCL_FUTURE fails every allocation past it. Only CAP_IPC_LOCK passes a limit of 0.
    if _lock_under(limit if unlimited else 0, MCL_CURRENT | MCL_FUTURE):
        return
    if unlimited:
        problem = "nothing is locked: the kernel refused mlockall; allow that call in the sandbox"
    elif _lock_under(max(limit - STACK_ROOM, 0), MCL_CURRENT):
        problem = f"what is allocated from now on is not locked: the limit is {limit / 2**20:g} MiB; {_FIX}"
    else:
        problem = f"nothing is locked: the limit is {limit / 2**20:g} MiB; {_FIX}"
    warn(f"lock memory: {problem}")


def _lock_under(limit: int, flags: int) -> bool:
    """Try mlockall under this soft limit, and leave that limit at its highest if it worked."""
    soft, hard = resource.getrlimit(resource.RLIMIT_MEMLOCK)
    resource.setrlimit(resource.RLIMIT_MEMLOCK, (limit, hard))
    locked: bool = ctypes.CDLL(None).mlockall(flags | MCL_ONFAULT) == 0
    resource.setrlimit(resource.RLIMIT_MEMLOCK, (hard if locked else soft, hard))
    return locked
