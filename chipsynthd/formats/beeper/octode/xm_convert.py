"""Turning an XM module into Octode 2k16 source, by the rules of the engine's own converter.

The rules were checked against that converter's output, and the result assembles to the same bytes.
Every pattern starts silent and at the module's default speed, whatever was played before it.
"""

from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

from chipsynthd.formats.beeper.dialects import DIALECTS
from chipsynthd.formats.beeper.octode import xm
from chipsynthd.formats.beeper.octode.rows import DRUM_BITS
from chipsynthd.model.beeper import MEMORY_SIZE
from chipsynthd.model.errors import ChipsynthError, Problem
from chipsynthd.model.octode import CHANNELS, ROW_END

_XM_CHANNELS = CHANNELS + 2
_TONE_INSTRUMENT = 1
_DRUM_INSTRUMENTS = {2: "kick", 3: "snare", 4: "hihat"}
_FULL_VOLUME = 0x80
_VOLUME_COLUMN = range(0x10, 0x51)  # other values are that column's effects
_HIGHEST_NOTE = 84
_KEY_OFF = 97
_JUMP, _EXTENDED, _SPEED = 0xB, 0xE, 0xF
_FINETUNE = 0x5  # the high half of an extended effect's parameter
_FIRST_BPM = 0x20  # Fxx sets the BPM from here on
_ENGINE_BPM = 89
_MISSING_PATTERN_ROWS = 64
_EFFECT_LETTERS = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ"

# The original's table is off by one from equal temperament at these notes.
_TABLE_ERRORS = {5: -1, 6: -1, 8: -1, 10: -1, 33: 1, 40: 1, 71: 1, 79: 1, 82: 1}
_DIVIDERS = {
    note: round(256 * 2 ** ((note - 1) / 12)) + _TABLE_ERRORS.get(note, 0)
    for note in range(1, _HIGHEST_NOTE + 1)
}


def xm_to_asm(path: Path) -> tuple[str, list[Problem]]:
    """The `music.asm` for a module, and a warning for each kind of thing that it leaves out."""
    converter = _Converter(path, xm.read_module(path, _XM_CHANNELS))
    return converter.source(), converter.warnings()


@dataclass
class _Row:
    speed: int
    notes: list[int]  # dividers, which hold on later rows
    finetunes: dict[int, int] = field(default_factory=dict)
    drum: str | None = None
    volume: int = _FULL_VOLUME

    def dividers(self) -> tuple[int, ...]:
        """E58 is in tune, and each step from it is one per cent, rounded toward zero."""
        return tuple(
            divider - int(divider * (8 - self.finetunes.get(channel, 8)) / 100)
            for channel, divider in enumerate(self.notes)
        )


class _Converter:
    def __init__(self, path: Path, module: xm.Module) -> None:
        self._path = path
        self._module = module
        self._loop_position = 0
        self._buffers: list[tuple[int, ...]] = []  # sets of dividers
        self._buffer_numbers: dict[tuple[int, ...], int] = {}
        self._size = 2 * len(module.order) + 2
        self._where = (0, 0, 0)  # pattern, row and channel
        self._counts: Counter[str] = Counter()
        self._first_places: dict[str, tuple[int, int, int]] = {}

    def source(self) -> str:
        order = self._module.order
        patterns = [line for number in sorted(set(order)) for line in self._pattern(number)]
        sequence = [f"\tdw ptn{number:x}" for number in order]
        sequence.insert(self._loop_position, DIALECTS["octode"].loop_label)
        buffers = [
            f"row{number:x}\tdw " + ",".join(f"#{divider:x}" for divider in dividers)
            for number, dividers in enumerate(self._buffers)
        ]
        return "\n".join(
            [";sequence", *sequence, "\tdw 0\n", *patterns, ";row buffers", *buffers, ""]
        )

    def warnings(self) -> list[Problem]:
        module = self._module
        messages = []
        if abs(module.bpm - _ENGINE_BPM) > 1:  # the original template is at 90
            messages.append(f"the BPM of {module.bpm} is ignored: Octode runs at {_ENGINE_BPM} BPM")
        if module.restart not in (0, self._loop_position):
            messages.append("the restart position is ignored: only Bxx sets the loop point")
        if not module.instruments_complete:
            messages.append("the module is cut short in its instruments, which Octode does not use")
        messages += [
            f"pattern {number} is missing, so it plays as {_MISSING_PATTERN_ROWS} empty rows"
            for number in sorted(set(module.order) - module.patterns.keys())
        ]
        for message, (pattern, row, channel) in self._first_places.items():
            more = f", and {self._counts[message] - 1} more" if self._counts[message] > 1 else ""
            messages.append(
                f"{message} (pattern {pattern}, row {row}, channel {channel + 1}{more})"
            )
        return [Problem(message, self._path) for message in messages]

    def _warn(self, message: str) -> None:
        self._counts[message] += 1
        self._first_places.setdefault(message, self._where)

    def _pattern(self, number: int) -> list[str]:
        pattern = self._module.patterns.get(number)
        if pattern is None:
            pattern = xm.empty_pattern(_MISSING_PATTERN_ROWS, _XM_CHANNELS)
        lines = [f"ptn{number:x}"]
        row = _Row(self._module.speed & 0xFF, [0] * CHANNELS)
        for index, cells in enumerate(pattern):
            row = _Row(row.speed, row.notes)
            for channel, cell in enumerate(cells):
                self._where = number, index, channel
                self._note(row, channel, cell)
                self._instrument(row, channel, cell)
                self._volume(row, cell)
                self._effect(row, channel, cell, last_row=index == len(pattern) - 1)
            lines.append(self._row_line(row))
        self._grow(1)
        return [*lines, f"\tdb #{ROW_END:x}\n"]

    def _row_line(self, row: _Row) -> str:
        dividers = row.dividers()
        if not self._buffer_numbers.get(dividers):  # the original never uses buffer 0 again
            self._buffer_numbers[dividers] = len(self._buffers)
            self._buffers.append(dividers)
            self._grow(2 * CHANNELS)
        words = [f"#{row.speed << 8 | DRUM_BITS.get(row.drum or '', 0):x}"]
        if row.drum:
            words.append(f"#{row.volume:04x}")
        words.append(f"row{self._buffer_numbers[dividers]:x}")
        self._grow(2 * len(words))
        return "\tdw " + ",".join(words)

    def _grow(self, size: int) -> None:
        self._size += size
        room = MEMORY_SIZE - DIALECTS["octode"].environment.origin
        if self._size > room:
            raise ChipsynthError(
                f"at pattern {self._where[0]} the song outgrows the {room:,} bytes that the player "
                "leaves of the 64 KB",
                self._path,
                remedy="use fewer patterns or fewer different chords",
            )

    def _note(self, row: _Row, channel: int, cell: xm.Cell) -> None:
        if cell.note is None:
            return
        is_tone = cell.note not in (0, _KEY_OFF) and (cell.instrument or 0) <= _TONE_INSTRUMENT
        if channel < CHANNELS:
            row.notes[channel] = _DIVIDERS.get(cell.note, 0)
            if is_tone and cell.note not in _DIVIDERS:
                self._warn("a note above B-6 is silent")
        elif is_tone:
            self._warn("a note without a drum instrument is ignored on channels 9 and 10")

    def _instrument(self, row: _Row, channel: int, cell: xm.Cell) -> None:
        if cell.instrument is None or cell.instrument <= _TONE_INSTRUMENT:
            return
        row.volume = _FULL_VOLUME
        if channel < CHANNELS:
            row.notes[channel] = 0
        if cell.instrument not in _DRUM_INSTRUMENTS:
            self._warn("an instrument above 4 is silent")
            return
        if row.drum:
            self._warn("a row has one drum, so only its last is played")
        row.drum = _DRUM_INSTRUMENTS[cell.instrument]

    def _volume(self, row: _Row, cell: xm.Cell) -> None:
        if cell.volume is None:
            return
        if cell.instrument is not None:
            row.volume = (cell.volume - _VOLUME_COLUMN.start) * 2 & 0xFF
        if cell.instrument in _DRUM_INSTRUMENTS:
            if cell.volume and cell.volume not in _VOLUME_COLUMN:
                self._warn("an effect in a drum's volume column is taken for a volume")
        elif row.drum and cell.instrument is not None:
            self._warn("a cell to the right of a drum changes the drum's volume")
        elif cell.volume:
            self._warn("the volume column is ignored except on drums")

    def _effect(self, row: _Row, channel: int, cell: xm.Cell, last_row: bool) -> None:
        effect, parameter = cell.effect or 0, cell.parameter
        if not effect and not parameter:
            return
        letter = _EFFECT_LETTERS[effect] if effect < len(_EFFECT_LETTERS) else "?"
        if parameter is None:
            self._warn(f"effect {letter}00 is ignored")
        elif effect == _SPEED and parameter < _FIRST_BPM:
            row.speed = parameter
        elif effect == _SPEED:
            self._warn("Fxx from F20 up, which sets the BPM, is ignored")
        elif effect == _JUMP:
            self._jump(parameter, last_row)
        elif effect != _EXTENDED:
            self._warn(f"effect {letter}xx is ignored")
        elif parameter >> 4 == _FINETUNE and channel < CHANNELS:
            row.finetunes[channel] = parameter & 0xF
        else:
            self._warn(f"effect E{parameter >> 4:X}x is ignored")

    def _jump(self, position: int, last_row: bool) -> None:
        if position >= len(self._module.order):
            self._warn("Bxx past the end of the order list is ignored")
            return
        self._loop_position = position
        if not last_row:
            self._warn("Bxx sets the loop point, but does not end its pattern")
