"""From a key on a channel to the sounds that it plays: kits, splits, layers and legato."""

import math

from chipsynthd.core.expression import start_glide, update_pitch
from chipsynthd.core.grants import submit
from chipsynthd.core.notes import release_note, stop_note
from chipsynthd.core.songs import release_guests, silence_guests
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
from chipsynthd.model.core import Core, Request
from chipsynthd.model.events import NEVER
from chipsynthd.model.rack import Owner
from chipsynthd.model.setup import KEYS
from chipsynthd.model.setup_image import NONE, PackedKitKey, PackedPreset, PackedZone
from chipsynthd.native.intrinsics import address_of, zero_record
from chipsynthd.native.jit import kernel
from chipsynthd.voices.allocator import NO_LANE, can_play

VOICE_GAIN = 0.32  # puts General MIDI songs near -20 dBFS RMS, with their peaks mostly unlimited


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
    loudness = math.pow(core.parts[part].keys[key].velocity / 127.0, preset.velocity_curve)
    request.gain = VOICE_GAIN * setup.gains[preset.engine] * preset.gain * loudness
    request.fixed_pitch = not math.isnan(preset.note)
    request.pitch = preset.note
    if not request.fixed_pitch and 0 <= pitch_key < KEYS:
        request.pitch = setup.key_notes[pitch_key] + preset.transpose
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
    request.is_hit = 1
    _pin(core, request, preset.lanes)
    if preset.priority:
        request.claim.priority = preset.priority


@kernel
def _hit(core: Core, part: int, key: int, kit_key: PackedKitKey, gain: float) -> None:
    preset = preset_of(core, kit_key.preset)
    request = _prepare(core, part, key, preset, key)
    _make_hit(core, request, preset)
    if kit_key.priority:
        request.claim.priority = kit_key.priority
    request.pitch, request.fixed_pitch = kit_key.note, 1
    request.gain *= gain * kit_key.gain
    request.pan, request.choke = kit_key.pan, kit_key.choke
    submit(core, request)


@kernel
def fire_preset(core: Core, part: int, key: int, index: int, shift: int, gain: float) -> None:
    """Play a kit's key, or any other preset, as an effect."""
    preset = preset_of(core, index)
    if preset.kit == NONE:
        request = _prepare(core, part, key, preset, key + shift)
        _make_hit(core, request, preset)
        request.gain *= gain
        if not math.isnan(request.pitch):
            submit(core, request)
    elif 0 <= key + shift < KEYS:
        kit_key = kit_of(core, preset.kit).keys[key + shift]
        if kit_key.preset != NONE:
            _hit(core, part, key, kit_key, gain * preset.gain)


@kernel
def _zone_preset(core: Core, part: int, key: int, zone: PackedZone) -> int:
    velocity = core.parts[part].keys[key].velocity
    if not zone.lowest_key <= key <= zone.highest_key:
        return NONE
    if not zone.lowest_velocity <= velocity <= zone.highest_velocity:
        return NONE
    return core.parts[leader_of(core, part)].preset if zone.preset == NONE else zone.preset


@kernel
def fire_effects(core: Core, part: int, key: int) -> bool:
    """Play the key's effects, whatever the channel's mode. Says whether it has music too."""
    route = route_of(core, part)
    if route.kit != NONE and kit_of(core, route.kit).keys[key].preset != NONE:
        _hit(core, part, key, kit_of(core, route.kit).keys[key], 1.0)
        return False
    tonal = False
    for number in range(route.zone_count):
        zone = route.zones[number]
        index = _zone_preset(core, part, key, zone)
        if index != NONE and (route.is_sfx or preset_of(core, index).kit != NONE):
            fire_preset(core, part, key, index, route.transpose + zone.transpose, zone.gain)
        elif index != NONE:
            tonal = True
    return tonal


@kernel
def _is_music(request: Request, part: int) -> bool:
    return request.claim.part == part and not request.is_hit


@kernel
def _take_over(core: Core, request: Request, from_key: int, glides: bool, mono: bool) -> bool:
    """Legato: move the zone's voice on `from_key` to the request's pitch, if it has one."""
    for index in range(core.active_count):
        note = active_note(core, index)
        old = note.request
        if not note.playing or not _is_music(old, request.claim.part) or old.zone != request.zone:
            continue
        if (
            note.held
            and old.claim.key == from_key
            and old.claim.preset_id == request.claim.preset_id
        ):
            old.glide = old.pitch + old.glide - request.pitch if glides else 0.0
            old.pitch, old.claim.key = request.pitch, request.claim.key
            core.racks[note.engine].pool.slots[note.lane].key = request.claim.key
            start_glide(core, note)
            update_pitch(core, note)
            return True
        if mono and old.pinned_lane == NO_LANE:
            stop_note(core, note)
    return False


@kernel
def play_music(core: Core, part: int, key: int, tie: int, glide: int, mono: bool) -> None:
    """Play the key's music. Voices on key `tie` move to it, and it slides in from key `glide`."""
    route = route_of(core, part)
    for number in range(route.zone_count):
        zone = route.zones[number]
        index = _zone_preset(core, part, key, zone)
        if index == NONE or preset_of(core, index).kit != NONE:
            continue
        preset = preset_of(core, index)
        request = _prepare(core, part, key, preset, key + route.transpose + zone.transpose)
        if math.isnan(request.pitch):
            continue
        request.zone = number
        request.gain *= zone.gain
        if glide != NONE and not request.fixed_pitch:
            request.glide = glide - key
        _pin(core, request, preset.lanes)
        if not _take_over(core, request, tie, glide != NONE, mono):
            submit(core, request)


@kernel
def _is_of_key(request: Request, part: int, key: int, hits: bool) -> bool:
    return request.claim.part == part and request.claim.key == key and request.is_hit == hits


@kernel
def release_sounds(core: Core, part: int, key: int, hits: bool) -> None:
    """Release the key's music, or else its hits, whether or not they have started."""
    for index in range(core.active_count):
        note = active_note(core, index)
        if note.held and _is_of_key(note.request, part, key, hits):
            release_note(core, note)
    for index in range(core.waiting_count):
        core.waiting[index].key_up |= _is_of_key(core.waiting[index], part, key, hits)
    if hits:
        release_guests(core, part, key)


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
