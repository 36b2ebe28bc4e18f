"""BM-1 as an engine: two channels whose waveform is eleven bytes of Z80 code each.

The timing and the addresses were measured on utz's player in a cycle-exact emulator.
"""

from chipsynthd.model import beeper
from chipsynthd.model.engine import Engine
from chipsynthd.model.records import I64, U8, U32, Array, Record, array

TIMING = beeper.Timing(
    pass_t=224,
    tick_passes=256,
    writes_t=((51, 67, 99, 163), (163, 179, 211, 275)),
    write_masks=(1, 2, 4, 0),
    tick_gap_t=50,
    row_gap_t=308,
    pattern_gap_t=161,
    loop_gap_t=67,
    drum_lead_t=(0, 168, 173, 178),
    drum_extra_t=(0, 119, 126, 131),
)
CHANNELS = TIMING.channels

SLOTS = 11
# The speaker is written after slots 6, 7 and 11. These count from 0.
MIDDLE_SLOT = 6
LATE_SLOT = 7
# Where the slots are in the original player, channel 1's first, and a function's two ways back.
SLOT_ADDRESSES = (
    *range(0x80B9, 0x80BF), 0x80C1, *range(0x80C4, 0x80C8),
    *range(0x80CE, 0x80D4), 0x80D9, *range(0x80DC, 0x80E0),
)  # fmt: skip
TABLE_UPDATE = 0x80EE
TABLE_DONE = 0x8101

# A song's row is these words. They are read from utz's manual, and corrected by measurement.
#     drum parameter << 8 | row flags
#     for each channel:
#       slot 7 << 8 | channel flags
#       a pointer to a patch
#       divider, and with HAS_PARAMETER then the generic parameter
#     tempo << 8 | flags, and without KEEP_TABLE then a pointer to a table
ROW_SKIPS_CHANNELS, ROW_KICK, ROW_END, ROW_NOISE = 0x01, 0x04, 0x40, 0x80  # the kick wins
SNARE_PARAMETER = 0x80  # without it, the noise is a hihat
SKIP_CHANNEL, KEEP_EARLY_SLOTS, KEEP_PATCH, KEEP_LATE_SLOTS = 0x01, 0x04, 0x40, 0x80
HAS_PARAMETER = 0x8000
KEEP_TABLE = 0x40
# The first byte of a table's entry. The first of these that is set wins; with none it is an update.
TABLE_STOP, TABLE_WAIT, TABLE_JUMP, TABLE_FUNCTION = 0x40, 0x01, 0x80, 0x04
# The flags that leave out an update's words: divider 1, parameter 1, divider 2, parameter 2.
UPDATE_SKIPS = (0x40, 0x01, 0x80, 0x04)


class Decoded(Record):
    """One instruction of a patch. `writes` has a bit for each write of the pass that comes after
    it.
    """

    op: U8
    target: U8
    source: U8
    mask: U8
    writes: U8


KNOWN_BITS = 9


class KnownPatterns(Record):
    """A patch that keeps no state is run once for each high byte, carry and half-carry.

    All voices share these tables, since a song or a chord keeps coming back to the same few.
    """

    code: Array[I64] = array(2)  # with `inputs`, whose they are
    inputs: I64
    lease: I64  # it grows whenever the table is given to another
    patterns: Array[U8] = array(4 * 256)


class Patch(Record):
    slots: Array[U8] = array(SLOTS)
    decoded: Array[Decoded] = array(SLOTS)
    code: Array[I64] = array(2)  # the slots, as two numbers
    count: I64
    stateless: I64
    reads: I64  # a mask of the bytes that it also depends on: IX, IY, then the count of ticks
    inputs: I64  # what those were when it took its table of known patterns
    known_address: I64
    lease: I64


class Bm1Cpu(beeper.BaseCpu):
    """It opens with the Z80's registers, at the offsets of `model/z80.py`."""

    phases: Array[U32] = array(CHANNELS)
    dividers: Array[U32] = array(CHANNELS)
    counters: Array[U32] = array(CHANNELS)  # BC
    flags: Array[U8] = array(4)  # AF and AF'
    parameters: U32  # IX and IY
    operands: Array[U8] = array(4)
    patches: Array[Patch] = array(CHANNELS)
    repeats: I64  # in a loop of a raised rate, the passes since B last counted
    known_address: I64  # of the state's tables


PARAMETER_HIGH, PARAMETER_LOW, CHANGES = range(beeper.SETTING, beeper.SETTING + 3)


class Change(Record):
    """A live sound's steps are followed by these. The CHANGES sequence names them by number, and
    number 0 is the patch that the sound starts with.
    """

    slots: Array[U8] = array(SLOTS)
    changed: I64  # a bit for each slot


ALL_SLOTS = (1 << SLOTS) - 1


class Bm1State(beeper.State[Bm1Cpu]):
    cpus: Array[Bm1Cpu] = array(beeper.CPUS)
    known: Array[KnownPatterns] = array(1 << KNOWN_BITS)


def _columns(cpu: Bm1Cpu, channel: int) -> dict[str, str]:
    parameter = cpu.parameters >> 16 * channel & 0xFFFF
    slots = bytes(list(cpu.patches[channel].slots))
    return {"PAR": f"{parameter:04X}", "PATCH": slots.hex().upper()}


ENGINE = Engine(
    name="bm1",
    title="ZX Spectrum BM-1",
    folder="beeper.bm1",
    state=Bm1State,
    lanes=beeper.lane_names(TIMING),
    tone_lanes=CHANNELS,
    bank=111,
    outputs=beeper.OUTPUTS,
    registers=beeper.registers_of(TIMING, _columns),
    knobs={
        "parameter_high": "sets the duty or the harmonics of a stock patch",
        "parameter_low": "sets the volume or the chord of a stock patch",
    },
    faults=beeper.FAULTS,
    faults_end_song=True,
)
