"""What is particular to a live voice of Pytha. `Variant` describes each function."""

import math

import numpy as np

from chipsynthd.emu.pytha import run_channel
from chipsynthd.model.beeper import LiveLane, LiveSound
from chipsynthd.model.pytha import (
    LFO,
    MODULATOR,
    NOISE,
    WAVEFORM,
    WAVEFORMS,
    PythaCpu,
    PythaState,
)
from chipsynthd.native.jit import kernel
from chipsynthd.voices.beeper.sequence import RESHAPED, UNCHANGED, setting

_WAVEFORMS = np.array(list(WAVEFORMS.values()))
_RESOLUTION = (256, 24)  # see `Variant.resolution`


@kernel
def power_up(state: PythaState, index: int) -> None:
    """All zeros is right."""


@kernel
def play(cpu: PythaCpu, channel: int, multiple: int) -> int:
    return run_channel(cpu, channel)


@kernel
def apply(cpu: PythaCpu, lane: LiveLane, sound: LiveSound, ticks: int) -> int:
    wave, cursors = cpu.waves[lane.channel], lane.cursors
    modulator = wave.modulator
    wave.drift += ticks * setting(cursors[LFO], 4 / 127)
    if cursors[MODULATOR].fresh:
        wave.drift = setting(cursors[MODULATOR], 1.0)
    wave.modulator = math.floor(wave.drift + 0.5) & 255
    wave.waveform = _WAVEFORMS[int(setting(cursors[WAVEFORM], len(_WAVEFORMS) / 128))]
    wave.noise = int(setting(cursors[NOISE], 1 / 64))
    changed = cursors[MODULATOR].fresh | cursors[WAVEFORM].fresh | cursors[NOISE].fresh
    return RESHAPED if changed or modulator != wave.modulator else UNCHANGED


@kernel
def resolution(cpu: PythaCpu, channel: int) -> tuple[int, int]:
    return _RESOLUTION
