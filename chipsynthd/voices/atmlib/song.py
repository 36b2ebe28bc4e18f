"""ATMlib's song player, sample for sample as the library runs, with a tick taking no time.

The library has no notion of a song's length. Here a song has gone round when it restarts at
tracks that have all been heard, or when every channel has stopped or jumped back for good.
"""

from chipsynthd.emu.atmlib import CENTRE, next_sample
from chipsynthd.emu.stream import clock_period, set_level
from chipsynthd.model import atmlib as atm
from chipsynthd.model.rack import (
    IN_SONG,
    SONG_LEFT,
    SONG_PART,
    Call,
    Notice,
    Owner,
    Rack,
    SongState,
)
from chipsynthd.model.stream import FRACTION_BITS
from chipsynthd.native.intrinsics import zero_record
from chipsynthd.native.jit import kernel
from chipsynthd.voices.atmlib.commands import (
    byte_at,
    enter,
    entries_at,
    run_commands,
    track_start,
)
from chipsynthd.voices.atmlib.effects import output_volume, run_effects
from chipsynthd.voices.journal import report, report_fault

_LEVEL_PER_UNIT = 2 / CENTRE
_PERIOD_AT_TEMPO_0 = 0xFFFF
_PRIORITY = 1  # ATMlib has none, but 0 would mark the channel as free


@kernel
def take_call(rack: Rack, player: atm.Player, call: int) -> None:
    song = rack.song
    if call == Call.PAUSE.value or call == Call.UNPAUSE.value:
        song.paused = call == Call.PAUSE.value
    elif call <= Call.STOP_ALL.value:
        _halt(rack)
        if call == Call.INIT.value:
            song.pool.chips, song.pool.lanes_per_chip = 1, atm.CHANNELS
            for oscillator in player.oscillators:
                oscillator.phase = oscillator.increment = oscillator.volume = 0
        elif call == Call.PLAY_MUSIC.value:
            _play(song, player)


@kernel
def play_frames(rack: Rack, player: atm.Player, begin: int, end: int) -> None:
    if rack.song.paused:  # the hardware holds its last sample
        return
    stream = rack.voices[SONG_LEFT].stream
    period = clock_period(rack.rate, float(atm.RATE_HZ))
    position = (begin << FRACTION_BITS) + player.ahead
    _set_volumes(rack.song, player)
    while position >> FRACTION_BITS < end and rack.song.sounding:
        set_level(stream, position, (play_sample(rack, player) - CENTRE) * _LEVEL_PER_UNIT)
        position += period
    player.ahead = max(position - (end << FRACTION_BITS), 0)


@kernel
def play_sample(rack: Rack, player: atm.Player) -> int:
    sample = next_sample(player.oscillators)
    player.countdown -= 1
    if player.countdown == 0:
        # Reloaded before the tick, so a change of tempo comes one tick late.
        tempo = player.tracks.tempo
        player.countdown = atm.RATE_HZ // tempo if tempo else _PERIOD_AT_TEMPO_0
        _tick(rack, player)
    return sample


@kernel
def _play(song: SongState, player: atm.Player) -> None:
    tracks = player.tracks
    tracks.address, tracks.size, tracks.tempo = song.address, song.size, atm.DEFAULT_TEMPO
    for index in range(atm.CHANNELS):
        tracks.restarts[index] = 0
        zero_record(player.channels[index])
        enter(player.channels[index], tracks, byte_at(tracks, entries_at(tracks) + index))
    player.channels[atm.NOISE].frequency = player.oscillators[atm.NOISE].shift = 1
    player.countdown = song.sounding = song.music_on = 1
    player.rounds = song.paused = player.ahead = 0


@kernel
def _halt(rack: Rack) -> None:
    rack.song.sounding = rack.song.music_on = 0
    for index in range(atm.CHANNELS):
        _end_note(rack, index)


@kernel
def _set_volumes(song: SongState, player: atm.Player) -> None:
    """The library leaves a muted oscillator sounding, for a game to take over. This silences it."""
    for index in range(atm.CHANNELS):
        volume = output_volume(player.channels[index], index)
        player.oscillators[index].volume = 0 if song.muted >> index & 1 else volume


@kernel
def _tick(rack: Rack, player: atm.Player) -> None:
    song = rack.song
    for index in range(atm.CHANNELS):
        channel, oscillator = player.channels[index], player.oscillators[index]
        run_effects(channel, channel.effects, oscillator)
        faded_volume = channel.volume
        run_commands(channel, player.tracks)
        oscillator.increment = channel.frequency << atm.EXTRA_BITS
        _report_channel(rack, channel, index, faded_volume)
        # Checked after each channel, so the later ones restart in this very tick.
        if _all_stopped(player) and not _restart(player):
            _halt(rack)
            return
    _set_volumes(song, player)
    if song.loops and _has_gone_round(player, song.loops):
        _halt(rack)


@kernel
def _all_stopped(player: atm.Player) -> bool:
    stopped = 0
    for channel in player.channels:
        stopped += channel.stopped
    return stopped == atm.CHANNELS


@kernel
def _restart(player: atm.Player) -> bool:
    """Send every channel to its repeat point, if the song has one."""
    tracks = player.tracks
    total = 0
    for track in tracks.restarts:
        total += track
    if total & 0xFF == 0:
        return False
    all_heard = True
    for index in range(atm.CHANNELS):
        channel, track = player.channels[index], tracks.restarts[index]
        is_silent = byte_at(tracks, track_start(tracks, track)) == atm.STOP_CHAN
        all_heard &= is_silent or channel.played[track] != 0
        enter(channel, tracks, track)
        channel.played[track] = 1  # even one that is out of range
        channel.rounds = 0
    player.rounds += all_heard
    return True


@kernel
def _has_gone_round(player: atm.Player, loops: int) -> bool:
    finished = 0
    for channel in player.channels:
        finished += channel.delay == atm.FOR_EVER or player.rounds + channel.rounds >= loops
    return finished == atm.CHANNELS


@kernel
def _report_channel(rack: Rack, channel: atm.Channel, index: int, faded_volume: int) -> None:
    if channel.fault:
        report_fault(rack, IN_SONG, index, channel.fault, channel.place.pointer)
    is_noise = index == atm.NOISE
    audible = channel.volume > 0 and (is_noise or channel.note > 0)
    # A drum is only a jump in the noise's volume.
    if channel.struck or not audible or (is_noise and channel.volume > faded_volume):
        _end_note(rack, index)
    channel.struck = channel.fault = 0
    claim = rack.song.pool.slots[index]
    if audible and not claim.priority:
        claim.owner, claim.priority, claim.part = Owner.TRACK.value, _PRIORITY, SONG_PART
        claim.key = -1 if is_noise else min(channel.note, atm.LAST_NOTE) + atm.KEY_OF_NOTE_0
        report(rack, Notice.START.value, IN_SONG, index, claim, claim)


@kernel
def _end_note(rack: Rack, index: int) -> None:
    claim = rack.song.pool.slots[index]
    if claim.priority:
        report(rack, Notice.END.value, IN_SONG, index, claim, claim)
        claim.owner, claim.priority = Owner.NOBODY.value, 0
