"""Octode 2k16 as a source. A song's row is these words:

    speed << 8 | flags      bit 6 ends the pattern; else 0 is a hihat, 2 a kick, 7 a snare
    steps << 8 | volume     only with a drum
    a pointer to eight dividers

Read from utz's manual, and corrected by measuring his player.
"""

import numpy as np

from chipsynthd.emu.octode import MID_TICK, ROW_END, TICK_END, coast, run_channel, write_pass
from chipsynthd.model.beeper import FINE_BITS, Drum, Routine
from chipsynthd.model.layout import Record
from chipsynthd.model.octode import CHANNELS, DRUM_DIVIDERS, SOURCE, TIMING
from chipsynthd.native.intrinsics import widen
from chipsynthd.native.jit import kernel
from chipsynthd.voices.beeper.memory import count_of, row_word, word_at
from chipsynthd.voices.beeper.sequence import REPLACED, UNCHANGED
from chipsynthd.voices.beeper.unit import Engine, exports

_HIHAT, _KICK, _END, _SNARE = 0x01, 0x04, 0x40, 0x80
_DRUM_DIVIDERS = np.array([DRUM_DIVIDERS.get(drum, 0) for drum in Drum])
_READ_T = TIMING.row_gap_t
_TICK_PASSES = TIMING.tick_passes
# Passes between edges cost nothing, so a note can have very many. See `Engine.resolution`.
_RESOLUTION = (2048, 1024)


@kernel
def _read_row(player: Record, core: Record) -> int:
    flags = row_word(player)
    player.ticks, player.passes = count_of(flags >> 8), _TICK_PASSES
    if flags & (_HIHAT | _KICK | _SNARE):
        # The original means to shorten the row by the drum's length, and fails to.
        kind = Drum.KICK.value if flags & _KICK else Drum.SNARE.value
        player.drum_kind = Drum.HIHAT.value if flags & _HIHAT else kind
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
        player.struck |= widen(divider != core.dividers[channel]) << channel
        core.dividers[channel] = divider
        core.phases[channel] = 0  # even under a held note
    return _READ_T


@kernel
def _play_row(engine: Record, player: Record, core: Record) -> None:
    level = 0
    for channel in range(CHANNELS):
        level += run_channel(core, channel) & ~player.muted >> channel
    place = MID_TICK
    player.passes -= 1
    if not player.passes:
        player.passes = _TICK_PASSES
        player.ticks -= 1
        player.in_row = player.ticks > 0
        place = TICK_END if player.in_row else ROW_END
    write_pass(player.speaker, level, place, player.inverted)


ENGINE = Engine(
    source=SOURCE,
    timing=TIMING,
    power_up=kernel(lambda core: None),
    play=kernel(lambda core, channel, multiple: run_channel(core, channel)),
    coast=coast,
    apply=kernel(lambda core, lane, sound, ticks: UNCHANGED if lane.age + ticks else REPLACED),
    resolution=kernel(lambda core, channel: _RESOLUTION),
    read_row=_read_row,
    play_row=_play_row,
    end_flag=_END,
    packs_pulses=True,
)
globals().update(exports(ENGINE))
