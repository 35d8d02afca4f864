"""What the server refuses. Every request goes to the server that the test starts."""

import sys
from http.client import HTTPConnection
from pathlib import Path

import pytest

from ratespec.api import MOST_UPLOAD_BYTES
from workbench_driver import serving

SOCKET = "/_nicegui_ws/socket.io/?EIO=4&transport=websocket"
UPGRADE = {
    "Connection": "Upgrade",
    "Upgrade": "websocket",
    "Sec-WebSocket-Version": "13",
    "Sec-WebSocket-Key": "c3ludGhldGljIGtleSAxNg==",
}


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    with serving(tmp_path_factory.mktemp("desk")) as running:
        yield running


def ask(server, path, headers=(), method="GET"):
    connection = HTTPConnection(server.origin.removeprefix("http://"), timeout=60)
    try:
        connection.request(method, path, headers=dict(headers))
        return connection.getresponse()
    finally:
        connection.close()


def test_only_its_own_page_with_the_token_is_answered(server):
    opened = ask(server, f"/edit?token={server.token}")
    assert opened.status == 200
    assert "frame-ancestors 'none'" in opened.getheader("content-security-policy")
    cookie, *terms = opened.getheader("set-cookie").split("; ")
    assert {"HttpOnly", "SameSite=Strict"} <= set(terms)
    own = {"Cookie": cookie, "Origin": server.origin}
    port = server.origin.rpartition(":")[2]
    strangers = [
        {"Origin": server.origin},
        own | {"Cookie": cookie[:-1]},
        own | {"Origin": "http://other.example"},
        own | {"Origin": "null"},
        own | {"Origin": "http://127.0.0.1:1"},
        own | {"Host": f"other.example:{port}", "Origin": f"http://other.example:{port}"},
        {"Cookie": cookie, "Sec-Fetch-Site": "same-site"},
    ]
    for path, extra, status in [
        ("/edit", {}, 200),
        ("/favicon.ico", {}, 200),
        (SOCKET, UPGRADE, 101),
    ]:
        assert ask(server, path, own | extra).status == status
        assert [ask(server, path, h | extra).status for h in strangers] == [403] * len(strangers)
    assert ask(server, "/?token=").status == ask(server, "/?token=%E2%82%B9").status == 403
    too_long = own | {"Content-Length": str(2 * MOST_UPLOAD_BYTES)}
    assert ask(server, "/data", too_long, "POST").status == 413


@pytest.mark.skipif(sys.platform != "linux", reason="it reads Linux's table of sockets")
def test_it_listens_on_loopback_only(server):
    port = f":{int(server.origin.rpartition(':')[2]):04X}"
    tables = [path.read_text() for path in Path("/proc/net").glob("tcp*")]
    rows = [line.split() for table in tables for line in table.splitlines()]
    listening = [row[1] for row in rows if row[1].endswith(port) and row[3] == "0A"]
    assert listening == [f"0100007F{port}"]


def test_bad_options_and_a_missing_extra_are_explained(cli, server, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("signal.signal", lambda *_: None)
    port = server.origin.rpartition(":")[2]
    for option, value, cause in [
        ("--port", port, "cannot be listened on"),
        ("--data", "absent", "is not a folder"),
        ("--ledger", "absent", "no such file"),
    ]:
        done = cli("serve", "--no-browser", option, value)
        assert (done.code, option in done.err, cause in done.err) == (2, True, True)
    monkeypatch.setitem(sys.modules, "nicegui", None)
    assert 'pip install ".[web]"' in cli("serve").err
    assert list(tmp_path.iterdir()) == []
