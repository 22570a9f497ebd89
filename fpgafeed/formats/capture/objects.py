"""The datagrams of a capture as Python objects."""

from collections.abc import Iterator
from functools import lru_cache
from ipaddress import IPv4Address
from typing import NamedTuple

from _fpgafeed.capture import read_tuples
from fpgafeed.formats.capture.files import Paths
from fpgafeed.formats.capture.reader import CaptureReader
from fpgafeed.market.timerange import EARLIEST_NS, Time, TimeRange


class Datagram(NamedTuple):
    """One UDP payload. Each end is an address and a port."""

    ts_ns: int | None  # ns UTC; None where the file has no usable time
    source: tuple[str, int]
    destination: tuple[str, int]
    payload: bytes


def datagrams(paths: Paths, *, start: Time | None = None, end: Time | None = None) -> Iterator[Datagram]:
    """Every whole IPv4 UDP datagram of a capture. The arguments are as in `scan`.

    Each has `ts_ns`, `payload`, and `source` and `destination` as (address, port).
    """
    # Opened here, not in the generator, so that a bad file is refused by this call.
    return _iterate(CaptureReader(paths, TimeRange(start, end), missing_time=EARLIEST_NS))


def _iterate(reader: CaptureReader) -> Iterator[Datagram]:
    with reader:
        while batch := read_tuples(reader):
            for ts_ns, source_ip, source_port, destination_ip, destination_port, payload in batch:
                yield Datagram(
                    None if ts_ns == EARLIEST_NS else ts_ns,
                    _endpoint(source_ip, source_port),
                    _endpoint(destination_ip, destination_port),
                    payload,
                )


@lru_cache(maxsize=4096)
def _endpoint(ip: int, port: int) -> tuple[str, int]:
    return str(IPv4Address(ip)), port
