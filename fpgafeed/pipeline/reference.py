"""Reads the previous closes and price limits that a caller supplies."""

import os
import re
import unicodedata
from collections.abc import Iterable, Iterator
from decimal import Decimal
from itertools import islice
from typing import Any

from _fpgafeed.derive import Reference
from _fpgafeed.market import rules_of
from fpgafeed.errors import FeedError, warn
from fpgafeed.files.small_table import Row, Table
from fpgafeed.market.dates import check_date, date_at
from fpgafeed.market.symbols import spelled_out
from fpgafeed.records.ticks import MICRO
from fpgafeed.text import printable

ReferenceLike = Any  # a path, or a pandas, polars or Arrow table

MAX_ROWS = 250_000
HIGHEST_YUAN = 20_000  # several times the dearest security

_PRICES = ("pre_close", "upper_limit", "lower_limit")
_TABLE = Table(
    "reference",
    {
        "symbol": "symbol code ticker tscode windcode sinfowindcode orderbookid securityid secid stockcode "
        "instrument instrumentid 代码 证券代码 股票代码 万得代码",
        "exchange": "exchange exchangecd exchangeid market 交易所 市场 交易市场",
        "date": "date day tradedate tradingdate tradingday tradedt 日期 交易日 交易日期",
        "pre_close": "preclose prevclose previousclose precloseprice prevcloseprice preclosepx prevclosepx "
        "precloprice sdqpreclose 昨收 昨收价 昨收盘 昨收盘价 昨日收盘价 前收 前收价 前收盘 前收盘价",
        "upper_limit": "upperlimit uplimit highlimit limitup upperlimitprice highlimitprice limitupprice "
        "upstopprice sdqlimit maxup 涨停 涨停价 涨停价格 涨停板价",
        "lower_limit": "lowerlimit downlimit lowlimit limitdown lowerlimitprice lowlimitprice limitdownprice "
        "downstopprice sdqstopping maxdown 跌停 跌停价 跌停价格 跌停板价",
    },
    (["symbol"], _PRICES),
    "symbol,pre_close,upper_limit,lower_limit",
)
_ABSENT = re.compile(r"[-—/]*|#?n/?a|<na>|nan|null|none|\\n|-?inf|no ?limit|无|不限|无限制|无涨跌幅?限制")
_NUMBER = re.compile(r"[-+]?([0-9]+\.?[0-9]*|\.[0-9]+)(e[-+]?[0-9]{1,3})?")
_MILL = Decimal("0.001")
_FLOAT32_ERROR = Decimal("1e-7")
_FEW_PRICES = 12  # so many may all be whole yuan by chance


def check_reference(given: ReferenceLike) -> Reference | None:
    """From a CSV file's path, or a table in memory; None for None."""
    if given is None or isinstance(given, Reference):
        return given
    if isinstance(given, str | os.PathLike):
        return read_reference(os.fsdecode(given))
    return reference_of(_listings("the reference", "row", _frame_rows(given)))


def read_reference(path: str) -> Reference:
    """A CSV file with a row for each symbol, or for each symbol and date."""
    return Reference(_listings(path, "line", _TABLE.rows(path)), _warn, path)


def reference_of(rows: Iterable[tuple[str | int, ...]]) -> Reference:
    """From the `rows` of another."""
    return Reference(rows, _warn)


def _warn(symbol: str, midnight_ns: int, complaint: str) -> None:
    warn(f"{printable(symbol)} on {date_at(midnight_ns)}: {complaint}")


def _listings(where: str, unit: str, rows: Iterable[tuple[int, Row]]) -> list[tuple[str | int, ...]]:
    listed: dict[tuple[str, int], tuple[int, int, int]] = {}
    if len(rows := list(islice(rows, MAX_ROWS + 1))) > MAX_ROWS:
        raise FeedError(f"{where} has over {MAX_ROWS:,} rows; give only the days that you read")
    cells = " ".join(row.get(name, "") for _, row in rows for name in _PRICES)
    has_decimal_commas = bool(re.search(r",[0-9]{1,2}\b", cells))
    for number, row in rows:
        try:
            key, prices = _listing(row, has_decimal_commas)
            if listed.setdefault(key, prices) != prices:
                raise FeedError(f"{key[0]} came before with other prices; keep one row, or add a date column")
        except FeedError as error:
            raise FeedError(f"{where}, {unit} {number}: {error}") from None
    given = [price for prices in listed.values() for price in prices if price]
    if not given:
        raise FeedError(f"{where} holds no prices; add rows such as 600000.SH,10.00,11.00,9.00")
    has_point = "." in cells or has_decimal_commas
    is_whole = not any(price % MICRO for price in given)
    if is_whole and max(given) >= 100 * MICRO and (not has_point or len(given) > _FEW_PRICES):
        raise FeedError(
            f"the prices in {where} are all whole numbers, so their scale is in doubt; "
            "give yuan with decimals, such as 110.00"
        )
    return [(*key, *prices) for key, prices in listed.items()]


def _frame_rows(frame: Any) -> Iterator[tuple[int, Row]]:
    """As text, in which a float is the shortest decimal that gives it."""
    if hasattr(frame, "reset_index") and hasattr(frame, "columns"):
        names = [*(name or "" for name in frame.index.names), *frame.columns]
        frame = frame.reset_index(allow_duplicates=True)
        if not names[0] and not _TABLE.columns("the reference", list(map(str, names))):
            names[0] = "symbol"
        columns = [frame.iloc[:, at] for at in range(len(names))]
    elif hasattr(frame, "get_columns"):
        names, columns = frame.columns, frame.get_columns()
    elif hasattr(frame, "column_names"):
        names, columns = frame.column_names, frame.columns
    else:
        raise FeedError(
            f"reference is a {type(frame).__name__}; give a CSV file's path, a DataFrame or an Arrow table"
        )
    if (places := _TABLE.columns("the reference", list(map(str, names)))) is None:
        raise FeedError(f"the reference has the columns {names!r:.200}; it needs {_TABLE.header}")
    chosen = (columns[at][: MAX_ROWS + 1] for at in places.values())
    values = [column.to_pylist() if hasattr(column, "to_pylist") else column.to_list() for column in chosen]
    for number, cells in enumerate(zip(*values, strict=True)):
        texts = (cell.decode(errors="replace") if isinstance(cell, bytes) else str(cell) for cell in cells)
        yield number, dict(zip(places, map(str.strip, texts), strict=True))


def _listing(row: Row, has_decimal_commas: bool) -> tuple[tuple[str, int], tuple[int, int, int]]:
    """The symbol and date, and the three prices."""
    pre_close, upper, lower = (_price(name, row.get(name, ""), has_decimal_commas) for name in _PRICES)
    symbol = spelled_out(row["symbol"], row.get("exchange", ""), is_traded=bool(upper or lower))
    rules = rules_of(symbol)
    if symbol.endswith((".SH", ".SZ")) and rules.name != "index":
        lower = 0 if lower == rules.price_step else lower  # how Shenzhen says that there is none
        for name, price in zip(_PRICES, (pre_close, upper, lower), strict=True):
            if price > HIGHEST_YUAN * MICRO:
                raise FeedError(f"{name} is {row[name]!r:.40}, so its scale is in doubt; give yuan, as 10.50")
            if name != "pre_close" and price % rules.price_step:
                raise FeedError(
                    f"{name} is {row[name]!r:.40}, but {symbol} trades in steps of "
                    f"{rules.price_step / MICRO}; give the limit that the exchange published"
                )
    if (rising := [price for price in (lower, pre_close, upper) if price]) != sorted(rising):
        raise FeedError(f"{symbol} should have lower_limit <= pre_close <= upper_limit; check the columns")
    return (symbol, _date(row["date"]) if "date" in row else 0), (pre_close, upper, lower)


def _price(name: str, cell: str, has_decimal_commas: bool) -> int:
    """In millionths of a yuan; 0 if absent."""
    text = unicodedata.normalize("NFKC", cell).lower().strip("¥元 ")
    if _ABSENT.fullmatch(text):
        return 0
    if not has_decimal_commas and re.fullmatch(r"[1-9][0-9]{0,2},[0-9]{3}", text):
        raise FeedError(
            f"{name} is {cell!r}, whose comma may mark thousands or decimals; write it as 1234.50"
        )
    if re.fullmatch(r"[0-9]{1,3}(,[0-9]{3})+\.[0-9]*", text):
        text = text.replace(",", "")
    elif re.fullmatch(r"-?([0-9]+|[0-9]{1,3}(\.[0-9]{3})+),[0-9]+", text):
        text = text.replace(".", "").replace(",", ".")
    if not _NUMBER.fullmatch(text):
        raise FeedError(f"{name} is {cell!r:.40}; give a price in yuan, such as 10.50, or leave it empty")
    yuan = Decimal(text)
    if yuan == -1 or (name != "pre_close" and _means_no_limit(yuan)):
        return 0
    if not 0 <= yuan < 10**12:
        raise FeedError(f"{name} is {cell!r:.40}, which is no price; give yuan, such as 10.50")
    if yuan != round(yuan, 4):
        if abs(yuan - yuan.quantize(_MILL)) > yuan * _FLOAT32_ERROR:
            raise FeedError(
                f"{name} is {cell!r:.40}; give the exchange's own price, not adjusted or computed"
            )
        yuan = yuan.quantize(_MILL)
    return int(yuan * MICRO)


def _means_no_limit(yuan: Decimal) -> bool:
    """A row of nines, perhaps rounded up, or the largest value of its type."""
    return abs(yuan) > 10**15 or any(10**digits - 1 <= abs(yuan) <= 10**digits for digits in range(4, 13))


def _date(cell: str) -> int:
    return check_date(cell) or 0
