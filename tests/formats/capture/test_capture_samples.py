"""Public captures of every form, against what tshark finds in them."""

import hashlib
import json

import pytest

from _fpgafeed.capture import read_tuples
from fpgafeed.formats.capture import datagrams, is_capture, open_capture
from support.shared import SHARED, shared_path

EXPECTED = SHARED / "data/captures/expected.json"
SAMPLES = json.loads(EXPECTED.read_text()) if EXPECTED.exists() else {"expected.json": None}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", SAMPLES)
def test_agrees_with_tshark(name):
    path, expected = shared_path(f"data/captures/{name}"), SAMPLES[name]
    found = list(datagrams(path))
    assert is_capture(path)
    assert len(found) == expected["udp_datagrams"]
    assert hashlib.sha256(b"".join(d.payload for d in found)).hexdigest() == expected["payload_sha256"]
    assert (found[0].ts_ns if found else None) == expected["first_ts_ns"]

    with open_capture(path) as reader:
        while read_tuples(reader):
            pass
    assert reader.skipped.get("truncated", 0) == expected["truncated"]
    assert reader.bytes_read == reader.total_bytes == path.stat().st_size
    if "frag" not in name:
        assert reader.packets == len(found) + sum(reader.skipped.values())
