"""Messages that several of a day's files hold, as a file of the day and one of its morning do."""

from collections import Counter, defaultdict
from collections.abc import Sequence

import numpy as np

from fpgafeed.errors import warn
from fpgafeed.market.clocks import Int64s
from fpgafeed.protocols.mdl.files.messages import NO_CHANNEL, Messages
from fpgafeed.records.layout import Mask
from fpgafeed.text import printable

_SPREAD = 0x2545F4914F6CDD1D


class Repeats:
    """Gives a message as often as the file that has it most often, so equal rows of one file survive."""

    def __init__(self, names: Sequence[str]) -> None:
        self._names = names
        self._latest: list[Messages] = []  # of the last time seen, of which more may follow
        self._said: set[str] = set()

    def removed_from(self, arrived: list[Messages]) -> list[Messages]:
        """Each part is packed and of one file, and no time is before those of the last call."""
        parts = [part for part in (*self._latest, *arrived) if len(part.rows)]
        earlier = sum(len(part.rows) for part in self._latest)
        now = max((part.rows["ts_recv"][-1] for part in parts), default=0)
        self._latest = [
            part.take(np.flatnonzero(part.rows["ts_recv"] == now))
            for part in parts
            if part.rows["ts_recv"][-1] == now
        ]
        if not _share_a_type(parts):
            return arrived
        pool = Messages.join(parts)
        is_new = self._are_new(pool)
        self._check_ticks(pool, is_new)
        is_new[:earlier] = False
        return [pool.take(np.flatnonzero(is_new))]

    def _are_new(self, pool: Messages) -> Mask:
        rows, data = pool.rows, pool.data.tobytes()
        sums = np.add.reduceat(pool.data, rows["start"], dtype=np.uint32)
        places = _in_several_files((rows["ts_recv"] * _SPREAD) ^ sums ^ (rows["seq"] << 32), rows["file"])
        is_new = np.ones(len(rows), bool)
        counts: dict[bytes, Counter[int]] = defaultdict(Counter)
        for place, (start, size, file) in zip(
            places, rows[["start", "size", "file"]][places].tolist(), strict=True
        ):
            by_file = counts[data[start : start + size]]
            most = max(by_file, key=by_file.__getitem__, default=file)
            if by_file[file] < by_file[most]:
                is_new[place] = False
                self._say(most, file, "overlap; each message is read once")
            by_file[file] += 1
        return is_new

    def _check_ticks(self, pool: Messages, is_new: Mask) -> None:
        ticks = pool.rows[is_new & (pool.rows["channel"] != NO_CHANNEL) & (pool.rows["seq"] > 0)]
        keys = ticks["channel"] * _SPREAD + ticks["seq"]
        if len(places := _in_several_files(keys, ticks["file"])):
            files = np.unique(ticks["file"][keys == keys[places[0]]])
            problem = "disagree about the tick of a number that both hold; leave out the wrong one"
            self._say(files[0], files[1], problem)

    def _say(self, file: int, other: int, problem: str) -> None:
        if problem not in self._said:
            self._said.add(problem)
            warn(f"{printable(self._names[file])} and {printable(self._names[other])} {problem}")


def _share_a_type(parts: list[Messages]) -> bool:
    files: dict[int, int] = {}
    for rows in (part.rows for part in parts):
        types, file = rows["type"], int(rows["file"][0])
        for code in types[:1] if (types == types[0]).all() else np.unique(types):
            if files.setdefault(int(code), file) != file:
                return True
    return False


def _in_several_files(keys: Int64s, files: Int64s) -> Int64s:
    """The places whose key is in more than one file."""
    order = keys.argsort()
    ranked, owners = keys[order], files[order]
    shared = ranked[1:][(ranked[1:] == ranked[:-1]) & (owners[1:] != owners[:-1])]
    return np.flatnonzero(np.isin(keys, shared))
