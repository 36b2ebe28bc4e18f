"""Splits a part into lines, each of which one channel can play."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence

from chipsynthd.arrange.performance import Note, Performance

TOGETHER_SECONDS = 0.035  # notes that start closer than this are one chord

_OVERLAP_SECONDS = 0.13
_OVERLAP_SHARE = 0.3
_STEP_SEMITONES = 5  # a note this near to a held one carries the same line on


def needed_until(note: Note) -> float:
    """Legato may overlap the rest of a note, and nobody misses it."""
    return max(
        note.end - min(_OVERLAP_SECONDS, _OVERLAP_SHARE * (note.end - note.start)),
        note.start + TOGETHER_SECONDS / 2,
    )


def by_bar(notes: Sequence[Note], performance: Performance) -> dict[int, list[Note]]:
    """A note that is played a little early belongs to the bar that it leads into."""
    bars = defaultdict(list)
    for note in notes:
        after = bisect_right(performance.bar_starts, note.start + TOGETHER_SECONDS)
        bars[after - 1].append(note)
    return bars


def chords(notes: Sequence[Note]) -> Iterator[list[Note]]:
    """A quick run is no chord, as each of its notes is over when the next starts."""
    chord: list[Note] = []
    for note in notes:
        if chord and not (
            note.start - chord[0].start < TOGETHER_SECONDS and note.start < needed_until(chord[0])
        ):
            yield chord
            chord = []
        chord.append(note)
    if chord:
        yield chord


def outer_line(notes: Sequence[Note], is_top: bool) -> tuple[list[Note], list[Note]]:
    """The top or the bottom line, and what is left."""
    sign = 1 if is_top else -1
    line: list[Note] = []
    for chord in chords(notes):
        note = max(chord, key=lambda each: (sign * each.pitch, each.gain_db))
        is_free = not line or note.start >= needed_until(line[-1])
        if is_free or sign * (line[-1].pitch - note.pitch) <= _STEP_SEMITONES:
            line.append(note)
    return line, without(notes, line)


def drum_line(hits: Sequence[Note]) -> tuple[list[Note], list[Note]]:
    """Of drums that meet, that of the highest priority and then the loudest; and what is left."""
    line = [max(chord, key=lambda hit: (hit.priority, hit.gain_db)) for chord in chords(hits)]
    return line, without(hits, line)


def without(notes: Sequence[Note], taken: Sequence[Note]) -> list[Note]:
    numbers = {note.number for note in taken}
    return [note for note in notes if note.number not in numbers]


def with_arpeggios(notes: Sequence[Note], fewest: int, most: int) -> list[Note]:
    """Each chord of `fewest` different notes or more becomes one note, which plays `most` in turn.

    It keeps the top note, which the ear follows, and brings the others to within an octave of it.
    """
    merged: list[Note] = []
    for chord in chords(notes):
        top, *others = sorted(chord, key=lambda note: -note.pitch)
        below = {0: top}
        for note in others:
            if abs(note.end - top.end) <= _OVERLAP_SECONDS + _OVERLAP_SHARE * (top.end - top.start):
                below.setdefault(round(top.pitch - note.pitch) % 12, note)
        steps = list(below)[:most]
        if len(steps) < max(fewest, 2):
            merged += chord
            continue
        lowest = max(steps)
        merged.append(
            top._replace(
                start=chord[0].start,
                pitch=top.pitch - lowest,
                chord=tuple(sorted(lowest - step for step in steps if step != lowest)),
                chord_numbers=tuple(below[step].number for step in steps if step),
            )
        )
        merged += without(chord, [below[step] for step in steps])
    return merged
