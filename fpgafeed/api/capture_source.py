"""Captures as a source of batches."""

import os
import warnings
from collections.abc import Callable
from contextlib import ExitStack
from typing import Any, TypeVar

from _fpgafeed.collector import Collector
from _fpgafeed.datagram import DatagramReader
from fpgafeed.api.source import Source
from fpgafeed.errors import FeedError, FeedWarning
from fpgafeed.pipeline.assembly import Selection, build_pipeline
from fpgafeed.pipeline.offline import Scopes, build_scanner, preview_scopes
from fpgafeed.pipeline.settings import Settings
from fpgafeed.records.catalog import DTYPES
from fpgafeed.sources.capture import Paths, open_capture
from fpgafeed.sources.feeds import Feed
from fpgafeed.sources.timerange import Time

DATAGRAMS_AT_ONCE = 4096

Tap = TypeVar("Tap", bound=DatagramReader)


class CaptureSource(Source):
    def __init__(
        self,
        paths: Paths,
        selection: Selection,
        settings: Settings,
        feeds: list[Feed] | None,
        start: Time | None,
        end: Time | None,
    ) -> None:
        self._paths = [
            os.fspath(path) for path in ([paths] if isinstance(paths, str | os.PathLike) else paths)
        ]
        self._feeds = feeds
        self._failure: FeedError | None = None
        collector = Collector(DTYPES, selection.gmd_types)
        self._pipeline = build_pipeline(collector, selection, settings)
        with ExitStack() as cleanup:
            self._reader = cleanup.enter_context(open_capture(self._paths, start=start, end=end))
            scopes = self._preview(start, end) if self._reader.total_bytes is not None else {}
            self._scanner = build_scanner(self._reader, self._pipeline, feeds, settings, scopes)
            super().__init__(collector, cleanup.pop_all())
        self._plan = selection, settings, scopes

    def tap(self, wrap: Callable[[DatagramReader], Tap]) -> Tap:
        """Before the first batch: start over, reading the datagrams through what `wrap` returns."""
        selection, settings, scopes = self._plan
        tap = wrap(self._reader)
        self._pipeline = build_pipeline(self._collector, selection, settings)
        self._scanner = build_scanner(tap, self._pipeline, self._feeds, settings, scopes)
        return tap

    def _preview(self, start: Time | None, end: Time | None) -> Scopes:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", FeedWarning)
            with open_capture(self._paths, start=start, end=end) as reader:
                return preview_scopes(reader, self._feeds)

    def _fill(self, timeout_ns: int) -> None:
        if self._failure:
            self._release()
            raise self._failure
        try:
            if self._scanner.step(DATAGRAMS_AT_ONCE):
                return
            self._require_gmd()
            self._release()
        except FeedError as error:
            self._failure = error  # raised once all that came before it has been delivered
        self._pipeline.finish()

    def _require_gmd(self) -> None:
        stats = self._stats()
        if any(feed["messages"] for feed in stats["feeds"]):
            return
        malformed = sum(line["malformed"] for feed in stats["feeds"] for line in feed["lines"])
        found = {**stats["skipped"], "malformed": malformed}
        listed = ", ".join(
            f"{count:,} {reason.replace('_', ' ')}" for reason, count in found.items() if count
        )
        where = " on the feeds named" if self._feeds else ""
        raise FeedError(
            f"no GMD{where} in {', '.join(self._paths[:3])}: found {listed or 'no packets'}; "
            "check the capture's filter and interface"
        )

    def _stats(self) -> dict[str, Any]:
        unrelated = {"unrelated_udp": self._scanner.unrelated} if self._scanner.unrelated else {}
        return {
            **self._pipeline.summary(),
            "packets": self._reader.packets,
            "skipped": self._reader.skipped | unrelated,
        }
