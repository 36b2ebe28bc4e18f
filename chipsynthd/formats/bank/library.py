"""All the banks of one setup, read together so that they can refer to each other.

A later bank replaces an earlier one's preset of the same name. `extends` looks in its own bank,
then back through the earlier ones, and only then ahead. So a preset can extend the one that it
replaces, and a user's bank never changes what the factory presets inherit.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple

from chipsynthd.formats import kinds
from chipsynthd.formats.bank import budget, fields
from chipsynthd.formats.bank.names import Names, engine_of
from chipsynthd.formats.bank.numbering import Numbering, Wish
from chipsynthd.formats.document import read_document, refuse_other_kind
from chipsynthd.formats.engines import engine_formats
from chipsynthd.formats.ledger import identity
from chipsynthd.formats.yaml import Node, Values, validate
from chipsynthd.formats.yaml.nodes import MapNode, Scalar, is_empty, is_null, size_of
from chipsynthd.model.errors import ChipsynthError, Place, Problem
from chipsynthd.model.knobs import knob_places
from chipsynthd.model.setup import MAX_PRESETS, KitKey, Preset, Sound

MAX_ANCESTORS = 32
MAX_INHERITED_VALUES = 1_000_000  # in all: each heir compiles its own copy


class Compiled(NamedTuple):
    """A preset before it is numbered."""

    preset: Preset
    wish: Wish


class Unsaved(NamedTuple):
    """A bank that is read in place of its file."""

    path: Path
    node: Node
    sounds: Mapping[str, Sound] = {}  # of those of its presets that need not be compiled again


@dataclass(eq=False)
class Definition:
    """One preset as one bank writes it."""

    name: str
    node: Node | None  # None until a restored preset is extended
    place: Place
    path: Path
    bank: int | None  # the file's
    restored: Compiled | None = None
    values: Values | None = None
    generation: int | None = None  # its count of ancestors, once it has been read
    inherited_values: int = 0
    faulty: bool = False  # it or an ancestor has an error, so `values` is not the whole story


@dataclass
class _Bank:
    factory: bool
    definitions: dict[str, Definition] = field(default_factory=dict)
    sounds: Mapping[str, Sound] = field(default_factory=dict)


class Library:
    """Read banks with `add`, then call `build`. Errors collect in `problems`."""

    def __init__(self, problems: list[Problem], unsaved: Unsaved | None = None) -> None:
        self.problems = problems
        self._unsaved = unsaved
        self.warnings: list[Problem] = []
        self.names = Names(problems)
        self.presets: dict[str, Preset] = {}
        self.definitions: dict[str, Definition] = {}  # those in force
        self.compiled: list[Compiled] = []
        self._banks: dict[Path, _Bank] = {}
        self._kits: set[str] = set()
        self._inherited_values = 0
        self._budget = budget.YamlBudget("banks", budget.MAX_BANK_VALUES)
        self._sounds = budget.SoundPool()

    def add(self, path: Path, *, factory: bool = False, may_be_empty: bool = False) -> None:
        bank = self._banks[path] = _Bank(factory=factory)
        try:
            if self._unsaved and identity(self._unsaved.path) == identity(path):
                node, bank.sounds = self._unsaved.node, self._unsaved.sounds
            else:
                node = read_document(path)
            refuse_other_kind(node, kinds.BANK)
        except ChipsynthError as error:
            self.problems += error.problems
            self.names.complete = False
            return
        if not factory:
            self._budget.spend(path, node)
        if may_be_empty and is_empty(node):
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

    def restore(self, factory: Iterable[Compiled]) -> None:
        """Take factory banks that were compiled before, in place of reading them."""
        for compiled in factory:
            name, place = compiled.wish.name, compiled.wish.place
            path = compiled.preset.file or Path()
            self.names.define(name, place)
            definition = Definition(name, None, place, path, bank=None, restored=compiled)
            self.definitions[name] = definition
            self._banks.setdefault(path, _Bank(factory=True)).definitions[name] = definition

    def build(self, ready: Sequence[Preset] = ()) -> None:
        """Compile and number every preset. Those in `ready`, a song's own, come last."""
        extra = {name: p for p in ready if (name := self.names.define(p.name, Place(p.file)))}
        written = [d for bank in self._banks.values() for d in bank.definitions.values()]
        for definition in written:
            if not definition.restored:
                self._read(definition, ())
        self._kits = {name for name, d in self.definitions.items() if _defines_kit(d)}
        self._kits -= extra.keys()
        budget.check_sample_sizes(d.values for d in written if d.values and not d.faulty)
        self.compiled = [Compiled(self._pooled(self._compile(d)), _wish(d)) for d in written]
        compiled = {preset.name: preset for preset, _ in self.compiled}
        compiled |= {name: self._pooled(preset) for name, preset in extra.items()}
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
        node = self._node(definition)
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
            shape = fields.KIT
        else:
            shape = fields.preset_shape(engine_of(definition.name))
        before = len(self.problems)
        # What a faulty one lacks, its parent may have been meant to give.
        definition.values = validate(
            node, shape, self.problems, base, definition.name, partial=definition.faulty
        )
        definition.faulty |= len(self.problems) > before

    def _node(self, definition: Definition) -> Node:
        if definition.node is None:
            fresh = Library(self.problems)
            fresh.add(definition.path)
            for name, restored in self._banks[definition.path].definitions.items():
                restored.node = fresh.definitions[name].node if name in fresh.definitions else None
        if definition.node is None:
            raise definition.place.error("the bank changed while it was being read", "try again")
        return definition.node

    def _count_heritage(self, child: Definition, parent: Definition) -> None:
        child.inherited_values = parent.inherited_values + size_of(self._node(parent))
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
        in_force = self.definitions[name] is definition
        if definition.restored:
            keys = definition.restored.preset.keys.values()
            if not (in_force and any(key.preset in self._kits for key in keys)):
                return definition.restored.preset
            self._read(definition, ())  # to name the line of the key whose sound is now a kit
            values = definition.values
        preset = Preset(name, engine, 0, 0, file=definition.path, line=definition.place.line)
        if values is None:
            return preset
        shared: dict[str, Any] = {"description": " ".join(values["description"].split())}
        shared |= {"gain_db": values["gain_db"], "knobs": fields.knobs_of(values)}
        if _is_kit(values):
            for knob in shared["knobs"].keys() - knob_places(engine):
                message, remedy = f"{engine} has no knob `{knob}`", "see its `controls`"
                self.names.report(values["knobs"].problem(knob, message, remedy))
            hits = self.kit_keys(values["keys"], engine) if in_force else {}
            return replace(preset, keys=hits, **shared)
        if definition.faulty:
            return preset
        shared |= {field.name: values[field.name] for field in fields.PLAYING_FIELDS}
        warnings: list[Problem] = []
        try:
            sound = self._banks[definition.path].sounds.get(name)
            sound = sound or engine_formats(engine).compile_preset(values, warnings)
        except ChipsynthError as error:
            for problem in _placed(error.problems, definition):
                self.names.report(problem)
            return preset
        self.warnings += _placed(warnings, definition)
        shared["key_range"] = fields.range_of(values, "key_range")
        return replace(preset, sound=sound, controls=fields.controls_of(values), **shared)

    def _pooled(self, preset: Preset) -> Preset:
        """Count it towards the limits, and share its code with any preset that has the same."""
        place = Place(preset.file, preset.line)
        budget.check_steps(place)
        sound = preset.sound and self._sounds.add(preset.sound, place)
        return preset if sound is preset.sound else replace(preset, sound=sound)

    def _number(self, extra: dict[str, Preset]) -> Numbering:
        numbering = Numbering(self.problems)
        factory = [d for b in self._banks.values() if b.factory for d in b.definitions.values()]
        numbering.add_layer(list(map(_wish, factory)), factory=True)
        for bank in self._banks.values():
            if not bank.factory:
                numbering.add_layer(list(map(_wish, bank.definitions.values())), factory=False)
        numbering.add_layer([Wish(name, Place(p.file)) for name, p in extra.items()], factory=False)
        return numbering


def _is_kit(values: Values | None) -> bool:
    return values is not None and values.shape is fields.KIT


def _defines_kit(definition: Definition) -> bool:
    if definition.restored:
        return definition.restored.preset.sound is None
    return _is_kit(definition.values)


def _heritage(values: Values) -> Values:
    heritage = Values(values.shape, values.where)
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


def _wish(definition: Definition) -> Wish:
    if definition.restored:
        return definition.restored.wish
    values = definition.values or Values(fields.KIT, definition.place)
    bank = definition.bank if values.get("bank") is None else values["bank"]
    place = values.places.get("program", definition.place)
    return Wish(definition.name, place, bank, values.get("program"), values.get("drum_program"))
