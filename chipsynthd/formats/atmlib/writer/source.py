"""Songs and effects as C source that a sketch can include."""

import re
from collections.abc import Iterable, Iterator, Sequence

from chipsynthd.formats.atmlib.effects import decode
from chipsynthd.formats.atmlib.song_check import is_delay
from chipsynthd.formats.atmlib.writer.pitch import KEY_OF_NOTE_0
from chipsynthd.formats.atmlib.writer.tracks import OFFSET_BYTES, Tracks
from chipsynthd.formats.titles import ascii_text, one_line
from chipsynthd.formats.writers import Credits
from chipsynthd.formats.yaml import note_name
from chipsynthd.model import atmlib as atm

_LONGEST_NAME = 40
_LONGEST_COMMENT = 200
_CODE_COLUMNS = 48
_OFFSETS_IN_A_ROW = 4
_PLAIN_COMMANDS = {atm.STOP_CHAN: "stop", atm.RETURN: "return"}


def c_name(text: str, ending: str) -> str:
    """Lower case and the ending keep it apart from keywords, macros and the libraries' names."""
    plain = ascii_text(text, "name", _LONGEST_NAME, None, [])
    words = re.findall("[a-z0-9]+", plain.lower())
    lead = ["the"] if not words or words[0][0].isdigit() else []
    return "_".join([*lead, *words, ending])


def comment(text: str) -> str:
    """The last mark keeps a backslash, or the trigraph for one, from joining the next line to it.

    Compilers warn of other trigraphs, and of `/*`, only outside such comments.
    """
    line = one_line(text)[:_LONGEST_COMMENT].rstrip()
    return f"// {line}." if line.endswith(("\\", "??/")) else f"// {line}".rstrip()


def header(name: str, remarks: Iterable[str], body: Iterable[str]) -> bytes:
    guard = f"{name.upper()}_H"
    opening = ["", f"#ifndef {guard}", f"#define {guard}", "", "#include <avr/pgmspace.h>"]
    return "\n".join([*map(comment, remarks), *opening, *body, "", "#endif", ""]).encode()


def array(name: str, rows: Iterable[str]) -> list[str]:
    return [f"const uint8_t {name}[] PROGMEM = {{", *(row and f"  {row}" for row in rows), "};"]


def song_source(tracks: Tracks, name: str, credits: Credits, tempo: int) -> bytes:
    symbol = c_name(name, "song")
    facts = {"Title": credits.title, "Composer": credits.composer}
    remarks = [
        *(f"{what}: {text}" for what, text in facts.items() if one_line(text)),
        f"An ATMlib song of {tracks.size} bytes at tempo {tempo}, written by chipsynthd.",
        f"Play it with ATM.play({symbol}). Notes are named as they sound, which is a semitone",
        "below ATMlib's own names for them.",
    ]
    return header(symbol, remarks, ["", *array(symbol, _song_rows(tracks))])


def _song_rows(tracks: Tracks) -> Iterator[str]:
    yield _row([bytes([len(tracks.tracks)])], "tracks")
    offsets = [offset.to_bytes(OFFSET_BYTES, "little") for offset in tracks.offsets]
    for first in range(0, len(offsets), _OFFSETS_IN_A_ROW):
        yield _row(offsets[first : first + _OFFSETS_IN_A_ROW], f"offsets, from track {first}")
    yield _row([bytes(tracks.entries)], f"first tracks of the {', '.join(atm.OSCILLATORS)}")
    for number in tracks.order:
        commands, lane, purpose = tracks.tracks[number]
        owner = "" if lane is None else f"{atm.OSCILLATORS[lane]}, "
        yield from ("", f"// Track {number}: {owner}{purpose}", *command_rows(commands, lane))


def command_rows(commands: Sequence[bytes], lane: int | None) -> Iterator[str]:
    """A row for each tick."""
    start = 0
    for end, command in enumerate(commands, 1):
        if end == len(commands) or is_delay(command[0]) or command[0] in (atm.GOTO, atm.REPEAT):
            row = commands[start:end]
            yield _row(row, ", ".join(_words(each, lane) for each in row))
            start = end


def _row(items: Sequence[bytes], words: str) -> str:
    code = " ".join(f"0x{byte:02X}," for item in items for byte in item)
    return f"{code:<{_CODE_COLUMNS - 1}} // {words}"


def _words(command: bytes, lane: int | None) -> str:
    opcode, operands = command[0], command[1:]
    if opcode <= atm.LAST_NOTE:
        return "hit" if lane == atm.NOISE else note_name(opcode + KEY_OF_NOTE_0)
    if is_delay(opcode):
        return f"wait {opcode - atm.DELAY_BASE}"
    if effect := decode(opcode, operands):
        name, value = effect
        return f"{name.replace('_', ' ')}{' off' * (value == 'off')}"
    if opcode == atm.REPEAT:
        return f"track {operands[1]}, {operands[0] + 1} times"
    if operands:
        word = {atm.VOL: "volume", atm.SET_TEMPO: "tempo", atm.GOTO: "track"}[opcode]
        return f"{word} {operands[0]}"
    return _PLAIN_COMMANDS[opcode]
