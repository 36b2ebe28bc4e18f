"""An effect for `playSfx`: one track, with no song header before it."""

from collections.abc import Iterator

from chipsynthd.formats.atmlib.song_check import is_delay
from chipsynthd.model import atmlib as atm

_UNUSED_OPCODES = frozenset((*range(atm.CUT_OFF + 1, atm.ADD_TEMPO), *range(0xE1, atm.GOTO)))
_SET_VOLUME = frozenset((atm.VOL, atm.SL_VOL, atm.SL_VOL_ADV))
_SHAPE_A_DRUM = frozenset((atm.SL_VOL, atm.SL_VOL_ADV, atm.RETRIGGER))
_SET_PITCH = frozenset((*range(1, atm.LAST_NOTE + 1), atm.SL_FRQ, atm.SL_FRQ_ADV, atm.GLIS))


def channel_constant(effect: str) -> str:
    """The name of a constant that says which channel the effect is for."""
    return f"{effect}_channel"


def song_header(track: bytes, channel: int | None = None) -> bytes:
    """Makes a song of it. One channel plays it as track 1, and the others stop on track 0."""
    if channel is None or not 0 <= channel < atm.CHANNELS:
        opcodes = set(_opcodes(track))
        channel = atm.NOISE if opcodes & _SHAPE_A_DRUM and not opcodes & _SET_PITCH else 0
    entries = [0] * atm.CHANNELS
    entries[channel] = 1
    return bytes((2, 0, 0, 1, 0, *entries, atm.STOP_CHAN))


def looks_like_track(data: bytes) -> bool:
    """Whether it is real commands that set a volume, take time, and stop at the last byte."""
    if data[-1:] != bytes([atm.STOP_CHAN]):
        return False
    *opcodes, last = _opcodes(data)
    return (
        last == atm.STOP_CHAN
        and atm.STOP_CHAN not in opcodes
        and _UNUSED_OPCODES.isdisjoint(opcodes)
        and not _SET_VOLUME.isdisjoint(opcodes)
        and any(map(is_delay, opcodes))
    )


def _opcodes(track: bytes) -> Iterator[int]:
    at = 0
    while at < len(track):
        yield track[at]
        at += 1 + atm.OPERAND_BYTES[track[at]]
