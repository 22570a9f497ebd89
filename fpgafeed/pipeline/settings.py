"""The settings of the two sequence layers, and of the derived types."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, fields
from typing import Any, TypedDict, cast

from _fpgafeed.derive import Reference
from _fpgafeed.gmd import SCOPES
from fpgafeed.errors import FeedError, unknown_name
from fpgafeed.pipeline.groups import Groups, check_groups
from fpgafeed.pipeline.reference import ReferenceLike, check_reference

SEQ_SCOPES = ("auto", *SCOPES)
EXCHANGE_SEQS = ("auto", "dense", "sparse")
# These decide what the wire records and gaps are, so a recording keeps them.
SEQUENCE_SETTINGS = ("seq_scope", "exchange_seq", "reorder_ms", "reorder_count", "silence_s")
BAR_MINUTES = (1, 3, 5, 15, 30, 60, 120)
LARGEST_THRESHOLD = 10**12
_LARGEST = {
    "reorder_ms": 60_000,
    "reorder_count": 262_144,
    "silence_s": 86_400,
    "book_interval_ms": 3_600_000,
}


class Options(TypedDict, total=False):
    """The `**options` of any function. They mean what the flags of `run` do, in docs/reference/commands.md.

    They are `seq_scope`, `exchange_seq`, `reorder_ms`, `reorder_count`, `silence_s`, `book_interval_ms`,
    `bar_minutes`, `flow_thresholds`, `groups` (a dict of symbol lists) and `reference`.
    `reference` supplies prices that the input lacks. It is a CSV path or a table, with `symbol`, any of
    `pre_close`, `upper_limit` and `lower_limit` in yuan, and `date` for several days. A bare code may need an
    `exchange` column. An empty cell, -1, or a limit such as 99999.99 means none.
    """

    seq_scope: str
    exchange_seq: str
    reorder_ms: float
    reorder_count: int
    silence_s: float
    book_interval_ms: float
    bar_minutes: int | Iterable[int]
    flow_thresholds: Iterable[float]
    groups: Mapping[str, Iterable[str]]
    reference: ReferenceLike


@dataclass(frozen=True)
class Settings:
    """Checked when made. docs/reference/sequencing.md describes those in `SEQUENCE_SETTINGS`."""

    seq_scope: str = "auto"
    exchange_seq: str = "auto"
    reorder_ms: float = 25.0
    reorder_count: int = 8192
    silence_s: float = 5.0
    book_interval_ms: float = 0.0
    bar_minutes: tuple[int, ...] = (1,)
    flow_thresholds: tuple[float, ...] = (40_000, 200_000, 1_000_000)
    groups: Groups = ()
    reference: Reference | None = None

    def __post_init__(self) -> None:
        for name, choices in (("seq_scope", SEQ_SCOPES), ("exchange_seq", EXCHANGE_SEQS)):
            if getattr(self, name) not in choices:
                raise unknown_name(name, getattr(self, name), choices)
        for name, largest in _LARGEST.items():
            value = getattr(self, name)
            if not isinstance(value, int | float) or not 0 <= value <= largest:
                raise FeedError(f"{name} is {value!r}; give a number from 0 to {largest}")
        for name, check in (
            ("bar_minutes", _check_bar_minutes),
            ("flow_thresholds", _check_flow_thresholds),
            ("groups", check_groups),
            ("reference", check_reference),
        ):
            object.__setattr__(self, name, check(getattr(self, name)))

    def changed(self) -> Options:
        """Those that differ from their defaults. Passing a default would override a recording's own."""
        return cast(Options, {k: value for k, value in vars(self).items() if value != getattr(Settings, k)})

    def sequencing(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in SEQUENCE_SETTINGS}

    def as_json(self) -> dict[str, Any]:
        """For `from_json` in another process."""
        plain = {name: value for name, value in vars(self).items() if name != "reference"}
        return plain if self.reference is None else {**plain, "reference": self.reference.rows}

    @classmethod
    def from_json(cls, plain: dict[str, Any]) -> "Settings":
        return cls(**{**plain, "reference": Reference(plain["reference"]) if "reference" in plain else None})

    @classmethod
    def of(cls, options: Options) -> "Settings":
        known = [field.name for field in fields(cls)]
        for name in options:
            if name not in known:
                raise unknown_name("option", name, known)
        return cls(**cast(dict[str, Any], options))


def _check_bar_minutes(given: object) -> tuple[int, ...]:
    minutes = set(_numbers(given))
    if not minutes or not minutes <= set(BAR_MINUTES):
        choices = ", ".join(map(str, BAR_MINUTES))
        raise FeedError(f"bar_minutes is {given!r}; give one or more of {choices}")
    return tuple(sorted(map(int, minutes)))


def _check_flow_thresholds(given: object) -> tuple[float, ...]:
    yuan = _numbers(given)
    if len(yuan) != 3 or not 0 < yuan[0] < yuan[1] < yuan[2] <= LARGEST_THRESHOLD:
        raise FeedError(
            f"flow_thresholds is {given!r}; give three rising amounts of yuan, above 0 and up to "
            f"{LARGEST_THRESHOLD:.0e}, such as 40000,200000,1000000"
        )
    return yuan


def _numbers(given: Any) -> tuple[float, ...]:
    """Empty unless all are numbers."""
    is_many = isinstance(given, Iterable) and not isinstance(given, str | bytes)
    try:
        return tuple(map(float, given if is_many else [given]))
    except (TypeError, ValueError, OverflowError):
        return ()
