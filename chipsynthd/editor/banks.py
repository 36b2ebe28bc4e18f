"""The bank as it stands in the page, checked together with the config and every other bank."""

from dataclasses import dataclass, replace
from functools import cache, cached_property
from pathlib import Path

from chipsynthd.editor.spelling import Data, data_of
from chipsynthd.formats.bank.fields import NOT_INHERITED
from chipsynthd.formats.bank.library import Library, Unsaved
from chipsynthd.formats.config.reader import find_config
from chipsynthd.formats.document import as_document, named_file
from chipsynthd.formats.files import read_start
from chipsynthd.formats.ledger import identity
from chipsynthd.formats.load import Loaded, load
from chipsynthd.formats.locations import factory_banks, user_banks
from chipsynthd.formats.yaml import Node, Values, compose
from chipsynthd.formats.yaml.rewriting import Tree, tree_of
from chipsynthd.model.errors import ChipsynthError, File, Problem
from chipsynthd.model.setup import Setup, Sound


@cache
def factory() -> Loaded:
    """With the values that the presets were written with, which the cache of them lacks."""
    return load(user_files=False)


@dataclass(frozen=True)
class Bank:
    """A text that loads."""

    path: Path
    text: str
    node: Node
    setup: Setup
    library: Library
    warnings: list[Problem]

    @cached_property
    def tree(self) -> Tree:
        return tree_of(self.node)

    @cached_property
    def own(self) -> list[str]:
        """The names of its presets, in the file's order."""
        presets = self.setup.presets.values()
        files = {file for file in {p.file for p in presets} if is_same_file(file, self.path)}
        return [p.name for p in sorted(presets, key=lambda p: p.line or 0) if p.file in files]

    def values(self, name: str) -> Values:
        values = self.library.definitions[name].values or factory().library.definitions[name].values
        assert values
        return values

    def standalone(self, name: str) -> Data:
        """The preset with all that it inherits, as another bank could hold it."""
        values = self.values(name)
        data = {k: v for k, v in data_of(values).items() if k not in NOT_INHERITED}
        if "sample" in data:
            data["sample"] = str(named_file(values, "sample").absolute())
        for key, hit in self.setup.presets[name].keys.items():
            data["keys"][str(key)]["preset"] = hit.preset
        return data

    def sounds_left_in(self, node: Node) -> dict[str, Sound]:
        """Those that a later text writes just the same, and that depend on nothing else."""
        old, new = presets_in(self.tree), presets_in(tree_of(node))
        sounds = {}
        for name in self.own:
            sound, values = self.setup.presets[name].sound, self.values(name)
            is_warned_of = any(each.message.startswith(name) for each in self.warnings)
            is_plain = not (values["extends"] or values.get("sample") or is_warned_of)
            if sound and is_plain and name in old and old[name] == new.get(name):
                sounds[name] = sound
        return sounds

    def needed_by(self, name: str) -> list[str]:
        """The preset, and those that its keys play."""
        return list(
            dict.fromkeys([name, *(k.preset for k in self.setup.presets[name].keys.values())])
        )


def presets_key(tree: Tree) -> str:
    """As it is written."""
    return next((key for key in tree or () if key.lower() == "presets"), "presets")


def presets_in(tree: Tree) -> dict[str, Tree]:
    presets = (tree or {}).get(presets_key(tree))
    return dict(presets) if isinstance(presets, dict) else {}


def is_same_file(file: File, path: Path) -> bool:
    return file is not None and identity(Path(file)) == identity(path)


def is_factory_file(file: File) -> bool:
    return any(is_same_file(file, path) for path in factory_banks())


@dataclass(frozen=True)
class Checker:
    path: Path
    config: str | None = None
    other_banks: tuple[Path, ...] = ()

    def check(self, text: str, node: Node | None = None, earlier: Bank | None = None) -> Bank:
        """Raises for errors in the text, and for those that it would cause in other files."""
        node = as_document(node or compose(text, self.path), "a bank")
        unsaved = Unsaved(self.path, node, earlier.sounds_left_in(node) if earlier else {})
        try:
            return self._bank(text, node, self._load(unsaved), [])
        except ChipsynthError as error:
            if own := [p for p in error.problems if is_same_file(p.file, self.path)]:
                raise ChipsynthError.of(own) from None
            if self.loads_as_saved():
                raise
            alone = load(None, [self.path], user_files=False, cached=True, unsaved=unsaved)
            notes = [replace(p, message=f"left out for now: {p.message}") for p in error.problems]
            return self._bank(text, node, alone, notes)

    def require_named_files(self) -> None:
        """A slip on the command line is told there. Errors within the files are the page's."""
        for path in filter(None, (find_config(self.config, True), *self.other_banks)):
            read_start(path, 0)

    def _load(self, unsaved: Unsaved | None) -> Loaded:
        banks = self.named_banks() if unsaved or self.path.exists() else self.other_banks
        return load(self.config, banks, cached=True, unsaved=unsaved)

    def named_banks(self) -> tuple[Path, ...]:
        """One in the user's folder is not named, so that it loads in its usual turn."""
        is_usual = any(is_same_file(path, self.path) for path in user_banks())
        return self.other_banks if is_usual else (*self.other_banks, self.path)

    def loads_as_saved(self) -> bool:
        try:
            self._load(None)
        except ChipsynthError:
            return False
        return True

    def _bank(self, text: str, node: Node, loaded: Loaded, notes: list[Problem]) -> Bank:
        warnings = [each for each in loaded.setup.warnings if is_same_file(each.file, self.path)]
        return Bank(self.path, text, node, loaded.setup, loaded.library, warnings + notes)
