"""The preset that a channel plays, with its turned knobs written in. It mirrors `core/knobs.py`."""

from collections.abc import Mapping
from dataclasses import replace

from chipsynthd.formats.state.fields import CONTROLLER_NAMES
from chipsynthd.model.channel_knobs import leader_in, presets_in_play
from chipsynthd.model.errors import ChipsynthError, Problem
from chipsynthd.model.knobs import PRIORITY, SOUND_KNOBS, controllers_of
from chipsynthd.model.scene import ChannelScene, Scene
from chipsynthd.model.setup import Preset, Setup

_SAVE_IT = "`ctl save` keeps them in a scene"


def heard_preset(setup: Setup, scene: Scene, channel: int, warnings: list[Problem]) -> Preset:
    """`warnings` gains whatever is heard and no preset can hold."""
    leader, chosen = leader_in(scene, channel)
    if any(zone.preset for zone in setup.routes[leader].zones):
        message = f"channel {channel + 1} plays zones, which no one preset can hold"
        raise ChipsynthError(message, remedy="tweak and keep each preset on a channel of its own")
    playing = presets_in_play(setup, leader, chosen)
    if not playing:
        raise ChipsynthError(f"channel {channel + 1} has no preset", remedy="choose one first")
    preset, settings = playing[0], scene.channels.get(channel, ChannelScene())
    calls = setup.routes[channel].controller_calls

    def turned_in(each: Preset) -> dict[str, int]:
        return {
            knob: settings.knobs[number]
            for knob, number in controllers_of(setup, each).items()
            if number in settings.knobs and knob != PRIORITY
            if knob not in SOUND_KNOBS or number not in calls
        }

    turned = turned_in(preset)
    hits = [setup.presets[name] for name in sorted({key.preset for key in preset.keys.values()})]
    if odd := [hit.name for hit in hits if turned_in(hit) != _passed_on(turned, preset, hit)]:
        message = f"a kit cannot hold the knobs of {', '.join(odd)}, which will sound otherwise"
        warnings.append(Problem(message, remedy=_SAVE_IT))
    if setup.routes[channel].keys and settings.knobs:
        message = "the knobs of the channel's own `keys` are not kept"
        warnings.append(Problem(message, remedy=_SAVE_IT))
    if others := _channel_settings(settings):
        message = f"these stay with the channel, and are not in the preset: {', '.join(others)}"
        warnings.append(Problem(message, remedy=_SAVE_IT))
    knobs = {knob: _knob(preset, knob, value) for knob, value in turned.items()}
    return replace(preset, knobs={**preset.knobs, **knobs})


def _knob(preset: Preset, knob: str, value: int) -> tuple[int, int]:
    soft, hard = preset.knobs.get(knob, (value, value))
    return max(0, min(value + soft - hard, 127)), value


def _passed_on(knobs: Mapping[str, int], kit: Preset, hit: Preset) -> dict[str, int]:
    return {k: value for k, value in knobs.items() if k in SOUND_KNOBS or hit.engine == kit.engine}


def _channel_settings(settings: ChannelScene) -> list[str]:
    found = [
        CONTROLLER_NAMES.get(number, f"controller {number}") for number in settings.controllers
    ]
    shifts = settings.fine_cents, settings.coarse_semitones, settings.key_shift
    is_retuned = any(shifts) or any(settings.scale_cents)
    return found + ["tuning"] * is_retuned + ["mode"] * (settings.mode is not None)
