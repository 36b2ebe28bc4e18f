"""Reads and plays a row of an Octode 2k16 song. `model/octode.py` has the format."""

import numpy as np

from chipsynthd.emu.octode import LAST_PASS, MID_TICK, TICK_END, run_channel, write_pass
from chipsynthd.model.beeper import FINE_BITS, Drum, Player, Routine, Timing
from chipsynthd.model.octode import (
    CHANNELS,
    DRUM_DIVIDERS,
    ROW_HIHAT,
    ROW_KICK,
    ROW_SNARE,
    TIMING,
    OctodeCpu,
)
from chipsynthd.native.intrinsics import widen
from chipsynthd.native.jit import kernel
from chipsynthd.voices.beeper.memory import count_of, heard, row_word, word_at

_DRUM_DIVIDERS = np.array([DRUM_DIVIDERS.get(drum, 0) for drum in Drum])
_READ_T = TIMING.row_gap_t
_TICK_PASSES = TIMING.tick_passes


@kernel
def read_row(player: Player, cpu: OctodeCpu) -> int:
    flags = row_word(player)
    player.ticks, player.passes = count_of(flags >> 8), _TICK_PASSES
    if flags & (ROW_HIHAT | ROW_KICK | ROW_SNARE):
        # The original means to shorten the row by the drum's length, and fails to.
        kind = Drum.KICK.value if flags & ROW_KICK else Drum.SNARE.value
        player.drum_kind = Drum.HIHAT.value if flags & ROW_HIHAT else kind
        word, drum = row_word(player), player.drum
        drum.routine, drum.steps, drum.volume = (
            Routine.ROTATE.value,
            count_of(word >> 8),
            word & 255,
        )
        drum.accumulator, drum.divider = 0, _DRUM_DIVIDERS[player.drum_kind]
    dividers = row_word(player)
    for channel in range(CHANNELS):
        divider = word_at(player, dividers + 2 * channel) << FINE_BITS
        player.struck |= widen(divider != cpu.dividers[channel]) << channel
        cpu.dividers[channel] = divider
        cpu.phases[channel] = 0  # even under a held note
    return _READ_T


@kernel
def play_row(timing: Timing, player: Player, cpu: OctodeCpu) -> None:
    level = 0
    for channel in range(CHANNELS):
        level += heard(player, channel, run_channel(cpu, channel))
    place = MID_TICK
    player.passes -= 1
    if not player.passes:
        player.passes = _TICK_PASSES
        player.ticks -= 1
        player.in_row = player.ticks > 0
        place = TICK_END if player.in_row else LAST_PASS
    write_pass(player.speaker, level, place, player.inverted)
