"""`run --metrics`, the alert rules, and `top`."""

import json
import re
import shutil
import socket
import subprocess
import time
from contextlib import ExitStack
from http.client import HTTPConnection

import pytest
from prometheus_client.parser import text_string_to_metric_families
from rich.cells import cell_len

import fpgafeed as ff
from _fpgafeed.analysis import BOUNDS_NS, Stopwatch, held_messages
from fpgafeed.handler.monitoring.address import parse_address
from fpgafeed.handler.monitoring.kinds import KINDS
from fpgafeed.handler.monitoring.server import MAX_CLIENTS, MetricsServer
from fpgafeed.handler.monitoring.top import View, short, sparkline
from fpgafeed.handler.process import open_publisher
from fpgafeed.live.receiving import open_receiver
from fpgafeed.live.reception import Reception
from fpgafeed.network.feeds import parse_feeds
from fpgafeed.pipeline.assembly import Selection, add_feed, build_pipeline
from fpgafeed.pipeline.settings import Settings
from fpgafeed.transports.links import Publishing
from support.live import handler, local_feed, send
from support.process import fpgafeed, free_port, wait_until
from support.shared import ROOT
from support.wire import marked, order

MANUAL = (ROOT / "docs/reference/monitoring.md").read_text()
RULES = ROOT / "examples/alerts.yml"
SAMPLE = (ROOT / "tests/samples/status-v1.json").read_text()


def get(port, route):
    connection = HTTPConnection("127.0.0.1", port, timeout=20)
    connection.request("GET", route)
    with connection.getresponse() as reply:
        return reply.status, reply.read().decode()


def promtool(*arguments, **options):
    if not shutil.which("promtool"):
        pytest.skip("needs promtool, from Debian's prometheus package")
    done = subprocess.run(["promtool", *arguments], capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stdout + done.stderr


def test_a_handler_is_scraped_and_watched_through_a_loss(ipc_url, tmp_path):
    a, b, port = local_feed(), local_feed(), free_port(socket.SOCK_STREAM)
    flags = ["--metrics", f":{port}", "--types", "tick,book", "--record", tmp_path, "--silence-s", 0]
    with handler(f"szse={a},{b}", ipc_url, *flags, "--exchange-seq", "dense"), ff.subscribe(ipc_url):
        assert get(port, "/health")[0] == 200 and get(port, "/")[0] == 404
        orders = [order(number, number) for number in range(1, 41)]
        send(a, orders[:20] + orders[23:])
        send(b, [*orders[:10], b"junk"])
        wait_until(lambda: len(json.loads(get(port, "/health")[1])["reasons"]) == 3)
        code, health = get(port, "/health")
        text, status = get(port, "/metrics")[1], json.loads(get(port, "/status")[1])
        view = fpgafeed("top", f"http://127.0.0.1:{port}/metrics", "--interval-s", 0.05).stdout
    reasons = {reason["alarm"] for reason in json.loads(health)["reasons"]}
    assert (code, reasons) == (503, {"feed_gap", "exchange_gap", "untrusted_books"})
    values = dict(line.removeprefix("fpgafeed_").rsplit(" ", 1) for line in text.splitlines())
    expected = {
        'feed_messages_total{feed="szse"}': 37,
        'line_datagrams_total{feed="szse",line="B"}': 11,
        'line_malformed_total{feed="szse",line="B"}': 1,
        'decoded_total{type="szse.order"}': 37,
        'lost_total{layer="feed"}': 3,
        'lost_total{layer="exchange"}': 3,
        'lost_total{layer="socket"}': 0,
        "untrusted_books": 1,
        "healthy": 0,
    }
    assert {name: float(values[name]) for name in expected} == expected
    assert float(values["publish_latency_seconds_count"]) > 0
    assert 0 < float(values["peak_lag_seconds"]) < 20 and 0 < float(values["peak_busy_ratio"]) <= 1
    assert f"busiest 100 ms: {float(values['peak_messages']):.0f} messages" in view
    assert set(json.loads(SAMPLE)) <= set(status)
    assert "UNHEALTHY" in view and "exchange 3   feed 3   socket 0" in view and "1 untrusted" in view

    families = text_string_to_metric_families(text)
    served = {family.name + "_total" * (family.type == "counter") for family in families}
    assert served == set(re.findall(r"`(fpgafeed_\w+)`", MANUAL))
    assert {name.removesuffix("_bucket") for name in re.findall(r"fpgafeed_\w+", RULES.read_text())} <= served
    promtool("check", "metrics", input=text)


def test_every_alarm_is_in_the_manual():
    assert [name for name, kind in KINDS.items() if f"| `{name}` | {kind.severity} |" not in MANUAL] == []


def test_the_alert_rules_pass_promtool():
    cases = ROOT / "tests/alerts_test.yml"
    promtool("check", "rules", RULES)
    promtool("test", "rules", cases)
    assert set(re.findall(r"Fpgafeed\w+", RULES.read_text())) == set(
        re.findall(r"Fpgafeed\w+", cases.read_text())
    )


def test_the_stopwatch_times_one_record_in_17_and_held_messages_are_counted():
    stopwatch, settings = Stopwatch(), Settings()
    with ExitStack() as cleanup:
        pipeline = build_pipeline(
            open_publisher(Publishing(()), Selection(), cleanup, stopwatch), Selection(), settings
        )
        add_feed(pipeline, ["line"], settings)
        then_ns = time.time_ns() - 100 * 10**9
        for number in [*range(1, 168), 170, 171, 172]:
            pipeline.push_datagram(0, marked(number), then_ns)
        assert held_messages(pipeline) == {"feed": 3, "exchange": 0}
        pipeline.finish()
    delays = stopwatch.delays()["publish"]
    assert delays["counts"] == [0] * len(BOUNDS_NS) + [10] and 1000e9 <= delays["sum_ns"] < 1500e9
    assert (BOUNDS_NS[0], BOUNDS_NS[-1]) == (1000, 10**10)


@pytest.mark.netns
def test_the_fill_of_a_socket_and_of_a_ring():
    for backend in ("socket", "ring"):
        with ExitStack() as cleanup:
            feed = local_feed()
            pipeline = build_pipeline(
                open_publisher(Publishing(()), Selection(), cleanup), Selection(), Settings()
            )
            reception = Reception(backend, buffer_mib=1)
            receiver, _ = open_receiver(pipeline, parse_feeds(feed), Settings(), reception, cleanup)
            send(feed, map(marked, range(1, 201)))
            assert 0.02 < receiver.fullness()[0] < 0.5
            receiver.catch_up()
            assert receiver.fullness()[0] < 0.02


def test_idle_clients_keep_no_scraper_out_and_top_refuses_what_it_cannot_draw():
    port, status = free_port(socket.SOCK_STREAM), json.loads(SAMPLE)
    with ExitStack() as cleanup:
        server = MetricsServer(parse_address(f":{port}"), print)
        cleanup.callback(server.close)
        server.start(lambda: status)
        with pytest.raises(ff.FeedError, match="give a free port"):
            MetricsServer(("127.0.0.1", port), print)
        idle = [
            cleanup.enter_context(socket.create_connection(("127.0.0.1", port)))
            for _ in range(MAX_CLIENTS + 9)
        ]
        idle[-1].sendall(b"GET /metr")
        assert get(port, "/metrics")[0] == 200 and idle[0].recv(1) == b""
        status["version"] = 2
        assert "status version 2" in fpgafeed("top", f":{port}", status=2).stderr
        status = {"version": 1}
        assert "is not a handler" in fpgafeed("top", f":{port}", status=2).stderr
    assert "cannot reach" in fpgafeed("top", f":{port}", status=2).stderr


@pytest.mark.parametrize("text", ["9464", ":0", ":65536", "a b:1", ""])
def test_a_bad_address_is_refused(text):
    with pytest.raises(ff.FeedError, match="write HOST:PORT"):
        parse_address(text)


def test_a_silent_feed_is_named_in_full_at_80_columns():
    view, status = View("here"), json.loads(SAMPLE)
    alarm = {"alarm": "silence", "severity": "critical", "where": [status["feeds"][0]["name"]], "text": ""}
    view.add(status | {"alarms": [alarm]})
    assert view.draw(80).plain.splitlines()[3].endswith(" SILENT")


def test_the_view_fits_shows_rates_and_outlives_its_handler():
    view = View("here")
    for second in range(30):
        status = json.loads(SAMPLE)
        status["time_s"] += second
        status["feeds"][0] |= {"name": "\x1b[2J[red]" + "深" * 40, "messages": second * 1_250_000}
        status["feeds"] *= 40
        view.add(status)
    lines = view.draw(80, 24).plain.splitlines()
    assert len(lines) <= 24 and max(map(cell_len, lines)) <= 80 and "\x1b" not in "".join(lines)
    assert "1.2M " + "█" * 20 in lines[3]
    view.lose("refused")
    assert "NO ANSWER" in view.draw(80, 24).plain
    view.add(json.loads(SAMPLE) | {"started_s": status["time_s"]})
    assert "NO ANSWER" not in view.draw(80, 24).plain and "█" not in view.draw(80, 24).plain
    assert (sparkline([0, 1, 7]), short(9999), short(999_999)) == (" ▂█", "9,999", "1.0M")
