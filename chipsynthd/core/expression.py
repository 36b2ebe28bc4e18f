"""Turns a channel's controllers into a note's pitch, level and tone."""

import math

from chipsynthd.core.knobs import amount, follows_knobs, read_knobs, usual_value
from chipsynthd.core.mixer import ramp_to
from chipsynthd.core.tone import set_tone
from chipsynthd.core.transcript import mark_sound
from chipsynthd.core.views import (
    channel_of,
    master_of,
    portamento_seconds,
    preset_at,
    route_of,
    setup_at,
    voice_of,
)
from chipsynthd.model import midi
from chipsynthd.model.channels import Controls
from chipsynthd.model.core import Core, Note, Request
from chipsynthd.model.events import NEVER
from chipsynthd.model.knobs import LONGEST_ATTACK_SECONDS, SoundKnob
from chipsynthd.model.rack import MAX_HZ, MIN_HZ
from chipsynthd.model.setup import LONGEST_GLIDE_SECONDS, USUAL_GLIDE_SECONDS
from chipsynthd.model.setup_image import NONE
from chipsynthd.model.stream import SPAN_FRAMES
from chipsynthd.native.jit import kernel

RAMP_SECONDS = 0.005
# What the shared knobs do at 127.
LONGEST_LINGER_SECONDS = 4.0
DEEPEST_LINGER_DB = -40.0
LONGEST_VIBRATO_DELAY_SECONDS = 2.0
VIBRATO_RATE_RATIO = 3.0
BREATH_SWELL_DB = 6.0  # for a note that was struck without breath


@kernel
def note_hz(note: float) -> float:
    return max(MIN_HZ, min(440.0 * math.pow(2.0, (note - 69.0) / 12.0), MAX_HZ))


@kernel
def _fraction(controls: Controls, controller: int) -> float:
    return controls.controllers[controller] / 127.0


@kernel
def _bend_semitones(core: Core, part: int) -> float:
    controls = core.parts[part].controls
    value = controls.parameters[midi.RPN_BEND_RANGE]
    if value == NONE:
        return controls.bend * route_of(core, part).bend_semitones
    return controls.bend * ((value >> 7) + (value & 0x7F) / 100.0)


@kernel
def start_glide(core: Core, note: Note) -> None:
    """Any interval takes the same time."""
    part = note.request.claim.part
    controls = core.parts[part].controls
    seconds = portamento_seconds(core, part, note.request.zone) or USUAL_GLIDE_SECONDS
    if controls.touched[midi.PORTAMENTO_TIME]:
        time = _fraction(controls, midi.PORTAMENTO_TIME)
        seconds = LONGEST_GLIDE_SECONDS * time * time * time
    spans = seconds * core.rate / SPAN_FRAMES
    if spans < 1.0:
        note.request.glide = 0.0
    note.glide_step = abs(note.request.glide) / max(spans, 1.0)


@kernel
def _tuning_semitones(core: Core, request: Request) -> float:
    controls, master = core.parts[request.claim.part].controls, master_of(core, request.claim.part)
    fine = (controls.parameters[midi.RPN_FINE_TUNING] - midi.CENTRE_14_BITS) / midi.CENTRE_14_BITS
    coarse = (controls.parameters[midi.RPN_COARSE_TUNING] >> 7) - midi.CENTRE + controls.key_shift
    semitones = fine + coarse + (master.fine_semitones + master.coarse_semitones)
    return semitones + controls.scale_semitones[request.claim.key % 12]


@kernel
def _vibrato_share(core: Core, note: Note) -> float:
    """It comes in over the second half of its delay."""
    frames = LONGEST_VIBRATO_DELAY_SECONDS * amount(note, SoundKnob.VIBRATO_DELAY.value) * core.rate
    if frames <= 0.0:
        return 1.0
    return max(0.0, min(2.0 * (core.now - note.started) / frames - 1.0, 1.0))


@kernel
def _update_pitch(core: Core, note: Note) -> None:
    request, voice = note.request, voice_of(core, note)
    manager = core.parts[request.claim.part].controls.manager
    moved = steady = note.bend_semitones + request.glide
    if note.vibrato_semitones:
        depth = note.vibrato_semitones * _vibrato_share(core, note)
        moved += depth * math.sin(2 * math.pi * note.vibrato_phase)
    if manager != NONE:
        shared = _bend_semitones(core, manager)
        moved, steady = moved + shared, steady + shared
    tuning = 0.0 if request.tuned_key == NONE else _tuning_semitones(core, request)
    note.pitch = request.pitch + tuning + steady
    voice.hz = note_hz(request.pitch + tuning + moved)
    voice.bend = math.pow(2.0, moved / 12.0) if moved else 1.0


@kernel
def _envelope(note: Note, frame: int) -> float:
    """What the attack and release knobs make of the level."""
    level = 1.0
    if note.attack_frames:
        level = min((min(frame, note.let_go) - note.started) / note.attack_frames, 1.0)
    if note.linger_frames:
        share = min((frame - note.let_go) / note.linger_frames, 1.0)
        level *= math.pow(10.0, note.linger_db * share / 20.0)
    return level


@kernel
def _effort(core: Core, note: Note) -> float:
    """What pressure and breath make of the level."""
    request, preset = note.request, preset_at(note.request.preset_address)
    manager = core.parts[request.claim.part].controls.manager
    boost_db = note.pressure * preset.pressure_db
    if manager != NONE:  # in MPE, pressure is always there, so it swells more and adds no vibrato
        pressure = min(note.pressure + core.parts[manager].controls.pressure / 127.0, 1.0)
        boost_db = pressure * (preset.pressure_db * 2)
    breath, level = usual_value(core, request.claim.part, preset, midi.BREATH) / 127.0, 1.0
    if request.is_blown:
        level = breath * breath
    else:
        boost_db += breath * BREATH_SWELL_DB
    return level * math.pow(10.0, boost_db / 20.0) if boost_db else level


@kernel
def _echo_send(core: Core, request: Request) -> float:
    if not setup_at(core.setup_address).echo.gain:
        return 0.0
    part, preset = request.claim.part, preset_at(request.preset_address)
    if core.parts[part].controls.touched[midi.REVERB_SEND]:
        return usual_value(core, part, preset, midi.REVERB_SEND) / 127.0
    return route_of(core, part).echo_send / 127.0


@kernel
def _update_gains(core: Core, note: Note, ramp_frames: int) -> None:
    request, part = note.request, note.request.claim.part
    controls, route = core.parts[part].controls, route_of(core, part)
    fader = _fraction(controls, midi.VOLUME) * _fraction(controls, midi.EXPRESSION)
    fader *= master_of(core, part).volume
    gain = request.gain * fader * fader * _effort(core, note)
    note.gain = gain * route.gain
    gain *= route.gain * _envelope(note, core.now + ramp_frames)
    if (core.muted_parts | core.score.muted_parts) >> channel_of(part) & 1:
        gain = note.gain = 0.0
    pan = (controls.controllers[midi.PAN] - midi.CENTRE) / 63.0 + request.pan + route.pan
    pan = note.pan = 0.0 if core.racks[note.engine].settings.mono else max(-1.0, min(pan, 1.0))
    left, right = math.sin((1.0 - pan) * math.pi / 4), math.sin((1.0 + pan) * math.pi / 4)
    send = _echo_send(core, request)
    ramp_to(note.strip, gain * left, gain * right, send, core.now, ramp_frames)


@kernel
def _update_vibrato(core: Core, note: Note) -> None:
    controls = core.parts[note.request.claim.part].controls
    preset, depth = (
        preset_at(note.request.preset_address),
        amount(note, SoundKnob.VIBRATO_DEPTH.value),
    )
    wheel = _fraction(controls, midi.MODULATION) + _fraction(controls, midi.MODULATION_FINE) / 128
    semitones = min(wheel, 1.0) * (controls.parameters[midi.RPN_VIBRATO_RANGE] / 128.0)
    if controls.manager == NONE:
        semitones += note.pressure * preset.pressure_semitones
    note.vibrato_semitones = semitones + depth if depth > 0.0 else semitones * (1.0 + depth)
    note.vibrato_hz, rate = preset.vibrato_hz, amount(note, SoundKnob.VIBRATO_RATE.value)
    if rate:
        note.vibrato_hz *= math.pow(VIBRATO_RATE_RATIO, rate)


@kernel
def _read_gestures(core: Core, note: Note) -> None:
    claim = note.request.claim
    part = core.parts[claim.part]
    note.bend_semitones = _bend_semitones(core, claim.part)
    note.pressure = max(part.controls.pressure / 127.0, part.keys[claim.key].pressure / 127.0)


@kernel
def _update(core: Core, note: Note, ramp_frames: int) -> None:
    _update_vibrato(core, note)
    _update_pitch(core, note)
    if not note.fading:
        _update_gains(core, note, ramp_frames)
    brightness = amount(note, SoundKnob.BRIGHTNESS.value)
    resonance = amount(note, SoundKnob.RESONANCE.value)
    hz = voice_of(core, note).hz
    set_tone(note.strip.tone, hz, brightness, resonance, core.rate, ramp_frames > 0)
    mark_sound(core, note)


@kernel
def start_following(core: Core, note: Note, ramp_frames: int) -> None:
    note.is_detached = note.linger_frames = 0
    note.vibrato_phase, note.let_go = 0.0, NEVER
    _read_gestures(core, note)
    read_knobs(core, note)
    attack = max(amount(note, SoundKnob.ATTACK.value), 0.0)
    note.attack_frames = int(LONGEST_ATTACK_SECONDS * attack * attack * core.rate)
    note.shaping_end = core.now + note.attack_frames
    start_glide(core, note)
    _update(core, note, ramp_frames)


@kernel
def follow_channel(core: Core, note: Note) -> None:
    if not note.is_detached:
        _read_gestures(core, note)
        if follows_knobs(core, note.request):
            read_knobs(core, note)
    _update(core, note, int(RAMP_SECONDS * core.rate))


@kernel
def start_lingering(core: Core, note: Note) -> None:
    """The longer a note lingers, the further it fades before the preset's own release."""
    if core.stale_parts and not note.is_detached and follows_knobs(core, note.request):
        read_knobs(core, note)
    linger = max(amount(note, SoundKnob.RELEASE.value), 0.0)
    note.let_go, note.linger_db = core.now, DEEPEST_LINGER_DB * linger
    note.linger_frames = int(LONGEST_LINGER_SECONDS * linger * linger * core.rate)
    note.shaping_end = core.now + note.linger_frames


@kernel
def move_on(core: Core, note: Note) -> None:
    """Vibrato, glide, attack and lingering step once a span."""
    request = note.request
    if note.vibrato_semitones or request.glide:
        note.vibrato_phase += note.vibrato_hz * SPAN_FRAMES / core.rate
        note.vibrato_phase -= int(note.vibrato_phase)
        step = max(-note.glide_step, min(request.glide, note.glide_step))
        request.glide -= step
        _update_pitch(core, note)
        if step:
            mark_sound(core, note)
    if core.now < note.shaping_end + SPAN_FRAMES and (note.attack_frames or note.linger_frames):
        _update_gains(core, note, SPAN_FRAMES)
