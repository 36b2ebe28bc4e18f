"""Writes a preset that was tweaked into one of the user's banks.

It goes in the file of the preset that it extends, if that is the user's, so that no bank comes to
depend on another that may not be loaded.
"""

import os
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from chipsynthd.formats import kinds, locations
from chipsynthd.formats.bank.fields import MAX_NAME_LENGTH, NAME, NOT_INHERITED
from chipsynthd.formats.bank.names import known_preset
from chipsynthd.formats.bank.numbering import PROGRAMS, USER_BANKS
from chipsynthd.formats.document import FORMAT_VERSION
from chipsynthd.formats.files import MAX_TEXT_BYTES, read_bytes
from chipsynthd.formats.ledger import identity
from chipsynthd.formats.writing import Output, write_files
from chipsynthd.formats.writing.delivery import Tell
from chipsynthd.formats.yaml import dump_yaml, parse_int
from chipsynthd.formats.yaml.editor import value_at, with_value
from chipsynthd.formats.yaml.scalars import read_scalar, shown
from chipsynthd.model.engines import ENGINES
from chipsynthd.model.errors import ChipsynthError
from chipsynthd.model.setup import Preset, Setup

KEPT_BANK = "kept.yaml"

_NEW_BANK = dump_yaml(
    {"version": FORMAT_VERSION, "presets": {}}, "Presets from `chipsynthd ctl keep`. Edit at will."
).encode()
_NUMBERS = tuple(key for key in NOT_INHERITED if key != "extends")


@dataclass(frozen=True)
class Keep:
    """A change to one bank file."""

    preset: Preset  # as it should sound, with its new name
    path: Path
    old: bytes
    new: bytes
    outcome: str  # added, updated or replaced

    def write(self, tell: Tell) -> None:
        """A preset that is replaced stays in a backup of the bank."""
        self._write(self.new, b"" if self.outcome == "replaced" else self.old, tell)

    def undo(self, tell: Tell) -> None:
        self._write(self.old or _NEW_BANK, self.new, tell)

    def _write(self, data: bytes, supersedes: bytes, tell: Tell) -> None:
        output = Output(self.path, kinds.BANK, is_update=True, supersedes=supersedes)
        write_files([(output, data)], tell)

    def verify(self, before: Setup, after: Setup) -> None:
        """Raises unless the banks now hold what was heard, and every preset has its old number."""
        kept = after.presets.get(self.preset.name)
        if kept is None or _sound_of(kept) != _sound_of(self.preset):
            message = f"{self.preset.name} would not sound the same in this bank"
            raise ChipsynthError(message, self.path, remedy="choose a new name")
        for name, old in before.presets.items():
            now = after.presets.get(name, old)
            if (now.bank, now.program) != (old.bank, old.program):
                message = f"{name} would get another number"
                raise ChipsynthError(message, self.path, remedy="choose a new name")

    def others_changed(self, before: Setup, after: Setup) -> list[str]:
        """The presets that inherit the change."""
        return [
            name
            for name, old in before.presets.items()
            if name != self.preset.name
            and _sound_of(after.presets.get(name, old)) != _sound_of(old)
        ]


def _sound_of(preset: Preset) -> Preset:
    preset = replace(preset, sound=preset.sound and replace(preset.sound, losses=()))  # of knobs
    return replace(preset, bank=0, program=0, drum_program=None, description="", file=None, line=0)


def plan_keep(setup: Setup, heard: Preset, text: str, replaces: bool) -> Keep:
    """`heard` is one of the setup's presets with other knobs. `text` is what to call it."""
    name = _full_name(text, heard.engine)
    name = known_preset(setup.presets, name) or name
    holder = setup.presets.get(name)
    is_update = name == heard.name and _is_users(heard)
    if holder and not is_update and not replaces:
        remedy = "choose another name, or give --replace"
        raise ChipsynthError(f"{name} is already a preset", holder.file, holder.line, remedy)
    path = _bank_for(heard, holder)
    if os.path.exists(path) and not os.path.isfile(path):
        raise ChipsynthError(
            "this bank is not an ordinary file, so nothing can be kept in it", path
        )
    old = read_bytes(path, MAX_TEXT_BYTES) if os.path.exists(path) else b""
    kept = replace(heard, name=name)
    if is_update:
        return Keep(kept, path, old, _with_knobs(old, path, setup.presets[name], heard), "updated")
    data = old or _NEW_BANK
    written = value_at(data, path, ["presets", name])
    entry = {"extends": _parent(data, path, heard)}
    if holder:
        entry |= _written_numbers(written or {})
    elif not _numbers_itself(data, path, heard):
        entry |= _free_number(setup)
    if heard.knobs:
        entry["knobs"] = {knob: _written(ends) for knob, ends in heard.knobs.items()}
    new = with_value(data, path, ["presets", name], entry)
    return Keep(kept, path, old, new, "replaced" if written is not None else "added")


def _full_name(text: str, engine: str) -> str:
    prefix, slash, rest = text.strip().partition("/")
    has_engine = slash and prefix.lower() in ENGINES
    if has_engine and prefix.lower() != engine:
        message = f"the sound is for {engine}, not {prefix}"
        raise ChipsynthError(message, remedy=f"call it {shown(f'{engine}/{rest}')}")
    own = rest if has_engine else text.strip()
    if not own.strip() or not own.isprintable() or not read_scalar(f"{engine}/{own}", NAME):
        remedy = f"use up to {MAX_NAME_LENGTH} printable characters, with the engine's name"
        raise ChipsynthError(f"a preset cannot be called {shown(text)}", remedy=remedy)
    return f"{engine}/{own}"


def _is_users(preset: Preset) -> bool:
    factory = set(map(identity, locations.factory_banks()))
    return preset.file is not None and identity(preset.file) not in factory


def _bank_for(heard: Preset, holder: Preset | None) -> Path:
    owners = [p.file for p in (holder, heard) if p and p.file and _is_users(p)]
    always_loaded = set(map(identity, locations.user_banks()))
    if len(set(map(identity, owners))) > 1 and identity(owners[1]) not in always_loaded:
        message = f"this bank would not load without {owners[1]}, which has {heard.name}"
        raise ChipsynthError(message, owners[0], remedy="choose a new name")
    return owners[0] if owners else locations.user_bank_dir() / KEPT_BANK


def _parent(data: bytes, path: Path, heard: Preset) -> Any:
    """One that only turns knobs is passed over, so that keeping it again changes no other."""
    entry = value_at(data, path, ["presets", heard.name])
    if not isinstance(entry, dict) or entry.keys() - {"knobs", *NOT_INHERITED}:
        return heard.name
    parent, knobs = entry.get("extends"), entry.get("knobs", {})
    is_plain = isinstance(knobs, dict) and knobs.keys() <= heard.knobs.keys()
    if not is_plain or not isinstance(parent, str) or "/" not in parent:
        return heard.name
    return heard.name if known_preset([heard.name], parent) else parent


def _numbers_itself(data: bytes, path: Path, heard: Preset) -> bool:
    """A file that has a bank of its own gives the next program there, which no other can take."""
    entry = value_at(data, path, ["presets", heard.name])
    is_automatic = entry is not None and heard.bank in USER_BANKS and not _written_numbers(entry)
    return is_automatic or bool(value_at(data, path, ["bank"]))


def _free_number(setup: Setup) -> dict[str, Any]:
    """From the last of the user's banks, which automatic numbers reach last."""
    taken = {(preset.bank, preset.program) for preset in setup.presets.values()}
    numbers = ((bank, program) for bank in reversed(USER_BANKS) for program in range(PROGRAMS))
    if free := next((number for number in numbers if number not in taken), None):
        return {"bank": free[0], "program": free[1]}
    raise ChipsynthError("no bank and program number is left", remedy="load fewer presets")


def _written_numbers(entry: Any) -> dict[str, Any]:
    numbers = {key: parse_int(str(entry.get(key))) for key in _NUMBERS}
    return {key: number for key, number in numbers.items() if number is not None}


def _written(ends: tuple[int, int]) -> int | tuple[int, int]:
    return ends[0] if ends[0] == ends[1] else ends


def _with_knobs(data: bytes, path: Path, preset: Preset, heard: Preset) -> bytes:
    for knob, ends in heard.knobs.items():
        if ends != preset.knobs.get(knob):
            data = with_value(data, path, ["presets", preset.name, "knobs", knob], _written(ends))
    return data
