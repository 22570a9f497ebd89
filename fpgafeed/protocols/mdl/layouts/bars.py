"""Service 13: the vendor's own bars and money flow."""

from collections.abc import Iterator

from fpgafeed.protocols.mdl.layouts.message import MIXED, Message

_PRICES = "time: bar_time d3: open_price close_price high_price low_price"
_TRADED = f"{_PRICES} i8: total_volume d3: total_value"
_STOCK = f"s16: security_id {_TRADED} UNIT"
_CONTRACT = f"s32: security_id {_TRADED} i8: open_interest UNIT date: trad_day action_day"
_ETF_OPTION = f"s16: security_id {_TRADED} i8: open_interest UNIT"
# Only the width of the code tells its dtype from a stock bar's, whose prices have one decimal less.
_BOND = f"s8: security_id {_TRADED.replace('d3', 'd4')} UNIT"
_NO_DAYS = "we take trad_day and action_day to be in the futures exchanges' option bars only"
_HAS_UNIT = "we take it to have unit, as the other types that serve every length do"

# The id of the one-minute bars, and of those with a `unit`: longer ones, or all where the first id is 0.
_BARS = (
    (1, 16, "Shanghai stock", _STOCK, "SH", ""),
    (2, 17, "Shenzhen stock", _STOCK, "SZ", ""),
    (3, 18, "Hong Kong stock", _STOCK, "HK", ""),
    (9, 24, "Shanghai index", _STOCK, "SH", ""),
    (10, 25, "Shenzhen index", _STOCK, "SZ", ""),
    (30, 31, "NEEQ stock", _STOCK, "NQ", ""),
    (0, 27, "Hang Seng index", f"s16: security_id {_PRICES} total_value UNIT s16: index_code", "HI", ""),
    (4, 19, "DCE future", _CONTRACT, "DCE", ""),
    (5, 20, "SHFE future", _CONTRACT, "SHF", ""),
    (6, 21, "CZCE future", _CONTRACT, "CZC", ""),
    (7, 22, "CFFEX future", _CONTRACT, "CFE", ""),
    (0, 57, "INE future", _CONTRACT, "INE", ""),
    (0, 99, "GFEX future", _CONTRACT, "GFE", ""),
    (8, 23, "Shanghai option", _ETF_OPTION, "SH", _NO_DAYS),
    (0, 79, "Shenzhen option", _ETF_OPTION, "SZ", _NO_DAYS),
    (40, 41, "CZCE option", _CONTRACT, "CZC", ""),
    (42, 43, "DCE option", _CONTRACT, "DCE", ""),
    (61, 62, "SHFE option", _CONTRACT, "SHF", ""),
    (0, 78, "CFFEX option", _CONTRACT, "CFE", ""),
    (0, 94, "INE option", _CONTRACT, "INE", ""),
    (0, 100, "GFEX option", _CONTRACT, "GFE", ""),
    (0, 96, "Shenzhen bond", _BOND, "SZ", _HAS_UNIT),
    (0, 97, "Shanghai bond", _BOND, "SH", _HAS_UNIT),
)


def _bars() -> Iterator[Message]:
    for minute, longer, title, fields, market, guess in _BARS:
        if minute:
            yield Message(
                f"13.{minute}", f"{title} minute bar", fields.replace("UNIT", ""), market, "", guess
            )
        yield Message(f"13.{longer}", f"{title} bar", fields.replace("UNIT", "i4: unit"), market, "", guess)


def _by_size(*stems: str) -> str:
    return "d3: " + " ".join(f"{stem}_{size}" for stem in stems for size in ("s", "m", "l", "xl"))


def _net(share: str, more: str = "") -> str:
    sizes = f"s m l xl t {more}".split()
    return " ".join(f"d3: netflow_{size} {share}: netflow_{size}_pct" for size in sizes)


_WHEN = "date: data_date time: data_time"
_TICKER = "s16: ticker s8: exchange_cd"
_FLOWS = _by_size("inflow", "outflow")

MESSAGES = (
    *_bars(),
    Message(
        "13.26",
        "Money flow by industry",
        f"""s16: security_id s128: security_name s32: type_symbol time: trading_time
        {_by_size("inflow", "outflow", "net_inflow")} {_net("d3", "ns")}""",
        guess="security_name is given as Unicode; we take it as UTF-8",
    ),
    Message(
        "13.67", "Money flow by theme", f"s32: theme_id s128: theme_name {_WHEN} {_FLOWS} {_net('d3', 'ns')}"
    ),
    Message(
        "13.69",
        "Trades between snapshots",
        f"""{_WHEN} s16: ticker u4: exchange s64: short_nm i8: delta_volume d3: last_price delta_price
        s8: side""",
        MIXED,
    ),
    Message("13.71", "Money flow by stock", f"{_WHEN} {_TICKER} {_FLOWS} {_net('f3')}", MIXED),
    Message(
        "13.75",
        "Money flow by board",
        f"{_WHEN} s8: market i4: sector s64: sector_name {_FLOWS} {_net('f4')}",
    ),
    Message("13.81", "DDE indicators", f"{_WHEN} {_TICKER} d3: netflow_auction ddx ddy ddz", MIXED),
    Message(
        "13.82",
        "Volume by price",
        f"time: data_time {_TICKER} f2: price d3: inflow outflow i8: volume_b volume_s",
        MIXED,
    ),
    Message(
        "13.84",
        "Money flow by region",
        f"time: data_time s16: region s64: region_name {_FLOWS} {_net('f4', 'main')}",
    ),
    Message(
        "13.93",
        "Fund valuation",
        """s16: ticker s128: symbol_name time: data_time f5: ai_return f4: nav i4: chg_flag
        time: create_time""",
        "OF",
    ),
)
