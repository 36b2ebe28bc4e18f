"""Runs one instrument or effect on one Mikey channel. `model/handymusic.py` lists the commands."""

import math

from chipsynthd.emu.mikey import write, write_attenuation
from chipsynthd.model.handymusic import LAST_DRIVER_SOUND_OP, SoundOp
from chipsynthd.model.lynx import STEP_BUDGET, Fault, LiveSound, Script
from chipsynthd.model.mikey import (
    BACKUP,
    CONTROL,
    COUNT,
    FEEDBACK,
    FINE_BITS,
    INTEGRATE,
    OTHER,
    OUTPUT,
    RELOAD,
    SHIFT,
    TAP_7,
    VOLUME,
    MikeyChannel,
)
from chipsynthd.native.intrinsics import record_at
from chipsynthd.native.jit import kernel
from chipsynthd.voices.lynx.cursor import (
    end_loop,
    open_block,
    push,
    read_byte,
    read_step,
    read_word,
)
from chipsynthd.voices.lynx.pitch import nearest_frequency, step_microseconds, timer_setting

live_sound_at = record_at(LiveSound)
LIVE_HEADER_BYTES = LiveSound.dtype.itemsize

_WRAP_16_8 = 0xFFFFFF
_WRAP_8_8 = 0xFFFF
_MAX_STEP_US = 1e6


@kernel
def _signed(value: int, bits: int) -> int:
    sign = 1 << (bits - 1)
    return (value ^ sign) - sign


@kernel
def write_waveform(script: Script, channel: MikeyChannel) -> None:
    write(channel, CONTROL, 0)
    write(channel, SHIFT, int(script.waveform[0]) & 0xFF)
    write(channel, OTHER, int(script.waveform[1]) & 0xFF)
    write(channel, FEEDBACK, int(script.waveform[2]) & 0xFF)
    write(channel, CONTROL, int(script.waveform[3]) & 0xFF)
    script.force = 1


@kernel
def _set_waveform(script: Script, channel: MikeyChannel) -> None:
    for index in range(len(script.waveform)):
        script.waveform[index] = read_byte(script.cursor)
    write_waveform(script, channel)
    script.new_waveform = 1


@kernel
def _set_volume(script: Script) -> None:
    script.volume = read_byte(script.cursor) << 8
    whole = read_byte(script.cursor)
    script.volume_step = whole << 8 | read_byte(script.cursor)
    script.fade_ticks = 0


@kernel
def _set_frequency(script: Script) -> None:
    script.offset = read_word(script.cursor) << 8
    script.offset_step = read_step(script.cursor)
    script.force = 1


@kernel
def _start_fade(script: Script) -> None:
    target = _signed(read_byte(script.cursor), 8) * 256 + 128
    script.fade_ticks = max(read_byte(script.cursor), 1)
    script.fade_volume = target & _WRAP_8_8
    script.volume_step = int((target - _signed(script.volume, 16)) / script.fade_ticks) & _WRAP_8_8


@kernel
def load_sound(script: Script, channel: MikeyChannel, extended: bool) -> None:
    """Start the sound whose header is at the cursor. OUTPUT and COUNTER carry over."""
    script.delay = 0
    script.extended = extended
    script.cents = script.cents_step = script.is_tuned = 0
    script.note_off = read_word(script.cursor)
    _set_waveform(script, channel)
    _set_volume(script)
    _set_frequency(script)


@kernel
def load_preset(script: Script, channel: MikeyChannel, code_address: int, code_size: int) -> None:
    open_block(script.cursor, code_address + LIVE_HEADER_BYTES, code_size - LIVE_HEADER_BYTES, 0)
    script.tuning = live_sound_at(code_address).tuning
    script.knob_tuning = 0.0
    script.base = script.base_step = 0
    load_sound(script, channel, extended=True)


@kernel
def release_sound(script: Script) -> None:
    """The loop stack is kept, as in the original. A preset's is not: its release may nest too."""
    script.cursor.pointer = script.note_off
    script.delay = 0
    if script.extended:
        script.cursor.depth = 0


@kernel
def silence(channel: MikeyChannel) -> None:
    write(channel, CONTROL, 0)
    write(channel, VOLUME, 0)
    write(channel, OUTPUT, 0)
    write_attenuation(channel, 0xFF)


@kernel
def _run_command(script: Script, channel: MikeyChannel, op: int) -> None:
    cursor = script.cursor
    if op == SoundOp.WAIT.value:
        script.delay = read_byte(cursor)
    elif op == SoundOp.WAVEFORM.value:
        _set_waveform(script, channel)
    elif op == SoundOp.VOLUME.value:
        _set_volume(script)
    elif op == SoundOp.FREQUENCY.value:
        _set_frequency(script)
    elif op == SoundOp.LOOP.value:
        push(cursor, read_byte(cursor))
    elif op == SoundOp.END_LOOP.value:
        end_loop(cursor)
    elif op > LAST_DRIVER_SOUND_OP.value and not script.extended:
        cursor.fault = Fault.UNKNOWN.value
    elif op == SoundOp.CENTS.value:
        script.cents = read_word(cursor) << 8
        script.cents_step = read_step(cursor)
    elif op == SoundOp.TUNING.value:
        script.tuning = read_word(cursor)
    elif op == SoundOp.FADE.value:
        _start_fade(script)
    else:
        cursor.fault = Fault.UNKNOWN.value


@kernel
def _run_commands(script: Script, channel: MikeyChannel) -> bool:
    for _ in range(STEP_BUDGET):
        op = read_byte(script.cursor)
        if op == SoundOp.FREE.value or script.cursor.fault:
            return False
        _run_command(script, channel, op)
        if script.delay or script.cursor.fault:
            return script.cursor.fault == 0
    script.cursor.fault = Fault.NO_WAIT.value
    return False


@kernel
def advance(script: Script, channel: MikeyChannel) -> bool:
    """One tick of the script and its slides. False means that the sound has ended or failed.

    A slide also moves in the tick that set it, so the first value heard is one step along.
    """
    if not script.delay or script.offset_step or script.cents_step:
        script.is_tuned = 0
    if script.delay:
        script.delay -= 1
    elif not _run_commands(script, channel):
        return False
    script.base = (script.base + script.base_step) & _WRAP_16_8
    script.offset = (script.offset + script.offset_step) & _WRAP_16_8
    script.cents = (script.cents + script.cents_step) & _WRAP_16_8
    script.volume = (script.volume + script.volume_step) & _WRAP_8_8
    if script.fade_ticks:
        script.fade_ticks -= 1
        if script.fade_ticks == 0:
            script.volume, script.volume_step = script.fade_volume, 0
    return True


@kernel
def _preset_frequency(script: Script, channel: MikeyChannel) -> int:
    """The frequency number of a preset, whose base follows its note and its cents.

    For exact pitch the timer also gets a fine period: that of the number, less the base's error.
    """
    offset = script.offset >> 8
    ratio = math.pow(2.0, _signed(script.cents, 24) / (256 * 1200.0)) if script.cents else 1.0
    if script.tuning > 0.0:
        tuning = script.knob_tuning if script.knob_tuning else script.tuning
        wanted_us = min(1e6 / (script.hz * tuning * ratio), _MAX_STEP_US)
        base = nearest_frequency(wanted_us)
        frequency = base + offset
        step_us = wanted_us * step_microseconds(frequency) / step_microseconds(base)
    else:
        step_us = min(step_microseconds(offset) / (script.bend * ratio), _MAX_STEP_US)
        frequency = nearest_frequency(step_us)
    if script.exact_pitch:
        channel.fine_period = int(max(1.0, min(step_us, _MAX_STEP_US)) * (1 << FINE_BITS) + 0.5)
    return frequency & 0xFFFF


@kernel
def write_back(script: Script, channel: MikeyChannel) -> None:
    """Bring the chip up to date with the script, unless the channel is lent out."""
    if script.lent:
        return
    write(channel, VOLUME, script.volume >> 8)
    if script.extended:
        frequency = script.last_frequency if script.is_tuned else _preset_frequency(script, channel)
        script.is_tuned = 1
    else:  # each fraction is dropped before the sum
        frequency = ((script.base >> 8) + (script.offset >> 8)) & 0xFFFF
    if script.force or frequency != script.last_frequency:
        script.force = 0
        script.last_frequency = frequency
        backup, select = timer_setting(frequency)
        mode = channel.control & (TAP_7 | INTEGRATE)
        write(channel, CONTROL, mode)
        write(channel, BACKUP, backup)
        write(channel, CONTROL, mode | RELOAD | COUNT | select)
