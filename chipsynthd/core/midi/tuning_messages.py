"""The messages of the MIDI Tuning Standard. Checksums are not tested, as senders disagree."""

from chipsynthd.core.midi.sysex_data import REAL_TIME, byte_at, fine_semitones, number_at
from chipsynthd.core.tuning import retune_notes, tune_key
from chipsynthd.core.views import part_of
from chipsynthd.model import midi
from chipsynthd.model.core import Core
from chipsynthd.model.records import Array
from chipsynthd.model.setup import CHANNELS, KEYS
from chipsynthd.native.jit import kernel

# By their second sub-ID.
_DUMP, _KEYS, _BANK_DUMP, _SCALE_DUMP, _FINE_SCALE_DUMP = 1, 2, 4, 5, 6
_BANK_KEYS, _SCALE, _FINE_SCALE = 7, 8, 9
_SUB_ID, _BODY = 3, 4
_NAME_BYTES = 16
_PITCH_BYTES = 3
_NO_CHANGE = (1 << 21) - 1
_CHANNEL_MASK_BYTES = 3


@kernel
def _tune(core: Core, group: int, number: int, key: int, data: Array[int], at: int) -> None:
    pitch = number_at(data, at, _PITCH_BYTES, 7)
    if pitch != _NO_CHANGE:
        tune_key(core, group, number, key, pitch / (1 << 14))


@kernel
def _tune_keys(core: Core, group: int, number: int, data: Array[int], at_once: bool) -> None:
    """`data` is a count, and then each key with its pitch."""
    for index in range(min(byte_at(data, 0), (len(data) - 1) // (1 + _PITCH_BYTES))):
        at = 1 + index * (1 + _PITCH_BYTES)
        _tune(core, group, number, byte_at(data, at), data, at + 1)
        for channel in range(CHANNELS if at_once else 0):
            retune_notes(core, part_of(group, channel), byte_at(data, at))


@kernel
def _degree_semitones(data: Array[int], degree: int, width: int) -> float:
    value = number_at(data, degree * width, width, 7)
    return (value - midi.CENTRE) / 100.0 if width == 1 else fine_semitones(value)


@kernel
def _tune_scale(core: Core, group: int, data: Array[int], width: int) -> None:
    """`data` is a mask of channels, and then each note of the octave."""
    if len(data) < _CHANNEL_MASK_BYTES + 12 * width:
        return
    for channel in range(CHANNELS):
        if number_at(data, 0, _CHANNEL_MASK_BYTES, 7) >> channel & 1:
            scale = core.parts[part_of(group, channel)].controls.scale_semitones
            for degree in range(12):
                scale[degree] = _degree_semitones(data[_CHANNEL_MASK_BYTES:], degree, width)


@kernel
def _load_dump(core: Core, group: int, number: int, kind: int, data: Array[int]) -> None:
    if kind == _DUMP or kind == _BANK_DUMP:  # noqa: SIM109
        for key in range(min(KEYS, len(data) // _PITCH_BYTES)):
            _tune(core, group, number, key, data, key * _PITCH_BYTES)
        return
    width = 1 if kind == _SCALE_DUMP else 2
    for key in range(KEYS if len(data) >= 12 * width else 0):
        tune_key(core, group, number, key, key + _degree_semitones(data, key % 12, width))


@kernel
def tuning_message(core: Core, group: int, data: Array[int]) -> None:
    kind, body = byte_at(data, _SUB_ID), data[_BODY:]
    if _SCALE <= kind <= _FINE_SCALE:
        _tune_scale(core, group, body, 1 if kind == _SCALE else 2)
        return
    address_bytes = 1 if kind <= _KEYS else 2  # a program, or a bank and a program
    if len(body) <= address_bytes:
        return
    number, rest = number_at(body, 0, address_bytes, 7), body[address_bytes:]
    if kind == _KEYS or kind == _BANK_KEYS:  # noqa: SIM109
        _tune_keys(core, group, number, rest, at_once=data[0] == REAL_TIME)
    elif kind == _DUMP or _BANK_DUMP <= kind <= _FINE_SCALE_DUMP:
        _load_dump(core, group, number, kind, rest[_NAME_BYTES:])
