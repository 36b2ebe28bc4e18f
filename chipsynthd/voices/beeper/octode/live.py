"""What is particular to a live voice of Octode 2k16. `Variant` describes each function."""

from chipsynthd.emu.octode import run_channel
from chipsynthd.model.beeper import LiveLane, LiveSound
from chipsynthd.model.octode import OctodeCpu, OctodeState
from chipsynthd.native.jit import kernel
from chipsynthd.voices.beeper.sequence import REPLACED, UNCHANGED

# Passes between edges cost nothing, so a note can have very many. See `Variant.resolution`.
_RESOLUTION = (2048, 1024)


@kernel
def power_up(state: OctodeState, index: int) -> None:
    """All zeros is right."""


@kernel
def play(cpu: OctodeCpu, channel: int, multiple: int) -> int:
    return run_channel(cpu, channel)


@kernel
def apply(cpu: OctodeCpu, lane: LiveLane, sound: LiveSound, ticks: int) -> int:
    """There is only the square wave, which is new as a note starts."""
    return UNCHANGED if lane.age + ticks else REPLACED


@kernel
def resolution(cpu: OctodeCpu, channel: int) -> tuple[int, int]:
    return _RESOLUTION
