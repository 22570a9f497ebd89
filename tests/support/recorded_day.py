"""A simulated day as a handler would have recorded it today, with checkpoints."""

import time
from datetime import datetime

import fpgafeed as ff
from fpgafeed.formats.capture.manifest import Manifest
from fpgafeed.formats.capture.writer import write_capture
from fpgafeed.handler.checkpointing import save_checkpoint
from fpgafeed.market.timerange import TimeRange
from fpgafeed.network.feeds import parse_feeds
from fpgafeed.pipeline.assembly import Selection
from fpgafeed.pipeline.settings import Settings
from fpgafeed.text import BEIJING
from fpgafeed.tools.simulate import simulate
from support.captures import frame, packet_block

FEEDS = parse_feeds("239.255.0.1:31001")


def simulate_today(path, **market):
    write_capture(simulate(date=datetime.now(BEIJING).date(), **market), path)
    return path


def record(capture, folder, types, saves_at, lost=(), delay_ns=0):
    """`saves_at` are times of day, and `lost` the places of datagrams to leave out. A replay has a delay."""
    settings = Settings()
    due = [TimeRange(at).resolve(time.time_ns())[0] for at in saves_at]
    folder.mkdir()
    with open(folder / "day.pcapng", "wb") as file:
        file.write(Manifest("day", 1, FEEDS, settings.sequencing()).file_header())
        for place, datagram in enumerate(ff.datagrams(capture)):
            if due and datagram.ts_ns + delay_ns >= due[0]:
                file.flush()
                assert save_checkpoint(folder, FEEDS, Selection(types), settings)
                del due[0]
            if place not in lost:
                file.write(packet_block(datagram.ts_ns + delay_ns, frame(datagram.payload)))
    return folder
