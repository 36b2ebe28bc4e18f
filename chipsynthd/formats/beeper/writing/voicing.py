"""The notes of the tone lanes as timed changes, with their rests."""

import math
from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from chipsynthd.arrange.machine import Arrangement
from chipsynthd.arrange.octaves import octave_shifts
from chipsynthd.arrange.performance import Note
from chipsynthd.formats.beeper.writing import contour
from chipsynthd.formats.beeper.writing.contour import Contour, Gesture
from chipsynthd.formats.beeper.writing.rehearsal import Rehearsal
from chipsynthd.formats.beeper.writing.scribe import Scribe, Tone
from chipsynthd.formats.writers import Sounded

_LONGEST_TAIL_SECONDS = 10.0  # after the end of a song that plays once
_LATEST_END_SECONDS = 0.025  # a note may last this much longer, to end in a row that is due anyway
_SAME_SECONDS = 0.001
_LEAST_DIVIDER = 17  # any pitch above it is within a quarter tone of a divider
_LOWEST_PITCH, _LOWEST_CLEAR_PITCH = 12, 24


class Change(NamedTuple):
    seconds: float
    tone: Tone | None
    part: int
    needs_row: bool = True
    onset: Sounded | None = None  # the note that it starts, at the time that was wanted


class Voicing:
    def __init__(
        self,
        arrangement: Arrangement,
        rehearsals: Mapping[str, Rehearsal],  # of the presets that are tones
        scribe: type[Scribe],
        plainness: int,
    ) -> None:
        self._rehearsals, self._scribe, self._plainness = rehearsals, scribe, plainness
        self._performance = arrangement.performance
        self._tick_seconds = contour.tick_seconds(scribe.timing)
        self._lanes = [
            [note for note in lane if note.preset in rehearsals]
            for lane in arrangement.lanes[: scribe.timing.channels]
        ]
        notes = [note for lane in self._lanes for note in lane]
        numbers = {note.number for note in notes}
        self._octaves = octave_shifts(
            arrangement, lambda note: self._range(note) if note.number in numbers else None
        )
        self._starts = sorted({note.start for lane in arrangement.lanes for note in lane})
        self._starts_of_key = self._by_key(notes)
        self._full_db = self._full_levels(notes)
        self._contours: dict[Gesture, Contour] = {}

    def lanes(self) -> list[list[Change]]:
        last = self._performance.seconds
        if self._performance.loop_start is None:
            last += _LONGEST_TAIL_SECONDS
        lanes = []
        for lane, notes in enumerate(self._lanes):
            changes: list[Change] = []
            for index, note in enumerate(notes, 1):
                limit = notes[index].start if index < len(notes) else last
                changes += self._changes(note, lane, limit)
            lanes.append(changes)
        return lanes

    def _range(self, note: Note) -> tuple[float, float] | None:
        """A stand-in is kept to where the engine sounds well, and a chosen preset is not."""
        rehearsal, scribe = self._rehearsals[note.preset], self._scribe
        if rehearsal.fixed_divider:
            return None
        in_tune = contour.pitch_of(_LEAST_DIVIDER, rehearsal.first.bits, scribe.timing)
        if note.is_stand_in:
            return max(in_tune, _LOWEST_CLEAR_PITCH) - 0.5, scribe.highest_clear_pitch + 0.5
        return max(in_tune, _LOWEST_PITCH) - 0.5, scribe.highest_pitch + 0.5

    def _pitch(self, note: Note) -> float:
        return note.pitch + 12 * self._octaves[note.number]

    def _by_key(self, notes: Sequence[Note]) -> dict[int, list[float]]:
        """When each is struck, the second time round a loop too."""
        starts, loop_start = defaultdict(list), self._performance.loop_start
        for note in notes:
            key = round(self._pitch(note))
            starts[key].append(note.start)
            if loop_start is not None and note.start >= loop_start - _SAME_SECONDS:
                starts[key].append(note.start - loop_start + self._performance.seconds)
        return {key: sorted(times) for key, times in starts.items()}

    def _played_db(self, note: Note) -> float:
        return note.gain_db - self._performance.presets[note.preset].gain_db

    def _full_levels(self, notes: Sequence[Note]) -> dict[int, float]:
        """By part, what gets the full volume. Beside a tone that has none, every part must."""
        loudest: dict[int, float] = {}
        for note in notes:
            loudest[note.part] = max(loudest.get(note.part, -math.inf), self._played_db(note))
        if all(
            not note.is_stand_in and self._rehearsals[note.preset].first.wave.volume is not None
            for note in notes
        ):
            return dict.fromkeys(loudest, max(loudest.values(), default=0.0))
        return loudest

    def _changes(self, note: Note, lane: int, limit: float) -> list[Change]:
        """`limit` is when the lane is needed again."""
        rehearsal = self._rehearsals[note.preset]
        key_up = note.end
        if note.one_shot and not rehearsal.sound.sustains:
            key_up = note.start + rehearsal.sound.seconds
        key_up = min(max(key_up, note.start + self._tick_seconds), limit)
        gesture = self._gesture(note, key_up, limit)
        if gesture not in self._contours:
            self._contours[gesture] = contour.contour_of(gesture, rehearsal, self._scribe)
        steps, cents = self._contours[gesture]
        end = key_up + gesture.release_ticks * self._tick_seconds
        if steps and steps[-1][1] is None:
            end = min(end, note.start + steps[-1][0])
        end = self._end(note, min(end, limit), limit)
        changes: list[Change] = []
        for offset, tone in steps:
            seconds = note.start + offset
            if not changes and seconds <= end:
                heard = self._as_heard(note, end - note.start, gesture.plainness)
                onset = Sounded(heard, lane, seconds, cents, self._octaves[note.number])
                changes.append(Change(seconds, tone, note.part, onset=onset))
            elif seconds < end - self._tick_seconds / 2:
                needs_row = self._needs_row(changes[-1].tone, tone)
                changes.append(Change(seconds, tone, note.part, needs_row))
        if changes and changes[-1].tone:
            changes.append(Change(end, None, note.part))
        return changes

    def _gesture(self, note: Note, key_up: float, limit: float) -> Gesture:
        rehearsal = self._rehearsals[note.preset]
        held_ticks = max(round((key_up - note.start) / self._tick_seconds), 1)
        room_ticks = round((limit - key_up) / self._tick_seconds)
        gain_db = self._played_db(note) - self._full_db[note.part]
        plainness = self._plainness
        if note.is_stand_in:  # nobody chose its details, and its soft notes must not be buried
            gain_db, plainness = gain_db / 2, min(plainness + 1, contour.OUTLINE_PLAINNESS)
        return Gesture(
            note.preset,
            self._pitch(note),
            0.0 if rehearsal.first.wave.volume is None else gain_db,
            note.moves,
            note.vibrato,
            note.chord,
            held_ticks,
            min(len(rehearsal.released(held_ticks)), room_ticks),
            plainness,
        )

    def _end(self, note: Note, end: float, limit: float) -> float:
        """Early if its pitch is struck again, so that both are heard, and else in a shared row."""
        pitch = self._pitch(note) + (note.moves[-1].cents / 100 if note.moves else 0.0)
        starts = self._starts_of_key.get(round(pitch), [])
        again = bisect_right(starts, max(min(note.end, end) - _SAME_SECONDS, note.start))
        if again < len(starts):
            gap_start = max(starts[again] - self._tick_seconds, (note.start + starts[again]) / 2)
            limit = min(limit, gap_start)
        index = bisect_left(self._starts, end - _SAME_SECONDS)
        if index < len(self._starts) and note.start < self._starts[index]:
            start = self._starts[index]
            end = start if start <= min(end + _LATEST_END_SECONDS, limit) else end
        return min(end, limit)

    def _as_heard(self, note: Note, seconds: float, plainness: int) -> Note:
        """Without the notes of its chord that it is too short to reach."""
        if not note.chord:
            return note
        ticks = round(seconds / self._tick_seconds)
        steps = max(ticks - 1, 0) // contour.chord_step_ticks(self._scribe.timing, plainness)
        return note._replace(chord=note.chord[:steps], chord_numbers=note.chord_numbers[:steps])

    def _needs_row(self, before: Tone | None, after: Tone | None) -> bool:
        if not (self._scribe.has_tables and before and after):
            return True
        return before.wave.form != after.wave.form
