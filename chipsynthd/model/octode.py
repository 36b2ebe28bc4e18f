"""Octode 2k16 as an engine: eight square waves, mixed as the width of a pulse.

The timing was measured on utz's player in a cycle-exact emulator.
"""

from chipsynthd.model import beeper
from chipsynthd.model.beeper import Drum
from chipsynthd.model.engine import Engine, Option
from chipsynthd.model.records import U32, Array, array

CHANNELS = 8
# A pass has four pulses, and each channel that is high makes all of them this much longer.
PULSES_T = (12, 204, 396, 588)
SHARE_T = 24

TIMING = beeper.Timing(
    pass_t=768,
    tick_passes=128,
    writes_t=tuple(
        tuple(pulse + SHARE_T * (slot + end) for pulse in PULSES_T for end in (0, 1))
        for slot in range(CHANNELS)
    ),
    write_masks=(1, 0) * len(PULSES_T),
    tick_gap_t=4,
    row_gap_t=294,
    pattern_gap_t=219,
    loop_gap_t=67,
    drum_lead_t=(0, 200, 210, 183),
    drum_extra_t=(0, 50, 60, 33),
)

# A song's row is these words. They are read from utz's manual, and corrected by measurement.
#     speed << 8 | row flags
#     with a drum, steps << 8 | volume
#     a pointer to eight dividers
ROW_END = 0x40
ROW_HIHAT, ROW_KICK, ROW_SNARE = 0x01, 0x04, 0x80  # the first that is set wins

DRUM_DIVIDERS = {Drum.KICK: 0x0001, Drum.SNARE: 0x0005, Drum.HIHAT: 0x35D1}
DRUM_STEPS = 256


class OctodeCpu(beeper.BaseCpu):
    phases: Array[U32] = array(CHANNELS)
    dividers: Array[U32] = array(CHANNELS)


class OctodeState(beeper.State[OctodeCpu]):
    cpus: Array[OctodeCpu] = array(beeper.CPUS)


ENGINE = Engine(
    name="octode",
    title="ZX Spectrum Octode 2k16",
    folder="beeper.octode",
    state=OctodeState,
    lanes=beeper.lane_names(TIMING),
    tone_lanes=CHANNELS,
    bank=113,
    outputs=beeper.OUTPUTS,
    registers=beeper.registers_of(TIMING, lambda cpu, channel: {}),
    options={
        "cpu": Option(
            "Chooses the Z80 that the player is built for. `cmos` inverts the tones.",
            ("nmos", "cmos"),
        )
    },
    faults=beeper.FAULTS,
    faults_end_song=True,
)
