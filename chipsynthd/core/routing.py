"""From a key on a channel to the sounds that it plays: kits, splits, layers and legato."""

import math

from chipsynthd.core.expression import follow_channel, start_glide
from chipsynthd.core.grants import submit
from chipsynthd.core.knobs import usual_value
from chipsynthd.core.notes import release_note, stop_note
from chipsynthd.core.songs import release_guests, silence_guests
from chipsynthd.core.tuning import note_of_key
from chipsynthd.core.views import (
    active_note,
    generation_bit,
    kit_of,
    lane_of_pin,
    leader_of,
    preset_of,
    route_of,
    setup_at,
)
from chipsynthd.model import midi
from chipsynthd.model.channels import HITS, Hand
from chipsynthd.model.core import Core, Request
from chipsynthd.model.events import NEVER
from chipsynthd.model.rack import VOICE_GAIN, Owner
from chipsynthd.model.setup import KEYS
from chipsynthd.model.setup_image import NONE, PackedKitKey, PackedPreset, PackedZone
from chipsynthd.native.intrinsics import address_of, zero_record
from chipsynthd.native.jit import kernel
from chipsynthd.voices.allocator import NO_LANE, can_play

SOFT_PEDAL_GAIN = 0.5


@kernel
def _strike(core: Core, request: Request, preset: PackedPreset) -> float:
    """Returns the level. Breath takes the place of velocity."""
    part = request.claim.part
    request.velocity = core.parts[part].keys[request.claim.key].velocity
    request.is_blown = usual_value(core, part, preset, midi.BREATH) > 0
    level = 1.0 if request.is_blown else math.pow(request.velocity / 127.0, preset.velocity_curve)
    is_soft = usual_value(core, part, preset, midi.SOFT_PEDAL) >= midi.SWITCH_ON
    return level * SOFT_PEDAL_GAIN if is_soft else level


@kernel
def _prepare(core: Core, part: int, key: int, preset: PackedPreset, pitch_key: int) -> Request:
    """Fill in the core's one request as pooled music. Its pitch is NaN for a silent key."""
    request, setup = core.request, setup_at(core.setup_address)
    zero_record(request)
    claim, controls = request.claim, core.parts[part].controls
    claim.owner, claim.part, claim.key, claim.preset_id = Owner.POOLED.value, part, key, preset.id
    claim.priority = route_of(core, part).priority
    request.preset_address = address_of(preset)
    request.code_address = core.setup_address + preset.code_offset
    request.generation_bit, request.engine = generation_bit(core), preset.engine
    request.pinned_lane, request.one_shot = NO_LANE, preset.one_shot_as_music
    loudness = _strike(core, request, preset)
    request.gain = VOICE_GAIN * setup.gains[preset.engine] * preset.gain * loudness
    request.pitch, request.tuned_key = preset.note, NONE
    if math.isnan(preset.note) and 0 <= pitch_key < KEYS:
        request.tuned_key, request.tuned_note = pitch_key, note_of_key(core, part, pitch_key)
        request.pitch = request.tuned_note + preset.transpose
    controller = preset.priority_controller
    if controller != NONE and controls.touched[controller]:
        claim.priority = 2 * (int(controls.controllers[controller]) & 0x7F) + 1
    return request


@kernel
def _pin(core: Core, request: Request, lanes: int) -> None:
    """A sound that the channel's pinned lane cannot play goes to the pool.

    On that lane, the sounds of a music channel are a track's notes, even if they are a kit's.
    """
    route = route_of(core, request.claim.part)
    if route.pin == NONE:
        return
    lane = lane_of_pin(core, request.engine, route.pin)
    if can_play(core.racks[request.engine].pool, lane, lanes):
        request.pinned_lane = lane
        if not route.is_sfx:
            request.claim.owner = Owner.TRACK.value


@kernel
def _make_hit(core: Core, request: Request, preset: PackedPreset) -> None:
    request.claim.owner, request.one_shot = Owner.EFFECT.value, preset.one_shot_as_effect
    request.hand = HITS
    _pin(core, request, preset.lanes)
    if preset.priority:
        request.claim.priority = preset.priority


@kernel
def _apply_zone(core: Core, request: Request, zone: PackedZone) -> None:
    request.pan += zone.pan
    request.pitch += zone.detune_semitones
    if zone.preset == NONE:
        request.program_id = core.parts[leader_of(core, request.claim.part)].preset_id


@kernel
def _prepare_hit(core: Core, part: int, key: int, kit_key: PackedKitKey, gain: float) -> Request:
    preset = preset_of(core, kit_key.preset)
    request = _prepare(core, part, key, preset, key)
    _make_hit(core, request, preset)
    if kit_key.priority:
        request.claim.priority = kit_key.priority
    request.pitch, request.tuned_key = kit_key.note, NONE
    request.gain *= gain * kit_key.gain
    request.pan, request.choke = kit_key.pan, kit_key.choke
    return request


@kernel
def fire_preset(core: Core, part: int, key: int, index: int, zone: PackedZone) -> None:
    """Play a kit's key, or any other preset, as an effect."""
    preset, moved = preset_of(core, index), key + route_of(core, part).transpose + zone.transpose
    if preset.kit == NONE:
        request = _prepare(core, part, key, preset, moved)
        _make_hit(core, request, preset)
        request.gain *= zone.gain
    elif 0 <= moved < KEYS and kit_of(core, preset.kit).keys[moved].preset != NONE:
        kit_key = kit_of(core, preset.kit).keys[moved]
        request = _prepare_hit(core, part, key, kit_key, zone.gain * preset.gain)
        request.kit_address = address_of(preset)
    else:
        return
    _apply_zone(core, request, zone)
    if not math.isnan(request.pitch):
        submit(core, request)


@kernel
def _zone_preset(core: Core, part: int, key: int, zone: PackedZone) -> int:
    velocity = core.parts[part].keys[key].velocity
    if not zone.lowest_key <= key <= zone.highest_key:
        return NONE
    if not zone.lowest_velocity <= velocity <= zone.highest_velocity:
        return NONE
    return core.parts[leader_of(core, part)].preset if zone.preset == NONE else zone.preset


@kernel
def fire_effects(core: Core, part: int, key: int) -> int:
    """Play the key's effects, whatever the mode. Returns a bit for each hand with music for it."""
    route = route_of(core, part)
    if route.kit != NONE and kit_of(core, route.kit).keys[key].preset != NONE:
        submit(core, _prepare_hit(core, part, key, kit_of(core, route.kit).keys[key], 1.0))
        return 0
    hands = 0
    for number in range(route.zone_count):
        zone = route.zones[number]
        index = _zone_preset(core, part, key, zone)
        if index != NONE and (route.is_sfx or preset_of(core, index).kit != NONE):
            fire_preset(core, part, key, index, zone)
        elif index != NONE:
            hands |= 1 << zone.hand
    return hands


@kernel
def _is_same_line(old: Request, new: Request) -> bool:
    return old.claim.part == new.claim.part and old.hand == new.hand and old.zone == new.zone


@kernel
def _take_over(core: Core, request: Request, from_key: int, glides: bool, mono: bool) -> bool:
    """Legato: move the zone's voice on `from_key` to the request's pitch, if it has one."""
    for index in range(core.active_count):
        note = active_note(core, index)
        old = note.request
        if not note.playing or not _is_same_line(old, request):
            continue
        is_tied = note.held != 0 and old.claim.key == from_key
        if is_tied and old.claim.preset_id == request.claim.preset_id:
            old.glide = old.pitch + old.glide - request.pitch if glides else 0.0
            old.pitch, old.claim.key = request.pitch, request.claim.key
            old.tuned_key, old.tuned_note = request.tuned_key, request.tuned_note
            core.racks[note.engine].pool.slots[note.lane].key = request.claim.key
            note.is_detached = 0
            start_glide(core, note)
            follow_channel(core, note)
            return True
        if mono and old.pinned_lane == NO_LANE:
            stop_note(core, note)
    return False


@kernel
def play_music(core: Core, hand: Hand, key: int, tie: int, glide: int, mono: bool) -> None:
    """Play the key's music. Voices on key `tie` move to it, and it slides in from key `glide`."""
    part, route = hand.part, route_of(core, hand.part)
    for number in range(route.zone_count):
        zone = route.zones[number]
        index = _zone_preset(core, part, key, zone)
        if zone.hand != hand.number or index == NONE or preset_of(core, index).kit != NONE:
            continue
        preset = preset_of(core, index)
        request = _prepare(core, part, key, preset, key + route.transpose + zone.transpose)
        if math.isnan(request.pitch):
            continue
        request.zone, request.hand = number, hand.number
        request.gain *= zone.gain
        _apply_zone(core, request, zone)
        if request.tuned_key != NONE:
            request.pitch += 12 * hand.octave
            request.glide = 0 if glide == NONE else glide - key
        _pin(core, request, preset.lanes)
        if not _take_over(core, request, tie, glide != NONE, mono):
            submit(core, request)


@kernel
def _is_of_key(request: Request, part: int, key: int, hand: int) -> bool:
    return request.claim.part == part and request.claim.key == key and request.hand == hand


@kernel
def release_sounds(core: Core, part: int, key: int, hand: int) -> None:
    """Release one hand's music on the key, or else its HITS, whether or not they have started."""
    for index in range(core.active_count):
        note = active_note(core, index)
        if note.held and _is_of_key(note.request, part, key, hand):
            release_note(core, note)
    for index in range(core.waiting_count):
        core.waiting[index].key_up |= _is_of_key(core.waiting[index], part, key, hand)
    if hand == HITS:
        release_guests(core, part, key)


@kernel
def detach_sounds(core: Core, part: int, key: int) -> None:
    """An MPE member channel is free for the next note, so these keep their bend and pressure."""
    for index in range(core.active_count):
        note = active_note(core, index)
        if note.playing and note.request.claim.part == part and note.request.claim.key == key:
            follow_channel(core, note)
            note.is_detached = 1


@kernel
def silence_part(core: Core, part: int) -> None:
    for index in range(core.active_count):
        note = active_note(core, index)
        if note.playing and note.request.claim.part == part:
            stop_note(core, note)
    for index in range(core.waiting_count):
        if core.waiting[index].claim.part == part:
            core.waiting[index].due = NEVER
    silence_guests(core, part)
