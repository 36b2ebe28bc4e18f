"""ATMlib version 1, the Arduboy's synthesizer: its commands, note table and state.

The facts are those of the library of July 2017, as measured in an AVR simulator. Where its
manual says something else, the library wins.

A song is a track count N, N little-endian offsets into the track data, the entry tracks of the
four channels, and the track data. Tracks have no length: one runs on into the next.
"""

from chipsynthd.model.engine import Engine, Output
from chipsynthd.model.rack import MAX_CHIPS
from chipsynthd.model.records import I64, U8, Array, Record, array

RATE_HZ = 15_625
CHANNELS = 4
PULSE, SQUARE, TRIANGLE, NOISE = range(CHANNELS)
OSCILLATORS = ("pulse", "square", "triangle", "noise")
DEFAULT_TEMPO = 25

# Phase increments of a 16-bit accumulator. They are the notes' frequencies two octaves up, used
# unscaled, so note 1 sounds C2 about 80 cents flat.
LAST_NOTE = 63
NOTE_TABLE = (0, *(round(440 * 2 ** ((note - 10) / 12)) for note in range(1, LAST_NOTE + 1)))
KEY_OF_NOTE_0 = 35

# Bytes up to LAST_NOTE are notes. Bytes that are not named here do nothing.
VOL = 0x40
SL_VOL = 0x41
SL_VOL_ADV = 0x42
SL_VOL_OFF = 0x43
SL_FRQ = 0x44
SL_FRQ_ADV = 0x45
SL_FRQ_OFF = 0x46
ARP = 0x47
ARP_OFF = 0x48
RETRIGGER = 0x49
RETRIGGER_OFF = 0x4A
ADD_TRA = 0x4B
SET_TRA = 0x4C
TRA_OFF = 0x4D
TREM = 0x4E
TREM_OFF = 0x4F
VIB = 0x50
VIB_OFF = 0x51
GLIS = 0x52
GLIS_OFF = 0x53
CUT = 0x54
CUT_OFF = 0x55
ADD_TEMPO = 0x9C
SET_TEMPO = 0x9D
GOTO_ADV = 0x9E
STOP_CHAN = 0x9F
DELAY_BASE = 0x9F  # plus 1 to MAX_SHORT_DELAY ticks
LONG_DELAY = 0xE0
GOTO = 0xFC
REPEAT = 0xFD
RETURN = 0xFE
DATA = 0xFF

MAX_SHORT_DELAY = 64
LONG_DELAY_BASE = MAX_SHORT_DELAY + 1
_OPERAND_COUNTS = {
    **dict.fromkeys((VOL, SL_VOL, SL_FRQ, RETRIGGER, ADD_TRA, SET_TRA, GLIS, CUT), 1),
    **dict.fromkeys((ADD_TEMPO, SET_TEMPO, LONG_DELAY, GOTO, DATA), 1),
    **dict.fromkeys((SL_VOL_ADV, SL_FRQ_ADV, ARP, TREM, VIB, REPEAT), 2),
    GOTO_ADV: CHANNELS,
}
OPERAND_BYTES = tuple(_OPERAND_COUNTS.get(opcode, 0) for opcode in range(256))

# Fields of operands. Every count of ticks is stored less one.
ON_PITCH = 0x40  # a slide, or the tremolo's wave, moves the pitch and not the volume
SLIDE_UNLIMITED = 0x80
SLIDE_TICKS = 0x3F
ARP_TICKS = 0x1F
ARP_RESTARTS = 0x20  # at each note
ARP_TWO_NOTES = 0x40
ARP_IS_CUT = 0xFF  # in place of the two intervals
LFO_TICKS = 0x1F
GLIS_DOWN = 0x80
GLIS_TICKS = 0x7F
RETRIGGER_TICKS = 0x03
RETRIGGER_SEED_SHIFT = 2
MORE_LENGTH = 0x80  # another byte of a long delay's or a data block's length follows

STACK_DEPTH = 7
FOR_EVER = 0xFFFF  # a delay that never counts down

# Our own limits, where the original would hang or read stray memory.
MAX_SONG_BYTES = 1 << 17
MAX_COMMANDS_PER_TICK = 4096
MAX_LENGTH_BYTES = 4

MAX_TRACKS = 256

NO_TRACK, PAST_END, TOO_DEEP, NO_DELAY = range(1, 5)
_FAULTS = (
    "",
    "a track number is out of range",
    "a channel reads past the end of the song",
    f"calls are nested more than {STACK_DEPTH} deep",
    "a track loops with no delay",
)


class LiveSound(Record):
    """`Sound.code` is this record and then a song, whose tracks begin with the three below. The
    song is written around one note of the table; a live voice moves it to the key.
    """

    wave: I64
    note: I64
    tempo: I64


# Track 0 stays unused, because a call to it never returns.
START_TRACK, RELEASE_TRACK = 1, 2

# The phase and the increment have this many bits below the hardware's 16. A song leaves them 0.
EXTRA_BITS = 16


class Oscillator(Record):
    """`shift` makes the noise."""

    phase: I64
    increment: I64
    volume: I64
    shift: I64


class Effects(Record):
    """The operands that a channel's effects were last given."""

    retrigger: I64
    glissando: I64
    slide: I64  # signed
    slide_mode: I64
    arpeggio: I64
    arpeggio_mode: I64
    lfo_depth: I64
    lfo_mode: I64
    transposition: I64  # signed


class Place(Record):
    pointer: I64
    loops: I64
    track: I64


class Channel(Record):
    effects: Effects
    note: I64
    frequency: I64  # a phase increment
    volume: I64
    kept_volume: I64  # what a note reloads. The retrigger uses it as its counter too
    glissando_count: I64
    slide_count: I64
    arpeggio_count: I64
    arpeggio_stage: I64
    lfo_count: I64
    lfo_rising: I64
    delay: I64
    stopped: I64
    place: Place
    stack: Array[Place] = array(STACK_DEPTH)
    depth: I64
    # The library has none of the rest.
    key_offset: I64  # added to every note of a live voice
    struck: I64  # a note command has run
    fault: I64
    entry_track: I64
    played: Array[U8] = array(MAX_TRACKS)  # the tracks that it has begun
    rounds: I64  # how often it has gone back for ever to one of them


class Tracks(Record):
    """A song's bytes, and what its channels share."""

    address: I64
    size: I64
    tempo: I64
    restarts: Array[I64] = array(CHANNELS)


class Player(Record):
    tracks: Tracks
    channels: Array[Channel] = array(CHANNELS)
    oscillators: Array[Oscillator] = array(CHANNELS)
    countdown: I64  # samples until the next tick
    rounds: I64  # restarts that led to nothing new
    ahead: I64  # the position of the next sample, from the end of the last render


class LiveLane(Record):
    tracks: Tracks
    channel: Channel
    effects: Effects  # the channel's, as the knobs have changed them
    sound: LiveSound
    released: I64
    oscillator: Oscillator
    samples: I64  # counts a shared clock's
    cycle: I64  # the length of one cycle of the wave, in positions
    ahead: I64


class State(Record):
    lanes: Array[LiveLane] = array(MAX_CHIPS * CHANNELS)
    ahead: Array[I64] = array(MAX_CHIPS)  # for the chips whose lanes share a sample clock
    player: Player


_KNOBS = {
    "vibrato": "sets the depth of the vibrato, up to a semitone each way",
    "tremolo": "sets the depth of the tremolo, which gives way to any vibrato",
    "speed": "sets the speed of the vibrato or tremolo, from 1 to 16 Hz",
    "arpeggio": "sets the speed of the preset's arpeggio or note cut, from 16 ticks a step to 1",
    "slide": "scales the preset's pitch slide: off at 0, unchanged at 64 and doubled at 127",
    "retrigger": "gives plain noise at 0, and then each of the 63 retrigger seeds",
}
VIBRATO_KNOB, TREMOLO_KNOB, SPEED_KNOB, ARPEGGIO_KNOB, SLIDE_KNOB, RETRIGGER_KNOB = range(6)


def _registers(state: State, lane: int, in_song: bool) -> dict[str, str]:
    channel = state.player.channels[lane] if in_song else state.lanes[lane].channel
    effects = channel.effects if in_song else state.lanes[lane].effects
    slide = "pitch" if effects.slide_mode & ON_PITCH else "vol"
    running = {
        f"{slide}{effects.slide:+}": effects.slide,
        "cut" if effects.arpeggio == ARP_IS_CUT else "arp": effects.arpeggio,
        "vib" if effects.lfo_mode & ON_PITCH else "trem": effects.lfo_depth,
        "gliss": effects.glissando,
        "retrig": effects.retrigger,
    }
    return {
        "NOTE": str(channel.note),
        "INC": f"{channel.frequency:04X}",
        "VOL": str(channel.volume),
        "TRACK": str(channel.place.track),
        "FX": " ".join(name for name, value in running.items() if value) or "-",
    }


ENGINE = Engine(
    name="atmlib",
    title="Arduboy ATMlib",
    folder="atmlib",
    state=State,
    lanes=OSCILLATORS,
    tone_lanes=CHANNELS,
    bank=114,
    outputs={"clean": Output("the Arduboy's own signal, with no aliasing")},
    registers=_registers,
    knobs=_KNOBS,
    faults=_FAULTS,
)
