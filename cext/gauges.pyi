from typing import Any

from _fpgafeed.deliver import Link
from _fpgafeed.gmd import Pipeline

BOUNDS_NS: tuple[int, ...]

class Stopwatch(Link):
    def delays(self) -> dict[str, dict[str, Any]]: ...

def held_messages(pipeline: Pipeline) -> dict[str, int]: ...
def count_books(pipeline: Pipeline) -> dict[str, int] | None: ...
