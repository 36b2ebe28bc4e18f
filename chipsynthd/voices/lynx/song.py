"""The driver as a game runs it: its calls, its tick, and its own chip."""

from chipsynthd.emu.mikey import LEFT, RIGHT, write, write_panning
from chipsynthd.emu.mikey_output import close_clock, open_clock, run_chip
from chipsynthd.emu.stream import clear, next_span
from chipsynthd.model.lynx import MAX_ENTRIES, Fault, Player, SoundKind
from chipsynthd.model.mikey import CHANNELS, CONTROL, VOLUME
from chipsynthd.model.rack import IN_SONG, POWER_UP, SONG_LEFT, SONG_RIGHT, Call, Owner, Rack
from chipsynthd.model.stream import SPAN_FRAMES, Stream
from chipsynthd.native.intrinsics import zero_record
from chipsynthd.native.jit import indexes, kernel
from chipsynthd.voices.allocator import NO_LANE
from chipsynthd.voices.journal import report_fault
from chipsynthd.voices.lynx.channels import (
    SAMPLE_CHANNEL,
    end_sample,
    free_channel,
    image_at,
    lend_to_sample,
    play_guest_sample,
    play_numbered_sample,
    release_guest,
    request_effect,
    request_numbered_effect,
    start_pending_effect,
    stop_guests,
    update_channel,
)
from chipsynthd.voices.lynx.sample import run_sample
from chipsynthd.voices.lynx.script import live_sound_at
from chipsynthd.voices.lynx.tracks import (
    is_any_track_running,
    play_music,
    run_track,
    stop_music,
)

# A track that ends, or changes its priority, loses hold of its note. A console would play that
# for ever, and so do we if the song is to go on for ever.
LEFTOVER_SECONDS = 5
# The player sleeps after this many silent ticks, which outlast the output filter.
_IDLE_TICKS = 3


@kernel
def _stop_all(rack: Rack, player: Player) -> None:
    stop_music(rack, player)
    for number in range(CHANNELS - 1, -1, -1):
        free_channel(rack, player, number)
    zero_record(player.pending)


@kernel
def _power_up(rack: Rack, player: Player) -> None:
    zero_record(player)
    rack.song.pool.chips, rack.song.pool.lanes_per_chip = 1, CHANNELS
    rack.song.stereo, rack.song.sounding = 1, 0
    for index in range(len(player.streams)):
        player.streams[index].filter_address = rack.voices[SONG_LEFT].stream.filter_address


@kernel
def _init(rack: Rack, player: Player, argument: int) -> None:
    if argument == POWER_UP:
        _power_up(rack, player)
    _stop_all(rack, player)
    write_panning(player.chip, 0xFF, 0)
    rack.song.paused = 0


@kernel
def _set_paused(rack: Rack, player: Player, paused: int) -> None:
    if paused == rack.song.paused:
        return
    rack.song.paused = paused
    for number in range(CHANNELS - 1, -1, -1):
        channel = player.chip.channels[number]
        if paused:
            player.saved_control[number] = channel.control
            player.saved_volume[number] = channel.volume
        write(channel, VOLUME, 0 if paused else player.saved_volume[number])
        write(channel, CONTROL, 0 if paused else player.saved_control[number])
    if not paused:
        zero_record(player.pending)


@kernel
def _stop_effect(rack: Rack, player: Player, priority: int) -> None:
    for number in range(CHANNELS - 1, -1, -1):
        if rack.song.pool.slots[number].priority == priority:
            free_channel(rack, player, number)
            return


@kernel
def _load_waiting_music(rack: Rack, player: Player) -> None:
    """Songs and samples both come from the cartridge, so a load waits for the sample."""
    if player.waiting_music and not player.sample.size:
        player.music = player.waiting_music - 1
        player.waiting_music = 0
        play_music(rack, player)


@kernel
def _load_music(rack: Rack, player: Player, number: int) -> None:
    if 0 <= number < MAX_ENTRIES and image_at(rack.song.address).music[number].size:
        stop_music(rack, player)
        player.waiting_music = number + 1
        _load_waiting_music(rack, player)
    else:
        report_fault(rack, IN_SONG, NO_LANE, Fault.NO_SUCH_SOUND.value, number)


@kernel
def _play_guest(rack: Rack, player: Player) -> None:
    guest = rack.song.guest
    if live_sound_at(guest.code_address).kind == SoundKind.SAMPLE.value:
        play_guest_sample(player, guest)
    else:
        request_effect(rack, player, guest)


@kernel
def _call_effects(rack: Rack, player: Player, call: int, argument: int) -> None:
    if call == Call.PLAY_EFFECT.value:
        request_numbered_effect(rack, player, argument)
    elif call == Call.STOP_EFFECT.value:
        _stop_effect(rack, player, argument)
    elif call == Call.PLAY_GUEST.value:
        _play_guest(rack, player)
    elif call == Call.RELEASE_GUEST.value:
        release_guest(rack, player, argument)
    elif call == Call.STOP_GUESTS.value:
        stop_guests(rack, player, argument)
    elif call == Call.PLAY_SAMPLE.value:
        play_numbered_sample(rack, player, argument)
    elif call == Call.SAMPLE_START.value:
        lend_to_sample(player)
    elif call == Call.SAMPLE_END.value or (call == Call.STOP_SAMPLE.value and player.sample.size):
        end_sample(player)
    elif call == Call.DISABLE_WRITEBACK.value:
        player.scripts[argument & (CHANNELS - 1)].lent = 1
    elif call == Call.ENABLE_WRITEBACK.value:
        player.scripts[argument & (CHANNELS - 1)].lent = 0


@kernel
def call_player(rack: Rack, player: Player, call: int, argument: int) -> None:
    if call == Call.INIT.value:
        _init(rack, player, argument)
    elif call == Call.PLAY_MUSIC.value:
        play_music(rack, player)
    elif call == Call.STOP_MUSIC.value:
        stop_music(rack, player)
    elif call == Call.STOP_ALL.value:
        _stop_all(rack, player)
    elif call == Call.PAUSE.value or call == Call.UNPAUSE.value:
        _set_paused(rack, player, int(call == Call.PAUSE.value))
    elif call == Call.LOAD_MUSIC.value:
        _load_music(rack, player, argument)
    else:
        _call_effects(rack, player, call, argument)
    if not rack.song.sounding:
        player.ticks = player.frames = player.clock.position = 0
        for index in range(len(player.streams)):
            clear(player.streams[index])
            player.chip.channels[index // 2].now_us = 0
    player.idle_ticks = 0
    rack.song.sounding = 1
    _publish_state(rack, player)


@kernel
def _publish_state(rack: Rack, player: Player) -> None:
    song = rack.song
    song.generation_bits = player.pending.generation_bit | player.sample_guest.generation_bit
    for number in range(CHANNELS):
        song.generation_bits |= player.guests[number].generation_bit
    song.takes_guests = is_any_track_running(player) and not song.paused
    song.music_on = player.playing != 0 or player.waiting_music != 0


@kernel
def _end_when_due(rack: Rack, player: Player) -> None:
    """A song that loops stops on the tick that would begin one round too many."""
    length = image_at(rack.song.address).lengths[player.music]
    last_tick = length.ticks + (rack.song.loops - 1) * length.loop_ticks
    player.music_ticks += 1
    if rack.song.loops == 0 or player.music_ticks <= last_tick:
        return
    if length.loop_ticks:
        stop_music(rack, player)
    else:
        for number in range(CHANNELS):
            player.tracks[number].priority = 0  # all that can be left is a track that idles


@kernel
def _end_leftovers(rack: Rack, player: Player, tick_hz: int) -> None:
    """Once no track runs, their notes have only so long. The music is over when they are."""
    is_due = rack.song.loops != 0 and player.leftover_ticks > LEFTOVER_SECONDS * tick_hz
    player.leftover_ticks += 1
    is_heard = player.sample.size != 0
    for number in range(CHANNELS):
        if is_due and rack.song.pool.slots[number].owner == Owner.TRACK.value:
            free_channel(rack, player, number)
        is_heard |= rack.song.pool.slots[number].owner == Owner.TRACK.value
    if not is_heard:
        player.playing = 0


@kernel
def _tick(rack: Rack, player: Player, tick_hz: int) -> None:
    if player.sample.size and not player.sample.playing:
        end_sample(player)
    _load_waiting_music(rack, player)
    if rack.song.paused:
        return
    for number in range(CHANNELS - 1, -1, -1):
        update_channel(rack, player, number)
    start_pending_effect(rack, player)
    if player.playing:
        for number in range(CHANNELS - 1, -1, -1):
            run_track(rack, player, number)
        _end_when_due(rack, player)
    if not is_any_track_running(player):
        _end_leftovers(rack, player, tick_hz)
    busy = player.sample.size != 0 or is_any_track_running(player)
    for number in range(CHANNELS):
        busy |= rack.song.pool.slots[number].priority != 0
    player.idle_ticks = 0 if busy else player.idle_ticks + 1
    _publish_state(rack, player)


@kernel
def _run(rack: Rack, player: Player, begin: int, end: int) -> None:
    left_us = open_clock(player.clock, rack.rate, begin, end)
    while left_us > 0:
        held_us = run_sample(player.sample, player.chip.channels[SAMPLE_CHANNEL], left_us)
        mono, muted = rack.settings.mono, rack.song.muted
        run_chip(player.chip, player.clock, held_us, player.streams, mono, muted)
        left_us -= held_us
    close_clock(player.clock, end)


@kernel
def _mix_side(player: Player, side: int, target: Stream, begin: int, end: int) -> None:
    for number in range(CHANNELS):
        stream = player.streams[2 * number + side]
        out, changes = target.changes, stream.changes
        for frame in indexes(begin, end):
            out[frame] += changes[frame]
        if end == SPAN_FRAMES:
            next_span(stream)


@kernel
def render_player(rack: Rack, player: Player, begin: int, end: int) -> None:
    tick_hz = image_at(rack.song.address).tick_hz
    at = begin
    while at < end:
        if player.frames * tick_hz >= player.ticks * rack.rate:
            rack.now = rack.span_start + at
            _tick(rack, player, tick_hz)
            player.ticks += 1
        next_tick = (player.ticks * rack.rate + tick_hz - 1) // tick_hz
        until = min(end, at + next_tick - player.frames)
        _run(rack, player, at, until)
        player.frames += until - at
        at = until
    _mix_side(player, LEFT, rack.voices[SONG_LEFT].stream, begin, end)
    _mix_side(player, RIGHT, rack.voices[SONG_RIGHT].stream, begin, end)
    if player.idle_ticks >= _IDLE_TICKS:
        rack.song.sounding = 0
