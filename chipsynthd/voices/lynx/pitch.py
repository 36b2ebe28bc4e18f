"""The driver's 10-bit frequency numbers. A larger one is a lower pitch.

Below 256 the number is BACKUP on the 1 us clock. From there on, each 128 numbers span an octave on
the next prescaler, with BACKUP from 128 to 255.
"""

from chipsynthd.native.jit import kernel

FREQUENCY_MASK = 0x3FF
_LAST_SELECT = 6


@kernel
def timer_setting(frequency: int) -> tuple[int, int]:
    """BACKUP and the clock select."""
    frequency &= FREQUENCY_MASK
    if frequency < 256:
        return frequency, 0
    return 128 + (frequency & 127), (frequency >> 7) - 1


@kernel
def step_microseconds(frequency: int) -> int:
    backup, select = timer_setting(frequency)
    return (backup + 1) << select


@kernel
def nearest_frequency(step_us: float) -> int:
    """Rounds, where the formula in the driver's manual truncates and is up to 13 cents out."""
    for select in range(_LAST_SELECT + 1):
        clocks = int(step_us / (1 << select) + 0.5)
        if clocks <= 256:
            return max(128 * select + clocks - 1, 0)
    return FREQUENCY_MASK
