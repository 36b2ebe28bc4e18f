"""What the page's buttons and controls do to a bank. Each gives the tree that it should then be."""

from collections.abc import Callable, Iterator, Sequence
from copy import deepcopy
from itertools import count
from typing import Any, NamedTuple

from chipsynthd.editor.banks import Bank, factory, presets_in, presets_key
from chipsynthd.editor.spelling import Data, data_of, member_shape, respelled, shape_of, spelled
from chipsynthd.formats.bank.fields import KIT, MAX_NAME_LENGTH, NOT_INHERITED, preset_shape
from chipsynthd.formats.bank.names import engine_of, known_preset
from chipsynthd.formats.yaml.rewriting import Tree
from chipsynthd.model.errors import ChipsynthError
from chipsynthd.model.fields import FieldSet, Shape

Path = Sequence[str | int]

_NUMBERS = set(NOT_INHERITED) - {"extends"}
_ROOM_FOR_A_NUMBER = 5
_MOVES = {"fade", "glide", "sweep"}  # each needs its step's `ticks`
_MOVE_TICKS = 8
_BEEPER_START = {
    "level": {"start": [100, {"to": 70, "ticks": 10}], "release": [{"to": 0, "ticks": 8}]}
}
_NEW_PRESETS: dict[str, Data] = {
    "lynx": {
        "taps": [0],
        "volume": 90,
        "script": [{"fade": 64, "ticks": 10}],
        "release": [{"fade": 0, "ticks": 8}],
    },
    "atmlib": {"volume": 64, "release": [{"volume_slide": {"step": -8}}]},
}


class Changed(NamedTuple):
    tree: Tree
    name: str | None  # of the preset to show afterwards
    data: Data = None  # what that preset should now be, if it was edited


def _with_presets(bank: Bank, presets: dict[str, Tree], name: str | None) -> Changed:
    return Changed({**(bank.tree or {}), presets_key(bank.tree): presets}, name)


def _key_of(bank: Bank, name: str) -> str:
    if key := known_preset(presets_in(bank.tree), name):
        return key
    raise ChipsynthError(f"{name} is not in this bank", remedy="copy it first")


def written(bank: Bank, name: str) -> Tree:
    return presets_in(bank.tree)[_key_of(bank, name)]


def written_out(bank: Bank, name: str) -> Tree:
    return spelled(bank.standalone(name), bank.values(name).shape)


def _free_name(bank: Bank, wish: str) -> str:
    wish = wish[: MAX_NAME_LENGTH - _ROOM_FOR_A_NUMBER]
    names = (wish if number == 1 else f"{wish}-{number}" for number in count(1))
    return next(name for name in names if not known_preset(bank.setup.presets, name))


def _added(bank: Bank, wish: str, tree: Tree) -> Changed:
    name = _free_name(bank, wish)
    return _with_presets(bank, {**presets_in(bank.tree), name: tree}, name)


def new(bank: Bank, engine: str, is_kit: bool) -> Changed:
    if is_kit:
        keys = {"keys": {"36": {"preset": f"{engine}/square"}}}
        return _added(bank, f"{engine}/new-kit", spelled(keys, KIT))
    data = _NEW_PRESETS.get(engine, _BEEPER_START)
    return _added(bank, f"{engine}/new-sound", spelled(data, preset_shape(engine)))


def copy(bank: Bank, name: str) -> Changed:
    """A preset from another file is written out in full, so that this bank does not need that."""
    if name in bank.own:
        own = written(bank, name) or {}
        return _added(bank, name, {k: v for k, v in own.items() if k.lower() not in _NUMBERS})
    engine, _, rest = name.partition("/")
    return _added(bank, f"{engine}/my-{rest}", written_out(bank, name))


def _users(bank: Bank, name: str) -> Iterator[str]:
    """The presets, of any bank, that extend it or play it."""
    for other, preset in bank.setup.presets.items():
        parent = bank.values(other).get("extends")
        is_heir = parent and _means(parent, preset.engine, name)
        if is_heir or any(hit.preset == name for hit in preset.keys.values()):
            yield other


def delete(bank: Bank, name: str) -> Changed:
    if name not in factory().setup.presets and (users := list(_users(bank, name))):
        message = f"{name} is used by {', '.join(users)}"
        raise ChipsynthError(message, remedy="change or delete what uses it first")
    presets, others = presets_in(bank.tree), [each for each in bank.own if each != name]
    del presets[_key_of(bank, name)]
    return _with_presets(
        bank, presets, others[max(bank.own.index(name) - 1, 0)] if others else None
    )


def rename(bank: Bank, name: str, text: str) -> Changed:
    """The presets of this bank that extend it or play it follow."""
    engine = engine_of(name)
    wanted = f"{engine}/{text.strip().removeprefix(f'{engine}/')}"
    if known_preset(bank.setup.presets, wanted) not in (None, name):
        raise ChipsynthError(f"{wanted} is already a preset", remedy="choose another name")
    presets = presets_in(bank.tree)
    for other in bank.own:
        if other != name:
            key = _key_of(bank, other)
            presets[key] = _following(presets[key], engine_of(other), name, wanted)
    old = _key_of(bank, name)
    return _with_presets(bank, {wanted if k == old else k: v for k, v in presets.items()}, wanted)


def _following(tree: Tree, engine: str, old: str, new: str, is_name: bool = False) -> Tree:
    """`is_name` says that a scalar here names a preset."""
    if isinstance(tree, dict):
        result = {}
        for key, value in tree.items():
            if key.lower() == "keys" and isinstance(value, dict):
                result[key] = {k: _following(v, engine, old, new, True) for k, v in value.items()}
            else:
                names = key.lower() in ("extends", "preset")
                result[key] = _following(value, engine, old, new, names)
        return result
    return new if is_name and _means(tree, engine, old) else tree


def _means(text: str, engine: str, name: str) -> bool:
    """Whether a preset of that engine names this one by that text."""
    return any(known_preset([name], each) for each in (text, f"{engine}/{text}"))


def edited(bank: Bank, name: str, edit: Callable[[Data], None]) -> Changed:
    """`edit` changes the preset's data in place."""
    values, key, presets = bank.values(name), _key_of(bank, name), presets_in(bank.tree)
    old = data_of(values)
    edit(data := deepcopy(old))
    presets[key] = respelled(presets[key], old, data, values.shape)
    return _with_presets(bank, presets, name)._replace(data=data)


def put(data: Data, shape: Shape, path: Path, value: Any) -> None:
    """Set a value, or remove it for None. What that leaves empty goes too, but for a kit's keys."""
    key, found = path[0], shape_of(data, shape)
    inner = member_shape(found, key)
    if isinstance(data, dict) and key not in data:
        if value is None:
            return
        _make_room(data, found, str(key))
    if len(path) > 1:
        put(data[key], inner, path[1:], value)
    else:
        data[key] = value
    if value is None and data[key] in (None, {}) and key != "keys":
        del data[key]


def _make_room(data: Data, shape: Shape | None, key: str) -> None:
    """A new field starts as its default, and takes the place of those that it excludes."""
    data[key] = {}
    if not isinstance(shape, FieldSet):
        return
    if isinstance(default := shape.fields[key].default, list | tuple):
        data[key] = list(default)
    for rival in {rival for group in shape.exclusive if key in group for rival in group} - {key}:
        data.pop(rival, None)
    if key in _MOVES:
        data.setdefault("ticks", _MOVE_TICKS)
