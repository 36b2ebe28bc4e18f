"""Carries out settings, one at a time or as a whole scene. `model/events.py` lists them.

A file can hold these events, so every number in them is brought into its range.
"""

from chipsynthd.core.history import remember
from chipsynthd.core.midi.learn import bind, forget_learned
from chipsynthd.core.midi.parameters import can_manage, set_manager, set_parameter
from chipsynthd.core.midi.programs import choose_preset
from chipsynthd.core.midi.resets import (
    FIRST_CONTROLLERS,
    FIRST_PARAMETERS,
    IS_GESTURE,
    reset_settings,
)
from chipsynthd.core.tuning import forget_tunings, tune_key
from chipsynthd.core.views import ALL_PARTS, part_of, wake_at
from chipsynthd.model import midi
from chipsynthd.model.channels import Drums
from chipsynthd.model.core import Core
from chipsynthd.model.events import (
    SCORE_PORT,
    SETTING_SHIFT,
    TARGET_SHIFT,
    Event,
    EventKind,
    SceneHeader,
    Setting,
)
from chipsynthd.model.setup import CHANNELS, KEYS
from chipsynthd.model.setup_image import CONTROLLERS, NONE, PlayMode
from chipsynthd.native.intrinsics import array_at, float_of_bits, record_at, widen
from chipsynthd.native.jit import kernel

_header_at = record_at(SceneHeader)
_events_at = array_at(Event)
_HEADER_BYTES = SceneHeader.dtype.itemsize
_WIDEST_FINE_SEMITONES = 2.0


@kernel
def _within(value: float, low: float, high: float) -> float:
    """What is not a number counts as too low."""
    return min(value, high) if value >= low else low


@kernel
def _whole(value: float, low: int, high: int) -> int:
    return int(_within(value, float(low), float(high)))


@kernel
def _set_controller(core: Core, number: int, controller: int, value: int, turned: bool) -> None:
    controls = core.parts[number].controls
    is_set = value != NONE
    if controller < midi.ALL_SOUND_OFF and (turned or not (is_set and IS_GESTURE[controller])):
        controls.touched[controller], controls.turned[controller] = is_set, turned and is_set
        if controller != midi.SUSTAIN and controller != midi.SOSTENUTO:  # they would hold keys
            controls.controllers[controller] = value if is_set else FIRST_CONTROLLERS[controller]


@kernel
def _set_channel(core: Core, number: int, setting: int, index: int, value: float) -> None:
    controls = core.parts[number].controls
    if setting == Setting.RESET.value:
        reset_settings(core, number)
    elif setting <= Setting.KNOB.value:
        _set_controller(
            core, number, index, _whole(value, NONE, 127), setting == Setting.KNOB.value
        )
    elif setting == Setting.PARAMETER.value and index < midi.RPN_MPE_ZONE:
        steps = _whole(value, NONE, midi.TOP_14_BITS)
        set_parameter(core, number, index, FIRST_PARAMETERS[index] if steps == NONE else steps)
    elif setting == Setting.BANK.value:
        controls.bank = _whole(value, NONE, 127)
    elif setting == Setting.DRUMS.value:
        controls.drums = _whole(value, NONE, Drums.FOR_GOOD.value)
    elif setting == Setting.MODE.value:
        controls.mode = _whole(value, NONE, PlayMode.MONO.value)
    elif setting == Setting.KEY_SHIFT.value:
        controls.key_shift = _whole(value, -midi.CENTRE, midi.CENTRE)
    elif setting == Setting.SCALE.value and index < len(controls.scale_semitones):
        controls.scale_semitones[index] = _within(value, -1.0, 1.0)


@kernel
def _set_zone(core: Core, group: int, channel: int, value: float) -> None:
    manager = _whole(value, NONE, CHANNELS - 1)
    is_member = manager != NONE and manager != channel and can_manage(manager)
    set_manager(core, part_of(group, channel), part_of(group, manager) if is_member else NONE)


@kernel
def _set_master(core: Core, group: int, setting: int, value: float) -> None:
    master = core.masters[group]
    if setting == Setting.MASTER_VOLUME.value:
        master.volume = _within(value, 0.0, 1.0)
    elif setting == Setting.MASTER_FINE.value:
        master.fine_semitones = _within(value, -_WIDEST_FINE_SEMITONES, _WIDEST_FINE_SEMITONES)
    elif setting == Setting.MASTER_COARSE.value:
        master.coarse_semitones = _whole(value, -midi.CENTRE, midi.CENTRE)
    elif setting == Setting.XG.value:
        master.xg = _whole(value, 0, 1)
    else:
        forget_tunings(core, group)


@kernel
def _set_learning(core: Core, setting: int, control: int, value: float) -> None:
    meant = _whole(value, NONE, len(core.learned) - 1)
    if setting == Setting.FORGET_LEARNED.value:
        forget_learned(core)
    elif setting == Setting.LEARNED.value:
        bind(core, control, meant)
    elif setting == Setting.LEARN_NEXT.value:
        core.learning = meant


@kernel
def apply_setting(core: Core, group: int, port: int, argument: int, bits: int) -> None:
    setting, index, value = argument >> SETTING_SHIFT & 0xFF, argument & 0x7F, float_of_bits(bits)
    target = argument >> TARGET_SHIFT & midi.TOP_14_BITS
    channel = target % CHANNELS
    if setting >= Setting.FORGET_LEARNED.value:
        if port != SCORE_PORT:
            _set_learning(core, setting, channel * CONTROLLERS + index, value)
        return
    remember(core, group, EventKind.SET.value, argument, bits)
    if setting == Setting.KEY_TUNING.value:
        tune_key(core, group, target, index, _within(value, -1.0, KEYS + 1.0))
    elif setting >= Setting.MASTER_VOLUME.value:
        _set_master(core, group, setting, value)
    elif setting == Setting.MANAGER.value:
        _set_zone(core, group, channel, value)
    else:
        _set_channel(core, part_of(group, channel), setting, index, value)
    core.stale_parts = ALL_PARTS
    wake_at(core, core.now)  # an arpeggio may have lost its mode or its latch


@kernel
def apply_preset(core: Core, group: int, channel: int, preset_id: int) -> None:
    remember(core, group, EventKind.PRESET.value, channel, preset_id)
    choose_preset(core, part_of(group, channel % CHANNELS), preset_id)


@kernel
def apply_scene(core: Core, group: int, port: int, address: int) -> None:
    for event in _events_at(address + _HEADER_BYTES, _header_at(address).count):
        if event.kind == EventKind.PRESET.value:
            apply_preset(core, group, widen(event.argument), event.value)
        else:
            apply_setting(core, group, port, widen(event.argument), event.value)
