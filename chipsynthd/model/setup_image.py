"""The setup image: the flat form of a `Setup`, which the audio thread reads and nobody changes.

It is a `SetupImage`, then the presets, the kits, the presets' code and the scenes.
Offsets count from there.
"""

from enum import IntEnum

from chipsynthd.model.events import GROUPS
from chipsynthd.model.knobs import ALL_KNOBS
from chipsynthd.model.rack import GROUP_PARTS, RackSettings
from chipsynthd.model.records import F64, I16, I32, I64, Array, Record, array
from chipsynthd.model.setup import CHANNELS, KEYS, MAX_ZONES

MAX_ENGINES = 8
NONE = -1
BANKS = 128
PROGRAMS = 128
CONTROLLERS = 128
# After the MIDI channels comes one more part, for effects that are fired by name.
DIRECT_PART = CHANNELS
PARTS = GROUPS * GROUP_PARTS


class PlayMode(IntEnum):
    POLY = 0
    MONO = 1
    ARPEGGIO = 2


class Walk(IntEnum):
    """An arpeggio's direction."""

    UP = 0
    DOWN = 1
    BOTH = 2
    PLAYED = 3
    RANDOM = 4


class PackedKnob(Record):
    controller: I16  # or NONE
    soft: I16  # where it starts, at the lowest and the highest velocity, or UNTOUCHED
    hard: I16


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
    knobs: Array[PackedKnob] = array(ALL_KNOBS)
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
    pan: F64
    detune_semitones: F64
    mode: I64  # or NONE for the channel's
    portamento_seconds: F64  # likewise
    hand: I64  # the first zone that has the same keys, mode and portamento


class MappedCall(Record):
    """`call` is NONE where nothing is mapped."""

    call: I16
    argument: I16


class PackedArpeggio(Record):
    ticks: I64
    clocks: F64
    walk: I64
    octaves: I64
    gate: F64
    retrigger: I64
    latch: I64


class PackedRoute(Record):
    preset: I64
    is_sfx: I64
    priority: I64
    pin: I64
    voices: I64
    mode: I64
    arpeggio: PackedArpeggio
    gain: F64
    pan: F64
    bend_semitones: F64
    portamento_seconds: F64
    echo_send: I64
    waits_for_last_off: I64
    transpose: I64
    locked: I64
    drums: I64
    kit: I64
    zone_count: I64
    zones: Array[PackedZone] = array(MAX_ZONES)
    key_calls: Array[MappedCall] = array(KEYS)
    controller_calls: Array[MappedCall] = array(CONTROLLERS)
    # The offsets of scenes, or 0.
    key_scenes: Array[I32] = array(KEYS)
    controller_scenes: Array[I32] = array(CONTROLLERS)
    program_scenes: Array[I32] = array(PROGRAMS)


class PackedEcho(Record):
    gain: F64  # 0 if there is no echo
    frames: F64  # one of these two is 0
    clocks: F64
    feedback: F64
    damping: F64  # the pole of the low-pass that each repeat goes through
    ping_pong: I64


class SetupImage(Record):
    preset_count: I64
    kit_count: I64
    programs: Array[I16] = array(BANKS * PROGRAMS)
    drum_programs: Array[I16] = array(PROGRAMS)
    # Each key's pitch as a fractional MIDI note, or NaN for silence.
    key_notes: Array[F64] = array(KEYS)
    routes: Array[PackedRoute] = array(GROUP_PARTS)
    settings: Array[RackSettings] = array(MAX_ENGINES)
    gains: Array[F64] = array(MAX_ENGINES)
    frames_per_clock: F64  # or 0 where no tempo is set
    echo: PackedEcho
