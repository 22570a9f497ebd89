"""What every command's output has in common."""

import json
import sys

import click

from fpgafeed.text import printable

EXIT_FAULT_FOUND = 1

json_option = click.option("--json", "as_json", is_flag=True, help="Print JSON instead of text.")
force_option = click.option("--force", is_flag=True, help="Overwrite output that exists.")


def log(message: str) -> None:
    print(printable(message), file=sys.stderr, flush=True)


def print_json(report: object) -> None:
    print(json.dumps(report, indent=2))
