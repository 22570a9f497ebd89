"""Which days a file holds. Workers do this, since a capture must be read to its end."""

from typing import Any

from fpgafeed.api.formats import FORMATS
from fpgafeed.errors import FeedError
from fpgafeed.formats.interface import Piece


def survey(task: dict[str, Any]) -> list[list[list[Any]]]:
    """For each of the task's groups of files, its pieces."""
    kind, found = FORMATS[task["kind"]], []
    for group in task["groups"]:
        try:
            pieces = list(kind.survey(*group))
        except FeedError as error:
            date, symbol = kind.named(group[0])
            pieces = [Piece(path, date, error=str(error), symbol=symbol) for path in group]
        found.append([[getattr(piece, name) for name in Piece.__slots__] for piece in pieces])
    return found
