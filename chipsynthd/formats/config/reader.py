"""A config file with those that it extends, and its settings other than routing."""

import os
from pathlib import Path
from typing import Any

from chipsynthd.formats import kinds, locations
from chipsynthd.formats.bank.budget import MAX_CONFIG_VALUES, YamlBudget
from chipsynthd.formats.bank.fields import controls_of
from chipsynthd.formats.config.fields import ALL, CONFIG, ECHO, SHARED_ENGINE_FIELDS
from chipsynthd.formats.config.note_values import clocks_of
from chipsynthd.formats.document import find_file, named_file, read_document, refuse_other_kind
from chipsynthd.formats.ledger import identity, note_input
from chipsynthd.formats.scala import read_tuning
from chipsynthd.formats.yaml import Items, Node, Values, check_data, did_you_mean, validate
from chipsynthd.formats.yaml.nodes import MapNode, Scalar, is_empty, is_null
from chipsynthd.formats.yaml.scalars import either
from chipsynthd.model.engines import ENGINES
from chipsynthd.model.errors import ChipsynthError, Problem
from chipsynthd.model.setup import KEYS, EchoSettings, EngineSettings

MAX_CONFIGS = 8  # in one chain of `extends`

_CONCERT_A = 69


def anchored_config(config: str | None, folder: Path) -> str | None:
    """The same config, named so that the current folder does not matter."""
    if config is None or config.lower() in locations.shipped_configs():
        return config
    return str(folder / os.path.expanduser(config))


def find_config(config: Path | str | None, user_files: bool) -> Path:
    """A bare shipped name means the shipped file, whatever the current folder holds."""
    shipped = locations.shipped_configs()
    if config is None:
        own = locations.user_config()
        return own if user_files and os.path.exists(own) else shipped["default"]
    if str(config).lower() in shipped:
        return shipped[str(config).lower()]
    path = Path(os.path.expanduser(config))
    note_input(path)
    if not os.path.exists(path):
        remedy = f"give a file's path, or {either(shipped)}"
        hint = did_you_mean(path.stem, shipped)
        raise ChipsynthError("there is no such config", path, remedy=hint or remedy)
    return path


class Config:
    """Errors collect in `problems`, and what is wrong is read as its default."""

    def __init__(self, path: Path, problems: list[Problem]) -> None:
        self.problems = problems
        self._files: list[Path] = []  # the config and those that it extends
        self.banks: list[Path] = []
        self.banks_complete = True
        self.values: Values = check_data({}, CONFIG, path)
        for node in reversed(self._chain(path)):
            self.values = validate(node, CONFIG, problems, self.values)
            banks = self.values["banks"]  # these add up, where other lists replace
            found = [self._file(banks, index) for index in range(len(banks))]
            self.banks += filter(None, found)
            self.banks_complete &= all(found)

    def engines(self) -> dict[str, EngineSettings]:
        every = self.values["engines"][ALL]
        engines = {}
        for name, engine in ENGINES.items():
            own = self.values["engines"][name]
            values = own | {key: every[key] for key in every.given if key not in own.given}
            engines[name] = EngineSettings(
                values["chips"],
                values["output"],
                **{field.name: values[field.name] for field in SHARED_ENGINE_FIELDS},
                options={option: values[option] for option in engine.options},
                controls=controls_of(own),
            )
        return engines

    def echo(self) -> EchoSettings | None:
        if self.values["echo"] is False:
            return None
        values = dict(check_data({}, ECHO) if self.values["echo"] is True else self.values["echo"])
        time = values.pop("time")
        if isinstance(time, str):
            return EchoSettings(clocks=clocks_of(time), **values)
        return EchoSettings(seconds=time / 1000, **values)

    def key_hz(self) -> tuple[float | None, ...]:
        tuning = self.values["tuning"]
        scale, keyboard = self._file(tuning, "scale"), self._file(tuning, "keyboard")
        if tuning["keyboard"] and not tuning["scale"]:
            message = "a keyboard mapping needs a scale"
            self.problems.append(tuning.problem("keyboard", message, "add `scale: FILE.scl`"))
        if scale:
            reference_hz = tuning["reference_hz"] if "reference_hz" in tuning.given else None
            try:
                return read_tuning(scale, keyboard, reference_hz)
            except ChipsynthError as error:
                self.problems += error.problems
        return tuple(tuning["reference_hz"] * 2 ** ((k - _CONCERT_A) / 12) for k in range(KEYS))

    def _file(self, values: Values | Items, key: Any) -> Path | None:
        try:
            return named_file(values, key) if values[key] else None
        except ChipsynthError as error:
            self.problems += error.problems
            return None

    def _chain(self, first: Path) -> list[Node]:
        """The config, the one that it extends, and so on."""
        nodes, budget = [], YamlBudget("configs", MAX_CONFIG_VALUES)
        path: Path | None = first
        try:
            while path:
                self._files.append(path)
                node = read_document(path)
                refuse_other_kind(node, kinds.CONFIG)
                budget.spend(path, node)
                nodes.append(node)
                path = self._parent(node)
        except ChipsynthError as error:
            self.problems += error.problems
            self.banks_complete = False
        return nodes

    def _parent(self, node: Node) -> Path | None:
        name = node.get("extends") if isinstance(node, MapNode) else None
        if not isinstance(name, Scalar) or is_empty(name) or is_null(name):
            return None
        shipped = locations.shipped_configs()
        try:
            path = shipped.get(name.text.lower()) or find_file(name.text, name.place)
        except ChipsynthError as error:
            remedy = did_you_mean(name.text, shipped) or f"give a path, or {either(shipped)}"
            raise name.place.error(error.problems[0].message, remedy) from None
        if identity(path) in map(identity, self._files):
            raise name.place.error("this config would extend itself", "extend another")
        if len(self._files) >= MAX_CONFIGS:
            raise name.place.error(
                f"more than the limit of {MAX_CONFIGS} configs extend each other"
            )
        return path
