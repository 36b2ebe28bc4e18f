"""The control socket as Windows has it. Its access lists are left to the rig under Wine."""

import asyncio
import json
import os
import socket
import stat
import struct
import tempfile
import threading
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

import pytest

from chipsynthd.cli.main import main
from chipsynthd.daemon.control import client, loopback
from chipsynthd.daemon.control.client import Client, DaemonGone, default_socket
from chipsynthd.daemon.control.server import Listener
from chipsynthd.daemon.control.terms import MAX_CLIENTS, SocketTaken
from chipsynthd.daemon.control.ticket import HOST, new_ticket, published, read_ticket
from chipsynthd.daemon.log import Log
from chipsynthd.model.errors import ChipsynthError
from tests.support.daemon import Daemon
from tests.support.reference import ROOT


@pytest.fixture(autouse=True)
def as_on_windows(monkeypatch):
    monkeypatch.setattr(client, "USES_LOOPBACK", True)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "control.json"


@contextmanager
def serving(listener):
    """Yields the requests that get through."""
    heard, done = [], threading.Event()

    async def answer(line):
        heard.append(line.strip())
        return {}

    async def serve():
        await listener.serve(answer, Log())
        await asyncio.to_thread(done.wait)

    thread = threading.Thread(target=asyncio.run, args=[serve()])
    thread.start()
    try:
        yield heard
    finally:
        done.set()
        thread.join()


@pytest.fixture
def heard(path):
    with closing(Listener(path, False)) as listener, serving(listener) as requests:
        yield requests


def connect(path):
    return socket.create_connection((HOST, read_ticket(path).port), timeout=30)


def test_a_real_daemon_obeys_ctl_and_takes_its_file_away(tmp_path, capsys):
    switch = "from chipsynthd.daemon.control import client; client.USES_LOOPBACK = True"
    (tmp_path / "sitecustomize.py").write_text(switch)
    paths = {"PYTHONPATH": f"{tmp_path}{os.pathsep}{ROOT}"}
    with Daemon("--backend", "null", env=paths) as daemon:
        ctl = ["ctl", "--socket", str(daemon.socket)]
        assert daemon.socket.stat().st_mode == stat.S_IFREG | 0o600
        assert main([*ctl, "note", "C4", "--seconds", "0"]) == 0
        daemon.until(voices=1)
        assert main([*ctl, "quit"]) == 0 and daemon.process.wait(30) == 0
        assert not daemon.socket.exists() and "Traceback" not in daemon.log
        assert main([*ctl, "status"]) == 1 and "no daemon is listening" in capsys.readouterr().err


def test_the_default_is_in_the_users_own_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("LOCALAPPDATA", str(tmp_path))
    with closing(Listener(default_socket(), True)), Client() as link:
        assert link.path == tmp_path / "chipsynthd" / "control.json"


@pytest.mark.parametrize("uses_loopback", [True, False])
def test_the_defaults_folder_is_made_when_it_is_named_outright(monkeypatch, uses_loopback):
    with tempfile.TemporaryDirectory() as folder:  # short, as it holds a socket
        monkeypatch.setattr(client, "USES_LOOPBACK", uses_loopback)
        monkeypatch.delenv("XDG_RUNTIME_DIR")
        for name in ("LOCALAPPDATA", "TMPDIR"):
            monkeypatch.setenv(name, folder)
        with closing(Listener(default_socket(), False)), Client() as link:
            assert link.path.parents[1] == Path(folder)


@pytest.mark.parametrize("form", ["{}\n", "\ufeff{}\r\n"])
def test_a_script_may_send_its_request_right_behind_the_secret(path, heard, form):
    ticket = json.loads(path.read_text())
    with connect(path) as link, link.makefile("rb") as replies:
        link.sendall(form.format(ticket["secret"]).encode() + b"panic\n")
        assert replies.readline().decode() == ticket["answer"] + "\n"
        assert json.loads(replies.readline()) == {"ok": True}
    assert heard == [b"panic"]


@pytest.mark.parametrize(
    "first",
    ["quit\n", "\n", "{answer}\n", "{secret:.63}\n", "{secret}0\n", "é\n", "x" * 5000],
    ids=lambda first: repr(first[:12]),
)
def test_without_the_secret_nothing_is_done_or_told(path, heard, first):
    ticket = read_ticket(path)
    with connect(path) as link:
        link.sendall(first.format(**ticket._asdict()).encode() + b"quit\n")
        reply = link.recv(1000).decode()
    assert not json.loads(reply)["ok"] and ticket.answer not in reply and not heard


def test_strangers_take_no_clients_place_and_keep_nobody_out(path, heard):
    with Client(path) as early, ExitStack() as stack:
        for _ in range(20):
            with connect(path) as rude:
                rude.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
        crowd = [stack.enter_context(connect(path)) for _ in range(loopback.MAX_NEWCOMERS + 9)]
        with Client(path) as late:
            assert late.request("panic") == early.request("panic") == {}
        assert b"secret" in crowd[0].recv(1000)


def test_a_silent_stranger_is_shown_out(path, heard, monkeypatch):
    monkeypatch.setattr(loopback, "PROOF_SECONDS", 0.05)
    with connect(path) as link:
        assert b"secret" in link.recv(1000) and link.recv(1) == b""


def test_clients_are_held_to_the_limits_of_the_unix_socket(path, heard):
    with ExitStack() as stack:
        first, *_, last = (stack.enter_context(Client(path)) for _ in range(MAX_CLIENTS + 1))
        assert last.request("panic") == {}
        with pytest.raises(DaemonGone):
            first.request("panic")
        with pytest.raises(ChipsynthError, match="longer than"):
            last.request("x" * 1_000_000)


def test_a_daemon_that_is_still_starting_has_its_socket_and_serves_those_who_waited(path):
    with closing(Listener(path, False)) as listener, Client(path) as early:
        with pytest.raises(SocketTaken, match="already running"):
            Listener(path, False)
        with serving(listener):
            assert early.request("panic") == {}


@pytest.mark.parametrize("is_whole", [True, False])
def test_a_dead_daemons_file_leads_nowhere_and_is_replaced(path, is_whole):
    with socket.create_server((HOST, 0)) as heir:
        with published(path, old := new_ticket(heir.getsockname()[1])):
            left = path.read_bytes()
        path.write_bytes(left if is_whole else b"")
        with pytest.raises(DaemonGone, match="no daemon is listening"):
            Client(path)
        heir.setblocking(False)
        with pytest.raises(BlockingIOError):
            heir.accept()
    with closing(Listener(path, False)):
        assert read_ticket(path).secret != old.secret and path.stat().st_mode & 0o777 == 0o600


def test_a_false_server_is_sent_no_request(path):
    def echo():
        with server.accept()[0] as link, suppress(OSError):
            while data := link.recv(1000):
                got.append(data)
                link.sendall(data)

    got = []
    with socket.create_server((HOST, 0)) as server:
        ticket, thread = new_ticket(server.getsockname()[1]), threading.Thread(target=echo)
        thread.start()
        with published(path, ticket), pytest.raises(DaemonGone, match="daemon's answer"):
            Client(path).request("quit")
        thread.join()
    assert got == [ticket.secret.encode() + b"\n"]


def test_another_users_file_is_not_trusted(path, heard, monkeypatch):
    monkeypatch.setattr(os, "getuid", lambda: path.stat().st_uid + 1)
    with pytest.raises(DaemonGone, match="daemon's own user"):
        Client(path)


@pytest.mark.parametrize("content", [b"RIFF", b'{"port": 80}', b"[" * 5000, b"\xff", None])
def test_no_other_file_is_used_or_replaced(path, content):
    path.write_bytes(content) if content else path.mkdir()
    with pytest.raises(ChipsynthError, match="not a socket"):
        Listener(path, False)
    with pytest.raises(DaemonGone, match="no daemon is listening"):
        Client(path)
    assert path.read_bytes() == content if content else path.is_dir()
