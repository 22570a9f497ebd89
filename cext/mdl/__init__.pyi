from collections import deque
from typing import Any

import numpy as np
import numpy.typing as npt

from _fpgafeed.pipeline import Inflow, Pipeline

MESSAGE_LIMIT: int  # in bytes; a caller's buffer must hold this much

class MdlDecoder:
    """One MDL feed. The sink needs lanes for the wanted types: build it with `catalog.dtypes_for`."""

    pipeline: Pipeline
    checks_sequence: bool  # turn it off for files that hold only some of the rows
    system: deque[tuple[str, np.void]]  # the last 64 of service 2 but heartbeats, for the caller to take
    heartbeats: int
    messages: int
    def __init__(self, pipeline: Pipeline, name: str) -> None: ...
    @property
    def fault(self) -> str | None:
        """Why the stream cannot be followed. Nothing more is taken until `reconnected`."""

    def push_bytes(self, data: bytes | bytearray | memoryview, *, ts_ns: int = 0, date: int = 0) -> int:
        """Take the whole messages and return their size; then look at `fault`. `date` is YYYYMMDD."""

    def expect(self, name: str, seq_no: int) -> None:
        """Set the SequenceID that is due for a type; 0 if none has been seen."""

    def take_ticks_from(self, name: str, takes: bool) -> None:
        """Whether a type of tick gives `tick`, or only its own records."""
    def reconnected(self) -> None:
        """A new stream begins, and ticks may have been missed. The SequenceIDs are kept."""

    def summary(self) -> dict[str, Any]: ...

class MdlInflow(Inflow):
    @property
    def decoder(self) -> MdlDecoder: ...
    def __init__(self, pipeline: Pipeline, name: str, timeout_ns: int) -> None: ...
    def offer(self, fd: int, unread: bytes, subscribed: list[str]) -> None: ...
    def tell(self, kind: str, counter: str, detail: str) -> None: ...
    def await_release(self) -> None: ...
    def close(self) -> None: ...

def bounds(data: npt.NDArray[np.uint8]) -> npt.NDArray[np.int64]: ...
def gather(
    data: npt.NDArray[np.uint8], starts: npt.NDArray[np.int64], sizes: npt.NDArray[np.int64]
) -> npt.NDArray[np.uint8]: ...
