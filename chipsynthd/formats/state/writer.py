"""A state as the text of its file, with only what differs from the config."""

from typing import Any

from chipsynthd.formats.document import FORMAT_VERSION
from chipsynthd.formats.state import fields
from chipsynthd.formats.state.reader import CHANNEL_KEYS, MASTER_KEYS
from chipsynthd.formats.state.state import Knobs, State
from chipsynthd.formats.yaml import dump_yaml
from chipsynthd.model.fields import FieldSet, Int, Real
from chipsynthd.model.scene import ChannelScene, Control, Scene
from chipsynthd.model.setup import MAX_LINKS

HEADING = "A chipsynthd scene. Channels count from 1. What is left out is as the config has it."


def dump_state(state: State) -> bytes:
    learned = sorted((state.scene.learned or {}).items())
    links = [{"port": port, "other": other} for port, other in state.links[-MAX_LINKS:]]
    rest = {"learned": [_learned(*pair) for pair in learned], "links": links}
    data = {"version": FORMAT_VERSION, "scene": _scene(state)}
    return dump_yaml(data | {key: value for key, value in rest.items() if value}, HEADING).encode()


def _scene(state: State) -> dict[str, Any]:
    scene: Scene = state.scene
    data = {key: getattr(scene, key) for key in MASTER_KEYS}
    data["channels"] = {
        number + 1: _channel(each, state.knobs.get(number, {}))
        for number, each in scene.channels.items()
    }
    data["tunings"] = [
        {"bank": bank, "program": program, "keys": dict(keys)}
        for (bank, program), keys in scene.tunings.items()
    ]
    return _unusual(data, fields.SCENE)


def _channel(scene: ChannelScene, knobs: Knobs) -> dict[str, Any]:
    bend, manager = scene.bend_range_cents, scene.mpe_manager
    data = {key: getattr(scene, key) for key in CHANNEL_KEYS} | {
        "knobs": knobs,
        "controllers": {fields.CONTROLLER_NAMES.get(n, n): v for n, v in scene.controllers.items()},
        "drums": fields.ALWAYS if scene.keeps_drums else scene.drums,
        "mpe_manager": None if manager is None else manager + 1,
        "bend_range": None if bend is None else bend / 100,
        "scale_cents": scene.scale_cents if any(scene.scale_cents) else None,
    }
    return _unusual(data, fields.CHANNEL)


def _learned(moved: Control, meant: Control) -> dict[str, Any]:
    return {
        "channel": moved.channel + 1,
        "controller": moved.controller,
        "to_channel": meant.channel + 1,
        "to_controller": fields.CONTROLLER_NAMES.get(meant.controller, meant.controller),
    }


def _unusual(data: dict[str, Any], shape: FieldSet) -> dict[str, Any]:
    """Numbers are held to their ranges, so that whatever MIDI has set, the file can be read."""
    found = {}
    for key, field in shape.fields.items():
        value = data[key]
        if value != field.default:
            if isinstance(field.shape, Int | Real):
                value = min(max(value, field.shape.low), field.shape.high)
            found[key] = value
    return found
