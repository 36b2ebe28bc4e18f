"""SASS instrument and effect files, read as HMCC reads them, and written."""

import textwrap
from collections.abc import Mapping, Sequence
from pathlib import Path

from chipsynthd.formats.lynx.bytecode import HEADER_OPS, ONE, Op, Sound, is_closed, signed_byte
from chipsynthd.formats.lynx.sass.text import Definition, Line, read_definitions
from chipsynthd.model.errors import ChipsynthError, CodeError, Problem
from chipsynthd.model.handymusic import MAX_SOUNDS, SoundOp

DEFAULT_TUNING = 2.0
_ADVICE_COLUMNS = 96

_SETTINGS = {"waveform": "w", "volume": "v", "frequency": "f"}
_HEADER = {**_SETTINGS, "tuning": "t"}
_SCRIPT = {**_SETTINGS, "rest": "r", "loop": "l", "endloop": "el", "noteoff": "n", "end": "e"}


def read_sounds(path: Path, warnings: list[Problem], *, effects: bool) -> list[Sound]:
    sounds: dict[str, Sound] = {}
    for definition in read_definitions(path, warnings):
        if definition.name in sounds:
            raise definition.title.error(f"'{definition.name}' is defined twice", "rename one")
        if len(sounds) == MAX_SOUNDS:
            raise definition.title.error(f"a file holds at most {MAX_SOUNDS} sounds")
        sounds[definition.name] = _sound(definition, effects)
    if not sounds:
        raise ChipsynthError(f"there are no {'effects' if effects else 'instruments'} in it", path)
    return list(sounds.values())


def _sound(definition: Definition, effect: bool) -> Sound:
    priority = _priority(definition.title, effect)
    header = {code: Op(code, (0, 0)) for code in HEADER_OPS}
    tuning = DEFAULT_TUNING
    for line in definition.header:
        keyword = line.keyword(_HEADER, "a sound's header")
        if keyword == "tuning":
            line.expect_operands(1, 1)
            tuning = line.real(1)
        else:
            header[SoundOp[keyword.upper()]] = _setting(keyword, line)
    script: list[Op] = []
    note_off = 0
    for line in definition.body:
        keyword = line.keyword(_SCRIPT, "a sound's script")
        if keyword == "noteoff":
            line.expect_operands(0, 0)
            note_off = len(script)
        else:
            script.append(_command(keyword, line))
    sound = Sound(
        definition.name, tuple(header.values()), tuple(script), note_off, priority, tuning
    )
    _check(sound, definition.title)
    return sound


def _priority(title: Line, effect: bool) -> int | None:
    name = title.tokens[0]
    if not effect:
        if len(title.tokens) > 1:
            raise title.error(f"unexpected '{title.tokens[1]}'", "an instrument has only a name")
        return None
    if len(title.tokens) == 1:
        raise title.error(f"the effect '{name}' has no priority", f"write it as '{name} 100'")
    title.expect_operands(1, 1)
    written = title.decimal(1, "a priority")
    priority = written % 256
    if priority == 0:
        title.warn(f"'{name}' has priority 0 and never plays", "use 1 to 255")
    elif priority != written:
        title.warn(f"priority {written} is stored as {priority}", "use 1 to 255")
    return priority


def _setting(keyword: str, line: Line) -> Op:
    line.expect_operands(1, 2)
    if keyword == "waveform":
        return Op(SoundOp.WAVEFORM, (line.word(2), line.word(1)), line.number)
    if keyword == "volume":
        return Op(SoundOp.VOLUME, (line.byte(1), line.fixed(2)), line.number).canonical()
    return Op(SoundOp.FREQUENCY, (line.word(1), line.fixed(2)), line.number).canonical()


def _command(keyword: str, line: Line) -> Op:
    if keyword in _SETTINGS:
        return _setting(keyword, line)
    if keyword in ("end", "endloop"):
        line.expect_operands(0, 0)
        return Op(SoundOp.FREE if keyword == "end" else SoundOp.END_LOOP, (), line.number)
    line.expect_operands(1, 1)
    if keyword == "rest":
        return Op(SoundOp.WAIT, (line.byte(1),), line.number)
    return Op(SoundOp.LOOP, (line.loop_count(),), line.number)


def _check(sound: Sound, title: Line) -> None:
    try:
        closed = is_closed(sound)
    except CodeError as fault:
        raise ChipsynthError(f"{fault} in '{sound.name}'", title.path, fault.where) from None
    if not closed:
        title.warn(f"'{sound.name}' runs on into the bytes after it", "finish it with 'end'")


def write_sounds(
    sounds: Sequence[Sound], comments: Sequence[str], advice: Mapping[str, str] | None = None
) -> str:
    """SASS that HMCC compiles to these sounds, with a line of comment above each.

    `advice` has a further paragraph for some of them, by name.
    """
    pairs = zip(sounds, comments, strict=True)
    return "\n".join(_definition(*pair, (advice or {}).get(pair[0].name, "")) for pair in pairs)


def _definition(sound: Sound, comment: str, advice: str) -> str:
    lines = [f"; {' '.join(comment.split())[:200]}"] if comment else []
    lines += [f"; {line}" for line in textwrap.wrap(advice, _ADVICE_COLUMNS)]
    lines.append(sound.name if sound.priority is None else f"{sound.name} {sound.priority}")
    lines += [f"\t{_statement(op)}" for op in sound.header if any(op.args)]
    if sound.tuning is not None:
        lines.append(f"\ttuning {sound.tuning:.10g}")
    lines.append("{")
    depth = 1
    for index, op in enumerate(sound.script):
        if index == sound.note_off and index:
            lines.append("\t" * depth + "noteoff")
        depth -= op.code is SoundOp.END_LOOP
        lines.append("\t" * depth + _statement(op))
        depth += op.code is SoundOp.LOOP
    return "\n".join([*lines, "}", ""])


def _statement(op: Op) -> str:
    if op.code is SoundOp.WAVEFORM:
        shift, feedback = op.args
        return f"waveform ${feedback:X}" + (f" ${shift:X}" if shift else "")
    if op.code in (SoundOp.VOLUME, SoundOp.FREQUENCY):
        value, step = op.args
        return f"{op.code.name.lower()} {value}" + (f" {_fixed(step)}" if step else "")
    if op.code is SoundOp.LOOP:
        return f"loop {signed_byte(op.args[0])}"
    if op.code is SoundOp.WAIT:
        return f"rest {op.args[0]}"
    return "end" if op.code is SoundOp.FREE else "endloop"


def _fixed(step: int) -> str:
    """A step with a fraction goes in hex, where nobody takes it for a decimal one."""
    if step % ONE == 0:
        return str(step // ONE)
    return f"${step // ONE & 0xFFFF:X}.{step % ONE:02X}"
