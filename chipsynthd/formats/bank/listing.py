"""A preset as JSON data, for `presets --json` and the control socket."""

from typing import Any

from chipsynthd.model.setup import Preset


def as_object(preset: Preset) -> dict[str, Any]:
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
        "file": str(preset.file),
    }
