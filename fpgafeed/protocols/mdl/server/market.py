"""`tick` and `depth` as the records of Shanghai's and Shenzhen's Level-2 messages."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import numpy.typing as npt

from _fpgafeed.market import rules_of
from fpgafeed.catalog.types import LAYOUTS
from fpgafeed.market.clocks import Int64s, from_epoch_ns
from fpgafeed.protocols.mdl.layouts.notation import TIME
from fpgafeed.records.layout import Layout, Mask, Records
from fpgafeed.records.ticks import LEVELS, MICRO

# A field's values, or a pair of them and their scale.
Columns = dict[str, Any]

_BOND_CHANNEL = 801
_STATUSES = {
    b"S": b"START",
    b"O": b"OCALL",
    b"T": b"TRADE",
    b"B": b"BREAK",
    b"C": b"CCALL",
    b"E": b"CLOSE",
    b"A": b"POSTR",
    b"H": b"SUSP",
    b"V": b"VOLA",
}


def as_messages(name: str, rows: Records) -> Iterator[tuple[str, Records, Int64s]]:
    """For each type of message: its name, its records, and which rows they are."""
    kinds: dict[str, tuple[Mask, Callable[[Records], Columns]]]
    shenzhen, shanghai = (np.char.endswith(rows["symbol"], suffix) for suffix in (b".SZ", b".SH"))
    if name == "tick":
        is_add, is_bond = rows["action"] == b"A", rows["channel"] == _BOND_CHANNEL
        kinds = {
            "mdl.4.24": (shanghai & ~is_bond, lambda ticks: _merged(ticks) | {"biz_index": ticks["seq"]}),
            "mdl.4.21": (shanghai & is_bond, lambda ticks: _merged(ticks) | {"tick_index": ticks["seq"]}),
            "mdl.6.33": (shenzhen & is_add, _order),
            "mdl.6.36": (shenzhen & ~is_add, _trade),
        }
    else:
        is_index, is_security = rows["category"] == b"I", rows["category"] == b"S"
        kinds = {
            "mdl.4.4": (shanghai & is_security, _shanghai_snapshot),
            "mdl.4.6": (shanghai & is_index, _shanghai_index),
            "mdl.6.28": (shenzhen & is_security, _shenzhen_snapshot),
            "mdl.6.29": (shenzhen & is_index, _shenzhen_index),
        }
    for message, (chosen, columns_of) in kinds.items():
        if len(places := np.flatnonzero(chosen)):
            its, layout = rows.take(places), LAYOUTS[message]
            records = np.zeros(len(its), layout.dtype)
            code = np.char.rstrip(its["symbol"], b".SHZ")
            _fill(
                records, layout, columns_of(its) | {"security_id": code, "local_time": _clock(its["ts_recv"])}
            )
            yield message, records, places


def _fill(records: Records, layout: Layout, columns: Columns) -> None:
    for name, values in columns.items():
        field = layout[name]
        if isinstance(field.format, Layout):
            _fill(records[name], field.format, values)
        elif isinstance(values, tuple):
            values, scale = values
            records[name] = values * max(field.scale // scale, 1) // max(scale // field.scale, 1)
        else:
            records[name] = values


def _clock(ts_ns: Int64s) -> Int64s:
    return from_epoch_ns(ts_ns, TIME)


def _yuan(rows: Records, **sources: str) -> Columns:
    return {name: (rows[source], MICRO) for name, source in sources.items()}


def _coded(values: npt.NDArray[Any], codes: dict[bytes, Any], otherwise: Any) -> npt.NDArray[Any]:
    return np.select([values == key for key in codes], list(codes.values()), otherwise)


def _turnover(ticks: Records) -> Int64s:
    symbols, places = np.unique(ticks["symbol"], return_inverse=True)
    kinds = [rules_of(symbol.decode("ascii", "replace")) for symbol in symbols.tolist()]
    lot, face_value = np.array([(kind.lot, kind.face_value) for kind in kinds], np.int64)[places].T
    turnover: Int64s = np.where(face_value, face_value, ticks["price"]) * ticks["qty"] * lot
    return turnover


def _merged(ticks: Records) -> Columns:
    action = ticks["action"]
    return {
        "channel": ticks["channel"],
        "tick_time": _clock(ticks["ts_event"]),
        "type": np.where(action == b"C", b"D", action),
        "buy_order_no": ticks["bid_id"],
        "sell_order_no": ticks["ask_id"],
        "price": (ticks["price"], MICRO),
        "qty": ticks["qty"],
        "trade_money": (_turnover(ticks) * (action == b"T"), MICRO),
        "tick_bs_flag": np.where(action == b"S", ticks["status"], ticks["side"]),
    }


def _shenzhen_tick(ticks: Records) -> Columns:
    return {
        "channel_no": ticks["channel"],
        "appl_seq_num": ticks["seq"],
        "md_stream_id": b"011",
        "security_id_source": b"102",
        "transact_time": _clock(ticks["ts_event"]),
    }


def _order(ticks: Records) -> Columns:
    return _shenzhen_tick(ticks) | {
        "price": (ticks["price"], MICRO),
        "order_qty": ticks["qty"],
        "side": _coded(ticks["side"], {b"B": ord("1"), b"S": ord("2")}, 0),
        "ord_type": _coded(ticks["order_type"], {b"M": ord("1"), b"U": ord("U")}, ord("2")),
    }


def _trade(ticks: Records) -> Columns:
    return _shenzhen_tick(ticks) | {
        "bid_appl_seq_num": ticks["bid_id"],
        "offer_appl_seq_num": ticks["ask_id"],
        "last_px": (ticks["price"], MICRO),
        "last_qty": ticks["qty"],
        "exec_type": np.where(ticks["action"] == b"C", ord("4"), ord("F")),
    }


def _totals(rows: Records, volume: str) -> Columns:
    return {"update_time": _clock(rows["ts_event"]), volume: (rows["volume"], 1)} | _yuan(
        rows, turnover="turnover"
    )


def _prices(rows: Records, pre_close: str, suffix: str) -> Columns:
    names = {f"{name}_{suffix}": name for name in ("open", "high", "low", "last")}
    return _yuan(rows, **names, **{pre_close: "pre_close"})


def _side(rows: Records, side: str, name: str, price: str, quantity: str) -> Columns:
    prices, quantities = rows[f"{side}_px"], rows[f"{side}_qty"]
    count = (((prices != 0) | (quantities != 0)) * np.arange(1, LEVELS + 1)).max(axis=1)
    return {f"{name}_count": count, name: {price: (prices, MICRO), quantity: (quantities, 1)}}


def _shanghai_snapshot(rows: Records) -> Columns:
    return {
        **_totals(rows, "trad_volume"),
        **_prices(rows, "pre_clo_price", "price"),
        **_side(rows, "bid", "bid_levels", "order_price", "order_vol"),
        **_side(rows, "ask", "sell_levels", "order_price", "order_vol"),
        **_yuan(rows, w_avg_bid_pri="avg_bid_px", w_avg_ask_pri="avg_ask_px"),
        "total_bid_vol": (rows["total_bid_qty"], 1),
        "total_ask_vol": (rows["total_ask_qty"], 1),
        "image_status": 1,
        "instru_status": _coded(rows["phase"], _STATUSES, b""),
        "trad_number": rows["num_trades"],
    }


def _shanghai_index(rows: Records) -> Columns:
    return _totals(rows, "trad_volume") | _prices(rows, "pre_close_index", "index")


def _shenzhen_start(rows: Records, stream: bytes) -> Columns:
    return _totals(rows, "volume") | {
        "md_stream_id": stream,
        "security_id_source": b"102",
        "trading_phase_code": np.where(rows["phase"] == b"", b"", np.char.add(rows["phase"], b"0")),
        "turn_num": rows["num_trades"],
    }


def _shenzhen_snapshot(rows: Records) -> Columns:
    return {
        **_shenzhen_start(rows, b"010"),
        **_prices(rows, "pre_clo_price", "price"),
        **_yuan(rows, high_limit_price="upper_limit", low_limit_price="lower_limit"),
        **_side(rows, "bid", "bid_price_level", "price", "volume"),
        **_side(rows, "ask", "ask_price_level", "price", "volume"),
        **_yuan(rows, weighted_avg_bid_px="avg_bid_px", weighted_avg_offer_px="avg_ask_px"),
        "total_bid_qty": rows["total_bid_qty"],
        "total_offer_qty": rows["total_ask_qty"],
    }


def _shenzhen_index(rows: Records) -> Columns:
    return _shenzhen_start(rows, b"900") | _prices(rows, "pre_clo_index", "index")
