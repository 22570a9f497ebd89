"""Puts a stored input through the account that a handler keeps."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import numpy as np

from fpgafeed.api.formats import input_format
from fpgafeed.api.scan import scan
from fpgafeed.errors import FeedError
from fpgafeed.formats.capture.source import CaptureSource
from fpgafeed.handler.losses.account import Account
from fpgafeed.handler.losses.report import report
from fpgafeed.handler.losses.standing import Doubt, Standing, standing_of
from fpgafeed.pipeline.settings import Settings
from fpgafeed.records.layout import Records
from fpgafeed.text import printable

BOOKS = "auction"  # the type that keeps books and writes the fewest rows


class _Told:
    """The standing as events tell it, for a source that has no pipeline to ask."""

    def __init__(self) -> None:
        self._channels: dict[bytes, int] = {}
        self._untrusted: set[bytes] = set()
        self._last_tick_ns = 0

    def add_ticks(self, ticks: Records) -> None:
        symbols, places = np.unique(ticks["symbol"], return_index=True)
        for symbol, channel in zip(symbols.tolist(), ticks["channel"][places].tolist(), strict=True):
            self._channels.setdefault(symbol, channel)
        self._last_tick_ns = int(ticks["ts_recv"].max(initial=self._last_tick_ns))

    def add_events(self, events: Records) -> None:
        for kind, symbol in events[events["layer"] == b"book"][["kind", "counter"]].tolist():
            if kind == b"untrusted":
                self._untrusted.add(symbol)
            elif kind == b"trusted":
                self._untrusted.discard(symbol)

    def standing(self) -> Standing:
        by_channel = defaultdict(list)
        for symbol in self._untrusted:
            exchange = "szse" if symbol.endswith(b".SZ") else "sse"
            by_channel[f"{exchange}.{self._channels.get(symbol, 0)}"].append(printable(symbol))
        doubts = [Doubt(channel, untrusted=symbols) for channel, symbols in by_channel.items()]
        return Standing(doubts, bool(self._channels), self._last_tick_ns)


def read_losses(
    paths: Sequence[str], settings: Settings, **choices: Any
) -> tuple[dict[str, Any], FeedError | None]:
    """The report at the input's end, and any damage that ended it early. `choices` are `scan`'s."""
    account, told, run, damage, has_read = Account(), _Told(), None, None, False
    is_capture = input_format(paths).has_datagrams
    types = [BOOKS] if is_capture else [BOOKS, "tick"]
    with scan(paths, types=types, ordered=False, **choices, **settings.changed()) as source:
        try:
            for batch in source:
                has_read = True
                if isinstance(source, CaptureSource) and source.runs_left != run:
                    run = source.runs_left
                    account.end_run()
                if batch.type == "event":
                    account.add_events(batch.records)
                    told.add_events(batch.records)
                elif batch.type == "tick":
                    told.add_ticks(batch.records)
        except FeedError as error:
            if not has_read:
                raise
            damage = error
        if isinstance(source, CaptureSource):
            if source.runs_left != run:
                account.end_run()
            standing, feeds = standing_of(source.pipeline), source.pipeline.summary()["feeds"]
        else:
            standing, feeds = told.standing(), []
    account.move_to(standing.last_tick_ns)
    return report(account, standing, feeds), damage
