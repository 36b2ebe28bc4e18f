"""MIDI learn: a controller that is moved live stands for another.

A *control* is a channel * 128 + a controller.
"""

import numpy as np

from chipsynthd.core.history import remember_message
from chipsynthd.core.keys import is_pedal
from chipsynthd.core.midi.channel_messages import channel_message
from chipsynthd.core.views import is_on, part_of
from chipsynthd.model import midi
from chipsynthd.model.core import Core
from chipsynthd.model.events import CONTROL_PORT
from chipsynthd.model.setup_image import CONTROLLERS, NONE
from chipsynthd.native.intrinsics import widen
from chipsynthd.native.jit import kernel

_CAN_BE_LEARNED = np.isin(np.arange(CONTROLLERS), midi.LEARNABLE)


@kernel
def bind(core: Core, control: int, meant: int) -> None:
    """A pedal that the control stood for comes up, since its release would now go elsewhere."""
    old = control if core.learned[control] == NONE else widen(core.learned[control])
    core.learned[control] = meant
    channel, controller = divmod(old, CONTROLLERS)
    number, is_same = part_of(0, channel), old == (control if meant == NONE else meant)
    if not is_same and is_pedal(controller) and is_on(core.parts[number], controller):
        remember_message(core, 0, midi.CONTROL_CHANGE | channel, controller, 0)
        channel_message(core, number, midi.CONTROL_CHANGE, controller, 0, CONTROL_PORT)


@kernel
def forget_learned(core: Core) -> None:
    for control in range(len(core.learned)):
        if core.learned[control] != NONE:
            bind(core, control, NONE)


@kernel
def _learn(core: Core, control: int) -> None:
    """It takes the place of any that had the same job."""
    for other in range(len(core.learned)):
        if other != control and core.learned[other] == core.learning:
            bind(core, other, NONE)
    bind(core, control, core.learning)
    core.learning = NONE


@kernel
def meant_control(core: Core, control: int) -> int:
    if core.learning != NONE and _CAN_BE_LEARNED[control % CONTROLLERS]:
        _learn(core, control)
    return control if core.learned[control] == NONE else widen(core.learned[control])
