"""Assembles a preset's patch and its changes, and checks every state that the slots can reach."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from chipsynthd.formats.beeper.bm1.patches import STOCK_SLOTS, assemble_patch, check_slots
from chipsynthd.formats.beeper.fields import PARTS
from chipsynthd.formats.beeper.pasmo.z80 import MNEMONICS
from chipsynthd.formats.beeper.sound import steps_of
from chipsynthd.formats.yaml import Values, did_you_mean
from chipsynthd.model.bm1 import ALL_SLOTS, LATE_SLOT, MIDDLE_SLOT, SLOTS, Change
from chipsynthd.model.errors import ChipsynthError, Place

_NOP = b"\0"
_GROUP_ENDS = (MIDDLE_SLOT, LATE_SLOT, SLOTS)
_QUOTE = "in a [list], an instruction with a comma needs quotes"
_WORDS = frozenset({*MNEMONICS, "db", "defb", "ds", "defs"})
_check_slots = lru_cache(maxsize=4096)(check_slots)


class _Change(NamedTuple):
    slots: bytes
    changed: int  # a bit for each slot
    place: Place

    def applied_to(self, before: bytes) -> bytes:
        after = bytes((self.slots if self.changed >> n & 1 else before)[n] for n in range(SLOTS))
        if reason := _check_slots(after):
            raise self.place.error(f"this patch cannot run: {reason}")
        return after


class Changes:
    """The first is the patch that the sound starts with."""

    def __init__(self, values: Values) -> None:
        self._changes = [_whole_patch(values["patch"] or (), values.place("patch"))]
        self._numbers: dict[int, int] = {}
        start, loop, release = (self._read(steps_of(values["changes"], part)) for part in PARTS)
        slots = self._changes[0].applied_to(bytes(SLOTS))
        held = {slots}
        # A loop's second round meets what its first left, and a third would meet the same.
        for change in start + loop + loop:
            slots = change.applied_to(slots)
            held.add(slots)
        for change in release:
            held = {change.applied_to(slots) for slots in sorted(held)}

    def _read(self, steps: Sequence[Values]) -> list[_Change]:
        first = len(self._changes)
        for step in steps:
            if "hold" not in step:
                self._numbers[id(step)] = len(self._changes)
                if "patch" in step:
                    self._changes.append(_whole_patch(step["patch"], step.place("patch")))
                else:
                    self._changes.append(_some_slots(step["slots"], step.place("slots")))
        return self._changes[first:]

    def number_of(self, step: Values) -> int:
        return self._numbers[id(step)]

    def image(self) -> bytes:
        table = np.zeros(len(self._changes), Change.dtype)
        table["slots"] = [list(change.slots) for change in self._changes]
        table["changed"] = [change.changed for change in self._changes]
        return table.tobytes()


def _instructions(texts: Sequence[str]) -> list[str]:
    return [line.strip() for text in texts for line in re.split("[;\n]", text) if line.strip()]


def _assemble(line: str, place: Place, hint: str | None = None) -> bytes:
    first_word = line.split()[0].lower()
    if line.lower() in STOCK_SLOTS:
        raise place.error(f"'{line}' is a whole patch", "give it alone")
    if first_word not in _WORDS:  # the assembler would take it for a label
        remedy = did_you_mean(first_word, [*STOCK_SLOTS, *sorted(_WORDS)]) or hint
        raise place.error(f"'{line}' is neither a stock patch nor a Z80 instruction", remedy)
    try:
        return assemble_patch([line])
    except ChipsynthError as error:
        problem = error.problems[0]
        remedy = hint if hint and "," not in line else problem.remedy
        raise place.error(problem.message, remedy) from None


def _whole_patch(texts: Sequence[str], place: Place) -> _Change:
    lines = _instructions(texts)
    if len(lines) == 1 and lines[0].lower() in STOCK_SLOTS:
        return _Change(STOCK_SLOTS[lines[0].lower()], ALL_SLOTS, place)
    code, ends = b"", iter(_GROUP_ENDS)
    for line in lines:
        if line.lower() != "out":
            code += _assemble(line, place, _QUOTE if len(texts) > 1 else None)
        elif len(code) <= (end := next(ends, -1)):
            code = code.ljust(end, _NOP)
        else:
            raise place.error(
                f"an `out` comes after {len(code)} slots of code",
                "the speaker is written three times: after slots 6, 7 and 11",
            )
    if len(code) > SLOTS:
        raise place.error(f"the patch needs {len(code)} slots", f"a channel has {SLOTS}")
    return _Change(code.ljust(SLOTS, _NOP), ALL_SLOTS, place)


def _some_slots(codes: Values, place: Place) -> _Change:
    slots, changed = bytearray(SLOTS), 0
    for number, text in codes.items():
        where = codes.place(number)
        code = b"".join(_assemble(line, where) for line in _instructions([text]))
        covered = ((1 << len(code)) - 1) << (number - 1)
        if covered > ALL_SLOTS or covered & changed:
            raise where.error(
                f"'{text}' needs {len(code)} slots from slot {number}, which are not free"
            )
        slots[number - 1 : number - 1 + len(code)] = code
        changed |= covered
    return _Change(bytes(slots), changed, place)
