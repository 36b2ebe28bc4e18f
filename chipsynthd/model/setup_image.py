"""The setup image: the flat form of a `Setup`, which the audio thread reads and nobody changes.

It is a `SetupImage`, then the presets, the kits and the presets' code. Offsets count from there.
"""

from enum import IntEnum

from chipsynthd.model.rack import MAX_KNOBS, RackSettings
from chipsynthd.model.records import F64, I16, I32, I64, Array, Record, array
from chipsynthd.model.setup import CHANNELS, KEYS, MAX_ZONES

MAX_ENGINES = 8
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


class PackedPreset(Record):
    id: I64  # a hash of the name, which outlasts a reload
    kit: I64  # or NONE for a sound
    bank: I64
    engine: I64
    code_offset: I64
    code_size: I64
    lanes: I64
    tick_hz: I64
    gain: F64
    transpose: F64
    note: F64  # or NaN to follow the key
    priority: I64  # or 0 for the channel's
    one_shot_as_music: I64
    one_shot_as_effect: I64
    release_frames: I64
    velocity_curve: F64
    pressure_semitones: F64
    pressure_db: F64
    vibrato_hz: F64
    knob_controllers: Array[I16] = array(MAX_KNOBS)
    priority_controller: I64


class PackedKitKey(Record):
    preset: I32
    priority: I16
    choke: I16
    note: F64
    gain: F64
    pan: F64


class PackedKit(Record):
    keys: Array[PackedKitKey] = array(KEYS)


class PackedZone(Record):
    preset: I64  # or NONE for the channel's program
    lowest_key: I64
    highest_key: I64
    lowest_velocity: I64
    highest_velocity: I64
    transpose: I64
    gain: F64


class MappedCall(Record):
    """`call` is NONE where nothing is mapped."""

    call: I16
    argument: I16


class PackedRoute(Record):
    preset: I64
    is_sfx: I64
    priority: I64
    pin: I64
    voices: I64
    mode: I64
    arpeggio_ticks: I64
    arpeggio_clocks: I64
    transpose: I64
    locked: I64
    drums: I64
    kit: I64
    zone_count: I64
    zones: Array[PackedZone] = array(MAX_ZONES)
    key_calls: Array[MappedCall] = array(KEYS)
    controller_calls: Array[MappedCall] = array(CONTROLLERS)


class SetupImage(Record):
    preset_count: I64
    kit_count: I64
    programs: Array[I16] = array(BANKS * PROGRAMS)
    drum_programs: Array[I16] = array(PROGRAMS)
    # Each key's pitch as a fractional MIDI note, or NaN for silence.
    key_notes: Array[F64] = array(KEYS)
    routes: Array[PackedRoute] = array(PARTS)
    settings: Array[RackSettings] = array(MAX_ENGINES)
    gains: Array[F64] = array(MAX_ENGINES)
