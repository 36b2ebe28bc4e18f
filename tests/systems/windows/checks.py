"""What differs on Windows. It runs under Wine, with the installed wheel: checks.py [CHECK ...]"""

import ctypes
import json
import os
import re
import shutil
import signal
import socket
import subprocess
import sys
import time
import traceback
import wave
from contextlib import chdir, contextmanager
from pathlib import Path

from chipsynthd.audio.rtmidi_client import NATIVE_API
from chipsynthd.audio.rtmidi_listing import port_names
from chipsynthd.cli.own_daemon import is_running, own_daemon
from chipsynthd.cli.screen.connection import Connection, Watched
from chipsynthd.daemon.control.client import Client, default_socket
from chipsynthd.formats.locations import data_dir

COMMAND = (sys.executable, "-P", "-m", "chipsynthd")
NULL = "--backend=null"
DEMO = data_dir("config") / "demo.mid"
PAGE = Path(__file__).parents[3] / "docs" / "control.md"
PATIENCE_SECONDS = 90
PIPES = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}

CTRL_C = """
import ctypes, sys
kernel = ctypes.windll.kernel32
kernel.FreeConsole()
kernel.AttachConsole(int(sys.argv[1])) and kernel.GenerateConsoleCtrlEvent(0, 0)
"""
# Wine 8's console sends only Ctrl-C. This calls what Windows would, once the file `now` is there.
RUN_UNTIL_EVENT = """
import ctypes, os, sys, threading, time
from chipsynthd.cli.main import main
def send():
    while not os.path.exists("now"):
        time.sleep(0.1)
    os.remove("now")
    ctypes.windll.kernelbase.CtrlRoutine(int(sys.argv[1]))
threading.Thread(target=send, daemon=True).start()
sys.exit(main(sys.argv[2:]))
"""
CTRL_BREAK, WINDOW_CLOSED = "1", "2"
START_AND_WAIT = """
from chipsynthd.cli.own_daemon import own_daemon
from chipsynthd.daemon.control.client import default_socket
with own_daemon(default_socket(), ["--backend=null"]):
    input()
"""


def wait_until(condition, seconds=PATIENCE_SECONDS):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.1)
    return result


@contextmanager
def started(*command):
    """In a console of its own."""
    flags = subprocess.CREATE_NO_WINDOW
    with subprocess.Popen(command, text=True, creationflags=flags, **PIPES) as process:
        try:
            yield process
        finally:
            process.kill()


def ended(process, status=0):
    """What it printed."""
    said = process.communicate(timeout=PATIENCE_SECONDS)[0]
    assert process.returncode == status and "Traceback" not in said, (process.returncode, said)
    return said


def chipsynthd(*words, status=0):
    with started(*COMMAND, *words) as process:
        return ended(process, status)


def request(command="status", **fields):
    with Client() as client:
        return client.request(command, **fields)


@contextmanager
def daemon(*flags, command=COMMAND):
    with started(*command, "run", *flags) as process:
        wait_until(lambda: process.poll() is not None or is_running(default_socket()))
        assert process.poll() is None, process.stdout.read()
        assert request()["state"] == "running"
        yield process


def press_ctrl_c(process):
    with started(sys.executable, "-c", CTRL_C, str(process.pid)) as keyboard:
        keyboard.wait(PATIENCE_SECONDS)


def has_ended(pid):
    kernel, synchronize = ctypes.windll.kernel32, 0x100000
    handle = kernel.OpenProcess(synchronize, False, pid)
    return not handle or kernel.WaitForSingleObject(handle, 20_000) == 0


def has_faded(path):
    """Whether a recording has sound, and ends in silence."""
    with wave.open(path) as file:
        samples = memoryview(file.readframes(file.getnframes())).cast("h")
    return max(samples) > 1000 and max(map(abs, samples[-8:])) <= 1


def hold_a_note():
    request("note", key=60, seconds=0)
    later = request()["frames"] + 24_000
    wait_until(lambda: request()["frames"] > later)


def who_may_open(path):
    """The SIDs in its access list, with short names for the well-known ones."""
    security, access_list = ctypes.windll.advapi32, 4
    found, size, text = ctypes.create_string_buffer(4096), ctypes.c_ulong(), ctypes.c_wchar_p()
    assert security.GetFileSecurityW(str(path), access_list, found, len(found), ctypes.byref(size))
    assert security.ConvertSecurityDescriptorToStringSecurityDescriptorW(
        found, 1, access_list, ctypes.byref(text), None
    )
    return set(re.findall(r"\(A;.*?;;;(.*?)\)", text.value))


def check_wildcards():
    for name in ("a.mid", "B.MID", "[ab].mid"):
        shutil.copy(DEMO, name)
    for pattern, stems in (("*.mid", {"a", "B", "[ab]"}), ("[ab].mid", {"[ab]"})):
        chipsynthd("render", pattern, "--seconds=1", "-o", "out/")
        assert {path.stem for path in Path("out").iterdir()} == stems
        shutil.rmtree("out")
    assert "B.MID" in chipsynthd("check", rf"{Path.cwd()}\?.mid")
    assert "no file matches" in chipsynthd("import", "*.xm", status=1)


def check_open_file():
    render = ("render", DEMO, "-o", "mix.wav")
    chipsynthd(*render, "--seconds=1")
    with open("mix.wav", "rb") as player:
        before = player.read()
        assert "another program has it open" in chipsynthd(*render, "--seconds=2", status=1)
    assert Path("mix.wav").read_bytes() == before and not list(Path().glob("*.part"))
    chipsynthd(*render, "--seconds=2")


def check_ctl_and_reload():
    bank = Path("bank.yaml")
    bank.write_text("presets:\n  lynx/first: {extends: lynx/square}\n")
    with daemon(NULL, "--bank", bank) as process:
        chipsynthd("ctl", "preset", "lynx/first")
        chipsynthd("ctl", "note", "C4", "--seconds=0")
        assert json.loads(chipsynthd("ctl", "status", "--json"))["voices"] == 1
        assert "no preset" in chipsynthd("ctl", "preset", "lynx/second", status=1)
        bank.write_text(bank.read_text() + "  lynx/second: {extends: lynx/square}\n")
        saves = wait_until(lambda: request()["reloads"])
        chipsynthd("ctl", "preset", "lynx/second")
        chipsynthd("ctl", "reload")
        assert request()["reloads"] > saves
        chipsynthd("ctl", "quit")
        ended(process)
    assert not default_socket().exists()
    assert "no daemon is listening" in chipsynthd("ctl", "status", status=1)


def check_documented_script():
    (script,) = re.findall(r"```python\n(.*?)```", PAGE.read_text("utf-8"), re.S)
    with daemon(NULL), started(sys.executable, "-c", script) as process:
        assert '"ok": true' in ended(process)


def check_strangers():
    """To Wine, everyone is WD. It lets the system, SY, into every file."""
    with daemon(NULL) as process:
        Path("plain").touch()
        assert who_may_open(default_socket()) - {"SY"} == who_may_open("plain") - {"SY", "WD"}
        assert "WD" in who_may_open("plain")
        address = "127.0.0.1", json.loads(default_socket().read_text())["port"]
        with socket.create_connection(address) as stranger:
            stranger.sendall(b"quit\n")
            assert not json.loads(stranger.recv(1000))["ok"]
        crowd = [socket.create_connection(address) for _ in range(200)]
        assert request()["state"] == "running"
        for stranger in crowd:
            stranger.close()
        assert "already running" in chipsynthd("run", NULL, status=1)
        chipsynthd("run", NULL, "--socket=second", "--seconds=0.1")
        request("quit")
        ended(process)


def check_killed_daemon():
    with daemon(NULL):
        status = request()
        os.kill(status["pid"], signal.SIGTERM)
        assert has_ended(status["pid"]) and has_ended(status["audio_pid"])
    assert default_socket().exists()
    assert "no daemon is listening" in chipsynthd("ctl", "status", status=1)
    with daemon(NULL):
        assert request()["pid"] != status["pid"]


def check_audition_link():
    with own_daemon(default_socket(), [NULL, "--record=take.wav"]):
        link = Connection(default_socket())
        link.start()
        link.send(lambda client: client.request("note", key=64, seconds=0))
        wait_until(
            lambda: any(
                isinstance(news, Watched) and news.reply["status"]["voices"] for news in link.news()
            )
        )
        hold_a_note()
        link.close()
    assert has_faded("take.wav")


def check_killed_audition():
    with started(sys.executable, "-c", START_AND_WAIT):
        wait_until(lambda: is_running(default_socket()))
        pid = request()["pid"]
    assert has_ended(pid)


def check_ctrl_c_fades():
    with daemon(NULL, "--record=take.wav") as process:
        hold_a_note()
        press_ctrl_c(process)
        assert "recorded" in ended(process)
    assert has_faded("take.wav") and not default_socket().exists()


def check_break_and_close():
    for event in (CTRL_BREAK, WINDOW_CLOSED):
        command = sys.executable, "-c", RUN_UNTIL_EVENT, event
        with daemon(NULL, f"--record={event}.wav", command=command) as process:
            hold_a_note()
            Path("now").touch()
            assert "recorded" in ended(process)
        assert has_faded(f"{event}.wav") and not default_socket().exists()
        with started(*command, "render", DEMO, "--seconds=20000") as process:
            wait_until(lambda: any(Path().glob("*.part")))
            Path("now").touch()
            ended(process, 128 + signal.SIGBREAK)
        assert not any(Path().glob("*.part"))


def check_ctrl_c_cancels():
    for name in ("a.mid", "b.mid"):
        shutil.copy(DEMO, name)
    for files in ("a.mid", "*.mid"):
        with started(*COMMAND, "render", files, "--seconds=20000", "-o", "out/") as process:
            wait_until(lambda: any(Path().glob("out/*.part")))
            press_ctrl_c(process)
            process.wait(10)
            ended(process, 130)
        assert not Path("out").exists()


def check_midi():
    """Wine's inputs need the ALSA sequencer, so there may be none."""
    assert all(port.is_hardware for port in port_names(NATIVE_API))
    said = chipsynthd("run", NULL, "--seconds=0.1")
    assert "loopMIDI" in said and "no MIDI system" not in said, said


def check_wasapi():
    (default,) = (line for line in chipsynthd("devices").splitlines() if "the default" in line)
    assert "WASAPI" in default, default
    assert "ready: portaudio" in chipsynthd("run", "--seconds=1")


def passes(name, check):
    """Each has a folder of its own, which is also its home for the default socket."""
    (folder := Path(name).resolve()).mkdir()
    os.environ["LOCALAPPDATA"] = str(folder)
    try:
        with chdir(folder):
            check()
    except Exception:
        print(f"FAILED  Wine: {name}\n{traceback.format_exc()}")
        return False
    print(f"ok  Wine: {name}")
    return True


if __name__ == "__main__":
    checks = {name[6:]: each for name, each in globals().items() if name.startswith("check_")}
    if unknown := set(sys.argv[1:]) - {"compare", *checks}:
        sys.exit(f"There is no check '{min(unknown)}'. Name some of: compare {' '.join(checks)}")
    os.environ["CHIPSYNTHD_CACHE"] = os.path.abspath("checks-cache")
    chosen = [name for name in checks if name in sys.argv or len(sys.argv) == 1]
    results = [passes(name, checks[name]) for name in chosen]
    sys.exit(not all(results))
