"""Which of a header's arrays are songs or effects, and which of them to play."""

import re
from contextlib import suppress
from pathlib import Path

from chipsynthd.formats.atmlib.bare_track import looks_like_track
from chipsynthd.formats.atmlib.c.header import Array, Header
from chipsynthd.formats.atmlib.c.tokens import split_lines
from chipsynthd.formats.atmlib.song_check import looks_like_song
from chipsynthd.model.errors import ChipsynthError, CodeError

_ATMLIB2 = re.compile(
    r"\b(ATM_CMD_\w+|ATM_SCORE_FMT_\w+|patterns_offset|score_data|atm_cmd_constants|atm_synth)\b"
)


def choose(header: Header, name: str | None, path: Path) -> Array:
    """The array of that name; else the only song or, where there is none, the only effect."""
    for array in header.arrays:
        if array.name == name:
            if _is_atmlib2(array):
                _refuse_atmlib2(header)
            return array
    arrays = [array for array in header.arrays if not _is_atmlib2(array)]
    playable: list[Array] = []
    songs: list[Array] = []
    for array in arrays:
        data = _bytes(header, array)
        if is_effect(array, data):
            playable.append(array)
        elif array.is_called_a_song or looks_like_song(data, max_misfits=0):  # and no picture
            playable.append(array)
            songs.append(array)
    if name in header.texts or not (songs or any(a.is_called_a_song for a in playable)):
        _refuse_atmlib2(header)
    choices = (songs if name is None else playable) or playable or arrays
    if not choices:
        raise ChipsynthError(
            "there is no ATMlib song in this file",
            path,
            remedy="a song is an array of bytes, such as Song music[] = { ... };",
        )
    if name is None and len(choices) == 1:
        return choices[0]
    if name is not None:
        cause = f"there is no song called {name!r}"
    elif playable:
        cause = f"the file holds {len(choices)} {'songs' if songs else 'effects'}"
    else:
        cause = "no array in the file reads as an ATMlib song"
    names = ", ".join(array.name for array in choices[:100])
    raise ChipsynthError(cause, path, remedy=f"choose with --song from: {names}")


def is_effect(array: Array, data: bytes) -> bool:
    """A song opens with its count of tracks, which nobody writes as a command."""
    return array.is_sfx_track or array.opens_with_a_command or is_raw_effect(data)


def is_raw_effect(data: bytes) -> bool:
    return looks_like_track(data) and not looks_like_song(data, max_misfits=2)


def _bytes(header: Header, array: Array) -> bytes:
    with suppress(CodeError):
        return header.compile(array).data
    return b""


def _is_atmlib2(array: Array) -> bool:
    return any(map(_ATMLIB2.fullmatch, array.words))


def _refuse_atmlib2(header: Header) -> None:
    """Its names count in directives too, but not in comments."""
    for tokens in split_lines(header.text) if _ATMLIB2.search(header.text) else ():
        for token in tokens:
            if found := _ATMLIB2.search(token.text):
                raise CodeError(
                    f"this is an ATMlib2 score ({found[0][:60]}), whose format is different",
                    token.line,
                    "only songs for ATMlib version 1 can be played",
                )
