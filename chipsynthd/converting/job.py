"""One conversion, from its input to the files that are to be written."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from chipsynthd.arrange.performance import Performance
from chipsynthd.converting.fitting import Fitter
from chipsynthd.converting.listening import Passage, listen
from chipsynthd.converting.report import Report, make_report
from chipsynthd.converting.targets import FOLDER, TARGETS, Target, Wrapping, target_of
from chipsynthd.formats import kinds
from chipsynthd.formats.bank.names import find_preset
from chipsynthd.formats.config.routes import DRUM_CHANNEL
from chipsynthd.formats.engines import engine_formats
from chipsynthd.formats.load import load_setup
from chipsynthd.formats.midifile import read_midi
from chipsynthd.formats.songs import is_midi, load_song, named_engine, song_engine
from chipsynthd.formats.writers import Credits, Order, Product, SongWriter
from chipsynthd.formats.writing import Output, check
from chipsynthd.formats.yaml.scalars import either
from chipsynthd.model.errors import ChipsynthError, Problem
from chipsynthd.model.setup import Setup, Song, SongOptions

MAX_BYTES = 1 << 24  # that may be asked for
_WITH_A_FIXED_PLACE = (kinds.SONG_BLOCK, kinds.PROJECT)  # in a game's memory

File = tuple[Output, bytes]


@dataclass(frozen=True)
class Job:
    """Its fields are named as the flags are."""

    source: Path
    output: str
    engine: str | None = None
    title: str | None = None
    composer: str | None = None
    seconds: float | None = None
    song: str | None = None
    base: int | None = None
    tick_hz: int | None = None
    # The rest are for a MIDI file.
    config: Path | str | None = None
    bank: Sequence[Path] = ()
    preset: str | None = None
    max_bytes: int | None = None
    loop: bool = False
    arpeggios: bool = False
    effects: Path | None = None
    user_files: bool = True

    @property
    def credits(self) -> Credits:
        title = self.source.stem if self.title is None else self.title
        return Credits(self.source, title, self.composer or "")


@dataclass
class Conversion:
    engine: str
    song: Song
    files: list[File] = field(default_factory=list)
    warnings: list[Problem] = field(default_factory=list)
    report: Report | None = None  # these two only for a MIDI file
    product: Product | None = None
    is_sparing: bool = False  # more of the song would have fitted

    def summary(self) -> dict[str, Any]:
        files = {str(output.path): len(data) for output, data in self.files}
        arranged = self.report.summary() if self.report else {"engine": self.engine}
        return {**arranged, "files": files, "warnings": list(map(str, self.warnings))}


def prepare(job: Job) -> Conversion:
    """It writes nothing."""
    engine = job.engine and named_engine(job.engine)
    is_arranged = is_midi(job.source)
    if not is_arranged:
        engine = song_engine(job.source, SongOptions(engine))
    target = target_of(job.output, engine)
    if engine is None and len(target.engines) > 1:
        remedy = f"give --engine {either(target.engines)}"
        raise ChipsynthError("it could be for several engines", job.output, remedy=remedy)
    engine = engine or target.engines[0]
    if target.ending != FOLDER and Path(job.output).parent.is_dir():
        check(Output(Path(job.output), target.kind))
    conversion = (_from_midi if is_arranged else _from_song)(job, engine, target)
    conversion.warnings += _idle_flags(job, engine, target, is_arranged)
    if target.wrap:
        seconds = None if is_arranged else job.seconds
        how = Wrapping(job.credits, conversion.warnings, seconds)
        conversion.files = [
            (Output(Path(job.output), target.kind), target.wrap(conversion.song, how))
        ]
    return conversion


def _from_song(job: Job, engine: str, target: Target) -> Conversion:
    if not target.wrap:
        endings = [each.ending for each in TARGETS if each.wrap and engine in each.engines]
        remedy = f"write {either(endings)}" if endings else "give a MIDI file"
        remedy += ", or use `compile`" * (target.ending in (".mus", ".asm"))
        message = f"it is a song for {engine} already, and {target.words} is made from a MIDI file"
        raise ChipsynthError(message, job.source, remedy=remedy)
    song = load_song(job.source, SongOptions(engine, job.song, job.base, _tick_hz(job, engine)))
    return Conversion(engine, song, warnings=list(song.warnings))


def _from_midi(job: Job, engine: str, target: Target) -> Conversion:
    writer, score = writer_of(engine), read_midi(job.source)
    setup = load_setup(job.config, job.bank, job.preset, user_files=job.user_files)
    _check_preset(job, setup, engine)
    warnings = [*score.warnings, *setup.warnings]
    passage = Passage(job.seconds, job.loop)
    performance = listen(job.source, score, setup, engine, writer, passage, warnings)
    warnings += _drum_warnings(job, performance)
    fitter = Fitter(performance, writer, _order(job, engine, target), job.arpeggios)
    limit = min(job.max_bytes or writer.usual_bytes, writer.most_bytes)
    fit = fitter.within(limit, may_fill=job.max_bytes is not None)
    if fit is None and job.max_bytes is None and target.kind not in _WITH_A_FIXED_PLACE:
        fit = fitter.within(limit := writer.most_bytes)
    if fit is None:
        raise fitter.refusal(limit)
    if not fit.written.sounded:
        raise ChipsynthError(f"{engine} can play none of its notes", job.source)
    product = fit.written.product()
    report = make_report(engine, fit, limit)
    is_sparing = job.max_bytes is None and fitter.has_room(fit, limit)
    conversion = Conversion(engine, product.song, [], warnings, report, product, is_sparing)
    if target.ending == FOLDER:
        conversion.files = _source_files(product, Path(job.output), job.source.stem)
    elif not target.wrap:
        conversion.files = _own_files(product, Path(job.output), target)
    if not target.wrap:
        warnings += product.block_warnings if target.kind is kinds.SONG_BLOCK else product.warnings
    return conversion


def writer_of(engine: str) -> SongWriter:
    return engine_formats(engine).writer()


def _check_preset(job: Job, setup: Setup, engine: str) -> None:
    if job.preset is not None:
        preset = setup.presets[find_preset(setup.presets, job.preset)]
        if preset.engine != engine:
            remedy = f"choose a preset of {engine}, or give --engine {preset.engine}"
            raise ChipsynthError(f"{preset.name} is a preset of another engine", remedy=remedy)


def _drum_warnings(job: Job, performance: Performance) -> list[Problem]:
    channels = [part.channel for part in performance.parts if not part.is_hits]
    if job.preset is None or DRUM_CHANNEL + 1 not in channels:
        return []
    message = f"--preset plays channel {DRUM_CHANNEL + 1} too, so its drums become notes"
    return [Problem(message, job.source, remedy="to keep them, choose presets in a config")]


def _tick_hz(job: Job, engine: str) -> int | None:
    if job.tick_hz is None or not (rates := writer_of(engine).tick_rates):
        return None
    if job.tick_hz not in rates:
        remedy = f"use {rates[0]} to {rates[-1]}"
        raise ChipsynthError(f"the driver cannot tick at {job.tick_hz} Hz", remedy=remedy)
    return job.tick_hz


def _order(job: Job, engine: str, target: Target) -> Order:
    folder = Path(job.output) if target.ending == FOLDER else None
    name = (job.source if folder else Path(job.output)).stem
    effects = job.effects if target.machine == "lynx" else None
    return Order(job.credits, name, _tick_hz(job, engine), job.base, effects, folder)


def playable_files(conversion: Conversion, spare_folder: Path) -> list[File]:
    """Those of a converted MIDI file that the daemon can play. The first is the one to give it."""
    product = conversion.product
    if product is None:
        return []
    first = conversion.files[0][0]
    if first.kind in (kinds.PROJECT, kinds.ASSEMBLY, kinds.C_SOURCE):
        return conversion.files
    return _source_files(product, spare_folder, first.path.stem)


def _source_files(product: Product, folder: Path, name: str) -> list[File]:
    """All but a compiled block, with the one that names the others first."""
    endings = sorted((e for e in product.files if e != ".mus"), key=lambda e: e.startswith("-"))
    return [_file(folder / f"{name}{ending}", product.files[ending]) for ending in endings]


def _own_files(product: Product, path: Path, target: Target) -> list[File]:
    samples = [ending for ending in product.files if ending.endswith(kinds.RAW_SAMPLE.endings)]
    beside = [_file(path.with_name(path.stem + each), product.files[each]) for each in samples]
    return [(Output(path, target.kind), product.files[target.ending]), *beside]


def _file(path: Path, data: bytes) -> File:
    is_project = path.suffix in kinds.PROJECT.endings
    return Output(
        path, kinds.PROJECT if is_project else kinds.named_kind(path) or kinds.BYTES
    ), data


def _idle_flags(job: Job, engine: str, target: Target, is_arranged: bool) -> list[Problem]:
    is_lynx = target.machine == "lynx"
    of_use = {
        "preset": is_arranged,
        "max_bytes": is_arranged,
        "loop": is_arranged,
        "arpeggios": is_arranged,
        "tick_hz": _tick_hz(job, engine) is not None,
        "effects": is_arranged and is_lynx,
        "seconds": is_arranged or target.kind in (kinds.VGM, kinds.VGZ, kinds.AY),
        "song": not is_arranged,
        "base": is_lynx,
    }
    return [
        Problem(f"--{name.replace('_', '-')} is ignored, as it means nothing here", job.source)
        for name, is_used in of_use.items()
        if getattr(job, name) and not is_used
    ]
