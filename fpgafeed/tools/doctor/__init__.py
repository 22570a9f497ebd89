"""Checks this host for the given feeds. It changes nothing."""

from dataclasses import asdict
from typing import Any

from fpgafeed.errors import FeedError
from fpgafeed.live.protocols import LiveFeed, client_of, datagram_feeds, server_feeds
from fpgafeed.live.receiving import delivered_types
from fpgafeed.live.reception import Reception
from fpgafeed.pipeline.assembly import Selection
from fpgafeed.tools.doctor import host, network
from fpgafeed.tools.doctor.arrivals import Arrivals, listen_briefly
from fpgafeed.tools.doctor.diagnosis import Finding
from fpgafeed.transports.links import Publishing

LONGEST_S = 3600


def examine(
    feeds: dict[str, LiveFeed],
    publishing: Publishing,
    reception: Reception,
    seconds: float,
    selection: Selection,
) -> dict[str, Any]:
    """Run every check, and listen for `seconds`."""
    if not 0 <= seconds <= LONGEST_S:
        raise FeedError(f"--seconds is {seconds!r}; give a number from 0 to {LONGEST_S}")
    lines = [line for feed in datagram_feeds(feeds.values()) for line in feed]
    arrivals = listen_briefly(datagram_feeds(feeds.values()), reception, seconds) if seconds else Arrivals(0)
    findings = [
        *(network.check_buffer(reception) if lines else ()),
        *(network.check_stack(reception) if lines else ()),
        *network.check_interfaces(lines, reception, arrivals.heard),
        *network.check_memberships(lines),
        *host.check_descriptors(lines),
        *host.check_shared_memory(
            publishing, delivered_types(list(feeds.values()), selection), selection.on_request
        ),
        *(host.check_capabilities(lines, reception) if lines else ()),
        *host.check_cpus(reception),
        *arrivals.findings(),
        *(
            Finding(server.scheme, *found)
            for server in server_feeds(feeds.values())
            for found in client_of(server).diagnose(server, reception.mdl_token_file, seconds > 0)
        ),
    ]
    findings = list(dict.fromkeys(findings))
    return {
        "faults": sum(finding.level == "fault" for finding in findings),
        "warnings": sum(finding.level == "warning" for finding in findings),
        "findings": [asdict(finding) for finding in findings],
        "lines": [
            {"feed": name, "line": str(line), **{key: counts[key] for key in ("datagrams", "malformed")}}
            for name, feed in feeds.items()
            for lines_of_feed in datagram_feeds([feed])
            for line in lines_of_feed
            if (counts := arrivals.counts.get(line))
        ],
        "records": dict(arrivals.records),
    }
