"""Where a note's knobs stand, from its preset, its velocity, its kit and the controllers."""

from chipsynthd.core.views import leader_of, preset_at, preset_of, route_of, voice_of
from chipsynthd.model import midi
from chipsynthd.model.core import Core, Note, Request
from chipsynthd.model.knobs import ALL_KNOBS, FIRST_SOUND_CONTROLLER
from chipsynthd.model.rack import MAX_KNOBS, UNTOUCHED
from chipsynthd.model.setup_image import NONE, PackedPreset
from chipsynthd.native.intrinsics import widen
from chipsynthd.native.jit import kernel


@kernel
def _is_call(core: Core, part: int, controller: int) -> bool:
    return route_of(core, part).controller_calls[controller].call != NONE


@kernel
def usual_value(core: Core, part: int, preset: PackedPreset, controller: int) -> int:
    """A controller's value, or 0 if the config or the preset has given it another job."""
    value = widen(core.parts[part].controls.controllers[controller])
    if not value or preset.priority_controller == controller or _is_call(core, part, controller):
        return 0
    for knob in range(ALL_KNOBS):
        if preset.knobs[knob].controller == controller:
            return 0
    return value


@kernel
def _turned(core: Core, request: Request, knob: int) -> int:
    part, controller = request.claim.part, preset_at(request.preset_address).knobs[knob].controller
    controls = core.parts[part].controls
    if controller == NONE or not controls.turned[controller]:
        return UNTOUCHED
    if knob >= MAX_KNOBS and _is_call(core, part, controller):
        return UNTOUCHED
    return widen(controls.controllers[controller])


@kernel
def turns_knob(core: Core, part: int, controller: int, value: int) -> bool:
    """General MIDI files open with 64 on each sound controller, which leaves the preset alone."""
    is_sound_controller = 0 <= controller - FIRST_SOUND_CONTROLLER < ALL_KNOBS - MAX_KNOBS
    if value != midi.CENTRE or not is_sound_controller:
        return True
    route, own_uses = route_of(core, part), 0
    for number in range(route.zone_count):
        index = route.zones[number].preset
        index = core.parts[leader_of(core, part)].preset if index == NONE else index
        for knob in range(0 if index == NONE else MAX_KNOBS):
            own_uses += preset_of(core, index).knobs[knob].controller == controller
    return own_uses > 0


@kernel
def _knob_value(core: Core, request: Request, knob: int) -> int:
    """A controller, or else the kit, sets the hardest strike's. Softer ones keep their distance."""
    setting, own = _turned(core, request, knob), preset_at(request.preset_address).knobs[knob]
    soft, hard = widen(own.soft), widen(own.hard)
    if setting == UNTOUCHED and request.kit_address:
        kit = preset_at(request.kit_address)
        if knob >= MAX_KNOBS or kit.engine == request.engine:
            setting = widen(kit.knobs[knob].hard)
    if setting != UNTOUCHED:
        soft, hard = max(0, min(setting + soft - hard, 127)), setting
    if hard == UNTOUCHED and knob >= MAX_KNOBS:
        return midi.CENTRE
    return hard if soft == hard else soft + ((hard - soft) * (request.velocity - 1) + 63) // 126


@kernel
def read_knobs(core: Core, note: Note) -> None:
    for knob in range(ALL_KNOBS):
        note.knobs[knob] = _knob_value(core, note.request, knob)
    for knob in range(MAX_KNOBS):
        voice_of(core, note).knobs[knob] = note.knobs[knob]


@kernel
def follows_knobs(core: Core, request: Request) -> bool:
    """Once the channel has another preset, the knobs are that one's."""
    leader = core.parts[leader_of(core, request.claim.part)]
    return not request.program_id or request.program_id == leader.preset_id


@kernel
def amount(note: Note, knob: int) -> float:
    """A shared knob, from -1 to 1."""
    offset = note.knobs[knob] - midi.CENTRE
    return offset / (midi.CENTRE - (offset > 0))
