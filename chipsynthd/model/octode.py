"""Octode 2k16 as a sound source: eight square waves, mixed as the width of a pulse.

The timing was measured on utz's player in a cycle-exact emulator.
"""

from chipsynthd.model import beeper
from chipsynthd.model.beeper import U32, Drum
from chipsynthd.model.layout import record
from chipsynthd.model.source import Option, Source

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
    drum_lead_t=(200, 210, 183),
    drum_extra_t=(50, 60, 33),
)

DRUM_DIVIDERS = {Drum.KICK: 0x0001, Drum.SNARE: 0x0005, Drum.HIHAT: 0x35D1}
DRUM_STEPS = 256

CORE = record(phases=(U32, CHANNELS), dividers=(U32, CHANNELS))

SOURCE = Source(
    name="octode",
    title="ZX Spectrum Octode 2k16",
    state=beeper.state_of(CORE),
    lanes=beeper.lane_names(TIMING),
    tone_lanes=CHANNELS,
    default_chips=4,
    bank=113,
    outputs=beeper.OUTPUTS,
    registers=beeper.registers_of(TIMING, lambda core, channel: {}),
    options={"cpu": Option("the build: on a CMOS Z80 the tone is inverted", ("nmos", "cmos"))},
    faults=beeper.FAULTS,
    faults_end_song=True,
)
