"""The level and the ring of General MIDI's sounds, measured alike on any synthesizer.

A player is `play(program, key, held_seconds, after_seconds)`, which returns stereo sound. The
program None is the drum kit.
"""

from pathlib import Path

import numpy as np

from tests.support.factory import GENERAL_MIDI, PRESETS, k_weighted, silent_synth
from tests.support.sound import RATE

FIGURES = Path(__file__).parents[1] / "reference" / "fluidsynth.json"

VELOCITY = 100
DRUM_CHANNEL = 10
DRUM_KEYS = range(27, 88)
STRUCK = (*range(16), *range(24, 38), 45, 46, 47, 55, 98, *range(104, 109), *range(112, 119))
RINGING_DRUMS = (34, 46, 49, 51, 52, 53, 55, 56, 57, 58, 59, 67, 68, 80, 81, 83, 84)

TAP_SECONDS = 0.1
LONGEST_RING_SECONDS = 8.0
_STEP_SECONDS = 0.01
_NO_SOUND_DB = -100


def play_ours(program, key, held_seconds, after_seconds):
    synth, channel = silent_synth(), DRUM_CHANNEL if program is None else 1
    if program is not None:
        synth.select(GENERAL_MIDI[program])
    synth.note_on(key, velocity=VELOCITY, channel=channel)
    held = synth.render(held_seconds)
    synth.note_off(key, channel=channel)
    return np.concatenate([held, synth.render(after_seconds)])


def keys_of(program):
    """Three keys in the middle of the instrument's range."""
    return np.interp([0.3, 0.5, 0.7], [0, 1], PRESETS[GENERAL_MIDI[program]].key_range).round()


def _power_db(sound, window_seconds):
    """Of a window that starts at each step."""
    step, steps = round(_STEP_SECONDS * RATE), round(window_seconds / _STEP_SECONDS)
    power = np.square(sound[: len(sound) // step * step]).reshape(-1, 2 * step).mean(axis=1)
    return 10 * np.log10(np.convolve(power, np.ones(steps) / steps)[steps - 1 :] + 1e-14)


def level_db(play, program, keys):
    """The loudest 0.4 s of the first second, K-weighted. Keys that a font lacks are left out."""
    levels = []
    for key in keys:
        sound = np.column_stack([k_weighted(side) for side in play(program, int(key), 1.0, 0.0).T])
        levels.append(_power_db(sound, 0.4).max())
    return float(np.median([level for level in levels if level > _NO_SOUND_DB]))


def levels_db(play):
    """Of each program and of each drum key, against the synthesizer's median program."""
    programs = {program: level_db(play, program, keys_of(program)) for program in range(128)}
    drums = {key: level_db(play, None, [key]) for key in DRUM_KEYS}
    median = np.median(list(programs.values()))
    return tuple({n: level - median for n, level in each.items()} for each in (programs, drums))


def ring_seconds(play, program, key, held_seconds):
    """From the strike until the sound stays 30 dB under its loudest."""
    sound = play(program, int(key), held_seconds, LONGEST_RING_SECONDS - held_seconds)
    levels = _power_db(sound, 0.05)
    return float(np.flatnonzero(levels > levels.max() - 30)[-1] + 1) * _STEP_SECONDS
