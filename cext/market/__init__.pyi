from collections.abc import Collection

class SymbolSet:
    def __init__(self, symbols: Collection[str]) -> None: ...
