"""One Wind file: whose it is, its bytes, and how to say what is wrong in it."""

import re

from _fpgafeed.wind import whole_number
from fpgafeed.errors import FeedError
from fpgafeed.files.storage import Entry, Storage
from fpgafeed.files.text_rows import lines_of, read_head, split_row
from fpgafeed.formats.wind.header import Header, find_header
from fpgafeed.formats.wind.layouts import ORDERS
from fpgafeed.market.dates import is_date
from fpgafeed.text import printable

HEAD_BYTES = 4096
_LONG_HEAD_BYTES = 1 << 20
_SYMBOL = re.compile(r"[0-9A-Z]{6,8}\.S[HZ]")
_OTHER_SYMBOL = re.compile(r"[0-9A-Z]{4,8}\.(BJ|NQ|HK|CSI|CNI|WI|SI)")
_WHOLE = "a whole number of at most 15 digits, with no sign or separator, and not rounded as 1.23E+11 is"
_EXPECTED = {
    "时间": "a time as HHMMSSmmm, such as 93000120",
    "订单时间": "a time as HHMMSSmmm, such as 93000120",
    "成交代码": "C for a cancel in Shenzhen, or 0 or nothing for a trade",
    "BS标志": "B, S or nothing",
    "买卖方向": "65 (ask) or 66 (bid)",
    "明细个数": "the number of quantities that follow, at most 50",
    "当日成交额": "whole yuan, below 9 trillion",
}


class OtherExchangeError(FeedError):
    """A file is of a `symbol` that is neither Shanghai's nor Shenzhen's."""

    symbol = ""


class WindFile:
    """`symbol`, `date` and `first_code` are those of the first row. The date is 0 if there is none."""

    __slots__ = ("_storage", "_utf16", "date", "entry", "first_code", "header", "size", "symbol")

    def __init__(self, storage: Storage, entry: Entry, header: Header, utf16: bool) -> None:
        self._storage, self.entry, self.header, self._utf16 = storage, entry, header, utf16
        self.symbol, self.date, self.first_code = "", 0, ""
        self.size = storage.size(entry)

    @classmethod
    def probe(cls, storage: Storage, entry: Entry) -> "WindFile | None":
        """None unless it has a Wind header."""
        head, utf16, is_whole = read_head(storage, entry, HEAD_BYTES)
        if (header := find_header(head)) is None:
            return None
        file = cls(storage, entry, header, utf16)
        if header.problem:
            raise file.error(header.line, header.problem)
        if not file._identify(head) and not is_whole:
            head, _, is_whole = read_head(storage, entry, _LONG_HEAD_BYTES)
            if not file._identify(head) and not is_whole:
                raise file.error(header.line + 1, "no row with a date in the first megabyte")
        return file

    def _identify(self, head: bytes) -> bool:
        symbol_at, date_at, _, code_at = self.header.positions[:4]
        undated = None
        for line, (row, _) in enumerate(lines_of(head, self.header.end), self.header.line + 1):
            cells = split_row(row[:HEAD_BYTES], self.header.delimiter)
            if not any(cell.strip("\x1a") for cell in cells):
                continue
            if len(cells) <= max(symbol_at, date_at):
                raise self.row_error(line, row, len(cells), "short")
            if _OTHER_SYMBOL.fullmatch(symbol := cells[symbol_at].upper()):
                problem = f"{symbol} is not of Shanghai or Shenzhen, and only their Wind files are read"
                error = OtherExchangeError(str(self.error(line, problem)))
                error.symbol = symbol
                raise error
            if not _SYMBOL.fullmatch(symbol):
                raise self.row_error(line, row, symbol_at)
            self.symbol = symbol
            if cells[date_at] in ("0", "0.0"):  # padding, if it holds nothing else
                if undated is None and any(cell.strip("0.") for cell in cells[max(date_at, 2) :]):
                    undated = self.row_error(line, row, date_at)
                continue
            if not (date := whole_number(cells[date_at].encode())) or not is_date(date):
                raise self.row_error(line, row, date_at)
            self.date = date
            self.first_code = cells[code_at][:1].upper() if code_at < len(cells) else ""
            return True
        if undated:
            raise undated
        return False

    def read(self, offset: int, size: int) -> bytes:
        return self._storage.read_at(self.entry, offset, size, self._utf16)

    def error(self, line: int, problem: str) -> FeedError:
        return FeedError(f"{printable(self.entry.name)}, line {line}: {problem}")

    def row_error(self, line: int, row: bytes, column: int, wrong: str = "cell") -> FeedError:
        names = self.header.names
        name = names[min(column, len(names) - 1)]
        cells = split_row(row[:HEAD_BYTES], self.header.delimiter)
        if wrong == "long":
            problem = f"more cells follow, but the header ends here, with {len(names)}"
        elif wrong == "cell":
            cell = cells[column][:40] if column < len(cells) else ""
            problem = f"found {cell!r}, expected {self._expected(name)}"
        else:
            problem = "the row ends early; if the file was cut short, copy it again or remove this line"
        where = f"{printable(self.entry.name)}, line {line}, column {column + 1} ({printable(name)})"
        return FeedError(f"{where}: {problem}")

    def _expected(self, name: str) -> str:
        if name == "万得代码":
            return f"{self.symbol}; a file holds one symbol" if self.date else "a symbol such as 600000.SH"
        if name == "自然日":
            return f"{self.date}; a file holds one day" if self.date else "a date as YYYYMMDD"
        if name == "委托类型":
            return "A or D in Shanghai, and 0, 1, 2 or U in Shenzhen"
        if name == "委托代码" and self.header.kind is ORDERS:
            return "B or S"
        return _EXPECTED.get(name, f"a price times 10,000: {_WHOLE}" if "价" in name else _WHOLE)
