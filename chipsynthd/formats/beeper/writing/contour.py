"""One note as the tones that a channel plays for it: its preset, bends, vibrato and chord."""

import math
from collections.abc import Iterator
from typing import NamedTuple

from chipsynthd.arrange.machine import CHORD_STEP_SECONDS
from chipsynthd.arrange.performance import Move, Vibrato
from chipsynthd.formats.beeper.losses import LEAP
from chipsynthd.formats.beeper.writing.rehearsal import Frame, Rehearsal
from chipsynthd.formats.beeper.writing.scribe import Grain, Scribe, Tone, Wave
from chipsynthd.model.beeper import CLOCK_HZ, Timing

OUTLINE_PLAINNESS = 3  # at which a preset is one steady tone, and there is no vibrato

_SLOW_CHORD_PLAINNESS = 2
_SETTLED_CENTS = 6.0  # a pitch that has stopped moving is put right if it is further off
_SQUARE_VIBRATO = 0.7  # two pitches this far out sound as wide as a sine
_LEAST_SQUARE_CENTS = 15.0
_SOFTEST = 0.25  # of a volume, so that no velocity loses a note
_A4_KEY, _A4_HZ = 69, 440.0


class Gesture(NamedTuple):
    """All that a note's tones depend on."""

    preset: str
    pitch: float
    gain_db: float
    moves: tuple[Move, ...]
    vibrato: Vibrato | None
    chord: tuple[int, ...]
    held_ticks: int
    release_ticks: int
    plainness: int


class Contour(NamedTuple):
    steps: list[tuple[float, Tone | None]]  # with their seconds from the note's start
    cents: float  # its worst distance from the pitch that was wanted


class _Wanted(NamedTuple):
    seconds: float
    pitch: float
    bits: int
    wave: Wave


def tick_seconds(timing: Timing) -> float:
    return (timing.pass_t * timing.tick_passes + timing.tick_gap_t) / CLOCK_HZ


def chord_step_ticks(timing: Timing, plainness: int) -> int:
    ticks = round(CHORD_STEP_SECONDS / tick_seconds(timing))
    return ticks * max(plainness - _SLOW_CHORD_PLAINNESS + 2, 1)


def pitch_of(divider: float, bits: int, timing: Timing) -> float:
    return _A4_KEY + 12 * math.log2(divider * timing.pass_hz / 2**bits / _A4_HZ)


def contour_of(gesture: Gesture, rehearsal: Rehearsal, scribe: type[Scribe]) -> Contour:
    grain = scribe.grains[gesture.plainness]
    wanted = list(_wanted(gesture, rehearsal, scribe, grain))
    steps: list[tuple[float, Tone | None]] = []
    worst = heard = 0.0
    tone = None
    for tick, (want, kept) in enumerate(zip(wanted, _kept(wanted, grain), strict=True)):
        before = tone
        if want is None:
            tone = None
        elif kept:
            tone, heard = _tone(kept, gesture, rehearsal.fixed_divider, scribe)
        if tone != before:
            steps.append((want.seconds if want else tick * tick_seconds(scribe.timing), tone))
        if want and not rehearsal.fixed_divider:
            worst = max(worst, abs(heard - want.pitch))
    return Contour(steps, 100 * worst)


def _frames(gesture: Gesture, rehearsal: Rehearsal, settling_ticks: int) -> list[Frame | None]:
    """One for each tick, until nothing more can change."""
    frames = rehearsal.held(gesture.held_ticks)
    release = rehearsal.released(gesture.held_ticks)[: gesture.release_ticks]
    moves = release or gesture.moves or gesture.vibrato or gesture.chord
    ticks = gesture.held_ticks if moves else min(gesture.held_ticks, len(frames) + settling_ticks)
    frames = frames + frames[-1:] * (ticks - len(frames)) + release
    if gesture.plainness >= OUTLINE_PLAINNESS:
        return [frame and rehearsal.outline for frame in frames]
    return frames


def _wanted(
    gesture: Gesture, rehearsal: Rehearsal, scribe: type[Scribe], grain: Grain
) -> Iterator[_Wanted | None]:
    tick_length = tick_seconds(scribe.timing)
    chord, chord_ticks = (0, *gesture.chord), chord_step_ticks(scribe.timing, gesture.plainness)
    vibrato = gesture.vibrato if gesture.plainness < OUTLINE_PLAINNESS else None
    moves, move = list(reversed(gesture.moves)), Move(0.0, 0.0, 0.0)
    for tick, frame in enumerate(_frames(gesture, rehearsal, grain.ticks)):
        seconds = tick * tick_length
        while moves and moves[-1].seconds < (tick + 0.5) * tick_length:
            move = moves.pop()
            if move.is_new_key and tick:
                seconds = move.seconds
        if frame is None:
            yield None
            continue
        cents = move.cents + (_swing(vibrato, seconds, grain) if vibrato else 0.0)
        pitch = gesture.pitch + frame.pitch + chord[tick // chord_ticks % len(chord)] + cents / 100
        wave = frame.wave
        if wave.volume:
            share = frame.level * max(10 ** ((gesture.gain_db + move.db) / 20), _SOFTEST)
            wave = wave._replace(volume=max(round(wave.volume * min(share, 1.0)), 1))
        yield _Wanted(seconds, pitch, frame.bits, wave)


def _swing(vibrato: Vibrato, seconds: float, grain: Grain) -> float:
    """Where there is time for only two pitches in a cycle, they lie on either side of the note."""
    if seconds < vibrato.delay_seconds:
        return 0.0
    sine = math.sin(math.tau * vibrato.hz * (seconds - vibrato.delay_seconds))
    if grain.ticks == 1:
        return vibrato.cents * sine
    cents = vibrato.cents * _SQUARE_VIBRATO
    return math.copysign(cents, sine) if seconds and cents >= _LEAST_SQUARE_CENTS else 0.0


def _kept(wanted: list[_Wanted | None], grain: Grain) -> Iterator[_Wanted | None]:
    """For each tick, what to write, or None if the channel is near enough as it is."""
    last: _Wanted | None = None
    written_at = wave_at = 0
    for tick, want in enumerate(wanted):
        if want is None:
            last = None
            yield None
            continue
        is_due = tick - written_at >= grain.ticks
        if last is None or _is_new_wave(last.wave, want.wave, tick - wave_at, grain, is_due):
            last, wave_at = want, tick
        else:
            later = wanted[min(tick + grain.ticks, len(wanted) - 1)]
            has_settled = later is not None and later.pitch == want.pitch
            least_cents = min(grain.cents, _SETTLED_CENTS) if has_settled else grain.cents
            distance = abs(want.pitch - last.pitch)
            if distance < LEAP and not (is_due and 100 * distance > least_cents):
                yield None
                continue
            last = want._replace(wave=last.wave)
        written_at = tick
        yield last


def _is_new_wave(old: Wave, new: Wave, age_ticks: int, grain: Grain, is_due: bool) -> bool:
    if (old.form, old.detail, old.drift) != (new.form, new.detail, new.drift):
        return True
    colour = (new.colour - old.colour - old.drift * age_ticks) % 256
    volume = abs((new.volume or 0) - (old.volume or 0))
    return is_due and (min(colour, 256 - colour) >= grain.colour or volume >= grain.volume)


def _tone(want: _Wanted, gesture: Gesture, fixed: int, scribe: type[Scribe]) -> tuple[Tone, float]:
    """And the pitch that it has."""
    if fixed:
        divider = min(round(fixed * 2 ** ((want.pitch - gesture.pitch) / 12)), scribe.most_divider)
        return Tone(max(divider, 1), want.wave, None, gesture.preset), want.pitch
    exact = 2 ** ((want.pitch - pitch_of(1, want.bits, scribe.timing)) / 12)
    while round(exact) >= 1 << want.bits - 1:  # it would come out as a lower note, out of tune
        exact /= 2
    divider = max(round(exact), 1)
    pitch = pitch_of(divider, want.bits, scribe.timing)
    return Tone(divider, want.wave, round(pitch), gesture.preset), pitch
