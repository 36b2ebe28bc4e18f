"""From a song file to the checked memory image that a player runs."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import islice
from pathlib import Path

from chipsynthd.formats.beeper.dialects import DIALECTS, Dialect
from chipsynthd.formats.beeper.image import Image
from chipsynthd.formats.beeper.octode import xm
from chipsynthd.formats.beeper.octode.xm_convert import xm_to_asm
from chipsynthd.formats.beeper.pasmo.assembler import TooComplexError, assemble
from chipsynthd.formats.beeper.pasmo.source import Line, Sources, numbered_lines
from chipsynthd.formats.beeper.pasmo.tokens import TokenKind
from chipsynthd.formats.beeper.program import read_program
from chipsynthd.model import beeper
from chipsynthd.model.errors import ChipsynthError, Problem
from chipsynthd.model.setup import Song

_MAX_LINES_SEARCHED = 20_000
_NAME_THE_ENGINE = f"name it with --engine {'|'.join(DIALECTS)}"


@dataclass(frozen=True)
class BeeperSong:
    engine: str
    origin: int
    loop_address: int
    data: bytes
    warnings: list[Problem]
    image: Image = field(repr=False, compare=False)  # knows each byte's line, and the labels


def assemble_song(path: Path, engine: str | None = None) -> BeeperSong:
    """Read Pasmo source, or an XM module for Octode, and refuse it unless it would play."""
    if engine is not None and engine not in DIALECTS:
        raise ChipsynthError(f"'{engine}' is no beeper engine", path, remedy=_NAME_THE_ENGINE)
    sources = Sources()
    if xm.is_module(path):
        if engine not in (None, "octode"):
            raise ChipsynthError("only Octode plays XM modules", path, remedy="leave out --engine")
        text, warnings = xm_to_asm(path)
        song, _ = _build(path, numbered_lines(text.split("\n")), DIALECTS["octode"], sources)
        return replace(song, warnings=warnings)
    lines = sources.lines(path)
    try:
        return _assemble(path, lines, engine, sources, {})
    except TooComplexError:
        raise
    except ChipsynthError:
        program = read_program(path, sources)
        if program is None:
            raise
    try:
        song = _assemble(path, program.song, engine, sources, program.symbols)
    except ChipsynthError as error:
        raise ChipsynthError.of([program.note, *error.problems]) from None
    return replace(song, warnings=[program.note, *song.warnings])


def _assemble(
    path: Path,
    lines: Sequence[Line],
    engine: str | None,
    sources: Sources,
    stand_ins: Mapping[str, int],
) -> BeeperSong:
    dialects = {name: dialect.with_symbols(stand_ins) for name, dialect in DIALECTS.items()}
    if engine is None:
        return _detect(path, lines, dialects, sources)
    return _build(path, lines, dialects[engine], sources)[0]


def load_song(path: Path, engine: str) -> Song:
    return _playable(assemble_song(path, engine))


def song_of_text(text: str, source: Path, engine: str) -> Song:
    """Assemble and check a song that was made from the file `source`."""
    song, _ = _build(source, numbered_lines(text.split("\n")), DIALECTS[engine], Sources())
    return _playable(song)


def _playable(song: BeeperSong) -> Song:
    image = beeper.song_image(song.origin, song.loop_address, song.data)
    return Song(song.engine, image, warnings=tuple(song.warnings))


def is_song_for(path: Path, engine: str) -> bool:
    """Raises for a broken or unclear song, since no other engine could say more about it."""
    try:
        changed_ns = path.stat().st_mtime_ns
    except OSError:
        changed_ns = 0  # reading it will give the cause
    return _engine_of(path, changed_ns) == engine


@lru_cache(maxsize=1)  # the three engines ask in turn
def _engine_of(path: Path, changed_ns: int) -> str:
    return assemble_song(path).engine


def _build(
    path: Path, lines: Sequence[Line], dialect: Dialect, sources: Sources
) -> tuple[BeeperSong, bool]:
    """The song as this engine's, and whether its data has anything peculiar to the engine."""
    assembly = assemble(lines, dialect.environment, sources)
    if not assembly.data:
        raise ChipsynthError("the file holds no song data", path)
    label = dialect.loop_label
    remedy = f"put the label '{label}' in the sequence, where {dialect.engine} should loop to"
    if label not in assembly.symbols:
        raise ChipsynthError(f"the song has no label '{label}'", path, remedy=remedy)
    image = Image(path, assembly, assembly.symbols[label])
    if image.loop_address not in assembly:
        raise ChipsynthError(f"'{label}' is outside the song's data", path, remedy=remedy)
    peculiar = dialect.check(image)
    warnings = [*assembly.warnings, *image.warnings]
    song = BeeperSong(
        dialect.engine, assembly.origin, image.loop_address, assembly.data, warnings, image
    )
    return song, peculiar


def _detect(
    path: Path, lines: Sequence[Line], dialects: Mapping[str, Dialect], sources: Sources
) -> BeeperSong:
    """Try every engine. The names in the source settle what the data leaves open."""
    songs: dict[str, BeeperSong] = {}
    errors: dict[str, ChipsynthError] = {}
    fitting = []
    for engine, dialect in dialects.items():
        try:
            songs[engine], peculiar = _build(path, lines, dialect, sources)
        except TooComplexError:
            raise
        except ChipsynthError as error:
            errors[engine] = error
        else:
            if peculiar:
                fitting.append(engine)
    if len(fitting) == 1:
        return songs[fitting[0]]
    named = _engines_named(sources)
    candidates = [engine for engine in named if engine in fitting] or named
    if len(candidates) == 1 and candidates[0] in songs:
        return songs[candidates[0]]
    failures = {engine: errors[engine].problems[0] for engine in candidates if engine in errors}
    causes = {(problem.file, problem.line, problem.message) for problem in failures.values()}
    if len(failures) == len(candidates) and len(causes) == 1:
        raise errors[candidates[0]]
    question = Problem("cannot tell which engine the song is for", path, None, _NAME_THE_ENGINE)
    details = [replace(p, message=f"for {engine}, {p.message}") for engine, p in failures.items()]
    raise ChipsynthError.of([question, *details])


def _engines_named(sources: Sources) -> list[str]:
    """The engines with the most of their own names in the source: all three if it has none."""
    opening: set[str] = set()
    names: set[str] = set()
    for line in islice(sources.all_lines(), _MAX_LINES_SEARCHED):
        if line.opening:
            opening.update(token.text for token in line.opening[:1])
            names.update(token.text for token in line.tokens if token.kind is TokenKind.NAME)
    counts = {}
    for engine, dialect in DIALECTS.items():
        environment = dialect.environment
        # A name that opens a line is the song's own label, unless it is a macro.
        symbols = (names - opening) & environment.symbols.keys()
        macros = names & environment.macros.keys()
        counts[engine] = dialect.loop_label in opening, len(symbols) + len(macros)
    return [engine for engine, count in counts.items() if count == max(counts.values())]
