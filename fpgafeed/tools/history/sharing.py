"""Which symbols are whose, among parts that each read the whole day."""

from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from itertools import chain

import numpy as np
import numpy.typing as npt

from _fpgafeed.deliver import Batch
from fpgafeed.errors import FeedError
from fpgafeed.market.symbols import check_symbols
from fpgafeed.records.layout import Records

_SPREAD = np.uint64(0x9E3779B97F4A7C15)
_SIX_DIGITS = np.uint64(2**48 - 1)


def sharer_of_rows(records: Records, sharers: int) -> npt.NDArray[np.uint64]:
    """By a hash of the symbol's code, whatever the type. Rows of no symbol are the first sharer's."""
    for name in ("symbol", "security_id"):
        if name in (records.dtype.names or ()) and records.dtype[name].itemsize >= 8:
            hashes = (_word(records, name, 0) & _SIX_DIGITS) * _SPREAD >> np.uint64(32)
            return hashes * np.uint64(sharers) >> np.uint64(32)
    return np.zeros(len(records), np.uint64)


def symbols_by_channel(batches: Iterable[Batch], sharers: int) -> list[list[str]]:
    """Up to `sharers` shares of the symbols. A loss flags all the books of a channel, so none is split."""
    channels: dict[bytes, int] = {}
    known = {name: np.array([2**64 - 1], np.uint64) for name in ("tick", "depth")}
    for batch in batches:
        if (seen := known.get(batch.type)) is None:
            continue
        keys = _word(batch.records, "symbol", 0) * _SPREAD + _word(batch.records, "symbol", 8)
        if (is_new := seen[seen.searchsorted(keys)] != keys).any():
            known[batch.type] = np.union1d(seen, keys[is_new])
            if batch.type == "tick":
                channels.update(batch.records[is_new][["symbol", "channel"]].tolist())
            else:
                channels = dict.fromkeys(batch.records["symbol"][is_new].tolist(), -1) | channels
    members: dict[tuple[bytes, int], list[str]] = defaultdict(list)
    for symbol, channel in channels.items():
        members[symbol[-2:], channel].append(symbol.decode(errors="replace"))
    groups = [symbols for _, symbols in sorted(members.items())]
    shares = [list(chain(*groups[at::sharers])) for at in range(sharers)]
    with suppress(FeedError):
        if all(check_symbols(share) == tuple(share) for share in shares):
            return list(filter(None, shares))
    return [list(chain(*groups))]  # some symbol cannot be asked for by name


def _word(records: Records, field: str, offset: int) -> npt.NDArray[np.uint64]:
    assert records.dtype.fields
    return records.getfield(np.uint64, records.dtype.fields[field][1] + offset)
