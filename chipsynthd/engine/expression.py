"""Turns a channel's controllers into a note's pitch, gains and knobs."""

import math

from chipsynthd.engine.mixer import ramp_to
from chipsynthd.engine.views import preset_at, voice_of
from chipsynthd.model import midi
from chipsynthd.model.layout import Record
from chipsynthd.model.rack import MAX_HZ, MAX_KNOBS, MIN_HZ, UNTOUCHED
from chipsynthd.model.stream import SPAN_FRAMES
from chipsynthd.model.tables import NONE
from chipsynthd.native.jit import kernel

RAMP_SECONDS = 0.005
DEFAULT_GLIDE_SECONDS = 0.15
LONGEST_GLIDE_SECONDS = 4.0


@kernel
def note_hz(note: float) -> float:
    return max(MIN_HZ, min(440.0 * math.pow(2.0, (note - 69.0) / 12.0), MAX_HZ))


@kernel
def _fraction(program: Record, controller: int) -> float:
    return program.controllers[controller] / 127.0


@kernel
def _pressure(part: Record, key: int) -> float:
    return max(part.program.pressure / 127.0, part.keys[key].pressure / 127.0)


@kernel
def start_glide(engine: Record, note: Record) -> None:
    """Any interval takes the same time."""
    program = engine.parts[note.request.claim.part].program
    seconds = DEFAULT_GLIDE_SECONDS
    if program.touched[midi.PORTAMENTO_TIME]:
        time = _fraction(program, midi.PORTAMENTO_TIME)
        seconds = LONGEST_GLIDE_SECONDS * time * time * time
    spans = seconds * engine.rate / SPAN_FRAMES
    if spans < 1.0:
        note.request.glide = 0.0
    note.glide_step = abs(note.request.glide) / max(spans, 1.0)


@kernel
def update_pitch(engine: Record, note: Record) -> None:
    request, voice = note.request, voice_of(engine, note)
    program = engine.parts[request.claim.part].program
    moved = program.bend * program.bend_semitones + request.glide
    if note.vibrato_semitones:
        moved += note.vibrato_semitones * math.sin(2 * math.pi * note.vibrato_phase)
    if program.manager != NONE:
        manager = engine.parts[program.manager].program
        moved += manager.bend * manager.bend_semitones
    tuning = 0.0
    if not request.fixed_pitch:
        tuning = program.fine_semitones + program.coarse_semitones
        tuning += engine.globals.fine_semitones + engine.globals.coarse_semitones
        tuning += program.scale_semitones[request.claim.key % 12]
    voice.hz = note_hz(request.pitch + tuning + moved)
    voice.bend = math.pow(2.0, moved / 12.0) if moved else 1.0


@kernel
def _update_gains(engine: Record, note: Record, ramp_frames: int) -> None:
    request = note.request
    part = engine.parts[request.claim.part]
    program = part.program
    fader = _fraction(program, midi.VOLUME) * _fraction(program, midi.EXPRESSION)
    fader *= engine.globals.volume
    gain = request.gain * fader * fader
    pressure = _pressure(part, request.claim.key)
    if pressure:
        # In MPE, pressure is always there, so it swells more and adds no vibrato.
        boost_db = preset_at(request.preset_address).pressure_db * (1 + (program.manager != NONE))
        gain *= math.pow(10.0, pressure * boost_db / 20.0)
    if engine.muted_parts >> request.claim.part & 1:
        gain = 0.0
    pan = (program.controllers[midi.PAN] - midi.CENTRE) / 63.0 + request.pan
    pan = 0.0 if engine.racks[note.source].settings.mono else max(-1.0, min(pan, 1.0))
    left, right = math.sin((1.0 - pan) * math.pi / 4), math.sin((1.0 + pan) * math.pi / 4)
    ramp_to(note.strip, gain * left, gain * right, engine.now, ramp_frames)


@kernel
def follow_channel(engine: Record, note: Record, ramp_frames: int) -> None:
    part = engine.parts[note.request.claim.part]
    program, preset = part.program, preset_at(note.request.preset_address)
    wheel = _fraction(program, midi.MODULATION) + _fraction(program, midi.MODULATION_FINE) / 128
    note.vibrato_semitones = min(wheel, 1.0) * program.vibrato_semitones
    if program.manager == NONE:
        note.vibrato_semitones += (
            _pressure(part, note.request.claim.key) * preset.pressure_semitones
        )
    update_pitch(engine, note)
    if not note.fading:
        _update_gains(engine, note, ramp_frames)
    knobs = voice_of(engine, note).knobs
    for knob in range(MAX_KNOBS):
        controller = preset.knob_controllers[knob]
        knobs[knob] = UNTOUCHED
        if controller != NONE and program.touched[controller]:
            knobs[knob] = program.controllers[controller]


@kernel
def move_pitch(engine: Record, note: Record) -> None:
    """Vibrato and glide step once a span."""
    request = note.request
    if note.vibrato_semitones or request.glide:
        cycles = preset_at(request.preset_address).vibrato_hz * SPAN_FRAMES / engine.rate
        note.vibrato_phase += cycles
        note.vibrato_phase -= int(note.vibrato_phase)
        request.glide -= max(-note.glide_step, min(request.glide, note.glide_step))
        update_pitch(engine, note)
