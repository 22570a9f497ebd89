"""What a protocol that is streamed by a server gives the rest of fpgafeed. `live.protocols` lists them."""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from typing import Any, ClassVar, Literal, Protocol

from _fpgafeed.pipeline import Inflow, Pipeline

TokenFile = str | os.PathLike[str] | None
Types = Sequence[str] | None
Diagnosis = tuple[Literal["ok", "warning", "fault"], str, str | None]  # the level, the detail and the fix


class ServerFeed(Protocol):
    """A parsed URL. It is hashable, and its `str` holds no secret."""

    scheme: ClassVar[str]


class Client(Protocol):
    """A module that talks to servers. Each `feed` is one that its protocol parsed."""

    def carried_types(self, feed: Any) -> Sequence[str]:
        """What is delivered where no type is named."""

    def check_feed(self, feed: Any, types: Types, token_file: TokenFile) -> None:
        """Raises what `open_feed` would, short of connecting."""

    def open_feed(
        self,
        feed: Any,
        pipeline: Pipeline,
        types: Types,
        token_file: TokenFile,
        cleanup: ExitStack,
        *,
        must_connect: bool = True,
    ) -> Inflow:
        """For `Receiver.add_inflow`."""

    def diagnose(self, feed: Any, token_file: TokenFile, connects: bool) -> Iterator[Diagnosis]:
        """For `fpgafeed doctor`."""


@dataclass(frozen=True)
class LiveProtocol:
    """How to name a server, and to reach it. The client is loaded on first use."""

    scheme: str
    parse: Callable[[str], ServerFeed]
    client: Callable[[], Client]
