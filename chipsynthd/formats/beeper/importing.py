"""Gathering the distinct sounds of songs as named presets, with a kit for each song's drums."""

import re
from collections.abc import Callable, Iterable, Sequence
from itertools import count, groupby
from pathlib import Path
from typing import Any, NamedTuple

from chipsynthd.formats.beeper.image import Image
from chipsynthd.formats.beeper.song import assemble_song
from chipsynthd.formats.engines import Plain
from chipsynthd.model.errors import Problem
from chipsynthd.model.setup import KEYS

MAX_SOUNDS = 256  # from one song

_GENERAL_MIDI_KEYS = {"kick": 36, "snare": 38, "hihat": 42}
_FIRST_SPARE_KEY = 48
_LOUDEST_DRUM = 128
_MAX_NAME_PART = 24


class Found(NamedTuple):
    label: str
    values: Plain


def drum(kind: str, **values: int) -> Found:
    return Found(kind, {"drum": {"type": kind, **values}})


def import_songs(
    engine: str,
    sounds_of: Callable[[Image], Iterable[Found]],
    paths: Sequence[Path],
    warnings: list[Problem],
) -> dict[str, Plain]:
    presets: dict[str, Plain] = {}

    def add(path: Path, label: str, values: Plain) -> str:
        base = f"{engine}/{_tidy(path.stem)}-{_tidy(label)}"
        names = (f"{base}-{number}" if number > 1 else base for number in count(1))
        name = next(name for name in names if name not in presets)
        presets[name] = {"description": f"{label[:60]} from {path.name[:60]}", **values}
        return name

    for path in paths:
        song = assemble_song(path, engine)
        sounds = _distinct(sounds_of(song.image))
        warnings += dict.fromkeys([*song.warnings, *song.image.warnings])
        if len(sounds) > MAX_SOUNDS:
            warnings.append(Problem(f"only its first {MAX_SOUNDS} sounds are imported", path))
        kit: dict[int, str] = {}
        for label, values in sorted(sounds[:MAX_SOUNDS], key=_rank):
            name = add(path, label, values)
            if "drum" in values:
                keys = (_GENERAL_MIDI_KEYS[label], *range(_FIRST_SPARE_KEY, KEYS))
                if free := [key for key in keys if key not in kit]:
                    kit[free[0]] = name
        if kit:
            add(path, "drums", {"keys": dict(sorted(kit.items()))})
    return presets


def _distinct(sounds: Iterable[Found]) -> list[Found]:
    distinct: dict[str, Found] = {}
    for sound in sounds:
        distinct.setdefault(repr(sound.values), sound)
        if len(distinct) > MAX_SOUNDS:
            break
    return list(distinct.values())


def _rank(sound: Found) -> int:
    """Tones come first, and the loudest drum of each kind gets the plain name and the usual key."""
    if "drum" not in sound.values:
        return -1
    return abs(int(sound.values["drum"].get("volume", _LOUDEST_DRUM)) - _LOUDEST_DRUM)


def _tidy(text: str) -> str:
    return re.sub(r"[\W_]+", "-", text.casefold())[:_MAX_NAME_PART].strip("-") or "song"


def sequence(start: Sequence[Any], loop: Sequence[Any]) -> Any:
    """A preset's sequence, as short as it can be written, from its value on each tick."""
    if any(value != loop[0] for value in loop):
        while start and start[-1] == loop[-1]:
            start, loop = start[:-1], [loop[-1], *loop[:-1]]
        return {"start": _steps(start), "loop": _steps(loop)} if start else {"loop": _steps(loop)}
    ticks = [*start, *loop[:1]]
    while len(ticks) > 1 and ticks[-1] == ticks[-2]:
        ticks.pop()
    return {"start": _steps(ticks)} if len(ticks) > 1 else ticks[0]


def _steps(ticks: Sequence[Any]) -> list[Any]:
    steps = []
    for value, run in groupby(ticks):
        more = len(list(run)) - 1
        steps += [value, {"hold": more}] if more > 1 else [value] * (1 + more)
    return steps
