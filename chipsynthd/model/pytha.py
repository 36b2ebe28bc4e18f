"""Pytha as an engine: two channels of triangle, rectangle or saw, bent by a modulator.

The timing was measured on utz's player in a cycle-exact emulator. A pass is 215 T-states, one less
than is usually quoted, and channel 1's last write is 9 T-states short.
"""

from chipsynthd.model import beeper
from chipsynthd.model.engine import Engine
from chipsynthd.model.records import F64, I64, U32, Array, Record, array

TIMING = beeper.Timing(
    pass_t=215,
    tick_passes=256,
    writes_t=((54, 70, 102, 157), (157, 173, 205, 269)),
    write_masks=(1, 2, 4, 0),
    tick_gap_t=34,
    row_gap_t=154,
    pattern_gap_t=127,
    loop_gap_t=75,
    drum_lead_t=(0, 195, 210, 215),
    drum_extra_t=(0, 189, 216, 221),
)
CHANNELS = TIMING.channels

# A song's row is these words. They are read from utz's manual, and corrected by measurement.
#     speed << 8 | row flags
#     with ROW_DRUM, a drum word: noise with NOISE_DRUM, else a kick
#     for each channel that the row does not skip:
#       modulator << 8 | channel flags
#       waveform, unless DIVIDER_ONLY
#       divider
ROW_DRUM, ROW_END = 0x04, 0x80
ROW_SKIPS = (0x40, 0x01)  # for each channel
NOISE_DRUM = 0x8000
DIVIDER_ONLY, NOISE_ON, LFO_ON = 0x01, 0x04, 0x40

# A song names a waveform by the two Z80 opcodes that make it.
TRIANGLE, RECTANGLE, SAW = 0xAC9F, 0x009F, 0x000F
WAVEFORMS = {"triangle": TRIANGLE, "rectangle": RECTANGLE, "saw": SAW}


class Wave(Record):
    waveform: I64
    modulator: I64
    noise: I64
    lfo: I64
    drift: F64


class PythaCpu(beeper.BaseCpu):
    phases: Array[U32] = array(CHANNELS)
    dividers: Array[U32] = array(CHANNELS)
    waves: Array[Wave] = array(CHANNELS)


# A live sound's sequences. WAVEFORM counts through WAVEFORMS.
MODULATOR, WAVEFORM, LFO, NOISE = range(beeper.SETTING, beeper.SETTING + 4)


class PythaState(beeper.State[PythaCpu]):
    cpus: Array[PythaCpu] = array(beeper.CPUS)


def _columns(cpu: PythaCpu, channel: int) -> dict[str, str]:
    wave = cpu.waves[channel]
    names = {word: name for name, word in WAVEFORMS.items()}
    return {
        "WAVE": names.get(wave.waveform, "-")[:3] + ("~" if wave.noise else ""),
        "MOD": f"{wave.modulator:02X}",
    }


ENGINE = Engine(
    name="pytha",
    title="ZX Spectrum Pytha",
    folder="beeper.pytha",
    state=PythaState,
    lanes=beeper.lane_names(TIMING),
    tone_lanes=CHANNELS,
    bank=112,
    outputs=beeper.OUTPUTS,
    registers=beeper.registers_of(TIMING, _columns),
    knobs={
        "modulator": "sets the modulator from 0 to 127, which narrows a rectangle",
        "waveform": "chooses the triangle, the rectangle or the saw",
        "lfo": "sets the modulator's speed, from still to four times the original's",
        "noise": "switches noise on at values from 64 up",
    },
    faults=beeper.FAULTS,
    faults_end_song=True,
)
