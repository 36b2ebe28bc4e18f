"""The four music tracks. Track n always plays on channel n."""

from chipsynthd.emu.mikey import write_attenuation
from chipsynthd.model.handymusic import FOR_EVER, TRACKS, MusicOp
from chipsynthd.model.lynx import STEP_BUDGET, Cursor, Fault, Player
from chipsynthd.model.rack import IN_SONG, SONG_PART, Owner, Rack
from chipsynthd.native.jit import kernel
from chipsynthd.voices.allocator import NO_LANE, choose_for_track
from chipsynthd.voices.claims import drop_claim, release_lane, take_lane
from chipsynthd.voices.journal import report_fault
from chipsynthd.voices.lynx.channels import (
    free_channel,
    image_at,
    open_image_block,
    play_numbered_sample,
)
from chipsynthd.voices.lynx.cursor import (
    end_loop,
    peek,
    pop,
    push,
    read_byte,
    read_step,
    read_word,
)
from chipsynthd.voices.lynx.script import load_sound, release_sound

# Places in a song's header.
_PRIORITIES, _LOW_ADDRESSES, _HIGH_ADDRESSES, _LOW_TABLE, _HIGH_TABLE = 0, 4, 8, 12, 14


@kernel
def play_music(rack: Rack, player: Player) -> None:
    """Channels, panning and instruments stay as the last song left them."""
    block = image_at(rack.song.address).music[player.music]
    for number in range(TRACKS):
        track = player.tracks[number]
        cursor = track.cursor
        open_image_block(rack, cursor, block)
        header = cursor.base + number
        track.priority = peek(cursor, header + _PRIORITIES)
        low, high = peek(cursor, header + _LOW_ADDRESSES), peek(cursor, header + _HIGH_ADDRESSES)
        cursor.pointer = low | high << 8
        track.delay = track.slide = 0
    player.playing = 1
    player.music_ticks = player.leftover_ticks = 0


@kernel
def stop_music(rack: Rack, player: Player) -> None:
    """A channel is freed by its priority, so the note of a track that has ended plays on."""
    player.playing = player.waiting_music = 0
    for number in range(TRACKS - 1, -1, -1):
        if player.tracks[number].priority == rack.song.pool.slots[number].priority:
            free_channel(rack, player, number)
        player.tracks[number].priority = 0


@kernel
def _instrument_byte(cursor: Cursor, table: int, instrument: int) -> int:
    pointer = peek(cursor, cursor.base + table) | peek(cursor, cursor.base + table + 1) << 8
    return peek(cursor, pointer + instrument)


@kernel
def _note_on(rack: Rack, player: Player, number: int) -> None:
    track, image = player.tracks[number], image_at(rack.song.address)
    frequency = read_word(track.cursor)
    track.delay = read_byte(track.cursor)
    if track.instrument >= image.instrument_counts[player.music]:
        track.cursor.fault = Fault.NO_SUCH_SOUND.value
    if track.cursor.fault:
        return
    claim = player.claim
    claim.owner, claim.priority = Owner.TRACK.value, track.priority
    claim.part, claim.key = SONG_PART, -1
    if choose_for_track(rack.song.pool, number, track.priority) == NO_LANE:
        drop_claim(rack, IN_SONG, number, claim)
        return
    take_lane(rack, IN_SONG, number, claim)
    script, channel = player.scripts[number], player.chip.channels[number]
    player.guests[number].generation_bit = 0
    script.base, script.base_step = frequency << 8, track.slide
    cursor = script.cursor
    open_image_block(rack, cursor, image.music[player.music])
    low = _instrument_byte(cursor, _LOW_TABLE, track.instrument)
    cursor.pointer = low | _instrument_byte(cursor, _HIGH_TABLE, track.instrument) << 8
    load_sound(script, channel, extended=False)
    if not script.lent:
        write_attenuation(channel, track.pan)


@kernel
def _note_off(rack: Rack, player: Player, number: int) -> None:
    """The driver knows its note only by priority, so this lands on an effect of the same one."""
    track = player.tracks[number]
    if track.priority == rack.song.pool.slots[number].priority:
        release_sound(player.scripts[number])
        release_lane(rack, IN_SONG, number)
    track.delay = read_byte(track.cursor)


@kernel
def _break_out(player: Player) -> None:
    """Every track returns from its outermost call."""
    for number in range(TRACKS):
        track = player.tracks[number]
        cursor = track.cursor
        for depth in range(cursor.depth):
            if cursor.counts[depth] == FOR_EVER:
                cursor.pointer, cursor.depth, track.delay = cursor.targets[depth], depth, 0
                break


@kernel
def _run_flow_command(player: Player, cursor: Cursor, op: int) -> None:
    if op == MusicOp.LOOP.value:
        push(cursor, read_byte(cursor))
    elif op == MusicOp.END_LOOP.value:
        end_loop(cursor)
    elif op == MusicOp.CALL.value:  # an endless loop whose start is the return address
        target = read_word(cursor)
        push(cursor, FOR_EVER)
        cursor.pointer = target
    elif op == MusicOp.RETURN.value:
        end_loop(cursor)
        pop(cursor)
    elif op == MusicOp.BREAK.value:
        _break_out(player)
    else:
        cursor.fault = Fault.UNKNOWN.value


@kernel
def _run_command(rack: Rack, player: Player, number: int) -> None:
    track = player.tracks[number]
    cursor = track.cursor
    op = read_byte(cursor)
    if op == MusicOp.PRIORITY.value:
        track.priority = read_byte(cursor)
    elif op == MusicOp.PAN.value:
        track.pan = read_byte(cursor)
    elif op == MusicOp.NOTE_ON.value or op == MusicOp.NOTE_AGAIN.value:
        if op == MusicOp.NOTE_ON.value:
            track.instrument = read_byte(cursor)
        _note_on(rack, player, number)
    elif op == MusicOp.NOTE_OFF.value:
        _note_off(rack, player, number)
    elif op == MusicOp.SLIDE.value:
        track.slide = read_step(cursor)
    elif op == MusicOp.WAIT.value:
        track.delay = read_word(cursor)
    elif op == MusicOp.SAMPLE.value:
        play_numbered_sample(rack, player, read_byte(cursor))
    else:
        _run_flow_command(player, cursor, op)


@kernel
def run_track(rack: Rack, player: Player, number: int) -> None:
    track = player.tracks[number]
    if track.priority == 0:
        return
    track.delay = max(track.delay - 1, 0)
    budget = STEP_BUDGET
    while track.delay == 0 and track.priority and not track.cursor.fault:
        _run_command(rack, player, number)
        budget -= 1
        if budget == 0:
            track.cursor.fault = Fault.NO_WAIT.value
    if track.cursor.fault:
        report_fault(rack, IN_SONG, number, track.cursor.fault, track.cursor.pointer)
        if rack.song.pool.slots[number].owner == Owner.TRACK.value:
            free_channel(rack, player, number)
        track.priority = 0


@kernel
def is_any_track_running(player: Player) -> bool:
    priorities = 0
    for number in range(TRACKS):
        priorities |= player.tracks[number].priority
    return priorities != 0
