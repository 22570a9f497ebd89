"""MDL records through a handler to its consumers."""

import threading

import fpgafeed as ff
from support.live import handler
from support.mdl import encode, values_of
from support.mdl_server import ScriptedServer
from support.wire import Received


def test_consumers_get_mdl_types_whether_or_not_they_name_them(shm_url):
    go = threading.Event()
    levels = [{"order_price": 5, "orders": [{"order_qty": 7}] * 50}]

    def script(peer):
        peer.accept()
        go.wait(30)
        for seq_no, code in enumerate([b"600000", b"600519"], 1):
            peer.send(encode("mdl.4.4", seq_no, security_id=code, bid_levels=levels))
        peer.send(encode("mdl.7.1", instru_id=b"IF2401"))
        peer.stall()

    with (
        ScriptedServer(script) as server,
        handler(server.url, shm_url, "--types", "mdl.4.4,mdl.7.1"),
        ff.subscribe(shm_url) as everything,
        ff.subscribe(shm_url, types=["mdl.4.4", "mdl.7.1"], symbols=["600519.SH", "IF2401.CFE"]) as chosen,
    ):
        go.set()
        whole = Received().take(everything, lambda got: got.record_count == 3)
        some = Received().take(chosen, lambda got: got.record_count == 2)
    assert whole["mdl.4.4"]["symbol"].tolist() == [b"600000.SH", b"600519.SH"]
    assert len(values_of("mdl.4.4", whole["mdl.4.4"][1])["bid_levels"][0]["orders"]) == 50
    assert some["mdl.4.4"].tobytes() == whole["mdl.4.4"][1:].tobytes()
    assert some["mdl.7.1"]["symbol"].tolist() == whole["mdl.7.1"]["symbol"].tolist() == [b"IF2401.CFE"]
