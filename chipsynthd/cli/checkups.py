"""The checks of `chipsynthd doctor`. Run as a program, this makes one and prints it as JSON."""

import json
import mmap
import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from chipsynthd.audio.remedies import Library, install_remedy
from chipsynthd.model.errors import ChipsynthError, Problem

if TYPE_CHECKING:
    from chipsynthd.audio.outputs import Device
    from chipsynthd.model.setup import AudioSettings, Setup

Verdict = Literal["ok", "warning", "FAILED"]
REINSTALL = "install chipsynthd again, in the way that you did before"
TRY_LATER = "run this again when the computer is less busy"

_RTMIDI = "supriya_midi" if find_spec("supriya_midi") and not find_spec("rtmidi") else "rtmidi"
_MODULES = ("numpy", "llvmlite.binding", "numba", "yaml", _RTMIDI, "platformdirs", "textual")
_RESTART_SERVER = {
    "win32": "plug the device in again, or restart the Windows Audio service",
    "darwin": "plug the device in again, or restart Core Audio (sudo killall coreaudiod)",
}.get(sys.platform, "restart the sound server, or plug the device in again")
_ANSWER_SECONDS = 5.0
_MEGABYTE = 1 << 20


class Finding(NamedTuple):
    verdict: Verdict
    text: str
    remedy: str | None = None


class Request(NamedTuple):
    config: str | None
    banks: list[str]
    socket: str | None


def _from_problem(verdict: Verdict, problem: Problem, remedy: str) -> Finding:
    text = str(Problem(problem.message, problem.file, problem.line))
    return Finding(verdict, text, problem.remedy or remedy)


def _setup(request: Request) -> "Setup":
    from chipsynthd.formats.load import load_setup

    return load_setup(request.config, list(map(Path, request.banks)))


def _audio_settings(request: Request) -> "AudioSettings":
    from chipsynthd.model.setup import AudioSettings

    try:
        return _setup(request).audio
    except ChipsynthError:  # the config's own check reports it
        return AudioSettings()


def _status(request: Request) -> dict[str, Any] | None:
    """None if no daemon listens."""
    from chipsynthd.daemon.control.client import Client, DaemonGone

    try:
        client = Client(Path(request.socket) if request.socket else None, _ANSWER_SECONDS)
    except DaemonGone:
        return None
    with client:
        return client.request("status")


def libraries(_: Request) -> Iterator[Finding]:
    broken = []
    for name in _MODULES:
        try:
            import_module(name)
        except Exception as error:
            remedy = REINSTALL
            if "libasound" in str(error):
                remedy = install_remedy(Library.ALSA)
            broken.append(Finding("FAILED", f"{name} does not load: {error}", remedy))
    python = "Python {}.{}.{}".format(*sys.version_info)
    yield from broken or [Finding("ok", f"{python}, numba {sys.modules['numba'].__version__}")]


def config(request: Request) -> Iterator[Finding]:
    setup = _setup(request)
    yield Finding("ok", f"{len(setup.presets)} presets; the {setup.audio.backend} back end")
    for problem in setup.warnings:
        yield _from_problem("warning", problem, "edit the file")


def cache(_: Request) -> Iterator[Finding]:
    from chipsynthd.audio.records import CALLBACKS
    from chipsynthd.host.handle import UNITS
    from chipsynthd.native import loader, store

    best, folder = store.folders()[0], store.folder()
    if all(map(loader.is_cached, (*UNITS, CALLBACKS))):
        yield Finding("ok", f"the engines are compiled; the cache is {folder or best}")
    elif folder == best:
        yield Finding("ok", f"the next start compiles the engines, once, into {folder}")
    else:
        outcome = f"{folder} is used" if folder else "every start compiles the engines"
        remedy = "set CHIPSYNTHD_CACHE to a folder that you may write"
        yield Finding("warning", f"{best} cannot be written, so {outcome}", remedy)
    if sys.platform == "linux":
        try:
            mmap.mmap(-1, mmap.PAGESIZE, mmap.MAP_PRIVATE, mmap.PROT_WRITE | mmap.PROT_EXEC).close()
        except OSError:
            remedy = "take MemoryDenyWriteExecute= out of the unit, or allow execmem in SELinux"
            yield Finding("FAILED", "compiled code may not be loaded into memory", remedy)


def audio(request: Request) -> Iterator[Finding]:
    from chipsynthd.audio.portaudio import output_devices
    from chipsynthd.audio.search import find_device

    with suppress(ChipsynthError):
        status = _status(request)
        if status and status["state"] == "running" and status["backend"] == "portaudio":
            # A card that is in use does not open.
            yield Finding("ok", f"the daemon is playing on {status['device']}")
            return
    settings = _audio_settings(request)
    is_used = settings.backend == "portaudio"
    try:
        device, _ = find_device(settings.device if is_used else None, None, output_devices)
        _play_silence(device)
        yield Finding("ok", f"{device.name} plays ({device.api}, {device.rate} Hz)")
    except ChipsynthError as error:
        if is_used:
            raise
        yield Finding("ok", f"not needed by this config: {error.problems[0].message}")


def _play_silence(device: "Device") -> None:
    """The stream is left open: closing can hang, and this process is about to end."""
    import sounddevice

    from chipsynthd.audio.backend import silent_stream
    from chipsynthd.audio.portaudio import refusal, stream_settings

    called = threading.Event()

    def fill(buffer: Any, *_: object) -> None:
        buffer[:] = bytes(len(buffer))
        called.set()

    try:
        stream = sounddevice.RawOutputStream(
            device=device.index,
            channels=min(device.channels, 2),
            callback=fill,
            extra_settings=stream_settings(device),
        )
        _kept.append(stream)
        stream.start()
    except sounddevice.PortAudioError as error:
        raise refusal(device.name, error) from None
    if not called.wait(_ANSWER_SECONDS):
        raise silent_stream(device.name)


_kept: list[Any] = []


def jack(request: Request) -> Iterator[Finding]:
    from chipsynthd.audio import libjack

    is_used = _audio_settings(request).backend == "jack"
    try:
        client = libjack.Client("chipsynthd-doctor")
    except ChipsynthError as error:
        if is_used:
            raise
        yield Finding("ok", f"not needed by this config: {error.problems[0].message}")
    else:
        rate, period = client.running_rate_and_period()
        yield Finding("ok", f"a server runs at {rate} Hz, {period} frames a period")
        client.close()


def midi(request: Request) -> Iterator[Finding]:
    from chipsynthd.audio.inputs import jack_sources, no_midi, system_sources

    settings = _audio_settings(request)
    try:
        yield _midi_works("the system's MIDI", system_sources(settings))
    except ChipsynthError as refusal:
        try:
            yield _midi_works("JACK", jack_sources())
        except ChipsynthError:
            if settings.backend == "jack":
                yield Finding("ok", "the JACK back end has its own input")
            else:
                yield _from_problem("FAILED", no_midi(refusal), _RESTART_SERVER)


def _midi_works(title: str, sources: list[tuple[str, bool]]) -> Finding:
    names = ", ".join(name for name, _ in sources)
    return Finding("ok", f"{title} works; inputs: {names or 'none now'}")


def real_time(_: Request) -> Iterator[Finding]:
    if sys.platform != "linux":
        yield Finding("ok", "the sound system sets the priority")
        return
    import resource

    from chipsynthd.audio.rtkit import LONGEST_SECONDS
    from chipsynthd.audio.system import ask_for_realtime
    from chipsynthd.host.state import STATE_BYTES

    limit = resource.getrlimit(resource.RLIMIT_MEMLOCK)[0]
    if refusal := ask_for_realtime(threading.get_native_id(), LONGEST_SECONDS):
        yield _from_problem("warning", refusal, "raise the rtprio limit")
    else:
        yield Finding("ok", "real-time priority is granted")
    if 0 <= limit < STATE_BYTES and os.getuid():
        text = f"only {limit / _MEGABYTE:g} MB may be locked, so the engine could be swapped out"
        remedy = "put `@audio - memlock unlimited` in /etc/security/limits.d/audio.conf"
        yield Finding("warning", text, remedy)


def daemon(request: Request) -> Iterator[Finding]:
    status = _status(request)
    if status is None:
        yield Finding("ok", "none is running")
    elif status["state"] != "running":
        remedy = "it plays by itself once its device can be used"
        yield Finding("warning", f"it is waiting: {status['problem']}", remedy)
    elif status["xruns"] or status["overruns"]:
        text = f"it has had {status['xruns']} xruns and {status['overruns']} overruns"
        yield Finding("warning", text, "use a larger block, or fewer chips")
    else:
        yield Finding("ok", f"it is running, at {status['load']:.0%} load")


class Check(NamedTuple):
    make: Callable[[Request], Iterator[Finding]]
    remedy: str  # for a failure that brings none of its own
    when_slow: str = TRY_LATER  # for one that gives no answer in time


CHECKS = {
    "libraries": Check(libraries, REINSTALL),
    "config": Check(config, "mend the file; `chipsynthd check` reads it again"),
    "cache": Check(cache, REINSTALL),
    "audio": Check(audio, _RESTART_SERVER, _RESTART_SERVER),
    "jack": Check(jack, "restart the JACK server", "restart the JACK server"),
    "midi": Check(midi, _RESTART_SERVER, _RESTART_SERVER),
    "real-time": Check(real_time, REINSTALL),
    "daemon": Check(daemon, "restart the daemon"),
}


def _findings(check: Check, request: Request) -> list[Finding]:
    try:
        return list(check.make(request))
    except ChipsynthError as error:
        return [_from_problem("FAILED", problem, check.remedy) for problem in error.problems]
    except ImportError as error:
        return [Finding("FAILED", f"cannot be checked: {error}", REINSTALL)]


if __name__ == "__main__":
    answer = os.dup(1)
    os.dup2(2, 1)  # libraries print there too
    found = _findings(CHECKS[sys.argv[1]], Request(*json.loads(sys.argv[2])))
    with open(answer, "w") as pipe:
        json.dump(found, pipe)
    os._exit(0)  # PortAudio's clean-up can hang
