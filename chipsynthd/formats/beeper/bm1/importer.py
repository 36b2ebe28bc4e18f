"""Turning the notes of a BM-1 song into presets.

BM-1 has no instruments. A sound here is what a channel does, tick by tick, from one of its updates
to the next: its slots, its parameter, and its pitch against that of its first tick. Where the table
comes round to the same place in the same state, the sound loops.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from itertools import chain, cycle
from typing import Any, NamedTuple

from chipsynthd.formats.beeper.bm1 import patches, song_check
from chipsynthd.formats.beeper.bm1.fields import MAX_CHANGES
from chipsynthd.formats.beeper.bm1.preset import kick_divider
from chipsynthd.formats.beeper.bm1.rows import Drum, Entry
from chipsynthd.formats.beeper.fields import MAX_PART_STEPS
from chipsynthd.formats.beeper.image import Image
from chipsynthd.formats.beeper.importing import MAX_SOUNDS, Found, drum, sequence
from chipsynthd.formats.beeper.pasmo import z80
from chipsynthd.formats.engines import Plain
from chipsynthd.formats.yaml import Hex
from chipsynthd.model.beeper import FULL_LEVEL
from chipsynthd.model.bm1 import CHANNELS, SLOTS

_MAX_SEMITONES = 96
_ROUNDING_SEMITONES = 0.035  # a divider misses its note by less
_STOCK_NAMES = {slots: name for name, slots in reversed(patches.STOCK_SLOTS.items())}


class _Tick(NamedTuple):
    """A parameter's byte is None where the patch does not read it."""

    slots: bytes
    parameter_high: int | None
    parameter_low: int | None
    pitch: float | None  # None is silence


class _Sound(NamedTuple):
    start: tuple[_Tick, ...]
    loop: tuple[_Tick, ...]  # empty if the note ended while its table was still going on
    divider: int | None  # for noise
    channel: int | None  # if the patch can tell


@dataclass
class _Note:
    channel: int
    label: str
    ticks: list[_Tick] = field(default_factory=list)
    first_divider: int = 0
    visits: dict[tuple[Entry, _Tick], int] = field(default_factory=dict)
    loop_start: int | None = None
    settled: bool = False  # the table has stopped

    def add(self, slots: bytes, parameters: list[int], divider: int, entry: Entry | None) -> None:
        if self.loop_start is not None or len(self.ticks) == MAX_PART_STEPS:
            return
        self.first_divider = self.first_divider or divider
        pitch = _semitones(divider / self.first_divider) if divider else None
        high, low = _parameter_bytes(slots, parameters, self.channel)
        tick = _Tick(slots, high, low, pitch)
        self.settled = entry is None or entry.stopped
        if entry and not self.settled:
            self.loop_start = self.visits.get((entry, tick))
            self.visits[entry, tick] = len(self.ticks)
        if self.loop_start is None:
            self.ticks.append(tick)

    def hold(self, ticks: int) -> None:
        if self.loop_start is None:
            self.ticks += self.ticks[-1:] * min(ticks, MAX_PART_STEPS - len(self.ticks))

    def sound(self) -> _Sound:
        start, loop = self.ticks, []
        if self.loop_start is not None:
            start, loop = start[: self.loop_start], start[self.loop_start :]
        elif self.settled:
            start, loop = list(start), start[-1:]
            while start and start[-1] == loop[0]:
                start.pop()
        words = _words(self.ticks[0].slots)
        return _Sound(
            tuple(start),
            tuple(loop),
            self.first_divider if "noise" in words else None,
            self.channel if words & {"b", "exx"} else None,
        )


def sounds_of(image: Image) -> Iterator[Found]:
    rows = song_check.read_song(image)
    labels: dict[_Sound, str] = {}
    for channel in range(CHANNELS):
        for note in _notes(image, rows, channel):
            if note.first_divider and len(labels) <= 2 * MAX_SOUNDS:
                labels.setdefault(note.sound(), note.label)
    for sound, label in labels.items():
        if sound.loop or not any(_opens(sound, other) for other in labels):
            yield Found(label, _preset(sound))
    for played in rows:
        if played.row.drum:
            yield from _drum(played.row.drum)


def _notes(image: Image, rows: list[song_check.PlayedRow], channel: int) -> Iterator[_Note]:
    names = {address: name for name, address in image.assembly.symbols.items()}
    note = _Note(channel, "tone")
    slots, parameters, divider = bytes(SLOTS), [0] * CHANNELS, 0
    for row, row_slots, entries in rows:
        slots = _runnable(row_slots[channel], slots)
        for number, update in enumerate(row.channels):
            if update and update.parameter is not None:
                parameters[number] = update.parameter
        if update := row.channels[channel]:
            yield note
            label = _STOCK_NAMES.get(slots) if any(slots) else None
            note = _Note(channel, label or names.get(update.patch_address or -1, note.label))
            divider = update.divider
        for entry in entries:
            note.add(slots, parameters, divider, entry)
            slots = _after_function(image, entry, slots, channel)
            parameters = [_newer(*pair) for pair in zip(entry.parameters, parameters, strict=True)]
            divider = _newer(entry.dividers[channel], divider)
        if row.ticks > len(entries):
            note.add(slots, parameters, divider, None)
            note.hold(row.ticks - len(entries) - 1)
    yield note


def _newer(new: int | None, old: int) -> int:
    return old if new is None else new


@lru_cache(maxsize=1024)
def _runnable(slots: song_check.Slots, otherwise: bytes) -> bytes:
    code = bytes(map(_newer, slots, otherwise))
    return otherwise if patches.check_slots(code) else code


def _after_function(image: Image, entry: Entry, slots: bytes, channel: int) -> bytes:
    if entry.function is None:
        return slots
    if entry.function.computes:
        message = "of this function, only the constants that it stores in slots are imported"
        image.warn(entry.function.address, message)
    stored = {s.slot: s.opcode for s in entry.function.stores if s.channel == channel}
    return _runnable(tuple(map(stored.get, range(SLOTS))), slots)


def _semitones(ratio: float) -> float:
    semitones = max(-_MAX_SEMITONES, min(12 * math.log2(ratio), _MAX_SEMITONES))
    whole = round(semitones)
    return whole if whole and abs(semitones - whole) < _ROUNDING_SEMITONES else round(semitones, 2)


@lru_cache(maxsize=1024)
def _words(slots: bytes) -> frozenset[str]:
    """The mnemonics and operands in a patch, and "noise" if it shifts its own accumulator."""
    lines = [line.replace(",", " ").split() for line in patches.disassemble_patch(slots)]
    words = frozenset(chain(*lines))
    shifts = any(line[0] in z80.SHIFTS and line[1] == "h" for line in lines)
    return words | {"noise"} if shifts else words


def _parameter_bytes(slots: bytes, parameters: list[int], channel: int) -> Iterator[int | None]:
    """A preset has one parameter, so of a patch that reads both, its own channel's is kept."""
    words, indexes = _words(slots), list(z80.INDEX_PREFIXES)
    for half, shift in (("h", 8), ("l", 0)):
        readers = [number for number in (channel, 1 - channel) if indexes[number] + half in words]
        yield parameters[readers[0]] >> shift & 0xFF if readers else None


def _opens(cut: _Sound, other: _Sound) -> bool:
    """Whether `cut` is only the beginning of `other`."""
    if cut is other or (cut.divider, cut.channel) != (other.divider, other.channel):
        return False
    ticks = chain(other.start, cycle(other.loop))
    return all(tick == next(ticks, None) for tick in cut.start)


def _preset(sound: _Sound) -> Plain:
    ticks = (*sound.start, *sound.loop)

    def track(values: list[Any]) -> Any:
        """Ticks on which a value does not matter take the one before."""
        known = next(value for value in values if value is not None)
        filled = []
        for value in values:
            known = known if value is None else value
            filled.append(known)
        return sequence(filled[: len(sound.start)], filled[len(sound.start) :])

    preset: Plain = {"patch": _patch_text(ticks[0].slots)}
    if sound.channel is not None:
        preset["channel"] = sound.channel + 1
    if sound.divider:
        preset["divider"] = Hex(sound.divider)
    for key in ("parameter_high", "parameter_low"):
        values = [getattr(tick, key) for tick in ticks]
        if any(value is not None for value in values):
            preset[key] = track([None if value is None else Hex(value) for value in values])
    if any(tick.pitch for tick in ticks):
        # A pitch of 0.0 or -0.0 is written as a plain 0.
        preset["pitch"] = track([tick.pitch if tick.pitch != 0 else 0 for tick in ticks])
    if any(tick.pitch is None for tick in ticks):
        preset["level"] = track([0 if tick.pitch is None else int(FULL_LEVEL) for tick in ticks])
    if any(tick.slots != ticks[0].slots for tick in ticks):
        changes = track([{"patch": _patch_text(tick.slots)} for tick in ticks])
        preset["changes"] = {part: steps[:MAX_CHANGES] for part, steps in changes.items()}
    return preset


@lru_cache(maxsize=1024)
def _patch_text(slots: bytes) -> str:
    if slots in _STOCK_NAMES:
        return _STOCK_NAMES[slots]
    lines = []
    for group in (patches.EARLY_SLOTS, patches.MIDDLE_SLOT, patches.LATE_SLOTS):
        code = patches.disassemble_patch(slots[group])
        while code[-1:] == ["nop"]:
            code.pop()
        lines += [*code, "out"]
    while lines[-1] == "out":
        lines.pop()
    return "; ".join(lines)


def _drum(played: Drum) -> Iterator[Found]:
    parameter = played.parameter
    if played.kind == "kick":
        yield drum("kick", divider=Hex(kick_divider(parameter)))
    elif parameter:
        yield drum(played.kind, volume=(parameter << 1 | parameter >> 7) & 0xFF)
