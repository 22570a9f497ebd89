"""Workers of a Dask scheduler, which hands a dead worker's task to another."""

import importlib
import warnings
from collections.abc import Generator
from concurrent.futures import CancelledError
from typing import Any

from fpgafeed.errors import FeedError, FeedWarning
from fpgafeed.text import printable
from fpgafeed.tools.history.tasks import perform

try:
    distributed = importlib.import_module("distributed")  # which has few type annotations
except ImportError:
    raise FeedError(
        '--scheduler needs the extra "dask"; install it with: pip install "dask[distributed]"'
    ) from None


def connect(address: str) -> Any:
    if not address:  # Dask would start a cluster of its own
        raise FeedError("--scheduler needs an address, such as tcp://HOST:8786")
    try:
        client = distributed.Client(address, set_as_default=False)
        threads = client.nthreads()
    except (OSError, ValueError, RuntimeError, TypeError) as error:
        raise FeedError(
            f"cannot reach a Dask scheduler at {printable(address)}: {printable(str(error)[:200])}; "
            "give its address, such as tcp://HOST:8786"
        ) from None
    if not threads:
        warnings.warn("the scheduler has no workers yet; waiting for some", FeedWarning, stacklevel=2)
    elif max(threads.values()) > 1:
        message = "a worker's process does one task at a time; start them with --nthreads 1 --nworkers CORES"
        warnings.warn(message, FeedWarning, stacklevel=2)
    return client


def run_on_cluster(tasks: list[str], client: Any) -> Generator[tuple[int, str | None], None, None]:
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
        raise FeedError(
            f"the Dask cluster failed: {type(error).__name__}: {printable(str(error)[:300])}; check that it "
            "is up, and that its scheduler and workers have this release of fpgafeed, then run this again"
        ) from None
