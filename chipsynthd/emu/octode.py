"""Octode 2k16's sound loop: 768 T-states a pass, with four pulses of 24 for each high channel.

A channel is high while the top bit of its accumulator is set. Measured on utz's player.
"""

import numpy as np

from chipsynthd.emu.beeper import log, wait, write, write_mean
from chipsynthd.model.beeper import PHASE_MASK, Logged, Speaker
from chipsynthd.model.beeper_costs import OCTODE_LAST_PASS_T, OCTODE_TICK_END_T
from chipsynthd.model.octode import CHANNELS, PULSES_T, SHARE_T, TIMING, OctodeCpu
from chipsynthd.native.intrinsics import widen
from chipsynthd.native.jit import kernel

_TOP_BIT = PHASE_MASK.bit_length() - 1
_BELOW_TOP = PHASE_MASK >> 1
_PULSES_T = np.array(PULSES_T)
_FIRST_PULSE_T, _LAST_PULSE_T = PULSES_T[0], PULSES_T[-1]
_PULSES = len(PULSES_T)

MID_TICK, TICK_END, LAST_PASS = range(3)
_LENGTHS_T = np.array([(TIMING.pass_t,) * (CHANNELS + 1), OCTODE_TICK_END_T, OCTODE_LAST_PASS_T])


@kernel
def run_channel(cpu: OctodeCpu, channel: int) -> int:
    """Step one channel. Returns 1 if it is high in this pass."""
    phase = widen(cpu.phases[channel])
    cpu.phases[channel] = phase + widen(cpu.dividers[channel]) & PHASE_MASK
    return phase >> _TOP_BIT


@kernel
def coast(cpu: OctodeCpu, channel: int, pattern: int, limit: int) -> int:
    """Run up to `limit` passes for as long as they repeat `pattern`. Returns how many."""
    phase, divider = widen(cpu.phases[channel]), widen(cpu.dividers[channel])
    if phase >> _TOP_BIT != pattern:
        return 0
    passes = min(limit, (_BELOW_TOP - (phase & _BELOW_TOP)) // max(divider, 1) + 1)
    cpu.phases[channel] = phase + passes * divider & PHASE_MASK
    return passes


@kernel
def write_pass(speaker: Speaker, level: int, place: int, inverted: int) -> None:
    """Play one pass with `level` channels high. `place` is MID_TICK, TICK_END or LAST_PASS."""
    length_t = _LENGTHS_T[place, level]
    width_t = SHARE_T * level
    # At level 7 a row's last pass is left before its fourth pulse has ended.
    left_high = widen(_LAST_PULSE_T + width_t > length_t)
    if speaker.raw:
        log(speaker, 0, Logged.LEVEL.value, level)
        for pulse in range(_PULSES):
            write(speaker, _PULSES_T[pulse], widen(level > 0) ^ inverted, Logged.TONE.value)
            if 0 < level < CHANNELS and not (left_high and pulse == _PULSES - 1):
                write(speaker, _PULSES_T[pulse] + width_t, inverted, Logged.TONE.value)
    else:
        last_t = length_t + _FIRST_PULSE_T - _LAST_PULSE_T if left_high else width_t
        mean = ((_PULSES - 1) * width_t + last_t) / length_t
        write_mean(speaker, _FIRST_PULSE_T, abs(inverted - mean), left_high ^ inverted)
    wait(speaker, length_t)
