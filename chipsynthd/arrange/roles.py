"""Which part is the bass, which the melody, and how much each of the others adds."""

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from chipsynthd.arrange.lines import by_bar, outer_line, without
from chipsynthd.arrange.performance import Note, Performance

_BASS_PITCH, _HIGHEST_BASS_PITCH = 40, 60  # at or below the first, a line is as low as need be
_DEPUTY_PITCH = 48
_ALL_BUT_EMPTY = 0.15
_TUNE_PITCH, _TUNE_SPREAD = 74, 20
_TUNE_NOTES_A_SECOND = 2.0  # a line gains nothing by being busier
_TUNE_PITCH_CLASSES = 7
_DB_TO_HALVE = 12.0


class Roles(NamedTuple):
    bass: int | None
    melody: int | None
    bass_line: list[Note]
    worth: Mapping[int, float]  # of each part


def find_roles(performance: Performance, parts: Mapping[int, Sequence[Note]]) -> Roles:
    """One part may have both roles, as a piano's two hands do."""

    def presence(line: Sequence[Note]) -> float:
        return len(by_bar(line, performance)) / len(performance.bars)

    def lowness(line: Sequence[Note]) -> float:
        below = _HIGHEST_BASS_PITCH - median(note.pitch for note in line)
        return (
            min(below / (_HIGHEST_BASS_PITCH - _BASS_PITCH), 1.0) * presence(line) * _motion(line)
        )

    bottoms = {part: outer_line(notes, is_top=False)[0] for part, notes in parts.items()}
    basses = {part: lowness(line) * _level(line, performance) for part, line in bottoms.items()}
    bass = max((part for part in basses if basses[part] > 0), key=basses.__getitem__, default=None)
    best_first = sorted(basses, key=basses.__getitem__, reverse=True)
    lows = [bottoms[part] for part in best_first if basses[part] > 0]
    bass_line, worth, tunes = _bass_line(lows, performance), {}, {}
    for part, notes in parts.items():
        notes = without(notes, bass_line)
        if top := outer_line(notes, is_top=True)[0]:
            share, seconds = presence(top), presence(top) * performance.seconds
            appeal = _tunefulness(top, len(notes), seconds) * _level(top, performance)
            tunes[part], worth[part] = appeal * share**0.6, appeal * share**0.3
    return Roles(bass, max(tunes, key=tunes.__getitem__, default=None), bass_line, worth)


def _bass_line(lines: Sequence[Sequence[Note]], performance: Performance) -> list[Note]:
    """The first of these, and the next in the bars that it leaves all but empty."""
    bars: dict[int, list[Note]] = {}
    sounding = [0.0] * len(performance.bars)
    for rank, line in enumerate(lines):
        for number, notes in by_bar(line, performance).items():
            bar, held = performance.bars[number], bars.get(number, [])
            is_empty = sounding[number] < _ALL_BUT_EMPTY * (bar.beats[-1] - bar.start)
            is_low = median(note.pitch for note in notes) <= _DEPUTY_PITCH
            if rank == 0 or (is_empty and is_low and len(notes) > len(held)):
                bars[number] = notes
                for note in notes:
                    _add_time(sounding, number, note, performance)
    notes = [note for number in sorted(bars) for note in bars[number]]
    return outer_line(notes, is_top=False)[0]


def _add_time(sounding: list[float], first_bar: int, note: Note, performance: Performance) -> None:
    for number in range(first_bar, len(sounding)):
        bar = performance.bars[number]
        if bar.start >= note.end:
            break
        sounding[number] += min(note.end, bar.beats[-1]) - max(note.start, bar.start)


def _level(line: Sequence[Note], performance: Performance) -> float:
    """A preset's own gain only makes it as loud as the others."""
    played = (note.gain_db - performance.presets[note.preset].gain_db for note in line)
    return float(2 ** (median(played) / _DB_TO_HALVE))


def _motion(line: Sequence[Note]) -> float:
    """From 0.5 for a drone to 1 for a line that goes places."""
    classes = len({round(note.pitch) % 12 for note in line})
    return 0.5 + 0.5 * min(classes / _TUNE_PITCH_CLASSES, 1.0)


def _tunefulness(top: Sequence[Note], all_notes: int, seconds: float) -> float:
    """A tune moves, is not too slow, lies in the treble and is not the top of block chords."""
    changes = sum(abs(a.pitch - b.pitch) >= 0.5 for a, b in pairwise(top))
    changes += sum(move.is_new_key for note in top for move in note.moves)
    pace = min((changes + 1) / seconds / _TUNE_NOTES_A_SECOND, 1.0)
    off = (median(note.pitch for note in top) - _TUNE_PITCH) / _TUNE_SPREAD
    return float(pace**0.5 * _motion(top) * math.exp(-off * off) * (len(top) / all_notes) ** 0.3)
