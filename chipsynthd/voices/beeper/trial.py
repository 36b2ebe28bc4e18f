"""Finds out what a channel will sound like, by running a copy of its CPU.

A BM-1 patch is arbitrary code, so only running it shows its period and its mean level.
"""

from chipsynthd.model.beeper import HIGH_SHIFT, PHASE_MASK, TRIAL_CPU, TRIAL_PASSES, Cpu, State
from chipsynthd.native.intrinsics import copy_record
from chipsynthd.native.jit import kernel
from chipsynthd.voices.beeper.variant import Variant

ACCUMULATOR_BITS = 16
# With this divider a trial meets every value of the accumulator's high byte once.
SWEEP = 1 << HIGH_SHIFT
_COUNTERS_STILL = 1 << 30  # as the loop's multiple


@kernel
def try_out(
    variant: Variant[Cpu], state: State[Cpu], index: int, channel: int, divider: int
) -> tuple[float, int, bool]:
    """Returns the mean level, the accumulator bits in a period (0 for silence), and whether the
    channel feeds back into its accumulator, as noise does."""
    cpu, patterns = state.cpus[TRIAL_CPU], state.trial
    copy_record(cpu, state.cpus[index])
    cpu.dividers[channel] = divider
    cpu.phases[channel] = -divider & PHASE_MASK
    total, feeds_back = 0.0, False
    for number in range(TRIAL_PASSES):
        pattern = variant.play(cpu, channel, _COUNTERS_STILL)
        patterns[number] = pattern
        total += variant.timing.means[-1, pattern]
        feeds_back |= cpu.phases[channel] != number * divider & PHASE_MASK
    bits, half = ACCUMULATOR_BITS, TRIAL_PASSES // 2
    while half:
        for number in range(half):
            if patterns[number] != patterns[number + half]:
                return total / TRIAL_PASSES, bits, feeds_back
        bits -= 1
        half >>= 1
    return total / TRIAL_PASSES, 0, feeds_back
