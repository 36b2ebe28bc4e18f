"""Which note an arpeggio plays next.

A *place* is one of the chord's keys in one of the octaves. Each has a rank, and a walk goes to the
next rank, so it takes up a changed chord from wherever it is.
"""

from chipsynthd.model.channels import Hand, Part
from chipsynthd.model.events import NEVER
from chipsynthd.model.setup import KEYS
from chipsynthd.model.setup_image import NONE, PackedArpeggio, Walk
from chipsynthd.native.jit import kernel

_OCTAVE_SHIFT = 48  # in a rank, above any key's order
_WORD = 0xFFFFFFFF


@kernel
def is_in_chord(part: Part, hand: Hand, key: int) -> bool:
    state = part.keys[key]
    return ((state.hands if state.held else state.kept) >> hand.number & 1) != 0


@kernel
def _rank(part: Part, walk: int, place: int) -> int:
    key = place % KEYS
    return place // KEYS << _OCTAVE_SHIFT | (
        part.keys[key].order if walk == Walk.PLAYED.value else key
    )


@kernel
def _beyond(part: Part, hand: Hand, settings: PackedArpeggio, rank: int) -> int:
    """The nearest place past that rank in the hand's direction, or NONE."""
    nearest, least = NONE, NEVER
    for place in range(settings.octaves * KEYS):
        if is_in_chord(part, hand, place % KEYS):
            signed = hand.sign * _rank(part, settings.walk, place)
            if hand.sign * rank < signed < least:
                nearest, least = place, signed
    return nearest


@kernel
def _roll(hand: Hand) -> int:
    """The same playing gives the same numbers, so that a render can be repeated."""
    hand.dice = (hand.dice * 1_664_525 + 1_013_904_223) & _WORD
    return hand.dice >> 16


@kernel
def _at_random(part: Part, hand: Hand, settings: PackedArpeggio) -> int:
    """Any place but the present one, each as likely as the others. NONE if there is no other."""
    chosen, count = NONE, 0
    for place in range(settings.octaves * KEYS):
        is_present = hand.steps > 0 and _rank(part, settings.walk, place) == hand.rank
        if is_in_chord(part, hand, place % KEYS) and not is_present:
            count += 1
            if _roll(hand) % count == 0:
                chosen = place
    return chosen


@kernel
def next_place(part: Part, hand: Hand, settings: PackedArpeggio) -> int:
    """Returns an octave * KEYS + a key. The chord must have a key."""
    if settings.walk != Walk.BOTH.value or not hand.steps:
        hand.sign = -1 if settings.walk == Walk.DOWN.value else 1
    place = NONE
    if settings.walk == Walk.RANDOM.value:
        place = _at_random(part, hand, settings)
    elif hand.steps:
        place = _beyond(part, hand, settings, hand.rank)
        if place == NONE and settings.walk == Walk.BOTH.value:
            hand.sign = -hand.sign
            place = _beyond(part, hand, settings, hand.rank)
    if place == NONE:
        place = _beyond(part, hand, settings, -hand.sign * NEVER)
    hand.rank = _rank(part, settings.walk, place)
    return place
