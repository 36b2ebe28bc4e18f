"""ATMlib's command interpreter, for songs and live notes alike. The bytes are in `model/atmlib`.

It keeps the library's quirks, on which published songs depend: a call to the current track is a
plain jump, every channel believes that it starts in track 0, and the length of a long delay or
a data block is consumed one byte short. Where the library would hang or read stray memory, the
channel stops and `channel.fault` says why.
"""

import numpy as np

from chipsynthd.emu.bits import signed_byte
from chipsynthd.model import atmlib as atm
from chipsynthd.native.intrinsics import bytes_at, copy_record
from chipsynthd.native.jit import kernel
from chipsynthd.voices.atmlib.effects import note_frequency

_OPERAND_BYTES = np.array(atm.OPERAND_BYTES, np.uint8)


@kernel
def byte_at(tracks: atm.Tracks, at: int) -> int:
    return bytes_at(tracks.address, tracks.size)[at] & 0xFF if 0 <= at < tracks.size else 0


@kernel
def entries_at(tracks: atm.Tracks) -> int:
    """Where the header lists the four entry tracks."""
    return 1 + 2 * byte_at(tracks, 0)


@kernel
def track_start(tracks: atm.Tracks, track: int) -> int:
    offset = byte_at(tracks, 1 + 2 * track) | byte_at(tracks, 2 + 2 * track) << 8
    return entries_at(tracks) + atm.CHANNELS + offset


@kernel
def enter(channel: atm.Channel, tracks: atm.Tracks, track: int) -> None:
    """Wake a channel at the top of a track. Its stack and its effects stay."""
    channel.delay = channel.stopped = 0
    channel.entry_track = track
    _jump(channel, tracks, track)


@kernel
def run_commands(channel: atm.Channel, tracks: atm.Tracks) -> None:
    """The second half of a tick, after the effects."""
    budget = atm.MAX_COMMANDS_PER_TICK
    while channel.delay == 0 and budget:
        budget -= 1
        _run_command(channel, tracks)
    if channel.delay == 0:
        _stop(channel, atm.NO_DELAY)
    if channel.delay != atm.FOR_EVER:
        channel.delay -= 1


@kernel
def _stop(channel: atm.Channel, fault: int) -> None:
    channel.stopped = 1
    channel.volume = 0
    channel.delay = atm.FOR_EVER
    channel.fault = fault


@kernel
def _jump(channel: atm.Channel, tracks: atm.Tracks, track: int) -> None:
    if track >= byte_at(tracks, 0):
        _stop(channel, atm.NO_TRACK)
    else:
        channel.place.pointer = track_start(tracks, track)
        channel.played[track & 0xFF] = 1


@kernel
def _run_command(channel: atm.Channel, tracks: atm.Tracks) -> None:
    at = channel.place.pointer
    opcode = byte_at(tracks, at)
    if at + _OPERAND_BYTES[opcode] >= tracks.size:
        _stop(channel, atm.PAST_END)
        return
    channel.place.pointer = at + 1 + _OPERAND_BYTES[opcode]
    first, second = byte_at(tracks, at + 1), byte_at(tracks, at + 2)
    if opcode <= atm.LAST_NOTE:
        _play_note(channel, opcode)
    elif opcode == atm.VOL:
        channel.volume = channel.kept_volume = first
    elif opcode <= atm.SL_FRQ_OFF:
        _set_slide(channel.effects, opcode, first, second)
    elif opcode <= atm.CUT_OFF:
        _set_effect(channel.effects, opcode, first, second)
    elif opcode == atm.ADD_TEMPO or opcode == atm.SET_TEMPO:
        tracks.tempo = (first + (tracks.tempo if opcode == atm.ADD_TEMPO else 0)) & 0xFF
    elif opcode == atm.GOTO_ADV:
        for index in range(atm.CHANNELS):
            tracks.restarts[index] = byte_at(tracks, at + 1 + index)
    elif opcode == atm.STOP_CHAN:
        _stop(channel, 0)
    elif atm.DELAY_BASE < opcode < atm.LONG_DELAY:
        channel.delay = opcode - atm.DELAY_BASE
    elif opcode == atm.LONG_DELAY or opcode == atm.DATA:
        _take_length(channel, tracks, opcode, at + 1)
    elif opcode == atm.GOTO or opcode == atm.REPEAT:
        repeats = opcode == atm.REPEAT
        _call(channel, tracks, second if repeats else first, first if repeats else 0)
    elif opcode == atm.RETURN:
        _return(channel, tracks)


@kernel
def _play_note(channel: atm.Channel, note: int) -> None:
    effects = channel.effects
    channel.note = (note + effects.transposition + channel.key_offset) & 0xFF if note else 0
    channel.frequency = note_frequency(channel.note)
    channel.struck = 1
    if effects.slide_mode == 0:
        channel.volume = channel.kept_volume
    if effects.arpeggio_mode & atm.ARP_RESTARTS:
        channel.arpeggio_count = channel.arpeggio_stage = 0


@kernel
def _set_slide(effects: atm.Effects, opcode: int, step: int, mode: int) -> None:
    if opcode == atm.SL_VOL_OFF or opcode == atm.SL_FRQ_OFF:
        effects.slide = 0
    else:
        effects.slide = signed_byte(step)
        effects.slide_mode = mode if _OPERAND_BYTES[opcode] == 2 else 0
        if opcode >= atm.SL_FRQ:
            effects.slide_mode |= atm.ON_PITCH


@kernel
def _set_effect(effects: atm.Effects, opcode: int, first: int, second: int) -> None:
    value = first if _OPERAND_BYTES[opcode] else 0  # each effect's "off" has no operand
    if opcode == atm.ARP:
        effects.arpeggio, effects.arpeggio_mode = first, second
    elif opcode == atm.CUT:
        effects.arpeggio, effects.arpeggio_mode = atm.ARP_IS_CUT, first
    elif opcode == atm.ARP_OFF or opcode == atm.CUT_OFF:
        effects.arpeggio = 0
    elif opcode <= atm.RETRIGGER_OFF:
        effects.retrigger = value
    elif opcode <= atm.TRA_OFF:
        added_to = effects.transposition if opcode == atm.ADD_TRA else 0
        effects.transposition = signed_byte(value + added_to)
    elif opcode <= atm.VIB_OFF:
        effects.lfo_depth = value
        if _OPERAND_BYTES[opcode]:
            effects.lfo_mode = (second + (atm.ON_PITCH if opcode == atm.VIB else 0)) & 0xFF
    else:
        effects.glissando = value


@kernel
def _take_length(channel: atm.Channel, tracks: atm.Tracks, opcode: int, at: int) -> None:
    """A length of one byte is not consumed. Longer ones never worked, and follow the manual."""
    length = byte_at(tracks, at)
    if length >= atm.MORE_LENGTH:
        length, more, limit = 0, True, min(at + atm.MAX_LENGTH_BYTES, tracks.size)
        while more and at < limit:
            byte = byte_at(tracks, at)
            length, more = length << 7 | byte & 0x7F, byte >= atm.MORE_LENGTH
            at += 1
        if more:
            _stop(channel, atm.PAST_END)
            return
    if opcode == atm.DATA:
        at += length
    else:
        channel.delay = min(length + atm.LONG_DELAY_BASE, atm.FOR_EVER)
    channel.place.pointer = at


@kernel
def _call(channel: atm.Channel, tracks: atm.Tracks, track: int, loops: int) -> None:
    place = channel.place
    if track >= byte_at(tracks, 0):
        _stop(channel, atm.NO_TRACK)
        return
    if track == place.track or (channel.depth == 0 and track == channel.entry_track):
        channel.rounds += channel.played[track]
    if track != place.track:
        if channel.depth >= atm.STACK_DEPTH:
            _stop(channel, atm.TOO_DEEP)
            return
        copy_record(channel.stack[channel.depth], place)
        channel.depth += 1
    place.track, place.loops = track, loops
    _jump(channel, tracks, track)


@kernel
def _return(channel: atm.Channel, tracks: atm.Tracks) -> None:
    place = channel.place
    if place.loops:
        place.loops -= 1
    elif channel.depth:
        channel.depth -= 1
        copy_record(place, channel.stack[channel.depth])
        return
    else:
        channel.rounds += channel.played[place.track]
    _jump(channel, tracks, place.track)
