"""A pipeline that was saved in the middle of a lossy day, with its arrays and notes open to change."""

import json
from functools import cache

from _fpgafeed import exact
from _fpgafeed.base import Archive
from fpgafeed.catalog.types import DTYPES
from fpgafeed.pipeline.assembly import Selection, add_feed, build_pipeline
from fpgafeed.pipeline.settings import Settings
from fuzz.seeds import day
from fuzz.stand_ins import reused_collector

DAY = [datagram for number, datagram in enumerate(day(200)) if number % 47 != 46]
TYPES = tuple(name for name in DTYPES if name != "resting")
CUT = 2 * 46 + 2  # just after a hole, so that messages wait


class Store:
    def __init__(self, arrays, notes):
        self.arrays, self.notes = arrays, notes

    def put(self, name, data):
        self.arrays[name] = bytes(data)

    def get(self, name, size):
        if len(self.arrays[name]) != size:
            raise ValueError(name)
        return self.arrays[name]


def new_pipeline():
    settings = Settings(book_interval_ms=100, groups={"both": ("000001.SZ", "600000.SH")})
    pipeline = build_pipeline(reused_collector(DTYPES, TYPES), Selection(TYPES), settings)
    add_feed(pipeline, "A", settings)
    return pipeline


@cache
def original():
    store, pipeline = Store({}, {}), new_pipeline()
    exact.push(pipeline, 0, DAY[:CUT])
    pipeline.keep_in(Archive(store, is_loading=False))
    return store.arrays, json.dumps(store.notes)


def changed(patches):
    arrays, notes = dict(original()[0]), json.loads(original()[1])
    for (is_note, which, at), content in patches:
        if is_note & 1:
            holder, key = notes, list(notes)[which % len(notes)]
            while isinstance(holder[key], list) and holder[key]:
                holder, key, at = holder[key], at % len(holder[key]), at >> 8
            holder[key] = int.from_bytes(content[:8], "little", signed=True)
        elif old := arrays[name := list(arrays)[which % len(arrays)]]:
            at %= len(old)
            arrays[name] = (old[:at] + content + old[at + len(content) :])[: len(old)]
    return Store(arrays, notes)
