"""The groups of symbols that `group_flow` sums over."""

from collections.abc import Iterable, Mapping

from fpgafeed.errors import FeedError
from fpgafeed.files.small_table import Table
from fpgafeed.market.symbols import check_symbols
from fpgafeed.records.summaries import GROUP_FLOW

Groups = tuple[tuple[str, tuple[str, ...]], ...]

MAX_GROUPS = 5_000
MAX_MEMBERS = 32_768
MAX_NAME_BYTES = GROUP_FLOW["group"].dtype.itemsize

_TABLE = Table(
    "groups",
    {"group": "group 分组 板块 行业 主题 概念 地区", "symbol": "symbol 代码 证券代码 股票代码"},
    (["group"], ["symbol"]),
    "group,symbol",
)


def check_groups(groups: object) -> Groups:
    """From a mapping of names to symbols, or from its items."""
    items = list(groups.items()) if isinstance(groups, Mapping) else groups
    if not isinstance(items, list | tuple) or not all(
        isinstance(item, list | tuple) and len(item) == 2 for item in items
    ):
        raise FeedError('groups must map names to symbols, such as {"banks": ["000001.SZ", "600000.SH"]}')
    if len(items) > MAX_GROUPS:
        raise FeedError(f"there are {len(items):,} groups; give at most {MAX_GROUPS:,}")
    checked = {_check_name(name): _check_members(name, symbols) for name, symbols in items}
    if len(checked) < len(items):
        raise FeedError("two groups have the same name; join them, or rename one")
    if len({symbol for symbols in checked.values() for symbol in symbols}) > MAX_MEMBERS:
        raise FeedError(f"the groups hold more than {MAX_MEMBERS:,} different symbols; give fewer")
    return tuple(checked.items())


def read_groups(path: str) -> dict[str, list[str]]:
    """A CSV file with a row for each member of each group."""
    groups: dict[str, list[str]] = {}
    for line, row in _TABLE.rows(path):
        try:
            name = _check_name(row["group"])
            groups.setdefault(name, []).extend(_check_members(name, [row["symbol"]]))
        except FeedError as error:
            raise FeedError(f"{path}, line {line}: {error}") from None
    if not groups:
        raise FeedError(f"{path} has no rows below its header; add some, such as banks,000001.SZ")
    return groups


def _check_name(name: object) -> str:
    if not isinstance(name, str) or not name.strip() or not "".join(name.split()).isprintable():
        raise FeedError(f"bad group name {name!r:.60}: give some printable text")
    if len(name.encode()) > MAX_NAME_BYTES:
        raise FeedError(
            f"the group name {name[:20]!r}... is over {MAX_NAME_BYTES} bytes of UTF-8; shorten it"
        )
    return name


def _check_members(name: str, symbols: object) -> tuple[str, ...]:
    if not isinstance(symbols, Iterable):
        raise FeedError(f"group {name!r} is {symbols!r}; give a list of symbols")
    try:
        return check_symbols(symbols) or ()
    except FeedError as error:
        raise FeedError(f"group {name!r} has a {error}") from None
