"""`presets --preview` and `presets --plot`: one preset, heard or seen."""

import argparse
import re
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

from chipsynthd.cli import phrases
from chipsynthd.cli.flags import warn
from chipsynthd.cli.outputs import report, tell
from chipsynthd.cli.own_daemon import is_running, own_daemon
from chipsynthd.cli.progress import clock
from chipsynthd.cli.signals import exit_on_signals
from chipsynthd.daemon.control.client import Client, default_socket
from chipsynthd.formats import kinds
from chipsynthd.formats.load import load_setup
from chipsynthd.formats.wav import WavWriter
from chipsynthd.formats.writing import Delivery, Output, blaming, check
from chipsynthd.formats.yaml.scalars import note_name
from chipsynthd.host.handle import to_pcm
from chipsynthd.model.errors import ChipsynthError, printable
from chipsynthd.model.setup import DEFAULT_RATE, Preset, Setup
from chipsynthd.plots import picture_kind

_BITS = 16
_POLL_SECONDS = 0.05
_DEVICE_BUFFER_SECONDS = 0.2


def plot(args: argparse.Namespace) -> None:
    setup, preset = _load(args, args.plot)
    target = args.output or _default_target(preset, ".png")
    output = Output(target, picture_kind(target))
    check(output)
    exit_on_signals()
    from chipsynthd.plots.sound import draw

    notes, rate = phrases.single(preset), setup.audio.rate or DEFAULT_RATE
    title = f"{preset.name}, " + (note_name(notes[0].key) if preset.sound else "each key in turn")
    key_up = notes[0].seconds if preset.sound else None
    samples = phrases.render(setup, notes, rate)
    with Delivery(tell) as delivery:
        draw(samples, rate, key_up, title, preset.description, output, delivery)
    report(target, title)


def preview(args: argparse.Namespace) -> None:
    setup, preset = _load(args, args.preview)
    exit_on_signals()
    if args.output is None:
        problem = _play(args, preset)
        if problem is None:
            return
        tell(printable(f"writing a file, as it cannot play: {problem}"))
    target = args.output or _default_target(preset, ".wav")
    output = Output(target, kinds.WAV, keeps_old=args.output is None)  # then nobody asked for it
    rate = setup.audio.rate or DEFAULT_RATE
    with Delivery(tell) as delivery, blaming(target):
        file = delivery.open(output)
        samples = phrases.render(setup, phrases.phrase(preset), rate)
        writer = WavWriter(file, rate, _BITS)
        writer.write(to_pcm(samples, _BITS, 0))
        writer.close()
    report(target, f"{preset.name}, {clock(len(samples) / rate)}")


def _load(args: argparse.Namespace, name: str) -> tuple[Setup, Preset]:
    setup = load_setup(args.config, args.bank, name)
    warn(setup.warnings)
    return setup, setup.presets[str(setup.routes[0].preset)]


def _default_target(preset: Preset, suffix: str) -> Path:
    return Path(re.sub(r"[^\w+-]+", "-", preset.name) + suffix)


def _play(args: argparse.Namespace, preset: Preset) -> str | None:
    """Returns why it cannot. A running daemon is used unless the flags ask for other sounds."""
    flags = [f"--bank={bank}" for bank in args.bank]
    flags += [f"--config={args.config}"] if args.config else []
    if not flags and is_running(default_socket()):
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
