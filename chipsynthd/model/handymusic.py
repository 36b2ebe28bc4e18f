"""The bytecode and block layouts of Osman Celimli's HandyMusic driver (1.40cx+).

The formats are from his manual, corrected by register traces of the 6502 driver: the manual
lacks music ops 11 and 12, and does not say that calls and loops share one stack.
Operands of several bytes are low byte first; a step is its whole part, then 1/256ths.
"""

from enum import IntEnum
from functools import lru_cache


class SoundOp(IntEnum):
    """Commands of an instrument or effect."""

    FREE = 0
    WAIT = 1  # n: go on n + 1 ticks later; 0 does not wait
    WAVEFORM = 2  # SHIFT, OTHER, FEEDBACK, CONTROL
    VOLUME = 3  # volume, step, step fraction
    FREQUENCY = 4  # offset (2), step (2), step fraction
    LOOP = 5  # passes: 1 to 127, or for ever
    END_LOOP = 6
    # The rest are ours. Only live presets hold them, never a song or an effects block.
    CENTS = 7  # signed cents (2), step (2), step fraction; added each tick like the other steps
    TUNING = 8  # steps per cycle (2), so that a note stays in tune after a WAVEFORM
    # target, ticks: the volume step becomes (target * 256 + 128 - volume) / ticks, rounded
    # toward zero, and the volume stops on the target after that many ticks.
    FADE = 9


class MusicOp(IntEnum):
    """Commands of a track. A delay of n is exactly n ticks."""

    PRIORITY = 0  # priority; 0 ends the track
    PAN = 1  # left and right nibbles
    NOTE_ON = 2  # instrument, frequency (2), delay
    NOTE_OFF = 3  # delay
    SLIDE = 4  # step (2), step fraction
    LOOP = 5  # passes
    END_LOOP = 6
    WAIT = 7  # delay (2)
    SAMPLE = 8  # number
    CALL = 9  # address (2)
    RETURN = 10
    NOTE_AGAIN = 11  # frequency (2), delay
    BREAK = 12


# Whole lengths, indexed by opcode.
SOUND_OP_BYTES = (1, 2, 5, 4, 6, 2, 1, 6, 3, 3)
MUSIC_OP_BYTES = (2, 2, 5, 2, 4, 2, 1, 3, 2, 3, 1, 4, 1)
LAST_DRIVER_SOUND_OP = SoundOp.END_LOOP

# The note-off pointer, then the operands of WAVEFORM, VOLUME and FREQUENCY.
SOUND_HEADER_BYTES = 14
# Four priorities, four low and four high address bytes, two instrument table pointers.
SONG_HEADER_BYTES = 16
STACK_DEPTH = 4
TRACKS = 4
MAX_SOUNDS = 256
MAX_PASSES = 127
FOR_EVER = 128  # this count and all above it loop without end, and so does 0

MEMORY_BYTES = 0x10000
SFX_BASE = 0xA6B0
MUSIC_BASE = 0xB000
MUSIC_END = 0xC000
SAMPLE_PERIOD_US = 126

SHIFT_MASK = 0xFFF
TAPS = (0, 1, 2, 3, 4, 5, 7, 10, 11)


@lru_cache(maxsize=4096)
def waveform_period(taps_mask: int, seed: int) -> int:
    """Steps in one cycle of the shift register's output; 1 means that it has locked up.

    Bit n of `taps_mask` is tap n. Bits above the highest tap never feed back, so they are left out.
    """
    width_mask = (1 << (taps_mask & SHIFT_MASK).bit_length()) - 1
    start = shift = seed & width_mask
    steps = 0
    while True:
        shift = (2 * shift + 1 - (shift & taps_mask).bit_count() % 2) & width_mask
        steps += 1
        if shift == start:
            return steps
