"""What a preset says that a song loses of it."""

import pytest

from tests.support.beeper_songs import BEEPERS
from tests.support.factory import PRESETS


@pytest.mark.parametrize("engine", BEEPERS)
def test_every_engine_has_eight_exact_instruments(engine):
    own = [each for each in PRESETS.values() if each.engine == engine and each.priority is None]
    assert len({each.sound.code for each in own if each.sound and not each.sound.losses}) >= 8


CASES = [
    ("octode", "level: 50", None),
    ("octode", "level: {loop: [100, 0]}, tick_hz: 18", None),
    ("octode", "pitch: [12, {to: 0, ticks: 4}]", None),
    ("octode", "tick_hz: 100", None),
    ("octode", "length: 9, tick_hz: 100", "fine timing"),
    ("octode", "level: [100, 50]", "changes of loudness"),
    ("octode", "level: {start: [100, 0], release: {to: 0, ticks: 9}}", "fade"),
    ("octode", "pitch: [{to: 1, ticks: 4}]", "smooth moves of pitch"),
    ("octode", "drum: {type: snare, steps: 100}", None),
    ("octode", "drum: {type: snare, steps: 300}", "tail"),
    ("octode", "drum: {type: snare, divider: 9}", "character"),
    ("pytha", "lfo: 1, waveform: [saw, triangle], noise: [true, false]", None),
    ("pytha", "lfo: 2", "changes of tone"),
    ("pytha", "lfo: 1, tick_hz: 32", "changes of tone"),
    ("pytha", "modulator: [0, {to: 9, ticks: 9}]", "changes of tone"),
    ("pytha", "drum: {type: kick, divider: $0500}", "pitch"),
    ("pytha", "drum: {type: snare, steps: 100}", "length"),
    ("pytha", "drum: {type: snare, volume: [128, 9]}", "loudness"),
    ("bm1", "patch: organ_ch2, pitch: [{to: 1, ticks: 9}], parameter_high: [1, 9]", None),
    ("bm1", "patch: duty_vol_ch2, level: [100, 50]", "seven steps"),
    ("bm1", "patch: supersquare_ch2", "pace of change"),
    ("bm1", "patch: exx; inc h; exx", "upset the player"),
    ("bm1", "patch: 'ex af,af'''", "other channel shares"),
    ("bm1", "changes: {start: {patch: oboe}}", "restarts"),
    ("bm1", "patch: noise, divider: $9000", "colour"),
    ("bm1", "drum: {type: kick, slide: 3}", "fall"),
]


def test_each_loss_is_named(files):
    bank = "\n".join(f"{engine}/case{n}: {{{keys}}}" for n, (engine, keys, _) in enumerate(CASES))
    presets = files.load(bank).presets
    for number, (engine, keys, words) in enumerate(CASES):
        losses = presets[f"{engine}/case{number}"].sound.losses
        assert len(losses) == bool(words) and all(words in each for each in losses), keys
