"""Puts an arrangement's notes on the driver's ticks, and on its four tracks."""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from chipsynthd.arrange.machine import Arrangement
from chipsynthd.arrange.performance import Note
from chipsynthd.arrange.ticks import Clock
from chipsynthd.model.handymusic import TRACKS
from chipsynthd.model.lynx import SAMPLE_LANE_MASK
from chipsynthd.model.setup import Preset

_SHORTEST_TICKS = 2  # the first tick of every note is silent
_LAST_NOTE_SECONDS = 60  # for which the last note of a song may ring


class Timed(NamedTuple):
    note: Note
    start: int
    held: int | None  # ticks until its key-up, if it has one
    heard: int  # ticks until the next note


class Span(NamedTuple):
    end: int
    loop_start: int | None


def is_sample(preset: Preset) -> bool:
    return preset.sound is not None and preset.sound.lanes == SAMPLE_LANE_MASK


def span_of(arrangement: Arrangement, clock: Clock) -> Span:
    """A loop is rounded as a whole, since its error comes again each time round."""
    performance = arrangement.performance
    if performance.loop_start is None:
        return Span(max(clock.tick(performance.seconds), _SHORTEST_TICKS), None)
    start = clock.tick(performance.loop_start)
    length = clock.ticks_between(performance.loop_start, performance.seconds)
    return Span(start + max(length, _SHORTEST_TICKS), start)


def timed_tracks(arrangement: Arrangement, clock: Clock, span: Span) -> list[list[Timed]]:
    *tones, samples = arrangement.lanes
    tracks = [_beside_samples(tones[0], samples, arrangement), *tones[1:TRACKS]]
    cues = {note.number for note in samples}
    return [list(_timed(notes, cues, clock, span)) for notes in tracks]


def _beside_samples(
    notes: Sequence[Note], samples: Sequence[Note], arrangement: Arrangement
) -> list[Note]:
    """A sample takes channel 0 for as long as it lasts."""
    starts, kept = [sample.start for sample in samples], list(samples)
    for note in notes:
        index = bisect_right(starts, note.start)
        sound = arrangement.performance.presets[samples[index - 1].preset].sound if index else None
        if sound is None or note.start >= starts[index - 1] + sound.seconds:
            kept.append(note._replace(end=min([note.end, *starts[index : index + 1]])))
    return sorted(kept, key=lambda note: note.start)


def _timed(notes: Sequence[Note], cues: set[int], clock: Clock, span: Span) -> Iterator[Timed]:
    """`cues` are the numbers of the samples, which do not stop the note before them."""
    kept: list[tuple[int, Note]] = []
    for note in notes:
        start = clock.tick(note.start)
        if kept and start - kept[-1][0] < _SHORTEST_TICKS:
            kept.pop()
        if start < span.end:
            kept.append((start, note))
    after: list[tuple[int, Note | None]] = [*kept[1:]]
    if span.loop_start is not None:
        length = span.end - span.loop_start
        after += [(start + length, note) for start, note in kept if start >= span.loop_start][:1]
    after.append((span.end + round(_LAST_NOTE_SECONDS * clock.hz), None))
    for (start, note), (following, successor) in zip(kept, after, strict=False):
        end = min(max(clock.tick(note.end), start + 1), span.end)
        is_cut = end >= following and successor is not None and successor.number not in cues
        held = None if note.one_shot or is_cut else min(end, following) - start
        yield Timed(note, start, held, following - start)
