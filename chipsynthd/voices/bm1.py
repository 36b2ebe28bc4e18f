"""BM-1 as a source. A song's row is these words:

    parameter << 8 | flags  bit 6 ends the pattern; 2 is a kick, else 7 noise; 0 skips both channels
    for each channel:
      slot 7 << 8 | flags   bit 0 skips it; 6 keeps the patch; 2 keeps slots 1-6, 7 slots 8-11
      a pointer to a patch
      divider               with bit 15 set, the generic parameter follows
    tempo << 8 | flags      unless bit 6 is set, a pointer to a table follows

Read from utz's manual, and corrected by measuring his player.
"""

from chipsynthd.emu.beeper import gap, rotate_left, write_two_channels
from chipsynthd.emu.bm1 import TICKS_INPUT, coast, count_down, decode, power_up, run_channel
from chipsynthd.emu.z80 import set_pair
from chipsynthd.model.beeper import FINE_BITS, KICK_SLIDE, KICK_STEPS, Drum, Fault
from chipsynthd.model.bm1 import (
    ALL_SLOTS,
    CHANGE,
    CHANGES,
    CHANNELS,
    LATE_SLOT,
    MIDDLE_SLOT,
    PARAMETER_HIGH,
    PARAMETER_LOW,
    SLOTS,
    SOURCE,
    TIMING,
)
from chipsynthd.model.layout import Record
from chipsynthd.model.z80 import IXL, IYL, OTHER_F, OTHER_SET, SUBTRACT, B
from chipsynthd.native.intrinsics import bytes_of, record_at
from chipsynthd.native.jit import inlined, kernel
from chipsynthd.voices.beeper.bm1_tables import run_table
from chipsynthd.voices.beeper.memory import (
    ADDRESS_MASK,
    byte_at,
    fail,
    row_word,
    strike_kick,
    strike_noise,
)
from chipsynthd.voices.beeper.sequence import REPLACED, RESHAPED, UNCHANGED, after_steps, setting
from chipsynthd.voices.beeper.unit import Engine, exports

_SKIP, _KICK, _END, _NOISE = 0x01, 0x04, 0x40, 0x80
_KEEP_EARLY, _KEEP_PATCH, _KEEP_LATE = 0x04, 0x40, 0x80
_KEEP_TABLE = 0x40
_HAS_PARAMETER = 0x8000
_KICK_BASE_STEPS = 512

_SKIPPED_ROW_T, _ROW_T, _TABLE_T = 206, 209, 25
_SKIPPED_T, _DIVIDER_T, _PATCH_T, _EARLY_T, _LATE_T, _PARAMETER_T = 22, 77, 115, 141, 99, 13
_LAST_TICK_T = 1
_MAX_ROW_PASSES = 4 * 256 * 256

_change_at = record_at(CHANGE)
_CHANGE_BYTES = CHANGE.itemsize
# See `Engine.resolution`. A patch without state costs little, so it gets more.
_RESOLUTION, _STATELESS_RESOLUTION = (64, 4), (256, 16)


@kernel
def _load_patch(player: Record, core: Record, channel: int, flags: int) -> int:
    slots = core.patches[channel].slots
    slots[MIDDLE_SLOT] = flags >> 8
    start = address = row_word(player)
    early, late = not flags & _KEEP_EARLY, not flags & _KEEP_LATE
    if early or late:
        byte_at(player, start)  # only its start must be in the song: one stock patch is short
    for slot in range(SLOTS):
        if (early and slot < MIDDLE_SLOT) or (late and slot >= LATE_SLOT):
            slots[slot] = player.memory[address & ADDRESS_MASK]
            address += 1
    if not decode(core, channel):
        fail(player, Fault.PATCH.value, start)
    return _PATCH_T + _EARLY_T * early + _LATE_T * late


@kernel
def _read_channel(player: Record, core: Record, channel: int) -> int:
    flags = row_word(player)
    if flags & _SKIP:
        return _SKIPPED_T
    read_t = _DIVIDER_T if flags & _KEEP_PATCH else _load_patch(player, core, channel, flags)
    divider = row_word(player)
    core.dividers[channel] = (divider & ~_HAS_PARAMETER) << FINE_BITS
    core.phases[channel] = 0
    player.struck |= 1 << channel
    if divider & _HAS_PARAMETER:
        set_pair(core, IXL + 2 * channel, row_word(player))
        read_t += _PARAMETER_T
    return read_t


@kernel
def _read_row(player: Record, core: Record) -> int:
    flags = row_word(player)
    passes = parameter = flags >> 8
    if flags & _KICK:
        # After a change of pattern, the pointer's high byte is still in the kick's counter.
        steps = _KICK_BASE_STEPS + (player.fresh_pattern >> 8)
        steps = steps if player.fresh_pattern else KICK_STEPS
        passes = strike_kick(player, parameter >> 1 << 8 | parameter & 1, KICK_SLIDE, steps)
    elif flags & _NOISE:
        passes = strike_noise(player, parameter >> 7, rotate_left(parameter))
    read_t = _SKIPPED_ROW_T
    if not flags & _SKIP:
        read_t = _ROW_T
        for channel in range(CHANNELS):
            read_t += _read_channel(player, core, channel)
    tempo = row_word(player)
    if not tempo & _KEEP_TABLE:
        player.table = row_word(player)
        read_t += _TABLE_T
    registers = bytes_of(core)
    registers[B], registers[B + OTHER_SET] = passes, tempo >> 8
    return read_t


@kernel
def _play_row(engine: Record, player: Record, core: Record) -> None:
    drum = player.drum
    if player.drum_kind and not player.row_passes:
        # The drum's last output stays in A', where a patch can find it.
        noise = 255 * (drum.accumulator & 255 < drum.volume)
        output = drum.accumulator >> 8 if player.drum_kind == Drum.KICK.value else noise
        set_pair(core, OTHER_F, output << 8 | SUBTRACT)
    first = run_channel(core, 0) * (~player.muted & 1)
    second = run_channel(core, 1) * (~player.muted >> 1 & 1)
    write_two_channels(engine, player.speaker, first, second)
    player.row_passes += 1
    if player.row_passes > _MAX_ROW_PASSES:
        fail(player, Fault.ENDLESS_ROW.value, player.row)
    if count_down(core, 0):
        t_states = run_table(player, core)
        player.in_row = not count_down(core, 1)
        gap(engine, player.speaker, t_states + (0 if player.in_row else _LAST_TICK_T))


@inlined
def _play(core: Record, channel: int, multiple: int) -> int:
    pattern = run_channel(core, channel)
    core.repeats += not core.patches[channel].stateless  # which never reads B, and may coast
    if core.repeats >= multiple:  # so B counts at the original's speed
        core.repeats = 0
        count_down(core, 0)
    return pattern


@kernel
def _change_slots(core: Record, channel: int, sound: Record, number: int) -> int:
    change = _change_at(after_steps(sound) + number * _CHANGE_BYTES)
    for slot in range(SLOTS):
        if change.changed >> slot & 1:
            core.patches[channel].slots[slot] = change.slots[slot]
    decode(core, channel)  # every state that the slots can reach was checked with the preset
    return REPLACED if change.changed == ALL_SLOTS else RESHAPED


@kernel
def _apply(core: Record, lane: Record, sound: Record, ticks: int) -> int:
    registers, cursors = bytes_of(core), lane.cursors
    change = UNCHANGED
    if ticks:
        count_down(core, 1)
        if core.patches[lane.channel].reads >> TICKS_INPUT:
            change = RESHAPED
    for byte in range(2):
        cursor = cursors[PARAMETER_HIGH if byte else PARAMETER_LOW]
        if cursor.fresh:
            # A patch written for either channel finds it. The low byte's knob spans the volumes.
            value = int(setting(cursor, 2.0 if byte else 1.0) + 0.5) & 255
            if registers[IXL + byte] != value or registers[IYL + byte] != value:
                registers[IXL + byte] = registers[IYL + byte] = value
                change = RESHAPED
    if cursors[CHANGES].fresh:
        if not lane.age + ticks:
            change = _change_slots(core, lane.channel, sound, 0)
        change = max(change, _change_slots(core, lane.channel, sound, int(cursors[CHANGES].value)))
    return change


@kernel
def _resolution(core: Record, channel: int) -> tuple[int, int]:
    return _STATELESS_RESOLUTION if core.patches[channel].stateless else _RESOLUTION


ENGINE = Engine(
    source=SOURCE,
    timing=TIMING,
    power_up=power_up,
    play=_play,
    coast=coast,
    apply=_apply,
    resolution=_resolution,
    read_row=_read_row,
    play_row=_play_row,
    end_flag=_END,
    patch_sets_pitch=True,
)
globals().update(exports(ENGINE))
