"""Renders pieces into WAV files, several at a time where there are cores for it."""

import argparse
import os
import sys
import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

from chipsynthd.cli.flags import idle_song_flags, song_loops, warn
from chipsynthd.cli.outputs import make_folder
from chipsynthd.cli.progress import Progress, clock
from chipsynthd.engine import offline
from chipsynthd.engine.host import UNITS, Engine, to_pcm
from chipsynthd.engine.images import pack_setup
from chipsynthd.engine.playing import Piece, read_piece
from chipsynthd.engine.state import Happening, describe_fault
from chipsynthd.engine.transport import Transport
from chipsynthd.formats.load import load_setup
from chipsynthd.formats.wav import MAX_DATA_BYTES, WavWriter
from chipsynthd.formats.writing import writing
from chipsynthd.model.engine import Stems
from chipsynthd.model.errors import ChipsynthError, Problem, printable
from chipsynthd.model.layout import Array
from chipsynthd.model.rack import Notice
from chipsynthd.model.setup import CHANNELS, DEFAULT_RATE, SongOptions
from chipsynthd.model.sources import SOURCES
from chipsynthd.native import loader
from chipsynthd.plots.timeline import Timeline

MAX_THREADS = 8


class Job(NamedTuple):
    source: Path
    target: Path
    picture: Path | None


class _Wave:
    """One output file, which is put in place when `files` closes without an error."""

    def __init__(self, files: ExitStack, path: Path, rate: int, bits: int) -> None:
        self._bits = bits
        self._writer = WavWriter(files.enter_context(writing(path)), rate, bits)
        files.callback(self._writer.close)

    def write(self, samples: Array, first_frame: int) -> None:
        """Silence makes up for a late start."""
        while missing := min(first_frame - self._writer.frames, offline.CHUNK_FRAMES):
            self._writer.write(bytes(missing * 2 * self._bits // 8))
        self._writer.write(to_pcm(samples, self._bits, first_frame))


class _Cancelled(Exception):
    pass


class Bouncer:
    """Takes its settings from `render`'s flags."""

    def __init__(self, args: argparse.Namespace) -> None:
        self._args = args
        self._setup = load_setup(args.config, args.bank, args.preset)
        self._rate = args.rate or self._setup.audio.rate or DEFAULT_RATE
        self._bank = pack_setup(self._setup, self._rate)
        self._cancelled = threading.Event()
        warn(self._setup.warnings)

    def bounce_all(self, jobs: list[Job]) -> None:
        """A broken file does not stop the others. All the errors are raised at the end."""
        if len(jobs) == 1:
            self._bounce_file(*jobs[0], alone=True)
            return
        loader.load_all(UNITS)
        problems: list[Problem] = []
        with ThreadPoolExecutor(min(os.cpu_count() or 1, MAX_THREADS)) as pool:
            try:
                for job in [pool.submit(self._bounce_file, *job, alone=False) for job in jobs]:
                    try:
                        job.result()
                    except ChipsynthError as error:
                        problems += error.problems
            finally:
                self._cancelled.set()
                pool.shutdown(cancel_futures=True)
        if problems:
            raise ChipsynthError.of(problems)

    def _bounce_file(self, path: Path, target: Path, picture: Path | None, alone: bool) -> None:
        args = self._args
        piece = read_piece(path, SongOptions(args.engine, args.song, args.base))
        warn(piece.warnings)
        if alone and not piece.song:
            warn(idle_song_flags(args, path))
        seconds = piece.seconds if args.seconds is None else args.seconds
        if (seconds or 0) * self._rate * 2 * args.bits // 8 > MAX_DATA_BYTES:
            message = f"{(seconds or 0) / 3600:,.1f} hours will not fit in a WAV file's 4 GB"
            raise ChipsynthError(message, path, remedy="render less with --seconds")
        if not alone or (args.output or "").endswith(("/", os.sep)):
            make_folder(target.parent)
        with Progress(path.name, seconds, shown=alone) as progress:
            summary = self._bounce(piece, target, picture, progress)
        piped = target.exists() and not target.is_file()
        print(printable(f"{target}: {summary}"), file=sys.stderr if piped else sys.stdout)

    def _bounce(self, piece: Piece, target: Path, picture: Path | None, progress: Progress) -> str:
        args, rate = self._args, self._rate
        frames = None if args.seconds is None else round(args.seconds * rate)
        faults: Counter[str] = Counter()
        timeline = Timeline(self._setup, rate, piece.song.effects if piece.song else ())
        kinds = () if picture else (Notice.FAULT,)
        with ExitStack() as files:
            mix, stems, done = _Wave(files, target, rate, args.bits), dict[int, _Wave](), 0
            engine = Engine(rate, self._bank, Stems.CHANNELS if args.stems else Stems.NONE)
            Transport(engine).load(piece, song_loops(args), start=True)
            for chunk in offline.chunks(engine, frames, args.block):
                if self._cancelled.is_set():
                    raise _Cancelled
                mix.write(chunk.mix, chunk.first_frame)
                for bus, samples in enumerate(() if chunk.stems is None else chunk.stems):
                    if bus not in stems and samples.any():
                        stems[bus] = _Wave(files, _stem_path(target, bus), rate, args.bits)
                    if bus in stems:
                        stems[bus].write(samples, chunk.first_frame)
                for happening in engine.state.happenings(*kinds):
                    timeline.add(happening)
                    if happening.kind == Notice.FAULT and not _foreseen(happening, piece):
                        faults[_survivable(happening, piece)] += 1
                done = chunk.first_frame + len(chunk.mix)
                progress.update(done / rate)
        warn(Problem(fault, piece.path) for fault in faults)
        state = engine.state
        summary = f"{clock(done / rate)}, {state.steals} notes stolen, {state.drops} dropped"
        if picture:
            from chipsynthd.plots.contention import draw

            draw(timeline, done / rate, f"{piece.path.name}: {summary}", picture)
        return summary


def _foreseen(fault: Happening, piece: Piece) -> bool:
    """Whether reading the song has already warned of it, with its line."""
    entry = fault.entry
    known = piece.song.foreseen if piece.song and entry["in_song"] else frozenset()
    return (int(entry["lane"]), int(entry["key"])) in known


def _survivable(fault: Happening, piece: Piece) -> str:
    """The fault in words. One that cuts the whole song short leaves nothing worth keeping."""
    if fault.entry["in_song"] and SOURCES[str(fault.engine)].faults_end_song:
        raise ChipsynthError(describe_fault(fault), piece.path)
    return describe_fault(fault)


def _stem_path(target: Path, bus: int) -> Path:
    return target.with_stem(target.stem + (f"-ch{bus + 1:02}" if bus < CHANNELS else "-song"))
