"""ATMlib version 1, the Arduboy's synthesizer: its commands, note table and limits.

The facts are those of the library of July 2017, as measured in an AVR simulator. Where its
manual says something else, the library wins.

A song is a track count N, N little-endian offsets into the track data, the entry tracks of the
four channels, and the track data. Tracks have no length: one runs on into the next.
"""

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
