"""What a preset's `knobs` do to it, as far as the driver can follow."""

from typing import NamedTuple

import numpy as np

from chipsynthd.formats.lynx.instruments.course import Ints, waveform_number, waveform_of
from chipsynthd.formats.lynx.waveform import Waveform
from chipsynthd.model.handymusic import TAPS, waveform_period
from chipsynthd.model.knobs import LONGEST_ATTACK_SECONDS, TICK_RATE_RATIO
from chipsynthd.model.lynx import KNOB_DUTIES, KNOB_TAPS
from chipsynthd.model.midi import CENTRE, SWITCH_ON
from chipsynthd.model.setup import Preset

_USUAL_STRIKE = 99 / 126  # velocity 100, between the softest and the hardest
_KNOB_VALUES = 128
_FOLLOWED = ("taps", "duty", "integrate", "attack", "decay")


class Knobs(NamedTuple):
    taps_mask: int | None = None
    integrate: bool | None = None
    attack_seconds: float = 0.0
    held_stretch: float = 1.0
    release_stretch: float = 1.0
    lost: tuple[str, ...] = ()

    @property
    def change_nothing(self) -> bool:
        return self._replace(lost=()) == Knobs()

    @property
    def tuning(self) -> float | None:
        return None if self.taps_mask is None else waveform_period(self.taps_mask, 0)

    def waveforms(self, numbers: Ints) -> Ints:
        if self.taps_mask is None and self.integrate is None:
            return numbers
        distinct, places = np.unique(numbers, return_inverse=True)
        return np.array([self._turned(waveform_of(number)) for number in distinct])[places]

    def _turned(self, waveform: Waveform) -> int:
        taps, seed = waveform.taps, waveform.seed
        if self.taps_mask is not None:
            taps, seed = [tap for tap in TAPS if self.taps_mask >> tap & 1], 0
        integrate = waveform.integrate if self.integrate is None else self.integrate
        return waveform_number(Waveform.of(taps, seed, integrate))


def _taps_mask(values: dict[str, int]) -> int | None:
    if "duty" in values and not values.get("taps"):
        return KNOB_DUTIES[values["duty"] * len(KNOB_DUTIES) // _KNOB_VALUES]
    return KNOB_TAPS[values["taps"] * len(KNOB_TAPS) // _KNOB_VALUES] if "taps" in values else None


def knobs_of(preset: Preset) -> Knobs:
    values = {
        name: round(soft + (hard - soft) * _USUAL_STRIKE)
        for name, (soft, hard) in preset.knobs.items()
    }

    def amount(name: str) -> float:
        offset = values.get(name, CENTRE) - CENTRE
        return offset / (CENTRE - (offset > 0))

    def is_lost(name: str) -> bool:
        return (
            amount(name) > 0 if name == "release" else name not in _FOLLOWED and amount(name) != 0
        )

    lost = [f"its {name} knob, at {value}" for name, value in values.items() if is_lost(name)]
    lost += [
        f"what velocity does to its {name} knob"
        for name, (soft, hard) in preset.knobs.items()
        if soft != hard and not is_lost(name)
    ]
    return Knobs(
        _taps_mask(values),
        values["integrate"] >= SWITCH_ON if "integrate" in values else None,
        LONGEST_ATTACK_SECONDS * max(amount("attack"), 0) ** 2,
        TICK_RATE_RATIO ** amount("decay"),
        TICK_RATE_RATIO ** min(amount("release"), 0),
        tuple(lost),
    )
