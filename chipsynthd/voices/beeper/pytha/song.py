"""Reads and plays a row of a Pytha song. `model/pytha.py` has the format."""

import numpy as np

from chipsynthd.emu.beeper import gap, write_two_channels
from chipsynthd.emu.pytha import run_channel
from chipsynthd.model.beeper import FINE_BITS, Fault, Player, Timing
from chipsynthd.model.beeper_costs import (
    KICK_BASE_STEPS,
    PYTHA_DIVIDER_T,
    PYTHA_FULL_T,
    PYTHA_LAST_TICK_T,
    PYTHA_LFO_T,
    PYTHA_NOISE_T,
    PYTHA_ROW_T,
    PYTHA_SKIPPED_T,
)
from chipsynthd.model.pytha import (
    CHANNELS,
    DIVIDER_ONLY,
    LFO_ON,
    NOISE_DRUM,
    NOISE_ON,
    RECTANGLE,
    ROW_DRUM,
    ROW_SKIPS,
    SAW,
    TRIANGLE,
    PythaCpu,
)
from chipsynthd.native.intrinsics import widen
from chipsynthd.native.jit import kernel
from chipsynthd.voices.beeper.memory import (
    count_of,
    fail,
    heard,
    row_word,
    strike_kick,
    strike_noise,
)

_SKIPS = np.array(ROW_SKIPS)
_DIVIDER_T = np.array(PYTHA_DIVIDER_T)


@kernel
def _read_drum(player: Player, cpu: PythaCpu) -> None:
    word = row_word(player)
    if word & NOISE_DRUM:
        # The bit that the manual says picks the type is ignored. A leftover Z flag does it.
        player.passes = strike_noise(player, player.snare_next, word & 255)
    else:
        # The low byte of the kick's counter is the register that holds channel 1's modulator.
        steps = KICK_BASE_STEPS + count_of(cpu.waves[0].modulator)
        player.passes = strike_kick(player, word >> 8 << 9, word & 255, steps)
    player.snare_next = 1


@kernel
def _read_channel(player: Player, cpu: PythaCpu, channel: int) -> int:
    flags, wave = row_word(player), cpu.waves[channel]
    read_t = widen(_DIVIDER_T[channel])
    if channel == 0:
        player.snare_next = flags & LFO_ON
    if not flags & DIVIDER_ONLY:
        wave.modulator, wave.waveform = flags >> 8, row_word(player)
        wave.lfo, wave.noise = flags & LFO_ON != 0, flags & NOISE_ON != 0
        if wave.waveform != TRIANGLE and wave.waveform != RECTANGLE and wave.waveform != SAW:
            fail(player, Fault.WAVEFORM.value, player.row - 2)
        read_t += PYTHA_FULL_T + PYTHA_LFO_T * wave.lfo + PYTHA_NOISE_T * wave.noise
    cpu.dividers[channel] = row_word(player) << FINE_BITS
    cpu.phases[channel] = 0
    player.struck |= 1 << channel
    return read_t


@kernel
def read_row(player: Player, cpu: PythaCpu) -> int:
    flags = row_word(player)
    player.ticks, player.passes = count_of(flags >> 8), 256
    if flags & ROW_DRUM:
        _read_drum(player, cpu)
    read_t = PYTHA_ROW_T
    for channel in range(CHANNELS):
        read_t += (
            PYTHA_SKIPPED_T if flags & _SKIPS[channel] else _read_channel(player, cpu, channel)
        )
    return read_t


@kernel
def play_row(timing: Timing, player: Player, cpu: PythaCpu) -> None:
    first = heard(player, 0, run_channel(cpu, 0))
    second = heard(player, 1, run_channel(cpu, 1))
    write_two_channels(timing, player.speaker, first, second)
    player.passes -= 1
    if not player.passes:
        for channel in range(CHANNELS):
            wave = cpu.waves[channel]
            wave.modulator = wave.modulator + wave.lfo & 255
        player.passes = timing.tick_passes
        player.ticks -= 1
        player.in_row = player.ticks > 0
        gap(timing, player.speaker, timing.tick_gap_t + (0 if player.in_row else PYTHA_LAST_TICK_T))
