"""Plays a beeper song as the original does, to the T-state.

A song opens with its sequence: pointers to patterns, ended by a word whose high byte is 0, after
which play goes on at the loop address. A row is, in time order: any change of pattern, any drum,
the reading of the row, and its ticks. Looping resets nothing.
"""

import math

import numpy as np

from chipsynthd.emu.beeper import gap, log, step_drum, wait, write, written_ahead
from chipsynthd.emu.stream import clock_period
from chipsynthd.model.beeper import (
    CLOCK_HZ,
    CPU_OPTION,
    FINE_BITS,
    MEMORY_SIZE,
    SONG_CPU,
    Cpu,
    Fault,
    Logged,
    Player,
    SongImage,
    State,
)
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
from chipsynthd.native.intrinsics import address_of, bytes_at, record_at, widen, zero_record
from chipsynthd.native.jit import kernel
from chipsynthd.voices.beeper.memory import ADDRESS_MASK, byte_at, fail, word_at
from chipsynthd.voices.beeper.trial import ACCUMULATOR_BITS, SWEEP, try_out
from chipsynthd.voices.beeper.variant import Variant
from chipsynthd.voices.journal import report, report_fault

_image_at = record_at(SongImage)
_HEADER_BYTES = SongImage.dtype.itemsize

_SILENT = -1  # in place of a key
_WHOLE_SONG = -1  # in place of a channel
_DRUM_KEYS = np.array([_SILENT, 36, 38, 42])  # General MIDI's, for each `Drum`
_TRACK_PRIORITY = 100
_MOST_LOGGED_IN_A_STEP = 16
_ONE_PASS = -(1 << 63)  # as a position that every other is past


@kernel
def _announce(rack: Rack, channel: int, key: int) -> None:
    """End the channel's note in the journal, and start another unless `key` is _SILENT."""
    claim = rack.song.pool.slots[channel]
    if claim.priority:
        report(rack, Notice.END.value, IN_SONG, channel, claim, claim)
    claim.owner, claim.priority = Owner.NOBODY.value, 0
    if key != _SILENT:
        claim.owner, claim.priority = Owner.TRACK.value, _TRACK_PRIORITY
        claim.part, claim.key = SONG_PART, key
        report(rack, Notice.START.value, IN_SONG, channel, claim, claim)


@kernel
def _nearest_key(variant: Variant[Cpu], state: State[Cpu], channel: int) -> int:
    divider = widen(state.cpus[SONG_CPU].dividers[channel]) >> FINE_BITS
    if not divider:
        return _SILENT
    bits = 0
    if variant.patch_sets_pitch:
        bits = try_out(variant, state, SONG_CPU, channel, SWEEP)[1]
    hz = divider * CLOCK_HZ / variant.timing.pass_t / (1 << (bits if bits else ACCUMULATOR_BITS))
    return min(max(int(69.5 + 12 * math.log2(hz / 440)), 0), 127)


@kernel
def _stop(variant: Variant[Cpu], rack: Rack) -> None:
    rack.song.sounding = rack.song.music_on = 0
    for channel in range(variant.lanes_per_chip):
        _announce(rack, channel, _SILENT)


@kernel
def _next_pattern(variant: Variant[Cpu], rack: Rack, player: Player) -> None:
    """Fetch a pattern pointer, or go back to the loop address."""
    pointer = word_at(player, player.sequence)
    if pointer >> 8:
        player.row = player.fresh_pattern = pointer
        # The original keeps both in SP, so BM-1 plays the sequence unless a row names a table.
        player.table = player.sequence = player.sequence + 2
        return
    player.sequence = player.loop_address
    player.rounds += 1
    player.rowless_rounds += 1
    gap(variant.timing, player.speaker, variant.timing.loop_gap_t)
    log(player.speaker, 0, Logged.LOOP.value, 0)
    if 0 < rack.song.loops <= player.rounds:
        _stop(variant, rack)
    elif player.rowless_rounds > 1:
        fail(player, Fault.NO_ROWS.value, player.loop_address)


@kernel
def _begin_row(variant: Variant[Cpu], rack: Rack, state: State[Cpu]) -> None:
    player = state.player
    player.drum_kind = player.struck = player.row_passes = player.rowless_rounds = 0
    read_t = variant.read_row(player, state.cpus[SONG_CPU])
    player.fresh_pattern = 0
    player.in_row = 1
    lead_t = variant.timing.drum_lead_t[player.drum_kind]
    player.after_drum_t = read_t + variant.timing.drum_extra_t[player.drum_kind] - lead_t
    gap(variant.timing, player.speaker, lead_t if player.drum_kind else read_t)
    _announce(rack, variant.channels, _DRUM_KEYS[player.drum_kind])
    for channel in range(variant.channels):
        if player.struck >> channel & 1:
            _announce(rack, channel, _nearest_key(variant, state, channel))


@kernel
def _step(variant: Variant[Cpu], rack: Rack, state: State[Cpu]) -> None:
    """Play one drum step or some passes, or do one piece of reading. Each takes time."""
    player = state.player
    speaker = player.speaker
    if player.drum.steps > 0:
        bit, write_t, length_t = step_drum(player.drum)
        write(speaker, write_t, bit & ~player.muted >> variant.channels, Logged.DRUM.value)
        wait(speaker, length_t if player.drum.steps else length_t + player.after_drum_t)
    elif player.in_row:
        while True:
            variant.play_row(variant.timing, player, state.cpus[SONG_CPU])
            if speaker.position >= speaker.until or player.fault or not player.in_row:
                break
        if not player.in_row and not player.fault:
            log(speaker, 0, Logged.ROW_END.value, player.drum_kind)
    elif not player.row:
        _next_pattern(variant, rack, player)
    elif byte_at(player, player.row) & variant.end_flag:
        player.row = 0
        gap(variant.timing, speaker, variant.timing.pattern_gap_t)
    else:
        _begin_row(variant, rack, state)
    if player.fault:
        report_fault(rack, IN_SONG, _WHOLE_SONG, player.fault, player.fault_address)
        _stop(variant, rack)


@kernel
def _rewind(variant: Variant[Cpu], song: SongState, state: State[Cpu]) -> None:
    """Load the song afresh, since its functions may have written to it."""
    player = state.player
    zero_record(player)
    zero_record(state.cpus[SONG_CPU])
    variant.power_up(state, SONG_CPU)
    if song.size < _HEADER_BYTES:
        return
    image = _image_at(song.address)
    player.sequence = player.origin = image.origin & ADDRESS_MASK
    player.loop_address = image.loop_address & ADDRESS_MASK
    size = max(min(image.size, song.size - _HEADER_BYTES, MEMORY_SIZE - player.origin), 0)
    player.end = player.origin + size
    data = bytes_at(song.address + _HEADER_BYTES, size)
    for index in range(size):
        player.memory[player.origin + index] = data[index]


@kernel
def call(variant: Variant[Cpu], rack: Rack, state: State[Cpu], request: int, argument: int) -> None:
    song = rack.song
    if Call.PAUSE.value <= request <= Call.UNPAUSE.value:
        song.paused = request == Call.PAUSE.value
    elif request <= Call.STOP_ALL.value:
        _stop(variant, rack)
        song.stereo = song.takes_guests = song.generation_bits = 0
        song.pool.chips, song.pool.lanes_per_chip = 1, variant.lanes_per_chip
        if request <= Call.PLAY_MUSIC.value:
            _rewind(variant, song, state)
            state.player.speaker.position = written_ahead(rack, rack.voices[SONG_LEFT].stream)
            song.sounding = song.music_on = request == Call.PLAY_MUSIC.value
            song.paused = 0


@kernel
def render(variant: Variant[Cpu], rack: Rack, state: State[Cpu], begin: int, end: int) -> None:
    player = state.player
    if rack.song.paused:
        return
    speaker = player.speaker
    speaker.stream_address = address_of(rack.voices[SONG_LEFT].stream)
    speaker.period = clock_period(rack.rate, float(CLOCK_HZ))
    speaker.raw = rack.settings.raw_output
    player.muted = rack.song.muted
    player.inverted = rack.settings.options[CPU_OPTION] & 1
    speaker.position += begin << FRACTION_BITS
    speaker.until = end << FRACTION_BITS
    while speaker.position < speaker.until and rack.song.sounding:
        _step(variant, rack, state)
    speaker.position -= speaker.until


@kernel
def trace(
    variant: Variant[Cpu], rack: Rack, state: State[Cpu], log_address: int, log_size: int
) -> None:
    """Play on into a log of `LogEntry`, until it is nearly full. `speaker.logged` says how far."""
    speaker = state.player.speaker
    speaker.log_address, speaker.log_size, speaker.logged = log_address, log_size, 0
    speaker.raw, speaker.until = 1, _ONE_PASS
    state.player.inverted = rack.settings.options[CPU_OPTION] & 1
    while speaker.logged + _MOST_LOGGED_IN_A_STEP <= log_size and rack.song.sounding:
        _step(variant, rack, state)
    speaker.log_size = 0
