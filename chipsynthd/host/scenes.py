"""A scene from the core's state, and a scene as the events that bring it back."""

import math
from collections.abc import Iterator

import numpy as np

from chipsynthd.host.orders import Load, Post
from chipsynthd.host.preset_ids import preset_id, preset_names
from chipsynthd.host.state import CoreState
from chipsynthd.model import midi
from chipsynthd.model.channel_knobs import knob_controllers
from chipsynthd.model.channels import Controls, Drums
from chipsynthd.model.events import (
    Event,
    EventKind,
    SceneHeader,
    Setting,
    float_bits,
    setting_argument,
)
from chipsynthd.model.scene import ChannelScene, Control, Scene
from chipsynthd.model.setup import CHANNELS, Setup
from chipsynthd.model.setup_image import CONTROLLERS, NONE, PlayMode

_USUAL_VIBRATO_STEPS = round(midi.DEFAULT_VIBRATO_SEMITONES * 128)
# These go on doing their own job when a knob is put on them.
_ALSO_CONTROLLERS = (midi.MODULATION, midi.PORTAMENTO_TIME, midi.VOLUME, midi.PAN, midi.EXPRESSION)
_CENT_PLACES = 4  # finer than any message can be


def setting(kind: Setting, value: float = 0, target: int = 0, index: int = 0) -> Post:
    return Post(EventKind.SET, setting_argument(kind, target, index), float_bits(value))


def control_number(control: Control | None) -> int:
    return NONE if control is None else control.channel * CONTROLLERS + control.controller


def control_of(number: int) -> Control:
    return Control(*divmod(number, CONTROLLERS))


def _parameters(scene: ChannelScene) -> Iterator[tuple[int, int]]:
    if scene.bend_range_cents is not None:
        semitones = min(scene.bend_range_cents // 100, 127)
        yield midi.RPN_BEND_RANGE, semitones << 7 | scene.bend_range_cents - 100 * semitones
    if scene.vibrato_range_cents is not None:
        yield midi.RPN_VIBRATO_RANGE, round(scene.vibrato_range_cents * 128 / 100)
    if scene.fine_cents:
        yield midi.RPN_FINE_TUNING, round(midi.CENTRE_14_BITS * (1 + scene.fine_cents / 100))
    if scene.coarse_semitones:
        yield midi.RPN_COARSE_TUNING, scene.coarse_semitones + midi.CENTRE << 7
    if scene.tuning_bank or scene.tuning_program:
        yield midi.RPN_TUNING_BANK, scene.tuning_bank << 7
        yield midi.RPN_TUNING_PROGRAM, scene.tuning_program << 7


def _choices(channel: int, scene: ChannelScene) -> Iterator[Post]:
    """These put knobs back, even other channels', so they come first for all channels."""
    yield setting(
        Setting.MANAGER, NONE if scene.mpe_manager is None else scene.mpe_manager, channel
    )
    yield setting(Setting.MODE, PlayMode[scene.mode.upper()] if scene.mode else NONE, channel)
    yield setting(Setting.RESET, 0, channel)
    if scene.preset:
        yield Post(EventKind.PRESET, channel, preset_id(scene.preset))


def _values(channel: int, scene: ChannelScene) -> Iterator[Post]:
    if scene.bank is not None:
        yield setting(Setting.BANK, scene.bank, channel)
    if scene.drums is not None:
        yield setting(Setting.DRUMS, Drums.FOR_GOOD if scene.keeps_drums else scene.drums, channel)
    if scene.key_shift:
        yield setting(Setting.KEY_SHIFT, scene.key_shift, channel)
    indexed = {
        Setting.CONTROLLER: scene.controllers.items(),
        Setting.KNOB: scene.knobs.items(),
        Setting.PARAMETER: _parameters(scene),
        Setting.SCALE: [(at, cents / 100) for at, cents in enumerate(scene.scale_cents) if cents],
    }
    for kind, values in indexed.items():
        yield from (setting(kind, value, channel, index) for index, value in values)


def scene_events(scene: Scene) -> Iterator[Post]:
    yield setting(Setting.MASTER_VOLUME, scene.volume)
    yield setting(Setting.MASTER_FINE, scene.fine_cents / 100)
    yield setting(Setting.MASTER_COARSE, scene.coarse_semitones)
    yield setting(Setting.XG, scene.xg)
    yield setting(Setting.FORGET_TUNINGS)
    for (bank, program), notes in scene.tunings.items():
        for key, note in notes.items():
            yield setting(Setting.KEY_TUNING, note, bank << 7 | program, key)
    for channel in range(CHANNELS):
        yield from _choices(channel, scene.channels.get(channel, ChannelScene()))
    for channel, each in scene.channels.items():
        yield from _values(channel, each)
    if scene.learned is not None:
        yield setting(Setting.FORGET_LEARNED)
        for moved, meant in scene.learned.items():
            yield setting(Setting.LEARNED, control_number(meant), *moved)


def pack_scene(scene: Scene) -> bytes:
    posts = list(scene_events(scene))
    events = np.zeros(len(posts), Event.dtype)
    for name in ("kind", "argument", "value"):
        events[name] = [getattr(post, name) for post in posts]
    return bytes(SceneHeader.of(count=len(posts))) + events.tobytes()


def recall(scene: Scene) -> Load:
    """The order that sets all of it on one frame."""
    return Load(EventKind.SCENE, pack_scene(scene))


def _cents(semitones: float) -> float:
    return round(semitones * 100, _CENT_PLACES)


def _or_none(value: int) -> int | None:
    return None if value == NONE else value


def _capture_channel(controls: Controls, preset: str | None, knobs: set[int]) -> ChannelScene:
    values = {n: controls.controllers[n] for n in np.flatnonzero(controls.touched.numpy).tolist()}
    parameters = controls.parameters
    bend, vibrato = parameters[midi.RPN_BEND_RANGE], parameters[midi.RPN_VIBRATO_RANGE]
    return ChannelScene(
        preset=preset,
        bank=_or_none(controls.bank),
        drums=None if controls.drums == NONE else controls.drums != Drums.NO,
        keeps_drums=controls.drums == Drums.FOR_GOOD,
        mode=None if controls.mode == NONE else "mono" if controls.mode else "poly",
        mpe_manager=_or_none(controls.manager),
        controllers={
            number: value
            for number, value in values.items()
            if number not in midi.GESTURES and (number not in knobs or number in _ALSO_CONTROLLERS)
        },
        knobs={n: value for n, value in values.items() if n in knobs and controls.turned[n]},
        bend_range_cents=None if bend == NONE else 100 * (bend >> 7) + (bend & 0x7F),
        vibrato_range_cents=None if vibrato == _USUAL_VIBRATO_STEPS else _cents(vibrato / 128),
        fine_cents=_cents(parameters[midi.RPN_FINE_TUNING] / midi.CENTRE_14_BITS - 1),
        coarse_semitones=(parameters[midi.RPN_COARSE_TUNING] >> 7) - midi.CENTRE,
        key_shift=controls.key_shift,
        scale_cents=tuple(map(_cents, controls.scale_semitones)),
        tuning_bank=parameters[midi.RPN_TUNING_BANK] >> 7,
        tuning_program=parameters[midi.RPN_TUNING_PROGRAM] >> 7,
    )


def _capture_channels(state: CoreState, setup: Setup) -> Iterator[tuple[int, ChannelScene]]:
    names = preset_names(setup)
    every = [Controls(state.core.parts[n].controls.numpy.copy()) for n in range(CHANNELS)]
    for channel, controls in enumerate(every):
        leader = channel if controls.manager == NONE else controls.manager
        knobs = set[int]()
        if controls.touched.numpy.any():
            chosen = names.get(every[leader].preset_id)
            knobs = knobs.union(*knob_controllers(setup, leader, chosen).values())
        scene = _capture_channel(controls, names.get(controls.preset_id), knobs)
        if scene != ChannelScene():
            yield channel, scene


def learned_controls(state: CoreState) -> dict[Control, Control]:
    table = state.core.learned.numpy
    bound = np.flatnonzero(table != NONE).tolist()
    return {control_of(moved): control_of(int(table[moved])) for moved in bound}


def capture(state: CoreState, setup: Setup) -> Scene:
    """Of the first group, once the core has a setup."""
    core, master = state.core, state.core.masters[0]
    tunings = {
        divmod(tuning.number, 128): {k: n for k, n in enumerate(tuning.notes) if not math.isnan(n)}
        for tuning in core.tunings[: core.tuning_count]
        if tuning.group == 0
    }
    return Scene(
        dict(_capture_channels(state, setup)),
        master.volume,
        _cents(master.fine_semitones),
        round(master.coarse_semitones),
        bool(master.xg),
        tunings,
        learned_controls(state),
    )


def gestures(state: CoreState) -> Iterator[bytes]:
    """What a new core needs besides the scene. Pedals are left up, so that no note can hang."""
    for channel in range(CHANNELS):
        controls = state.core.parts[channel].controls
        bend = round(controls.bend * (midi.CENTRE_14_BITS - (controls.bend > 0)))
        high, low = divmod(bend + midi.CENTRE_14_BITS, 128)
        if bend:
            yield bytes([midi.PITCH_BEND | channel, low, high])
        if controls.pressure:
            yield bytes([midi.CHANNEL_PRESSURE | channel, controls.pressure])
        if controls.parameter != NONE:
            status = midi.CONTROL_CHANGE | channel
            yield bytes([status, midi.RPN, 0])
            yield bytes([status, midi.RPN_FINE, controls.parameter])
