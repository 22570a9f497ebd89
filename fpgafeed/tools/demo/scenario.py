"""What happens in the demo, as two captures: all that the exchanges sent, and what reaches the handler."""

import struct
from dataclasses import dataclass
from pathlib import Path

from _fpgafeed.capture import FILE_HEADER, write_records
from fpgafeed.market.clocks import SECOND_NS
from fpgafeed.market.dates import midnight_ns
from fpgafeed.tools.simulate import DEFAULT_DATE, PROFILES, simulate

WHOLE, LOSSY = "whole.pcap", "lossy.pcap"
OPEN_NS = (9 * 60 + 30) * 60 * SECOND_NS  # from midnight
OUTAGE_AT_MS, OUTAGE_MS = 1200, 3  # from the open

_PACKET_HEADER = struct.Struct("=III4x")  # seconds, nanoseconds, size


@dataclass(frozen=True)
class Scenario:
    """Times are the market's, which passes `speed` times as fast as ours."""

    symbols: int = 500
    auction_s: int = 4  # all that comes before 09:30 is squeezed into this
    backup_lag_s: int = 8  # long enough for the snapshots to do what they can first
    speed: float = 1


def write_captures(scenario: Scenario, folder: Path) -> int:
    """Write `WHOLE` and `LOSSY`, and return how many datagrams the second lacks."""
    ticks = PROFILES["open"].ticks * scenario.symbols // PROFILES["open"].symbols
    packets = bytearray()
    write_records(simulate(profile="open", symbols=scenario.symbols, ticks=ticks), packets.extend)
    open_ns = midnight_ns(int(f"{DEFAULT_DATE:%Y%m%d}")) + OPEN_NS
    outage_ns = open_ns + OUTAGE_AT_MS * 1_000_000
    early, lost, at = [], [], 0
    while at < len(packets):
        seconds, nanoseconds, size = _PACKET_HEADER.unpack_from(packets, at)
        ts_ns, end = seconds * SECOND_NS + nanoseconds, at + _PACKET_HEADER.size + size
        if ts_ns < open_ns:
            early.append(at)
        elif outage_ns <= ts_ns < outage_ns + OUTAGE_MS * 1_000_000:
            lost.append((at, end))
        at = end
    step_ns = scenario.auction_s * SECOND_NS // len(early)
    for before, at in enumerate(reversed(early), 1):
        struct.pack_into("=II", packets, at, *divmod(open_ns - before * step_ns, SECOND_NS))
    view = memoryview(packets)
    for name, pieces in {WHOLE: [view], LOSSY: [view[: lost[0][0]], view[lost[-1][1] :]]}.items():
        with open(folder / name, "wb") as file:
            file.writelines([FILE_HEADER, *pieces])
    return len(lost)
