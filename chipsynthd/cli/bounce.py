"""Renders pieces into WAV files, several at a time where there are cores for it."""

import argparse
import os
import threading
from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import nullcontext
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

from chipsynthd.cli.flags import idle_song_flags, song_loops, warn
from chipsynthd.cli.outputs import report, tell
from chipsynthd.cli.progress import Progress, clock
from chipsynthd.cli.stems import BUSES, TRACKS, Splitter, possible_stems
from chipsynthd.cli.waves import Wave
from chipsynthd.formats.ledger import note_input
from chipsynthd.formats.load import load_setup
from chipsynthd.formats.songs import is_midi
from chipsynthd.formats.wav import MAX_DATA_BYTES
from chipsynthd.formats.writing import CannotWrite, Claims, Delivery, Output, check
from chipsynthd.formats.writing.devices import is_device
from chipsynthd.host import offline
from chipsynthd.host.handle import UNITS, CoreHandle
from chipsynthd.host.pack import pack_setup
from chipsynthd.host.piece import Piece, read_piece
from chipsynthd.host.state import Happening, describe_fault
from chipsynthd.host.transport import Transport
from chipsynthd.model.core import Stems
from chipsynthd.model.engines import ENGINES
from chipsynthd.model.errors import ChipsynthError, Problem
from chipsynthd.model.rack import Notice
from chipsynthd.model.setup import DEFAULT_RATE, SongOptions
from chipsynthd.native import loader
from chipsynthd.plots.timeline import Timeline

MAX_THREADS = 8
MAX_SKIPPED_SECONDS = 3600  # of a native song, which has to be played through
_HUGE_FILE_BYTES = 1 << 19


class Job(NamedTuple):
    source: Path
    mix: Output
    picture: Output | None

    @property
    def outputs(self) -> list[Output]:
        return [self.picture, self.mix] if self.picture else [self.mix]

    def stem(self, name: str) -> Output:
        return replace(self.mix, path=self.mix.path.with_stem(f"{self.mix.path.stem}-{name}"))

    def keeping_old(self) -> "Job":
        return self._replace(mix=replace(self.mix, keeps_old=True))


class _Cancelled(Exception):
    pass


class Bouncer:
    """Takes its settings from `render`'s flags."""

    def __init__(self, args: argparse.Namespace) -> None:
        self._args = args
        self._from_seconds: float = args.from_seconds or 0.0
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
        from concurrent.futures import ThreadPoolExecutor, wait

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
        seconds = self._length(piece)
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

    def _length(self, piece: Piece) -> float | None:
        """In seconds, where it is known beforehand."""
        args, loops = self._args, piece.loops(song_loops(self._args))
        start = self._from_seconds
        if not loops and args.seconds is None:
            raise ChipsynthError("--loops 0 would never end", remedy="add --seconds")
        if not piece.song:
            piece.check_start(start, loops)
        elif start > MAX_SKIPPED_SECONDS:
            message = f"a native song can start at most {MAX_SKIPPED_SECONDS:,} seconds in"
            raise ChipsynthError(message, piece.path)
        if args.seconds is not None:
            return float(args.seconds)
        whole = piece.seconds(loops)
        return None if whole is None else max(whole - start, 0.0)

    def _start_core(self, piece: Piece, stems: Stems = Stems.NONE) -> CoreHandle:
        core = CoreHandle(self._rate, self._setup_image, stems)
        loops = piece.loops(song_loops(self._args))
        Transport(core).load(piece, loops, start=True, from_seconds=self._from_seconds)
        return core

    def _check_stems(self, job: Job, piece: Piece) -> None:
        if is_device(job.mix.path):
            raise CannotWrite(job.mix.path, "stems cannot go beside a device", "name a file")
        for name in possible_stems(piece):
            self._claims.check_free(job.stem(name))
            check(job.stem(name))

    def _stale_stems(self, job: Job, written: Collection[str]) -> Iterator[Problem]:
        for name in (*BUSES, *TRACKS):
            if name not in written and os.path.isfile(path := job.stem(name).path):
                yield Problem("this stem is not part of the new mix", path, remedy="delete it")

    def _bounce(self, piece: Piece, job: Job, delivery: Delivery, progress: Progress) -> str:
        args, rate = self._args, self._rate
        skipped = round(self._from_seconds * rate) if piece.song else 0
        frames = None if args.seconds is None else skipped + round(args.seconds * rate)
        faults: Counter[str] = Counter()
        timeline = Timeline(self._setup, rate, piece.song.effects if piece.song else ())
        kinds = () if job.picture else (Notice.FAULT,)
        mix, stems, done = Wave(delivery, job.mix, rate, args.bits), dict[str, Wave](), 0
        core = self._start_core(piece, Stems.CHANNELS if args.stems else Stems.NONE)
        splitter = Splitter(piece, partial(self._start_core, piece)) if args.stems else None
        size = offline.CHUNK_FRAMES if job.picture or splitter else offline.LONG_CHUNK_FRAMES
        for chunk in offline.chunks(core, frames, args.block, size):
            if self._cancelled.is_set():
                raise _Cancelled
            unwanted = max(skipped - chunk.first_frame, 0)
            first = max(chunk.first_frame - skipped, 0)
            mix.write(chunk.mix[unwanted:], first)
            for name, samples in splitter.split(chunk) if splitter else ():
                if name not in stems and samples[unwanted:].any():
                    self._claims.take(job.stem(name))
                    stems[name] = Wave(delivery, job.stem(name), rate, args.bits)
                if name in stems:
                    stems[name].write(samples[unwanted:], first)
            for happening in core.state.happenings(*kinds):
                timeline.add(happening)
                if happening.kind == Notice.FAULT and not _foreseen(happening, piece):
                    faults[_survivable(happening, piece)] += 1
            done = chunk.first_frame + len(chunk.mix)
            progress.update(max(done - skipped, 0) / rate)
        if skipped and (end := core.state.finished_at) is not None and end <= skipped:
            raise piece.ends_before(self._from_seconds, end / rate)
        for wave in (mix, *stems.values()):
            wave.close()
        warn(Problem(fault, piece.path) for fault in faults)
        if args.stems:
            warn(self._stale_stems(job, stems.keys()))
        state, length = core.state, clock((done - skipped) / rate)
        summary = f"{length}, {state.steals} notes stolen, {state.drops} dropped"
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
