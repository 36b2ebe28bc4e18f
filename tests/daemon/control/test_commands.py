"""The control socket and `chipsynthd ctl`, against one daemon with no device."""

import json
import re
import socket
import stat
import subprocess
import sys
from contextlib import ExitStack, suppress

import pytest

from chipsynthd.daemon.control import requests
from chipsynthd.daemon.control.commands import Commands
from chipsynthd.daemon.control.terms import MAX_CLIENTS
from chipsynthd.model.errors import ChipsynthError
from tests.support.daemon import Daemon
from tests.support.playing import write_midi
from tests.support.reference import ROOT
from tests.support.servers import wait_until
from tests.support.sound import has_note, note_of, rms

GAME = ROOT / "examples" / "handymusic" / "game.yaml"
PAGE = (ROOT / "docs" / "control.md").read_text()


@pytest.fixture(scope="module")
def running():
    with Daemon("--backend", "null") as daemon:
        yield daemon


@pytest.fixture
def daemon(running):
    for command in ("panic", "mute", "solo"):
        running.request(command)
    running.request("midi", bytes=[0xFF])
    for channel in (1, 2):
        running.request("preset", name="lynx/square", channel=channel)
    return running


def connect(daemon):
    client = socket.socket(socket.AF_UNIX)
    client.settimeout(30)
    client.connect(str(daemon.socket))
    return client


def test_only_its_user_can_open_the_socket(daemon):
    assert stat.S_IMODE(daemon.socket.stat().st_mode) == 0o600


def test_ctl_selects_a_preset_and_plays_a_note(daemon):
    assert daemon.ctl("preset", 3, "LYNX/Square").returncode == 0
    assert daemon.ctl("note", "A4", "--channel", 3, "--seconds", 0).returncode == 0
    status = json.loads(daemon.cli("ctl", "status", "--json", "--socket", daemon.socket).stdout)
    row = {"channel": 3, "preset": "lynx/square", "role": "music", "voices": 1}
    assert (status["channels"][2], status["backend"]) == (row, "null")
    assert re.search(r"3 +music +1 +lynx/square", daemon.ctl("status").stdout)
    assert note_of(daemon.listen()) == pytest.approx(69, abs=0.01)
    daemon.ctl("midi", "92", "45", "0")
    daemon.until(voices=0)


def test_a_note_ends_by_itself_and_panic_ends_a_held_one(daemon):
    daemon.request("note", key=60, seconds=0.05)
    daemon.request("note", key=64, seconds=0)
    daemon.until(voices=1)
    assert note_of(daemon.listen()) == pytest.approx(64, abs=0.05)
    daemon.request("panic")
    assert daemon.status()["voices"] == 0


def test_mute_and_solo(daemon):
    daemon.request("note", key=60, channel=1, seconds=0)
    daemon.request("note", key=66, channel=2, seconds=0)
    for command, heard, silent in (("mute", 66, 60), ("solo", 60, 66)):
        daemon.ctl(command, 1)
        daemon.let_play(0.1)
        sound = daemon.listen()
        assert has_note(sound, heard) and not has_note(sound, silent)
        daemon.ctl(command)


def test_a_midi_file_plays_pauses_and_stops(daemon, tmp_path):
    write_midi(tmp_path / "tune.mid", (0, [0x90, 72, 100]), (500, [0x80, 72, 0]))
    assert daemon.ctl("play", "tune.mid", cwd=tmp_path).returncode == 0
    daemon.until(transport="playing", voices=1, file=str(tmp_path / "tune.mid"))
    steps = {"pause": "paused", "resume": "playing", "stop": "stopped", "play": "playing"}
    for command, transport in steps.items():
        daemon.request(command)
        assert daemon.status()["transport"] == transport


def test_a_native_song_takes_calls_and_effects(daemon):
    daemon.request("play", file=str(GAME), start=False, loops=0)
    assert daemon.status()["transport"] == "stopped"
    assert len(daemon.request("presets")["effects"]) == 3
    with pytest.raises(ChipsynthError, match="3 effects"):
        daemon.request("sfx", number=3)
    assert daemon.ctl("call", "play_music").returncode == 0
    assert daemon.status()["transport"] == "playing" and rms(daemon.listen()) > 0.01
    assert daemon.ctl("sfx", 1).returncode == 0

    def has_stolen():  # an effect starts on the song's next tick, and may find a channel free
        daemon.request("sfx", number=1)
        return daemon.status()["steals"] > 0

    wait_until(has_stolen, "a steal")
    daemon.request("call", name="load_music", argument=200)
    daemon.request("call", name="load_music", argument=200)
    wait_until(lambda: "does not exist" in daemon.log, "the fault")
    daemon.let_play(0.6)
    assert daemon.log.count("does not exist") == 1
    watched = daemon.request("watch")
    assert watched["snapshot"]["racks"][0]["in_song"] and "does not exist" in watched["log"][-1]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (b"\xff\xfe", "not a JSON object"),
        (b"[" * 60_000, "not a JSON object"),
        (b"[1]", "not a JSON object"),
        (b"statsu", "status"),
        (b'{"command": []}', "no command"),
        (b'{"command": "note"}', "needs key"),
        (b'{"command": "note", "key": true}', "0 to 127"),
        (b'{"command": "note", "key": 60, "seconds": NaN}', "seconds cannot be"),
        (b'{"command": "panic", "now": 1}', "no field"),
        (b'{"command": "midi", "bytes": [256]}', "0 to 255"),
        (b'{"command": "preset", "name": "lynx/sqare"}', "lynx/square"),
        (b'{"command": "sfx"}', "name or a number"),
        (b'{"command": "play", "file": "nothing.mid"}', "nothing.mid"),
        (b'{"command": "play", "file": "."}', "ordinary file"),
        (b'{"command": "play", "file": "\\ud800.mid"}', ".mid"),
        (b'{"command": "record", "file": "no/such/take.wav"}', "cannot record"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_request_is_refused_and_the_next_is_served(daemon, line, words):
    with connect(daemon) as client, client.makefile("rb") as replies:
        client.sendall(line + b"\r\n\nSTATUS\r\n")
        refusal, status = json.loads(replies.readline()), json.loads(replies.readline())
    assert not refusal["ok"] and words in refusal["error"] and status["ok"]
    assert "request failed" not in daemon.log


def test_silent_deaf_and_oversized_clients_hold_nobody_up(daemon):
    with ExitStack() as clients:
        for _ in range(MAX_CLIENTS + 5):
            clients.enter_context(connect(daemon)).sendall(b'{"comm')
        clients.enter_context(connect(daemon)).sendall(b"presets\n" * 5000)
        huge = clients.enter_context(connect(daemon))
        with suppress(OSError):
            huge.sendall(b"x" * 100_000)
        assert b"longer than" in huge.recv(1000)
        daemon.request("note", key=60, seconds=0)
        assert daemon.status()["voices"] == 1


def test_ctl_reports_a_refusal_and_a_missing_daemon(daemon):
    refused = daemon.ctl("preset", "lynx/nothing-like-it")
    assert refused.returncode == 1 and "there is no preset" in refused.stderr
    lost = daemon.cli("ctl", "status")
    assert lost.returncode == 1 and "no daemon is listening" in lost.stderr


def test_ctl_imports_nothing_slow(daemon):
    command = [sys.executable, "-X", "importtime", "-m", "chipsynthd", "ctl", "status"]
    result = subprocess.run(
        [*command, "--socket", daemon.socket], env=daemon.env, capture_output=True, text=True
    )
    assert result.returncode == 0 and "chipsynthd.daemon.control.client" in result.stderr
    assert not re.search("numpy|yaml|asyncio", result.stderr)


def test_every_command_and_field_is_carried_out_and_documented(daemon):
    methods = {name for name in vars(Commands) if not name.startswith("_")}
    assert methods == set(requests.FIELDS)
    fields = {name for each in requests.FIELDS.values() for name in each}
    names = {*methods, *fields, *requests.CALLS, *daemon.status()}
    assert {name for name in names if f"`{name}`" not in PAGE} == set()
