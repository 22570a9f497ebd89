"""`fpgafeed gaps`, against real handlers and their recordings."""

import json
import random
import socket
from http.client import HTTPConnection

import pytest

import fpgafeed as ff
from fpgafeed.handler.monitoring.address import parse_address
from fpgafeed.handler.monitoring.server import MetricsServer
from fpgafeed.pipeline.settings import Settings
from fpgafeed.tools.losses.reading import read_losses
from support.live import handler, local_feed, send
from support.process import fpgafeed, free_port, wait_until
from support.shared import ROOT
from support.wire import marked, order, write_pcap

CODES = {2011: range(1, 114), 2012: range(201, 221), 2013: range(301, 306)}
DENSE = ("--exchange-seq", "dense", "--silence-s", 0)


def symbols_of(channel):
    return [f"{code:06}.SZ" for code in CODES[channel]]


class Site:
    """A feed of three channels, whose orders take turns among their symbols."""

    def __init__(self, url, folder):
        self.feed, self.port, self.url, self.folder = local_feed(), free_port(socket.SOCK_STREAM), url, folder
        self.seq, self.numbers = 0, dict.fromkeys(CODES, 0)

    def handler(self, types="book"):
        flags = ["--metrics", f":{self.port}", "--types", types, "--record", self.folder, *DENSE]
        return handler(self.feed, self.url, *flags)

    def orders(self, channel, count):
        made = []
        for _ in range(count):
            self.seq += 1
            self.numbers[channel] += 1
            code = CODES[channel][self.numbers[channel] % len(CODES[channel])]
            made.append(order(self.seq, self.numbers[channel], channel=channel, symbol=b"%06d" % code))
        return made

    def round(self):
        return [one for channel, codes in CODES.items() for one in self.orders(channel, len(codes))]

    def get(self, route):
        connection = HTTPConnection("127.0.0.1", self.port, timeout=20)
        connection.request("GET", route)
        with connection.getresponse() as reply:
            return json.loads(reply.read())

    def wait_for(self, count):
        """The status, once it lists so many gaps."""

        def listed():
            gaps = self.get("/status")["gaps"]
            return sum(loss["kind"] == "gap" for loss in gaps["losses"]) >= count and gaps

        return wait_until(listed)


@pytest.fixture
def site(ipc_url, tmp_path):
    return Site(ipc_url, tmp_path / "today")


def test_a_handler_and_its_recording_name_the_same_losses_and_victims(site):
    rng, lost = random.Random(7), {}
    with site.handler() as running, ff.subscribe(site.url):
        send(site.feed, site.round())
        for channel in (2011, 2012):
            first, dropped = site.numbers[channel] + 1, site.orders(channel, rng.randint(1, 5))
            lost[f"szse.{channel}"] = (first, first + len(dropped) - 1)
            send(site.feed, site.round())
            site.wait_for(2 * len(lost))
            if channel == 2011:
                wait_until(lambda: len(site.get("/health")["reasons"]) == 3)
        live = json.loads(fpgafeed("gaps", f":{site.port}", "--json", status=1).stdout)
        assert live == {"version": 1, **site.get("/status")["gaps"]}
        page = fpgafeed("gaps", f"http://127.0.0.1:{site.port}/status", status=1).stdout
        alarms = {alarm["alarm"]: alarm for alarm in site.get("/health")["reasons"]}
        running.stop()
    victims = {f"szse.{channel}": symbols_of(channel) for channel in (2011, 2012)}
    on_channels = {loss["counter"]: loss for loss in live["losses"] if loss["layer"] == "exchange"}
    assert {name: (loss["first"], loss["last"]) for name, loss in on_channels.items()} == lost
    assert {name: loss["symbols"] for name, loss in on_channels.items()} == live["affected"] == victims
    assert all(symbol in page for symbols in victims.values() for symbol in symbols)
    assert page.endswith("OPEN: losses: 4 open; 133 books untrusted\n")

    # The second channel came after the alarm's only notice.
    assert alarms["exchange_gap"]["where"] == [f"{site.feed} {name}" for name in victims]
    assert alarms["untrusted_books"]["where_count"] == 133
    assert f"and 131 more; see fpgafeed gaps 127.0.0.1:{site.port}" in alarms["untrusted_books"]["text"]

    recorded = json.loads(fpgafeed("gaps", site.folder, "--json", status=1).stdout)
    for loss in live["losses"]:
        loss["ts_ns"] = pytest.approx(loss["ts_ns"], abs=10**8)
    assert recorded == live


def test_after_a_restart_the_time_down_is_a_loss_and_flagged_books_stay_affected(site):
    with site.handler() as running, ff.subscribe(site.url):
        send(site.feed, site.round())
        site.orders(2013, 1)
        send(site.feed, site.round())
        site.wait_for(2)
        send(site.feed, site.round())  # or the recording would end before the gap was declared
        wait_until(lambda: site.get("/status")["feeds"][0]["messages"] == site.seq - 1)
        running.stop()
    site.orders(2012, 3)
    with site.handler(), ff.subscribe(site.url):
        wait_until(lambda: site.get("/status")["state"] == "live")
        send(site.feed, site.round())
        gaps = site.wait_for(2)
    down, _, gap = gaps["losses"]
    assert (down["kind"], down["state"], down["channels"]) == ("down", "open", ["szse.2012"])
    assert down["ts_ns"] < down["until_ns"] and (gap["first"], gap["last"]) == (61, 63)
    assert gaps["affected"] == {"szse.2012": symbols_of(2012), "szse.2013": symbols_of(2013)}
    assert gaps["earlier_in"] == str(site.folder)
    recorded = read_losses([str(site.folder)], Settings())[0]
    assert recorded["affected"] == gaps["affected"] and len(recorded["losses"]) == 4


def test_a_handler_without_books_names_channels_but_no_symbols(site):
    with site.handler("tick"), ff.subscribe(site.url):
        send(site.feed, site.round())
        site.orders(2013, 1)
        send(site.feed, site.round())
        gaps = site.wait_for(2)
    assert gaps["open"] and (gaps["keeps_books"], gaps["lacking"]) == (False, ["szse.2013"])
    assert [(loss["state"], loss["symbols"]) for loss in gaps["losses"]] == [("open", None)] * 2


def test_a_lost_snapshot_is_harmless(site, tmp_path):
    before = site.round()
    site.seq += 2
    path = write_pcap(tmp_path / "day.pcap", [*before, marked(site.seq), *site.round()])
    page = fpgafeed("gaps", path, *DENSE).stdout
    assert "no channel lost a tick" in page and page.endswith("OK: losses: 1 harmless; 0 books untrusted\n")


@pytest.mark.parametrize("seed", [1, 2])
def test_snapshots_prove_all_but_the_symbols_that_lost_a_tick(tmp_path, seed):
    days = {}
    for name, loss in (("clean", 0), ("lossy", 0.0004)):
        path = tmp_path / f"{name}.pcap"
        fpgafeed("simulate", path, "--symbols", 30, "--ticks", 30_000, "--seed", seed, "--loss", loss)
        days[name] = set(ff.read(path, types=["tick"])["tick"][["symbol", "seq", "action"]].tolist())
    lost = [(symbol.decode(), action) for symbol, _, action in days["clean"] - days["lossy"]]
    result = read_losses([str(path)], Settings(exchange_seq="dense"))[0]
    affected = {symbol for symbols in result["affected"].values() for symbol in symbols}
    # A lost order may leave no trace once it is gone, but a lost trade always does.
    assert set() < {symbol for symbol, action in lost if action == b"T"} <= affected <= set(dict(lost))
    assert sum(loss["count"] for loss in result["losses"] if loss["layer"] == "exchange") == len(lost)
    assert {loss["state"] for loss in result["losses"]} == {"open", "harmless"}


def test_an_export_gives_the_answer_of_its_capture(site, tmp_path):
    before, _, after = site.round(), site.orders(2012, 2), site.round()
    path = write_pcap(tmp_path / "day.pcap", before + after)
    fpgafeed("convert", path, tmp_path / "export", "--format", "parquet", "--types", "tick,depth", *DENSE)
    captured = read_losses([str(path)], Settings(exchange_seq="dense"))[0]
    assert captured["affected"] == {"szse.2012": symbols_of(2012)}
    assert read_losses([str(tmp_path / "export")], Settings())[0] == captured


def test_text_from_a_handler_stays_text_and_an_old_handler_is_named():
    status, port = (
        json.loads((ROOT / "tests/samples/status-v1.json").read_text()),
        free_port(socket.SOCK_STREAM),
    )
    gaps = {"open": True, "keeps_books": True, "affected": {"\x1b[2J": ["\x07"]}, "losses": [], "totals": []}
    server = MetricsServer(parse_address(f":{port}"), print)
    try:
        server.start(lambda: status, lambda: gaps | {"earlier_in": None, "earlier_days": False})
        assert "on \\x1b[2J:\n  \\x07" in fpgafeed("gaps", f":{port}", status=1).stdout
        server.gaps = dict
        assert "too old" in fpgafeed("gaps", f":{port}", status=2).stderr
    finally:
        server.close()
