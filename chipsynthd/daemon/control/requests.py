"""Reads and checks one line of the control protocol."""

import json
from collections.abc import Callable, Mapping
from typing import Any

from chipsynthd.formats.yaml import did_you_mean
from chipsynthd.model.errors import ChipsynthError
from chipsynthd.model.rack import MAX_LANES_PER_CHIP, Call
from chipsynthd.model.setup import CHANNELS, LATEST_START_SECONDS

MAX_MIDI_BYTES = 4096
MAX_TEXT_LENGTH = 4096
MAX_NOTE_SECONDS = 86_400
CALLS = {
    call.name.lower(): call for call in Call if call <= Call.ENABLE_WRITEBACK and call != Call.WAKE
}

_REQUIRED = object()

Check = tuple[Callable[[Any], bool], str]  # and the values that pass it, in words


def _whole(low: int, high: int) -> Check:
    return lambda v: type(v) is int and low <= v <= high, f"a whole number from {low} to {high}"


def _list_of(low: int, high: int, most: int) -> Check:
    passes = _whole(low, high)[0]
    words = f"a list of up to {most} whole numbers from {low} to {high}"
    return lambda v: type(v) is list and len(v) <= most and all(map(passes, v)), words


def _seconds(most: int) -> Check:
    return lambda v: type(v) in (int, float) and 0 <= v <= most, f"a number from 0 to {most}"


def _one_of(*choices: object) -> Check:
    words = f"one of {', '.join(map(json.dumps, choices))}"
    return lambda v: type(v) is type(choices[0]) and v in choices, words


_TEXT: Check = (
    lambda v: type(v) is str and 0 < len(v) <= MAX_TEXT_LENGTH and "\0" not in v,
    "text",
)
_LONG_TEXT: Check = (lambda v: type(v) is str, "text")  # as long as a request may be
_TARGET: Check = (
    lambda v: _TEXT[0](v) or _whole(0, 119)[0](v),
    "a knob's name, or a controller's number from 0 to 119",
)
_CHANNEL, _SEVEN_BITS, _BYTE = (_whole(1, CHANNELS), 1), _whole(0, 127), _whole(0, 255)
_SELECTION = {
    "channels": (_list_of(1, CHANNELS, CHANNELS), ()),
    "tracks": (_list_of(1, MAX_LANES_PER_CHIP, MAX_LANES_PER_CHIP), ()),
}

# Each command's fields, with their checks and defaults.
FIELDS: dict[str, Mapping[str, tuple[Check, Any]]] = {
    **{name: {} for name in ("status", "presets", "reload", "panic", "stop", "pause", "resume")},
    "preset": {"name": (_TEXT, _REQUIRED), "channel": _CHANNEL},
    "note": {
        "key": (_SEVEN_BITS, _REQUIRED),
        "velocity": (_SEVEN_BITS, 100),
        "channel": _CHANNEL,
        "seconds": (_seconds(MAX_NOTE_SECONDS), 1),
    },
    "sfx": {"name": (_TEXT, None), "number": (_BYTE, None), "key": (_SEVEN_BITS, 60)},
    "midi": {"bytes": (_list_of(0, 255, MAX_MIDI_BYTES), _REQUIRED)},
    "play": {
        "file": (_TEXT, None),
        "loops": (_whole(0, 10_000), None),
        "engine": (_TEXT, None),
        "song": (_TEXT, None),
        "base": (_whole(0, 0xFFFF), None),
        "start": (_one_of(True, False), True),
        "from_seconds": (_seconds(LATEST_START_SECONDS), 0),
    },
    "call": {"name": (_one_of(*CALLS), _REQUIRED), "argument": (_BYTE, 0)},
    "mute": _SELECTION,
    "solo": _SELECTION,
    "record": {
        "file": (_TEXT, None),
        "bits": (_one_of(16, 24), 16),
        "midi": (_one_of(True, False), False),
    },
    "save": {"file": (_TEXT, _REQUIRED)},
    "load": {"file": (_TEXT, _REQUIRED)},
    "keep": {
        "name": (_TEXT, _REQUIRED),
        "channel": _CHANNEL,
        "replace": (_one_of(True, False), False),
    },
    "draft": {
        "text": (_LONG_TEXT, _REQUIRED),
        "name": (_TEXT, _REQUIRED),
        "channels": (_list_of(1, CHANNELS, CHANNELS), (1,)),
    },
    "learn": {"target": (_TARGET, None), "channel": _CHANNEL},
    "forget": {"target": (_TARGET, None), "channel": (_CHANNEL[0], None)},
    "quit": {},
    "watch": {"since": (_whole(0, 1 << 62), 0)},
}


def _shown(value: object) -> str:
    text = "that" if isinstance(value, dict | list) else json.dumps(value)
    return text if len(text) <= 40 else f"{text[:37]}..."


def parse(line: bytes) -> tuple[str, dict[str, Any]]:
    """The command, and a value for each of its fields. Null counts as not given."""
    given = _as_object(line)
    command = given.pop("command", None)
    if not isinstance(command, str) or command not in FIELDS:
        remedy = did_you_mean(_shown(command), FIELDS) or f"use one of {', '.join(FIELDS)}"
        raise ChipsynthError(f"there is no command {_shown(command)}", remedy=remedy)
    fields = FIELDS[command]
    if unknown := given.keys() - fields.keys():
        remedy = f"it takes {', '.join(fields) or 'none'}"
        raise ChipsynthError(f"{command} has no field {_shown(min(unknown))}", remedy=remedy)
    values = {}
    for name, ((passes, words), default) in fields.items():
        value = given.get(name)
        if value is None and default is _REQUIRED:
            raise ChipsynthError(f"{command} needs {name}", remedy=f"give {words}")
        if value is not None and not passes(value):
            raise ChipsynthError(f"{name} cannot be {_shown(value)}", remedy=f"use {words}")
        values[name] = default if value is None else value
    return command, values


def _as_object(line: bytes) -> dict[str, Any]:
    try:
        text = line.decode("utf-8-sig").strip()
        found = {"command": text.lower()} if text.isalpha() else json.loads(text)
    except (ValueError, RecursionError):
        found = None
    if not isinstance(found, dict):
        remedy = 'send a line such as {"command": "status"}'
        raise ChipsynthError("the request is not a JSON object", remedy=remedy)
    return found
