"""Renders pieces into WAV files, several at a time where there are cores for it."""

import argparse
import os
import threading
from collections import Counter
from collections.abc import Collection, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import nullcontext
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from chipsynthd.cli.flags import idle_song_flags, song_loops, warn
from chipsynthd.cli.outputs import report, tell
from chipsynthd.cli.progress import Progress, clock
from chipsynthd.formats.ledger import note_input
from chipsynthd.formats.load import load_setup
from chipsynthd.formats.songs import is_midi
from chipsynthd.formats.wav import MAX_DATA_BYTES, WavWriter
from chipsynthd.formats.writing import CannotWrite, Claims, Delivery, Output, blaming, check
from chipsynthd.formats.writing.devices import is_device
from chipsynthd.host import offline
from chipsynthd.host.handle import UNITS, CoreHandle, to_pcm
from chipsynthd.host.pack import pack_setup
from chipsynthd.host.piece import Piece, read_piece
from chipsynthd.host.state import Happening, describe_fault
from chipsynthd.host.transport import Transport
from chipsynthd.model.core import MAX_BUSES, Stems
from chipsynthd.model.engines import ENGINES
from chipsynthd.model.errors import ChipsynthError, Problem
from chipsynthd.model.rack import Notice
from chipsynthd.model.setup import CHANNELS, DEFAULT_RATE, SongOptions
from chipsynthd.model.stream import Samples
from chipsynthd.native import loader
from chipsynthd.plots.timeline import Timeline

MAX_THREADS = 8
_HUGE_FILE_BYTES = 1 << 19


class Job(NamedTuple):
    source: Path
    mix: Output
    picture: Output | None

    @property
    def outputs(self) -> list[Output]:
        return [self.picture, self.mix] if self.picture else [self.mix]

    def stem(self, bus: int) -> Output:
        path, label = self.mix.path, f"-ch{bus + 1:02}" if bus < CHANNELS else "-song"
        return replace(self.mix, path=path.with_stem(path.stem + label))

    def keeping_old(self) -> "Job":
        return self._replace(mix=replace(self.mix, keeps_old=True))


class _Wave:
    def __init__(self, delivery: Delivery, output: Output, rate: int, bits: int) -> None:
        self._path, self._bits = output.path, bits
        self._writer = WavWriter(delivery.open(output), rate, bits)

    def write(self, samples: Samples, first_frame: int) -> None:
        """Silence makes up for a late start."""
        with blaming(self._path):
            while missing := min(first_frame - self._writer.frames, offline.CHUNK_FRAMES):
                self._writer.write(bytes(missing * 2 * self._bits // 8))
            self._writer.write(to_pcm(samples, self._bits, first_frame))

    def close(self) -> None:
        with blaming(self._path):
            self._writer.close()


class _Cancelled(Exception):
    pass


class Bouncer:
    """Takes its settings from `render`'s flags."""

    def __init__(self, args: argparse.Namespace) -> None:
        self._args = args
        self._setup = load_setup(args.config, args.bank, args.preset)
        self._rate = args.rate or self._setup.audio.rate or DEFAULT_RATE
        self._setup_image = pack_setup(self._setup, self._rate)
        self._cancelled = threading.Event()
        self._huge_file = threading.Lock()
        self._claims = Claims()
        self._songs: dict[Path, Piece] = {}
        warn(self._setup.warnings)

    def bounce_all(self, jobs: list[Job]) -> None:
        """A broken file does not stop the others. All the errors are raised at the end."""
        for job in jobs:
            note_input(job.source)
            for output in job.outputs:
                self._claims.take(output)
        if len(jobs) == 1:
            self._bounce_file(jobs[0], alone=True)
            return
        problems: list[Problem] = []
        jobs = self._read_songs(jobs, problems)
        loader.load_all(UNITS)
        with ThreadPoolExecutor(min(os.cpu_count() or 1, MAX_THREADS)) as pool:
            try:
                for future in [pool.submit(self._bounce_among_others, job) for job in jobs]:
                    while not future.done():  # on Windows, no signal ends a longer wait
                        wait([future], timeout=0.1)
                    try:
                        future.result()
                    except ChipsynthError as error:
                        problems += error.problems
            finally:
                self._cancelled.set()
                pool.shutdown(cancel_futures=True)
        if problems:
            raise ChipsynthError.of(problems)

    def _read_songs(self, jobs: list[Job], problems: list[Problem]) -> list[Job]:
        """A song names further files, which must all be known before anything is written.

        A broken one does not get to name them all, so then any file that is there may be needed.
        """
        readable = []
        for job in jobs:
            try:
                if not is_midi(job.source):
                    self._songs[job.source] = self._read(job.source)
                readable.append(job)
            except ChipsynthError as error:
                problems += error.problems
        return jobs if len(readable) == len(jobs) else [job.keeping_old() for job in readable]

    def _read(self, path: Path) -> Piece:
        return read_piece(path, SongOptions(self._args.engine, self._args.song, self._args.base))

    def _bounce_among_others(self, job: Job) -> None:
        """A huge MIDI file takes hundreds of megabytes, so those take turns."""
        is_huge = os.path.isfile(job.source) and os.path.getsize(job.source) > _HUGE_FILE_BYTES
        with self._huge_file if is_huge else nullcontext():
            self._bounce_file(job, alone=False)

    def _bounce_file(self, job: Job, alone: bool) -> None:
        args, path = self._args, job.source
        piece = self._songs.pop(path, None) or self._read(path)
        warn(piece.warnings)
        if alone and not piece.song:
            warn(idle_song_flags(args, path))
        seconds = piece.seconds(song_loops(args)) if args.seconds is None else args.seconds
        if (seconds or 0) * self._rate * 2 * args.bits // 8 > MAX_DATA_BYTES:
            message = f"{(seconds or 0) / 3600:,.1f} hours will not fit in a WAV file's 4 GB"
            raise ChipsynthError(message, path, remedy="render less with --seconds")
        for output in job.outputs:
            check(output)
        if args.stems:
            self._check_stems(job, piece)
        progress = Progress(path.name, seconds, shown=alone)
        with Delivery(tell, self._claims) as delivery, progress:
            summary = self._bounce(piece, job, delivery, progress)
        report(job.mix.path, summary)

    def _check_stems(self, job: Job, piece: Piece) -> None:
        """Which channels sound is only found out on the way, so any of them must be possible."""
        if is_device(job.mix.path):
            raise CannotWrite(job.mix.path, "stems cannot go beside a device", "name a file")
        for bus in [CHANNELS] if piece.song else range(CHANNELS):
            self._claims.check_free(job.stem(bus))
            check(job.stem(bus))

    def _stale_stems(self, job: Job, written: Collection[int]) -> Iterator[Problem]:
        for bus in range(MAX_BUSES):
            if bus not in written and os.path.isfile(path := job.stem(bus).path):
                yield Problem("this stem is not part of the new mix", path, remedy="delete it")

    def _bounce(self, piece: Piece, job: Job, delivery: Delivery, progress: Progress) -> str:
        args, rate = self._args, self._rate
        frames = None if args.seconds is None else round(args.seconds * rate)
        faults: Counter[str] = Counter()
        timeline = Timeline(self._setup, rate, piece.song.effects if piece.song else ())
        kinds = () if job.picture else (Notice.FAULT,)
        mix, stems, done = _Wave(delivery, job.mix, rate, args.bits), dict[int, _Wave](), 0
        core = CoreHandle(rate, self._setup_image, Stems.CHANNELS if args.stems else Stems.NONE)
        Transport(core).load(piece, song_loops(args), start=True)
        for chunk in offline.chunks(core, frames, args.block):
            if self._cancelled.is_set():
                raise _Cancelled
            mix.write(chunk.mix, chunk.first_frame)
            for bus, samples in enumerate(() if chunk.stems is None else chunk.stems):
                if bus not in stems and samples.any():
                    self._claims.take(job.stem(bus))
                    stems[bus] = _Wave(delivery, job.stem(bus), rate, args.bits)
                if bus in stems:
                    stems[bus].write(samples, chunk.first_frame)
            for happening in core.state.happenings(*kinds):
                timeline.add(happening)
                if happening.kind == Notice.FAULT and not _foreseen(happening, piece):
                    faults[_survivable(happening, piece)] += 1
            done = chunk.first_frame + len(chunk.mix)
            progress.update(done / rate)
        for wave in (mix, *stems.values()):
            wave.close()
        warn(Problem(fault, piece.path) for fault in faults)
        if args.stems:
            warn(self._stale_stems(job, stems.keys()))
        state = core.state
        summary = f"{clock(done / rate)}, {state.steals} notes stolen, {state.drops} dropped"
        if job.picture:
            from chipsynthd.plots.contention import draw

            draw(timeline, done / rate, f"{piece.path.name}: {summary}", job.picture, delivery)
        return summary


def _foreseen(fault: Happening, piece: Piece) -> bool:
    """Whether reading the song has already warned of it, with its line."""
    entry = fault.entry
    known = piece.song.foreseen if piece.song and entry.in_song else frozenset()
    return (entry.lane, entry.key) in known


def _survivable(fault: Happening, piece: Piece) -> str:
    """The fault in words. One that cuts the whole song short leaves nothing worth keeping."""
    if fault.entry.in_song and ENGINES[str(fault.engine)].faults_end_song:
        raise ChipsynthError(describe_fault(fault), piece.path)
    return describe_fault(fault)
