from collections.abc import Collection
from typing import NamedTuple

class Rules(NamedTuple):
    name: str
    exchange: str
    series: str
    close: int
    closing_auction_since: int
    after_hours_since: int
    price_step: int
    lot: int
    face_value: int

KINDS: tuple[Rules, ...]
AFTER_HOURS: tuple[int, int]
SESSIONS: tuple[tuple[int, int], ...]

def rules_of(symbol: str) -> Rules: ...

class SymbolSet:
    def __init__(self, symbols: Collection[str]) -> None: ...
