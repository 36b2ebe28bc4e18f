"""Keys and pedals, and what they do in each playing mode.

A key is *down* under the finger, and *held* while the finger or a pedal keeps it. In mono mode,
press C, then E, then let E go: one voice moves from C to E and back. In arpeggio mode that voice
walks through all the held keys. Each *hand* of a split keyboard has its own mode and voice.
"""

import numpy as np

from chipsynthd.core.arpeggio import is_arpeggio_on, join_arpeggio, leave_arpeggio, stop_arpeggio
from chipsynthd.core.hands import mode_of, move_voice, release_voice
from chipsynthd.core.routing import (
    detach_sounds,
    fire_effects,
    play_music,
    release_sounds,
    silence_part,
)
from chipsynthd.core.songs import driver_call
from chipsynthd.core.views import ALL_PARTS, is_on, portamento_seconds, route_of, wake_at
from chipsynthd.model import midi
from chipsynthd.model.channels import HITS, Hand, Part
from chipsynthd.model.core import Core
from chipsynthd.model.setup import KEYS, MAX_ZONES
from chipsynthd.model.setup_image import NONE, PlayMode
from chipsynthd.native.intrinsics import widen
from chipsynthd.native.jit import kernel

ANY_PORT = -1
PEDALS = np.array(midi.PEDALS)


@kernel
def _joined(ports: int, was_down: bool, port: int) -> int:
    """The ports that hold a key or a pedal once `port` has pressed it too."""
    return (ports if was_down else 0) | 1 << port


@kernel
def _without(ports: int, port: int) -> int:
    return 0 if port == ANY_PORT else ports & ~(1 << port)


@kernel
def _glides(core: Core, hand: Hand) -> bool:
    """The pedal does not reach a zone whose own portamento is off."""
    part, zone = core.parts[hand.part], route_of(core, hand.part).zones[hand.number]
    if part.controls.touched[midi.PORTAMENTO] and zone.portamento_seconds != 0.0:
        return is_on(part, midi.PORTAMENTO)
    return portamento_seconds(core, hand.part, hand.number) > 0.0


@kernel
def _latest_down(part: Part, hand: Hand) -> int:
    latest, order = NONE, 0
    for key in range(KEYS):
        state = part.keys[key]
        if state.down and state.hands >> hand.number & 1 and state.order > order:
            latest, order = key, state.order
    return latest


@kernel
def _join(core: Core, hand: Hand, key: int) -> None:
    part, mode = core.parts[hand.part], mode_of(core, hand)
    if mode == PlayMode.ARPEGGIO.value:
        join_arpeggio(core, hand, key)
        return
    if is_arpeggio_on(core, hand):  # the mode has changed on this very frame
        stop_arpeggio(core, hand)
    tie = part.glide_key
    glide = hand.last_key if tie == NONE and _glides(core, hand) else tie
    if mode == PlayMode.POLY.value:
        play_music(core, hand, key, tie, glide, mono=False)
        hand.voiced_key = hand.last_key = key
        return
    if hand.voiced_key != NONE and not part.keys[hand.voiced_key].down:
        release_voice(core, hand)  # a pedal alone makes no legato
    move_voice(core, hand, key, glide, legato=hand.voiced_key != key)


@kernel
def _leave(core: Core, hand: Hand, key: int) -> None:
    if is_arpeggio_on(core, hand):
        leave_arpeggio(core, hand, key)
        if hand.voiced_key == key:
            return
    release_sounds(core, hand.part, key, hand.number)
    if hand.voiced_key == key:
        hand.voiced_key = NONE


@kernel
def key_down(core: Core, number: int, key: int, velocity: int, port: int) -> None:
    part, mapped = core.parts[number], route_of(core, number).key_calls[key]
    if mapped.call != NONE:
        driver_call(core, mapped.call, mapped.argument)
        return
    state = part.keys[key]
    old_hands = widen(state.hands) if state.held else 0
    if state.held:  # struck again: the new note takes the old one's place under any pedal
        release_sounds(core, number, key, HITS)
    for index in range(MAX_ZONES):
        if old_hands >> index & 1 and mode_of(core, part.hands[index]) == PlayMode.POLY.value:
            release_sounds(core, number, key, index)
    core.strikes += 1
    state.ports = _joined(state.ports, state.down > 0, port)
    state.down = state.held = 1
    state.order, state.velocity, state.pressure = core.strikes, velocity, 0
    state.hands = fire_effects(core, number, key)
    for index in range(MAX_ZONES):
        if state.hands >> index & 1:
            _join(core, part.hands[index], key)
        elif old_hands >> index & 1:
            _leave(core, part.hands[index], key)
    if state.hands:
        part.glide_key = NONE


@kernel
def _let_go(core: Core, number: int, key: int) -> None:
    """End the key's sounds, unless something still holds it."""
    part = core.parts[number]
    state = part.keys[key]
    if not state.held or state.down or state.latched or is_on(part, midi.SUSTAIN):
        return
    state.held = 0
    release_sounds(core, number, key, HITS)
    for index in range(MAX_ZONES):
        if state.hands >> index & 1:
            _leave(core, part.hands[index], key)


@kernel
def _return_to_earlier_key(core: Core, hand: Hand) -> None:
    earlier = _latest_down(core.parts[hand.part], hand)
    if earlier != NONE:
        glide = hand.voiced_key if _glides(core, hand) else NONE
        move_voice(core, hand, earlier, glide, legato=True)


@kernel
def key_up(core: Core, number: int, key: int) -> None:
    part = core.parts[number]
    part.keys[key].down = 0
    for index in range(MAX_ZONES):
        hand = part.hands[index]
        if key == hand.voiced_key and mode_of(core, hand) == PlayMode.MONO.value:
            _return_to_earlier_key(core, hand)
    if part.controls.manager != NONE and part.keys[key].held:
        detach_sounds(core, number, key)
    _let_go(core, number, key)


@kernel
def set_pedal(core: Core, number: int, controller: int, value: int) -> None:
    part = core.parts[number]
    was_on = is_on(part, controller)
    part.controls.controllers[controller] = value
    if was_on == is_on(part, controller):
        return
    core.stale_parts = ALL_PARTS  # it may be a knob's controller
    for key in range(KEYS):
        if controller == midi.SOSTENUTO:
            part.keys[key].latched = part.keys[key].down and not was_on
        _let_go(core, number, key)


@kernel
def is_pedal(controller: int) -> bool:
    return midi.SUSTAIN <= controller <= midi.LEGATO_PEDAL and controller != midi.PORTAMENTO


@kernel
def move_pedal(core: Core, number: int, controller: int, value: int, port: int) -> None:
    part, index = core.parts[number], controller - midi.SUSTAIN
    part.pedal_ports[index] = _joined(part.pedal_ports[index], is_on(part, controller), port)
    set_pedal(core, number, controller, value)


@kernel
def lift_keys(core: Core, number: int, port: int) -> None:
    """All the keys that `port` alone holds come up together. With ANY_PORT, all keys do."""
    part = core.parts[number]
    for key in range(KEYS):
        state = part.keys[key]
        state.ports = _without(state.ports, port)
        if not state.ports:
            state.down = state.kept = 0
    for key in range(KEYS):
        if part.keys[key].held and not part.keys[key].down:
            key_up(core, number, key)
    if part.arpeggios:
        wake_at(core, core.now)


@kernel
def lift_all(core: Core, number: int, port: int) -> None:
    """The keys and the pedals too."""
    lift_keys(core, number, port)
    ports = core.parts[number].pedal_ports
    for pedal in PEDALS:
        ports[pedal - midi.SUSTAIN] = _without(ports[pedal - midi.SUSTAIN], port)
        if not ports[pedal - midi.SUSTAIN]:
            set_pedal(core, number, pedal, 0)


@kernel
def silence_keys(core: Core, number: int) -> None:
    silence_part(core, number)
    part = core.parts[number]
    for key in range(KEYS):
        state = part.keys[key]
        state.down = state.held = state.latched = state.kept = 0
    for index in range(MAX_ZONES):
        part.hands[index].voiced_key, part.hands[index].octave = NONE, 0
    part.arpeggios = 0
