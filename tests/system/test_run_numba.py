"""numba's functions as callbacks of `Source.run`, against numpy on the same day."""

import numba
import numpy as np
import pytest
from numba import types

import fpgafeed as ff
from support.shared import ROOT

DAY = ROOT / "pcaps/clean.pcap"


@pytest.fixture(scope="module")
def day():
    return ff.read(DAY, types=["tick", "depth"])


def run(callback, state, name="tick"):
    return ff.scan(DAY, types=name).run({name: callback}, state)


def test_fields_are_attributes_and_keys_and_the_state_keeps_its_shape(day):
    @numba.njit
    def on_depth(depth, state):
        state[1, 2].total += depth.bid_qty[1] + depth["last"]
        state[0, 0]["rows"] += state.shape[1]

    state = np.zeros((2, 3), [("rows", "i1"), ("total", "i8")])
    assert run(on_depth, state, "depth") == 0
    assert state["total"].tolist() == [
        [0, 0, 0],
        [0, 0, (day["depth"]["bid_qty"][:, 1] + day["depth"]["last"]).sum()],
    ]
    assert state["rows"][0, 0] == np.array(3 * len(day["depth"])).astype("i1")


def test_a_result_may_be_wide_or_absent_and_the_state_a_scalar(day):
    @numba.njit
    def on_tick(tick, state):
        state[()] += 1
        if tick.action == b"T":
            return tick.seq << 32

    first = np.flatnonzero(day["tick"]["action"] == b"T")[0]
    state = np.zeros(())
    assert run(on_tick, state) == int(day["tick"]["seq"][first]) << 32
    assert state == first + 1


def test_a_flag_is_tested_as_in_python():
    @numba.njit
    def on_tick(tick, state):
        state[0] += tick.flags & ff.Flag.AFTER_GAP != 0

    lossy, state = ROOT / "pcaps/lossy.pcap", np.zeros(1)
    with pytest.warns(ff.FeedWarning):
        ff.scan(lossy, types="tick").run({"tick": on_tick}, state)
    assert state[0] == np.count_nonzero(ff.read(lossy, types="tick")["tick"]["flags"] & ff.Flag.AFTER_GAP) > 0


def test_what_an_njit_function_raises_ends_the_run(day):
    @numba.njit
    def on_tick(tick, state):
        return 1 // (tick.index - 5) > 1

    source = ff.scan(DAY, types="tick")
    with pytest.raises(ZeroDivisionError):
        source.run({"tick": on_tick}, np.zeros(1))
    assert source.poll().records["index"][0] == 6


def test_a_cfunc_with_typed_pointers(day):
    @numba.cfunc(types.intc(types.CPointer(numba.from_dtype(day["tick"].dtype)), types.CPointer(types.int64)))
    def on_tick(tick, state):
        state[0] += numba.carray(tick, 1)[0].qty
        return 0

    state = np.zeros(1, np.int64)
    assert run(on_tick, state) == 0 and state[0] == day["tick"]["qty"].sum()
    with pytest.raises(ff.FeedError, match="other fields than those of depth"):
        run(on_tick, state, "depth")
    with pytest.raises(ff.FeedError, match="state is float64"):
        run(on_tick, np.zeros(1))


@pytest.mark.parametrize(
    ("decorator", "function", "complaint"),
    [
        (numba.njit, lambda tick: 0, r"takes \(tick\); it must take \(record, state\)"),
        (numba.njit, lambda tick, state: tick.prise, "(?s)cannot compile the callback for tick.*prise"),
        (numba.njit, lambda tick, state: 0.5, "returns float64"),
        (numba.njit("int64(int64, int64)"), lambda tick, state: 0, "no signature"),
        (numba.cfunc("float64(float64)"), lambda x: x, r"it must be intc\(voidptr, voidptr\)"),
    ],
)
def test_a_wrong_function_is_refused(decorator, function, complaint):
    with pytest.raises(ff.FeedError, match=complaint):
        run(decorator(function), np.zeros(1))
