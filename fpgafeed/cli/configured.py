"""Commands that take `--config FILE`, under their flags."""

import warnings
from typing import Any

import click
from click.core import ParameterSource

from fpgafeed.cli.config_file import NOT_KEYS, read_config
from fpgafeed.errors import FeedError
from fpgafeed.text import printable

config_option = click.option(
    "--config", metavar="FILE", help="Take settings from this TOML file. Flags override it."
)


class Incomplete(click.UsageError):
    """A setting is missing, so none that is there is to blame. Raise it after the other checks."""


class Configured(click.Command):
    """`keys_from` is the command whose flags are the file's keys. Given `check`, it must only validate."""

    def __init__(self, *arguments: Any, keys_from: click.Command | None = None, **keywords: Any) -> None:
        super().__init__(*arguments, **keywords)
        self._keys_from = keys_from or self
        for option in self.params:
            is_switch = isinstance(option, click.Option) and option.is_bool_flag
            # A flag must be able to undo what the file says.
            if is_switch and not option.secondary_opts and option.name not in NOT_KEYS:
                name = option.opts[0].removeprefix("--")
                option.secondary_opts = [f"--{name[3:]}" if name.startswith("no-") else f"--no-{name}"]

    def invoke(self, ctx: click.Context) -> Any:
        path = ctx.params.pop("config")
        in_file = {} if path is None else read_config(path, self._keys_from)
        used = {
            name: entry
            for name, entry in in_file.items()
            if ctx.get_parameter_source(name) is ParameterSource.DEFAULT
        }
        ctx.params |= {name: value for name, (_, value) in used.items()}
        try:
            status = super().invoke(ctx)
        except Incomplete:
            raise
        except (FeedError, click.UsageError) as error:
            if keys := self._keys_behind(str(error), used):
                raise FeedError(f"{path}: {keys}: {error}") from None
            raise
        if ctx.params.get("check"):
            print(printable(f"{path or 'the command line'} is valid"))
        return status

    def _keys_behind(self, complaint: str, used: dict[str, tuple[str, Any]]) -> str:
        """The fewest keys that draw this complaint. Trying them spares each check from knowing its key."""
        if not used:
            return ""
        alone = next((name for name in used if self._complaint({name: used[name]}) == complaint), None)
        needed = {alone: used[alone]} if alone else used
        if self._complaint(needed) != complaint:
            return ""
        for name in list(needed):
            fewer = {other: entry for other, entry in needed.items() if other != name}
            if self._complaint(fewer) == complaint:
                needed = fewer
        return " with ".join(key for key, _ in needed.values())

    def _complaint(self, entries: dict[str, tuple[str, Any]]) -> str | None:
        with (
            self._keys_from.make_context(None, ["--check"]) as context,
            warnings.catch_warnings(action="ignore"),
        ):
            del context.params["config"]
            context.params |= {name: value for name, (_, value) in entries.items()}
            try:
                click.Command.invoke(self._keys_from, context)
            except (FeedError, click.UsageError) as error:
                return str(error)
        return None
