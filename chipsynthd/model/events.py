"""Timed events: all that the core is ever told."""

from enum import IntEnum

from chipsynthd.model.records import I32, I64, U8, Array, Record, array

AT_ONCE = 0
NEVER = 1 << 62

MIDI_BYTES = 8  # in one event. A longer message takes several, as each port is a byte stream
MAX_PORTS = 64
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
    SEEK = 14  # the score goes on from its event `argument`, with `value` frames already played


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


QUEUE_SIZE = 1 << 14


class EventQueue(Record):
    """Each counter has a cache line to itself."""

    written: Array[I64] = array(8)
    read: Array[I64] = array(8)
    events: Array[Event] = array(QUEUE_SIZE)


class ScoreHeader(Record):
    """Its events count frames from its own start."""

    count: I64
    frames: I64


class SongHeader(Record):
    engine: I64
    size: I64
    loops: I64
