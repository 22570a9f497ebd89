"""Doing a part again without the files that made it fail."""

import warnings
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import TypeVar

from fpgafeed.api.formats import FORMATS
from fpgafeed.api.scan import scan
from fpgafeed.errors import FeedError, FeedWarning, UnreadFileWarning
from fpgafeed.tools.history.parts import Part
from fpgafeed.tools.history.unreadable import Unreadable

Result = TypeVar("Result")


def salvaging(part: Part, attempt: Callable[[Part], Result]) -> tuple[Result | None, list[Unreadable]]:
    """The result for the part's good units, if it has any, and what is wrong with the others."""
    try:
        return attempt(part), []
    except FeedError:
        # The survey has read captures in full, and an export without one of its files hides its gaps.
        if not FORMATS[part.kind].vendor_types or not (bad := dict(_bad_units(part, list(part.units)))):
            raise
    unreadable = [Unreadable(part.date, part.units[name], error) for name, error in bad.items()]
    good = {name: paths for name, paths in part.units.items() if name not in bad}
    return attempt(replace(part, units=good)) if good else None, unreadable


def _bad_units(part: Part, names: list[str]) -> Iterator[tuple[str, str]]:
    """By halving, since each reading of a zip goes through all its names."""
    some = replace(part, units={name: part.units[name] for name in names})
    start, end = part.window
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", FeedWarning)
            warnings.simplefilter("error", UnreadFileWarning)
            with scan(
                some.paths,
                symbols=some.symbols(None),
                start=start,
                end=end,
                date=part.mdl_date,
                ordered=False,
            ) as source:
                for _ in source:
                    pass
    except FeedError as error:
        if len(names) == 1:
            yield names[0], str(error)
            return
        for half in (names[: len(names) // 2], names[len(names) // 2 :]):
            yield from _bad_units(part, half)
