"""All the banks of one setup, read together so that they can refer to each other.

A later bank replaces an earlier one's preset of the same name. `extends` looks in its own bank,
then back through the earlier ones, and only then ahead. So a preset can extend the one that it
replaces, and a user's bank never changes what the factory presets inherit.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from chipsynthd.formats.bank import fields
from chipsynthd.formats.bank.names import Names, engine_of
from chipsynthd.formats.bank.numbering import Numbering, Wish
from chipsynthd.formats.document import read_document
from chipsynthd.formats.schema import Node, Place, Values, validate
from chipsynthd.formats.schema.nodes import MapNode, Scalar, is_empty, is_null, size_of
from chipsynthd.model.errors import ChipsynthError, Problem
from chipsynthd.model.setup import MAX_PRESETS, KitKey, Preset

MAX_ANCESTORS = 32
MAX_INHERITED_VALUES = 1_000_000  # in all: each heir compiles its own copy


@dataclass(eq=False)
class Definition:
    """One preset as one bank writes it."""

    name: str
    node: Node
    place: Place
    path: Path
    bank: int | None  # the file's
    values: Values | None = None
    generation: int | None = None  # its count of ancestors, once it has been read
    inherited_values: int = 0
    faulty: bool = False  # it or an ancestor has an error, so `values` is not the whole story


@dataclass
class _Bank:
    factory: bool
    definitions: dict[str, Definition] = field(default_factory=dict)


class Library:
    """Read banks with `add`, then call `build`. Errors collect in `problems`."""

    def __init__(self, problems: list[Problem]) -> None:
        self.problems = problems
        self.warnings: list[Problem] = []
        self.names = Names(problems)
        self.presets: dict[str, Preset] = {}
        self.definitions: dict[str, Definition] = {}  # those in force
        self._banks: dict[Path, _Bank] = {}
        self._kits: set[str] = set()
        self._inherited_values = 0

    def add(self, path: Path, factory: bool = False) -> None:
        bank = self._banks[path] = _Bank(factory)
        try:
            node = read_document(path)
        except ChipsynthError as error:
            self.problems += error.problems
            self.names.complete = False
            return
        values = validate(node, fields.BANK, self.problems)
        if values is None:
            self.names.complete = False
            return
        for text, body in values["presets"].items():
            place = values["presets"].place(text)
            name = self.names.define(text, place)
            if name in bank.definitions:
                message = f"{text} is repeated from line {bank.definitions[name].place.line}"
                self.names.report(place.problem(message, "letter case does not tell names apart"))
            elif name:
                bank.definitions[name] = Definition(name, body, place, path, values["bank"])
        self.definitions |= bank.definitions
        if len(self.definitions) > MAX_PRESETS:
            raise ChipsynthError(f"more than the limit of {MAX_PRESETS:,} presets in all", path)

    def build(self, ready: Sequence[Preset] = ()) -> None:
        """Compile and number every preset. Those in `ready`, a song's own, come last."""
        extra = {name: p for p in ready if (name := self.names.define(p.name, Place(p.file)))}
        written = [d for bank in self._banks.values() for d in bank.definitions.values()]
        for definition in written:
            self._read(definition, ())
        self._kits = {name for name, d in self.definitions.items() if _is_kit(d.values)}
        self._kits -= extra.keys()
        compiled = {d.name: self._compile(d) for d in written} | extra
        numbering = self._number(extra)
        drum_programs = {kit: number for number, kit in numbering.kits.items() if kit in self._kits}
        for name, (bank, program) in sorted(numbering.numbers.items(), key=lambda item: item[1]):
            self.presets[name] = replace(
                compiled[name],
                name=name,
                bank=bank,
                program=program,
                drum_program=drum_programs.get(name),
            )

    def kit_keys(self, keys: Values, engine: str | None = None) -> dict[int, KitKey]:
        found = {}
        for key, values in sorted(keys.items()):
            name = self.names.find(values["preset"], values.place("preset"), engine)
            if name in self._kits:
                message = f"{name} is a kit, which a key cannot play"
                self.names.report(values.problem("preset", message, "name one of its sounds"))
            elif name:
                found[key] = fields.kit_key_of(values, name)
        return found

    def _read(self, definition: Definition, heirs: tuple[Definition, ...]) -> None:
        if definition.generation is not None:
            return
        node = definition.node
        extends = node.get("extends") if isinstance(node, MapNode) else None
        parent = None
        if isinstance(extends, Scalar) and not is_empty(extends) and not is_null(extends):
            parent = self._parent(definition, extends, heirs)
            definition.faulty = parent is None or parent.faulty
        definition.generation = (parent.generation or 0) + 1 if parent else 0
        if parent:
            self._count_heritage(definition, parent)
        base = _heritage(parent.values) if parent and parent.values else None
        if _is_kit(base) or (isinstance(node, MapNode) and node.get("keys") and not base):
            record = fields.KIT
        else:
            record = fields.preset_record(engine_of(definition.name))
        before = len(self.problems)
        definition.values = validate(node, record, self.problems, base, definition.name)
        if definition.faulty:  # what it lacks, its parent may have been meant to give
            self.problems[before:] = [p for p in self.problems[before:] if not _is_absence(p)]
        definition.faulty |= len(self.problems) > before

    def _count_heritage(self, child: Definition, parent: Definition) -> None:
        child.inherited_values = parent.inherited_values + size_of(parent.node)
        self._inherited_values += child.inherited_values
        if self._inherited_values > MAX_INHERITED_VALUES:
            raise child.place.error(
                f"presets inherit more than the limit of {MAX_INHERITED_VALUES:,} values in all",
                "extend smaller presets",
            )

    def _parent(
        self, child: Definition, extends: Scalar, heirs: tuple[Definition, ...]
    ) -> Definition | None:
        engine = engine_of(child.name)
        name = self.names.find(extends.text, extends.place, engine)
        if name is None:
            return None
        parent = self._nearest(name, child)
        if engine_of(name) != engine:
            fault = f"{name} is another engine's", f"extend one of the {engine} presets"
        elif parent is None or parent in heirs:
            fault = f"{child.name} would inherit from itself", "extend another preset"
        else:
            if len(heirs) < MAX_ANCESTORS:
                self._read(parent, (*heirs, child))
            if parent.generation is not None and parent.generation < MAX_ANCESTORS:
                return parent
            fault = f"the chain is longer than the limit of {MAX_ANCESTORS}", "shorten it"
        self.names.report(extends.place.problem(f"extends: {fault[0]}", fault[1]))
        return None

    def _nearest(self, name: str, child: Definition) -> Definition | None:
        banks = list(self._banks.values())
        own = list(self._banks).index(child.path)
        found = (bank.definitions.get(name) for bank in banks[own::-1] + banks[own + 1 :])
        return next((d for d in found if d is not None and d is not child), None)

    def _compile(self, definition: Definition) -> Preset:
        """The preset without its numbers. A faulty one has no sound, and is never played."""
        name, values, engine = definition.name, definition.values, engine_of(definition.name)
        preset = Preset(name, engine, 0, 0, file=definition.path, line=definition.place.line)
        if values is None:
            return preset
        shared: dict[str, Any] = {"description": " ".join(values["description"].split())}
        shared["gain_db"] = values["gain_db"]
        if _is_kit(values):
            in_force = self.definitions[name] is definition
            keys = self.kit_keys(values["keys"], engine) if in_force else {}
            return replace(preset, keys=keys, **shared)
        if definition.faulty:
            return preset
        shared |= {field.name: values[field.name] for field in fields.PLAYING_FIELDS}
        warnings: list[Problem] = []
        try:
            compile_preset = fields.engine_formats(engine).compile_preset
            sound = compile_preset(values, definition.path.parent, warnings)
        except ChipsynthError as error:
            for problem in _placed(error.problems, definition):
                self.names.report(problem)
            return preset
        self.warnings += _placed(warnings, definition)
        shared["key_range"] = fields.range_of(values, "key_range")
        return replace(preset, sound=sound, controls=fields.controls_of(values), **shared)

    def _number(self, extra: dict[str, Preset]) -> Numbering:
        numbering = Numbering(self.problems)
        factory = [bank for bank in self._banks.values() if bank.factory]
        numbering.add_layer([wish for bank in factory for wish in _wishes(bank)], factory=True)
        for bank in self._banks.values():
            if not bank.factory:
                numbering.add_layer(_wishes(bank), factory=False)
        numbering.add_layer([Wish(name, Place(p.file)) for name, p in extra.items()], factory=False)
        return numbering


def _is_kit(values: Values | None) -> bool:
    return values is not None and values.kind is fields.KIT


def _is_absence(problem: Problem) -> bool:
    return problem.message.endswith("' is missing")


def _heritage(values: Values) -> Values:
    heritage = Values(values.kind, values.where)
    heritage.update(values)
    heritage.places = {k: at for k, at in values.places.items() if k not in fields.NOT_INHERITED}
    return heritage


def _placed(problems: Iterable[Problem], definition: Definition) -> list[Problem]:
    """Name the preset, since the line may be one that it inherits, or there may be none."""
    placed = []
    for problem in problems:
        if problem.file is None:
            problem = replace(problem, file=definition.path, line=definition.place.line)
        placed.append(replace(problem, message=f"{definition.name}: {problem.message}"))
    return placed


def _wishes(bank: _Bank) -> list[Wish]:
    wishes = []
    for name, definition in bank.definitions.items():
        values = definition.values or Values(fields.KIT, definition.place)
        number = definition.bank if values.get("bank") is None else values["bank"]
        place = values.places.get("program", definition.place)
        wishes.append(Wish(name, place, number, values.get("program"), values.get("drum_program")))
    return wishes
