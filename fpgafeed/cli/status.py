"""Asks a running handler for its /status."""

import json
from collections.abc import Callable
from http.client import HTTPConnection, HTTPException
from typing import Any

from fpgafeed.errors import FeedError
from fpgafeed.handler.monitoring.address import STATUS_VERSION, parse_address

TIMEOUT_S = 3
LARGEST_STATUS = 16 << 20


def handler_address(url: str) -> tuple[str, int]:
    """From :PORT, HOST:PORT or http://HOST:PORT/ANYTHING."""
    return parse_address(url.removeprefix("http://").partition("/")[0] if "http://" in url else url)


def fetch_status(address: tuple[str, int], try_out: Callable[[dict[str, Any]], object]) -> dict[str, Any]:
    """`try_out` uses it as the caller will, so that whatever else answers there gives a clear error."""
    place, fix = f"{address[0]}:{address[1]}", 'give the address of "fpgafeed run --metrics"'
    connection = HTTPConnection(*address, timeout=TIMEOUT_S)
    try:
        connection.request("GET", "/status")
        status: dict[str, Any] = json.loads(connection.getresponse().read(LARGEST_STATUS))
        version = status["version"]
        if version == STATUS_VERSION:
            try_out(status)
    except OSError as error:
        raise FeedError(f"cannot reach {place}: {error.strerror or error}; {fix}") from None
    except (
        HTTPException,
        ValueError,
        LookupError,
        TypeError,
        AttributeError,
        ArithmeticError,
        RecursionError,
    ):
        raise FeedError(f"what answers at {place} is not a handler; {fix}") from None
    finally:
        connection.close()
    if version != STATUS_VERSION:
        raise FeedError(f"{place} speaks status version {version!r}, not {STATUS_VERSION}; upgrade fpgafeed")
    return status
