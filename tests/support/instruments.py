"""Instruments in a song on the real driver, and the presets that they stand for."""

import numpy as np

from chipsynthd.formats.load import load
from chipsynthd.formats.lynx.bytecode import is_closed
from chipsynthd.formats.lynx.instruments.course import waveform_number
from chipsynthd.formats.lynx.instruments.loudness import levels_of
from chipsynthd.formats.lynx.sass.text import note_frequency
from chipsynthd.formats.lynx.waveform import Waveform, step_us
from tests.support.handymusic import play


def presets_of(folder, text):
    (folder / "bank.yaml").write_text(f"version: 1\npresets:\n{text}")
    return load("default", [folder / "bank.yaml"], cached=True).setup.presets


def waveform_at(tick):
    words = np.frombuffer(tick.waveform, "<u2").tolist()
    return Waveform(*words)


def levels(ticks):
    numbers = [waveform_number(waveform_at(tick)) for tick in ticks]
    return levels_of(np.array([tick.volume for tick in ticks], int), np.array(numbers, int))


def sounded_notes(sound, key, ticks):
    """The true pitch of each tick as a MIDI note, when a track names this key."""
    base = note_frequency(key, sound.tuning)
    heard = play(sound.encode(0), ticks)
    hz = [1e6 / step_us(base + tick.frequency) / waveform_at(tick).period for tick in heard]
    return 69 + 12 * np.log2(np.array(hz) / 440)


def key_up_rise(sound, held, ticks=400):
    """The loudest tick after a key-up, as a ratio to the last before it. The sound must end."""
    assert is_closed(sound)
    before = play(sound.encode(0), held + 1)
    if len(before) < held:
        return 0.0
    heard = play(sound.encode(0), held + ticks, held)
    assert len(heard) < held + ticks
    found = levels(heard)
    return found[held:].max(initial=0) / max(found[held - 1], 1e-3)
