"""Playing the factory presets."""

from functools import cache

import numpy as np

from chipsynthd import Synth
from chipsynthd.formats.load import load_setup
from tests.support.sound import RATE, decibels, mono

PRESETS = load_setup(user_files=False).presets
GENERAL_MIDI = {preset.program: name for name, preset in PRESETS.items() if preset.bank == 0}
MIDDLE_C = 60
SILENT = 1e-4


@cache
def shared_synth():
    return Synth()


def silent_synth():
    synth = shared_synth()
    synth.stop_all()
    synth.render(0.2)
    return synth


def play(name, key, held_seconds, after_seconds=0.0):
    synth = silent_synth()
    synth.select(name)
    synth.note_on(key)
    held = synth.render(held_seconds)
    synth.note_off(key)
    return mono(np.concatenate([held, synth.render(after_seconds)]))


def between(sound, start, end):
    return sound[round(start * RATE) : round(end * RATE)]


def middle_key(name):
    low, high = PRESETS[name].key_range
    return min(max(MIDDLE_C, low), high)


@cache
def _k_response(size):
    """Of the two filters of ITU-R BS.1770, whose coefficients are for 48 kHz."""
    z = np.exp(2j * np.pi * np.fft.rfftfreq(size))
    shelf = np.polyval([1.53512486, -2.69169619, 1.19839281], z)
    shelf /= np.polyval([1, -1.69065929, 0.73248077], z)
    return shelf * (z - 1) ** 2 / np.polyval([1, -1.99004745, 0.99007225], z)


def k_weighted(sound):
    size = 2 * len(sound)
    return np.fft.irfft(np.fft.rfft(sound, size) * _k_response(size))[: len(sound)]


def power_spectrum(sound):
    size = 1 << 16
    power = abs(np.fft.rfft(sound * np.hanning(len(sound)), size)) ** 2
    return np.fft.rfftfreq(size, 1 / RATE), power


def levels_db(sound, window_seconds):
    """The RMS of each window in turn."""
    size = round(window_seconds * RATE)
    windows = sound[: len(sound) // size * size].reshape(-1, size)
    return np.array([decibels(each) for each in np.sqrt(np.square(windows).mean(axis=1))])
