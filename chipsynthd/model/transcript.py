"""What the core writes down of each note, for `convert` to arrange."""

from enum import IntEnum

from chipsynthd.model.records import F32, F64, I16, I64, U8, Record


class MarkKind(IntEnum):
    SOUND = 0  # how the note sounds from now on. Its first is its start
    KEY_UP = 1
    END = 2  # a note that another takes over has none
    REFUSAL = 3  # it got no lane


class Mark(Record):
    frame: I64
    order: I64  # tells one note from another
    preset_id: I64
    kit_id: I64  # or 0
    pitch: F64  # a fractional MIDI note, without vibrato
    gain: F32
    pan: F32
    vibrato_semitones: F32
    vibrato_hz: F32
    part: I16
    key: I16
    lane: I16
    priority: I16
    kind: U8
    zone: U8
    is_hit: U8
    one_shot: U8
    is_pinned: U8


class Transcript(Record):
    address: I64  # of room for `capacity` marks, or 0 while nobody asks for them
    capacity: I64
    count: I64  # it goes on past `capacity`, to show that some are missing
    # Nothing is rendered, and a note that is not pinned gives its lane back as soon as it can.
    is_sketch: I64
