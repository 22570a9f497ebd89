"""What a check of the host found, and how to put it right."""

import shlex
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

Level = Literal["ok", "warning", "fault"]


@dataclass(frozen=True)
class Finding:
    """One line of the report. A fault would stop the feed, or lose some of it."""

    check: str
    level: Level
    detail: str
    fix: str | None = None  # a shell command


def command(*words: object) -> str:
    """The words, quoted for a shell."""
    return shlex.join(map(str, words))


def read_setting(name: str) -> int | None:
    """A sysctl by its path, such as net/core/rmem_max. None where a namespace or sandbox hides it."""
    try:
        return int(Path("/proc/sys", name).read_text())
    except (OSError, ValueError):
        return None


def write_settings(values: dict[str, int]) -> str:
    """The command that sets these sysctls."""
    # sysctl writes the dot in a name such as eth1.100 as a slash.
    swap = str.maketrans("./", "/.")
    return command("sysctl", "-w", *(f"{name.translate(swap)}={value}" for name, value in values.items()))
