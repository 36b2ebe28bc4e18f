"""ATMlib's effects: one tick of one channel, for songs and live notes alike.

The order and the quirks are the library's, as measured in an AVR simulator: an effect that acts
"every t ticks" takes t + 1, the volume has no ceiling and wraps at 256, the tremolo and vibrato
add up their steps and never restore what they began with, and an arpeggio adds the
transposition a second time.
"""

import numpy as np

from chipsynthd.model import atmlib as atm
from chipsynthd.native.jit import kernel

_NOTE_TABLE = np.array(atm.NOTE_TABLE, np.int64)
_MAX_FREQUENCY = atm.NOTE_TABLE[-1]


@kernel
def note_frequency(note: int) -> int:
    """Outside its table the original reads stray memory. Here the wave stands still."""
    return _NOTE_TABLE[note] if 0 <= note <= atm.LAST_NOTE else 0


@kernel
def run_effects(channel: atm.Channel, effects: atm.Effects, oscillator: atm.Oscillator) -> None:
    if effects.retrigger:
        _retrigger(channel, effects.retrigger, oscillator)
    if effects.glissando:
        _glissando(channel, effects.glissando)
    if effects.slide:
        _slide(channel, effects)
    if effects.arpeggio and channel.note:
        _arpeggio(channel, effects)
    if effects.lfo_depth:
        _lfo(channel, effects)


@kernel
def output_volume(channel: atm.Channel, wave: int) -> int:
    return channel.volume >> 1 if wave == atm.NOISE else channel.volume


@kernel
def _retrigger(channel: atm.Channel, operand: int, oscillator: atm.Oscillator) -> None:
    if channel.kept_volume >= operand & atm.RETRIGGER_TICKS:
        oscillator.shift = note_frequency(operand >> atm.RETRIGGER_SEED_SHIFT)
        channel.kept_volume = 0
    else:
        channel.kept_volume += 1


@kernel
def _glissando(channel: atm.Channel, operand: int) -> None:
    if channel.glissando_count >= operand & atm.GLIS_TICKS:
        note = (channel.note + (-1 if operand & atm.GLIS_DOWN else 1)) & 0xFF
        channel.note = min(max(note, 1), atm.LAST_NOTE)
        channel.frequency = note_frequency(channel.note)
        channel.glissando_count = 0
    else:
        channel.glissando_count += 1


@kernel
def _move(channel: atm.Channel, mode: int, step: int) -> None:
    """Add to the pitch or the volume, in the library's signed 16 bits."""
    on_pitch = mode & atm.ON_PITCH
    value = (channel.frequency if on_pitch else channel.volume) + step
    value = ((value + 0x8000) & 0xFFFF) - 0x8000
    if not mode & atm.SLIDE_UNLIMITED:
        value = min(max(value, 0), _MAX_FREQUENCY)  # which no volume can reach
    if on_pitch:
        channel.frequency = value & 0xFFFF
    else:
        channel.volume = value & 0xFF


@kernel
def _slide(channel: atm.Channel, effects: atm.Effects) -> None:
    if channel.slide_count == 0:
        _move(channel, effects.slide_mode, effects.slide)
    due = channel.slide_count >= effects.slide_mode & atm.SLIDE_TICKS
    channel.slide_count = 0 if due else channel.slide_count + 1


@kernel
def _arpeggio(channel: atm.Channel, effects: atm.Effects) -> None:
    if channel.arpeggio_count < effects.arpeggio_mode & atm.ARP_TICKS:
        channel.arpeggio_count += 1
        return
    is_cut = effects.arpeggio == atm.ARP_IS_CUT
    stages = 2 if is_cut or effects.arpeggio_mode & atm.ARP_TWO_NOTES else 3
    stage = channel.arpeggio_stage + 1 if channel.arpeggio_stage + 1 < stages else 0
    note = channel.note
    if stage >= 1:
        note = 0 if is_cut else note + (effects.arpeggio >> 4)
    if stage == 2:
        note += effects.arpeggio & 0x0F
    channel.frequency = note_frequency((note & 0xFF) + effects.transposition)
    channel.arpeggio_stage = stage
    channel.arpeggio_count = 0


@kernel
def _lfo(channel: atm.Channel, effects: atm.Effects) -> None:
    step = effects.lfo_depth if channel.lfo_rising else -effects.lfo_depth
    _move(channel, effects.lfo_mode & atm.ON_PITCH, step)
    if channel.lfo_count < effects.lfo_mode & atm.LFO_TICKS:
        channel.lfo_count += 1
    else:
        channel.lfo_count = 0
        channel.lfo_rising ^= 1
