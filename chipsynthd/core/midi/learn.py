"""MIDI learn: a controller that is moved live stands for another.

A *control* is a channel * 128 + a controller.
"""

import numpy as np

from chipsynthd.model import midi
from chipsynthd.model.core import Core
from chipsynthd.model.setup_image import CONTROLLERS, NONE
from chipsynthd.native.intrinsics import widen
from chipsynthd.native.jit import kernel

_CAN_BE_LEARNED = np.isin(np.arange(CONTROLLERS), midi.LEARNABLE)


@kernel
def forget_learned(core: Core) -> None:
    for control in range(len(core.learned)):
        core.learned[control] = NONE


@kernel
def _learn(core: Core, control: int) -> None:
    """It takes the place of any that had the same job."""
    for other in range(len(core.learned)):
        if core.learned[other] == core.learning:
            core.learned[other] = NONE
    core.learned[control], core.learning = core.learning, NONE


@kernel
def meant_control(core: Core, control: int) -> int:
    if core.learning != NONE and _CAN_BE_LEARNED[control % CONTROLLERS]:
        _learn(core, control)
    return control if core.learned[control] == NONE else widen(core.learned[control])
