from collections.abc import Callable
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import NDArray

from _fpgafeed.derive import Deriver, Stage

_Book = TypeVar("_Book")

class Bookkeeper(Stage):
    def __init__(self, deriver: Deriver, interval_ns: int, in_step: bool = True) -> None: ...
    @property
    def resting_orders(self) -> int: ...
    def repeat_distrust(self) -> None: ...
    def let_ticks_lag(self) -> None: ...

class BookView(Generic[_Book]):
    def __init__(
        self,
        keeper: Bookkeeper,
        spell: Callable[[str | bytes], str],
        book_class: type[_Book],
        level_dtype: np.dtype[np.void],
        queued_dtype: np.dtype[np.void],
        row_dtype: np.dtype[np.void],
    ) -> None: ...
    def symbols(self) -> list[bytes]: ...
    def has(self, symbol: str | bytes) -> bool: ...
    def book(self, symbol: str | bytes, levels: int | None) -> _Book | None: ...
    def queue(self, symbol: str | bytes, side: int, price: int) -> NDArray[np.void] | None: ...
    def order(self, symbol: str | bytes, order_id: int) -> tuple[Any, ...] | None: ...
    def auction(self, symbol: str | bytes) -> tuple[int, int, int, int] | None: ...
    def rows(self, symbols: list[str | bytes] | None, now_ns: int = 0) -> NDArray[np.void]: ...

class BookCopier(Stage):
    longest_ns: int
    done: int
    head_count: int
    order_count: int
    needed: int
    index: int
    now_ns: int
    def __init__(self, deriver: Deriver, keeper: Bookkeeper, bell: int) -> None: ...
    def ask(
        self,
        numbers: NDArray[Any],
        heads: NDArray[np.void],
        orders: NDArray[np.void],
        changes: NDArray[np.void],
    ) -> None: ...
    def symbols(self) -> bytes: ...

class ImageLoader:
    def __init__(self, deriver: Deriver, keeper: Bookkeeper) -> None: ...
    def load(self, records: NDArray[np.void]) -> None: ...

def spell_image(
    heads: NDArray[np.void], orders: NDArray[np.void], dtype: np.dtype[np.void]
) -> NDArray[np.void]: ...
