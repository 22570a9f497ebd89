import ctypes
import warnings
from pathlib import Path

import numpy as np
import pytest

import fpgafeed as ff

DAY = Path(__file__).parents[2] / "pcaps" / "clean.pcap"
ABSENT = r"nothing matches 600000\.SZ in .*clean\.pcap"


@pytest.mark.parametrize(
    "choices", [{}, {"types": ["tick", "depth"]}, {"types": "book", "start": "10:00"}, {"backup": DAY}]
)
def test_only_the_absent_symbol_is_named(choices):
    with pytest.warns(ff.FeedWarning, match=ABSENT) as said:
        list(ff.scan(DAY, symbols=["sz000001", "sz600000", "600000.SS"], **choices))
    assert len(said) == 1


def test_run_warns_too():
    with pytest.warns(ff.FeedWarning, match=ABSENT):
        run("sz600000")


def test_nothing_is_said_without_evidence():
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        run("sz000001")
        ff.read(DAY, types="event", symbols="sz000001")
        with ff.scan(DAY, symbols="sz600000") as source:
            source.close()
            list(source)
    assert not said


def run(symbol):
    ignore = ctypes.CFUNCTYPE(ctypes.c_int, ctypes.c_void_p, ctypes.c_void_p)(lambda *_: 0)
    ff.scan(DAY, types="tick", symbols=symbol).run({"tick": ignore, "event": ignore}, np.zeros(1))
