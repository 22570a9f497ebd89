"""What a handler tells a consumer that starts from its recording: how it is set up, and how far it is."""

import json
import os
import struct
from contextlib import ExitStack, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

from fpgafeed.errors import FeedError
from fpgafeed.formats.capture.files import CHECKPOINTS
from fpgafeed.network.feeds import parse_feeds
from fpgafeed.network.line import Feed
from fpgafeed.pipeline.assembly import Selection
from fpgafeed.pipeline.reference import read_reference
from fpgafeed.pipeline.settings import Settings
from fpgafeed.text import printable

VERSION = 1
PLACE = struct.Struct("=qqQqqqq")  # as in cext/receive/bookmark.pyx


@dataclass(frozen=True)
class Setup:
    """All that another process needs, to make of a recording what its handler made."""

    feeds: list[Feed]
    selection: Selection
    settings: Settings

    def as_json(self) -> dict[str, Any]:
        reference = self.settings.reference
        renewed = reference and reference.is_dated and reference.path  # the handler reads it again
        return {
            "feeds": [",".join(map(str, feed)) for feed in self.feeds],
            "types": self.selection.types,
            "symbols": self.selection.symbols,
            "settings": self.settings.as_json(),
            "reference": renewed and os.path.abspath(renewed),
        }

    @classmethod
    def from_json(cls, plain: dict[str, Any]) -> Self:
        settings = Settings.from_json(plain["settings"])
        if plain["reference"]:
            settings = replace(settings, reference=read_reference(plain["reference"]))
        return cls(parse_feeds(plain["feeds"]), Selection.of(plain["types"], plain["symbols"]), settings)


@dataclass(frozen=True)
class Run:
    """One run of a handler that records."""

    folder: Path
    name: str
    began_ns: int
    continues: bool  # from the day's earlier runs
    has_unrecorded_feeds: bool

    @property
    def _setup_path(self) -> Path:
        return self.folder / CHECKPOINTS / f"{self.name}.setup"

    def as_text(self) -> bytes:
        """What follows the numbers of each `Place`."""
        fields = {**vars(self), "folder": os.path.abspath(self.folder)}
        return json.dumps({"version": VERSION, **fields}, ensure_ascii=False).encode(errors="surrogateescape")

    def leave_setup(self, setup: Setup, cleanup: ExitStack) -> None:
        """In a file, as groups and a reference outgrow a frame. A failure is the consumer's to report."""
        cleanup.callback(self._remove_setup)
        with suppress(OSError):
            self._setup_path.parent.mkdir(exist_ok=True)
            self._setup_path.write_text(json.dumps(setup.as_json()))

    def _remove_setup(self) -> None:
        with suppress(OSError):
            self._setup_path.unlink()
            self._setup_path.parent.rmdir()

    def read_setup(self) -> Setup:
        """Raises unless this process can read the recording."""
        try:
            for path in self.folder.iterdir():
                if self.name in path.name:
                    path.open("rb").close()
            return Setup.from_json(json.loads(self._setup_path.read_text()))
        except OSError as error:
            raise FeedError(
                f"cannot read the handler's {printable(str(error.filename))}: {error.strerror}; "
                "run on its host, as a user who can read its --record folder under that same path"
            ) from None
        except (LookupError, TypeError, ValueError):
            raise FeedError(f"{printable(str(self._setup_path))} is damaged; restart the handler") from None


@dataclass(frozen=True)
class Place:
    """Where in its recording a handler was, when it welcomed a consumer."""

    run: Run
    is_live: bool  # while it recovers, the rest says nothing
    last_ns: int  # with `digest`, names the last datagram that went to the recorder; 0 if none has
    digest: int
    now_ns: int
    progress: tuple[int, int]  # messages; ticks and snapshots
    unrecorded: int

    @classmethod
    def of(cls, postscript: bytes, url: str) -> Self:
        """From a welcome."""
        if not postscript:
            raise FeedError(
                f"start needs a handler that records, and {url} does not, or is of an older release; "
                "run it with --record FOLDER, or subscribe to a `fpgafeed relay`"
            )
        try:
            is_live, last_ns, digest, now_ns, messages, ticks, unrecorded = PLACE.unpack_from(postscript)
            fields = json.loads(postscript[PLACE.size :].rstrip(b"\0").decode(errors="surrogateescape"))
            if fields.pop("version") != VERSION:
                raise ValueError
            run = Run(**{**fields, "folder": Path(fields["folder"])})
        except (struct.error, AttributeError, LookupError, TypeError, ValueError):
            raise FeedError(f"{url} describes its recording in a newer way; upgrade fpgafeed here") from None
        return cls(run, bool(is_live), last_ns, digest, now_ns, (messages, ticks), unrecorded)
