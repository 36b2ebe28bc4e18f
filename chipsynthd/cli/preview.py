"""`presets --preview` and `presets --plot`: one preset, heard or seen."""

import argparse
import re
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

from chipsynthd.cli.flags import warn
from chipsynthd.cli.outputs import check_wav_name
from chipsynthd.cli.own_daemon import exit_on_signals, is_running, own_daemon
from chipsynthd.cli.progress import clock
from chipsynthd.daemon.client import Client, DaemonGone, default_socket
from chipsynthd.engine import phrases
from chipsynthd.engine.host import to_pcm
from chipsynthd.formats.load import load_setup
from chipsynthd.formats.schema.scalars import note_name
from chipsynthd.formats.wav import WavWriter
from chipsynthd.formats.writing import writing
from chipsynthd.model.errors import ChipsynthError, printable
from chipsynthd.model.setup import DEFAULT_RATE, Preset, Setup
from chipsynthd.plots import check_target

_BITS = 16
_POLL_SECONDS = 0.05
_DEVICE_BUFFER_SECONDS = 0.2


def plot(args: argparse.Namespace) -> None:
    setup, preset = _load(args, args.plot)
    target = args.output or _default_target(preset, ".png")
    check_target(target)
    from chipsynthd.plots.preset import draw

    notes, rate = phrases.single(preset), setup.audio.rate or DEFAULT_RATE
    title = f"{preset.name}, " + (note_name(notes[0].key) if preset.sound else "each key in turn")
    key_up = notes[0].seconds if preset.sound else None
    draw(phrases.render(setup, notes, rate), rate, key_up, title, preset.description, target)
    print(printable(f"{target}: {title}"))


def preview(args: argparse.Namespace) -> None:
    setup, preset = _load(args, args.preview)
    exit_on_signals()
    if args.output is None:
        problem = _play(args, preset)
        if problem is None:
            return
        print(
            printable(f"chipsynthd: writing a file, as it cannot play: {problem}"), file=sys.stderr
        )
    target = args.output or _default_target(preset, ".wav")
    check_wav_name(target)
    rate = setup.audio.rate or DEFAULT_RATE
    with writing(target) as file:
        samples = phrases.render(setup, phrases.phrase(preset), rate)
        writer = WavWriter(file, rate, _BITS)
        writer.write(to_pcm(samples, _BITS, 0))
        writer.close()
    summary = f"{target}: {preset.name}, {clock(len(samples) / rate)}"
    print(printable(summary), file=sys.stdout if target.is_file() else sys.stderr)


def _load(args: argparse.Namespace, name: str) -> tuple[Setup, Preset]:
    setup = load_setup(args.config, args.bank, name)
    warn(setup.warnings)
    if args.output and args.output.resolve() in {file.resolve() for file in setup.files}:
        message = "cannot write it: it is one of the inputs"
        raise ChipsynthError(message, args.output, remedy="choose another -o")
    return setup, setup.presets[str(setup.routes[0].preset)]


def _default_target(preset: Preset, suffix: str) -> Path:
    return Path(re.sub(r"[^\w+-]+", "-", preset.name) + suffix)


def _play(args: argparse.Namespace, preset: Preset) -> str | None:
    """Returns why it cannot. A running daemon is used unless the flags ask for other sounds."""
    flags = [f"--bank={bank}" for bank in args.bank]
    flags += [f"--config={args.config}"] if args.config else []
    try:
        running = is_running(default_socket())
    except DaemonGone as error:
        return str(error)
    if running and not flags:
        return _perform(default_socket(), preset)
    with tempfile.TemporaryDirectory() as folder, ExitStack() as stack:
        socket = Path(folder) / "preview.sock"
        try:
            stack.enter_context(own_daemon(socket, [*flags, f"--preset={preset.name}"]))
        except ChipsynthError as error:  # the banks were read already, so it is the device
            return error.problems[-1].message.partition(";")[0]  # the remedy is for `run`
        return _perform(socket, preset)


def _perform(socket: Path, preset: Preset) -> str | None:
    """On the last idle music channel, which gets its own preset back afterwards."""
    with Client(socket) as client:
        status = client.request("status")
        if status["state"] != "running":
            return str(status["problem"])
        channel = max(
            status["channels"],
            key=lambda c: (c["role"] == "music", bool(c["preset"]), not c["voices"], c["channel"]),
        )
        number = channel["channel"]
        client.request("preset", name=preset.name, channel=number)
        try:
            _send_phrase(client, preset, number)
        finally:
            if channel["preset"]:
                client.request("preset", name=channel["preset"], channel=number)
    return None


def _send_phrase(client: Client, preset: Preset, channel: int) -> None:
    """The daemon ends each note itself, so none sticks if this is interrupted."""
    notes, start = phrases.phrase(preset), time.monotonic()
    for note in notes:
        time.sleep(max(start + note.start - time.monotonic(), 0))
        fields = {"key": note.key, "velocity": note.velocity, "seconds": note.seconds}
        client.request("note", channel=channel, **fields)
    deadline = time.monotonic() + notes[-1].seconds + phrases.LONGEST_TAIL_SECONDS
    time.sleep(_DEVICE_BUFFER_SECONDS)
    while (
        time.monotonic() < deadline and client.request("status")["channels"][channel - 1]["voices"]
    ):
        time.sleep(_POLL_SECONDS)
    time.sleep(_DEVICE_BUFFER_SECONDS)
