"""A pipeline that is saved and loaded at any moment of a faulty day goes on as if it had not been."""

import numpy as np
import pytest

import fpgafeed as ff
from _fpgafeed.deliver import Collector
from fpgafeed.catalog.types import DTYPES
from fpgafeed.files.checkpoint import loading, saving
from fpgafeed.pipeline.assembly import Selection, add_feed, build_pipeline
from fpgafeed.pipeline.settings import Settings
from support.completeness.days import address
from support.completeness.faults import GROUPS, Scenario
from support.shared import ROOT
from support.wire import Received

TYPES = (
    *("szse.order", "tick", "depth", "book", "quote", "order_flow", "auction"),
    *("bar", "money_flow", "group_flow", "price_volume"),
)
CUTS = 6
SAMPLE = ROOT / "tests/samples/pipeline-v1.checkpoint"


class Run:
    def __init__(self, options, groups, lines):
        options = {**options, "groups": GROUPS}
        options.pop("feeds", None)
        self.settings, self.collector = Settings.of(options), Collector(DTYPES, TYPES)
        self.groups, self.lines = groups, lines
        self.pipeline = self.build()

    def build(self):
        pipeline = build_pipeline(self.collector, Selection(TYPES), self.settings)
        for group in range(self.groups):
            add_feed(pipeline, [address(group, line) for line in range(self.lines)], self.settings)
        return pipeline

    def restart(self, path):
        with saving(path, {}) as archive:
            self.pipeline.keep_in(archive)
        self.pipeline = self.build()
        with loading(path) as archive:
            self.pipeline.keep_in(archive)

    def records(self):
        self.pipeline.finish()
        self.collector.collect()
        return Received(self.collector.ready)


def differences(seed, folder):
    scenario = Scenario(seed)
    shape = (
        scenario.options | scenario.derive,
        *(scenario.messages[name].max() + 1 for name in ("group", "line")),
    )
    whole, cut, restarts = Run(*shape), Run(*shape), 0
    with scenario.day.capture(scenario.messages) as path:
        datagrams = list(ff.datagrams(path))
    cuts, is_due = set(np.random.default_rng(seed).integers(len(datagrams), size=CUTS).tolist()), False
    line_ids = (scenario.messages["group"] * whole.lines + scenario.messages["line"]).tolist()
    was_holding = False
    for at, (datagram, line_id) in enumerate(zip(datagrams, line_ids, strict=True)):
        for run in (whole, cut):
            run.pipeline.push_datagram(line_id, datagram.payload, datagram.ts_ns)
        # The first time that messages wait behind a hole, too.
        is_holding = not was_holding and cut.pipeline.protocol.held() > 2
        was_holding |= is_holding
        if (is_due := is_due or at in cuts or is_holding) and cut.pipeline.protocol.is_at_rest():
            cut.restart(folder / "state")
            is_due, restarts = False, restarts + 1
    assert restarts >= CUTS - 2
    expected, got = whole.records(), cut.records()
    assert len(expected["book"])
    return [name for name in TYPES if got[name].tobytes() != expected[name].tobytes()]


def half_of_the_lossy_sample(second):
    datagrams = list(ff.datagrams(ROOT / "pcaps/lossy.pcap"))
    return datagrams[len(datagrams) // 2 :] if second else datagrams[: len(datagrams) // 2]


def run_of_the_sample(*halves, loaded=None):
    run = Run({"bar_minutes": (1, 5)}, groups=1, lines=1)
    if loaded:
        with loading(loaded) as archive:
            run.pipeline.keep_in(archive)
    for second in halves:
        run.collector.collect()
        run.collector.ready.clear()
        for datagram in half_of_the_lossy_sample(second):
            run.pipeline.push_datagram(0, datagram.payload, datagram.ts_ns)
    return run


def test_version_1_opens_and_goes_on():
    """The sample is `run_of_the_sample(False)`, saved."""
    expected, got = run_of_the_sample(False, True).records(), run_of_the_sample(True, loaded=SAMPLE).records()
    assert (
        len(got["bar"]) and [name for name in TYPES if got[name].tobytes() != expected[name].tobytes()] == []
    )


@pytest.mark.parametrize("seed", range(8))
def test_every_record_is_as_without_the_restarts(seed, tmp_path):
    assert differences(seed, tmp_path) == []
