"""Pytha as a sound source: two channels of triangle, rectangle or saw, bent by a modulator.

The timing was measured on utz's player in a cycle-exact emulator. A pass is 215 T-states, one less
than is usually quoted, and channel 1's last write is 9 T-states short.
"""

from chipsynthd.model import beeper
from chipsynthd.model.beeper import U32
from chipsynthd.model.layout import F64, I64, Record, record
from chipsynthd.model.source import Source

TIMING = beeper.Timing(
    pass_t=215,
    tick_passes=256,
    writes_t=((54, 70, 102, 157), (157, 173, 205, 269)),
    write_masks=(1, 2, 4, 0),
    tick_gap_t=34,
    row_gap_t=154,
    pattern_gap_t=127,
    loop_gap_t=75,
    drum_lead_t=(195, 210, 215),
    drum_extra_t=(189, 216, 221),
)
CHANNELS = TIMING.channels

# A song names a waveform by the two Z80 opcodes that make it.
TRIANGLE, RECTANGLE, SAW = 0xAC9F, 0x009F, 0x000F
WAVEFORMS = {"triangle": TRIANGLE, "rectangle": RECTANGLE, "saw": SAW}

SHAPE = record(waveform=I64, modulator=I64, noise=I64, lfo=I64, drift=F64)
CORE = record(phases=(U32, CHANNELS), dividers=(U32, CHANNELS), shapes=(SHAPE, CHANNELS))

# A live sound's sequences. WAVEFORM counts through WAVEFORMS.
MODULATOR, WAVEFORM, LFO, NOISE = range(beeper.SETTING, beeper.SETTING + 4)


def _columns(core: Record, channel: int) -> dict[str, str]:
    shape = core["shapes"][channel]
    names = {word: name for name, word in WAVEFORMS.items()}
    return {
        "WAVE": names.get(int(shape["waveform"]), "-")[:3] + "~" * bool(shape["noise"]),
        "MOD": f"{shape['modulator']:02X}",
    }


SOURCE = Source(
    name="pytha",
    title="ZX Spectrum Pytha",
    state=beeper.state_of(CORE),
    lanes=beeper.lane_names(TIMING),
    tone_lanes=CHANNELS,
    default_chips=8,
    bank=112,
    outputs=beeper.OUTPUTS,
    registers=beeper.registers_of(TIMING, _columns),
    knobs={
        "modulator": "the modulator's offset from 0 to 127: a rectangle's duty, from 50 % up",
        "waveform": "triangle, rectangle or saw",
        "lfo": "the modulator's speed, from still to four times the original's",
        "noise": "noise mode from 64 up",
    },
    faults=beeper.FAULTS,
    faults_end_song=True,
)
