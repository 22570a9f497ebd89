"""The options that impair a network."""

import functools
from collections.abc import Callable
from typing import Any, TypeVar

import click

from fpgafeed.tools.impairment import Impairment

Result = TypeVar("Result")


def impairment_options(command: Callable[..., Result]) -> Callable[..., Result]:
    """Add --loss, --duplicate, --reorder and --seed, and pass them on as `impairment`."""

    @click.option("--loss", default=0.0, metavar="P", help="Drop each datagram with this probability.")
    @click.option("--duplicate", default=0.0, metavar="P", help="Send it twice with this probability.")
    @click.option("--reorder", default=0.0, metavar="P", help="Delay it a few places with this probability.")
    @click.option("--seed", default=0, metavar="N", help="The same seed gives the same result.")
    @functools.wraps(command)
    def with_options(loss: float, duplicate: float, reorder: float, seed: int, **others: Any) -> Result:
        return command(impairment=Impairment(loss, duplicate, reorder, seed), **others)

    return with_options
