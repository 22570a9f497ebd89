"""Options that several commands share, gathered into the objects that they stand for."""

import functools
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import click

from fpgafeed.live.reception import BACKENDS, Reception
from fpgafeed.pipeline.assembly import Selection
from fpgafeed.pipeline.groups import read_groups
from fpgafeed.pipeline.settings import EXCHANGE_SEQS, SEQ_SCOPES, Settings
from fpgafeed.transports.shared_memory import SharedMemory

Command = Callable[..., Any]
Decorator = Callable[[Command], Command]

NO_FEEDS = "name a feed: --listen 239.255.0.1:31001@eth1, or a [feeds] table in the --config file"


def _unless_given(context: click.Context, option: click.Parameter, value: float) -> object:
    """Keeps an `Automatic` default, which click would turn into a plain number."""
    is_given = context.get_parameter_source(str(option.name)) is not click.core.ParameterSource.DEFAULT
    return value if is_given else option.default


shm_size_option = click.option(
    "--shm-mib",
    type=int,
    default=SharedMemory.mib,
    callback=_unless_given,
    help="Give shm:// one ring of this size. If not given, each type has one that holds an opening burst.",
)
mdl_token_option = click.option(
    "--mdl-token-file", metavar="FILE", help="The token for mdl://, in place of FPGAFEED_MDL_TOKEN."
)

_SETTINGS = {
    "seq_scope": (
        click.Choice(SEQ_SCOPES),
        "What SeqNo counts: each TopicID, the group, each MsgID, or nothing.",
    ),
    "exchange_seq": (
        click.Choice(EXCHANGE_SEQS),
        "Whether channels' numbers have holes: sparse is a feed filtered by symbol.",
    ),
    "reorder_ms": (float, "How long messages wait behind a hole before it is a gap."),
    "reorder_count": (int, "How many messages may wait behind a hole."),
    "silence_s": (float, "Report a line that is silent this long; 0 never does."),
}


def together(*options: Decorator) -> Decorator:
    """Several options as one decorator."""
    return lambda command: functools.reduce(lambda inner, option: option(inner), reversed(options), command)


def gathered(name: str, build: Callable[..., object], *options: Decorator) -> Decorator:
    """Options whose values go to `build`. The command gets only its result, as the argument `name`."""
    declare = together(*options)
    keys = [str(option.name) for option in click.command()(declare(lambda: None)).params]

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def gather(**arguments: Any) -> Any:
            built = build(**{key: arguments.pop(key) for key in keys})
            return command(**{name: built}, **arguments)

        return declare(gather)

    return decorate


# Where a handler listens and publishes.
place_options = together(
    click.option(
        "--listen",
        "feeds",
        multiple=True,
        metavar="FEED",
        help="[NAME=]ADDRESS:PORT[@INTERFACE]; A and B lines joined by a comma. Or [NAME=]mdl://HOST:PORT. "
        "Repeatable.",
    ),
    click.option(
        "--publish",
        "urls",
        multiple=True,
        metavar="URL",
        help="shm://NAME, ipc:///PATH or tcp://HOST:PORT. Repeatable.",
    ),
    shm_size_option,
)
# Who may subscribe.
access_options = together(
    click.option("--shm-group", metavar="GROUP", help="Let this group's users read the shm:// rings too."),
    click.option(
        "--curve-key", metavar="FILE", help="Encrypt tcp:// with this secret key, from `fpgafeed keys`."
    ),
    click.option(
        "--curve-clients", type=click.Path(), help="The allowed consumers: a .key file, or a folder of them."
    ),
)


settings_options = gathered(
    "settings",
    Settings,
    *(
        click.option("--" + name.replace("_", "-"), type=kind, default=getattr(Settings, name), help=text)
        for name, (kind, text) in _SETTINGS.items()
    ),
)
reception_options = gathered(
    "reception",
    Reception,
    click.option(
        "--backend",
        type=click.Choice(BACKENDS),
        default=Reception.backend,
        help="How to read datagrams; ring drains a burst faster, and needs CAP_NET_RAW.",
    ),
    click.option("--spin", is_flag=True, help="Busy-poll instead of sleeping when idle. Takes a whole core."),
    click.option("--cpu", type=int, help="Pin the receiving thread to this CPU."),
    click.option(
        "--buffer-mib",
        type=float,
        default=Reception.buffer_mib,
        callback=_unless_given,
        help="Size of each receive buffer. If not given, it grows to hold the market's opening burst.",
    ),
    click.option("--gro", is_flag=True, help="Let the kernel join datagrams, to read many at once."),
    click.option("--busy-poll-us", default=0, help="Let the kernel poll the card for this long in a read."),
    click.option("--hardware-timestamps", is_flag=True, help="Take receive times from the network card."),
    click.option("--lock-memory", is_flag=True, help="Keep this process's memory from being paged out."),
    mdl_token_option,
    click.option("--backup", metavar="URL", help="Fill lost ticks from this mdl://HOST:PORT."),
    click.option("--backup-ms", default=Reception.backup_ms, help="How long a channel waits for the backup."),
)


def derived_options(command: Command) -> Command:
    """Adds the settings of the derived types to `settings`. It goes below `settings_options`."""

    @click.option(
        "--book-interval-ms", default=0.0, help="Write changed books at this interval; 0 after each tick."
    )
    @click.option(
        "--bar-minutes",
        multiple=True,
        metavar="N,...",
        help="Bar lengths: 1, 3, 5, 15, 30, 60 or 120.  [default: 1]",
    )
    @click.option(
        "--flow-thresholds",
        multiple=True,
        metavar="YUAN,YUAN,YUAN",
        help="Where medium, large and extra-large orders begin.  [default: 40000,200000,1000000]",
    )
    @click.option("--groups", metavar="FILE", help="For group_flow: CSV with the columns group and symbol.")
    @click.option(
        "--reference",
        metavar="FILE",
        help="Prices that a feed lacks, as CSV: symbol, pre_close, upper_limit and lower_limit, in yuan.",
    )
    @functools.wraps(command)
    def gather(settings: Settings, groups: str | None, **arguments: Any) -> Any:
        given: dict[str, Any] = {} if groups is None else {"groups": read_groups(groups)}
        given |= {name: arguments.pop(name) for name in ("book_interval_ms", "reference")}
        for name in ("bar_minutes", "flow_thresholds"):
            if values := arguments.pop(name):
                given[name] = _split(values) or ()
        return command(settings=replace(settings, **given), **arguments)

    return gather


_types_option = click.option(
    "--types", multiple=True, metavar="TYPE,...", help="Only these types; `fpgafeed types` lists them."
)
type_options = gathered("selection", lambda types: Selection.of(_split(types), None), _types_option)
selection_options = gathered(
    "selection",
    lambda types, symbols: Selection.of(_split(types), _split(symbols)),
    _types_option,
    click.option(
        "--symbols", multiple=True, metavar="SYMBOL,...", help="Only these symbols, such as 000001.SZ."
    ),
)


def _split(values: tuple[str, ...]) -> list[str] | None:
    return [name for value in values for name in value.replace(",", " ").split()] or None
