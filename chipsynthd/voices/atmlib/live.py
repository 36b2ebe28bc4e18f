"""ATMlib's live voices. Each runs a small song of its own through the songs' interpreter.

That song is written around one note. Normally it runs on that note and the result is scaled to
the key, so it is in tune everywhere and its effects are as deep on every key. With
`hardware_pitch` it runs on the key's own entry of the note table, as on an Arduboy.
"""

import math

from chipsynthd.emu.atmlib import (
    CYCLE,
    advance,
    run_in_step,
    stairs_per_step,
    step_length,
    term,
)
from chipsynthd.emu.bits import signed_byte
from chipsynthd.emu.stream import clock_period, set_level
from chipsynthd.model import atmlib as atm
from chipsynthd.model.rack import LIVE, MIN_HZ, Rack, Voice
from chipsynthd.model.stream import FRACTION_BITS
from chipsynthd.native.intrinsics import record_at, zero_record
from chipsynthd.native.jit import kernel
from chipsynthd.voices.atmlib.commands import enter, run_commands
from chipsynthd.voices.atmlib.effects import note_frequency, output_volume, run_effects
from chipsynthd.voices.atmlib.knobs import turn_knobs
from chipsynthd.voices.journal import report_fault

_sound_at = record_at(atm.LiveSound)
_HEADER_BYTES = atm.LiveSound.dtype.itemsize

_LEVEL_PER_UNIT = 0.5 / 63
# From the library's seed of 1, the noise takes a long while to become even.
_BUSY_SEED = 0xACE1
_HZ_PER_INCREMENT = atm.RATE_HZ / 0x10000
_NOTE_OF_440_HZ = 69 - atm.KEY_OF_NOTE_0
_MAX_NOISE_BEND = 4.0
# A triangle's stairs come at least this fast, so that their own tone is out of hearing.
_MIN_STAIR_HZ = 22_000.0
# The shared sample clock runs this much faster unless the original rate is asked for.
_RAISED_RATE = 4


@kernel
def start_note(rack: Rack, live: atm.LiveLane, lane: int) -> None:
    voice, channel, oscillator = rack.voices[lane], live.channel, live.oscillator
    sound = _sound_at(voice.code_address)
    live.sound.wave, live.sound.note, live.sound.tempo = sound.wave, sound.note, sound.tempo
    live.tracks.address = voice.code_address + _HEADER_BYTES
    live.tracks.size = voice.code_size - _HEADER_BYTES
    live.released = live.effects.lfo_depth = 0
    if not rack.settings.on_tick or not oscillator.shift:  # the library never resets a phase
        oscillator.phase = CYCLE // 4 if sound.wave == atm.TRIANGLE else 0  # where it crosses 0
        oscillator.shift = _BUSY_SEED
        live.cycle = live.ahead = 0
    zero_record(channel)
    if rack.settings.hardware_pitch:
        channel.key_offset = _table_note(voice) - sound.note
    enter(channel, live.tracks, atm.START_TRACK)
    _run_script(rack, live, lane)


@kernel
def release_note(live: atm.LiveLane) -> None:
    channel = live.channel
    if not live.released:
        live.released = 1
        channel.depth = channel.place.loops = channel.place.track = 0
        enter(channel, live.tracks, atm.RELEASE_TRACK)


@kernel
def tick_note(rack: Rack, live: atm.LiveLane, lane: int) -> None:
    turn_knobs(live, rack.voices[lane].knobs, rack.settings.hardware_pitch == 0)
    run_effects(live.channel, live.effects, live.oscillator)
    _run_script(rack, live, lane)


@kernel
def _run_script(rack: Rack, live: atm.LiveLane, lane: int) -> None:
    """Run the commands, and end the sound once nothing more can come of it."""
    channel = live.channel
    run_commands(channel, live.tracks)
    if channel.fault:
        report_fault(rack, LIVE, lane, channel.fault, channel.place.pointer)
    if channel.delay == atm.FOR_EVER:
        slide = 0 if channel.effects.slide_mode & atm.ON_PITCH else channel.effects.slide
        trembles = live.effects.lfo_depth and not live.effects.lfo_mode & atm.ON_PITCH
        faded = channel.volume == 0 and (slide < 0 or (slide == 0 and not trembles))
        if channel.stopped or faded or (live.released and slide >= 0):
            rack.voices[lane].sounding = 0


@kernel
def _table_note(voice: Voice) -> int:
    """The table's note for the key. Keys beyond its ends fold in by octaves."""
    note = math.floor(12 * math.log2(voice.hz / voice.bend / 440) + _NOTE_OF_440_HZ + 0.5)
    if note < 1:
        return (note - 1) % 12 + 1
    return note if note <= atm.LAST_NOTE else atm.LAST_NOTE - (atm.LAST_NOTE - note) % 12


@kernel
def _pitch_hz(rack: Rack, live: atm.LiveLane, voice: Voice) -> float:
    channel = live.channel
    # Relative to the note that the script began on, since the key can change under it in legato.
    ratio = channel.frequency / max(note_frequency(live.sound.note + channel.key_offset), 1)
    if not rack.settings.hardware_pitch:
        return voice.hz * ratio
    increment = note_frequency(_table_note(voice)) * ratio * voice.bend
    return math.floor(min(increment, 1e6) + 0.5) * _HZ_PER_INCREMENT


@kernel
def _offset(oscillator: atm.Oscillator, wave: int) -> float:
    """The pulse's mean, which would thump at every note."""
    return oscillator.volume / 2 if wave == atm.PULSE else 0.0


@kernel
def render_lane(rack: Rack, live: atm.LiveLane, lane: int, begin: int, end: int) -> None:
    """Run one voice on a clock of its own."""
    voice, oscillator, wave = rack.voices[lane], live.oscillator, live.sound.wave
    position, scale = begin << FRACTION_BITS, _LEVEL_PER_UNIT
    if wave == atm.NOISE:
        hz = atm.RATE_HZ * min(max(voice.bend, 1 / _MAX_NOISE_BEND), _MAX_NOISE_BEND)
    else:
        hz = _pitch_hz(rack, live, voice)
        if not MIN_HZ <= hz < rack.rate / 2:  # as in a note cut: rest, but keep the phase going
            hz, scale = min(voice.hz, rack.rate / 2), 0.0
    cycle = clock_period(rack.rate, hz)
    stairs = stairs_per_step(wave, cycle, clock_period(rack.rate, _MIN_STAIR_HZ))
    if not live.cycle:
        live.ahead = step_length(cycle, stairs)
    elif cycle != live.cycle:
        live.ahead = int(live.ahead * (cycle / live.cycle))
    live.cycle = cycle
    oscillator.volume = output_volume(live.channel, wave)
    offset = _offset(oscillator, wave)
    set_level(voice.stream, position, (term(oscillator, wave) - offset) * scale)
    position += live.ahead
    position = run_in_step(
        oscillator, wave, voice.stream, position, end, cycle, stairs, offset, scale
    )
    live.ahead = position - (end << FRACTION_BITS)


@kernel
def render_chip(rack: Rack, state: atm.State, chip: int, begin: int, end: int) -> None:
    """Run a chip's voices on one sample clock, as the library does."""
    speed = 1 if rack.settings.original_rate else _RAISED_RATE
    rate_hz = float(atm.RATE_HZ * speed)
    first = chip * atm.CHANNELS
    total_volume = 0
    for lane in range(first, first + atm.CHANNELS):
        live, voice = state.lanes[lane], rack.voices[lane]
        if voice.sounding:
            live.oscillator.increment = int(_pitch_hz(rack, live, voice) / rate_hz * CYCLE + 0.5)
            live.oscillator.volume = output_volume(live.channel, live.sound.wave)
            total_volume += live.oscillator.volume
    period = clock_period(rack.rate, rate_hz)
    position = (begin << FRACTION_BITS) + state.ahead[chip]
    while position >> FRACTION_BITS < end:
        total = _advance_chip(rack, state, first, speed)
        # Each voice takes its share of a rollover, so that the streams add up to the original's.
        rollover = (signed_byte(total) - total) / max(total_volume, 1)
        for lane in range(first, first + atm.CHANNELS):
            if rack.voices[lane].sounding:
                oscillator, wave = state.lanes[lane].oscillator, state.lanes[lane].sound.wave
                shared = rack.settings.shared_loop
                change = rollover * oscillator.volume if shared else -_offset(oscillator, wave)
                level = (term(oscillator, wave) + change) * _LEVEL_PER_UNIT
                set_level(rack.voices[lane].stream, position, level)
        position += period
    state.ahead[chip] = position - (end << FRACTION_BITS)


@kernel
def _advance_chip(rack: Rack, state: atm.State, first: int, speed: int) -> int:
    total = 0
    for lane in range(first, first + atm.CHANNELS):
        if rack.voices[lane].sounding:
            live = state.lanes[lane]
            live.samples += 1
            if live.sound.wave != atm.NOISE or live.samples & (speed - 1) == 0:  # keeps its colour
                advance(live.oscillator, live.sound.wave)
            total += term(live.oscillator, live.sound.wave)
    return total
