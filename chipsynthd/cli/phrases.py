"""What to play to show a preset off, and its rendering."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from chipsynthd.host import offline
from chipsynthd.host.handle import CoreHandle
from chipsynthd.host.pack import pack_setup
from chipsynthd.model import midi
from chipsynthd.model.setup import KEYS, Preset, Setup
from chipsynthd.model.stream import Samples

LONGEST_TAIL_SECONDS = 10
_MIDDLE_C = 60
_STEP_SECONDS = 0.25
_KICK, _SNARE, _HAT = 36, 38, 42
_BEAT = ((_KICK, _HAT), (_HAT,), (_SNARE, _HAT), (_HAT,), (_KICK, _HAT), (_KICK,), (_SNARE,), ())
# Semitones above the root, and lengths in steps.
_TUNE = ((0, 1), (4, 1), (7, 1), (12, 2), (9, 0.5), (7, 0.5), (5, 1), (2, 1), (7, 4))
_BASS_LINE = ((0, 1.5), (0, 0.5), (12, 1), (0, 1), (7, 1), (10, 1), (7, 1), (5, 1), (0, 6))
_CHORD = (0, 4, 7)


class Note(NamedTuple):
    start: float  # in seconds, as is its length
    seconds: float
    key: int
    velocity: int = 100


def _root(preset: Preset) -> int:
    """The C whose octave is nearest the middle of the preset's range, or a key within it."""
    low, high = preset.key_range
    return min(max(12 * round(((low + high) / 2 - 6) / 12), low), max(high - 12, low), KEYS - 13)


def is_hit(preset: Preset) -> bool:
    """A drum or an effect, with which a tune would make no sense."""
    fixed = preset.note is not None or preset.priority is not None
    return fixed or (preset.one_shot is None and bool(preset.sound and preset.sound.one_shot))


def single(preset: Preset) -> list[Note]:
    """One long note, or each key of a kit in turn."""
    if preset.sound is None:
        return [Note(i * 0.3, 0.25, key) for i, key in enumerate(sorted(preset.keys))]
    return [Note(0.0, 1.0, _MIDDLE_C if is_hit(preset) else _root(preset))]


def phrase(preset: Preset) -> list[Note]:
    """A beat and then every key for a kit, one hit for an effect, a bass line, or a tune."""
    if preset.sound is None:
        steps = _BEAT * 2 if {_KICK, _SNARE} <= set(preset.keys) else ()
        beat = [
            Note(step * _STEP_SECONDS, 0.1, key)
            for step, keys in enumerate(steps)
            for key in keys
            if key in preset.keys
        ]
        wait = len(steps) * _STEP_SECONDS
        return beat + [note._replace(start=note.start + wait) for note in single(preset)]
    if is_hit(preset):
        return single(preset)
    root, notes, now = _root(preset), [], 0.0
    is_bass = root < _MIDDLE_C - 12
    for interval, length in _BASS_LINE if is_bass else _TUNE:
        notes.append(Note(now, 0.9 * length * _STEP_SECONDS, root + interval))
        now += length * _STEP_SECONDS
    return notes if is_bass else notes + [Note(now, 1.75, root + up, 90) for up in _CHORD]


def messages(notes: Sequence[Note], channel: int = 0) -> list[tuple[float, bytes]]:
    """In order of time, with each key's release before its next strike."""
    downs = [(n.start, bytes((midi.NOTE_ON + channel, n.key, n.velocity))) for n in notes]
    ups = [(n.start + n.seconds, bytes((midi.NOTE_OFF + channel, n.key, 0))) for n in notes]
    return sorted(downs + ups)


def render(setup: Setup, notes: Sequence[Note], rate: int) -> Samples:
    """On channel 1, until the sound has died away."""
    core = CoreHandle(rate, pack_setup(setup, rate))
    parts = [core.render(0)]
    for seconds, message in messages(notes):
        parts.append(core.render(round(seconds * rate) - core.state.frame))
        core.post_midi(message)
    last = core.state.frame + LONGEST_TAIL_SECONDS * rate
    for chunk in offline.chunks(core, None):
        parts.append(chunk.mix)
        if chunk.first_frame >= last:
            break
    return np.concatenate(parts)
