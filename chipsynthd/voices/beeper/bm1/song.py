"""Reads and plays a row of a BM-1 song. `model/bm1.py` has the format."""

from chipsynthd.emu.beeper import gap, wait, write_two_channels
from chipsynthd.emu.bits import rotate_left
from chipsynthd.emu.bm1 import coast_together, count_down, decode, run_channel
from chipsynthd.emu.z80 import set_pair
from chipsynthd.model.beeper import (
    FINE_BITS,
    KICK_SLIDE,
    KICK_STEPS,
    Drum,
    Fault,
    Player,
    Timing,
)
from chipsynthd.model.beeper_costs import (
    BM1_DIVIDER_T,
    BM1_EARLY_T,
    BM1_LAST_TICK_T,
    BM1_LATE_T,
    BM1_PARAMETER_T,
    BM1_PATCH_T,
    BM1_ROW_T,
    BM1_SKIPPED_ROW_T,
    BM1_SKIPPED_T,
    BM1_TABLE_T,
    KICK_BASE_STEPS,
)
from chipsynthd.model.bm1 import (
    CHANNELS,
    HAS_PARAMETER,
    KEEP_EARLY_SLOTS,
    KEEP_LATE_SLOTS,
    KEEP_PATCH,
    KEEP_TABLE,
    LATE_SLOT,
    MIDDLE_SLOT,
    ROW_KICK,
    ROW_NOISE,
    ROW_SKIPS_CHANNELS,
    SKIP_CHANNEL,
    SLOTS,
    SNARE_PARAMETER,
    Bm1Cpu,
)
from chipsynthd.model.z80 import IXL, OTHER_F, OTHER_SET, SUBTRACT, B
from chipsynthd.native.intrinsics import bytes_of
from chipsynthd.native.jit import kernel
from chipsynthd.voices.beeper.bm1.tables import run_table
from chipsynthd.voices.beeper.memory import (
    ADDRESS_MASK,
    byte_at,
    fail,
    heard,
    row_word,
    strike_kick,
    strike_noise,
)

_MAX_ROW_PASSES = 4 * 256 * 256


@kernel
def _load_patch(player: Player, cpu: Bm1Cpu, channel: int, flags: int) -> int:
    slots = cpu.patches[channel].slots
    slots[MIDDLE_SLOT] = flags >> 8
    start = address = row_word(player)
    early, late = not flags & KEEP_EARLY_SLOTS, not flags & KEEP_LATE_SLOTS
    if early or late:
        byte_at(player, start)  # only its start must be in the song: one stock patch is short
    for slot in range(SLOTS):
        if (early and slot < MIDDLE_SLOT) or (late and slot >= LATE_SLOT):
            slots[slot] = player.memory[address & ADDRESS_MASK]
            address += 1
    if not decode(cpu, channel):
        fail(player, Fault.PATCH.value, start)
    return BM1_PATCH_T + BM1_EARLY_T * early + BM1_LATE_T * late


@kernel
def _read_channel(player: Player, cpu: Bm1Cpu, channel: int) -> int:
    flags = row_word(player)
    if flags & SKIP_CHANNEL:
        return BM1_SKIPPED_T
    read_t = BM1_DIVIDER_T if flags & KEEP_PATCH else _load_patch(player, cpu, channel, flags)
    divider = row_word(player)
    cpu.dividers[channel] = (divider & ~HAS_PARAMETER) << FINE_BITS
    cpu.phases[channel] = 0
    player.struck |= 1 << channel
    if divider & HAS_PARAMETER:
        set_pair(cpu, IXL + 2 * channel, row_word(player))
        read_t += BM1_PARAMETER_T
    return read_t


@kernel
def read_row(player: Player, cpu: Bm1Cpu) -> int:
    flags = row_word(player)
    passes = parameter = flags >> 8
    if flags & ROW_KICK:
        # After a change of pattern, the pointer's high byte is still in the kick's counter.
        steps = KICK_BASE_STEPS + (player.fresh_pattern >> 8)
        steps = steps if player.fresh_pattern else KICK_STEPS
        passes = strike_kick(player, parameter >> 1 << 8 | parameter & 1, KICK_SLIDE, steps)
    elif flags & ROW_NOISE:
        passes = strike_noise(player, parameter & SNARE_PARAMETER, rotate_left(parameter))
    read_t = BM1_SKIPPED_ROW_T
    if not flags & ROW_SKIPS_CHANNELS:
        read_t = BM1_ROW_T
        for channel in range(CHANNELS):
            read_t += _read_channel(player, cpu, channel)
    tempo = row_word(player)
    if not tempo & KEEP_TABLE:
        player.table = row_word(player)
        read_t += BM1_TABLE_T
    registers = bytes_of(cpu)
    registers[B], registers[B + OTHER_SET] = passes, tempo >> 8
    return read_t


@kernel
def play_row(timing: Timing, player: Player, cpu: Bm1Cpu) -> None:
    drum = player.drum
    if player.drum_kind and not player.row_passes:
        # The drum's last output stays in A', where a patch can find it.
        noise = 255 * (drum.accumulator & 255 < drum.volume)
        output = drum.accumulator >> 8 if player.drum_kind == Drum.KICK.value else noise
        set_pair(cpu, OTHER_F, output << 8 | SUBTRACT)
    first, second = run_channel(cpu, 0), run_channel(cpu, 1)
    write_two_channels(timing, player.speaker, heard(player, 0, first), heard(player, 1, second))
    player.row_passes += 1
    if player.row_passes > _MAX_ROW_PASSES:
        fail(player, Fault.ENDLESS_ROW.value, player.row)
    if count_down(cpu, 0):
        t_states = run_table(player, cpu)
        player.in_row = not count_down(cpu, 1)
        gap(timing, player.speaker, t_states + (0 if player.in_row else BM1_LAST_TICK_T))
    elif not player.speaker.raw:
        speaker = player.speaker
        room, length = speaker.until - speaker.position, timing.pass_t * speaker.period
        skipped = coast_together(cpu, (first, second), room, length)
        wait(speaker, skipped * timing.pass_t)
        player.row_passes += skipped
