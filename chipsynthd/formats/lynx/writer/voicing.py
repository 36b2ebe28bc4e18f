"""Chooses the instrument, the level and the steps of every note."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise

from chipsynthd.arrange.machine import Arrangement
from chipsynthd.formats.lynx.instruments import Played, Use, make_instruments
from chipsynthd.formats.lynx.instruments.terms import SASS_NOTES
from chipsynthd.formats.lynx.writer import tracks
from chipsynthd.formats.lynx.writer.levels import levels_of
from chipsynthd.formats.lynx.writer.timing import Span, Timed, is_sample
from chipsynthd.formats.lynx.writer.tracks import Step, Track


class Voicing:
    def __init__(
        self, arrangement: Arrangement, notes: Sequence[Timed], tick_hz: int, plainness: int
    ) -> None:
        self._performance, self._tick_hz = arrangement.performance, tick_hz
        presets = self._performance.presets
        names = dict.fromkeys(each.note.preset for each in notes)
        self.samples = [name for name in names if is_sample(presets[name])]
        scripted = [each for each in notes if each.note.preset not in self.samples]
        self._levels = levels_of(each.note for each in scripted)
        uses = {each: self._use(each) for each in scripted}
        self.instruments = make_instruments(Counter(uses.values()), presets, tick_hz, plainness)
        self.played: dict[Timed, Played] = {
            each: self.instruments.played[use] for each, use in uses.items()
        }
        self.parts: dict[Step, int] = {}  # the first that has each step

    def _use(self, timed: Timed) -> Use:
        note = timed.note
        moves = {round(move.seconds * self._tick_hz): (move.cents, move.db) for move in note.moves}
        return Use(
            note.preset,
            note.pitch,
            self._levels[note].gain_db,
            timed.held,
            timed.heard,
            tuple((tick, *move) for tick, move in moves.items() if tick < timed.heard),
            note.vibrato,
            note.chord,
        )

    def track(self, notes: Sequence[Timed], span: Span) -> Track:
        """It has the priority of the part that it plays most."""
        if not notes:
            return Track(0, (), ())
        [(part, _)] = Counter(each.note.part for each in notes).most_common(1)
        middle = span.end if span.loop_start is None else span.loop_start
        intro, loop = (list(self._steps(notes, *ends)) for ends in pairwise((0, middle, span.end)))
        return Track(self._performance.parts[part].priority, intro, loop)

    def _steps(self, notes: Sequence[Timed], begin: int, end: int) -> Iterator[Step]:
        own = [each for each in notes if begin <= each.start < end]
        starts = [*(each.start for each in own), end]
        if starts[0] > begin:
            yield tracks.wait_step(starts[0] - begin)
        pan = None
        for timed, following in zip(own, starts[1:], strict=True):
            steps = [self._step(timed, following - timed.start)]
            if timed in self.played and pan != self._levels[timed.note].pan:
                pan = self._levels[timed.note].pan
                steps.insert(0, tracks.pan_step(pan))
            for step in steps:
                self.parts.setdefault(step, timed.note.part)
                yield step

    def _step(self, timed: Timed, ticks: int) -> Step:
        if timed not in self.played:
            return tracks.sample_step(self.samples.index(timed.note.preset), ticks)
        played = self.played[timed]
        name = self.instruments.sounds[played.instrument].name
        if played.note is None:
            return tracks.raw_step(name, played.frequency, ticks)
        held = min(timed.held, ticks) if played.needs_key_up and timed.held else None
        return tracks.note_step(name, SASS_NOTES[played.note], held, ticks)
