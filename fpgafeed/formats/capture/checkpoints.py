"""The checkpoints of a recording: where they lie, which may be used for what, and which are kept."""

import hashlib
import json
import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import asdict, dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from fpgafeed.catalog.types import is_wire
from fpgafeed.errors import FeedError, warn
from fpgafeed.files.checkpoint import about
from fpgafeed.formats.capture.files import CHECKPOINTS, CaptureFile, Position
from fpgafeed.market.clocks import midnight_before
from fpgafeed.market.dates import date_at
from fpgafeed.network.line import Feed
from fpgafeed.pipeline.assembly import Selection
from fpgafeed.pipeline.derive import BOOK_TYPES
from fpgafeed.pipeline.settings import Settings
from fpgafeed.text import printable

MOST_KEPT, NEWEST_KEPT = 12, 2
SUFFIX = ".checkpoint"

Recipe = dict[str, Any]

# The settings that only these types depend on.
_SETTINGS_OF = {
    "bar_minutes": ("bar",),
    "flow_thresholds": ("money_flow", "group_flow"),
    "groups": ("group_flow",),
}


@dataclass(frozen=True)
class Checkpoint:
    """The state that a day's recording leaves at `position`, whose last datagram came at `ts_ns`."""

    path: Path
    ts_ns: int
    position: Position
    recipe: Recipe

    def about(self) -> dict[str, Any]:
        return {"ts_ns": self.ts_ns, "position": asdict(self.position), "recipe": self.recipe}

    def require(self, recipe: Recipe) -> None:
        """Raise unless it has the state that `recipe` would give. It may have more types."""
        others = [
            name for name, value in recipe.items() if name != "types" and self.recipe.get(name) != value
        ]
        saved = self.recipe.get("types")
        others += ["types"] * (
            not isinstance(saved, list) or any(name not in saved for name in recipe["types"])
        )
        if others:
            raise FeedError(f"{printable(str(self.path))} was made with other {' and '.join(others)}")

    def serves(self, recipe: Recipe) -> bool:
        """Whether a reader can go on from it. It may hold other symbols too, whose rows are to be dropped."""
        types, held, named = set(recipe["types"]), self.recipe.get("symbols"), recipe["symbols"]
        idle = {name for name, users in _SETTINGS_OF.items() if types.isdisjoint(users)}
        if not recipe["book_interval_ms"]:
            idle.add("book_interval_ms")
            # A tick's rows are its symbol's alone, but all symbols that are read decide when a period ends.
            holds_them = not isinstance(held, list) or (named and all(symbol in held for symbol in named))
            if holds_them and types <= set(BOOK_TYPES):
                idle.add("symbols")
        try:
            self.require({name: value for name, value in recipe.items() if name not in idle})
        except FeedError:
            return False
        return True

    def tail_of(self, files: list[CaptureFile]) -> list[CaptureFile]:
        """The files from the one that it lies in. Raises if it is of another recording, or ahead of this."""
        for place, file in enumerate(files):
            if self.position.is_in(file):
                if file.path.endswith(".pcapng") and (file.size or 0) < self.position.offset:
                    raise FeedError(f"{printable(str(self.path))} is ahead of its recording, which was cut")
                return files[place:]
        raise FeedError(f"{printable(str(self.path))} belongs to another recording")


def recipe_of(feeds: Iterable[Feed], selection: Selection, settings: Settings, ts_ns: int) -> Recipe:
    """All that decides a day's state, but for the datagrams."""
    plain = settings.as_json()
    plain["reference"] = _digest([row for row in plain.get("reference", ()) if row[1] in (0, date_at(ts_ns))])
    plain["groups"] = _digest(plain["groups"])
    recipe = {
        "feeds": [",".join(map(str, feed)) for feed in feeds],
        "types": sorted(name for name in selection.types or () if not is_wire(name)),
        "symbols": selection.symbols and sorted(selection.symbols),
        **plain,
    }
    return dict(json.loads(json.dumps(recipe)))


def _digest(rows: object) -> str | None:
    return hashlib.sha256(json.dumps(rows).encode()).hexdigest() if rows else None


def new_checkpoint(folder: Path, ts_ns: int, position: Position, recipe: Recipe) -> Checkpoint:
    """One that is yet to be written."""
    name = f"{datetime.fromtimestamp(ts_ns / 1e9, UTC):%Y%m%dT%H%M%S.%fZ}-{position.run}{SUFFIX}"
    return Checkpoint(folder / CHECKPOINTS / name, ts_ns, position, recipe)


def checkpoints_between(folder: Path, first_ns: int, last_ns: int) -> Iterator[Checkpoint]:
    """Newest first. One that cannot be read is passed over with a warning, when its turn comes."""
    for path in reversed(_paths(folder)):
        if (named_ns := _time_of(path)) is not None and not first_ns <= named_ns <= last_ns:
            continue
        try:
            found = _described(path)
        except FeedError as error:
            if path.exists():
                pass_over(error)
            continue
        if first_ns <= found.ts_ns <= last_ns:
            yield found


def _described(path: Path) -> Checkpoint:
    fields = about(path)
    try:
        run, part, offset = (fields["position"][name] for name in ("run", "part", "offset"))
        return Checkpoint(
            path, int(fields["ts_ns"]), Position(str(run), int(part), int(offset)), dict(fields["recipe"])
        )
    except (ArithmeticError, LookupError, TypeError, ValueError):
        raise FeedError(f"{printable(str(path))} belongs to no recording") from None


def pass_over(cause: Exception | str) -> None:
    """Warn that a checkpoint is not used."""
    warn(f"a checkpoint is passed over, so more of the recording is read: {cause}")


def thin_out(folder: Path) -> None:
    """Keep the newest, and the others spread as evenly as may be over the latest day."""
    times = {path: ts_ns for path in _paths(folder) if (ts_ns := _time_of(path)) is not None}
    while len(times) > MOST_KEPT:
        paths, at = list(times), list(times.values())
        spans = [after - before for before, after in zip(at, at[2:], strict=False)][: -NEWEST_KEPT + 1]
        is_of_one_day = midnight_before(at[0]) == midnight_before(at[-1])
        spare = paths[1 + spans.index(min(spans))] if is_of_one_day else paths[0]
        spare.unlink(missing_ok=True)
        del times[spare]


def remove_unfinished(folder: Path) -> None:
    """What a writer that was killed has left. Only a writer may call this."""
    for path in (folder / CHECKPOINTS).glob(".*.partial"):
        with suppress(OSError):
            path.unlink()


def _paths(folder: Path) -> list[Path]:
    try:
        names = os.listdir(folder / CHECKPOINTS)
    except OSError:
        return []
    return [folder / CHECKPOINTS / name for name in sorted(names) if name.endswith(SUFFIX) and name[0] != "."]


def _time_of(path: Path) -> int | None:
    try:
        when = datetime.strptime(path.name.partition("-")[0], "%Y%m%dT%H%M%S.%fZ")
    except ValueError:
        return None
    return round(when.replace(tzinfo=UTC).timestamp() * 1e6) * 1000
