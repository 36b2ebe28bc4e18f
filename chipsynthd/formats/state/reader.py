"""A state or scene file, read and checked."""

import os
from pathlib import Path

from chipsynthd.formats import kinds
from chipsynthd.formats.document import as_document, refuse_other_kind
from chipsynthd.formats.files import decode_text, read_bytes
from chipsynthd.formats.state import fields
from chipsynthd.formats.state.state import State, state_of
from chipsynthd.formats.yaml import Items, Node, Values, compose, validate
from chipsynthd.formats.yaml.validate import in_order
from chipsynthd.model import midi
from chipsynthd.model.errors import ChipsynthError, Problem
from chipsynthd.model.scene import ChannelScene, Control, Scene
from chipsynthd.model.setup import CHANNELS

# These have the same names in the file as in the scene.
CHANNEL_KEYS = (
    "preset", "bank", "mode", "vibrato_range_cents", "fine_cents", "coarse_semitones", "key_shift",
    "tuning_bank", "tuning_program",
)  # fmt: skip
MASTER_KEYS = ("volume", "fine_cents", "coarse_semitones", "xg")


def read_state(path: Path) -> State:
    return checked_state(state_node(state_bytes(path), path))


def state_bytes(path: Path) -> bytes:
    if os.path.exists(path) and not os.path.isfile(path):  # a pipe may never end
        raise ChipsynthError("this is not an ordinary file", path, remedy="name a scene file")
    return read_bytes(path, fields.MAX_FILE_BYTES)


def state_node(data: bytes, path: Path) -> Node:
    node = as_document(compose(decode_text(data, path), path), kinds.SCENE.name)
    refuse_other_kind(node, kinds.SCENE)
    return node


def checked_state(node: Node) -> State:
    """Raises `ChipsynthError` with all that is wrong."""
    problems: list[Problem] = []
    values = validate(node, fields.STATE, problems)
    state = State() if problems else _state(values, problems)
    if problems:
        raise ChipsynthError.of(in_order(problems))
    return state


def _state(values: Values, problems: list[Problem]) -> State:
    written, channels = values["scene"], values["scene"]["channels"]
    scene = Scene(
        {number - 1: _channel(number, each, problems) for number, each in channels.items()},
        tunings=_tunings(written["tunings"]),
        learned=None if values["learned"] is None else _learned(values["learned"], problems),
        **{key: written[key] for key in MASTER_KEYS},
    )
    rest = State(
        links=tuple((link["port"], link["other"]) for link in values["links"]),
        places={number - 1: channels.place(number) for number in channels},
    )
    return state_of(scene, {n - 1: dict(each["knobs"]) for n, each in channels.items()}, rest)


def _channel(number: int, values: Values, problems: list[Problem]) -> ChannelScene:
    manager, bend, drums = values["mpe_manager"], values["bend_range"], values["drums"]
    if manager == number or manager not in (None, 1, CHANNELS):
        message = f"channel {manager} cannot manage channel {number}"
        problems.append(values.problem("mpe_manager", message, f"use 1 or {CHANNELS}"))
    return ChannelScene(
        drums=None if drums is None else bool(drums),
        keeps_drums=drums == fields.ALWAYS,
        mpe_manager=None if manager is None else manager - 1,
        controllers=_controllers(values["controllers"], problems),
        bend_range_cents=None if bend is None else round(100 * bend),
        scale_cents=tuple(values["scale_cents"] or ChannelScene.scale_cents),
        **{key: values[key] for key in CHANNEL_KEYS},
    )


def _controllers(values: Values, problems: list[Problem]) -> dict[int, int]:
    found = {}
    for key, value in values.items():
        number = fields.CONTROLLER_NUMBERS.get(key, key)
        if number in midi.GESTURES:
            problems.append(values.problem(key, f"no scene holds controller {key}", "remove it"))
        elif number in found:
            message = f"controller {number} is there by name and by number"
            problems.append(values.problem(key, message, "keep one of the two"))
        found[number] = value
    return found


def _tunings(items: Items) -> dict[tuple[int, int], dict[int, float]]:
    found: dict[tuple[int, int], dict[int, float]] = {}
    for each in items:
        found.setdefault((each["bank"], each["program"]), {}).update(each["keys"])
    return found


def _learned(items: Items, problems: list[Problem]) -> dict[Control, Control]:
    found = {}
    for index, each in enumerate(items):
        moved = Control(each["channel"] - 1, each["controller"])
        number = fields.CONTROLLER_NUMBERS.get(each["to_controller"], each["to_controller"])
        meant = Control((each["to_channel"] or each["channel"]) - 1, number)
        for controller in {moved.controller, meant.controller}.difference(midi.LEARNABLE):
            message = f"controller {controller} cannot be learned"
            problems.append(items.problem(index, message, "remove this entry"))
        if moved in found:
            message = f"controller {moved.controller} of channel {each['channel']} is bound twice"
            problems.append(items.problem(index, message, "keep one of the two"))
        found[moved] = meant
    return found
