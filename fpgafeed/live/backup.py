"""Puts a live backup beside a pipeline's own feeds."""

from contextlib import ExitStack
from dataclasses import replace

from _fpgafeed.gapfill import Backup, Funnel, Merger
from _fpgafeed.pipeline import Pipeline
from fpgafeed.catalog.types import DTYPES
from fpgafeed.live.protocols import client_of
from fpgafeed.pipeline.assembly import Selection, build_pipeline
from fpgafeed.pipeline.settings import Settings
from fpgafeed.protocols.interface import ServerFeed, TokenFile

BACKUP_TYPES = ("book",)  # what needs every order, trade and snapshot


def open_backup(
    feed: ServerFeed,
    pipeline: Pipeline,
    settings: Settings,
    token_file: TokenFile,
    cleanup: ExitStack,
) -> Backup:
    """The inflow whose ticks fill the holes in `pipeline`'s, once its merger has begun.

    A server that is down is tried again.
    """
    merger = Merger(pipeline.deriver)
    # The card may be filtered by symbol when the backup is not.
    exchange_seq = "auto" if settings.exchange_seq == "sparse" else settings.exchange_seq
    own = build_pipeline(Funnel(DTYPES, pipeline), Selection(), replace(settings, exchange_seq=exchange_seq))
    return Backup(
        client_of(feed).open_feed(feed, own, BACKUP_TYPES, token_file, cleanup, must_connect=False),
        own,
        merger,
    )
