from collections.abc import Collection

import numpy as np

class Sink:
    names: tuple[str, ...]
    def __init__(self, dtypes: dict[str, np.dtype[np.void]], wanted: Collection[str]) -> None: ...
    def counts(self) -> dict[str, int]: ...
