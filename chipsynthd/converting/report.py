"""What became of a MIDI file's notes, for people, scripts and plots."""

from collections import Counter
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, NamedTuple

from chipsynthd.arrange.performance import Note
from chipsynthd.arrange.thrift import EXACT_TEMPO
from chipsynthd.converting.fitting import Fit
from chipsynthd.formats.writers import Sounded, Written

_UNNOTICED_SECONDS = 0.02  # however fine a machine's tick is
_SLACK_SECONDS = 0.001


class Fate(StrEnum):
    KEPT = "kept"
    MOVED = "moved"  # it is kept too
    DROPPED = "dropped"


class Outcome(NamedTuple):
    note: Note
    fate: Fate
    lane: int | None = None
    cents: float = 0.0


@dataclass(frozen=True)
class Report:
    engine: str
    fit: Fit
    limit: int
    outcomes: list[Outcome]

    def summary(self) -> dict[str, Any]:
        """docs/converting.md lists these keys, which stay from one release to the next."""
        written, performance = self.fit.written, self.fit.arrangement.performance
        parts = [self._part(number) for number in range(len(performance.parts))]
        tempo_error = self._tempo_error_percent()
        given_up = [each for each in self.fit.thrift.given_up if tempo_error or each != EXACT_TEMPO]
        return {
            "engine": self.engine,
            "bytes": written.size,
            "max_bytes": self.limit,
            "seconds": round(written.seconds, 3),
            "tempo_error_percent": tempo_error,
            "tick_hz": round(written.tick_hz, 2),
            "bars": len(performance.bars),
            "loop_start": performance.loop_start,
            "given_up": given_up,
            "parts": [part for part in parts if part["notes"]],
            "losses": {name: list(losses) for name, losses in written.losses.items() if losses},
        }

    def _tempo_error_percent(self) -> float:
        """That a song ends on a whole tick changes no tempo, unless it then goes round again."""
        written, performance = self.fit.written, self.fit.arrangement.performance
        is_rounding = abs(performance.seconds - written.seconds) <= _tolerance_seconds(written)
        if is_rounding and performance.loop_start is None:
            return 0.0
        return round(100 * (performance.seconds / written.seconds - 1), 2) + 0.0

    def _part(self, number: int) -> dict[str, Any]:
        arrangement = self.fit.arrangement
        part = arrangement.performance.parts[number]
        own = [outcome for outcome in self.outcomes if outcome.note.part == number]
        fates = Counter[Fate]()
        for outcome in own:
            fates[outcome.fate] += 1 + sum(move.is_new_key for move in outcome.note.moves)
        presets = Counter(outcome.note.preset for outcome in own)
        return {
            "name": part.name,
            "channel": part.channel,
            "role": arrangement.roles[number].value,
            "presets": [name for name, _ in presets.most_common()],
            "lanes": sorted({outcome.lane for outcome in own if outcome.lane is not None}),
            "notes": fates.total(),
            "kept": fates[Fate.KEPT] + fates[Fate.MOVED],
            "dropped": fates[Fate.DROPPED],
            "moved": fates[Fate.MOVED],
            "worst_cents": round(max((outcome.cents for outcome in own), default=0.0), 1),
            "bytes": self.fit.written.part_bytes.get(number, 0),
        }


def _tolerance_seconds(written: Written) -> float:
    return max(1 / written.tick_hz, _UNNOTICED_SECONDS) + _SLACK_SECONDS


def make_report(engine: str, fit: Fit, limit: int) -> Report:
    performance = fit.arrangement.performance
    tolerance = _tolerance_seconds(fit.written)
    outcomes = [Outcome(note, Fate.DROPPED) for note in performance.notes]
    for sounded in sorted(fit.written.sounded, key=lambda sounded: sounded.start):
        for number in (sounded.note.number, *sounded.note.chord_numbers):
            outcomes[number] = _heard(outcomes[number], sounded, tolerance)
    outcomes += [Outcome(note, Fate.DROPPED) for part in performance.parts for note in part.refused]
    return Report(engine, fit, limit, outcomes)


def _heard(before: Outcome, sounded: Sounded, tolerance: float) -> Outcome:
    """A note may sound in several pieces, of which the first gives its time."""
    note, cents = before.note, max(before.cents, abs(sounded.cents) + sounded.note.lost_cents)
    if before.fate is not Fate.DROPPED:
        return before._replace(cents=cents)
    is_folded = sounded.note.chord and note.pitch < sounded.note.pitch - 0.5  # into an arpeggio
    is_moved = sounded.octaves or is_folded or abs(sounded.start - note.start) > tolerance
    return Outcome(note, Fate.MOVED if is_moved else Fate.KEPT, sounded.lane, cents)
