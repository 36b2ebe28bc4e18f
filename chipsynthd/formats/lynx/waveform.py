"""Taps, seed and integrate mode to the registers that hold them, and divider values to time."""

from dataclasses import dataclass

from chipsynthd.formats.lynx.bytecode import Op
from chipsynthd.model.handymusic import TAPS, SoundOp, waveform_period

MAX_FREQUENCY = 1023
# Where each tap's switch is in CONTROL:FEEDBACK.
_TAP_BITS = dict(zip(TAPS, (0, 1, 2, 3, 4, 5, 15, 6, 7), strict=True))
_INTEGRATE = 0x2000
_OCTAVE = 128  # from 256 up, the frequency value takes this many to double the time
_FINE_LIMIT = 256


@dataclass(frozen=True)
class Waveform:
    shift: int  # OTHER:SHIFT
    feedback: int  # CONTROL:FEEDBACK

    @classmethod
    def of(cls, taps: list[int], seed: int, integrate: bool) -> "Waveform":
        feedback = sum(1 << _TAP_BITS[tap] for tap in set(taps))
        if integrate:
            feedback |= _INTEGRATE
        return cls(seed & 0xFF | seed >> 8 << 12, feedback)

    @property
    def taps(self) -> list[int]:
        return [tap for tap, bit in _TAP_BITS.items() if self.feedback >> bit & 1]

    @property
    def seed(self) -> int:
        return self.shift & 0xFF | self.shift >> 12 << 8

    @property
    def integrate(self) -> bool:
        return bool(self.feedback & _INTEGRATE)

    @property
    def period(self) -> int:
        return waveform_period(sum(1 << tap for tap in self.taps), self.seed)

    def op(self) -> Op:
        return Op(SoundOp.WAVEFORM, (self.shift, self.feedback))


def step_us(frequency: float) -> float:
    """The time of one timer step for the driver's frequency value."""
    frequency = min(max(frequency, 0), MAX_FREQUENCY)
    if frequency < _FINE_LIMIT:
        return frequency + 1
    octave, divider = divmod(frequency, _OCTAVE)
    return (_OCTAVE + 1 + divider) * 2 ** (octave - 1)


def nearest_frequency(wanted_us: float) -> int:
    """The inverse of `step_us`. Unlike the manual's formula it rounds, so it is in tune."""
    for prescale in range(MAX_FREQUENCY // _OCTAVE):
        divider = round(wanted_us / 2**prescale)
        if divider <= _FINE_LIMIT:
            return max(divider - 1, 0) + _OCTAVE * prescale
    return MAX_FREQUENCY


def frequency_of_note(note: float, tuning: float) -> int:
    return nearest_frequency(1e6 / (440 * 2 ** ((note - 69) / 12) * tuning))
