"""A hand's mode, and its one voice in mono and arpeggio."""

from chipsynthd.core.knobs import usual_value
from chipsynthd.core.routing import play_music, release_sounds
from chipsynthd.core.views import is_on, leader_of, preset_of, route_of
from chipsynthd.model import midi
from chipsynthd.model.channels import Hand
from chipsynthd.model.core import Core
from chipsynthd.model.setup_image import NONE, PlayMode
from chipsynthd.native.jit import kernel


@kernel
def is_pedal_down(core: Core, number: int, controller: int) -> bool:
    """For a pedal whose controller may have been given another job."""
    index = core.parts[leader_of(core, number)].preset
    if index == NONE:
        return is_on(core.parts[number], controller)
    return usual_value(core, number, preset_of(core, index), controller) >= midi.SWITCH_ON


@kernel
def channel_mode(core: Core, number: int) -> int:
    mode = core.parts[number].controls.mode
    return route_of(core, number).mode if mode == NONE else mode


@kernel
def mode_of(core: Core, hand: Hand) -> int:
    mode = route_of(core, hand.part).zones[hand.number].mode
    if mode == NONE:
        mode = channel_mode(core, hand.part)
    if mode == PlayMode.POLY.value and is_pedal_down(core, hand.part, midi.LEGATO_PEDAL):
        return PlayMode.MONO.value
    return mode


@kernel
def release_voice(core: Core, hand: Hand) -> None:
    if hand.voiced_key != NONE:
        release_sounds(core, hand.part, hand.voiced_key, hand.number)
        hand.voiced_key = NONE


@kernel
def move_voice(core: Core, hand: Hand, key: int, glide: int, legato: bool) -> None:
    play_music(core, hand, key, hand.voiced_key if legato else NONE, glide, mono=True)
    if hand.voiced_key != key:
        release_voice(core, hand)
    hand.voiced_key = hand.last_key = key
