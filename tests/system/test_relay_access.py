"""Credentials and TLS, against servers that demand them."""

import base64
import binascii
import os
import subprocess

import nkeys
import pytest

import fpgafeed as ff
from support.jetstream import NatsServer, relay
from support.live import handler, local_feed, send
from support.wire import Received, marked

# What docs/reference/nats.md says that a consumer needs.
READER = (
    '["$JS.API.STREAM.INFO.*", "$JS.API.STREAM.MSG.GET.*", "$JS.API.CONSUMER.>", "$KV.fpgafeed_feed.*", '
    '"fpgafeed.feed.relay", "fpgafeed.feed.consumer.*", "_INBOX.>"]'
)


def certificate(folder, name):
    subprocess.run(
        f"openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN={name} "
        f"-addext subjectAltName=IP:127.0.0.1 -keyout {name}.key -out {name}.pem".split(),
        cwd=folder,
        check=True,
        capture_output=True,
    )


def test_passwords_nkeys_and_client_certificates_pass_through(tmp_path, ipc_url, monkeypatch):
    certificate(tmp_path, "server")
    certificate(tmp_path, "client")
    seed = bytes([0x95, 0]) + os.urandom(32)  # the prefixes of a user's seed
    seed = base64.b32encode(seed + binascii.crc_hqx(seed, 0).to_bytes(2, "little")).rstrip(b"=")
    (tmp_path / "nkey").write_bytes(seed)
    public = nkeys.from_seed(bytearray(seed)).public_key.decode()
    config = f"""
        tls {{
            cert_file: "{tmp_path}/server.pem", key_file: "{tmp_path}/server.key"
            ca_file: "{tmp_path}/client.pem", verify: true
        }}
        authorization {{users: [
            {{user: relay, password: "s3cret/@"}}
            {{user: nobody, password: s3cret, permissions: {{publish: ["other"]}}}}
            {{nkey: {public}, permissions: {{publish: {READER}}}}}
        ]}}
    """
    ours = f"tls_cert={tmp_path}/client.pem&tls_key={tmp_path}/client.key"
    tls, feed = f"tls_ca={tmp_path}/server.pem&{ours}", local_feed()
    with NatsServer(tmp_path / "nats", config) as server, handler(feed, ipc_url):
        place = f"{server.address}/feed"
        monkeypatch.setenv("FPGAFEED_NATS_PASSWORD", "s3cret/@")
        with relay(ipc_url, f"nats://relay@{place}?{tls}") as relaying:
            monkeypatch.delenv("FPGAFEED_NATS_PASSWORD")
            by_key = ff.subscribe(f"nats://{place}?{tls}&nkey={tmp_path}/nkey", consumer="desk")
            by_password = ff.subscribe(f"nats://relay:s3cret%2F%40@{place}?{tls}")
            send(feed, [marked(1)])
            got = [Received().take(by_key, lambda got: got.record_count)]
            relaying.stop()
            got.append(Received().take(by_password, lambda got: got.total("stopped")))
            by_key.close()
            by_password.close()
        assert [each.marks for each in got] == [[1], [1]] and b"s3cret" not in got[1]["event"].tobytes()
        for url, said in [
            (f"nats://relay:s3cret@{place}?{tls}", "give the right user"),
            (f"nats://relay:s3cret%2F%40@{place}?{ours}", "certificate verify failed"),
            (f"nats://nobody:s3cret@{place}?{tls}", "grant this user"),
            (f"nats://{place}?{tls}&nkey={tmp_path}/client.pem", "check the creds or nkey file"),
            (f"nats://{place}?tls_ca={tmp_path}/nkey", "give PEM files"),
            ("nats://relay:s3cret@/feed", "bad NATS URL"),
        ]:
            with pytest.raises(ff.FeedError, match=said) as raised:
                ff.subscribe(url)
            assert "s3cret" not in str(raised.value)


def test_a_token_is_not_sent_in_the_clear_when_tls_is_asked_for(tmp_path, monkeypatch):
    monkeypatch.setenv("FPGAFEED_NATS_TOKEN", "s3cret")
    with NatsServer(tmp_path, "authorization {token: s3cret}") as server:
        with pytest.raises(ff.FeedError, match="no such stream"):
            ff.subscribe(server.url("feed"), timeout=2)
        with pytest.raises(ff.FeedError, match="the server has TLS on"):
            ff.subscribe(server.url("feed") + "?tls=on")
