"""Gives notes their channels."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from chipsynthd.arrange.lines import (
    by_bar,
    drum_line,
    needed_until,
    outer_line,
    with_arpeggios,
    without,
)
from chipsynthd.arrange.machine import Arrangement, Machine, Role
from chipsynthd.arrange.performance import Note, Performance
from chipsynthd.arrange.roles import find_roles
from chipsynthd.arrange.thrift import Fills

_MOST_OF_A_BAR = 0.75  # less of a bar than this would be scraps
_FEWEST_NOTES, _LEAST_OF_A_LINE = 12, 0.06  # and so would less of a long line
_ONSET_STEP_SECONDS = 0.05
_ORDER = (Role.BASS, Role.MELODY, Role.DRUMS, Role.HARMONY)
_INNER_VOICE_WORTH = 0.5  # of the line above it


class _Line(NamedTuple):
    notes: list[Note]
    role: Role
    worth: float
    is_inner: bool = False


class _Lane:
    def __init__(self) -> None:
        self.notes: list[Note] = []
        self._starts: list[float] = []

    def is_free(self, note: Note) -> bool:
        index = bisect_right(self._starts, note.start)
        if index and needed_until(self.notes[index - 1]) > note.start:
            return False
        return index == len(self.notes) or self._starts[index] >= needed_until(note)

    def add(self, note: Note) -> None:
        index = bisect_right(self._starts, note.start)
        self.notes.insert(index, note)
        self._starts.insert(index, note.start)


def assign(
    performance: Performance, machine: Machine, fills: Fills, arpeggios: bool
) -> Arrangement:
    """Notes that come with a lane keep it."""
    arranger = _Arranger(performance, machine, arpeggios)
    lanes = arranger.whole() or arranger.reduced(fills)
    kept = {n for lane in lanes for note in lane.notes for n in (note.number, *note.chord_numbers)}
    is_whole = all(note.is_hit or note.number in kept for note in performance.notes)
    notes = tuple(tuple(lane.notes) for lane in lanes)
    return Arrangement(performance, notes, arranger.roles, is_whole)


class _Arranger:
    def __init__(self, performance: Performance, machine: Machine, arpeggios: bool) -> None:
        self.performance, self.machine, self.arpeggios = performance, machine, arpeggios
        music: dict[int, list[Note]] = defaultdict(list)
        for note in performance.notes:
            if not note.is_hit:
                music[note.part].append(note)
        self.found = find_roles(performance, music)
        named = {self.found.bass: Role.BASS, self.found.melody: Role.MELODY}
        self.roles = tuple(
            Role.DRUMS if part.is_hits else named.get(number, Role.HARMONY)
            for number, part in enumerate(performance.parts)
        )
        self.music = {part: self._unplaced(part, notes) for part, notes in music.items()}
        self.drum_lines = list(self._drum_lines())

    def _unplaced(self, part: int, notes: list[Note]) -> list[Note]:
        """A second note under a bass or a tune is colour, which an arpeggio would only blur."""
        notes = [note for note in notes if note.lane is None]
        fewest = 2 if self.roles[part] is Role.HARMONY else 3
        return with_arpeggios(notes, fewest, self.machine.chord_notes) if self.arpeggios else notes

    def _choices(self, note: Note, role: Role) -> Sequence[int]:
        return self.machine.lanes_for(note, self.performance.presets[note.preset], role)

    def _pinned(self) -> list[_Lane]:
        lanes = [_Lane() for _ in self.machine.lanes]
        for note in self.performance.notes:
            if note.lane is not None:
                lanes[note.lane].add(note)
        return lanes

    def _drum_lines(self) -> Iterator[_Line]:
        """All drums that need the same channels are one line, and those that it hides a second."""
        groups: dict[tuple[int, tuple[int, ...]], list[Note]] = defaultdict(list)
        for note in self.performance.notes:
            if note.is_hit and note.lane is None:
                priority = self.performance.parts[note.part].priority
                groups[priority, tuple(self._choices(note, Role.DRUMS))].append(note)
        for hits in groups.values():
            line, hidden = drum_line(hits)
            yield _Line(line, Role.DRUMS, len(line))
            if hidden:
                yield _Line(drum_line(hidden)[0], Role.HARMONY, 0.0, is_inner=True)

    def whole(self) -> list[_Lane] | None:
        """All the music and the main drums, if they fit. Parts keep to their own lanes."""
        lanes, main = self._pinned(), [line for line in self.drum_lines if line.role is Role.DRUMS]
        lines = [*self.music.values(), *(line.notes for line in main)]
        homes = self._homes([notes[0] for notes in lines if notes], lanes)
        for note in sorted((note for notes in lines for note in notes), key=_top_first):
            choices = self._choices(note, self.roles[note.part])
            free = [
                lane for lane in choices if lanes[lane].is_free(note) or _cuts(lanes[lane], note)
            ]
            if not free:
                return None
            lane = min(free, key=lambda lane: _strangeness(note, lanes[lane], homes.get(lane)))
            lanes[lane].add(note)
            homes.setdefault(lane, note.part)
        for line in self.drum_lines:
            if line not in main:
                self._place(line, lanes, None, None)
        return lanes

    def _homes(self, firsts: list[Note], lanes: list[_Lane]) -> dict[int, int]:
        """The part that each lane is meant for."""
        homes = {number: lane.notes[0].part for number, lane in enumerate(lanes) if lane.notes}
        for note in sorted(firsts, key=lambda note: _ORDER.index(self.roles[note.part])):
            choices = self._choices(note, self.roles[note.part])
            if free := [lane for lane in choices if lane not in homes]:
                homes[free[0]] = note.part
        return homes

    def reduced(self, fills: Fills) -> list[_Lane]:
        """The best lines get a lane each, and the next play wherever there is room for a bar."""
        lanes = self._pinned()
        taken = {number for number, lane in enumerate(lanes) if lane.notes}
        onsets = {_onset(note) for lane in lanes for note in lane.notes if not note.is_hit}
        doubles = []
        for line in sorted([*self._lines(), *self.drum_lines], key=self._rank):
            home = next(
                (n for n in self._choices(line.notes[0], line.role) if n not in taken), None
            )
            if line.role is Role.HARMONY and _is_double(line.notes, onsets):
                doubles.append(line)
            elif home is not None or fills >= (Fills.ALL if line.is_inner else Fills.TOP_LINES):
                self._place(line, lanes, home, onsets)
                taken.add(-1 if home is None else home)
        for line in doubles if fills is Fills.ALL else ():
            self._place(line, lanes, None, None)
        return lanes

    def _rank(self, line: _Line) -> tuple[int, int, float]:
        priority = max(self.performance.parts[note.part].priority for note in line.notes)
        return -priority if line.worth else 0, _ORDER.index(line.role), -line.worth

    def _lines(self) -> Iterator[_Line]:
        low = {note.number for note in self.found.bass_line}
        if bass := [note for notes in self.music.values() for note in notes if note.number in low]:
            yield _Line(sorted(bass, key=_top_first), Role.BASS, 1.0)
        for part, notes in self.music.items():
            worth, notes = self.found.worth.get(part, 0.0), without(notes, bass)
            for index in range(len(self.machine.lanes)):
                role = Role.MELODY if part == self.found.melody and not index else Role.HARMONY
                line, notes = outer_line(notes, is_top=True)
                if line:
                    yield _Line(line, role, worth, is_inner=index > 0)
                worth *= _INNER_VOICE_WORTH

    def _place(
        self, line: _Line, lanes: list[_Lane], home: int | None, onsets: set[tuple[int, int]] | None
    ) -> None:
        """A bar at a time. With `onsets`, a bar that only doubles what is there is left out."""
        last = home
        chosen: list[tuple[int, Note]] = []
        for notes in by_bar(line.notes, self.performance).values():
            if onsets is not None and line.role is Role.HARMONY and _is_double(notes, onsets):
                continue
            fitting: dict[int, list[Note]] = defaultdict(list)
            for note in notes:
                for lane in self._choices(note, line.role):
                    if lanes[lane].is_free(note):
                        fitting[lane].append(note)
            best = max(fitting, key=lambda n: (len(fitting[n]), n == home, n == last), default=None)
            if best is None:
                continue
            if line.role is not Role.HARMONY or len(fitting[best]) >= _MOST_OF_A_BAR * len(notes):
                chosen += [(best, note) for note in fitting[best]]
                last = best
        if home is None and _are_scraps(len(chosen), len(line.notes)):
            return
        for lane, note in chosen:
            lanes[lane].add(note)
            if onsets is not None and not note.is_hit:
                onsets.add(_onset(note))


def _are_scraps(kept: int, notes: int) -> bool:
    return kept < max(min(_FEWEST_NOTES, _MOST_OF_A_BAR * notes), _LEAST_OF_A_LINE * notes)


def _top_first(note: Note) -> tuple[float, float]:
    return note.start, -note.pitch


def _cuts(lane: _Lane, note: Note) -> bool:
    """Each drum of a line ends the one before."""
    last = lane.notes[-1]
    return note.is_hit and last.is_hit and last.lane is None and last.start < note.start


def _strangeness(note: Note, lane: _Lane, owner: int | None) -> tuple[bool, bool, float]:
    distance = abs(note.pitch - lane.notes[-1].pitch) if lane.notes and not note.is_hit else 0.0
    return owner != note.part, owner is not None, distance


def _onset(note: Note) -> tuple[int, int]:
    return round(note.start / _ONSET_STEP_SECONDS), round(note.pitch) % 12


def _is_double(notes: Sequence[Note], onsets: set[tuple[int, int]]) -> bool:
    doubled = sum(_onset(note) in onsets for note in notes if not (note.is_hit or note.chord))
    return doubled >= _MOST_OF_A_BAR * len(notes)
