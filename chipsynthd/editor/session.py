"""What one page asks of the server. The page holds the text, and sends it with each change."""

import os
import shlex
import subprocess
from collections.abc import Callable
from functools import partial
from typing import Any

from chipsynthd.editor import changes, galleries, machine, takes, views
from chipsynthd.editor.bank_file import BankFile
from chipsynthd.editor.banks import Bank, Checker
from chipsynthd.editor.comments import with_comments_kept
from chipsynthd.editor.curves.graphs import draw
from chipsynthd.editor.playable import Playable, foreseen, playable
from chipsynthd.editor.shapes import described
from chipsynthd.editor.spelling import Data, data_of
from chipsynthd.formats.bank.names import engine_of, find_preset, known_preset
from chipsynthd.formats.yaml.rewriting import rewritten
from chipsynthd.model.engines import ENGINES
from chipsynthd.model.errors import ChipsynthError
from chipsynthd.model.setup import KEYS

MAX_HELD_SECONDS = 10
_BANKS_KEPT = 2  # the latest, and the one that a drag started from

Reply = dict[str, Any]


def checked_key(key: object) -> int:
    """Or a velocity."""
    if type(key) is not int or not 0 <= key < KEYS:
        raise ValueError(key)
    return key


class Session:
    """These are slow, and one thread at a time may load banks."""

    def __init__(self, checker: Checker, on_sound: Callable[[Playable], None]) -> None:
        self._checker, self._file, self._on_sound = checker, BankFile(checker.path), on_sound
        self._banks: dict[str, Bank] = {}
        self._shown: tuple[Bank, str] | None = None

    def describe(self) -> Reply:
        titles = {name: engine.title for name, engine in ENGINES.items()}
        path = self._file.path
        join = subprocess.list2cmdline if os.name == "nt" else shlex.join
        command = join(["chipsynthd", "edit", str(path)])
        about = {"engines": titles, "path": str(path), "file": path.name, "command": command}
        return described() | about

    def read(self) -> Reply:
        return self._file.read()._asdict()

    def save(self, text: str, stamp: str) -> Reply:
        self._checker.check(text)
        version, told = self._file.write(text, stamp)
        return version._asdict() | {"told": told}

    def show(self, text: str, name: str | None, change: Reply | None = None) -> Reply:
        """A text with errors gets them as its reply. A change that would cause any is refused."""
        try:
            bank = self._bank(text)
        except ChipsynthError as error:
            if change:
                raise
            return {"text": text, "errors": views.problems_view(error.problems, self._file.path)}
        if change:
            bank, name = self._changed(bank, find_preset(bank.setup.presets, name or ""), **change)
        name = known_preset(bank.setup.presets, name or "") or self._stand_in(bank)
        self._shown = bank, name
        self._on_sound(playable(bank, name))
        return {
            "text": bank.text,
            "errors": [],
            "warnings": views.problems_view(bank.warnings, bank.path),
            "presets": views.listing(bank),
            "preset": views.preset_view(bank, name),
        }

    def measure(self, key: int, seconds: float) -> Reply:
        seconds = min(max(float(seconds), 0), MAX_HELD_SECONDS)
        image = takes.preset_image(*self._present())
        return takes.pictures(takes.one_note(image, checked_key(key), seconds), seconds)

    def gallery(self, period: int) -> Reply:
        bank, name = self._present()
        return galleries.gallery(engine_of(name), data_of(bank.values(name)), period)

    def trial(self, key: int) -> Reply:
        return machine.trial_view(*self._present(), checked_key(key))

    def _present(self) -> tuple[Bank, str]:
        if self._shown is None:
            raise ChipsynthError("no preset is open")
        return self._shown

    def _stand_in(self, bank: Bank) -> str:
        """For a preset that has gone, perhaps by being renamed in the text."""
        before, name = self._shown or (bank, "")
        place = before.own.index(name) if name in before.own else 0
        return (
            bank.own[min(place, len(bank.own) - 1)] if bank.own else next(iter(bank.setup.presets))
        )

    def _bank(self, text: str) -> Bank:
        if text in self._banks:
            return self._keep(self._banks.pop(text))
        return self._keep(self._checker.check(text, None, self._shown[0] if self._shown else None))

    def _keep(self, bank: Bank) -> Bank:
        self._banks = dict([*self._banks.items(), (bank.text, bank)][-_BANKS_KEPT:])
        return bank

    def _changed(self, bank: Bank, name: str, kind: str, **fields: Any) -> tuple[Bank, str | None]:
        if kind in ("put", "draw") and name not in bank.own:
            bank, copied = self._changed(bank, name, "copy")
            name = copied or name
        changed = _CHANGES[kind](bank, name, **fields)
        if early := foreseen(bank, name, changed.data):
            self._on_sound(early)
        try:
            text, node = rewritten(bank.text, bank.path, bank.tree, changed.tree)
            keeps_all = kind == "draw" and fields["action"] != "remove"
            kept = with_comments_kept(bank.text, text, keeps_all)
            checked = self._checker.check(kept, node if kept == text else None, bank)
            return self._keep(checked), changed.name
        except ChipsynthError:
            if early and self._shown:
                self._on_sound(playable(*self._shown))
            raise


def _put(bank: Bank, name: str, values: list[tuple[changes.Path, Any]]) -> changes.Changed:
    def put_all(data: Data) -> None:
        for path, value in values:
            if path == ["program"] and "program" not in data and "bank" not in bank.tree:
                data.setdefault("bank", bank.setup.presets[name].bank)  # else it would go to 0
            changes.put(data, bank.values(name).shape, path, value)

    return changes.edited(bank, name, put_all)


def _draw(bank: Bank, name: str, **stroke: Any) -> changes.Changed:
    return changes.edited(bank, name, partial(draw, engine_of(name), **stroke))


_CHANGES: dict[str, Callable[..., changes.Changed]] = {
    "new": lambda bank, _, **fields: changes.new(bank, **fields),
    "copy": changes.copy,
    "rename": changes.rename,
    "delete": changes.delete,
    "put": _put,
    "draw": _draw,
}
