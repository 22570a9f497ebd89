"""What every command's output has in common."""

import json
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import click

from fpgafeed.text import printable

EXIT_FAULT_FOUND = 1

json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON instead of text.")
force_option = click.option("--force", is_flag=True, help="Overwrite output that exists.")


_diversions: list[Callable[[str], None]] = []


def log(message: str) -> None:
    if _diversions:
        _diversions[-1](message)
    else:
        print(printable(message), file=sys.stderr, flush=True)


@contextmanager
def log_diverted(say: Callable[[str], None]) -> Iterator[None]:
    _diversions.append(say)
    try:
        yield
    finally:
        _diversions.pop()


def print_json(report: object) -> None:
    print(json.dumps(report, indent=2))
