from fpgafeed.records.layout import Records

PHASES: tuple[str, ...]

class Ledger:
    symbol: bytes
    midnight_ns: int
    first_ts_recv: int
    last_ts_event: int
    ticks: int
    orders: int
    unchecked: int
    has_sequence: bool
    compared: list[int]
    matched: list[int]
    rebuilt_price: list[int]
    rebuilt_qty: list[int]
    real_price: list[int]
    real_qty: list[int]
    mismatch: tuple[str, bytes, bytes] | None

class Matcher:
    days: dict[int, dict[bytes, Ledger]]
    last_ts_recv: int
    def __init__(self, budget: int = ...) -> None: ...
    def add_ticks(self, records: Records) -> None: ...
    def add_books(self, records: Records) -> None: ...
    def add_auctions(self, records: Records) -> None: ...
    def add_snapshots(self, records: Records) -> None: ...
    def settle(self, midnight_ns: int) -> list[Ledger]: ...
