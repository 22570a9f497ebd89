"""The groups of symbols that `group_flow` sums over."""

import codecs
import csv
import io
from collections.abc import Iterable, Iterator, Mapping

from fpgafeed.errors import FeedError
from fpgafeed.market.symbols import check_symbols
from fpgafeed.records.summaries import GROUP_FLOW

Groups = tuple[tuple[str, tuple[str, ...]], ...]

MAX_GROUPS = 5_000
MAX_MEMBERS = 32_768
MAX_NAME_BYTES = GROUP_FLOW["group"].dtype.itemsize
MAX_FILE_MIB = 32

_HEADINGS = (
    {"group", "分组", "板块", "行业", "主题", "概念", "地区"},
    {"symbol", "代码", "证券代码", "股票代码"},
)
_HEADER_WITHIN_LINES = 10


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
    for line, name, symbol in _memberships(path, _read_text(path)):
        try:
            groups.setdefault(_check_name(name), []).extend(_check_members(name, [symbol]))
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


def _read_text(path: str) -> str:
    try:
        with open(path, "rb") as file:
            data = file.read((MAX_FILE_MIB << 20) + 1)
    except OSError as error:
        raise FeedError(f"cannot read the groups in {path}: {error.strerror}") from None
    if len(data) > MAX_FILE_MIB << 20:
        raise FeedError(f"{path} is over {MAX_FILE_MIB} MiB, which is too large for a list of groups")
    is_utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    for encoding in ("utf-16",) if is_utf16 else ("utf-8-sig", "gb18030"):
        try:
            return data.decode(encoding).removesuffix("\x1a")
        except UnicodeDecodeError:
            continue
    raise FeedError(f"{path} is not text in UTF-8 or GBK; save it as CSV in UTF-8")


def _memberships(path: str, text: str) -> Iterator[tuple[int, str, str]]:
    for delimiter in ",;\t|":
        reader = csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True)
        columns, width = None, 0
        try:
            for row in reader:
                cells = [cell.strip() for cell in row]
                if columns is None:
                    columns, width = _columns(path, cells), len(cells)
                    if columns is None and reader.line_num >= _HEADER_WITHIN_LINES:
                        break
                elif any(cells[width:]):
                    raise FeedError(
                        f"{path}, line {reader.line_num}: more cells than the header has; "
                        f"give one symbol to a row, and quote a name that holds {delimiter!r}"
                    )
                elif any(cells):
                    cells += [""] * width
                    yield reader.line_num, cells[columns[0]], cells[columns[1]]
        except csv.Error as error:
            raise FeedError(f"{path}, line {reader.line_num}: {error}; save it as CSV in UTF-8") from None
        if columns:
            return
    raise FeedError(f"{path} has no header that names both columns; begin it with the line group,symbol")


def _columns(path: str, cells: list[str]) -> tuple[int, int] | None:
    """Where the group and the symbol are, if `cells` is the header."""
    names, symbols = ([at for at, cell in enumerate(cells) if cell.lower() in known] for known in _HEADINGS)
    if not names or not symbols:
        return None
    if len(names) + len(symbols) > 2:
        raise FeedError(f"{path} has several columns of groups or symbols; keep one of each")
    return names[0], symbols[0]
