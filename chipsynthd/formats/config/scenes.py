"""The scene files that a config's channels name, read into their routes."""

import os
from collections.abc import Sequence
from dataclasses import replace

from chipsynthd.formats.bank.budget import MAX_CONFIG_VALUES, YamlBudget
from chipsynthd.formats.document import locate_file
from chipsynthd.formats.ledger import identity
from chipsynthd.formats.state.reader import checked_state, state_bytes, state_node
from chipsynthd.formats.state.state import resolved
from chipsynthd.formats.yaml import Values
from chipsynthd.model.errors import ChipsynthError, Place, Problem
from chipsynthd.model.scene import Scene
from chipsynthd.model.setup import Setup

MAX_SCENES = 512

_TRIGGERS = {"keys": "key_scenes", "controllers": "controller_scenes", "programs": "program_scenes"}


def with_scenes(setup: Setup, channels: Sequence[Values]) -> Setup:
    """A file that is missing or damaged is only a warning, and what names it does its usual job."""
    shelf, routes = _Shelf(setup), []
    for route, values in zip(setup.routes, channels, strict=True):
        scenes = {field: shelf.scenes(values["scenes"][key]) for key, field in _TRIGGERS.items()}
        routes.append(replace(route, **scenes))  # type: ignore[arg-type]
    warnings = (*setup.warnings, *dict.fromkeys(shelf.warnings))
    return replace(setup, routes=tuple(routes), warnings=warnings)


class _Shelf:
    """Reads each file once."""

    def __init__(self, setup: Setup) -> None:
        self._setup, self._budget = setup, YamlBudget("scenes", MAX_CONFIG_VALUES)
        self._scenes: dict[str, Scene | None] = {}
        self.warnings: list[Problem] = []

    def scenes(self, files: Values) -> dict[int, Scene]:
        found = {number: self._scene(text, files.place(number)) for number, text in files.items()}
        return {number: scene for number, scene in found.items() if scene}

    def _scene(self, text: str, place: Place) -> Scene | None:
        path = locate_file(text, place)
        name = identity(path)
        if name in self._scenes:
            return self._scenes[name]
        if len(self._scenes) == MAX_SCENES:
            raise place.error(f"more than the limit of {MAX_SCENES} scenes", "name fewer")
        self._scenes[name] = None
        if not os.path.exists(path):
            message = f"there is no scene {path} yet"
            self.warnings.append(place.problem(message, "make it with `chipsynthd ctl save`"))
            return None
        try:
            node = state_node(state_bytes(path), path)
            state = checked_state(node)
        except ChipsynthError as error:
            self.warnings += [*error.problems, place.problem(f"the scene {text} is left out")]
            return None
        self._budget.spend(path, node)
        self._scenes[name] = replace(resolved(state, self._setup, self.warnings), learned=None)
        return self._scenes[name]
