"""What the page is told of a bank and of the preset that it shows."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from chipsynthd.editor import changes
from chipsynthd.editor.banks import Bank, is_factory_file, is_same_file
from chipsynthd.editor.curves.graphs import curves_of, graph_of
from chipsynthd.editor.spelling import data_of, meaning
from chipsynthd.formats.yaml import dump_yaml
from chipsynthd.model.errors import Problem
from chipsynthd.model.fields import FieldSet

_MIDDLE_C = 60
_OCTAVE = 12


def problems_view(problems: Iterable[Problem], path: Path) -> list[dict[str, Any]]:
    """One that lies in another file has no line, and names its place in its text."""
    views = []
    for problem in problems:
        is_ours = is_same_file(problem.file, path)
        text = str(Problem(problem.message, remedy=problem.remedy) if is_ours else problem)
        views.append({"text": text, "line": problem.line if is_ours else None})
    return views


def listing(bank: Bank) -> list[dict[str, Any]]:
    """This bank's presets come first."""
    presets, own = bank.setup.presets, set(bank.own)
    files = {preset.file for preset in presets.values()}
    origins = {file: "factory" if is_factory_file(file) else "other" for file in files}
    return [
        {
            "name": name,
            "description": presets[name].description,
            "origin": "own" if name in own else origins[presets[name].file],
            "is_kit": presets[name].sound is None,
        }
        for name in dict.fromkeys([*bank.own, *presets])
    ]


def preset_view(bank: Bank, name: str) -> dict[str, Any]:
    preset, values = bank.setup.presets[name], bank.values(name)
    data, shape, is_own = data_of(values), values.shape, name in bank.own
    assert isinstance(shape, FieldSet)
    own_keys = (
        {meaning(key, shape) for key in changes.written(bank, name) or ()} if is_own else data
    )
    return {
        "name": name,
        "engine": preset.engine,
        "is_own": is_own,
        "is_kit": preset.sound is None,
        "data": data,
        "inherited": [key for key in data if key not in own_keys],
        "lines": _lines(bank, name) if is_own else None,
        "yaml": None if is_own else dump_yaml({"presets": {name: changes.written_out(bank, name)}}),
        "numbers": {"bank": preset.bank, "program": preset.program},
        "key": _usual_key(bank, name),
        "hits": {key: hit.preset for key, hit in preset.keys.items()},
        "tick_hz": preset.sound.tick_hz if preset.sound else None,
        "graphs": [graph_of(*each) for each in curves_of(preset.engine, data).items()],
    }


def _lines(bank: Bank, name: str) -> tuple[int, int]:
    """Its first and last, without the blank lines and the outer comments before the next."""
    lines, following = bank.text.split("\n"), bank.own[bank.own.index(name) + 1 :]
    first = bank.setup.presets[name].line or 1
    last = (bank.setup.presets[following[0]].line or 1) - 1 if following else len(lines)
    while last > first and lines[last - 1].lstrip()[:1] in ("", "#"):
        last -= 1
    return first, max(first, last)


def _usual_key(bank: Bank, name: str) -> int:
    """A kit's first drum of General MIDI's, or the C nearest the middle of a preset's range."""
    preset = bank.setup.presets[name]
    if preset.sound is None:
        return min(preset.keys, key=lambda key: abs(key - 3 * _OCTAVE), default=_MIDDLE_C)
    return _OCTAVE * (sum(preset.key_range) // 2 // _OCTAVE)
