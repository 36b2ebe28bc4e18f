"""The command, and who may ask its server for what."""

import asyncio
import json
import os
import subprocess
import sys
from http.client import HTTPConnection
from pathlib import Path

import pytest
from tornado.httpclient import HTTPClientError, HTTPRequest
from tornado.websocket import websocket_connect

from chipsynthd.cli.commands.edit import _bank_path
from chipsynthd.cli.main import main
from chipsynthd.cli.own_daemon import Standby, is_running
from chipsynthd.editor.server import MAX_MESSAGE_BYTES
from tests.support.commands import with_checkout
from tests.support.editor import STARTER, Editor
from tests.support.servers import end, wait_until


@pytest.fixture(scope="module")
def editor():
    with Editor("--backend", "null") as running:
        running.origin = f"http://127.0.0.1:{running.port}"
        running.home = running.address.removeprefix(running.origin)
        yield running


def get(editor, path, **headers):
    connection = HTTPConnection("127.0.0.1", editor.port, timeout=30)
    try:
        connection.request("GET", path, headers=headers)
        return connection.getresponse()
    finally:
        connection.close()


def converse(editor, *messages, home=None, **headers):
    """The reply to each message, or the code with which the socket was closed."""

    async def talk():
        url = f"ws://127.0.0.1:{editor.port}{home or editor.home}socket"
        given = {k: v for k, v in {"Origin": editor.origin, **headers}.items() if v}
        socket, replies = await websocket_connect(HTTPRequest(url, headers=given)), []
        for message in messages:
            socket.write_message(message).add_done_callback(lambda sent: sent.exception())
            while (reply := await socket.read_message()) and "status" in json.loads(reply):
                pass
            replies.append(reply and json.loads(reply))
        socket.close()
        return replies

    return asyncio.run(talk())


def request(call, **fields):
    return json.dumps({"id": 1, "call": call, "fields": fields})


def test_the_page_is_served_and_may_load_nothing_from_elsewhere(editor):
    reply = get(editor, editor.home)
    assert reply.status == 200
    assert reply.headers["Content-Security-Policy"].startswith("default-src 'self';")
    assert get(editor, f"{editor.home}../server.py").status == 404


@pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
def test_it_listens_on_loopback_alone(editor):
    rows = [line.split() for line in Path("/proc/net/tcp").read_text().splitlines()]
    ours = [row[1] for row in rows if row[3] == "0A" and row[1].endswith(f":{editor.port:04X}")]
    assert ours == [f"0100007F:{editor.port:04X}"]


def test_every_request_needs_the_secret(editor):
    for home in ("/", "//", "/wrong/", editor.home[:-2] + "/", "/%C3%A9/"):
        assert {get(editor, home + name).status for name in ("", "main.js", "socket")} == {403}
        with pytest.raises(HTTPClientError, match="403"):
            converse(editor, request("read"), home=home)
    assert converse(editor, request("read"))[0]["result"]["text"] == STARTER
    assert editor.log.count(editor.home) == 1


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "other.example:{port}", "Origin": "http://other.example:{port}"},
        {"Host": "127.0.0.1:1"},
        {"Origin": "http://other.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
    ],
)
def test_another_host_or_origin_is_refused(editor, headers):
    headers = {name: value.format(port=editor.port) for name, value in headers.items()}
    assert get(editor, editor.home, **headers).status == 403
    with pytest.raises(HTTPClientError, match="403"):
        converse(editor, request("read"), **headers)


def test_a_socket_with_no_origin_is_refused(editor):
    with pytest.raises(HTTPClientError, match="403"):
        converse(editor, request("read"), Origin=None)


def test_a_request_that_is_too_large_or_is_none_ends_its_connection(editor):
    assert converse(editor, request("read").ljust(MAX_MESSAGE_BYTES + 1)) == [None]
    assert converse(editor, "[" * 100_000) == [None]
    assert "result" in converse(editor, request("read").ljust(MAX_MESSAGE_BYTES))[0]


def test_odd_requests_are_refused_and_only_the_opened_bank_is_written(editor):
    other, text = editor.folder / "other.yaml", STARTER + "# mine\n"
    [read] = converse(editor, request("read"))
    stamp, before = read["result"]["stamp"], set(editor.folder.glob("*.yaml*"))
    *refused, saved = converse(
        editor,
        request("save", text=text, stamp=stamp, path=str(other)),
        request("save", text=5, stamp=stamp),
        request("_bank", text=text),
        request("key", key=200, velocity=1),
        request("show", text=text, name="lynx/my-lead", change={"kind": "put", "values": [[]]}),
        request("save", text=text, stamp=stamp),
    )
    assert all("errors" in reply for reply in refused) and "result" in saved
    assert editor.bank.read_text() == text and set(editor.folder.glob("*.yaml*")) == before
    assert "Traceback" not in editor.log
    editor.bank.write_text(STARTER)


def test_a_port_that_is_taken_and_other_slips_are_explained(editor, capsys, tmp_path):
    (binary := tmp_path / "binary.yaml").write_bytes(b"\0\1\0\0\2")
    for words, cause in (
        ([editor.bank, "--port", editor.port], "cannot listen on port"),
        ([tmp_path], "not an ordinary file"),
        ([binary], "binary file"),
        ([tmp_path / "bnk"], "no such bank"),
        ([editor.bank, "--config", "studi"], "studio"),
    ):
        assert main(["edit", "--no-browser", *map(str, words)]) == 1
        assert cause in capsys.readouterr().err


def test_it_starts_a_daemon_that_ends_with_it(editor):
    wait_until(lambda: is_running(editor.socket), "the daemon", 600)
    end(editor.process, 20)
    assert not is_running(editor.socket)


def test_a_daemon_that_cannot_start_leaves_its_reason_for_the_page(tmp_path):
    standby = Standby(tmp_path / "socket", ["--backend=null", f"--bank={tmp_path}/gone.yaml"])
    standby.start()
    wait_until(lambda: not standby.is_wanted, "it to give up", 600)
    assert "gone.yaml" in standby.problem


def test_with_no_file_it_opens_the_users_own_bank(tmp_path, monkeypatch):
    monkeypatch.setattr("chipsynthd.formats.locations.user_dir", lambda: tmp_path)
    usual, other = tmp_path / "banks" / "my-presets.yaml", tmp_path / "banks" / "basses.yaml"
    assert _bank_path(None) == usual
    other.parent.mkdir()
    other.touch()
    assert _bank_path(None) == other
    usual.touch()
    assert _bank_path(None) == usual


def test_the_help_does_not_import_the_server():
    command = [sys.executable, "-X", "importtime", "-m", "chipsynthd", "edit", "--help"]
    result = subprocess.run(command, env=with_checkout(os.environ), capture_output=True, text=True)
    assert "--no-browser" in result.stdout and "argparse" in result.stderr
    assert "tornado" not in result.stderr
