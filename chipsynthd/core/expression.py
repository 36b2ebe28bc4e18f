"""Turns a channel's controllers into a note's pitch, gains and knobs."""

import math

from chipsynthd.core.mixer import ramp_to
from chipsynthd.core.views import preset_at, voice_of
from chipsynthd.model import midi
from chipsynthd.model.core import Controls, Core, Note, Part
from chipsynthd.model.rack import MAX_HZ, MAX_KNOBS, MIN_HZ, UNTOUCHED
from chipsynthd.model.setup_image import NONE
from chipsynthd.model.stream import SPAN_FRAMES
from chipsynthd.native.jit import kernel

RAMP_SECONDS = 0.005
DEFAULT_GLIDE_SECONDS = 0.15
LONGEST_GLIDE_SECONDS = 4.0


@kernel
def note_hz(note: float) -> float:
    return max(MIN_HZ, min(440.0 * math.pow(2.0, (note - 69.0) / 12.0), MAX_HZ))


@kernel
def _fraction(controls: Controls, controller: int) -> float:
    return controls.controllers[controller] / 127.0


@kernel
def _pressure(part: Part, key: int) -> float:
    return max(part.controls.pressure / 127.0, part.keys[key].pressure / 127.0)


@kernel
def start_glide(core: Core, note: Note) -> None:
    """Any interval takes the same time."""
    controls = core.parts[note.request.claim.part].controls
    seconds = DEFAULT_GLIDE_SECONDS
    if controls.touched[midi.PORTAMENTO_TIME]:
        time = _fraction(controls, midi.PORTAMENTO_TIME)
        seconds = LONGEST_GLIDE_SECONDS * time * time * time
    spans = seconds * core.rate / SPAN_FRAMES
    if spans < 1.0:
        note.request.glide = 0.0
    note.glide_step = abs(note.request.glide) / max(spans, 1.0)


@kernel
def update_pitch(core: Core, note: Note) -> None:
    request, voice = note.request, voice_of(core, note)
    controls = core.parts[request.claim.part].controls
    moved = controls.bend * controls.bend_semitones + request.glide
    if note.vibrato_semitones:
        moved += note.vibrato_semitones * math.sin(2 * math.pi * note.vibrato_phase)
    if controls.manager != NONE:
        manager = core.parts[controls.manager].controls
        moved += manager.bend * manager.bend_semitones
    tuning = 0.0
    if not request.fixed_pitch:
        tuning = controls.fine_semitones + controls.coarse_semitones
        tuning += core.master.fine_semitones + core.master.coarse_semitones
        tuning += controls.scale_semitones[request.claim.key % 12]
    voice.hz = note_hz(request.pitch + tuning + moved)
    voice.bend = math.pow(2.0, moved / 12.0) if moved else 1.0


@kernel
def _update_gains(core: Core, note: Note, ramp_frames: int) -> None:
    request = note.request
    part = core.parts[request.claim.part]
    controls = part.controls
    fader = _fraction(controls, midi.VOLUME) * _fraction(controls, midi.EXPRESSION)
    fader *= core.master.volume
    gain = request.gain * fader * fader
    pressure = _pressure(part, request.claim.key)
    if pressure:
        # In MPE, pressure is always there, so it swells more and adds no vibrato.
        boost_db = preset_at(request.preset_address).pressure_db * (1 + (controls.manager != NONE))
        gain *= math.pow(10.0, pressure * boost_db / 20.0)
    if core.muted_parts >> request.claim.part & 1:
        gain = 0.0
    pan = (controls.controllers[midi.PAN] - midi.CENTRE) / 63.0 + request.pan
    pan = 0.0 if core.racks[note.engine].settings.mono else max(-1.0, min(pan, 1.0))
    left, right = math.sin((1.0 - pan) * math.pi / 4), math.sin((1.0 + pan) * math.pi / 4)
    ramp_to(note.strip, gain * left, gain * right, core.now, ramp_frames)


@kernel
def follow_channel(core: Core, note: Note, ramp_frames: int) -> None:
    part = core.parts[note.request.claim.part]
    controls, preset = part.controls, preset_at(note.request.preset_address)
    wheel = _fraction(controls, midi.MODULATION) + _fraction(controls, midi.MODULATION_FINE) / 128
    note.vibrato_semitones = min(wheel, 1.0) * controls.vibrato_semitones
    if controls.manager == NONE:
        note.vibrato_semitones += (
            _pressure(part, note.request.claim.key) * preset.pressure_semitones
        )
    update_pitch(core, note)
    if not note.fading:
        _update_gains(core, note, ramp_frames)
    knobs = voice_of(core, note).knobs
    for knob in range(MAX_KNOBS):
        controller = preset.knob_controllers[knob]
        knobs[knob] = UNTOUCHED
        if controller != NONE and controls.touched[controller]:
            knobs[knob] = controls.controllers[controller]


@kernel
def move_pitch(core: Core, note: Note) -> None:
    """Vibrato and glide step once a span."""
    request = note.request
    if note.vibrato_semitones or request.glide:
        cycles = preset_at(request.preset_address).vibrato_hz * SPAN_FRAMES / core.rate
        note.vibrato_phase += cycles
        note.vibrato_phase -= int(note.vibrato_phase)
        request.glide -= max(-note.glide_step, min(request.glide, note.glide_step))
        update_pitch(core, note)
