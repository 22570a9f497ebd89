"""Batches are reused only where a check at import finds that safe, and are right either way."""

import weakref

import pytest

import fpgafeed as ff
from _fpgafeed import deliver
from support.live import local_feed, send
from support.wire import order


def test_reuse_passes_its_check_on_this_numpy():
    assert deliver.REUSES_BATCHES


def test_the_check_fails_if_a_reused_array_keeps_a_trace_of_its_last_use(monkeypatch):
    monkeypatch.setattr(weakref, "getweakrefcount", lambda _: 1)
    assert not deliver.reuse_is_safe()


@pytest.mark.parametrize("reuses", [True, False])
def test_batches_are_right_with_reuse_and_with_the_fallback(monkeypatch, reuses):
    monkeypatch.setattr(deliver, "REUSES_BATCHES", reuses)
    feed, addresses = local_feed(), []
    with ff.listen(feed) as source:
        for seq in (1, 2, 3):
            send(feed, [order(seq)])
            batch = source.poll(10)
            assert batch.records["seq_no"].tolist() == [seq]
            addresses.append(id(batch.records))
    # The first batch is still alive while the third is made, so only reuse gives them one address.
    assert (addresses[2] == addresses[0]) == reuses
