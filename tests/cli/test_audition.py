"""The audition screen, driven by keys in a real terminal against a real daemon."""

import os
import re
import signal
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest

from chipsynthd.cli.main import main
from chipsynthd.cli.own_daemon import is_running, own_daemon
from chipsynthd.cli.screen import meters
from chipsynthd.daemon.control.client import Client
from tests.support.handymusic import DRIVER
from tests.support.reference import OWN, ROOT, program
from tests.support.servers import Jack, isolated_environment
from tests.support.terminal import Terminal, wait_until

AUDITION = (sys.executable, "-m", "chipsynthd", "audition")
NULL = ("--backend", "null")
LYNX_ROW = re.compile(r"[●○·] ([0-3]) +" + r" ([0-9A-F]{2})" * 8)
BANK = """version: 1
presets:
  "lynx/[bold]odd": {extends: lynx/square, description: "[/] [@click=quit]x \\e[2J"}
"""


@pytest.fixture
def folder(monkeypatch):
    """With a name short enough for sockets."""
    program("tmux")
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    with tempfile.TemporaryDirectory() as name:
        for variable, value in isolated_environment(name).items():
            monkeypatch.setenv(variable, value)
        yield Path(name)


@pytest.fixture
def socket(folder):
    return folder / "chipsynthd.sock"


@contextmanager
def screen(folder, *words, size=(80, 24)):
    with Terminal(folder / "tmux", *size) as terminal:
        terminal.run(*AUDITION, *words)
        terminal.wait_for("OWNER")
        yield terminal


def status(socket):
    with Client(socket) as client:
        return client.request("status")


def shown_registers(text):
    """Each channel's V, FB, TB, TC and PAN: those that only the driver writes."""
    rows = [[int(value, 16) for value in row[1:]] for row in LYNX_ROW.findall(text)]
    return tuple((v, fb, tb, tc, pan) for v, fb, _, _, tb, tc, _, pan in rows)


def traced_registers(case):
    """The same after each tick of the original driver, from a trace of its writes."""
    written, states = {}, []
    for tick in (DRIVER / case / "expected.trace").read_text().splitlines():
        written |= {int(at, 16): int(value, 16) for at, value in re.findall(r"(\w+)=(\w+)", tick)}
        channels = [[0xFD20 + 8 * n + at for at in (0, 1, 4, 5)] + [0xFD40 + n] for n in range(4)]
        states.append(tuple(tuple(written.get(at, 0) for at in each) for each in channels))
    return states


def test_the_registers_shown_are_those_of_the_original_driver(folder):
    case = "04_music_basic"  # it ends within its trace
    traced, seen = set(traced_registers(case)), set()
    with screen(folder, DRIVER / case / "case.yaml", *NULL) as terminal:
        terminal.wait_for("lynx song")

        def watch():
            text = terminal.text()
            if "Music stopped" in text:
                terminal.keys("1")
                terminal.wait_for("Music playing")
            elif "track " in text:
                seen.add(shown_registers(text))
            return len(seen) >= 12

        wait_until(watch, describe=terminal.text)
    # The daemon, or the terminal, may now and then be caught half way through a change.
    assert len(seen - traced) <= 2, seen - traced


def test_an_effect_steals_a_track_and_the_log_says_why(folder):
    with screen(folder, DRIVER / "11_steal_return" / "case.yaml", *NULL) as terminal:
        terminal.wait_for("0 lynx/sfx/P200_0")
        terminal.keys("1")
        wait_until(lambda: re.search(r"track 1 +[CEG]\d +100 lynx/song/Lead", terminal.text()))
        terminal.keys("Right", "Right")
        terminal.wait_for("2 lynx/sfx/P220_2")
        # At first it may find a channel free.
        wait_until(lambda: terminal.keys("Enter") or "stole from" in terminal.text())
        assert re.search(r"effect P220_2 stole from track \d: priority 220 > 100", terminal.text())
        terminal.wait_for("dropped: effect P220_2 holds it, priority 220 > 100")
        terminal.keys("Space")
        terminal.wait_for("paused")
        terminal.keys("Space")
        terminal.wait_for("playing")
        terminal.keys("2")
        wait_until(lambda: terminal.text().count("free") == 5, describe=terminal.text)


def test_an_endless_effect_is_stopped_by_its_key(folder):
    sound = "{} {}\nwaveform $1\nvolume 80\nfrequency 384\n{{\nloop -1\nrest 9\nendloop\nend\n}}\n"
    (folder / "fx.sass").write_text(sound.format("Hum", 50) + sound.format("Buzz", 60))
    with screen(folder, folder / "fx.sass", *NULL) as terminal:
        for name, row in (("Hum", "50 lynx/sfx/Hum"), ("Buzz", "60 lynx/sfx/Buzz")):
            terminal.wait_for(f"{name} ▶")
            terminal.keys("Enter", "Right")
            terminal.wait_for(row)
        terminal.keys("Left", "Left", "BSpace")
        wait_until(lambda: "50 lynx/sfx/Hum" not in terminal.text(), describe=terminal.text)
        assert "60 lynx/sfx/Buzz" in terminal.text()
        terminal.keys("0")
        wait_until(lambda: "60 lynx/sfx/Buzz" not in terminal.text(), describe=terminal.text)


def test_it_shows_the_knobs_and_learns_a_control(folder, socket):
    with own_daemon(socket, NULL), screen(folder) as terminal, Client(socket) as client:
        terminal.keys("r")
        terminal.wait_for("Knobs of channel 1")
        terminal.keys("Down", "Down", "Enter")
        terminal.wait_for("move a control now")
        client.request("midi", bytes=[0xB3, 16, 99])
        wait_until(lambda: re.search(r"duty +99 .* controller 16 on ch 4", terminal.text()))
        terminal.keys("BSpace")
        wait_until(lambda: not status(socket)["learned"])
        terminal.keys("r")
        terminal.wait_for("Knobs   duty 99  taps")


def test_the_browser_the_piano_mute_and_solo(folder, socket):
    with own_daemon(socket, NULL), screen(folder, size=(160, 50)) as terminal:
        terminal.keys("Down", "/")
        terminal.wait_for("Presets for channel 2")
        terminal.keys("atmlib organ")
        terminal.wait_for(": 1 of")
        terminal.keys("Enter")
        terminal.wait_for("ch 2 atmlib/organ")
        terminal.keys("x", "c", "e")
        terminal.wait_for("note on  D#5  vel 84")
        terminal.wait_for("INC")
        terminal.keys("m", "Down", "m", "n", "m")
        wait_until(lambda: re.search(r"ch 2 +M .*\n.*ch 3 +S ", terminal.text()))
        now = status(socket)
        assert (now["muted"]["channels"], now["soloed"]["channels"]) == ([2], [3])
        terminal.keys("q")
        terminal.wait_for("status 0")
        assert is_running(socket)


@pytest.mark.parametrize(
    ("song", "column"),
    [
        ("beeper/bm1/basic.asm", "PATCH"),
        ("beeper/pytha/waves.asm", "WAVE"),
        ("beeper/octode/chords.asm", "DIV"),
        ("atmlib/01_pulse_notes.h", "INC"),
    ],
)
def test_each_engine_shows_its_own_state(folder, song, column):
    with screen(folder, OWN / song, *NULL) as terminal:
        terminal.wait_for(column)
        terminal.keys("1")
        wait_until(lambda: re.search(r"track \d +[A-G]#?\d", terminal.text()))


def test_names_are_plain_text_and_a_broken_bank_is_shown(folder):
    bank = folder / "bank.yaml"
    bank.write_text(BANK)
    with screen(folder, "--bank", bank, *NULL) as terminal:
        terminal.keys("/")
        terminal.wait_for("Presets for")
        terminal.keys("[bold")
        wait_until(lambda: "[/] [@click=quit]x \\x1b[2J" in terminal.text(), describe=terminal.text)
        terminal.keys("Enter")
        terminal.wait_for("ch 1 lynx/[bold]odd")
        bank.write_text(BANK + "  lynx/bad: {volume: 999}\n")
        terminal.wait_for("Reload failed")
        assert "bank.yaml:4" in terminal.text()
        bank.write_text(BANK)
        wait_until(lambda: "Reload failed" not in terminal.text(), describe=terminal.text)


def test_a_songs_fault_is_logged(folder, socket):
    with screen(folder, ROOT / "examples/handymusic/game.yaml", *NULL, size=(160, 50)) as terminal:
        with Client(socket) as client:
            client.request("call", name="load_music", argument=9)
        terminal.wait_for("names a sound or a song that does not exist")


def test_it_says_when_the_daemon_goes_and_reconnects(folder, socket):
    with Terminal(folder / "tmux", 80, 24) as terminal:
        with own_daemon(socket, NULL):
            terminal.run(*AUDITION, ROOT / "examples/handymusic/game.yaml")
            terminal.wait_for("OWNER")
        terminal.wait_for("Reconnecting")
        with own_daemon(socket, NULL):
            terminal.wait_for("OWNER")
            terminal.keys("1")
            terminal.wait_for("track 1")


@pytest.mark.parametrize("ending", ["q", "C-c", signal.SIGTERM])
def test_the_terminal_is_restored_and_its_own_daemon_ends(folder, socket, ending):
    modes = ("display", "-p", "#{alternate_on} #{cursor_flag} #{mouse_any_flag}")
    with Terminal(folder / "tmux", 80, 24) as terminal:
        before = terminal.tmux(*modes)
        terminal.run("sh", "-c", f'echo $$ > {folder}/pid; exec "$@"', "sh", *AUDITION, *NULL)
        terminal.wait_for("OWNER")
        assert terminal.tmux(*modes) != before
        if isinstance(ending, str):
            terminal.keys(ending)
        else:
            os.kill(int((folder / "pid").read_text()), ending)
        terminal.wait_for(f"status {0 if isinstance(ending, str) else 128 + ending}")
        assert terminal.tmux(*modes) == before
        assert not is_running(socket)
        terminal.keys("stty -a | grep -o -e ' echo ' -e ' icanon ' | wc -l", "Enter")
        wait_until(lambda: re.search(r"^ *2$", terminal.text(), re.M), describe=terminal.text)


def test_it_ends_with_its_daemon_when_the_terminal_goes_in_mid_song(folder, socket):
    """As when an SSH connection drops."""
    ours, theirs = os.openpty()
    command = [*AUDITION, *NULL, "--play", ROOT / "examples" / "handymusic" / "game.yaml"]
    with subprocess.Popen(command, stdin=theirs, stdout=theirs, stderr=theirs) as screen:
        try:
            os.close(theirs)
            shown = b""
            while b"OWNER" not in shown:
                shown += os.read(ours, 65536)
            os.close(ours)
            wait_until(lambda: screen.poll() is not None)
        finally:
            screen.kill()
    wait_until(lambda: not is_running(socket))


def test_on_jack_notes_keep_their_timing_with_the_screen_attached(folder, socket, monkeypatch):
    starts = [1000 + 4801 * n for n in range(12)]  # each at another place in the period
    events = [(at, bytes([0x90, 69, 127])) for at in starts]
    events += [(at + 1000, bytes([0xB0, 120, 0])) for at in starts]

    def delays(jack):
        take = jack.play(events, starts[-1] + 4800, "chipsynthd:midi_in", ["chipsynthd:out_l"])
        return take.delays(starts, within=1000)

    with Jack() as jack:
        monkeypatch.setenv("JACK_DEFAULT_SERVER", jack.name)
        with own_daemon(socket, ["--backend=jack", "--preset=lynx/square"]):
            alone = delays(jack)
            with screen(folder) as terminal:
                assert delays(jack) == alone
                terminal.wait_for("control  120 = 0")
    assert None not in alone


def test_mistakes_are_reported_before_the_screen_opens(folder, socket, capsys):
    assert main(["audition"]) == 1
    assert "needs a terminal" in capsys.readouterr().err
    with Terminal(folder / "tmux", 200, 24) as terminal:
        terminal.run(*AUDITION, *NULL, "--bank", folder / "none.yaml")
        terminal.wait_for("none.yaml: cannot read it")
        terminal.run(*AUDITION, *NULL, folder / "none.mid")
        terminal.wait_for("none.mid: cannot read it")
        wait_until(lambda: terminal.text().count("status 1") == 2)
        with own_daemon(socket, NULL):
            terminal.run(*AUDITION, "--preset", "bm1/saw")
            terminal.wait_for("already running, so --preset cannot apply")


def test_a_preview_plays_through_the_daemon_and_leaves_its_channels_alone(folder, socket):
    with own_daemon(socket, NULL), Client(socket) as client:
        before = [channel["preset"] for channel in status(socket)["channels"]]
        assert main(["presets", "--preview", "atmlib/coin"]) == 0
        assert [rack["engine"] for rack in client.request("watch")["snapshot"]["racks"]] == [
            "atmlib"
        ]
        assert [channel["preset"] for channel in status(socket)["channels"]] == before


def test_a_preview_with_no_device_says_so_and_writes_a_file(folder, monkeypatch, capsys):
    monkeypatch.chdir(folder)
    Path("config.yaml").write_text("version: 1\naudio: {device: no such device}\n")
    assert main(["presets", "--config", "config.yaml", "--preview", "atmlib/coin"]) == 0
    assert "writing a file, as it cannot play" in capsys.readouterr().err
    assert Path("atmlib-coin.wav").read_bytes().startswith(b"RIFF")


def test_the_meter_and_the_scope_follow_the_signal():
    assert meters.meter("L", 0.1, 39).plain == "L " + "■" * 20 + "·" * 10 + " -20 dB"
    top, bottom = (row.plain for row in meters.oscilloscope([0.5] * 8 + [-0.5] * 8, 4, 2))
    assert (top[0], top[-1], bottom[0], bottom[-1]) == ("⠉", " ", " ", "⣀")
