"""The flat form of a `Setup`, which the audio thread reads and nobody changes.

An image is a BANK, then its PRESETs, its KITs and the presets' code. Offsets count from its start.
"""

from enum import IntEnum

from chipsynthd.model.layout import F64, I16, I32, I64, record
from chipsynthd.model.rack import MAX_KNOBS, SETTINGS
from chipsynthd.model.setup import CHANNELS, KEYS, MAX_ZONES

MAX_SOURCES = 8
NONE = -1
BANKS = 128
PROGRAMS = 128
CONTROLLERS = 128
# After the MIDI channels comes one more part, for effects that are fired by name.
DIRECT_PART = CHANNELS
PARTS = CHANNELS + 1


class PlayMode(IntEnum):
    POLY = 0
    MONO = 1
    ARPEGGIO = 2


PRESET = record(
    id=I64,  # a hash of the name, which outlasts a reload
    kit=I64,  # or NONE for a sound
    bank=I64,
    source=I64,
    code_offset=I64,
    code_size=I64,
    lanes=I64,
    tick_hz=I64,
    gain=F64,
    transpose=F64,
    note=F64,  # or NaN to follow the key
    priority=I64,  # or 0 for the channel's
    one_shot_as_music=I64,
    one_shot_as_effect=I64,
    release_frames=I64,
    velocity_curve=F64,
    pressure_semitones=F64,
    pressure_db=F64,
    vibrato_hz=F64,
    knob_controllers=(I16, MAX_KNOBS),
    priority_controller=I64,
)

KIT_KEY = record(preset=I32, priority=I16, choke=I16, note=F64, gain=F64, pan=F64)
KIT = record(keys=(KIT_KEY, KEYS))

ZONE = record(
    preset=I64,  # or NONE for the channel's program
    lowest_key=I64,
    highest_key=I64,
    lowest_velocity=I64,
    highest_velocity=I64,
    transpose=I64,
    gain=F64,
)
MAPPED_CALL = record(call=I16, argument=I16)  # `call` is NONE where nothing is mapped
ROUTE = record(
    preset=I64,
    is_sfx=I64,
    priority=I64,
    pin=I64,
    voices=I64,
    mode=I64,
    arpeggio_ticks=I64,
    arpeggio_clocks=I64,
    transpose=I64,
    locked=I64,
    drums=I64,
    kit=I64,
    zone_count=I64,
    zones=(ZONE, MAX_ZONES),
    key_calls=(MAPPED_CALL, KEYS),
    controller_calls=(MAPPED_CALL, CONTROLLERS),
)

BANK = record(
    preset_count=I64,
    kit_count=I64,
    programs=(I16, BANKS * PROGRAMS),
    drum_programs=(I16, PROGRAMS),
    key_notes=(F64, KEYS),  # each key's pitch as a fractional MIDI note, or NaN for silence
    routes=(ROUTE, PARTS),
    settings=(SETTINGS, MAX_SOURCES),
    gains=(F64, MAX_SOURCES),
)
