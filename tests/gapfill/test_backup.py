"""Gap fill over real sockets: a lossy multicast feed, and the same day over TCP."""

import socket
from contextlib import ExitStack

import numpy as np
import pytest

import fpgafeed as ff
from support.live import handler, local_feed, send, started
from support.process import fpgafeed, free_port
from support.ticks import as_exchanged
from support.wire import Received, order

DAY_NS = 86_400 * 10**9


def by_time_of_day(rows):
    rows = rows.copy()
    rows["ts_event"] %= DAY_NS  # Shanghai's date is the receive time's
    if "pre_close" in rows.dtype.names:
        # A book copies these from the last snapshot, and this day passes so fast that 20 ms shows.
        rows["pre_close"] = rows["upper_limit"] = rows["lower_limit"] = 0
    return as_exchanged(rows)


def played(day, feed, source_of, *options):
    """What a consumer gets while the day goes out on `feed`, and 20 ms later over TCP."""
    url = f"mdl://127.0.0.1:{free_port(socket.SOCK_STREAM)}"
    arguments = ["--to", feed, "--to", url, "--mdl-lag-ms", 20, *options]
    with started("replay", day, *arguments) as sender:
        assert "waiting" in sender.stderr.readline()
        with source_of(url) as source:
            got = Received().take(source, lambda got: got.total("disconnected", "backup"), timeout=15)
            while batch := source.poll(0.3):
                got.add(batch)
    return got


@pytest.mark.netns
def test_a_whole_market_with_1_percent_loss_gives_the_ticks_and_books_of_the_lossless_run(tmp_path, shm_url):
    day, feed = tmp_path / "day.pcap", "239.255.0.1:31001@lo"
    fpgafeed("simulate", day, "--symbols", 5000, "--ticks", 60_000)
    whole = ff.read(day, types=["tick", "book"])
    with ExitStack() as cleanup:

        def consumer(url):
            # The server starts at the first logon, so the consumer has to be there before the handler is.
            arguments = ["--types", "tick,book", "--shm-mib", 256, "--backup-ms", 20_000]
            with handler(local_feed(), shm_url, *arguments):
                source = ff.subscribe(shm_url, timeout=30)
            cleanup.enter_context(handler(feed, shm_url, *arguments, "--backup", url))
            return source

        got = played(day, feed, consumer, "--loss", 0.01, "--rate", 20_000)
    assert got.total("gap", "feed") > 400 and got.total("repaired") > 400
    assert not got.total("gap", "exchange") and not got.total("untrusted") and not got["book"]["flags"].any()
    assert by_time_of_day(got["tick"]) == by_time_of_day(whole["tick"])
    assert len(got["book"]) and by_time_of_day(got["book"]) == by_time_of_day(whole["book"])


def test_with_the_card_dead_from_the_start_the_backup_brings_the_day(tmp_path):
    day = tmp_path / "day.pcap"
    fpgafeed("simulate", day, "--symbols", 20, "--ticks", 4000)
    got = played(day, local_feed(), lambda url: ff.listen(local_feed(), backup=url), "--rate", 2000)
    assert by_time_of_day(got["tick"]) == by_time_of_day(ff.read(day, types="tick")["tick"])
    assert (got["tick"]["flags"] == ff.Flag.FILLED).all() and got.total("failover") == 1
    assert np.ptp(got["tick"]["ts_recv"]) > 10**9  # they came as they were due, not in a heap
    assert np.unique(got["depth"]["symbol"]).size >= 20


def test_without_its_backup_a_feed_still_works_and_reports_its_gaps():
    feed, url = local_feed(), f"mdl://127.0.0.1:{free_port(socket.SOCK_STREAM)}"
    with pytest.warns(ff.FeedWarning, match="Trying again"):
        source = ff.listen(feed, backup=url, backup_ms=30, exchange_seq="dense")
    with source:
        send(feed, [order(1), order(3)])
        got = Received().take(source, lambda got: got.record_count == 2)
        assert source.stats()["feeds"][1]["filled_ticks"] == 0
    assert got.lost("exchange") == [2] and got["tick"]["flags"].tolist() == [0, ff.Flag.AFTER_GAP]


@pytest.mark.parametrize(
    ("choices", "message"),
    [
        ({"backup": "127.0.0.1:9"}, "mdl://HOST:PORT"),
        ({"backup": "mdl://127.0.0.1:9", "backup_ms": -1}, "from 0"),
    ],
)
def test_mistakes_are_refused(choices, message):
    with pytest.raises(ff.FeedError, match=message):
        ff.listen(local_feed(), **choices)


def test_a_backup_that_lags_past_the_wait_still_heals_every_book(tmp_path):
    day, feed = tmp_path / "day.pcap", local_feed()
    fpgafeed("simulate", day, "--symbols", 40, "--ticks", 20_000)

    def source_of(url):
        return ff.listen(feed, types=["tick", "book"], backup=url, backup_ms=20, exchange_seq="dense")

    got = played(day, feed, source_of, "--loss", 0.005, "--rate", 20_000, "--mdl-lag-ms", 400)
    whole = ff.read(day, types="book")["book"]
    assert got.total("gap", "exchange") > 20 and got.total("untrusted") == got.total("trusted") >= 40
    assert by_time_of_day(last_rows(got["book"])) == by_time_of_day(last_rows(whole))
    assert not last_rows(got["book"])["flags"].any()


def last_rows(rows):
    return rows[::-1][np.unique(rows["symbol"][::-1], return_index=True)[1]]
