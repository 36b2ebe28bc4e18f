"""A preset as JSON data, for `presets --json` and the control socket."""

from collections.abc import Mapping
from typing import Any

from chipsynthd.model.setup import Preset


def is_exact(preset: Preset, presets: Mapping[str, Preset]) -> bool:
    """Whether the real machine can play it as it is. No real driver has knobs."""
    if preset.knobs or _is_redrawn_for_gain(preset):
        return False
    if preset.sound:
        return not preset.sound.losses
    sounds = [presets[key.preset] for key in preset.keys.values()]
    return all(each.engine == preset.engine and is_exact(each, presets) for each in sounds)


def _is_redrawn_for_gain(preset: Preset) -> bool:
    """A Lynx's volume must take the gain in, which can change the wave. Elsewhere it is the mix."""
    gains_db = (preset.gain_db, *(key.gain_db for key in preset.keys.values()))
    return preset.engine == "lynx" and any(gains_db)


def as_objects(presets: Mapping[str, Preset]) -> list[dict[str, Any]]:
    return [_as_object(preset, presets) for preset in presets.values()]


def _as_object(preset: Preset, presets: Mapping[str, Preset]) -> dict[str, Any]:
    return {
        "name": preset.name,
        "engine": preset.engine,
        "bank": preset.bank,
        "program": preset.program,
        "description": preset.description,
        "key_range": preset.key_range if preset.sound else None,
        "priority": preset.priority,
        "keys": {key: hit.preset for key, hit in preset.keys.items()},
        "drum_program": preset.drum_program,
        "exact": is_exact(preset, presets),
        "file": str(preset.file),
    }
