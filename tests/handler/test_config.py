"""`run --config`, and the handler under systemd's protocol."""

import json
import os
import re
import shutil
import socket
import subprocess
import sys
from types import SimpleNamespace

import click
import pytest

import fpgafeed as ff
from fpgafeed.cli.commands import run
from fpgafeed.cli.config_file import options_by_key
from fpgafeed.handler.systemd import Notifier
from support.live import Running, local_feed, send, started
from support.process import fpgafeed
from support.shared import ROOT
from support.wire import marked

OPTIONS = options_by_key(run.command)
SWITCHES = [key for key, option in OPTIONS.items() if option.is_bool_flag]
SAMPLE = ROOT / "tests/samples/config-v1.toml"
EXAMPLE = ROOT / "examples/fpgafeed.toml"
FEEDS = '\n[feeds]\na = "127.0.0.1:31001"\n'


@pytest.fixture
def config(tmp_path):
    def write(content):
        path = tmp_path / "f.toml"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return str(path)

    return write


@pytest.fixture
def given(monkeypatch):
    """What the command is handed, for these arguments."""
    monkeypatch.setattr(run.command, "callback", lambda **values: values)
    return lambda *arguments: run.command.main(list(map(str, arguments)), standalone_mode=False)


def test_every_flag_has_a_key_and_the_example_shows_it():
    flags = {flag for option in run.command.params for flag in option.opts} - {"--config", "--check"}
    assert {"--" + key.replace("_", "-") for key in OPTIONS} == flags
    shown = set(re.findall(r"^(?:# )?(\w+) = ", EXAMPLE.read_text().partition("\n[feeds]")[0], re.M))
    assert shown == {*OPTIONS, "version"}


@pytest.mark.parametrize("key", [key for key in OPTIONS if key not in SWITCHES])
def test_a_key_does_what_its_flag_does_and_the_flag_wins(key, config, given):
    option = OPTIONS[key]
    if isinstance(option.type, click.Choice):
        value, other = option.type.choices[-1], option.type.choices[0]
    else:
        value, other = (7, 9) if option.type.name.startswith(("integer", "float")) else ("/x", "/y")
    path, flag = config(f"{key} = {json.dumps([value] if option.multiple else value)}"), option.opts[0]
    assert given("--config", path) == given(flag, value) != given()
    assert given("--config", path, flag, other) == given(flag, other)


@pytest.mark.parametrize("key", SWITCHES)
def test_a_switch_goes_both_ways(key, config, given):
    on, off = (f"--{prefix}{key.replace('_', '-')}" for prefix in ("", "no-"))
    assert given(on) != given(off) and given() in (given(on), given(off))
    for value, same, opposite in (("true", on, off), ("false", off, on)):
        path = config(f"{key} = {value}")
        assert given("--config", path) == given(same)
        assert given("--config", path, opposite) == given(opposite)


def test_a_flag_at_its_default_still_overrides(config, given):
    assert given("--config", config("reorder_ms = 99"), "--reorder-ms", 25) == given()


def test_keys_and_programs_are_found_beside_the_file(config, given, tmp_path):
    path = config('curve_clients = "c"\nalarm_command = "./page \'a b\'"')
    assert given("--config", path) == given(
        "--curve-clients", tmp_path / "c", "--alarm-command", f"{tmp_path}/page 'a b'"
    )
    assert given("--config", config('alarm_command = "logger"')) == given("--alarm-command", "logger")


def test_the_stored_sample_of_version_1_still_reads(given):
    assert given("--config", SAMPLE) == given(
        *("--listen", "szse=127.0.0.1:31001,127.0.0.1:31002", "--listen", "sse=127.0.0.1:31003"),
        *("--publish", "shm://sample", "--publish", f"ipc://{SAMPLE.parent}/run/feed"),
        *("--record", SAMPLE.parent / "recordings", "--types", "tick", "--types", "bar"),
        *("--bar-minutes", 1, "--bar-minutes", 5, "--reorder-ms", 50, "--spin"),
    )


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-32", "gbk"])
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_files_as_other_editors_save_them(encoding, newline, config, given):
    text = "# 深圳行情\n" + SAMPLE.read_text()
    expected = given("--config", config(text))
    assert given("--config", config(text.replace("\n", newline).encode(encoding))) == expected


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("reorder-ms = 5", "unknown key 'reorder-ms'; did you mean 'reorder_ms'"),
        ("[receiving]\nspin = true", r"unknown table \[receiving\]"),
        ("version = 2\nnew = 1", "version: .* version 2.* upgrade"),
        ('spin = "yes"', "spin: .* write true or false"),
        ("cpu = 1.5", "cpu: .* give a whole number"),
        ("cpu = true", "cpu: .* give a whole number"),
        ("cpu = 99999", "cpu: cannot pin .* may use"),
        ("shm_mib = [1]", "shm_mib: it is a list"),
        ("reorder_ms = nan", "reorder_ms: .* from 0 to 60000"),
        ('backend = "rings"', "backend: .* 'socket', 'ring'"),
        ('spin = true\ntypes = ["tik"]\ngro = true', "types: .* did you mean 'tick'"),
        ('types = "group_flow"', "types: group_flow needs groups"),
        ('groups = "absent.csv"', "groups: .*/absent.csv"),
        ('publish = "udp://x:1"', "publish: bad URL"),
        ('publish = "ipc://f.toml"', "publish: .* a file is there"),
        ('shm_group = "no such group"', "shm_group: there is no group"),
        ('record = "f.toml"', "record: .* not a folder"),
        ('record = ""', "record: .* name of a folder"),
        ('record = "a\\tb"', "record: .* control character"),
        ('record = "r"\nspin = true\nrotate_s = 0', "record with rotate_s: .* from 0.1"),
        ('record = "行情"'.encode("gbk"), "record: .* save it as UTF-8"),
        ('publish = "tcp://:1"\ncurve_key = "k"\ncurve_clients = "c"', "curve_key.*: .*/k"),
        ("alarm_webhook = http://localhost/token", r"'alarm_webhook = http://\.\.\.'; write TOML"),
        ("holidays = [2026-10-01, 5]", "holidays: .*'5'"),
        ("record = data", "line 1.* 'record = data'; write TOML"),
        pytest.param("x = " + "[" * 5000, "write TOML", id="deep"),
        pytest.param("#" * 2**21, "over 1 MiB", id="huge"),
        (FEEDS + "spin = true", r"feeds.spin: .* move it above \[feeds\]"),
        (FEEDS + 'b = "nowhere"', "feeds.b: bad feed"),
        (FEEDS + '"b c" = "127.0.0.1:2"', "feeds.b c: bad feed name"),
        (FEEDS + 'b = "127.0.0.1:31001"', r"\[feeds\]: .* named twice"),
        (FEEDS + 'b = "127.0.0.1:2@absent0"', r"\[feeds\]: there is no interface"),
        ('listen = "a=127.0.0.1:2"' + FEEDS, "two feeds are named 'a'"),
    ],
)
def test_a_mistake_names_the_file_the_key_and_the_fix(text, complaint, config):
    path = config(text)
    with pytest.raises(ff.FeedError, match=f"^{re.escape(path)}.*{complaint}"):
        run.command.main(["--config", path, "--check"], standalone_mode=False)


def test_the_file_is_not_blamed_for_a_flag_or_for_what_is_missing(config):
    arguments = ["--config", config("reorder_ms = 5" + FEEDS), "--check"]
    with pytest.raises(ff.FeedError, match=r"^reorder_ms is -1"):
        run.command.main([*arguments, "--reorder-ms", "-1"], standalone_mode=False)
    with pytest.raises(click.UsageError, match=r"^say where the records go"):
        run.command.main(arguments, standalone_mode=False)


def test_check_binds_and_makes_nothing(config, tmp_path):
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as held:
        held.bind(("127.0.0.1", 0))
        path = config(f'listen = "127.0.0.1:{held.getsockname()[1]}"\nrecord = "r"\npublish = "ipc://s/f"')
        assert fpgafeed("run", "--config", path, "--check").stdout == f"{path} is valid\n"
    assert os.listdir(tmp_path) == ["f.toml"]


def test_the_example_is_valid_and_so_are_its_comments(config, given, monkeypatch):
    assert given("--config", config(re.sub(r"(?m)^# (\w+ = )", r"\1", EXAMPLE.read_text())))["folder"]
    monkeypatch.undo()
    run.command.main(["--config", str(EXAMPLE), "--check"], standalone_mode=False)


@pytest.fixture
def manager(monkeypatch, ipc_url, request):
    """A socket of our own in systemd's place."""
    address = getattr(request, "param", "") + ipc_url.removeprefix("ipc://") + ".notify"
    with socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as listener:
        listener.bind(re.sub("^@", "\0", address))
        listener.settimeout(20)
        monkeypatch.setenv("NOTIFY_SOCKET", address)
        monkeypatch.setenv("WATCHDOG_USEC", "10000000")
        monkeypatch.delenv("WATCHDOG_PID", raising=False)
        yield listener


def test_a_configured_handler_is_receiving_when_it_says_ready(config, manager, ipc_url):
    feed = local_feed()
    path = config(f'publish = "{ipc_url}"\njson = true\n[feeds]\nszse = "{feed}"')
    with started("run", "--config", path) as process:
        assert manager.recv(999).startswith(b"READY=1\n")
        send(feed, [marked(1), marked(2)])
        heard = b""
        while b"WATCHDOG=1" not in heard or b"STATUS=live: 2 messages, 0 lost" not in heard:
            heard += manager.recv(999)
        process.terminate()
        while not manager.recv(999).startswith(b"STOPPING=1"):
            pass
        summary = Running(process).stop()
    assert [(each["name"], each["feed"], each["messages"]) for each in summary["feeds"]] == [
        ("szse", feed, 2)
    ]


@pytest.mark.parametrize("manager", ["", "@"], indirect=True)
def test_the_watchdog_is_fed_only_while_the_loop_turns(manager):
    handler = SimpleNamespace(heartbeats=5, stats=lambda: {"state": "recovering", "feeds": []})
    notifier = Notifier(handler)
    for handler.heartbeats in (5, 6, 6, 6, 7, 7):
        notifier.look()
    notifier.stopping()
    heard = b""
    while b"STOPPING=1" not in heard:
        heard += manager.recv(999)
    assert (heard.count(b"READY=1"), heard.count(b"WATCHDOG=1")) == (1, 2) and b"STATUS=recovering" in heard
    assert "NOTIFY_SOCKET" not in os.environ


@pytest.mark.skipif(not shutil.which("systemd-analyze"), reason="needs systemd-analyze")
def test_systemd_accepts_the_unit(tmp_path):
    unit = tmp_path / "fpgafeed.service"
    text = (ROOT / "examples/fpgafeed.service").read_text().replace("#Ambient", "Ambient")
    unit.write_text(text.replace("/opt/fpgafeed/bin/fpgafeed", f"{sys.executable} -m fpgafeed"))
    done = subprocess.run(["systemd-analyze", "verify", "--man=no", unit], capture_output=True, text=True)
    assert done.returncode == 0 and unit.name not in done.stderr, done.stderr
