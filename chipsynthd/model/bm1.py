"""BM-1 as a sound source: two channels whose waveform is eleven bytes of Z80 code each.

The timing and the addresses were measured on utz's player in a cycle-exact emulator.
"""

from chipsynthd.model import beeper
from chipsynthd.model.beeper import U32
from chipsynthd.model.layout import I64, U8, Record, record
from chipsynthd.model.source import Source

TIMING = beeper.Timing(
    pass_t=224,
    tick_passes=256,
    writes_t=((51, 67, 99, 163), (163, 179, 211, 275)),
    write_masks=(1, 2, 4, 0),
    tick_gap_t=50,
    row_gap_t=308,
    pattern_gap_t=161,
    loop_gap_t=67,
    drum_lead_t=(168, 173, 178),
    drum_extra_t=(119, 126, 131),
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

# One instruction of a patch. `writes` has a bit for each write of the pass that comes after it.
DECODED = record(op=U8, target=U8, source=U8, mask=U8, writes=U8)
PATCH = record(
    slots=(U8, SLOTS),
    decoded=(DECODED, SLOTS),
    count=I64,
    # A patch that keeps no state is run once for each high byte, carry and half-carry.
    stateless=I64,
    reads=I64,  # a mask of the bytes that it also depends on: IX, IY, then the count of ticks
    inputs=I64,  # what those were when `known` was filled
    known=record(patterns=(U8, 4 * 256)),
)
# It opens with the Z80's registers, at the offsets of `model/z80.py`.
CORE = record(
    phases=(U32, CHANNELS),
    dividers=(U32, CHANNELS),
    counters=(U32, CHANNELS),  # BC
    flags=(U8, 4),  # AF and AF'
    parameters=U32,  # IX and IY
    operands=(U8, 4),
    patches=(PATCH, CHANNELS),
    repeats=I64,  # in a loop of a raised rate, the passes since B last counted
)

PARAMETER_HIGH, PARAMETER_LOW, CHANGES = range(beeper.SETTING, beeper.SETTING + 3)
# A live sound's steps are followed by these. The CHANGES sequence names them by number, and
# number 0 is the patch that the sound starts with.
CHANGE = record(slots=(U8, SLOTS), changed=I64)  # a bit for each slot
ALL_SLOTS = (1 << SLOTS) - 1


def _columns(core: Record, channel: int) -> dict[str, str]:
    parameter = core["parameters"] >> 16 * channel & 0xFFFF
    slots = bytes(core["patches"][channel]["slots"])
    return {"PAR": f"{parameter:04X}", "PATCH": slots.hex().upper()}


SOURCE = Source(
    name="bm1",
    title="ZX Spectrum BM-1",
    state=beeper.state_of(CORE),
    lanes=beeper.lane_names(TIMING),
    tone_lanes=CHANNELS,
    default_chips=8,
    bank=111,
    outputs=beeper.OUTPUTS,
    registers=beeper.registers_of(TIMING, _columns),
    knobs={
        "parameter_high": "the generic parameter's high byte: duty or harmonics in stock patches",
        "parameter_low": "its low byte: volume or chord in stock patches",
    },
    faults=beeper.FAULTS,
    faults_end_song=True,
)
