"""Simulated days, and the commands that go through them with workers."""

import datetime
import json
import struct

from click.testing import CliRunner

import fpgafeed as ff
from fpgafeed.cli import cli
from fpgafeed.formats.capture.writer import write_capture
from fpgafeed.tools.simulate import simulate


def write_days(folder, count, **market):
    folder.mkdir()
    for day in range(2, 2 + count):
        reader = simulate(seed=day, date=datetime.date(2024, 1, day), **market)
        write_capture(reader, folder / f"2024010{day}.pcap")
    return folder


def packets_of(path):
    """A pcap's header, and each packet with its own."""
    data, at, packets = path.read_bytes(), 24, []
    while at < len(data):
        size = 16 + struct.unpack_from("<I", data, at + 8)[0]
        packets.append(data[at : at + size])
        at += size
    return data[:24], packets


def report(*arguments, fails=False):
    """A command's JSON, run in this process to save its start-up. `fails`: with a FeedError, so status 2."""
    done = CliRunner().invoke(cli, [*map(str, arguments), "--json"])
    if not isinstance(done.exception, ff.FeedError if fails else SystemExit | None):
        raise done.exception or AssertionError("it did not fail")
    return json.loads(done.stdout)


def contents(paths, **choices):
    return {name: records.tobytes() for name, records in ff.read(paths, **choices).items() if len(records)}


def unnumbered(paths, **choices):
    """`contents`, as it comes back from files that do not know the `index` of ticks and snapshots."""
    day = {name: records.copy() for name, records in ff.read(paths, **choices).items() if len(records)}
    for name in day.keys() & {"tick", "depth"}:
        day[name]["index"] = -1
    return {name: records.tobytes() for name, records in day.items()}


def day_by_day(days, read=contents, **choices):
    """What plain scans of each day give, joined."""
    each = [read(day, **choices) for day in days]
    return {name: b"".join(day.get(name, b"") for day in each) for day in each for name in day}


def files_of(root):
    return {str(path.relative_to(root)): path.read_bytes() for path in root.glob("*/date=*/*")}
