"""Keys and pedals, and the three playing modes.

A key is *down* under the finger, and *held* while the finger or a pedal keeps it. In mono mode,
press C, then E, then let E go: one voice moves from C to E and back. In arpeggio mode that voice
walks up through all the held keys.
"""

from chipsynthd.engine.notes import wake_at
from chipsynthd.engine.routing import fire_effects, play_music, release_sounds, silence_part
from chipsynthd.engine.songs import driver_call
from chipsynthd.engine.views import preset_of, route_of
from chipsynthd.model import midi
from chipsynthd.model.events import NEVER
from chipsynthd.model.layout import Record
from chipsynthd.model.setup import CHANNELS, KEYS
from chipsynthd.model.tables import NONE, PlayMode
from chipsynthd.native.jit import kernel

ANY_PORT = -1
_USUAL_TICK_HZ = 60


@kernel
def is_on(part: Record, controller: int) -> bool:
    return part.program.controllers[controller] >= midi.SWITCH_ON


@kernel
def mode_of(engine: Record, number: int) -> int:
    mode = engine.parts[number].program.mode
    return route_of(engine, number).mode if mode == NONE else mode


@kernel
def _move_voice(engine: Record, number: int, key: int, glide: int) -> None:
    """Mono and arpeggio: the channel's one voice goes to `key`, or is released for NONE."""
    part = engine.parts[number]
    old, part.voiced_key = part.voiced_key, key
    if key != NONE:
        play_music(engine, number, key, NONE if old == key else old, glide, True)
        part.last_key = key
    if old != NONE and old != key:
        release_sounds(engine, number, old, False)


@kernel
def _schedule_arpeggio(engine: Record, number: int) -> None:
    part, tick_hz = engine.parts[number], _USUAL_TICK_HZ
    if part.preset != NONE:
        tick_hz = preset_of(engine, part.preset).tick_hz
    frames = route_of(engine, number).arpeggio_ticks * engine.rate // tick_hz
    part.arpeggio_due = engine.now + max(frames, 1)
    wake_at(engine, part.arpeggio_due)


@kernel
def _next_held(part: Record, after: int) -> int:
    for step in range(1, KEYS + 1):
        key = (after + step) % KEYS
        if part.keys[key].held and part.keys[key].tonal:
            return key
    return NONE


@kernel
def _latest_down(part: Record) -> int:
    latest, order = NONE, 0
    for key in range(KEYS):
        state = part.keys[key]
        if state.down and state.tonal and state.order > order:
            latest, order = key, state.order
    return latest


@kernel
def _step_arpeggio(engine: Record, number: int) -> None:
    part = engine.parts[number]
    key = _next_held(part, part.voiced_key)
    if part.voiced_key != NONE and key != part.voiced_key:
        _move_voice(engine, number, key, NONE)


@kernel
def run_arpeggios(engine: Record, on_clock: bool) -> None:
    """For a MIDI clock, or for the timers. Ticks take over when clocks stop for half a second."""
    clocked = engine.clocks > 0 and engine.now - engine.last_clock < engine.rate // 2
    for number in range(CHANNELS):
        part, clocks = engine.parts[number], route_of(engine, number).arpeggio_clocks
        if part.voiced_key == NONE or mode_of(engine, number) != PlayMode.ARPEGGIO.value:
            continue
        if on_clock:
            due = clocks > 0 and (engine.clocks - 1) % clocks == 0
            # A chord struck on the beat keeps its first note for a whole step.
            due = due and engine.now > part.arpeggio_start + engine.rate // 200
        else:
            due = part.arpeggio_due <= engine.now and not (clocked and clocks > 0)
        if due:
            _step_arpeggio(engine, number)
        if part.arpeggio_due <= engine.now:
            _schedule_arpeggio(engine, number)
        wake_at(engine, part.arpeggio_due)


@kernel
def key_down(engine: Record, number: int, key: int, velocity: int, port: int) -> None:
    part, mapped = engine.parts[number], route_of(engine, number).key_calls[key]
    if mapped.call != NONE:
        driver_call(engine, mapped.call, mapped.argument)
        return
    state, mode = part.keys[key], mode_of(engine, number)
    if state.held:  # struck again: the new note takes the old one's place under any pedal
        release_sounds(engine, number, key, True)
        if mode == PlayMode.POLY.value:
            release_sounds(engine, number, key, False)
    engine.strikes += 1
    state.down = state.held = 1
    state.order, state.velocity, state.port, state.pressure = engine.strikes, velocity, port, 0
    state.tonal = fire_effects(engine, number, key)
    if not state.tonal:
        return
    tie, part.glide_key = part.glide_key, NONE
    glide = part.last_key if tie == NONE and is_on(part, midi.PORTAMENTO) else tie
    if mode == PlayMode.POLY.value:
        play_music(engine, number, key, tie, glide, False)
        part.last_key = key
    elif mode == PlayMode.MONO.value:
        if part.voiced_key != NONE and not part.keys[part.voiced_key].down:
            _move_voice(engine, number, NONE, NONE)  # a pedal alone makes no legato
        _move_voice(engine, number, key, glide)
    elif part.voiced_key == NONE:
        _move_voice(engine, number, key, NONE)
        part.arpeggio_start = engine.now
        _schedule_arpeggio(engine, number)


@kernel
def _let_go(engine: Record, number: int, key: int) -> None:
    """End the key's sounds, unless something still holds it."""
    part = engine.parts[number]
    state = part.keys[key]
    if not state.held or state.down or state.latched or is_on(part, midi.SUSTAIN):
        return
    state.held = 0
    release_sounds(engine, number, key, True)
    if mode_of(engine, number) == PlayMode.ARPEGGIO.value and part.voiced_key != NONE:
        if _next_held(part, key) == NONE:
            _move_voice(engine, number, NONE, NONE)
        if part.voiced_key == key:
            return
    release_sounds(engine, number, key, False)
    if part.voiced_key == key:
        part.voiced_key = NONE


@kernel
def key_up(engine: Record, number: int, key: int) -> None:
    part = engine.parts[number]
    part.keys[key].down = 0
    if key == part.voiced_key and mode_of(engine, number) == PlayMode.MONO.value:
        earlier = _latest_down(part)
        if earlier != NONE:
            _move_voice(engine, number, earlier, key if is_on(part, midi.PORTAMENTO) else NONE)
    _let_go(engine, number, key)


@kernel
def set_pedal(engine: Record, number: int, controller: int, value: int) -> None:
    part = engine.parts[number]
    was_on = is_on(part, controller)
    part.program.controllers[controller] = value
    if was_on == is_on(part, controller):
        return
    for key in range(KEYS):
        if controller == midi.SOSTENUTO:
            part.keys[key].latched = part.keys[key].down and not was_on
        _let_go(engine, number, key)


@kernel
def lift_keys(engine: Record, number: int, port: int) -> None:
    """All the keys that `port`, or ANY_PORT, pressed come up together."""
    part = engine.parts[number]
    for key in range(KEYS):
        if port == ANY_PORT or part.keys[key].port == port:
            part.keys[key].down = 0
    for key in range(KEYS):
        if part.keys[key].held and not part.keys[key].down:
            key_up(engine, number, key)


@kernel
def lift_all(engine: Record, number: int, port: int) -> None:
    """The keys and the pedals too."""
    lift_keys(engine, number, port)
    if port == ANY_PORT or engine.parts[number].pedal_port == port:
        set_pedal(engine, number, midi.SUSTAIN, 0)
        set_pedal(engine, number, midi.SOSTENUTO, 0)


@kernel
def silence_keys(engine: Record, number: int) -> None:
    silence_part(engine, number)
    part = engine.parts[number]
    for key in range(KEYS):
        state = part.keys[key]
        state.down = state.held = state.latched = 0
    part.voiced_key, part.arpeggio_due = NONE, NEVER
