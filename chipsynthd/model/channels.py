"""What the core keeps of each MIDI port and channel."""

from enum import IntEnum

from chipsynthd.model import midi
from chipsynthd.model.records import F64, I16, I64, U8, Array, Record, array
from chipsynthd.model.setup import KEYS, MAX_ZONES
from chipsynthd.model.setup_image import CONTROLLERS

MAX_SYSEX_BYTES = 520  # the longest that means anything here retunes 127 keys
MAX_TUNINGS = 128
HITS = -1  # in place of a hand, for effects and the keys of kits, which the modes leave alone


class Drums(IntEnum):
    NO = 0
    YES = 1
    FOR_GOOD = 2  # SysEx has said so, and a melodic bank select does not undo that


class Parser(Record):
    status: I64
    count: I64
    group: I64  # of the event that is being read
    last_heard: I64
    data: Array[U8] = array(MAX_SYSEX_BYTES)


class Key(Record):
    order: I64  # a larger one was struck later
    ports: I64  # a bit for each port that pressed it last, until that port goes
    struck: I64  # the frame
    spared_until: I64  # or 0, unless a note-off has been taken for an older note's
    down: U8
    held: U8  # by the finger or by a pedal
    latched: U8  # by the sostenuto pedal
    hands: U8  # a bit for each that plays it
    kept: U8  # a bit for each hand whose latched arpeggio goes on playing it
    velocity: U8
    pressure: U8
    depth: U8  # its note-ons that have had no note-off
    overlaps: U8  # it was struck while an older note was down


class Hand(Record):
    """The zones that share a range of keys and a mode. In mono and arpeggio, one voice each."""

    part: I64
    number: I64  # that of its first zone
    voiced_key: I64  # the latest that it has sounded, until that is released. Else NONE
    last_key: I64
    # The rest is the arpeggio's.
    octave: I64
    steps: I64  # since the chord was struck
    started: I64
    stepped: F64  # the frame of the last step, with its fraction
    rank: I64  # the place of that step in the walk
    sign: I64  # -1 on the way down
    is_clocked: I64  # a MIDI clock has asked for a step
    dice: I64


class Controls(Record):
    """What a channel has been set to."""

    controllers: Array[U8] = array(CONTROLLERS)
    touched: Array[U8] = array(CONTROLLERS)
    turned: Array[U8] = array(CONTROLLERS)  # since the preset was chosen
    preset_id: I64  # 0 until something is chosen: the route's own
    bank: I64  # these three are NONE until MIDI sets them, and the route decides
    drums: I64
    mode: I64
    bend: F64  # -1 to 1
    key_shift: I64
    scale_semitones: Array[F64] = array(12)
    pressure: I64
    parameter: I64  # the RPN that data entry goes to, or NONE
    # By RPN. The bend range is NONE until MIDI sets it.
    parameters: Array[I16] = array(midi.RPN_MPE_ZONE + 1)
    manager: I64  # the part that manages its MPE zone, or NONE


class Part(Record):
    controls: Controls
    keys: Array[Key] = array(KEYS)
    hands: Array[Hand] = array(MAX_ZONES)
    arpeggios: I64  # a bit for each hand that is playing one
    preset: I64  # an index into the present setup, or NONE
    preset_id: I64  # of that preset, or 0: for readers, who may have another setup
    # From the sustain pedal on: while one is down, a bit for each port that has pressed it.
    pedal_ports: Array[I64] = array(midi.LEGATO_PEDAL - midi.SUSTAIN + 1)
    glide_key: I64  # from portamento control, or NONE
    has_spared: I64  # some key may be spared
    last_off: I64  # the frame of the latest note-off
    stray_offs: I64  # for keys that were not down, in the burst that it belongs to


class MasterControls(Record):
    fine_semitones: F64
    coarse_semitones: F64
    volume: F64
    xg: I64


class Tuning(Record):
    group: I64
    number: I64  # bank * 128 + program
    notes: Array[F64] = array(KEYS)  # fractional MIDI notes, or NaN to leave the config's


class Beat(Record):
    tempo_us: I64  # for a beat, or 0 for no tempo
    frame: I64
    clocks: F64  # the position at that frame, or NO_POSITION


class MidiClock(Record):
    port: I64  # the one that is followed
    count: I64  # the position of the next clock
    is_stopped: I64
    resume_count: I64  # where Continue goes on from
    heard: I64  # how many have come in a row
    frames: Array[I64] = array(midi.CLOCKS_PER_BEAT)  # of the latest, as a ring
    silent_from: I64  # when it counts as having stopped, unless another comes
    frames_per_clock: F64  # or 0 while that is unknown


class Tempo(Record):
    file: Beat
    file_has_ended: I64
    transport: Beat
    followed: Beat  # one of those two
    clock: MidiClock
