"""What every command's output has in common."""

import json
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager

import click

from fpgafeed.text import printable

EXIT_CHECK_FAILED = 1

json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON instead of text.")
force_option = click.option("--force", is_flag=True, help="Overwrite output that exists.")


_diversions: list[Callable[[str], None]] = []


def log(message: str) -> None:
    """A line for the operator, on stderr unless it is diverted."""
    if _diversions:
        _diversions[-1](message)
    else:
        print(printable(message), file=sys.stderr, flush=True)


@contextmanager
def log_diverted(say: Callable[[str], None]) -> Iterator[None]:
    """Send what is logged to `say` for the length of the block."""
    _diversions.append(say)
    try:
        yield
    finally:
        _diversions.pop()


def print_json(report: object) -> None:
    """A report on stdout, indented."""
    print(json.dumps(report, indent=2))


def print_report(report: object, lines: Iterable[str], as_json: bool, *, to_log: bool = False) -> None:
    """As JSON or as its lines. `to_log` is for a command whose data takes stdout."""
    if to_log:
        log(json.dumps(report) if as_json else "; ".join(lines))
    elif as_json:
        print_json(report)
    else:
        print(*map(printable, lines), sep="\n", flush=True)
