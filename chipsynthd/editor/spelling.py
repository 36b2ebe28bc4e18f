"""A preset in two forms: as data in full, which controls edit, and as its author spelled it.

Data has no short forms, has what is inherited, and lacks what is left to a default. Its keys are
text, as JSON's are.
"""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from chipsynthd.formats.yaml import Values, note_name, parse_note
from chipsynthd.formats.yaml.rewriting import Tree, aligned
from chipsynthd.formats.yaml.scalars import read_scalar
from chipsynthd.formats.yaml.writer import Word
from chipsynthd.model.fields import (
    Choice,
    FieldSet,
    Int,
    ListOf,
    MapOf,
    Note,
    Real,
    ScalarShape,
    Shape,
    alternatives,
)

Data = Any
Known = Sequence[tuple[Data, Tree]]  # steps as they were spelled, for those that move

_HEX_PREFIX = re.compile(r"\$|0[xX]")
_TAKEN_AWAY = Word("null")


def data_of(value: Any) -> Data:
    if isinstance(value, Values):
        return {str(key): data_of(value[key]) for key in value.given}
    if isinstance(value, list):
        return list(map(data_of, value))
    return int(value) if isinstance(value, float) and value.is_integer() else value


def shape_of(data: Data, shape: Shape) -> Shape | None:
    """The list or mapping among the alternatives that this data is, if it is one."""
    options = alternatives(shape)
    if isinstance(data, list):
        return next((o for o in options if isinstance(o, ListOf)), None)
    if not isinstance(data, dict):
        return None
    sets = [o for o in options if isinstance(o, FieldSet)]
    best = max(sets, key=lambda o: len(data.keys() & o.fields.keys()), default=None)
    return best or next((o for o in options if isinstance(o, MapOf)), None)


def member_shape(shape: Shape | None, key: object) -> Shape:
    """Raises `LookupError`."""
    match shape:
        case ListOf():
            return shape.item
        case MapOf():
            return shape.value
        case FieldSet():
            return shape.fields[str(key)].shape
    raise KeyError(key)


def spelled(data: Data, shape: Shape, like: Tree = None, known: Known = ()) -> Tree:
    """In the shortest form. A number follows `like`, the one that it replaces, into hex."""
    match found := shape_of(data, shape):
        case ListOf():
            items = [_item(item, found.item, known) for item in data]
            return items[0] if _stands_alone(items, found) else items
        case FieldSet() | MapOf():
            pairs = {
                _key(k, found): spelled(v, member_shape(found, k), None, known)
                for k, v in data.items()
            }
            short = found.shorthand if isinstance(found, FieldSet) else None
            if list(pairs) == [short] and not isinstance(pairs[short], dict):
                return pairs[short]
            return pairs
    return _scalar(data, alternatives(shape), like if isinstance(like, str) else "")


def _item(data: Data, shape: Shape, known: Known) -> Tree:
    return next((tree for was, tree in known if was == data), None) or spelled(
        data, shape, None, known
    )


def _steps_in(written: Tree, old: Data) -> Iterator[tuple[Data, Tree]]:
    if isinstance(old, list) and written:
        for data, tree in zip(
            old, written if isinstance(written, list) else [written], strict=False
        ):
            yield data, tree
            yield from _steps_in(tree, data)
    elif isinstance(old, dict) and isinstance(written, dict):
        for key, tree in written.items():
            yield from _steps_in(tree, old.get(key.lower()))
    elif isinstance(old, dict) and len(old) == 1:  # a short form
        yield from _steps_in(written, *old.values())


def _stands_alone(items: list[Tree], shape: ListOf) -> bool:
    """Taps and the like, which have a least length, read better as lists."""
    return shape.single and not shape.min_length and len(items) == 1 and isinstance(items[0], str)


def _scalar(data: Data, options: list[Shape], like: str) -> Tree:
    if isinstance(data, str):
        is_word = any(isinstance(option, Choice) and data in option.words for option in options)
        return Word(data) if is_word else data
    if isinstance(data, bool):
        return Word(str(data).lower())
    if not isinstance(data, int | float):
        raise TypeError(data)
    if isinstance(data, int) and data >= 0:
        # One that will be refused stays as it was typed, for the message.
        is_too_large = all(data > o.high for o in options if isinstance(o, Int | Note | Real))
        if (prefix := _HEX_PREFIX.match(like)) and not is_too_large:
            return Word(f"{prefix.group()}{data:02X}")
        is_note = any(isinstance(option, Note) for option in options)
        if is_note and (not like or parse_note(like) is not None):
            return Word(note_name(data))
    return Word(data)


def _key(key: str, shape: FieldSet | MapOf) -> Tree:
    if isinstance(shape, MapOf) and key.isdecimal():
        return _scalar(int(key), alternatives(shape.key), "")
    return key


def meaning(key: str, shape: FieldSet | MapOf) -> str:
    if isinstance(shape, MapOf) and isinstance(shape.key, ScalarShape):
        return str(read_scalar(key, shape.key))
    return key.lower()


def respelled(written: Tree, old: Data, new: Data, shape: Shape, known: Known = ()) -> Tree:
    """`written`, which gives `old`, changed as little as may be so that it gives `new`.

    It is None where all of `old` is inherited. A key that goes returns to what it inherits, and
    one that was only inherited is taken away.
    """
    if old == new and written is not None:
        return written
    found = shape_of(new, shape)
    if found is not shape_of(old, shape):
        return spelled(new, shape, None, known)
    if isinstance(found, FieldSet | MapOf):
        return _respelled_mapping(written, old, new, found, known)
    if isinstance(found, ListOf) and written:
        return _respelled_list(written, old, new, found, known)
    return spelled(new, shape, written, known)


def _respelled_list(
    written: Tree, old: list[Data], new: list[Data], shape: ListOf, known: Known
) -> Tree:
    items = written if isinstance(written, list) else [written]

    def has_moved(was: int, now: int) -> bool:
        return isinstance(new[now], dict) and new[now] != old[was] and new[now] in old

    result = [
        _item(new[now], shape.item, known)
        if was is None or has_moved(was, now)
        else respelled(items[was], old[was], new[now], shape.item, known)
        for was, now in aligned(old, new)
        if now is not None
    ]
    return result[0] if len(result) == 1 and items is not written else result


def _respelled_mapping(
    written: Tree, old: Data, new: Data, shape: FieldSet | MapOf, known: Known
) -> Tree:
    short = shape.shorthand if isinstance(shape, FieldSet) else None
    is_short = short is not None and not isinstance(written, dict) and written not in (None, "")
    result = {short: written} if is_short else dict(written or {})
    spellings = {meaning(str(key), shape): key for key in result}
    for name in old.keys() - new.keys():
        if name in spellings:
            del result[spellings[name]]
        else:
            result[_key(name, shape)] = _TAKEN_AWAY
    for name, value in new.items():
        if value != old.get(name):
            key = spellings.get(name) or _key(name, shape)
            own = result.get(key) if name in old else None
            steps = known or list(_steps_in(own, old.get(name)))
            result[key] = respelled(own, old.get(name), value, member_shape(shape, name), steps)
    if is_short and list(result) == [short] and not isinstance(result[short], dict):
        return result[short]
    return result
