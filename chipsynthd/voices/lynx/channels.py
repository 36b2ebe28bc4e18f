"""The four channels of a song's chip: their sounds, the effects that fight for them, samples."""

from chipsynthd.emu.mikey import write, write_attenuation
from chipsynthd.model.lynx import TONE_LANES_MASK, Block, Cursor, Fault, Player, SongImage
from chipsynthd.model.mikey import CHANNELS, CONTROL
from chipsynthd.model.rack import IN_SONG, SONG_PART, Guest, Owner, Rack
from chipsynthd.native.intrinsics import copy_record, record_at, zero_record
from chipsynthd.native.jit import kernel
from chipsynthd.voices.allocator import NO_LANE, choose_for_effect
from chipsynthd.voices.claims import drop_claim, free_lane, lose_tick, release_lane, take_lane
from chipsynthd.voices.journal import report_fault
from chipsynthd.voices.lynx.cursor import open_block, peek
from chipsynthd.voices.lynx.sample import open_sample
from chipsynthd.voices.lynx.script import (
    LIVE_HEADER_BYTES,
    advance,
    load_preset,
    load_sound,
    release_sound,
    silence,
    write_back,
)

image_at = record_at(SongImage)
SAMPLE_CHANNEL = 0


@kernel
def open_image_block(rack: Rack, cursor: Cursor, block: Block) -> None:
    open_block(cursor, rack.song.address + block.offset, block.size, block.base)


@kernel
def free_channel(rack: Rack, player: Player, number: int) -> None:
    free_lane(rack, IN_SONG, number)
    silence(player.chip.channels[number])
    player.guests[number].generation_bit = 0


@kernel
def _ticks_due(rack: Rack, player: Player, number: int) -> int:
    """One, except for a guest with a tick rate of its own."""
    guest = player.guests[number]
    if guest.generation_bit == 0:
        return 1
    tick_hz = image_at(rack.song.address).tick_hz
    due, player.guest_phases[number] = divmod(player.guest_phases[number] + guest.tick_hz, tick_hz)
    return due


@kernel
def _has_outstayed(player: Player, number: int) -> bool:
    if player.guests[number].generation_bit and player.guest_ticks[number]:
        player.guest_ticks[number] -= 1
        return player.guest_ticks[number] == 0
    return False


@kernel
def update_channel(rack: Rack, player: Player, number: int) -> None:
    script, channel = player.scripts[number], player.chip.channels[number]
    if rack.song.pool.slots[number].priority == 0:
        write(channel, CONTROL, 0)
        return
    alive = not _has_outstayed(player, number)
    for _ in range(_ticks_due(rack, player, number)):
        alive = alive and advance(script, channel)
    if alive:
        write_back(script, channel)
        return
    if script.cursor.fault:
        report_fault(rack, IN_SONG, number, script.cursor.fault, script.cursor.pointer)
    free_channel(rack, player, number)


@kernel
def request_effect(rack: Rack, player: Player, effect: Guest) -> None:
    """Only one effect waits for the next tick: the first of the highest priority."""
    pending = player.pending
    if pending.claim.owner and pending.claim.priority >= effect.claim.priority:
        lose_tick(rack, IN_SONG, effect.claim, pending.claim)
        return
    if pending.claim.owner:
        lose_tick(rack, IN_SONG, pending.claim, effect.claim)
    copy_record(pending, effect)
    player.pending_released = 0


@kernel
def request_numbered_effect(rack: Rack, player: Player, number: int) -> None:
    image = image_at(rack.song.address)
    if not 0 <= number < image.effect_count:
        report_fault(rack, IN_SONG, NO_LANE, Fault.NO_SUCH_SOUND.value, number)
        return
    effect, table = rack.song.guest, player.table
    open_image_block(rack, table, image.effects)
    zero_record(effect)
    effect.claim.owner = Owner.EFFECT.value
    effect.claim.part = SONG_PART
    effect.claim.key = number
    effect.claim.priority = peek(table, table.base + 2 * image.effect_count + number)
    request_effect(rack, player, effect)


@kernel
def release_guest(rack: Rack, player: Player, tag: int) -> None:
    if player.pending.generation_bit and player.pending.tag == tag:
        player.pending_released = 1
    sample = player.sample_guest
    if sample.generation_bit and sample.tag == tag and not sample.one_shot:
        end_sample(player)
    for number in range(CHANNELS):
        guest = player.guests[number]
        if guest.generation_bit and guest.tag == tag and player.guest_ticks[number] == 0:
            tick_hz = image_at(rack.song.address).tick_hz
            player.guest_ticks[number] = guest.release_frames * tick_hz // rack.rate + 2
            if not guest.one_shot:
                release_sound(player.scripts[number])
                release_lane(rack, IN_SONG, number)


@kernel
def stop_guests(rack: Rack, player: Player, part: int) -> None:
    if player.pending.generation_bit and player.pending.claim.part == part:
        zero_record(player.pending)
    if player.sample_guest.generation_bit and player.sample_guest.claim.part == part:
        end_sample(player)
    for number in range(CHANNELS):
        if player.guests[number].generation_bit and player.guests[number].claim.part == part:
            free_channel(rack, player, number)


@kernel
def start_pending_effect(rack: Rack, player: Player) -> None:
    effect = player.pending
    if not effect.claim.owner:
        return
    number = choose_for_effect(rack.song.pool, TONE_LANES_MASK, effect.claim.priority)
    if number == NO_LANE:
        drop_claim(rack, IN_SONG, NO_LANE, effect.claim)
    else:
        _start_effect(rack, player, number, effect)
    tag = effect.tag
    zero_record(effect)
    if player.pending_released:
        release_guest(rack, player, tag)


@kernel
def _start_effect(rack: Rack, player: Player, number: int, effect: Guest) -> None:
    script, channel = player.scripts[number], player.chip.channels[number]
    take_lane(rack, IN_SONG, number, effect.claim)
    write_attenuation(channel, 0xFF)
    copy_record(player.guests[number], effect)
    player.guest_ticks[number] = player.guest_phases[number] = 0
    if effect.generation_bit:
        script.hz, script.bend = effect.hz, 1.0
        load_preset(script, channel, effect.code_address, effect.code_size)
        return
    image, cursor = image_at(rack.song.address), script.cursor
    open_image_block(rack, cursor, image.effects)
    entry = cursor.base + effect.claim.key
    cursor.pointer = peek(cursor, entry) | peek(cursor, entry + image.effect_count) << 8
    script.base = script.base_step = 0
    load_sound(script, channel, extended=False)


@kernel
def lend_to_sample(player: Player) -> None:
    """A sample that replaces another saves the first one's $FF, as in the original."""
    channel = player.chip.channels[SAMPLE_CHANNEL]
    player.scripts[SAMPLE_CHANNEL].lent = 1
    write(channel, CONTROL, 0)
    player.saved_attenuation = channel.attenuation
    write_attenuation(channel, 0xFF)


@kernel
def end_sample(player: Player) -> None:
    write_attenuation(player.chip.channels[SAMPLE_CHANNEL], player.saved_attenuation)
    player.scripts[SAMPLE_CHANNEL].lent = 0
    zero_record(player.sample)
    player.sample_guest.generation_bit = 0


@kernel
def play_guest_sample(player: Player, guest: Guest) -> None:
    lend_to_sample(player)
    size = guest.code_size - LIVE_HEADER_BYTES
    open_sample(player.sample, guest.code_address + LIVE_HEADER_BYTES, size)
    copy_record(player.sample_guest, guest)


@kernel
def play_numbered_sample(rack: Rack, player: Player, number: int) -> None:
    """A sample that the project does not supply is passed over."""
    block = image_at(rack.song.address).samples[number & 0xFF]
    if block.size > 0:
        lend_to_sample(player)
        open_sample(player.sample, rack.song.address + block.offset, block.size)
        player.sample_guest.generation_bit = 0
