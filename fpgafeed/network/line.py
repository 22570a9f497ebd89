"""Where datagrams are sent. A feed is one line, or its A and B lines."""

from dataclasses import dataclass
from ipaddress import IPv4Address


@dataclass(frozen=True)
class Line:
    """A group or an address of this host. `source` admits one sender only."""

    address: IPv4Address
    port: int
    interface: str | None = None
    source: IPv4Address | None = None

    @property
    def route(self) -> tuple[int, int, int]:
        """The address, port and source, as native code matches them. 0 is any."""
        return int(self.address), self.port, int(self.source or 0)

    def __str__(self) -> str:
        source = f"{self.source}@" if self.source else ""
        interface = f"@{self.interface}" if self.interface else ""
        return f"{source}{self.address}:{self.port}{interface}"


Feed = tuple[Line, ...]
