"""The `fpgafeed` command: finds the subcommands and turns errors into exit statuses.

It may import anything, and nothing imports it.
"""

import importlib
import os
import pkgutil
import signal
import sys
import warnings

import click

from fpgafeed.cli import commands
from fpgafeed.cli.help import in_house_style
from fpgafeed.cli.output import log
from fpgafeed.errors import FeedError, FeedWarning, unknown_name
from fpgafeed.version import __version__

EXIT_BAD_INPUT = 2
EXIT_INTERRUPTED = 128 + signal.SIGINT
_IN_COMMON = """
Results go to stdout, and logs, warnings and errors to stderr. No output is overwritten without `--force`.
Times are Beijing time. Lists such as `--types` take commas, and may repeat. A flag ends in its unit, as
`--reorder-ms` does; in Python, the config file and errors, that setting is `reorder_ms`.

The exit status is:

\b
- 0 for success;
- 1 if `inspect`, `verify`, `gaps` or `doctor` found a fault;
- 2 for bad usage or unreadable input;
- 3 if `run` or `relay` failed while it ran;
- 130 if Ctrl-C or SIGTERM cut the work short. `run`, `relay`, `tail`
  and `top` have no other end, and exit with 0.
"""


class _LazyGroup(click.Group):
    """Imports a command only when it is used, so that each starts quickly."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(module.name for module in pkgutil.iter_modules(commands.__path__))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        return in_house_style(importlib.import_module(f"{commands.__name__}.{cmd_name}").command)

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        if args[0] not in self.list_commands(ctx) and not ctx.resilient_parsing:
            raise unknown_name("command", args[0], self.list_commands(ctx))
        return super().resolve_command(ctx, args)


@click.group(
    cls=_LazyGroup,
    context_settings={"help_option_names": ["-h", "--help"], "show_default": True},
    epilog=_IN_COMMON,
)
@click.version_option(__version__, prog_name="fpgafeed")
def cli() -> None:
    """Shanghai and Shenzhen Level-2 market data, from FPGA multicast to numpy."""


def main() -> None:
    """Run a command, and exit with its status."""
    warnings.simplefilter("always", FeedWarning)
    warnings.showwarning = lambda message, *_, **__: log(f"warning: {message}")
    # SIGTERM unwinds like Ctrl-C, so that every command cleans up and prints its summary.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        status = cli.main(prog_name="fpgafeed", standalone_mode=False)
        sys.stdout.flush()
    except click.exceptions.NoArgsIsHelpError as error:
        error.show()
        status = EXIT_BAD_INPUT
    except click.UsageError as error:
        log(f"error: {error.format_message()}")
        log(f'see "{error.ctx.command_path if error.ctx else "fpgafeed"} --help"')
        status = EXIT_BAD_INPUT
    except (click.Abort, KeyboardInterrupt):
        status = EXIT_INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        status = 0
    except (FeedError, OSError) as error:
        log(f"error: {error}")
        status = EXIT_BAD_INPUT
    sys.exit(status)
