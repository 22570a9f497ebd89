"""Workers of a Dask scheduler, which hands a dead worker's task to another."""

import importlib
import logging
import re
from collections.abc import Generator
from concurrent.futures import CancelledError
from typing import Any

from fpgafeed.errors import FeedError, warn
from fpgafeed.text import printable
from fpgafeed.tools.history.tasks import perform

try:
    distributed = importlib.import_module("distributed")  # which has few type annotations
except ImportError:
    raise FeedError(
        '--scheduler needs the extra "dask"; install it with: pip install "dask[distributed]"'
    ) from None

_ADDRESS = re.compile(r"((tcp|tls)://)?([\w.-]+|\[[0-9A-Fa-f:]+\]):(?P<port>[0-9]{1,5})")


def connect(address: str) -> Any:
    """A Dask client. Warns if the workers do not suit us."""
    # Given a malformed address, Dask's client hangs for a minute; given none, it starts a cluster.
    if not (parts := _ADDRESS.fullmatch(address)) or int(parts["port"]) > 65535:
        raise FeedError(f"bad scheduler address {address!r}: write tcp://HOST:PORT or tls://HOST:PORT")
    if address.startswith("tls") and not distributed.Security().tls_ca_file:
        raise FeedError("tls:// needs certificates; set distributed.comm.tls in Dask's configuration")
    # Its log would add tracebacks to the errors that we report.
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
    try:
        client = distributed.Client(address, set_as_default=False)
        threads = client.nthreads()
    except (OSError, ValueError, RuntimeError, TypeError) as error:
        raise FeedError(
            f"cannot reach a Dask scheduler at {printable(address)}: {printable(str(error)[:200])}; "
            "check the address, and that it is running"
        ) from None
    if not threads:
        warn("the scheduler has no workers yet; waiting for some")
    elif max(threads.values()) > 1:
        message = "a worker's process does one task at a time; start them with --nthreads 1 --nworkers CORES"
        warn(message)
    return client


def run_on_cluster(tasks: list[str], client: Any) -> Generator[tuple[int, str | None], None, None]:
    """An `Engine`, given its `client`."""
    try:
        # In order, so that days are finished one after another.
        positions = {
            client.submit(perform, task, pure=False, priority=-position): position
            for position, task in enumerate(tasks)
        }
        for future in distributed.as_completed(list(positions), loop=client.loop):
            try:
                answer = future.result()
            except distributed.KilledWorker:
                answer = None
            yield positions.pop(future), answer
            future.release()
    except (Exception, CancelledError) as error:  # whatever the scheduler or a worker raised
        cause = printable(str(error).partition("\n")[0][:300])
        raise FeedError(
            f"the Dask cluster failed: {type(error).__name__}: {cause}; check that it "
            "is up, and that its scheduler and workers have this release of fpgafeed, then run this again"
        ) from None
