"""Keys and pedals, and the three playing modes.

A key is *down* under the finger, and *held* while the finger or a pedal keeps it. In mono mode,
press C, then E, then let E go: one voice moves from C to E and back. In arpeggio mode that voice
walks up through all the held keys.
"""

from chipsynthd.core.notes import wake_at
from chipsynthd.core.routing import fire_effects, play_music, release_sounds, silence_part
from chipsynthd.core.songs import driver_call
from chipsynthd.core.views import preset_of, route_of
from chipsynthd.model import midi
from chipsynthd.model.core import Core, Part
from chipsynthd.model.events import NEVER
from chipsynthd.model.setup import CHANNELS, KEYS
from chipsynthd.model.setup_image import NONE, PlayMode
from chipsynthd.native.jit import kernel

ANY_PORT = -1
_USUAL_TICK_HZ = 60


@kernel
def is_on(part: Part, controller: int) -> bool:
    return part.controls.controllers[controller] >= midi.SWITCH_ON


@kernel
def _joined(ports: int, was_down: bool, port: int) -> int:
    """The ports that hold a key or a pedal once `port` has pressed it too."""
    return (ports if was_down else 0) | 1 << port


@kernel
def _without(ports: int, port: int) -> int:
    return 0 if port == ANY_PORT else ports & ~(1 << port)


@kernel
def mode_of(core: Core, number: int) -> int:
    mode = core.parts[number].controls.mode
    return route_of(core, number).mode if mode == NONE else mode


@kernel
def _move_voice(core: Core, number: int, key: int, glide: int) -> None:
    """Mono and arpeggio: the channel's one voice goes to `key`, or is released for NONE."""
    part = core.parts[number]
    old, part.voiced_key = part.voiced_key, key
    if key != NONE:
        play_music(core, number, key, NONE if old == key else old, glide, mono=True)
        part.last_key = key
    if old != NONE and old != key:
        release_sounds(core, number, old, hits=False)


@kernel
def _schedule_arpeggio(core: Core, number: int) -> None:
    part, tick_hz = core.parts[number], _USUAL_TICK_HZ
    if part.preset != NONE:
        tick_hz = preset_of(core, part.preset).tick_hz
    frames = route_of(core, number).arpeggio_ticks * core.rate // tick_hz
    part.arpeggio_due = core.now + max(frames, 1)
    wake_at(core, part.arpeggio_due)


@kernel
def _next_held(part: Part, after: int) -> int:
    for step in range(1, KEYS + 1):
        key = (after + step) % KEYS
        if part.keys[key].held and part.keys[key].tonal:
            return key
    return NONE


@kernel
def _latest_down(part: Part) -> int:
    latest, order = NONE, 0
    for key in range(KEYS):
        state = part.keys[key]
        if state.down and state.tonal and state.order > order:
            latest, order = key, state.order
    return latest


@kernel
def _step_arpeggio(core: Core, number: int) -> None:
    part = core.parts[number]
    key = _next_held(part, part.voiced_key)
    if part.voiced_key != NONE and key != part.voiced_key:
        _move_voice(core, number, key, NONE)


@kernel
def run_arpeggios(core: Core, on_clock: bool) -> None:
    """For a MIDI clock, or for the timers. Ticks take over when clocks stop for half a second."""
    clocked = core.clocks > 0 and core.now - core.last_clock < core.rate // 2
    for number in range(CHANNELS):
        part, clocks = core.parts[number], route_of(core, number).arpeggio_clocks
        if part.voiced_key == NONE or mode_of(core, number) != PlayMode.ARPEGGIO.value:
            continue
        if on_clock:
            due = clocks > 0 and (core.clocks - 1) % clocks == 0
            # A chord struck on the beat keeps its first note for a whole step.
            due = due and core.now > part.arpeggio_start + core.rate // 200
        else:
            due = part.arpeggio_due <= core.now and not (clocked and clocks > 0)
        if due:
            _step_arpeggio(core, number)
        if part.arpeggio_due <= core.now:
            _schedule_arpeggio(core, number)
        wake_at(core, part.arpeggio_due)


@kernel
def key_down(core: Core, number: int, key: int, velocity: int, port: int) -> None:
    part, mapped = core.parts[number], route_of(core, number).key_calls[key]
    if mapped.call != NONE:
        driver_call(core, mapped.call, mapped.argument)
        return
    state, mode = part.keys[key], mode_of(core, number)
    if state.held:  # struck again: the new note takes the old one's place under any pedal
        release_sounds(core, number, key, hits=True)
        if mode == PlayMode.POLY.value:
            release_sounds(core, number, key, hits=False)
    core.strikes += 1
    state.ports = _joined(state.ports, state.down > 0, port)
    state.down = state.held = 1
    state.order, state.velocity, state.pressure = core.strikes, velocity, 0
    state.tonal = fire_effects(core, number, key)
    if not state.tonal:
        return
    tie, part.glide_key = part.glide_key, NONE
    glide = part.last_key if tie == NONE and is_on(part, midi.PORTAMENTO) else tie
    if mode == PlayMode.POLY.value:
        play_music(core, number, key, tie, glide, mono=False)
        part.last_key = key
    elif mode == PlayMode.MONO.value:
        if part.voiced_key != NONE and not part.keys[part.voiced_key].down:
            _move_voice(core, number, NONE, NONE)  # a pedal alone makes no legato
        _move_voice(core, number, key, glide)
    elif part.voiced_key == NONE:
        _move_voice(core, number, key, NONE)
        part.arpeggio_start = core.now
        _schedule_arpeggio(core, number)


@kernel
def _let_go(core: Core, number: int, key: int) -> None:
    """End the key's sounds, unless something still holds it."""
    part = core.parts[number]
    state = part.keys[key]
    if not state.held or state.down or state.latched or is_on(part, midi.SUSTAIN):
        return
    state.held = 0
    release_sounds(core, number, key, hits=True)
    if mode_of(core, number) == PlayMode.ARPEGGIO.value and part.voiced_key != NONE:
        if _next_held(part, key) == NONE:
            _move_voice(core, number, NONE, NONE)
        if part.voiced_key == key:
            return
    release_sounds(core, number, key, hits=False)
    if part.voiced_key == key:
        part.voiced_key = NONE


@kernel
def key_up(core: Core, number: int, key: int) -> None:
    part = core.parts[number]
    part.keys[key].down = 0
    if key == part.voiced_key and mode_of(core, number) == PlayMode.MONO.value:
        earlier = _latest_down(part)
        if earlier != NONE:
            _move_voice(core, number, earlier, key if is_on(part, midi.PORTAMENTO) else NONE)
    _let_go(core, number, key)


@kernel
def set_pedal(core: Core, number: int, controller: int, value: int) -> None:
    part = core.parts[number]
    was_on = is_on(part, controller)
    part.controls.controllers[controller] = value
    if was_on == is_on(part, controller):
        return
    for key in range(KEYS):
        if controller == midi.SOSTENUTO:
            part.keys[key].latched = part.keys[key].down and not was_on
        _let_go(core, number, key)


@kernel
def move_pedal(core: Core, number: int, controller: int, value: int, port: int) -> None:
    part = core.parts[number]
    if controller == midi.SUSTAIN:
        part.sustain_ports = _joined(part.sustain_ports, is_on(part, controller), port)
    else:
        part.sostenuto_ports = _joined(part.sostenuto_ports, is_on(part, controller), port)
    set_pedal(core, number, controller, value)


@kernel
def lift_keys(core: Core, number: int, port: int) -> None:
    """All the keys that `port` alone holds come up together. With ANY_PORT, all keys do."""
    part = core.parts[number]
    for key in range(KEYS):
        state = part.keys[key]
        state.ports = _without(state.ports, port)
        if not state.ports:
            state.down = 0
    for key in range(KEYS):
        if part.keys[key].held and not part.keys[key].down:
            key_up(core, number, key)


@kernel
def lift_all(core: Core, number: int, port: int) -> None:
    """The keys and the pedals too."""
    lift_keys(core, number, port)
    part = core.parts[number]
    part.sustain_ports = _without(part.sustain_ports, port)
    if not part.sustain_ports:
        set_pedal(core, number, midi.SUSTAIN, 0)
    part.sostenuto_ports = _without(part.sostenuto_ports, port)
    if not part.sostenuto_ports:
        set_pedal(core, number, midi.SOSTENUTO, 0)


@kernel
def silence_keys(core: Core, number: int) -> None:
    silence_part(core, number)
    part = core.parts[number]
    for key in range(KEYS):
        state = part.keys[key]
        state.down = state.held = state.latched = 0
    part.voiced_key, part.arpeggio_due = NONE, NEVER
