from collections.abc import Iterable

from _fpgafeed.base import DatagramReader

class ChainedReader(DatagramReader):
    def __init__(self, readers: Iterable[DatagramReader]) -> None: ...
    def follow(self, readers: Iterable[DatagramReader]) -> None: ...
