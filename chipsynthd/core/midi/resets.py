"""What each kind of reset puts back."""

import numpy as np

from chipsynthd.core.keys import ANY_PORT, PEDALS, lift_all, set_pedal
from chipsynthd.core.midi.programs import choose_preset
from chipsynthd.core.tuning import forget_tunings
from chipsynthd.core.views import ALL_PARTS, channel_of, part_of, wake_at
from chipsynthd.model import midi
from chipsynthd.model.channels import Controls
from chipsynthd.model.core import Core
from chipsynthd.model.rack import GROUP_PARTS
from chipsynthd.model.records import Array
from chipsynthd.model.setup import CHANNELS, KEYS, MAX_ZONES
from chipsynthd.model.setup_image import CONTROLLERS, NONE
from chipsynthd.native.intrinsics import zero_record
from chipsynthd.native.jit import kernel

IS_GESTURE = np.isin(np.arange(CONTROLLERS), midi.GESTURES)
_IS_LASTING = np.isin(np.arange(CONTROLLERS), midi.LASTING)
FIRST_CONTROLLERS = np.zeros(CONTROLLERS, np.int64)
FIRST_CONTROLLERS[[midi.VOLUME, midi.PAN, midi.EXPRESSION]] = midi.DEFAULT_VOLUME, midi.CENTRE, 127
FIRST_PARAMETERS = np.zeros(midi.RPN_MPE_ZONE, np.int64)
FIRST_PARAMETERS[midi.RPN_BEND_RANGE] = NONE
FIRST_PARAMETERS[[midi.RPN_FINE_TUNING, midi.RPN_COARSE_TUNING]] = midi.CENTRE_14_BITS
FIRST_PARAMETERS[midi.RPN_VIBRATO_RANGE] = midi.DEFAULT_VIBRATO_SEMITONES * 128


@kernel
def _clear_controllers(controls: Controls, is_spared: Array[bool]) -> None:
    for controller in range(CONTROLLERS):
        if not is_spared[controller]:
            controls.controllers[controller] = FIRST_CONTROLLERS[controller]
            controls.touched[controller] = controls.turned[controller] = 0


@kernel
def reset_controllers(core: Core, number: int) -> None:
    """Controller 121, which keeps `midi.LASTING`, the bank, the program and the RPNs' values."""
    part = core.parts[number]
    controls = part.controls
    for pedal in PEDALS:
        set_pedal(core, number, pedal, 0)
    _clear_controllers(controls, _IS_LASTING)  # type: ignore[arg-type]
    controls.controllers[midi.RPN] = controls.controllers[midi.RPN_FINE] = 127
    controls.bend, controls.pressure, controls.parameter = 0.0, 0, NONE
    part.glide_key = NONE
    for key in range(KEYS):
        part.keys[key].pressure = 0
    core.stale_parts = ALL_PARTS
    wake_at(core, core.now)  # an arpeggio may have lost its latch


@kernel
def reset_settings(core: Core, number: int) -> None:
    """All that a scene holds but the mode and the MPE zone. What is being played goes on."""
    controls = core.parts[number].controls
    _clear_controllers(controls, IS_GESTURE)  # type: ignore[arg-type]
    if channel_of(number) >= CHANNELS:
        controls.controllers[midi.VOLUME] = 127
    controls.bank = controls.drums = NONE
    controls.key_shift = 0
    for degree in range(len(controls.scale_semitones)):
        controls.scale_semitones[degree] = 0.0
    for parameter in range(len(FIRST_PARAMETERS)):
        controls.parameters[parameter] = FIRST_PARAMETERS[parameter]
    choose_preset(core, number, 0)


@kernel
def _reset_part(core: Core, number: int) -> None:
    part = core.parts[number]
    zero_record(part.controls)
    part.controls.mode = part.controls.manager = NONE
    for index in range(MAX_ZONES):
        hand = part.hands[index]
        hand.last_key, hand.dice = NONE, number * MAX_ZONES + index
    reset_controllers(core, number)
    reset_settings(core, number)


@kernel
def reset_group(core: Core, group: int) -> None:
    for channel in range(GROUP_PARTS):
        lift_all(core, part_of(group, channel), ANY_PORT)
        _reset_part(core, part_of(group, channel))
    zero_record(core.masters[group])
    core.masters[group].volume = 1.0
    forget_tunings(core, group)


@kernel
def open_groups(core: Core, last: int) -> None:
    """A group costs nothing until it is first used."""
    for group in range(core.part_count // GROUP_PARTS, last + 1):
        for number in range(part_of(group, 0), part_of(group + 1, 0)):
            core.parts[number].controls.manager = NONE
            for index in range(MAX_ZONES):
                hand = core.parts[number].hands[index]
                hand.part, hand.number, hand.voiced_key = number, index, NONE
        core.part_count += GROUP_PARTS
        reset_group(core, group)
