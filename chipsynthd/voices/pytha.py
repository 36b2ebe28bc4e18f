"""Pytha as a source. A song's row is these words:

    speed << 8 | flags      bit 7 ends the pattern; 2 is a drum; 6 and 0 skip channels 1 and 2
    a drum word             noise if bit 15 is set, else a kick
    for each channel:
      modulator << 8 | flags    bit 0: only the divider follows; 2 is noise, 6 the LFO
      waveform
      divider

Read from utz's manual, and corrected by measuring his player.
"""

import math

import numpy as np

from chipsynthd.emu.beeper import gap, write_two_channels
from chipsynthd.emu.pytha import coast, run_channel
from chipsynthd.model.beeper import FINE_BITS, Fault
from chipsynthd.model.layout import Record
from chipsynthd.model.pytha import (
    CHANNELS,
    LFO,
    MODULATOR,
    NOISE,
    RECTANGLE,
    SAW,
    SOURCE,
    TIMING,
    TRIANGLE,
    WAVEFORM,
    WAVEFORMS,
)
from chipsynthd.native.jit import kernel
from chipsynthd.voices.beeper.memory import count_of, fail, row_word, strike_kick, strike_noise
from chipsynthd.voices.beeper.sequence import RESHAPED, UNCHANGED, setting
from chipsynthd.voices.beeper.unit import Engine, exports

_DRUM, _END = 0x04, 0x80
_SKIPS = np.array([0x40, 0x01])
_DIVIDER_ONLY, _NOISE, _LFO = 0x01, 0x04, 0x40
_NOISE_DRUM = 0x8000
_KICK_BASE_STEPS = 512

_READ_T = 71
_SKIPPED_T = 12
_DIVIDER_T = np.array([57, 49])
_FULL_T, _LFO_T, _NOISE_T = 90, 2, 10  # more than for the divider alone
_LAST_TICK_T = 14

_WAVEFORMS = np.array(list(WAVEFORMS.values()))
_RESOLUTION = (256, 24)  # see `Engine.resolution`


@kernel
def _read_drum(player: Record, core: Record) -> None:
    word = row_word(player)
    if word & _NOISE_DRUM:
        # The bit that the manual says picks the type is ignored. A leftover Z flag does it.
        player.passes = strike_noise(player, player.snare_next, word & 255)
    else:
        # The low byte of the kick's counter is the register that holds channel 1's modulator.
        steps = _KICK_BASE_STEPS + count_of(core.shapes[0].modulator)
        player.passes = strike_kick(player, word >> 8 << 9, word & 255, steps)
    player.snare_next = 1


@kernel
def _read_channel(player: Record, core: Record, channel: int) -> int:
    flags, shape = row_word(player), core.shapes[channel]
    read_t = _DIVIDER_T[channel]
    if channel == 0:
        player.snare_next = flags & _LFO
    if not flags & _DIVIDER_ONLY:
        shape.modulator, shape.waveform = flags >> 8, row_word(player)
        shape.lfo, shape.noise = flags & _LFO != 0, flags & _NOISE != 0
        if shape.waveform != TRIANGLE and shape.waveform != RECTANGLE and shape.waveform != SAW:
            fail(player, Fault.WAVEFORM.value, player.row - 2)
        read_t += _FULL_T + _LFO_T * shape.lfo + _NOISE_T * shape.noise
    core.dividers[channel] = row_word(player) << FINE_BITS
    core.phases[channel] = 0
    player.struck |= 1 << channel
    return read_t


@kernel
def _read_row(player: Record, core: Record) -> int:
    flags = row_word(player)
    player.ticks, player.passes = count_of(flags >> 8), 256
    if flags & _DRUM:
        _read_drum(player, core)
    read_t = _READ_T
    for channel in range(CHANNELS):
        read_t += _SKIPPED_T if flags & _SKIPS[channel] else _read_channel(player, core, channel)
    return read_t


@kernel
def _play_row(engine: Record, player: Record, core: Record) -> None:
    first = run_channel(core, 0) * (~player.muted & 1)
    second = run_channel(core, 1) * (~player.muted >> 1 & 1)
    write_two_channels(engine, player.speaker, first, second)
    player.passes -= 1
    if not player.passes:
        for channel in range(CHANNELS):
            shape = core.shapes[channel]
            shape.modulator = shape.modulator + shape.lfo & 255
        player.passes = engine.TICK_PASSES
        player.ticks -= 1
        player.in_row = player.ticks > 0
        gap(engine, player.speaker, engine.TICK_GAP_T + (0 if player.in_row else _LAST_TICK_T))


@kernel
def _apply(core: Record, lane: Record, sound: Record, ticks: int) -> int:
    shape, cursors = core.shapes[lane.channel], lane.cursors
    modulator = shape.modulator
    shape.drift += ticks * setting(cursors[LFO], 4 / 127)
    if cursors[MODULATOR].fresh:
        shape.drift = setting(cursors[MODULATOR], 1.0)
    shape.modulator = math.floor(shape.drift + 0.5) & 255
    shape.waveform = _WAVEFORMS[int(setting(cursors[WAVEFORM], len(_WAVEFORMS) / 128))]
    shape.noise = int(setting(cursors[NOISE], 1 / 64))
    changed = cursors[MODULATOR].fresh | cursors[WAVEFORM].fresh | cursors[NOISE].fresh
    return RESHAPED if changed or modulator != shape.modulator else UNCHANGED


ENGINE = Engine(
    source=SOURCE,
    timing=TIMING,
    power_up=kernel(lambda core: None),
    play=kernel(lambda core, channel, multiple: run_channel(core, channel)),
    coast=coast,
    apply=_apply,
    resolution=kernel(lambda core, channel: _RESOLUTION),
    read_row=_read_row,
    play_row=_play_row,
    end_flag=_END,
)
globals().update(exports(ENGINE))
