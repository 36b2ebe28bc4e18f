"""`chipsynthd run`: the daemon."""

import argparse
import os
import sys
from pathlib import Path

from chipsynthd.cli.flags import (
    add_length_flags,
    add_song_flags,
    add_sound_flags,
    daemon_name,
    song_loops,
)
from chipsynthd.daemon.signals import Signals
from chipsynthd.model.errors import ChipsynthError

DEMO_RECORDING = "demo.wav"


def add_daemon_flags(parser: argparse._ActionsContainer) -> None:
    parser.add_argument(
        "--backend",
        choices=("portaudio", "jack", "null"),
        help="default: portaudio; null keeps time with no device",
    )
    parser.add_argument(
        "--device", metavar="NAME", help="an output from `chipsynthd devices`, or none"
    )
    parser.add_argument(
        "--name", type=daemon_name, help="of its ports and its socket, so that several can run"
    )
    parser.add_argument("--socket", metavar="PATH", type=Path, help="where `ctl` reaches it")


def configure(parser: argparse.ArgumentParser) -> None:
    add_sound_flags(parser)
    add_daemon_flags(parser)
    parser.add_argument(
        "--state", metavar="FILE", type=Path, help="keep the channels' settings here between runs"
    )
    piece = parser.add_mutually_exclusive_group()
    piece.add_argument("--play", metavar="FILE", type=Path, help="a MIDI file or a native song")
    piece.add_argument("--demo", action="store_true", help="play the demo tune")
    parser.add_argument("--record", metavar="OUT.wav", type=Path, help="record what is played")
    parser.add_argument(
        "--record-midi", metavar="OUT.mid", type=Path, help="record it as a MIDI file"
    )
    parser.add_argument("--bits", type=int, choices=(16, 24), default=16, help="default: 16")
    add_length_flags(parser)
    add_song_flags(parser)


def run(args: argparse.Namespace, tick_hz: int | None = None) -> int:
    signals = Signals()
    try:
        _play(args, signals, tick_hz)
    except BaseException:  # a signal can come out of a library as any error
        if not signals.stop_asked:
            raise
    return 0


def _play(args: argparse.Namespace, signals: Signals, tick_hz: int | None) -> None:
    from chipsynthd.audio.messages import DeviceError
    from chipsynthd.daemon import supervisor
    from chipsynthd.formats.locations import data_dir
    from chipsynthd.model.setup import SongOptions

    file = data_dir("config") / "demo.mid" if args.demo else args.play
    if args.from_seconds and not file:
        raise ChipsynthError("--start needs a file", remedy="add --play FILE")
    audio = {name: getattr(args, name) for name in ("backend", "device", "rate", "block", "name")}
    falls_back = args.demo and not args.device
    options = supervisor.Options(
        config=args.config,
        banks=args.bank,
        preset=args.preset,
        audio={name: value for name, value in audio.items() if value is not None},
        socket=args.socket,
        play=file,
        song=SongOptions(args.engine, args.song, args.base, tick_hz),
        loops=song_loops(args),
        from_seconds=args.from_seconds or 0.0,
        record=args.record,
        record_midi=args.record_midi,
        bits=args.bits,
        seconds=args.seconds,
        needs_sound=falls_back,
        state=args.state and Path(os.path.expanduser(args.state)),
    )
    try:
        supervisor.run(options, signals)
    except DeviceError as error:
        if not falls_back:
            raise
        signals.on_stop = None
        _record_demo(args, file, error.problems[0].message)


def _record_demo(args: argparse.Namespace, tune: Path, cause: str) -> None:
    from chipsynthd.cli.commands import render

    target = str(args.record or DEMO_RECORDING)
    print(f"chipsynthd: {cause}, so the demo is recorded to {target} instead", file=sys.stderr)
    parser = argparse.ArgumentParser()
    render.configure(parser)
    flags = parser.parse_args([str(tune), f"--output={target}"], namespace=args)
    render.run(flags, keeps_old=True)  # what has that name may be a take
