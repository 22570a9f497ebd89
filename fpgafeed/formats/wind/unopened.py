"""Files whose header or first row cannot be read, and whether a day can do without them."""

import os
from collections.abc import Collection

from fpgafeed.errors import FeedError, warn, warn_of_unread
from fpgafeed.formats.wind.file import OtherExchangeError, WindFile


def do_without(errors: dict[str, FeedError], readable: Collection[WindFile]) -> None:
    """Warn of the `errors`, which are by file name, if most of the day is `readable`. Else raise one."""
    foreign = [error for error in errors.values() if isinstance(error, OtherExchangeError)]
    bad = {name: error for name, error in errors.items() if not isinstance(error, OtherExchangeError)}
    bad_folders = {os.path.dirname(name) for name in bad}
    symbols = {file.symbol for file in readable}
    if len(symbols) == 1:  # a bad file beside those of the only symbol is taken to be its own
        symbols -= {file.symbol for file in readable if os.path.dirname(file.entry.name) in bad_folders}
    if errors and len(symbols) < max(len(bad_folders), 1):
        raise [*bad.values(), *foreign][0]
    for error in bad.values():
        warn_of_unread(error, "That file is left out, and the other files are read")
    warn_of_other_exchanges(foreign)


def warn_of_other_exchanges(errors: Collection[OtherExchangeError]) -> None:
    """One warning for them all, since a day may have hundreds of Beijing's symbols."""
    if names := sorted({error.symbol for error in errors}):
        others = f" and {len(names) - 3} more" * (len(names) > 3)
        warn(f"left out {', '.join(names[:3])}{others}: only Shanghai's and Shenzhen's Wind files are read")
