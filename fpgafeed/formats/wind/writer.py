"""Writing `tick` and `depth` as Wind files: YYYYMMDD/SYMBOL/, in UTF-8."""

import re
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.csv

from fpgafeed.formats.wind.layouts import (
    LEVEL_COLUMNS,
    ORDERS,
    PRICE_UNIT,
    SIDE_COLUMNS,
    SNAPSHOTS,
    TRADES,
    Kind,
)
from fpgafeed.market.clocks import from_epoch_ns
from fpgafeed.records.layout import Records
from fpgafeed.records.ticks import LEVELS, MICRO

Columns = dict[str, Any]

# Rows wait until there are this many bytes, so that a whole market does not reopen its files too often.
_WAITING_BYTES = 16 << 20
_SYMBOL = re.compile(rb"[0-9A-Z]{6}\.S[HZ]")
_PRICES = {"成交价": "last", "最高价": "high", "最低价": "low", "开盘价": "open", "前收盘": "pre_close"}


class WindWriter:
    """`on_folder` hears of each YYYYMMDD/SYMBOL before it is written. No file stays open."""

    def __init__(self, root: Path, on_folder: Callable[[Path], object]) -> None:
        self._root, self._on_folder = root, on_folder
        self._waiting: dict[str, list[Records]] = {"tick": [], "depth": []}
        self._waiting_bytes = 0
        self._totals: dict[Path, tuple[int, int]] = {}
        self.rows: Counter[Path] = Counter()
        self.skipped = 0

    def write(self, name: str, records: Records) -> None:
        self._waiting[name].append(records.copy())
        self._waiting_bytes += records.nbytes
        if self._waiting_bytes > _WAITING_BYTES:
            self.flush()

    def flush(self) -> None:
        for name, parts in self._waiting.items():
            if not parts:
                continue
            records = np.concatenate(parts)
            parts.clear()
            symbols, numbers = np.unique(records["symbol"], return_inverse=True)
            # A symbol becomes a folder's name, so only a plain one will do.
            kept = np.array([bool(_SYMBOL.fullmatch(symbol)) for symbol in symbols], bool)[numbers]
            kept &= records["ts_event"] > 0
            kept &= records["action"] != b"S" if name == "tick" else records["category"] != b"O"
            self.skipped += int(np.count_nonzero(~kept))
            if name == "depth":
                self._append(SNAPSHOTS, records[kept], numbers[kept])
                continue
            is_order = (records["action"] == b"A") | ((records["action"] == b"C") & _in_shanghai(records))
            self._append(ORDERS, records[kept & is_order], numbers[kept & is_order])
            self._append(TRADES, records[kept & ~is_order], numbers[kept & ~is_order])
        self._waiting_bytes = 0

    def _append(self, kind: Kind, records: Records, symbol_numbers: Any) -> None:
        if not len(records):
            return
        dates, times = np.divmod(from_epoch_ns(records["ts_event"], "YYYYMMDDHHMMSSsss"), 1_000_000_000)
        keys = dates << 32 | symbol_numbers
        order = np.argsort(keys, kind="stable")
        records, dates, times = records[order], dates[order], times[order]
        starts = np.unique(keys[order], return_index=True)[1]
        spans = {
            Path(str(dates[first]), records["symbol"][first].decode(), kind.file_name): (first, end)
            for first, end in zip(starts.tolist(), [*starts[1:].tolist(), len(records)], strict=True)
        }
        columns = {"万得代码": records["symbol"], "交易所代码": records["symbol"].astype("S6")}
        columns |= {"自然日": dates, "时间": times}
        if kind is SNAPSHOTS:
            columns |= _snapshot_columns(records)
            columns |= self._changes(columns["当日累计成交量"], columns["当日成交额"], spans)
        else:
            columns |= _order_columns(records) if kind is ORDERS else _trade_columns(records)
        text = _as_csv(kind, columns, len(records))
        line_starts = np.concatenate([[0], np.flatnonzero(np.frombuffer(text, np.uint8) == ord("\n")) + 1])
        for path, (first, end) in spans.items():
            if path not in self.rows:
                self._on_folder(path.parent)
                (self._root / path.parent).mkdir(parents=True, exist_ok=True)
            with open(self._root / path, "ab") as file:
                file.write(b"" if path in self.rows else ",".join(kind.columns).encode() + b"\n")
                file.write(text[line_starts[first] : line_starts[end]])
            self.rows[path] += end - first

    def _changes(self, volume: Any, turnover: Any, spans: dict[Path, tuple[int, int]]) -> Columns:
        """What traded since each file's previous snapshot."""
        totals = np.stack([volume, turnover])
        before = np.roll(totals, 1, axis=1)
        for path, (first, end) in spans.items():
            before[:, first] = self._totals.get(path, (0, 0))
            self._totals[path] = volume[end - 1], turnover[end - 1]
        return dict(zip(("成交量", "成交额"), totals - before, strict=True))


def _in_shanghai(records: Records) -> Any:
    return np.char.endswith(records["symbol"], b"H")


def _letters(cells: Any) -> Any:
    """Whatever a feed put in a one-letter field, only a letter reaches the file."""
    return np.where((cells >= b"A") & (cells <= b"Z"), cells, b"")


def _order_columns(ticks: Records) -> Columns:
    shanghai = np.where(ticks["action"] == b"C", b"D", b"A")
    shenzhen = np.where(ticks["order_type"] == b"M", b"1", np.where(ticks["order_type"] == b"U", b"U", b"0"))
    return {
        "交易所委托号": ticks["bid_id"] + ticks["ask_id"],
        "委托类型": np.where(_in_shanghai(ticks), shanghai, shenzhen),
        "委托代码": _letters(ticks["side"]),
        "委托价格": ticks["price"] // PRICE_UNIT,
        "委托数量": ticks["qty"],
    }


def _trade_columns(ticks: Records) -> Columns:
    is_cancel = ticks["action"] == b"C"
    return {
        "成交编号": ticks["seq"],
        "成交代码": np.where(is_cancel, b"C", b"0"),
        "BS标志": np.where(is_cancel, b"", _letters(ticks["side"])),
        "成交价格": ticks["price"] // PRICE_UNIT,
        "成交数量": ticks["qty"],
        "叫卖序号": ticks["ask_id"],
        "叫买序号": ticks["bid_id"],
    }


def _snapshot_columns(depths: Records) -> Columns:
    columns = {name: depths[field] // PRICE_UNIT for name, field in _PRICES.items()}
    columns |= {"成交笔数": depths["num_trades"], "当日累计成交量": depths["volume"]}
    columns["当日成交额"] = depths["turnover"] // MICRO
    columns |= {name: _in_wind_units(depths, field) for field, name in SIDE_COLUMNS.items()}
    for field, name in LEVEL_COLUMNS.items():
        values = _in_wind_units(depths, field)
        columns |= {f"{name}{rank + 1}": values[:, rank] for rank in range(LEVELS)}
    return columns


def _in_wind_units(depths: Records, field: str) -> Any:
    return depths[field] // (PRICE_UNIT if field.endswith("px") else 1)


def _as_csv(kind: Kind, columns: Columns, count: int) -> memoryview:
    zeros = np.zeros(count, np.int8)
    arrays = [pa.array(np.ascontiguousarray(columns.get(name, zeros))) for name in kind.columns]
    text = pa.BufferOutputStream()
    options = pyarrow.csv.WriteOptions(include_header=False, quoting_style="none")
    pyarrow.csv.write_csv(pa.table(arrays, names=list(kind.columns)), text, options)
    return memoryview(text.getvalue())
