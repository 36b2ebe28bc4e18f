"""Timed events: all that the core is ever told."""

import struct
from enum import IntEnum

from chipsynthd.model.records import F64, I32, I64, U8, Array, Record, array

AT_ONCE = 0
NEVER = 1 << 62
CAUGHT_UP = -1  # the frame, in a score, of a note that began before the score was entered

MIDI_BYTES = 8  # in one event. A longer message takes several, as each port is a byte stream
MAX_PORTS = 64
GROUPS = 16  # sets of sixteen channels. Only a file with several ports uses more than the first
CONTROL_PORT = 0
SCORE_PORT = 1
FIRST_LIVE_PORT = 2
# A setup's generation is known to the audio thread as one bit of a mask: its number, modulo this.
GENERATION_BITS = 63


class EventKind(IntEnum):
    MIDI = 0  # `argument` bytes of `value`, lowest first, arrive on `port`
    SETUP = 1  # `value` is the address of a setup image, and `argument` its generation
    SCORE = 2  # the same for a ScoreHeader and its events, which start to play
    SONG = 3  # the same for a SongHeader and its image, which is loaded but not started
    CALL = 4  # `argument` is a `rack.Call` for the song player, and `value` its argument
    PRESET = 5  # channel `argument` takes the preset whose id is `value`
    EFFECT = 6  # the preset whose id is `value` is fired as an effect, at key `argument`
    PANIC = 7  # all voices stop, and all keys and pedals are up
    PORT_GONE = 8  # the keys and pedals that `port` holds are let go
    MUTE = 9  # `value` has a bit for each muted part, and `argument` for each song channel
    FADE_OUT = 10  # the output fades to nothing over `value` frames; 0 brings it back
    STOP = 11  # these three act on the score and the song together
    PAUSE = 12
    RESUME = 13
    # `argument` is microseconds a beat, or 0 for no tempo. `value` is the bits of a float: the
    # position in MIDI clocks, or NO_POSITION. SCORE_PORT gives a file's, any other a transport's.
    TEMPO = 15
    SET = 16  # `argument` is from `setting_argument`, and `value` is the bits of a float
    SCENE = 17  # `value` is the address of a SceneHeader and its events, `argument` its generation


NO_POSITION = -1.0
# What a file may ask for besides MIDI. None takes an address, and the core checks all their values.
REPLAYABLE = frozenset(
    EventKind[name]
    for name in ("CALL", "PRESET", "EFFECT", "PANIC", "PORT_GONE", "MUTE", "TEMPO", "SET")
)


class Setting(IntEnum):
    """What a SET event sets. None cuts a held note, except a change of MPE zone."""

    # The target of these is a channel.
    RESET = 0  # all that follow but the mode and the manager, to what the config gives
    CONTROLLER = 1  # the index is its number. NONE makes it as if it had never been sent
    KNOB = 2  # the same, and it counts as turned
    PARAMETER = 3  # the index is an RPN, and the value has 14 bits or is NONE, as above
    BANK = 4
    DRUMS = 5
    MODE = 6
    MANAGER = 7
    KEY_SHIFT = 8
    SCALE = 9  # the index is a note of the octave, and the value is in semitones
    # These have no target.
    MASTER_VOLUME = 10
    MASTER_FINE = 11  # in semitones
    MASTER_COARSE = 12
    XG = 13
    FORGET_TUNINGS = 14
    KEY_TUNING = 15  # the target is a tuning's bank and program, the index a key, the value a note
    # MIDI learn, which no file can change. A value is a channel * 128 + a controller, or NONE.
    FORGET_LEARNED = 16
    LEARNED = 17  # the target channel's controller `index` stands for the value
    LEARN_NEXT = 18  # and so will the next controller that moves


TARGET_SHIFT, SETTING_SHIFT = 7, 21


def setting_argument(setting: Setting, target: int = 0, index: int = 0) -> int:
    return setting << SETTING_SHIFT | target << TARGET_SHIFT | index


def float_bits(value: float) -> int:
    return int.from_bytes(struct.pack("<d", value), "little", signed=True)


class Queue(IntEnum):
    """Each has one writer, whose events take effect in order."""

    CONTROL = 0
    CALLBACK = 1  # the audio callback itself, just before it renders


class Event(Record):
    frame: I64
    value: I64
    argument: I32
    kind: U8
    port: U8
    group: U8


QUEUE_SIZE = 1 << 14


class EventQueue(Record):
    """Each counter has a cache line to itself."""

    written: Array[I64] = array(8)
    read: Array[I64] = array(8)
    events: Array[Event] = array(QUEUE_SIZE)


HISTORY_SIZE = 1 << 15


class History(Record):
    """What has been played, as MIDI and REPLAYABLE events that have the same effect from a file.

    It is a ring that overwrites its oldest. A MIDI event is a whole message, or part of a SysEx.
    """

    written: Array[I64] = array(8)
    events: Array[Event] = array(HISTORY_SIZE)


class SceneHeader(Record):
    """Its PRESET and SET events all take effect on one frame."""

    count: I64


class ScoreHeader(Record):
    """Its events count frames from the start of the music, as if nothing were repeated.

    They are a lead-in, the seam that leads from the loop's end to its start, the loop, and the
    rest. A score that repeats nothing is all lead-in.
    """

    count: I64
    frames: I64  # these two count every time round
    skipped_frames: I64
    seam: I64  # these three are indexes of events
    entry: I64  # where play goes on after the lead-in
    after_loop: I64
    first_round: I64  # counting from 0
    last_round: I64
    loop_frames: F64  # with its fraction, so that the loop does not drift


class SongHeader(Record):
    engine: I64
    size: I64
    loops: I64
