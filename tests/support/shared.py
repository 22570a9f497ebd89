"""The real data and the specification, which are kept outside the repository."""

from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"
# Every whole day with ticks, under data/.
REAL_DAYS = (
    "gmd/szse-000001-20170103.pcap.gz",
    "gmd/sse-600519-20230201.pcap.gz",
    "wind/20170103",
    "wind/20171229",
    "wind/20230103",
    "wind/20240102",
    "mdl/600519-20230201.zip",
    "mdl/600519-20230207.zip",
    "mdl/603122-20251031.zip",
    "mdl/five-symbols-20230711.zip",
)


def shared_path(relative):
    path = SHARED / relative
    if not path.exists():
        pytest.skip(f"../shared/{relative} is absent; it is not ours to distribute")
    return path
